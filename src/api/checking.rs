//! Checking each part of a written derivation against the questions that it could answer.

use super::task::{Asked, Task};
use super::verifier::{Verifier, VerifyError, parse_part};
use crate::book::{Kind, RuleSet};
use crate::source::Source;
use crate::verify::Verification;
use crate::verify::deadline::Deadline;
use crate::verify::definitions::Setting;
use crate::verify::layout::Part;
use crate::verify::proof::ParsedProof;
use crate::verify::question::wrong_subject;
use crate::verify::written::{self, PartVerdict};

/// One part of a derivation, once it is checked.
pub(super) struct CheckedPart<'a> {
    pub answer: &'a ParsedProof<'a>,
    pub verdict: &'a PartVerdict<'a>,
    /// The questions that it could answer, each after its position in the task.
    pub questions: &'a [(usize, &'a Asked<'a>)],
}

impl Verifier {
    /// Checks every step of `proof`.
    pub fn verify(&self, proof: &Source) -> Result<Verification, VerifyError> {
        self.with_task(|task| self.verify_for(task, proof, Deadline::default(), &mut |_| {}))
    }

    /// Checks `proof` as an answer to `task`, and shows each of its parts to `observe`.
    pub(super) fn verify_for(
        &self,
        task: &Task,
        proof: &Source,
        deadline: Deadline,
        observe: &mut dyn FnMut(CheckedPart),
    ) -> Result<Verification, VerifyError> {
        let setting = Setting { deadline, ..Setting::default() };
        let parts = match self.parts(proof, &task.default_header, setting)? {
            Ok(parts) => parts,
            Err(error) => return Ok(Verification::of_mistakes([error])),
        };
        let (mut verification, mut is_answered) =
            (Verification::default(), vec![false; task.questions.len()]);
        let mut first_line = None;
        for part in parts.iter().take_while(|_| !deadline.has_passed()) {
            let own =
                task.questions.iter().enumerate().filter(|(_, asked)| asked.header == part.header);
            let mut questions = Vec::from_iter(own);
            questions.sort_by_key(|&(position, _)| is_answered[position]);
            let language = match questions.first() {
                Some((_, asked)) => self.ensure_is_asked(part).map(|()| asked.language),
                None => self
                    .named_language(part)?
                    .and_then(|it| self.ensure_is_asked(part).map(|()| it)),
            };
            first_line = first_line.or(language.is_ok().then_some(part.span));
            let of_program = match (&language, task.exercise) {
                (Err(error), _) => Err(error.clone()),
                (Ok(language), None) => {
                    self.program_question((&part.header, part.span), *language)?
                }
                (_, Some(source)) if questions.is_empty() => {
                    let message =
                        format!("{} has no question under `{}`", source.name(), part.header);
                    Err(wrong_subject(part.span, message))
                }
                _ => Ok(None),
            };
            let (language, of_program) = match language.and_then(|it| Ok((it, of_program?))) {
                Ok(found) => found,
                Err(error) => {
                    verification.merge(Verification::of_mistakes([error]));
                    continue;
                }
            };
            questions.extend(of_program.iter().enumerate());
            let rule_set = match questions.first() {
                Some((_, asked)) => asked.rule_set.clone(),
                None => self.rule_set(language, &part.header)?,
            };
            let (own, answered) =
                self.check((proof, part), &rule_set, &questions, deadline, observe);
            verification.merge(own);
            // A part that answers nothing has been told that it is not about the first question.
            let answered = if answered.is_empty() { vec![0] } else { answered };
            for at in answered.into_iter().filter(|_| task.exercise.is_some()) {
                is_answered[questions[at].0] = true;
            }
        }
        let is_missing = |kind: &&Kind| parts.iter().all(|part| part.header.kind != **kind);
        if let Some(kind) = self.kinds.iter().find(is_missing).filter(|_| verification.steps > 0) {
            let message = format!("the {} derivation is missing", kind.name());
            verification.merge(Verification::of_mistakes([wrong_subject(parts[0].span, message)]));
        }
        let unanswered =
            task.questions.iter().zip(is_answered).filter(|(_, is_answered)| !is_answered);
        let mistakes = unanswered.filter_map(|(asked, _)| {
            Some(wrong_subject(
                first_line?,
                format!("there is no answer to {}", asked.question.place()),
            ))
        });
        verification.merge(Verification::of_mistakes(mistakes));
        Ok(verification)
    }

    /// Gives the verdict on `part`, and the positions among `questions` of those that it answers.
    fn check(
        &self,
        (proof, part): (&Source, &Part),
        rule_set: &RuleSet,
        questions: &[(usize, &Asked)],
        deadline: Deadline,
        observe: &mut dyn FnMut(CheckedPart),
    ) -> (Verification, Vec<usize>) {
        let asked = Vec::from_iter(questions.iter().map(|(_, asked)| &asked.question));
        let given_names =
            asked.first().and_then(|it| it.given).map(|(exercise, _)| &exercise.names);
        let root = asked.first().and_then(|it| it.judgments.first());
        let given_contexts = root.map_or(&[][..], |root| root.givens_and_results().0);
        let setting = Setting { given_names, given_contexts, deadline, ..Setting::default() };
        let answer = parse_part(proof, part, rule_set, setting);
        let verdict = written::check(&answer, rule_set, &asked, self.input.as_deref(), deadline);
        observe(CheckedPart { answer: &answer, verdict: &verdict, questions });
        (verdict.verification, verdict.answered)
    }
}
