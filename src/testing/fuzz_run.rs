//! Many cases, on all cores, with results that depend only on the seed.

use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::case::{Case, gen_for};
use super::coverage::Coverage;
use super::differential::{self, Disagreement};
use super::external::ExternalInterpreter;
use super::process::CANCELLED;
use super::properties;
use super::violation::Violation;
use crate::api::Language;
use crate::language::Profile;
use crate::runtime::Ints;
use crate::runtime::rng::Rng;

/// Shrinking stops after this long, if the command is slow or hangs.
const SHRINK_TIMEOUT: Duration = Duration::from_secs(45);
/// With `keeps_going`, more failures than this tell nothing new.
const MAX_FAILURES: usize = 20;

pub struct FuzzRun {
    pub language: Language,
    pub ints: Ints,
    pub seed: u64,
    pub cases: usize,
    pub external: Option<ExternalInterpreter>,
    pub keeps_going: bool,
}

/// A case that fails, shrunk.
pub struct ShrunkFailure {
    pub number: usize,
    pub case: Case,
    pub report: String,
}

/// A case that fails, as it was drawn.
struct UnshrunkFailure {
    case: Case,
    /// `None` if there is no external interpreter.
    disagreement: Option<Disagreement>,
}

#[derive(Default)]
pub struct FuzzReport {
    pub tried: usize,
    pub coverage: Coverage,
    pub failures: Vec<ShrunkFailure>,
}

impl FuzzRun {
    /// An error means that the external command cannot be run at all.
    pub fn run(&self, progress: &(dyn Fn() + Sync)) -> Result<FuzzReport, String> {
        let next = AtomicUsize::new(0);
        // No case from this number on is needed. It drops when enough earlier cases have failed.
        let end = AtomicUsize::new(self.cases);
        let failing = Mutex::new(Vec::new());
        let most = if self.keeps_going { MAX_FAILURES } else { 1 };
        let work = || {
            let mut coverage = Coverage::default();
            while let number = next.fetch_add(1, Relaxed)
                && number < end.load(Relaxed)
                && !CANCELLED.load(Relaxed)
            {
                let failure =
                    self.run_case(number, &mut coverage).inspect_err(|_| end.store(0, Relaxed))?;
                if let Some(finding) = failure
                    && !CANCELLED.load(Relaxed)
                    && let Ok(mut failing) = failing.lock()
                {
                    failing.push((number, finding));
                    failing.sort_by_key(|(number, _)| *number);
                    failing.truncate(most);
                    if let Some((last, _)) = failing.get(most - 1) {
                        end.fetch_min(last + 1, Relaxed);
                    }
                }
                progress();
            }
            Ok::<_, String>(coverage)
        };
        let mut results = FuzzReport::default();
        std::thread::scope(|scope| {
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
            workers.into_iter().try_for_each(|worker| {
                worker
                    .join()
                    .unwrap_or(Err("a worker crashed".into()))
                    .map(|own| results.coverage.merge(own))
            })
        })?;
        results.tried = next.into_inner().min(end.into_inner());
        for (number, finding) in failing.into_inner().unwrap_or_default() {
            let failure = self.shrink(number, finding)?;
            if results.failures.iter().all(|earlier| earlier.case.text != failure.case.text) {
                results.failures.push(failure);
            }
        }
        Ok(results)
    }

    /// Every third case is a near miss. Gives the case if it fails.
    fn run_case(
        &self,
        number: usize,
        coverage: &mut Coverage,
    ) -> Result<Option<UnshrunkFailure>, String> {
        let rng = &mut Rng(&mut gen_for(self.seed, number));
        let mut draw = |profile| {
            let case = Case::generate(self.language, profile, rng);
            (number % 3 == 2).then(|| case.near_miss(rng)).flatten().unwrap_or(case)
        };
        let Some(external) = &self.external else {
            let case = draw(Profile::Full);
            let violation = self.violation(&case, number, coverage);
            return Ok(violation.map(|_| UnshrunkFailure { case, disagreement: None }));
        };
        let defined = std::iter::repeat_with(|| draw(Profile::Course))
            .take(100)
            .find_map(|case| Some((differential::result_if_defined(&case, coverage)?, case)));
        let Some((ours, case)) = defined else { return Ok(None) };
        Ok(differential::compare(&case, ours, external)?
            .map(|found| UnshrunkFailure { case, disagreement: Some(found) }))
    }

    fn violation(&self, case: &Case, number: usize, coverage: &mut Coverage) -> Option<Violation> {
        properties::check(case, self.ints, &mut Rng(&mut gen_for(!self.seed, number)), coverage)
            .err()
    }

    fn shrink(&self, number: usize, finding: UnshrunkFailure) -> Result<ShrunkFailure, String> {
        let UnshrunkFailure { case, disagreement: first } = finding;
        let (start, unused) = (Instant::now(), &mut Coverage::default());
        let has_time = || start.elapsed() < SHRINK_TIMEOUT && !CANCELLED.load(Relaxed);
        let Some(external) = &self.external else {
            let property =
                self.violation(&case, number, unused).map(|violation| violation.property);
            let case = case.shrunk(|smaller| {
                has_time()
                    && self.violation(smaller, number, unused).map(|v| v.property) == property
            });
            let report = self
                .violation(&case, number, unused)
                .map(|v| format!("This does not hold: {}.\n{}", v.property, v.details));
            return Ok(ShrunkFailure { number, case, report: report.unwrap_or_default() });
        };
        let mut disagreement = |case: &Case| {
            differential::result_if_defined(case, unused)
                .map_or(Ok(None), |ours| differential::compare(case, ours, external))
        };
        let again = disagreement(&case)?;
        // A run that Ctrl-C has cut short says nothing about the command.
        let Some(mut last) = (if CANCELLED.load(Relaxed) { first } else { again }) else {
            return Ok(ShrunkFailure {
                number,
                case,
                report: "The command disagreed with the rules once, but not when it ran again.\n"
                    .into(),
            });
        };
        let case = case.shrunk(|smaller| {
            if has_time()
                && let Ok(Some(found)) = disagreement(smaller)
                && found.kind() == last.kind()
                && !CANCELLED.load(Relaxed)
            {
                last = found;
                return true;
            }
            false
        });
        let mut usual = Coverage::default();
        for number in 100..200 {
            let rng = &mut Rng(&mut gen_for(0, number));
            let sample = Case::generate(self.language, Profile::Course, rng);
            _ = differential::result_if_defined(&sample, &mut usual);
        }
        Ok(ShrunkFailure { number, report: last.describe(&case, &usual, external), case })
    }
}
