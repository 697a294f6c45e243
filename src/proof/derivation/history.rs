//! The environments of a recorded run, rebuilt from its log when they are asked for.

use std::cell::RefCell;
use std::rc::Rc;

use super::recorder::{Log, Packed};
use crate::proof::Term;
use crate::runtime::Value;

/// A state is kept for every this many events, and those between are worked out again.
const STRETCH: usize = 64;
const STRETCHES_AT_HAND: usize = 8;

pub struct History<S> {
    log: Log,
    checkpoints: RefCell<Vec<S>>,
    /// The stretches that were used last, most recent first.
    at_hand: RefCell<Vec<(usize, Vec<S>)>>,
}

impl<S: Clone> History<S> {
    pub fn new(initial: S, log: Log) -> Self {
        Self { log, checkpoints: vec![initial].into(), at_hand: RefCell::default() }
    }

    pub fn value(&self, packed: Packed) -> Value {
        self.log.values.unpack(packed)
    }

    /// The state after `version` events, each of which `replay` applies.
    pub fn at(&self, version: u32, replay: impl Fn(&S, u8, u32, Value) -> S) -> S {
        let (wanted, offset) = (version as usize / STRETCH, version as usize % STRETCH);
        let (mut checkpoints, mut at_hand) =
            (self.checkpoints.borrow_mut(), self.at_hand.borrow_mut());
        while !at_hand.iter().any(|(stretch, _)| *stretch == wanted) {
            let stretch = wanted.min(checkpoints.len() - 1);
            let mut states = vec![checkpoints[stretch].clone()];
            for (at, event) in
                self.log.events.iter().skip(stretch * STRETCH).take(STRETCH).enumerate()
            {
                states.push(replay(
                    &states[at],
                    event.kind,
                    event.operand,
                    self.value(event.value),
                ));
            }
            if stretch + 1 == checkpoints.len() {
                checkpoints.extend(states.last().cloned());
            }
            at_hand.truncate(STRETCHES_AT_HAND - 1);
            at_hand.insert(0, (stretch, states));
        }
        let found = at_hand.iter().position(|(stretch, _)| *stretch == wanted).unwrap_or(0);
        at_hand[..=found].rotate_right(1);
        at_hand[0].1[offset].clone()
    }
}

/// A persistent stack of the environments to come back to.
#[derive(Clone, Default)]
pub struct Saved(Option<Rc<(Term, Saved)>>);

impl Saved {
    pub fn with(&self, environment: &Term) -> Self {
        Self(Some(Rc::new((environment.clone(), self.clone()))))
    }

    pub fn pop(&self) -> (Term, Self) {
        self.0.as_deref().cloned().unwrap_or_else(|| (Term::hole(), Self::default()))
    }
}

impl Drop for Saved {
    /// A loop, because the stack is as deep as the program's recursion.
    fn drop(&mut self) {
        while let Some((_, mut below)) = self.0.take().and_then(Rc::into_inner) {
            self.0 = below.0.take();
        }
    }
}
