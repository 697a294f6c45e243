//! Marking many answers to one task, as `entail mark` does.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::checking::CheckedPart;
use super::proving::Conjecture;
use super::registry::Language;
use super::task::{Asked, Task};
use super::verifier::{Verifier, VerifyError};
use crate::book::Kind;
use crate::derivation::Derivation;
use crate::source::{Severity, Source, Span};
use crate::term::{Fingerprint, Term};
use crate::verify::Verification;
use crate::verify::deadline::Deadline;
use crate::verify::layout::header::Header;
use crate::verify::score::{self, Score, Scorer};

/// The derivation that entail itself gives for a goal, if it has one.
type ModelAnswer = Option<Rc<Derivation>>;

/// The models that are kept for later answers.
const MOST_KEPT: usize = 10_000;

/// What is found in one file.
pub struct Marks {
    pub verification: Verification,
    /// The score of each question that the file answers, by the question's key.
    scores: Vec<(QuestionKey, Score)>,
    /// The rule and the code of each wrong step.
    pub slips: BTreeSet<(String, &'static str)>,
}

impl Marks {
    /// Whether the file answers a question of the task, rightly or not.
    pub fn is_answer(&self) -> bool {
        !self.scores.is_empty()
    }
}

/// The position of a question in an exercise, or the kind that a program is derived in.
type QuestionKey = usize;

pub struct Marker<'a> {
    verifier: &'a Verifier,
    task: &'a Task<'a>,
    /// The questions that every student must answer, each with the score of no answer.
    required: Vec<(QuestionKey, Score)>,
    /// By the kind and the judgment. The table of functions is part of the key too.
    models: RefCell<HashMap<(usize, Fingerprint), ModelAnswer>>,
}

impl Verifier {
    /// Reads the task, and gives `mark` a marker for it. The inner error says
    /// why the task has no answer.
    pub(crate) fn with_marker<T>(
        &self,
        mark: impl FnOnce(&Marker) -> T,
    ) -> Result<Result<T, String>, VerifyError> {
        self.with_task(|task| {
            let (required, models) = Default::default();
            let mut marker = Marker { verifier: self, task, required, models };
            marker.required = match marker.required_questions()? {
                Ok(required) => required,
                Err(reason) => return Ok(Err(reason)),
            };
            Ok(Ok(mark(&marker)))
        })
    }
}

impl Marker<'_> {
    pub fn mark(&self, answer: &Source, deadline: Deadline) -> Result<Marks, VerifyError> {
        let (mut scores, mut slips) = (Vec::new(), BTreeSet::new());
        let mut observe = |part: CheckedPart| {
            let wrong_steps = &part.verdict.wrong_steps;
            slips.extend(wrong_steps.values().map(|it| (it.rule.to_owned(), it.code)));
            let first = scores.len();
            for &(position, asked) in part.questions {
                let solve = |judgment: &Term| {
                    (!deadline.has_passed()).then(|| self.model(asked, judgment))?
                };
                let scorer = Scorer {
                    answer: part.answer,
                    wrong_steps,
                    rule_set: &asked.rule_set,
                    solve: &solve,
                };
                let key = if self.task.exercise.is_some() {
                    position
                } else {
                    asked.header.kind as usize
                };
                scores.extend(scorer.score(&asked.question).map(|score| (key, score)));
            }
            // A mistake that is in no step, such as a wrong read, must cost something too.
            let places = BTreeSet::from_iter(wrong_steps.values().map(|it| it.span));
            let has_other =
                part.verdict.verification.mistakes.iter().any(|it| !places.contains(&it.span()));
            if has_other && scores[first..].iter().all(|(_, score)| score.lost == 0) {
                scores[first..].iter_mut().take(1).for_each(|(_, score)| score.lost = 1);
            }
        };
        let mut verification =
            self.verifier.verify_for(self.task, answer, deadline, &mut observe)?;
        let is_cut_short = verification.mistakes.iter().any(|it| it.severity() == Severity::Limit);
        if let Some(late) = deadline.error(Span::default()) {
            verification.mistakes.extend((!is_cut_short).then_some(late));
            verification.mistakes.retain(|it| it.severity() == Severity::Limit);
            (scores, slips) = Default::default();
        }
        Ok(Marks { verification, scores, slips })
    }

    /// The score of a student who has handed in `files`. The best answer to each question counts.
    pub fn total<'m>(&self, files: impl IntoIterator<Item = &'m Marks>) -> Score {
        let mut best = HashMap::<_, _>::from_iter(self.required.iter().copied());
        for &(key, score) in files.into_iter().flat_map(|marks| &marks.scores) {
            let known = best.entry(key).or_insert(score);
            *known = if score.share() > known.share() { score } else { *known };
        }
        best.into_values().fold(Score::default(), Score::plus)
    }

    /// Those of the exercise, or one about the program for each kind that is asked for.
    fn required_questions(&self) -> Result<Result<Vec<(QuestionKey, Score)>, String>, VerifyError> {
        let (verifier, task) = (self.verifier, self.task);
        if task.exercise.is_some() {
            let required =
                Vec::from_iter(task.questions.iter().map(|it| self.of_no_answer(it)).enumerate());
            return Ok(Some(required)
                .filter(|it| !it.is_empty())
                .ok_or("the task has no question of this kind".into()));
        }
        let Some(language) =
            verifier.language.or_else(|| Language::of_file(verifier.against.as_ref()?.name()))
        else {
            return Ok(Err(
                "the task is neither an exercise nor a program; for a program, give `--lang`"
                    .into(),
            ));
        };
        let mut required = Vec::new();
        for kind in Kind::ALL.into_iter().filter(|&kind| language.derives(kind)) {
            let header = Header {
                language: language.name().to_lowercase(),
                kind,
                ints: task.default_header.ints,
            };
            match verifier.program_question((&header, Span::default()), language)? {
                Ok(asked) => {
                    let asked = asked.filter(|_| verifier.kinds.contains(&kind));
                    required.extend(asked.map(|it| (kind as usize, self.of_no_answer(&it))));
                }
                Err(error) => return Ok(Err(error.message().to_owned())),
            }
        }
        Ok(Ok(required))
    }

    fn of_no_answer(&self, asked: &Asked) -> Score {
        score::of_no_answer(&asked.question, &asked.rule_set, &|judgment| {
            self.model(asked, judgment)
        })
    }

    fn model(&self, asked: &Asked, judgment: &Term) -> Option<Rc<Derivation>> {
        let table = asked.question.function_table.clone();
        let print = table
            .iter()
            .fold(judgment.fingerprint(), |print, table| print.then(table.fingerprint()));
        let key = (asked.header.kind as usize, print);
        if let Some(known) = self.models.borrow().get(&key) {
            return known.clone();
        }
        let conjecture = Conjecture::new(
            asked.language,
            asked.rule_set.rule_file.kind,
            asked.header.ints,
            judgment.clone(),
        );
        let model = conjecture.model(table, self.verifier.input.as_deref()).map(Rc::new);
        let mut models = self.models.borrow_mut();
        if models.len() == MOST_KEPT {
            models.clear();
        }
        models.insert(key, model.clone());
        model
    }
}
