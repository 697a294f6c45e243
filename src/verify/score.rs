//! How many of the steps that a question needs an answer has right.
//!
//! The checker has judged the steps already. This follows the answer up from its root, so that steps
//! which nothing rests on count for nothing, and a slip changes what is needed above it. A model
//! answer serves only to tell what is missing, and how many steps that would take.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use super::marking::WrongStep;
use super::question::{Change, Question};
use super::small_steps;
use super::steps::{By, ParsedProof};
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

enum Task {
    /// A step, with what is expected in its place. If it is misplaced, it is about something else,
    /// and the step below it has paid for that.
    Enter {
        step: usize,
        expected: Option<Model>,
        is_misplaced: bool,
    },
    Leave(usize),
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
        attempts.map(score).max_by(|a, b| a.share().total_cmp(&b.share()))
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
        let mut tasks = vec![Task::Enter { step: root, expected, is_misplaced: false }];
        while let Some(task) = tasks.pop() {
            let (step, expected, is_misplaced) = match task {
                Task::Enter { step, expected, is_misplaced } => (step, expected, is_misplaced),
                Task::Leave(step) => {
                    open.remove(&step);
                    continue;
                }
            };
            let line = &self.answer.lines[step];
            if line.is_missing() || open.contains(&step) {
                let model = expected.or_else(|| self.solved(&line.conclusion));
                score = score.plus(Score::missing(model.map_or(1, |it| it.size()).max(1)));
            } else if seen.insert(step) {
                open.insert(step);
                tasks.push(Task::Leave(step));
                let mut own = match line.cited() {
                    Some(first) => self.citation(step, first, expected, &mut tasks),
                    None => {
                        self.inference(step, expected, (step == root, is_misplaced), &mut tasks)
                    }
                };
                own.lost = own
                    .needed
                    .min(own.lost + usize::from(unnamed.contains(&step) && own.lost == 0));
                score = score.plus(own);
            }
        }
        score
    }

    fn citation(
        &self,
        step: usize,
        first: usize,
        expected: Option<Model>,
        tasks: &mut Vec<Task>,
    ) -> Score {
        let [own, cited] = [step, first].map(|it| &self.answer.lines[it].conclusion);
        let is_misplaced = !is_about_the_same(cited, own);
        let expected = expected.or_else(|| is_misplaced.then(|| self.solved(own)).flatten());
        tasks.push(Task::Enter { step: first, expected, is_misplaced });
        Score::missing(usize::from(self.wrong_steps.contains_key(&step)))
    }

    /// The score of `step` and of the premises that it lacks. Those that it has become `tasks`.
    fn inference(
        &self,
        step: usize,
        expected: Option<Model>,
        (is_root, is_misplaced): (bool, bool),
        tasks: &mut Vec<Task>,
    ) -> Score {
        let (lines, line) = (&self.answer.lines, &self.answer.lines[step]);
        let wrong = self.wrong_steps.get(&step);
        let is_checked =
            matches!(line.by, By::Rule(_) | By::AnyRule) && !line.conclusion.has_hole();
        let has_open_premise = line.premises.iter().any(|&it| lines[it].conclusion.has_hole());
        let has_its_premises =
            is_checked && !is_misplaced && wrong.is_none_or(|it| it.code == "proof::conclusion");
        let expected =
            expected.filter(|it| is_misplaced || asks_alike(&it.conclusion(), &line.conclusion));
        let is_as_expected =
            expected.as_ref().is_some_and(|it| it.conclusion().agrees(&line.conclusion));
        let model = match has_its_premises && !has_open_premise || is_as_expected || is_misplaced {
            true => expected,
            false => self.solved(&line.conclusion).or(expected),
        };
        let is_true = model.as_ref().is_some_and(|it| it.conclusion().agrees(&line.conclusion));

        let is_conversion = line.premises.iter().any(|&it| {
            !lines[it].conclusion.is_hole() && asks_alike(&lines[it].conclusion, &line.conclusion)
        });
        let is_by_its_rule = |model: &Model| matches!(line.by, By::Rule(name) if model.0.rule_name(model.1) == Some(name));
        let keeps_conversion = |model: &Model| {
            is_by_its_rule(model)
                || is_conversion && model.innermost().1 != model.1
                || line.by == By::Hole
        };
        let (mut wanted, mut unused) = (Vec::new(), line.premises.to_vec());
        match &model {
            Some(model) if keeps_conversion(model) => wanted = model.premises(),
            Some(model) if is_conversion && !has_its_premises => wanted.push(model.clone()),
            Some(model) => wanted = model.innermost().premises(),
            None => {}
        }
        let (mut lacking, before) = (Vec::new(), tasks.len());
        for premise in wanted {
            match unused
                .iter()
                .position(|&it| is_about_the_same(&lines[it].conclusion, &premise.conclusion()))
            {
                Some(at) => tasks.push(Task::Enter {
                    step: unused.remove(at),
                    expected: Some(premise),
                    is_misplaced: false,
                }),
                None => lacking.push(premise),
            }
        }
        let has_matches = tasks.len() > before;
        if has_its_premises && !(has_open_premise && lacking.len() > unused.len())
            || model.is_none()
        {
            lacking.clear();
            tasks.extend(unused.into_iter().map(|step| Task::Enter {
                step,
                expected: None,
                is_misplaced: false,
            }));
        } else if let ([_], &[other]) = (&lacking[..], &unused[..])
            && (has_matches || !is_root)
            && !is_misplaced
        {
            tasks.push(Task::Enter { step: other, expected: lacking.pop(), is_misplaced: true });
        }

        // A premise that is forgotten costs its own steps, and not the step that lacks it too.
        let only_lacks_premises = wrong.is_some_and(|it| {
            it.code == "proof::premise-count"
                && !lacking.is_empty()
                && model.as_ref().is_some_and(|model| model.0.rule_name(model.1) == Some(it.rule))
        });
        let is_right = match is_misplaced {
            true => lacking.is_empty() && wrong.is_none(),
            false => {
                is_checked
                    && (wrong.is_none() && !has_open_premise
                        || is_true && (wrong.is_none() || only_lacks_premises))
            }
        };
        Score { needed: 1, lost: usize::from(!is_right) }
            .plus(Score::missing(lacking.iter().map(Model::size).sum()))
    }
}
