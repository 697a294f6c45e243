//! Runs one statement at a time. Every order of evaluation shares it.

use std::rc::Rc;

use super::operations::{self, Computed, Trouble, misfit, too_long};
use crate::grammar::expression::{Binary, Builtin, Exp, Form};
use crate::grammar::model::{Condition, Effect, Grammar, Occurrence, Statement};
use crate::grammar::value::{Parts, Value};
use crate::grammar::work::Work;
use crate::runtime::arithmetic::STRING_BYTES;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::{clip, group_digits};
use crate::source::{Diagnostic, Severity, Span};

const MOST_CALLS: usize = 200_000;

/// What an attribute holds: a value, or the reason why it is undefined and where that arose.
pub type Held = Result<Value, Rc<(Rc<str>, Span)>>;

pub type Read<'r> = &'r dyn Fn(Occurrence) -> Held;

pub struct Interpreter<'g> {
    grammar: &'g Grammar,
    constants: Vec<Held>,
    pub work: Work,
    calls: usize,
    /// Where the undefined value arose that was read last.
    origin: Option<Span>,
    pub output: String,
    /// The conditions that are violated, and the warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The first undefined value that was to be shown.
    unshown: Option<Diagnostic>,
}

/// What a whole evaluation gives.
pub struct Verdict {
    /// What was printed, then a line for each attribute of the root.
    pub text: String,
    pub diagnostics: Vec<Diagnostic>,
}

struct Frame<'f> {
    read: Read<'f>,
    locals: Vec<(&'f str, Value)>,
}

pub fn shown(held: &Held, most: usize) -> String {
    held.as_ref().map_or("undefined".into(), |value| value.brief(most))
}

impl<'g> Interpreter<'g> {
    /// An error is about the grammar's text.
    pub fn new(grammar: &'g Grammar, fuel: u64) -> Result<Self, Diagnostic> {
        let (constants, output, diagnostics, origin, unshown) = Default::default();
        let work = Work::new(fuel, "the evaluation");
        let mut this =
            Self { grammar, constants, work, calls: 0, origin, output, diagnostics, unshown };
        for constant in &grammar.constants {
            let value = this.held(&constant.body, &|_| Ok(Value::Bool(false)), Span::default());
            this.constants.push(value.map_err(|error| {
                error.with_prefix(&format!("in the constant `{}`", constant.name))
            })?);
        }
        Ok(this)
    }

    /// Runs a statement about the phrase at `place`. A rule gives its value.
    pub fn perform(
        &mut self,
        statement: &Statement,
        read: Read,
        place: Span,
    ) -> Result<Option<Held>, Diagnostic> {
        match statement.effect {
            Effect::Define(_) => self.argument(statement, 0, read, place).map(Some),
            Effect::Require(_) => {
                let violation = self.violation(statement, read, place)?;
                self.diagnostics.extend(violation);
                Ok(None)
            }
            Effect::Print => {
                for at in 0..statement.arguments.len() {
                    let held = self.argument(statement, at, read, place)?;
                    let text = self.text("what `print` writes", &held, Value::printed)?;
                    self.work.spend(text.len())?;
                    self.output += &text;
                }
                Ok(None)
            }
        }
    }

    /// The error that a condition reports. One that reads an undefined value reports nothing.
    pub fn violation(
        &mut self,
        statement: &Statement,
        read: Read,
        place: Span,
    ) -> Result<Option<Diagnostic>, Diagnostic> {
        match self.argument(statement, 0, read, place)? {
            Ok(Value::Bool(true)) | Err(_) => return Ok(None),
            Ok(Value::Bool(false)) => self.work.keep(400)?,
            Ok(other) => {
                let message = format!("a condition must be true or false, not {}", other.brief(40));
                return Err(self.placed(
                    Diagnostic::new(Severity::Runtime, operations::TYPE, message),
                    statement,
                    place,
                ));
            }
        }
        let message = self.argument(statement, 1, read, place)?.map_or(
            "a condition does not hold".into(),
            |message| {
                let (Ok(text) | Err(text)) = message.printed(1000);
                clip(&text, 1000)
            },
        );
        let (code, label) = match statement.effect {
            Effect::Require(Condition::Subset) => ("grammar::subset", "outside the subset"),
            Effect::Require(Condition::Limit) => {
                ("grammar::limit", "past the implementation's limit")
            }
            _ => ("grammar::condition", ""),
        };
        Ok(Some(Diagnostic::new(Severity::Static, code, message).at(place, label)))
    }

    /// `root` is the start symbol's attributes, unless the evaluation ended in an error.
    pub fn finish(mut self, root: Result<Vec<Held>, Diagnostic>) -> Verdict {
        let mut text = std::mem::take(&mut self.output);
        text.extend((!text.is_empty() && !text.ends_with('\n')).then_some('\n'));
        let start = &self.grammar.symbols[self.grammar.start];
        let written = root.and_then(|root| {
            start.attributes.iter().zip(root).try_for_each(|(attribute, held)| {
                let label = format!("{}.{}", start.name, attribute.name);
                text += &format!(
                    "{label} = {}\n",
                    self.text(&format!("`{label}`"), &held, Value::written)?
                );
                Ok(())
            })
        });
        let mut diagnostics = self.diagnostics;
        diagnostics.sort_by_key(Diagnostic::span);
        match written {
            Err(error) => diagnostics.insert(0, error),
            // A violated condition is the grammar's own account of why a value is missing.
            Ok(()) if !diagnostics.iter().any(Diagnostic::is_error) => {
                diagnostics.extend(self.unshown)
            }
            Ok(()) => {}
        }
        Verdict { text, diagnostics }
    }

    fn text(
        &mut self,
        what: &str,
        held: &Held,
        write: fn(&Value, usize) -> Result<String, String>,
    ) -> Result<String, Diagnostic> {
        match held {
            Ok(value) => write(value, STRING_BYTES).map_err(|_| too_long()),
            Err(cause) => {
                let error = Diagnostic::new(
                    Severity::Runtime,
                    "grammar::undefined",
                    format!("{what} is undefined: {}", cause.0),
                );
                self.unshown.get_or_insert(error.at(cause.1, ""));
                Ok("undefined".into())
            }
        }
    }

    fn argument(
        &mut self,
        statement: &Statement,
        at: usize,
        read: Read,
        place: Span,
    ) -> Result<Held, Diagnostic> {
        self.held(&statement.arguments[at], read, place)
            .map_err(|error| self.placed(error, statement, place))
    }

    fn placed(&self, error: Diagnostic, statement: &Statement, place: Span) -> Diagnostic {
        let source = &self.grammar.source;
        let (line, text) =
            (source.position(statement.span.start()).line, clip(source.slice(statement.span), 60));
        error.at(place, "").with_note(format!("in `{text}`, at {}:{line}", source.name()))
    }

    fn held(&mut self, e: &Exp, read: Read, place: Span) -> Result<Held, Diagnostic> {
        self.origin = None;
        match self.evaluate(e, &mut Frame { read, locals: Vec::new() }) {
            Ok(value) => Ok(Ok(value)),
            Err(Trouble::Undefined(reason)) => {
                Ok(Err(Rc::new((reason, self.origin.unwrap_or(place)))))
            }
            Err(Trouble::Fatal(error)) => Err(error),
        }
    }

    fn taken(&mut self, held: Held) -> Computed {
        held.map_err(|cause| {
            self.origin = Some(cause.1);
            Trouble::Undefined(cause.0.clone())
        })
    }

    fn evaluate<'f>(&mut self, e: &'f Exp, frame: &mut Frame<'f>) -> Computed {
        self.work.spend(4)?;
        match &e.kind.form {
            Form::Literal(value) => Ok(value.clone()),
            Form::Attribute(at) => self.taken((frame.read)(*at)),
            Form::Constant(at) if let Some(held) = self.constants.get(*at) => {
                self.taken(held.clone())
            }
            Form::Constant(_) => {
                Err(operations::fault("a later constant is used before it has a value"))
            }
            Form::Name(name)
                if let Some((_, value)) = frame.locals.iter().rfind(|local| local.0 == &**name) =>
            {
                Ok(value.clone())
            }
            Form::Name(_) | Form::Undefined => {
                Err(Trouble::Undefined("the grammar says so".into()))
            }
            form => ensure_sufficient_stack(|| self.compound(form, &e.kind.parts, frame)),
        }
    }

    fn truth<'f>(&mut self, operation: &str, e: &'f Exp, frame: &mut Frame<'f>) -> Computed<bool> {
        match self.evaluate(e, frame)? {
            Value::Bool(b) => Ok(b),
            other => Err(misfit(operation, &[&other])),
        }
    }

    /// The forms that decide which of their parts are evaluated.
    fn compound<'f>(
        &mut self,
        form: &'f Form,
        parts: &'f [Exp],
        frame: &mut Frame<'f>,
    ) -> Computed {
        Ok(match form {
            Form::Binary(Binary::And) => Value::Bool(
                self.truth("and", &parts[0], frame)? && self.truth("and", &parts[1], frame)?,
            ),
            Form::Binary(Binary::Or) => Value::Bool(
                self.truth("or", &parts[0], frame)? || self.truth("or", &parts[1], frame)?,
            ),
            Form::Not => Value::Bool(!self.truth("not", &parts[0], frame)?),
            Form::If => {
                let branch = if self.truth("if", &parts[0], frame)? { 1 } else { 2 };
                self.evaluate(&parts[branch], frame)?
            }
            Form::Let(name) => {
                let bound = self.evaluate(&parts[0], frame)?;
                frame.locals.push((name, bound));
                let body = self.evaluate(&parts[1], frame);
                frame.locals.pop();
                body?
            }
            Form::Builtin(Builtin::Defined) => match self.evaluate(&parts[0], frame) {
                Err(fatal @ Trouble::Fatal(_)) => return Err(fatal),
                result => Value::Bool(result.inspect_err(|_| self.origin = None).is_ok()),
            },
            _ => {
                let values =
                    parts.iter().map(|part| self.evaluate(part, frame)).collect::<Computed<_>>()?;
                match form {
                    Form::Function(at) => self.call(*at, values, frame.read)?,
                    _ => strict(form, values, &mut self.work)?,
                }
            }
        })
    }

    fn call(&mut self, function: usize, arguments: Vec<Value>, read: Read) -> Computed {
        let function = &self.grammar.functions[function];
        if self.calls >= MOST_CALLS {
            let message = format!(
                "`{}` passed the depth limit of {} calls",
                function.name,
                group_digits(MOST_CALLS)
            );
            return Err(Diagnostic::new(Severity::Limit, "limit::depth", message).into());
        }
        // A deep body takes the stack of several calls.
        let weight = 1 + function.body.height as usize / 16;
        self.calls += weight;
        let locals = function.parameters.iter().map(|name| &**name).zip(arguments).collect();
        let result = self.evaluate(&function.body, &mut Frame { read, locals });
        self.calls -= weight;
        result
    }
}

/// The forms that need all their parts.
#[inline(never)]
fn strict(form: &Form, values: Vec<Value>, work: &mut Work) -> Computed {
    work.keep(32 + size_of_val(values.as_slice()))?;
    match (form, values.as_slice()) {
        (Form::Binary(operator), [u, v]) => operations::binary(*operator, u, v, work),
        (Form::Builtin(function), _) => operations::builtin(*function, &values, work),
        (Form::Negate, [Value::Number(n)]) => {
            Ok(work.spend(n.bits() / 64).map(|()| Value::Number(n.negated()))?)
        }
        (Form::Index, [whole, key]) => operations::index(whole, key, work),
        (Form::Field(name), [record]) => operations::field_of(record, name).cloned(),
        (Form::List, _) => Ok(Value::List(values.into_iter().collect())),
        (Form::Map, _) => operations::map_of(values, work),
        (Form::Record(names), _) => Ok(Value::Record(names.clone(), Parts::new(values))),
        (Form::Apply(name), []) => Ok(Value::Term(name.clone(), Parts::default())),
        (Form::Apply(name), _) => Ok(Value::Term(name.clone(), Parts::new(values))),
        _ => Err(misfit("-", &Vec::from_iter(&values))),
    }
}
