//! Many cases, on all cores, with results that depend only on the seed.

use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::case::Case;
use super::coverage::Coverage;
use super::oracle::{Fault, Features, Oracle};
use super::process::CANCELLED;

/// Shrinking stops after this long, if the command is slow or hangs.
const SHRINK_TIMEOUT: Duration = Duration::from_secs(45);
/// With `keeps_going`, more faults than this tell nothing new.
const MAX_FAULTS: usize = 20;
/// The fewest cases after which the generator learns from their coverage.
const BATCH: usize = 200;

pub struct FuzzRun {
    pub oracle: Oracle,
    pub cases: usize,
    pub keeps_going: bool,
}

/// A case that fails, shrunk.
pub struct ShrunkFailure {
    pub number: usize,
    pub case: Case,
    pub report: String,
}

/// What a run tells its user while it goes on.
pub trait Listener {
    /// The first fault is in the case with this number, which is yet to be shrunk.
    fn first_found(&mut self, number: usize);

    /// A fault that no earlier report has shown.
    fn shrunk(&mut self, failure: &ShrunkFailure);
}

#[derive(Default)]
pub struct FuzzReport {
    pub tried: usize,
    pub coverage: Coverage,
    pub faults: usize,
    /// The failing cases that seem to show one of those faults again.
    pub repeats: usize,
}

/// A fault that has been reported.
struct KnownFault {
    kind: String,
    /// What its shrunk case needs.
    features: Features,
    repeats: usize,
}

impl KnownFault {
    fn explains(&self, kind: &str, features: &Features) -> bool {
        self.kind == kind && self.features.is_subset(features)
    }
}

impl FuzzRun {
    /// An error means that the external command cannot be run at all.
    pub fn run(
        mut self,
        progress: &(dyn Fn() + Sync),
        listener: &mut dyn Listener,
    ) -> Result<FuzzReport, String> {
        let (mut report, mut known) = (FuzzReport::default(), Vec::<KnownFault>::new());
        let most = if self.keeps_going { MAX_FAULTS } else { 1 };
        while report.faults < most && report.tried < self.cases && !CANCELLED.load(Relaxed) {
            let avoided = Vec::from_iter(known.iter().map(|it| it.features.clone()));
            let Some((case, fault)) = self.next_failure(&mut report, &avoided, progress)? else {
                // After a failure, the coverage depends on how far each core had got.
                if known.is_empty() {
                    self.oracle.learn(&report.coverage);
                }
                continue;
            };
            let (number, kind) = (report.tried - 1, fault.kind());
            if known.is_empty() {
                listener.first_found(number);
            }
            // Shrinking is slow, so of the cases that a known fault could explain, ever fewer get it.
            let features = self.oracle.features(&case);
            if let Some(earlier) = known.iter_mut().find(|it| it.explains(&kind, &features)) {
                earlier.repeats += 1;
                if !earlier.repeats.is_power_of_two() {
                    report.repeats += 1;
                    continue;
                }
            }
            let failure = self.shrink(number, case, fault)?;
            let features = self.oracle.features(&failure.case);
            if known.iter().any(|it| it.kind == kind && is_alike(&it.features, &features)) {
                report.repeats += 1;
                continue;
            }
            known.push(KnownFault { kind, features, repeats: 0 });
            report.faults += 1;
            listener.shrunk(&failure);
        }
        Ok(report)
    }

    /// Runs a batch of cases, up to the first that fails, which is then the last that `report` counts.
    fn next_failure(
        &self,
        report: &mut FuzzReport,
        avoided: &[Features],
        progress: &(dyn Fn() + Sync),
    ) -> Result<Option<(Case, Fault)>, String> {
        let next = AtomicUsize::new(report.tried);
        // No case from this number on is needed. It drops when an earlier case has failed.
        let end = AtomicUsize::new(self.cases.min(report.tried + BATCH.max(report.tried / 3)));
        let first = Mutex::new(None);
        let work = || {
            let mut coverage = Coverage::default();
            while let number = next.fetch_add(1, Relaxed)
                && number < end.load(Relaxed)
                && !CANCELLED.load(Relaxed)
            {
                let failure = self.oracle.run_case(number, avoided, &mut coverage);
                if let Some(failure) = failure.inspect_err(|_| end.store(0, Relaxed))?
                    && !CANCELLED.load(Relaxed)
                    && let Ok(mut first) = first.lock()
                    && number < end.fetch_min(number + 1, Relaxed)
                {
                    *first = Some(failure);
                }
                progress();
            }
            Ok::<_, String>(coverage)
        };
        std::thread::scope(|scope| {
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
            workers.into_iter().try_for_each(|worker| {
                let coverage = worker.join().unwrap_or(Err("a worker crashed".into()));
                coverage.map(|own| report.coverage.merge(own))
            })
        })?;
        report.tried = next.into_inner().min(end.into_inner());
        Ok(first.into_inner().unwrap_or_default())
    }

    fn shrink(&self, number: usize, case: Case, first: Fault) -> Result<ShrunkFailure, String> {
        let start = Instant::now();
        let again = self.oracle.same_fault(&case, number, &first)?;
        // A run that Ctrl-C has cut short says nothing about the command.
        let Some(mut last) = (if CANCELLED.load(Relaxed) { Some(first) } else { again }) else {
            let report = "The command disagreed with the rules once, but not when it ran again.\n";
            return Ok(ShrunkFailure { number, case, report: report.into() });
        };
        let has_time = || start.elapsed() < SHRINK_TIMEOUT && !CANCELLED.load(Relaxed);
        let case = case.shrunk(has_time, |smaller| {
            let found = self.oracle.same_fault(smaller, number, &last).ok().flatten();
            found.filter(|_| !CANCELLED.load(Relaxed)).map(|found| last = found).is_some()
        });
        Ok(ShrunkFailure { number, report: self.oracle.describe(&last, &case), case })
    }
}

/// Whether one shrunk case needs all that the other does, as `x < 2` and `1 < 2` do.
fn is_alike(a: &Features, b: &Features) -> bool {
    a.is_subset(b) || b.is_subset(a)
}
