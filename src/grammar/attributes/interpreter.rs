//! Runs one statement at a time. Every order of evaluation shares it.

use std::rc::Rc;

use super::operations::{self, EvalError, EvalResult, operand_error, size_limit_error};
use crate::grammar::budget::WorkBudget;
use crate::grammar::expression::{BinaryOp, Builtin, Expr, ExprOp};
use crate::grammar::model::{ConditionKind, Grammar, Statement, StatementKind};
use crate::grammar::occurrence::AttributeOccurrence;
use crate::grammar::value::{NestedValues, Value};
use crate::runtime::arithmetic::MAX_STRING_BYTES;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::{clip, group_digits};
use crate::source::{Diagnostic, Severity, Span};

const MAX_CALLS: usize = 200_000;

/// What an attribute holds: a value, or the reason why it is undefined.
pub type AttributeValue = Result<Value, Rc<UndefinedCause>>;

/// Why a value is undefined, and the part of the input at which that arose.
#[derive(Default)]
pub struct UndefinedCause {
    pub reason: Rc<str>,
    pub span: Span,
}

/// Looks up an attribute for the statement that is running.
pub type AttributeLookup<'r> = &'r dyn Fn(AttributeOccurrence) -> AttributeValue;

/// Evaluates semantic rules, conditions and `print` statements, and collects their output.
pub struct AttributeInterpreter<'g> {
    grammar: &'g Grammar,
    constants: Vec<AttributeValue>,
    pub budget: WorkBudget,
    calls: usize,
    /// Where the undefined value arose that was read last.
    undefined_origin: Option<Span>,
    pub output: String,
    /// The conditions that are violated, and the warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The error for the first undefined value that was printed.
    undefined_output: Option<Diagnostic>,
}

/// What a whole evaluation gives.
pub struct EvaluationOutput {
    /// What was printed, then a line for each attribute of the root.
    pub text: String,
    pub diagnostics: Vec<Diagnostic>,
}

struct CallFrame<'f> {
    read: AttributeLookup<'f>,
    locals: Vec<(&'f str, Value)>,
}

pub fn abbreviate(value: &AttributeValue, max: usize) -> String {
    value.as_ref().map_or("undefined".into(), |value| value.abbreviated(max))
}

impl<'g> AttributeInterpreter<'g> {
    /// An error is about the grammar's text.
    pub fn new(grammar: &'g Grammar, fuel: u64) -> Result<Self, Diagnostic> {
        let budget = WorkBudget::new(fuel, "the evaluation");
        let mut this = Self {
            grammar,
            constants: Vec::new(),
            budget,
            calls: 0,
            undefined_origin: None,
            output: String::new(),
            diagnostics: Vec::new(),
            undefined_output: None,
        };
        for constant in &grammar.constants {
            let value = this.evaluate_attribute(
                &constant.body,
                &|_| Ok(Value::Bool(false)),
                Span::default(),
            );
            this.constants.push(value.map_err(|error| {
                error.with_prefix(&format!("in the constant `{}`", constant.name))
            })?);
        }
        Ok(this)
    }

    /// Runs a statement about the phrase at `place`. A rule gives its value.
    pub fn execute_statement(
        &mut self,
        statement: &Statement,
        read: AttributeLookup,
        place: Span,
    ) -> Result<Option<AttributeValue>, Diagnostic> {
        match statement.kind {
            StatementKind::Define(_) => self.evaluate_argument(statement, 0, read, place).map(Some),
            StatementKind::Require(_) => {
                let violation = self.violation(statement, read, place)?;
                self.diagnostics.extend(violation);
                Ok(None)
            }
            StatementKind::Print => {
                for at in 0..statement.arguments.len() {
                    let value = self.evaluate_argument(statement, at, read, place)?;
                    let text =
                        self.format_value("what `print` writes", &value, Value::to_print_text)?;
                    self.budget.spend(text.len())?;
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
        read: AttributeLookup,
        place: Span,
    ) -> Result<Option<Diagnostic>, Diagnostic> {
        match self.evaluate_argument(statement, 0, read, place)? {
            Ok(Value::Bool(true)) | Err(_) => return Ok(None),
            Ok(Value::Bool(false)) => self.budget.spend_on_memory(400)?,
            Ok(other) => {
                let message =
                    format!("a condition must be true or false, not {}", other.abbreviated(40));
                return Err(self.locate_error(
                    Diagnostic::new(Severity::Runtime, operations::TYPE_ERROR, message),
                    statement,
                    place,
                ));
            }
        }
        let message = self.evaluate_argument(statement, 1, read, place)?.map_or(
            "a condition does not hold".into(),
            |message| {
                let (Ok(text) | Err(text)) = message.to_print_text(1000);
                clip(&text, 1000)
            },
        );
        let (code, label) = match statement.kind {
            StatementKind::Require(ConditionKind::Subset) => {
                ("grammar::subset", "outside the subset")
            }
            StatementKind::Require(ConditionKind::Limit) => {
                ("grammar::limit", "past the implementation's limit")
            }
            _ => ("grammar::condition", ""),
        };
        Ok(Some(Diagnostic::new(Severity::Static, code, message).at(place, label)))
    }

    /// `root` is the start symbol's attributes, unless the evaluation ended in an error.
    pub fn finish(mut self, root: Result<Vec<AttributeValue>, Diagnostic>) -> EvaluationOutput {
        let mut text = std::mem::take(&mut self.output);
        text.extend((!text.is_empty() && !text.ends_with('\n')).then_some('\n'));
        let start = &self.grammar.symbols[self.grammar.start];
        let written = root.and_then(|root| {
            start.attributes.iter().zip(root).try_for_each(|(attribute, value)| {
                let label = format!("{}.{}", start.name, attribute.name);
                text += &format!(
                    "{label} = {}\n",
                    self.format_value(&format!("`{label}`"), &value, Value::to_source_text)?
                );
                Ok(())
            })
        });
        let mut diagnostics = self.diagnostics;
        diagnostics.sort_by_key(Diagnostic::span);
        match written {
            Err(error) => diagnostics.insert(0, error),
            // A violated condition already explains an undefined value, so only one is reported.
            Ok(()) if !diagnostics.iter().any(Diagnostic::is_error) => {
                diagnostics.extend(self.undefined_output)
            }
            Ok(()) => {}
        }
        EvaluationOutput { text, diagnostics }
    }

    fn format_value(
        &mut self,
        what: &str,
        value: &AttributeValue,
        write: fn(&Value, usize) -> Result<String, String>,
    ) -> Result<String, Diagnostic> {
        match value {
            Ok(value) => write(value, MAX_STRING_BYTES).map_err(|_| size_limit_error()),
            Err(cause) => {
                let error = Diagnostic::new(
                    Severity::Runtime,
                    "grammar::undefined",
                    format!("{what} is undefined: {}", cause.reason),
                );
                self.undefined_output.get_or_insert(error.at(cause.span, ""));
                Ok("undefined".into())
            }
        }
    }

    fn evaluate_argument(
        &mut self,
        statement: &Statement,
        at: usize,
        read: AttributeLookup,
        place: Span,
    ) -> Result<AttributeValue, Diagnostic> {
        self.evaluate_attribute(&statement.arguments[at], read, place)
            .map_err(|error| self.locate_error(error, statement, place))
    }

    /// Points `error` at the input, and notes the statement that caused it.
    fn locate_error(&self, error: Diagnostic, statement: &Statement, place: Span) -> Diagnostic {
        let source = &self.grammar.source;
        let line = source.position(statement.span.start()).line;
        let text = clip(source.slice(statement.span), 60);
        error.at(place, "").with_note(format!("in `{text}`, at {}:{line}", source.name()))
    }

    fn evaluate_attribute(
        &mut self,
        e: &Expr,
        read: AttributeLookup,
        place: Span,
    ) -> Result<AttributeValue, Diagnostic> {
        self.undefined_origin = None;
        match self.evaluate(e, &mut CallFrame { read, locals: Vec::new() }) {
            Ok(value) => Ok(Ok(value)),
            Err(EvalError::Undefined(reason)) => Ok(Err(Rc::new(UndefinedCause {
                reason,
                span: self.undefined_origin.unwrap_or(place),
            }))),
            Err(EvalError::Fatal(error)) => Err(error),
        }
    }

    fn require_defined(&mut self, value: AttributeValue) -> EvalResult {
        value.map_err(|cause| {
            self.undefined_origin = Some(cause.span);
            EvalError::Undefined(cause.reason.clone())
        })
    }

    fn evaluate<'f>(&mut self, e: &'f Expr, frame: &mut CallFrame<'f>) -> EvalResult {
        self.budget.spend(4)?;
        match &e.kind.op {
            ExprOp::Literal(value) => Ok(value.clone()),
            ExprOp::Attribute(at) => self.require_defined((frame.read)(*at)),
            ExprOp::Constant(at) if let Some(value) = self.constants.get(*at) => {
                self.require_defined(value.clone())
            }
            ExprOp::Constant(_) => {
                Err(operations::type_error("a later constant is used before it has a value"))
            }
            ExprOp::Name(name)
                if let Some((_, value)) = frame.locals.iter().rfind(|local| local.0 == &**name) =>
            {
                Ok(value.clone())
            }
            ExprOp::Name(_) | ExprOp::Undefined => {
                Err(EvalError::Undefined("the grammar says so".into()))
            }
            op => ensure_sufficient_stack(|| self.evaluate_compound(op, &e.kind.parts, frame)),
        }
    }

    fn evaluate_bool<'f>(
        &mut self,
        operation: &str,
        e: &'f Expr,
        frame: &mut CallFrame<'f>,
    ) -> EvalResult<bool> {
        match self.evaluate(e, frame)? {
            Value::Bool(b) => Ok(b),
            other => Err(operand_error(operation, &[&other])),
        }
    }

    /// Evaluates an expression with operands. Those of `and`, `or`, `if` and the like are evaluated
    /// lazily.
    fn evaluate_compound<'f>(
        &mut self,
        op: &'f ExprOp,
        parts: &'f [Expr],
        frame: &mut CallFrame<'f>,
    ) -> EvalResult {
        Ok(match op {
            ExprOp::Binary(BinaryOp::And) => Value::Bool(
                self.evaluate_bool("and", &parts[0], frame)?
                    && self.evaluate_bool("and", &parts[1], frame)?,
            ),
            ExprOp::Binary(BinaryOp::Or) => Value::Bool(
                self.evaluate_bool("or", &parts[0], frame)?
                    || self.evaluate_bool("or", &parts[1], frame)?,
            ),
            ExprOp::Not => Value::Bool(!self.evaluate_bool("not", &parts[0], frame)?),
            ExprOp::If => {
                let branch = if self.evaluate_bool("if", &parts[0], frame)? { 1 } else { 2 };
                self.evaluate(&parts[branch], frame)?
            }
            ExprOp::Let(name) => {
                let bound = self.evaluate(&parts[0], frame)?;
                frame.locals.push((name, bound));
                let body = self.evaluate(&parts[1], frame);
                frame.locals.pop();
                body?
            }
            ExprOp::Builtin(Builtin::Defined) => match self.evaluate(&parts[0], frame) {
                Err(fatal @ EvalError::Fatal(_)) => return Err(fatal),
                result => Value::Bool(result.inspect_err(|_| self.undefined_origin = None).is_ok()),
            },
            _ => {
                let values = parts
                    .iter()
                    .map(|part| self.evaluate(part, frame))
                    .collect::<EvalResult<_>>()?;
                match op {
                    ExprOp::Function(at) => self.call(*at, values, frame.read)?,
                    _ => apply_strict(op, values, &mut self.budget)?,
                }
            }
        })
    }

    fn call(
        &mut self,
        function: usize,
        arguments: Vec<Value>,
        read: AttributeLookup,
    ) -> EvalResult {
        let function = &self.grammar.functions[function];
        if self.calls >= MAX_CALLS {
            let message = format!(
                "`{}` passed the depth limit of {} calls",
                function.name,
                group_digits(MAX_CALLS)
            );
            return Err(Diagnostic::new(Severity::Limit, "limit::depth", message).into());
        }
        // A deep body takes the stack of several calls.
        let weight = 1 + function.body.height as usize / 16;
        self.calls += weight;
        let locals = function.parameters.iter().map(|name| &**name).zip(arguments).collect();
        let result = self.evaluate(&function.body, &mut CallFrame { read, locals });
        self.calls -= weight;
        result
    }
}

/// Applies an operation whose operands are all evaluated first.
#[inline(never)]
fn apply_strict(op: &ExprOp, values: Vec<Value>, budget: &mut WorkBudget) -> EvalResult {
    budget.spend_on_memory(32 + size_of_val(values.as_slice()))?;
    match (op, values.as_slice()) {
        (ExprOp::Binary(operator), [u, v]) => operations::binary(*operator, u, v, budget),
        (ExprOp::Builtin(function), _) => operations::builtin(*function, &values, budget),
        (ExprOp::Negate, [Value::Number(n)]) => {
            Ok(budget.spend(n.bits() / 64).map(|()| Value::Number(n.negated()))?)
        }
        (ExprOp::Index, [whole, key]) => operations::index(whole, key, budget),
        (ExprOp::Field(name), [record]) => operations::field_of(record, name).cloned(),
        (ExprOp::List, _) => Ok(Value::List(values.into_iter().collect())),
        (ExprOp::Map, _) => operations::map_of(values, budget),
        (ExprOp::Record(names), _) => Ok(Value::Record(names.clone(), NestedValues::new(values))),
        (ExprOp::Apply(name), []) => Ok(Value::Term(name.clone(), NestedValues::default())),
        (ExprOp::Apply(name), _) => Ok(Value::Term(name.clone(), NestedValues::new(values))),
        _ => Err(operand_error("-", &Vec::from_iter(&values))),
    }
}
