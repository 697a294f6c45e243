//! The environments of a recorded run, rebuilt from its log when they are asked for.

use std::cell::RefCell;
use std::rc::Rc;

use super::node::ChangeId;
use super::packed::Packed;
use super::recorder::Log;
use crate::runtime::Value;
use crate::term::Term;

/// A state is kept for every this many events, and those between are worked out again.
const CHUNK: usize = 64;
const CACHED_CHUNKS: usize = 8;

pub struct History<S> {
    log: Log,
    checkpoints: RefCell<Vec<S>>,
    /// The chunks that were used last, most recent first.
    cache: RefCell<Vec<(usize, Vec<S>)>>,
}

impl<S: Clone> History<S> {
    pub fn new(initial: S, log: Log) -> Self {
        Self { log, checkpoints: vec![initial].into(), cache: RefCell::default() }
    }

    pub fn value(&self, packed: Packed) -> Value {
        self.log.values.unpack(packed)
    }

    /// The state after `version` events, each of which `replay` applies.
    pub fn at(&self, version: u32, replay: impl Fn(&S, ChangeId, u32, Value) -> S) -> S {
        let (wanted, offset) = (version as usize / CHUNK, version as usize % CHUNK);
        if let Some((_, states)) = self.cache.borrow().first().filter(|it| it.0 == wanted) {
            return states[offset].clone();
        }
        let (mut checkpoints, mut cache) = (self.checkpoints.borrow_mut(), self.cache.borrow_mut());
        while !cache.iter().any(|(chunk, _)| *chunk == wanted) {
            let chunk = wanted.min(checkpoints.len() - 1);
            let mut states = vec![checkpoints[chunk].clone()];
            for (at, event) in self.log.events.iter().skip(chunk * CHUNK).take(CHUNK).enumerate() {
                states.push(replay(
                    &states[at],
                    event.kind,
                    event.operand,
                    self.value(event.value),
                ));
            }
            if chunk + 1 == checkpoints.len() {
                checkpoints.extend(states.last().cloned());
            }
            cache.truncate(CACHED_CHUNKS - 1);
            cache.insert(0, (chunk, states));
        }
        let found = cache.iter().position(|(chunk, _)| *chunk == wanted).unwrap_or(0);
        cache[..=found].rotate_right(1);
        cache[0].1[offset].clone()
    }
}

/// A persistent stack of the environments to come back to.
#[derive(Clone, Default)]
pub struct EnvironmentStack(Option<Rc<(Term, EnvironmentStack)>>);

impl EnvironmentStack {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn with(&self, environment: &Term) -> Self {
        Self(Some(Rc::new((environment.clone(), self.clone()))))
    }

    pub fn pop(&self) -> (Term, Self) {
        self.0.as_deref().cloned().unwrap_or_else(|| (Term::hole(), Self::default()))
    }
}

impl Drop for EnvironmentStack {
    /// A loop, because the stack is as deep as the program's recursion.
    fn drop(&mut self) {
        while let Some((_, mut below)) = self.0.take().and_then(Rc::into_inner) {
            self.0 = below.0.take();
        }
    }
}
