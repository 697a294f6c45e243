//! The values of attributes. Start at [`Value`].
//!
//! Every node of a tree keeps its values, so strings, lists and maps share their structure.

mod map;
mod number;
mod shared_slice;

use std::rc::Rc;

use super::budget::WorkBudget;
use crate::source::Diagnostic;
use crate::source::lexer::to_string_literal;
use crate::source::stack::ensure_sufficient_stack;
pub use map::OrderedMap;
pub use number::Number;
pub use shared_slice::SharedSlice;

#[derive(Clone)]
pub enum Value {
    Bool(bool),
    Number(Number),
    String(SharedSlice<char>),
    List(SharedSlice<Value>),
    Map(Rc<OrderedMap<Value>>),
    Record(Rc<[Rc<str>]>, NestedValues),
    /// A member of an enum is a term without arguments.
    Term(Rc<str>, NestedValues),
}

/// Values inside another, which may nest as deeply as the input does.
#[derive(Clone, Default)]
pub struct NestedValues(Option<Rc<[Value]>>);

impl NestedValues {
    pub fn new(values: Vec<Value>) -> Self {
        Self(Some(values.into()))
    }

    pub fn all(&self) -> &[Value] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl Drop for NestedValues {
    fn drop(&mut self) {
        if self.0.as_ref().is_some_and(|values| Rc::strong_count(values) == 1) {
            ensure_sufficient_stack(|| self.0 = None);
        }
    }
}

impl Value {
    pub fn string(text: &str) -> Self {
        Self::String(text.chars().collect())
    }

    pub fn field(&self, name: &str) -> Option<&Self> {
        let Self::Record(names, values) = self else { return None };
        values.all().get(names.iter().position(|known| &**known == name)?)
    }

    pub fn equals(&self, other: &Self, budget: &mut WorkBudget) -> Result<bool, Diagnostic> {
        budget.spend(1)?;
        let mut all = |pairs: &mut dyn Iterator<Item = (Self, Option<Self>)>| {
            for (a, b) in pairs {
                if !b.map_or(Ok(false), |b| ensure_sufficient_stack(|| a.equals(&b, budget)))? {
                    return Ok(false);
                }
            }
            Ok::<_, Diagnostic>(true)
        };
        Ok(match (self, other) {
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::String(a), Self::String(b)) => {
                budget.spend(a.len().min(b.len()) / 4)?;
                a.len() == b.len() && a.iter().eq(b.iter())
            }
            (Self::List(a), Self::List(b)) => {
                a.len() == b.len() && all(&mut a.iter().zip(b.iter().map(Some)))?
            }
            (Self::Map(a), Self::Map(b)) => a.len() == b.len() && all(&mut a.paired_with(b))?,
            (Self::Record(names, a), Self::Record(others, _)) => {
                let theirs = names.iter().map(|name| other.field(name).cloned());
                names.len() == others.len() && all(&mut a.all().iter().cloned().zip(theirs))?
            }
            (Self::Term(f, a), Self::Term(g, b)) => {
                let a = a.all();
                let b = b.all();
                f == g
                    && a.len() == b.len()
                    && all(&mut a.iter().cloned().zip(b.iter().cloned().map(Some)))?
            }
            _ => false,
        })
    }

    /// As an expression would write it, or `Err` with its beginning if that passes `max` bytes.
    pub fn to_source_text(&self, max: usize) -> Result<String, String> {
        let mut writer = ValueWriter { text: String::new(), max };
        match writer.value(self) {
            Some(()) => Ok(writer.text),
            None => Err(writer.text),
        }
    }

    /// As `print` writes it: a string goes without its quotes.
    pub fn to_print_text(&self, max: usize) -> Result<String, String> {
        if let Self::String(text) = self {
            Ok(text.iter().collect())
        } else {
            self.to_source_text(max)
        }
    }

    /// On one line, in at most `max` characters.
    pub fn abbreviated(&self, max: usize) -> String {
        let (Ok(text) | Err(text)) = self.to_source_text(4 * max);
        match text.chars().count() > max {
            true => text.chars().take(max.saturating_sub(1)).chain(['…']).collect(),
            false => text,
        }
    }
}

/// Writes a value as text. Sharing can make the text of a small value very long, so each method
/// gives `None` once the text passes `max` bytes.
struct ValueWriter {
    text: String,
    max: usize,
}

impl ValueWriter {
    fn push(&mut self, text: &str) -> Option<()> {
        self.text += text;
        (self.text.len() <= self.max).then_some(())
    }

    fn write_list<T>(
        &mut self,
        (open, close): (&str, &str),
        members: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T) -> Option<()>,
    ) -> Option<()> {
        self.push(open)?;
        for (at, member) in members.into_iter().enumerate() {
            self.push(if at > 0 { ", " } else { "" })?;
            ensure_sufficient_stack(|| write(self, member))?;
        }
        self.push(close)
    }

    fn value(&mut self, value: &Value) -> Option<()> {
        match value {
            Value::Bool(b) => self.push(&b.to_string()),
            Value::Number(n) if n.bits() / 4 > self.max.max(1000) => {
                self.push(&format!("(about {} digits)", n.bits() * 3 / 10))?;
                None
            }
            Value::Number(n) => self.push(&n.to_string()),
            Value::String(text) => {
                self.push(&to_string_literal(&text.iter().take(self.max).collect::<String>()))
            }
            Value::List(members) => self.write_list(("[", "]"), members.iter(), |w, v| w.value(&v)),
            Value::Map(map) if map.len() > self.max.max(1000) => {
                self.push(&format!("{{{} keys}}", map.len()))?;
                None
            }
            Value::Map(map) => self.write_list(("{", "}"), map.pairs(), |w, (key, value)| {
                w.value(key)?;
                w.push(": ")?;
                w.value(value)
            }),
            Value::Record(names, values) => {
                self.write_list(("{", "}"), names.iter().zip(values.all()), |w, (name, value)| {
                    w.push(name)?;
                    w.push(" = ")?;
                    w.value(value)
                })
            }
            Value::Term(name, arguments) if arguments.all().is_empty() => self.push(name),
            Value::Term(name, arguments) => {
                self.push(name)?;
                self.write_list(("(", ")"), arguments.all(), Self::value)
            }
        }
    }
}
