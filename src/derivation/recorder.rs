//! Records the steps of an evaluation. With [`NoRecorder`], the recording compiles to nothing.

use super::node::{ChangeId, JudgmentId, Node, Status};
use super::packed::{Packed, ValuePool};
use crate::book::{RuleFile, RuleId};
use crate::runtime::machine::MEMORY;
use crate::runtime::stop::{Cause, Limit};
use crate::runtime::{Halt, Stop, Value};
use crate::source::{PhraseId, Span};

pub trait Recorder {
    /// A step that has begun.
    type Open: Copy;

    fn open(
        &mut self,
        judgment: impl Into<JudgmentId>,
        subject: PhraseId,
    ) -> Result<Self::Open, Halt>;

    /// Says that `step` is by `rule` and concludes whatever its last premise does, and opens
    /// that premise. So a Rust loop records a tree that nests to the right.
    fn open_last_premise(
        &mut self,
        step: Self::Open,
        rule: impl Into<RuleId>,
        judgment: impl Into<JudgmentId>,
        subject: PhraseId,
    ) -> Result<Self::Open, Halt>;

    /// Concludes `step`, and each step that has it as its last premise.
    fn close(&mut self, step: Self::Open, rule: impl Into<RuleId>, result: &Value);

    /// Notes a change to the environment. The language gives `kind` and `operand` their meaning.
    fn log(&mut self, kind: impl Into<ChangeId>, operand: u32, value: &Value);
}

pub struct NoRecorder;

impl Recorder for NoRecorder {
    type Open = ();

    #[inline(always)]
    fn open(&mut self, _: impl Into<JudgmentId>, _: PhraseId) -> Result<(), Halt> {
        Ok(())
    }

    #[inline(always)]
    fn open_last_premise(
        &mut self,
        (): (),
        _: impl Into<RuleId>,
        _: impl Into<JudgmentId>,
        _: PhraseId,
    ) -> Result<(), Halt> {
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self, (): (), _: impl Into<RuleId>, _: &Value) {}

    #[inline(always)]
    fn log(&mut self, _: impl Into<ChangeId>, _: u32, _: &Value) {}
}

#[derive(Clone, Copy)]
pub struct Event {
    pub kind: ChangeId,
    pub operand: u32,
    pub value: Packed,
}

pub struct Recording {
    nodes: Vec<Node>,
    log: Log,
    most_nodes: usize,
}

#[derive(Default)]
pub struct Log {
    pub events: Vec<Event>,
    pub values: ValuePool,
}

/// A run of so many steps may well go on to the limit.
const LONG_RUN: usize = 1 << 20;

/// While a node is open, its `end` is the node whose last premise it is, or this.
const NO_PARENT: u32 = u32::MAX;

impl Recording {
    pub fn new(most_nodes: usize) -> Self {
        Self {
            nodes: Vec::new(),
            log: Log::default(),
            most_nodes: most_nodes.clamp(1, NO_PARENT as usize / 4),
        }
    }

    #[inline(always)]
    fn push(
        &mut self,
        judgment: impl Into<JudgmentId>,
        subject: PhraseId,
        parent: u32,
    ) -> Result<u32, Halt> {
        if self.nodes.len() == self.nodes.capacity() || self.log.values.bytes > MEMORY {
            self.make_room()?;
        }
        let (before, status) = (self.log.events.len() as u32, Status::Unfinished);
        let result = Packed::default();
        self.nodes.push(Node {
            rule: None,
            status,
            judgment: judgment.into(),
            subject,
            before,
            after: before,
            end: parent,
            result,
        });
        Ok(self.nodes.len() as u32 - 1)
    }

    /// Doubles the room as a `Vec` would, but never past the limit.
    #[cold]
    fn make_room(&mut self) -> Result<(), Halt> {
        let allowed = self.most_nodes.saturating_sub(self.nodes.len());
        let room = self.nodes.len().max(256).min(allowed);
        if room == 0 {
            return Err(Stop::limit(Limit::Steps(self.most_nodes)));
        }
        // Growing copies the nodes, but room that is never used costs only addresses.
        if self.nodes.len() >= LONG_RUN {
            _ = self.nodes.try_reserve_exact(allowed.min(32 * LONG_RUN));
        }
        if self.log.values.bytes > MEMORY || self.nodes.try_reserve_exact(room).is_err() {
            return Err(Stop::limit(Limit::Memory));
        }
        Ok(())
    }

    /// Closes the steps that `stop` left open, and marks the innermost.
    pub fn finish(mut self, stop: Option<&Stop>, rule_file: &RuleFile) -> (Vec<Node>, Log) {
        let (end, after) = (self.nodes.len() as u32, self.log.events.len() as u32);
        let Some(stop) = stop else { return (self.nodes, self.log) };
        let mut innermost = None;
        for node in self.nodes.iter_mut().filter(|node| node.status == Status::Unfinished) {
            (node.end, node.after) = (end, after);
            innermost = Some(node);
        }
        if let Some(node) = innermost {
            node.status = match &stop.cause {
                Cause::Limit(_) => Status::Stopped,
                Cause::Stuck(_) | Cause::Explained(_) => Status::Underivable,
                Cause::Error(_, premise) => {
                    let located = rule_file.locate(*premise);
                    node.rule = located.map(|(rule, _)| rule);
                    located.map_or(Status::Underivable, |(_, premise)| Status::Fails(premise))
                }
            };
        }
        (self.nodes, self.log)
    }
}

impl Recorder for Recording {
    type Open = u32;

    #[inline(always)]
    fn open(&mut self, judgment: impl Into<JudgmentId>, subject: PhraseId) -> Result<u32, Halt> {
        self.push(judgment, subject, NO_PARENT)
    }

    #[inline(always)]
    fn open_last_premise(
        &mut self,
        step: u32,
        rule: impl Into<RuleId>,
        judgment: impl Into<JudgmentId>,
        subject: PhraseId,
    ) -> Result<u32, Halt> {
        self.nodes[step as usize].rule = Some(rule.into());
        self.push(judgment, subject, step)
    }

    #[inline(always)]
    fn close(&mut self, mut step: u32, rule: impl Into<RuleId>, result: &Value) {
        let (end, after) = (self.nodes.len() as u32, self.log.events.len() as u32);
        let result = self.log.values.pack(result);
        self.nodes[step as usize].rule = Some(rule.into());
        while let Some(node) = self.nodes.get_mut(step as usize) {
            step = std::mem::replace(&mut node.end, end);
            (node.status, node.after, node.result) = (Status::Holds, after, result);
        }
    }

    #[inline(always)]
    fn log(&mut self, kind: impl Into<ChangeId>, operand: u32, value: &Value) {
        let value = self.log.values.pack(value);
        self.log.events.push(Event { kind: kind.into(), operand, value });
    }
}

/// The rule that applied, and its result.
pub type Conclusion<Rule, T> = Result<(Rule, T), Halt>;

/// The last line of a rule function.
#[inline(always)]
pub fn by<Rule, T>(rule: Rule, result: T) -> Conclusion<Rule, T> {
    Ok((rule, result))
}

/// The bookkeeping around a rule function.
pub trait Dispatcher: Sized {
    type Recorder: Recorder;

    fn recorder(&mut self) -> &mut Self::Recorder;

    /// Applies a rule function as one step about the phrase `id` at `span`.
    #[inline(always)]
    fn step<Rule: Into<RuleId>>(
        &mut self,
        judgment: impl Into<JudgmentId>,
        (id, span): (PhraseId, &Span),
        rule: impl FnOnce(&mut Self) -> Conclusion<Rule, Value>,
    ) -> Result<Value, Halt> {
        let step = self.recorder().open(judgment, id).map_err(|stop| stop.within(*span))?;
        let (rule, result) = rule(self).map_err(|stop| stop.within(*span))?;
        self.recorder().close(step, rule, &result);
        Ok(result)
    }
}

/// [`Dispatcher::step`] with a rule function about `$phrase`. Left to itself the compiler would not
/// inline the closure, which costs a third of the speed.
macro_rules! step {
    ($this:ident, $judgment:expr, $phrase:expr, $rule:ident($($argument:expr),*)) => {
        $this.step($judgment, $phrase.place(), #[inline(always)] |this| this.$rule($($argument),*))
    };
}
pub(crate) use step;
