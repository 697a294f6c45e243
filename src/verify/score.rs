//! How many of the steps that a question needs an answer has right.
//!
//! The checker has judged the steps already. This follows the answer up from its root, so that steps
//! which nothing rests on count for nothing, and a slip changes what is needed above it. A model
//! answer serves only to tell what is missing, and how many steps that would take.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use super::marking::WrongStep;
use super::proof::{By, Line, ParsedProof};
use super::question::{Change, Question};
use super::small_steps;
use crate::book::RuleSet;
use crate::derivation::{Derivation, Status};
use crate::term::Term;

/// A run in small steps is followed for at most this many.
const LONGEST_RUN: usize = 2000;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Score {
    pub needed: usize,
    /// The needed steps that are wrong or missing.
    pub lost: usize,
}

impl Score {
    pub fn right(self) -> usize {
        self.needed - self.lost
    }

    pub fn share(self) -> f64 {
        if self.needed == 0 { 0.0 } else { self.right() as f64 / self.needed as f64 }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { needed: self.needed + other.needed, lost: self.lost + other.lost }
    }

    fn missing(steps: usize) -> Self {
        Self { needed: steps, lost: steps }
    }
}

/// Finds a derivation of a judgment, which may have holes for its results.
pub type Solver<'s> = &'s dyn Fn(&Term) -> Option<Rc<Derivation>>;

/// A step of a model answer.
#[derive(Clone)]
struct Model(Rc<Derivation>, usize);

impl Model {
    fn conclusion(&self) -> Term {
        self.0.conclusion(self.1)
    }

    fn rule(&self) -> Option<&'static str> {
        self.0.rule_name(self.1)
    }

    fn premises(&self) -> Vec<Self> {
        self.0.premises(self.1).map(|premise| Self(self.0.clone(), premise)).collect()
    }

    fn size(&self) -> usize {
        let nodes = &self.0.nodes[self.1..self.1 + self.0.size(self.1)];
        nodes.iter().filter(|node| node.status != Status::Cites).count()
    }

    /// The step under any conversions, such as Coerce, which an answer may lack or put elsewhere.
    fn innermost(&self) -> Self {
        let inner = |model: &Self| {
            model
                .premises()
                .into_iter()
                .find(|it| asks_alike(&it.conclusion(), &model.conclusion()))
        };
        std::iter::successors(Some(self.clone()), inner).last().unwrap_or_else(|| self.clone())
    }
}

/// Whether two judgments start from the same.
fn asks_alike(a: &Term, b: &Term) -> bool {
    let mut givens = a.givens_and_results().0.iter().zip(b.givens_and_results().0);
    a.is_hole() || b.is_hole() || a.form() == b.form() && givens.all(|(a, b)| a.agrees(b))
}

/// Whether two judgments are about the same phrase, in whichever environments.
fn is_about_the_same(a: &Term, b: &Term) -> bool {
    let subjects = a.givens_and_results().0.last().zip(b.givens_and_results().0.last());
    a.is_hole() || a.form() == b.form() && subjects.is_none_or(|(a, b)| a.agrees(b))
}

pub struct Scorer<'a> {
    pub answer: &'a ParsedProof<'a>,
    pub wrong_steps: &'a BTreeMap<usize, WrongStep<'a>>,
    pub rule_set: &'a RuleSet,
    pub solve: Solver<'a>,
}

/// A step in the place where the walk finds it.
struct Placed {
    step: usize,
    expected: Option<Model>,
    /// Whether it is about something other than what is expected. The step below has paid for that.
    is_misplaced: bool,
}

enum Task {
    Enter(Placed),
    Leave(usize),
}

/// The premises of a step, beside those of its model.
#[derive(Default)]
struct Pairing {
    paired: Vec<Placed>,
    lacking: Vec<Model>,
    unused: Vec<usize>,
}

/// The score of handing in nothing for `question`.
pub fn of_no_answer(question: &Question, rule_set: &RuleSet, solve: Solver) -> Score {
    let steps = model_size(question, rule_set, solve).unwrap_or(1);
    Score::missing(steps.saturating_sub(question.given_steps()).max(1))
}

fn model_of(question: &Question, solve: Solver) -> Option<Model> {
    question.judgments.iter().find_map(solve).map(|derivation| Model(derivation, 0))
}

fn model_size(question: &Question, rule_set: &RuleSet, solve: Solver) -> Option<usize> {
    let first = model_of(question, solve)?;
    let rest = if question.is_whole_run {
        run_after(&first.conclusion(), rule_set, solve)
    } else {
        Vec::new()
    };
    Some(first.size() + rest.iter().map(Model::size).sum::<usize>())
}

/// The small steps that follow the step `judgment`.
fn run_after(judgment: &Term, rule_set: &RuleSet, solve: Solver) -> Vec<Model> {
    let next =
        |judgment: &Term| Some(Model(solve(&small_steps::next_question(judgment, rule_set)?)?, 0));
    std::iter::successors(next(judgment), |model| next(&model.conclusion()))
        .take(LONGEST_RUN)
        .collect()
}

impl Scorer<'_> {
    /// The score of the best tree that starts from what `question` does, if there is one.
    pub fn score(&self, question: &Question) -> Option<Score> {
        const MOST_ATTEMPTS: usize = 20;
        let lines = &self.answer.lines;
        let is_attempt = |&step: &usize| {
            let own = &lines[step].conclusion;
            let is_root = || self.answer.roots.binary_search(&step).is_ok();
            lines[step].is_top
                && question.judgments.iter().any(|it| asks_alike(it, own))
                && (!own.is_hole() || is_root())
        };
        let (model, given) = (model_of(question, self.solve), question.given_steps());
        let most = model_size(question, self.rule_set, self.solve).unwrap_or(usize::MAX);
        let score = |root: usize| {
            let changes = question.changes(self.answer, root).into_iter();
            let unnamed = changes
                .filter(|(_, change)| matches!(change, Change::Unnamed))
                .map(|it| it.0.1)
                .collect();
            let mut own = self.tree(root, model.clone(), &unnamed);
            if question.is_whole_run {
                own = own.plus(self.rest_of_run(root));
            }
            // Steps beyond the shortest derivation do not make a slip count for less.
            let needed = own.needed.min(most).saturating_sub(given).max(1);
            let changes_result =
                question.judgments.iter().all(|it| !it.agrees(&lines[root].conclusion));
            Score { needed, lost: own.lost.max(changes_result.into()).min(needed) }
        };
        let attempts = (0..lines.len()).filter(is_attempt).take(MOST_ATTEMPTS);
        let is_meant = |&(root, score): &(usize, Score)| {
            score.right() > 0 || !lines[root].conclusion.is_hole()
        };
        attempts
            .map(|root| (root, score(root)))
            .filter(is_meant)
            .map(|(_, score)| score)
            .max_by(|a, b| a.share().total_cmp(&b.share()))
    }

    /// The small steps after the root `first`. Each must go on from where the one before has ended.
    fn rest_of_run(&self, first: usize) -> Score {
        let mut score = Score::default();
        let mut expected = self.run_from(first);
        for &root in self.answer.roots.iter().filter(|&&root| root > first) {
            let own = &self.answer.lines[root].conclusion;
            let Some(position) = expected.iter().position(|it| asks_alike(&it.conclusion(), own))
            else {
                continue;
            };
            let skipped = expected[..position].iter().map(Model::size).sum();
            let model = expected[position].clone();
            score = score.plus(Score::missing(skipped)).plus(self.tree(
                root,
                Some(model.clone()),
                &HashSet::new(),
            ));
            expected = if model.conclusion().agrees(own) {
                expected.split_off(position + 1)
            } else {
                self.run_from(root)
            };
        }
        score.plus(Score::missing(expected.iter().map(Model::size).sum()))
    }

    fn run_from(&self, step: usize) -> Vec<Model> {
        let own = &self.answer.lines[step].conclusion;
        let solved = own.has_hole().then(|| self.solved(own)).flatten();
        run_after(&solved.map_or(own.clone(), |it| it.conclusion()), self.rule_set, self.solve)
    }

    /// A model for `judgment` as it stands, or else for what it starts from.
    fn solved(&self, judgment: &Term) -> Option<Model> {
        let is_asked = judgment.form().is_some()
            && !judgment.givens_and_results().0.iter().any(Term::has_hole);
        let derivation = is_asked
            .then(|| (self.solve)(judgment).or_else(|| (self.solve)(&judgment.question()?)));
        Some(Model(derivation??, 0))
    }

    /// `unnamed` are the steps that lack a name which the exercise asks for.
    fn tree(&self, root: usize, expected: Option<Model>, unnamed: &HashSet<usize>) -> Score {
        let (mut score, mut seen, mut open) = (Score::default(), HashSet::new(), HashSet::new());
        let mut tasks = vec![Task::Enter(Placed { step: root, expected, is_misplaced: false })];
        while let Some(task) = tasks.pop() {
            let placed = match task {
                Task::Enter(placed) => placed,
                Task::Leave(step) => {
                    open.remove(&step);
                    continue;
                }
            };
            let (step, line) = (placed.step, &self.answer.lines[placed.step]);
            // A step that rests on itself derives nothing.
            if line.is_missing() || open.contains(&step) {
                let model = placed.expected.or_else(|| self.solved(&line.conclusion));
                score = score.plus(Score::missing(model.map_or(1, |it| it.size()).max(1)));
            } else if seen.insert(step) {
                let (mut own, above) = match line.cited() {
                    Some(first) => self.citation(placed, first),
                    None => self.inference(placed, step == root),
                };
                own.lost = own.lost.max(unnamed.contains(&step).into());
                score = score.plus(own);
                open.insert(step);
                tasks.push(Task::Leave(step));
                tasks.extend(above.into_iter().map(Task::Enter));
            }
        }
        score
    }

    /// A citation is no step, and counts only if it is wrong.
    fn citation(
        &self,
        Placed { step, expected, .. }: Placed,
        first: usize,
    ) -> (Score, Vec<Placed>) {
        let [own, cited] = [step, first].map(|it| &self.answer.lines[it].conclusion);
        let is_misplaced = !is_about_the_same(cited, own);
        let expected = expected.or_else(|| is_misplaced.then(|| self.solved(own)).flatten());
        let score = Score::missing(usize::from(self.wrong_steps.contains_key(&step)));
        (score, vec![Placed { step: first, expected, is_misplaced }])
    }

    /// The score of a step and of the premises that it lacks, and the premises that it has.
    fn inference(
        &self,
        Placed { step, expected, is_misplaced }: Placed,
        is_root: bool,
    ) -> (Score, Vec<Placed>) {
        let (lines, line) = (&self.answer.lines, &self.answer.lines[step]);
        let wrong = self.wrong_steps.get(&step);
        let is_checked =
            matches!(line.by, By::Rule(_) | By::AnyRule) && !line.conclusion.has_hole();
        let has_open_premise = line.premises.iter().any(|&it| lines[it].conclusion.has_hole());
        let fits_its_rule =
            is_checked && !is_misplaced && wrong.is_none_or(|it| it.code == "proof::conclusion");
        let agrees = |model: &Model| model.conclusion().agrees(&line.conclusion);
        // A search is costly, so there is none where the rule itself shows that nothing is missing.
        let model = match expected
            .filter(|it| is_misplaced || asks_alike(&it.conclusion(), &line.conclusion))
        {
            Some(expected) if is_misplaced || agrees(&expected) => Some(expected),
            expected if fits_its_rule && !has_open_premise => expected,
            expected => self.solved(&line.conclusion).or(expected),
        };

        let wanted = model.as_ref().map(|model| self.wanted_premises(line, model, fits_its_rule));
        let Pairing { mut paired, mut lacking, unused } =
            self.pairing(line, wanted.unwrap_or_default());
        if model.is_none() || fits_its_rule && !(has_open_premise && lacking.len() > unused.len()) {
            lacking.clear();
            paired.extend(unused.into_iter().map(|step| Placed {
                step,
                expected: None,
                is_misplaced: false,
            }));
        } else if let ([_], &[step]) = (&lacking[..], &unused[..])
            && (!paired.is_empty() || !is_root)
            && !is_misplaced
        {
            paired.push(Placed { step, expected: lacking.pop(), is_misplaced: true });
        }

        // A premise that is forgotten costs its own steps, and not the step that lacks it too.
        let model_rule = model.as_ref().and_then(Model::rule);
        let only_lacks_premises = wrong.is_some_and(|it| {
            it.code == "proof::premise-count" && !lacking.is_empty() && model_rule == Some(it.rule)
        });
        let is_right = match wrong {
            _ if is_misplaced => lacking.is_empty() && wrong.is_none(),
            None if !has_open_premise => is_checked,
            _ => {
                is_checked
                    && model.as_ref().is_some_and(agrees)
                    && (wrong.is_none() || only_lacks_premises)
            }
        };
        let own = Score { needed: 1, lost: usize::from(!is_right) };
        (own.plus(Score::missing(lacking.iter().map(Model::size).sum())), paired)
    }

    /// The premises that `line` should have. It may have a conversion where `model` has none, or
    /// the other way round.
    fn wanted_premises(&self, line: &Line, model: &Model, fits_its_rule: bool) -> Vec<Model> {
        let mut premises = line.premises.iter().map(|&it| &self.answer.lines[it].conclusion);
        let is_conversion = premises.any(|it| {
            it.form() == line.conclusion.form() && !it.is_hole() && asks_alike(it, &line.conclusion)
        });
        let (inner, is_open) = (model.innermost(), matches!(line.by, By::Hole | By::Unreadable));
        let is_alike = is_open || matches!(line.by, By::Rule(name) if model.rule() == Some(name));
        match is_conversion {
            true if inner.1 == model.1 && !fits_its_rule => vec![model.clone()],
            false if !is_alike => inner.premises(),
            _ => model.premises(),
        }
    }

    fn pairing(&self, line: &Line, wanted: Vec<Model>) -> Pairing {
        let mut pairing = Pairing { unused: line.premises.to_vec(), ..Pairing::default() };
        for model in wanted {
            let conclusion = model.conclusion();
            let is_it =
                |&step: &usize| is_about_the_same(&self.answer.lines[step].conclusion, &conclusion);
            match pairing.unused.iter().position(is_it) {
                Some(at) => {
                    let step = pairing.unused.remove(at);
                    pairing.paired.push(Placed {
                        step,
                        expected: Some(model),
                        is_misplaced: false,
                    });
                }
                None => pairing.lacking.push(model),
            }
        }
        pairing
    }
}
