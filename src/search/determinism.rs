//! Looking for a second result of a goal that has one.

use super::attempt::Answer;
use super::deepening::Question;
use super::solver::Search;
use super::unknowns::naming;
use crate::book::RuleId;
use crate::derivation::FoundSteps;
use crate::term::Term;

/// The goals that the search for another result may take.
const MOST_GOALS: u64 = 5000;

/// Two derivations of one goal, with different results.
pub struct Ambiguity {
    pub conclusions: [Term; 2],
    /// The rules at the first place where the two differ.
    pub rules: Vec<RuleId>,
}

impl<'r> Search<'r, '_> {
    /// Goes on after the `first` answer to `question`. The search must be recording.
    pub fn ambiguity(&mut self, question: &mut Question<'r>, first: &Answer) -> Option<Ambiguity> {
        if self.choices.is_empty() {
            return None;
        }
        let (own, results) = self.written(first);
        (self.most_goals, self.is_exploring) = (self.goals + MOST_GOALS, true);
        let mut rival = None;
        while let Some(answer) = self.next_answer(question) {
            let (steps, others) = self.written(&answer);
            if !results.is_renaming_of(&others) {
                rival = Some(steps);
                break;
            }
        }
        self.is_exploring = false;
        let other = rival?;
        let rules = (0..own.len().min(other.len())).map(|at| [own.step(at).0, other.step(at).0]);
        let differing = rules.clone().find(|[a, b]| a != b).or_else(|| rules.clone().next());
        Some(Ambiguity {
            conclusions: [&own, &other].map(|steps| steps.step(0).1.clone()),
            rules: differing.into_iter().flatten().flatten().collect(),
        })
    }

    /// The derivation of `answer`, and its results.
    fn written(&self, answer: &Answer) -> (FoundSteps, Term) {
        let (unknowns, notation) = (&self.matcher.unknowns, &self.matcher.book.notation);
        let mut steps = FoundSteps::default();
        self.proof.write(answer.step, unknowns, notation, &mut steps);
        (steps, naming(notation).resolve(unknowns, &Term::list(answer.results.iter().cloned())))
    }
}
