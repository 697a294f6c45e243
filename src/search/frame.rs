//! The state of a search: open goals, the rules that wait for them, and the choices that are left.
//!
//! Frames are shared and never changed once a choice holds them, so going back costs nothing.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::attempt::{Answer, Attempt, Goal};
use super::unknowns::Assignments;
use crate::runtime::FastSet;
use crate::source::Span;
use crate::term::{Fingerprint, Symbol};

/// What a goal inherits from the one that asks for it.
#[derive(Clone, Copy)]
pub struct Context {
    pub span: Span,
    /// How many rules around it count towards the bound of a deepening search.
    pub bounded_rules: u32,
    /// Whether it serves a conversion, whose failure explains nothing.
    pub is_converting: bool,
}

/// A goal, with the rules that are being tried on it side by side.
#[derive(Clone)]
pub struct Frame<'r> {
    pub goal: Goal<'r>,
    pub attempts: Vec<Attempt<'r>>,
    pub context: Context,
    /// Where its answer goes. After a last premise in constant space, that is an earlier goal's call.
    pub call: Rc<Call<'r>>,
    /// If its one attempt is a conversion: the list that its answer joins.
    pub conversions: Option<Conversions>,
}

/// The sizes of a search's stacks, and its counters, at one moment.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    pub trail: usize,
    pub delayed: usize,
    pub effects: u64,
    /// The steps of the derivation so far, by which the furthest failure is found.
    pub progress: usize,
}

/// A goal that has been asked, with what waits for its answers.
pub struct Call<'r> {
    /// There is none at the root.
    pub asker: Option<Frame<'r>>,
    pub goal: Goal<'r>,
    pub context: Context,
    pub depth: usize,
    /// How many choices and unknowns there were before it.
    pub choices: usize,
    pub unknowns: u32,
    pub marks: Marks,
    /// How many goals had been entered, and how many rules cut off, before it.
    pub goals: u64,
    pub cutoffs: u64,
    /// Whether the first of its choices is an [`Alternative::Exhausted`].
    pub is_watched: Cell<bool>,
    pub has_answered: Cell<bool>,
    pub answers: RefCell<Option<Box<CallAnswers>>>,
}

#[derive(Default)]
pub struct CallAnswers {
    /// Those that the asker has had.
    pub delivered: FastSet<Fingerprint>,
    /// Those without a conversion at the root, for the table.
    pub stored: Vec<StoredAnswer>,
    pub cannot_be_stored: bool,
}

/// An answer that outlives the backtracking past it.
#[derive(Clone)]
pub struct StoredAnswer {
    pub answer: Answer,
    pub assignments: Assignments,
    pub progress: usize,
}

/// An answer, and then those that conversions have made of it, shortest chain first.
#[derive(Clone)]
pub struct Conversions {
    pub answers: Rc<RefCell<Vec<StoredAnswer>>>,
    /// The state when the first of them was found.
    pub marks: Marks,
}

pub struct Choice<'r> {
    pub alternative: Alternative<'r>,
    pub marks: Marks,
}

pub enum Alternative<'r> {
    /// Other rules for a goal, after the one with this name.
    Rules(Frame<'r>, Symbol),
    /// The answers in a table, from this one on.
    Answers(Rc<Call<'r>>, Rc<[StoredAnswer]>, usize),
    /// The conversions of an answer, from this one on.
    Conversions(Rc<Call<'r>>, Conversions, usize),
    /// No alternative, but the sign that a goal has given all its answers.
    Exhausted(Rc<Call<'r>>),
}

/// What a search does next.
pub enum Control<'r> {
    Resume(Frame<'r>),
    /// An answer for a call. If it comes from a conversion, it joins the others.
    Deliver(Rc<Call<'r>>, Answer, Option<Conversions>),
    Backtrack,
    Succeed(Answer),
    /// The search is over, and its failure says why.
    Fail,
}

impl Drop for Call<'_> {
    /// A million calls can be open, so they are dropped in a loop.
    fn drop(&mut self) {
        let mut next = self.asker.take();
        while let Some(Frame { mut call, .. }) = next {
            next = Rc::get_mut(&mut call).and_then(|call| call.asker.take());
        }
    }
}

impl<'r> Frame<'r> {
    /// It, and then each frame that waits for the one before.
    pub fn and_askers(&self) -> impl Iterator<Item = &Frame<'r>> {
        std::iter::successors(Some(self), |frame| frame.call.asker.as_ref())
    }

    pub fn with_attempts(&self, attempts: Vec<Attempt<'r>>) -> Self {
        let (goal, call, conversions) =
            (self.goal.clone(), self.call.clone(), self.conversions.clone());
        Self { goal, attempts, context: self.context, call, conversions }
    }
}

impl<'r> Call<'r> {
    /// Its goal, before any rule is tried.
    pub fn frame(self: &Rc<Self>) -> Frame<'r> {
        let (goal, call) = (self.goal.clone(), self.clone());
        Frame { goal, attempts: Vec::new(), context: self.context, call, conversions: None }
    }
}
