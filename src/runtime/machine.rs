//! The outside world of one run, and its limits.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use super::arithmetic::{self, ArithmeticError, Ints, MAX_STRING_BYTES, Operator};
use super::input::{self, Input};
use super::output;
use super::stop::{Error, Halt, Limit, Stop, not_a, shown};
use super::value::Value;
use crate::source::diagnostic::PremiseRef;
use crate::source::parsing::DIGIT_LIMIT;

/// Set by Ctrl-C. A run that sees it clears it and stops.
pub static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Whether a run is under way that would soon see [`INTERRUPTED`], unlike one that waits for input.
pub static IS_COMPUTING: AtomicBool = AtomicBool::new(false);

/// The fuel between two looks at [`INTERRUPTED`], when output is flushed too.
const BATCH: u64 = 1 << 16;
pub const MEMORY: usize = 512 << 20;
const SEGMENT: usize = 16 << 20;
const STACK_PER_CALL: usize = 4 << 10;
/// More than any build uses for one level of nesting within a body.
const STACK_PER_LEVEL: usize = if cfg!(debug_assertions) { 4 << 10 } else { 1 << 10 };

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// One unit is a statement, or an operation on 64 bytes of a large value.
    pub fuel: Option<u64>,
    pub calls: usize,
    pub steps: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { fuel: None, calls: 250_000, steps: 25_000_000 }
    }
}

pub struct Machine<'a> {
    pub ints: Ints,
    pub limits: Limits,
    /// Whether a run in small steps writes each of its terms.
    pub is_tracing: bool,
    input: &'a mut dyn Input,
    output: &'a mut dyn Write,
    /// Fuel that can be spent before the next look around.
    batch: u64,
    issued: u64,
    calls: usize,
    stack: usize,
    /// The address at which the current stack ends.
    floor: usize,
    /// Bytes of large values made since the store was last measured.
    allocated: usize,
}

/// Something that evaluates on a [`Machine`].
pub trait Evaluator<'a>: Sized {
    fn machine(&mut self) -> &mut Machine<'a>;

    /// Every value that a variable holds.
    fn store(&self) -> &[Value];

    /// Pays for one statement.
    #[inline(always)]
    fn tick(&mut self) -> Result<(), Halt> {
        let machine = self.machine();
        match machine.batch.checked_sub(1) {
            Some(rest) => {
                machine.batch = rest;
                Ok(())
            }
            None => self.check_limits(),
        }
    }

    #[cold]
    fn check_limits(&mut self) -> Result<(), Halt> {
        if self.machine().allocated > MEMORY / 2 {
            self.machine().allocated = 0;
            if heap_size(self.store()) > MEMORY {
                return Err(Stop::limit(Limit::Memory));
            }
        }
        self.machine().refuel()
    }

    /// Evaluates the body of a function or procedure, which nests `height` deep.
    #[inline(always)]
    fn within_call<T>(
        &mut self,
        height: u32,
        body: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let is_full = size_of_val(self.store()) > MEMORY;
        let machine = self.machine();
        if machine.calls > machine.limits.calls || is_full {
            return Err(Stop::limit(if is_full {
                Limit::Memory
            } else {
                Limit::Calls(machine.limits.calls)
            }));
        }
        machine.calls += 1;
        let needed = (256 << 10) + height as usize * STACK_PER_LEVEL;
        let result = match stack_pointer().saturating_sub(machine.floor) >= needed {
            true => body(self),
            false => self.on_new_stack(SEGMENT + needed, body),
        };
        self.machine().calls -= 1;
        result
    }

    #[cold]
    #[inline(never)]
    fn on_new_stack<T>(
        &mut self,
        size: usize,
        body: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let machine = self.machine();
        if machine.stack
            > machine.limits.calls.max(Limits::default().calls).saturating_mul(STACK_PER_CALL)
        {
            return Err(Stop::limit(Limit::Stack));
        }
        machine.stack += size;
        let floor = machine.floor;
        let result = stacker::grow(size, || {
            self.machine().floor = stack_floor();
            body(self)
        });
        self.machine().floor = floor;
        self.machine().stack -= size;
        result
    }
}

#[inline(always)]
fn stack_pointer() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

fn stack_floor() -> usize {
    stack_pointer().saturating_sub(stacker::remaining_stack().unwrap_or(0))
}

/// A value that several variables share counts once.
fn heap_size(store: &[Value]) -> usize {
    let share = |value: &Value| match value {
        Value::Big(n) => value.heap_size() / std::rc::Rc::strong_count(n),
        Value::String(text) => value.heap_size() / std::rc::Rc::strong_count(text),
        _ => 0,
    };
    store.iter().map(share).sum()
}

fn stop_if_interrupted() -> Result<(), Halt> {
    if INTERRUPTED.swap(false, Ordering::SeqCst) {
        Err(Stop::limit(Limit::Interrupt))
    } else {
        Ok(())
    }
}

impl Drop for Machine<'_> {
    fn drop(&mut self) {
        IS_COMPUTING.store(false, Ordering::Relaxed);
    }
}

impl<'a> Machine<'a> {
    pub fn new(
        ints: Ints,
        limits: Limits,
        input: &'a mut dyn Input,
        output: &'a mut dyn Write,
    ) -> Self {
        IS_COMPUTING.store(true, Ordering::Relaxed);
        Self {
            ints,
            limits,
            is_tracing: false,
            input,
            output,
            batch: 0,
            issued: 0,
            calls: 0,
            stack: 0,
            floor: stack_floor(),
            allocated: 0,
        }
    }

    /// A machine for a whole run, after which this one can still write.
    pub fn reborrow(&mut self) -> Machine<'_> {
        let mut machine = Machine::new(self.ints, self.limits, self.input, self.output);
        machine.is_tracing = self.is_tracing;
        machine
    }

    fn refuel(&mut self) -> Result<(), Halt> {
        self.flush()?;
        stop_if_interrupted()?;
        let fuel = self.limits.fuel.unwrap_or(u64::MAX);
        let batch = BATCH.min(fuel.saturating_sub(self.issued));
        self.issued += batch;
        self.batch = batch.checked_sub(1).ok_or_else(|| Stop::limit(Limit::Fuel(fuel)))?;
        Ok(())
    }

    /// Pays for work on a large value, so that fuel bounds time.
    pub fn charge(&mut self, bytes: usize) {
        let cost = bytes as u64 / 64;
        self.issued += cost.saturating_sub(self.batch);
        self.batch = self.batch.saturating_sub(cost);
        self.allocated += bytes;
    }

    /// `u ⊙ v`. `premise` is the one that a division by zero fails.
    #[inline(always)]
    pub fn apply(
        &mut self,
        operator: Operator,
        u: Value,
        v: Value,
        premise: impl FnOnce() -> PremiseRef,
    ) -> Result<Value, Halt> {
        if let (&Value::Int(a), &Value::Int(b)) = (&u, &v)
            && let Some(value) = operator.on_small(a, b, self.ints)
        {
            // Small integers own nothing, which the compiler cannot see on its own.
            std::mem::forget((u, v));
            return Ok(value);
        }
        if let (&Value::Double(a), &Value::Double(b)) = (&u, &v) {
            std::mem::forget((u, v));
            return Ok(operator.on_doubles(a.get(), b.get()));
        }
        self.apply_slowly(operator, u, v, premise())
    }

    #[inline(never)]
    fn apply_slowly(
        &mut self,
        operator: Operator,
        u: Value,
        v: Value,
        premise: PremiseRef,
    ) -> Result<Value, Halt> {
        self.charge(u.heap_size() + v.heap_size());
        operator.apply(&u, &v, self.ints).map_err(|undefined| match undefined {
            ArithmeticError::DivisionByZero => Stop::error(Error::DivisionByZero, premise),
            ArithmeticError::IntegerTooLarge => Stop::limit(Limit::Integer),
            ArithmeticError::StringTooLong => Stop::limit(Limit::String),
            ArithmeticError::Operands => {
                Stop::stuck(format!("the operator does not take {} and {}", shown(&u), shown(&v)))
            }
        })
    }

    pub fn negate(&mut self, v: &Value) -> Result<Value, Halt> {
        self.charge(v.heap_size());
        arithmetic::negate(v, self.ints).map_err(|_| not_a("a number", v))
    }

    pub fn write(&mut self, value: &Value) -> Result<(), Halt> {
        self.charge(value.heap_size());
        output::write_line(self.output, value).map_err(|cause| Stop::limit(Limit::Output(cause)))
    }

    pub fn flush(&mut self) -> Result<(), Halt> {
        self.output.flush().map_err(|cause| Stop::limit(Limit::Output(cause)))
    }

    pub fn read_integer(&mut self, premise: PremiseRef) -> Result<Value, Halt> {
        let ints = self.ints;
        let wanted = if ints == Ints::Wrap32 { "a 32-bit integer" } else { "an integer" };
        self.read(wanted, premise, |word| {
            match word.len() > DIGIT_LIMIT && word.bytes().skip(1).all(|b| b.is_ascii_digit()) {
                true => Err(Limit::Integer),
                false => Ok(Value::integer(word).filter(|n| ints.holds(n))),
            }
        })
    }

    pub fn read_double(&mut self, premise: PremiseRef) -> Result<Value, Halt> {
        self.read("a number", premise, |word| Ok(input::double(word)))
    }

    pub fn read_bool(&mut self, premise: PremiseRef) -> Result<Value, Halt> {
        self.read("`true` or `false`", premise, |word| Ok(word.parse().ok().map(Value::bool)))
    }

    pub fn read_string(&mut self, premise: PremiseRef) -> Result<Value, Halt> {
        self.read("a word", premise, |word| match word.len() {
            0..=MAX_STRING_BYTES => Ok(Some(word.to_owned().into())),
            _ => Err(Limit::String),
        })
    }

    fn read(
        &mut self,
        wanted: &'static str,
        premise: PremiseRef,
        value: impl Fn(&str) -> Result<Option<Value>, Limit>,
    ) -> Result<Value, Halt> {
        if !self.input.is_ready() {
            self.flush()?;
        }
        // Ctrl-C sets its flag before it looks at this one, so it is seen before the wait begins.
        IS_COMPUTING.store(false, Ordering::SeqCst);
        stop_if_interrupted()?;
        let found = self.input.word(wanted);
        IS_COMPUTING.store(true, Ordering::SeqCst);
        stop_if_interrupted()?;
        self.charge(found.as_ref().map_or(0, String::len));
        let value = found.as_deref().map_or(Ok(None), value).map_err(Stop::limit)?;
        value.ok_or_else(|| Stop::error(Error::BadInput { wanted, found }, premise))
    }
}
