//! The values of attributes.

mod map;
mod number;
mod run;

use std::rc::Rc;

use super::work::Work;
use crate::source::Diagnostic;
use crate::source::lexer::enquote;
use crate::source::stack::ensure_sufficient_stack;
pub use map::Map;
pub use number::Number;
pub use run::Run;

#[derive(Clone)]
pub enum Value {
    Bool(bool),
    Number(Number),
    String(Run<char>),
    List(Run<Value>),
    Map(Rc<Map>),
    Record(Rc<[Rc<str>]>, Parts),
    /// A member of an enum is a term without arguments.
    Term(Rc<str>, Parts),
}

/// Values inside another, which may nest as deeply as the input does.
#[derive(Clone, Default)]
pub struct Parts(Option<Rc<[Value]>>);

impl Parts {
    pub fn new(values: Vec<Value>) -> Self {
        Self(Some(values.into()))
    }

    pub fn all(&self) -> &[Value] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl Drop for Parts {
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

    pub fn equals(&self, other: &Self, work: &mut Work) -> Result<bool, Diagnostic> {
        work.spend(1)?;
        let mut all = |pairs: &mut dyn Iterator<Item = (Self, Option<Self>)>| {
            for (a, b) in pairs {
                if !b.map_or(Ok(false), |b| ensure_sufficient_stack(|| a.equals(&b, work)))? {
                    return Ok(false);
                }
            }
            Ok::<_, Diagnostic>(true)
        };
        Ok(match (self, other) {
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::String(a), Self::String(b)) => {
                work.spend(a.len().min(b.len()) / 4)?;
                a.len() == b.len() && a.iter().eq(b.iter())
            }
            (Self::List(a), Self::List(b)) => {
                a.len() == b.len() && all(&mut a.iter().zip(b.iter().map(Some)))?
            }
            (Self::Map(a), Self::Map(b)) => a.len() == b.len() && all(&mut a.beside(b))?,
            (Self::Record(names, a), Self::Record(others, _)) => {
                let theirs = names.iter().map(|name| other.field(name).cloned());
                names.len() == others.len() && all(&mut a.all().iter().cloned().zip(theirs))?
            }
            (Self::Term(f, a), Self::Term(g, b)) => {
                let (a, b) = (a.all(), b.all());
                f == g
                    && a.len() == b.len()
                    && all(&mut a.iter().cloned().zip(b.iter().cloned().map(Some)))?
            }
            _ => false,
        })
    }

    /// As an expression would write it, or `Err` with its beginning if that passes `most` bytes.
    pub fn written(&self, most: usize) -> Result<String, String> {
        let mut writer = Writer { text: String::new(), most };
        match writer.value(self) {
            Some(()) => Ok(writer.text),
            None => Err(writer.text),
        }
    }

    /// As `print` writes it: a string goes without its quotes.
    pub fn printed(&self, most: usize) -> Result<String, String> {
        if let Self::String(text) = self { Ok(text.iter().collect()) } else { self.written(most) }
    }

    /// On one line, in at most `most` characters.
    pub fn brief(&self, most: usize) -> String {
        let (Ok(text) | Err(text)) = self.written(4 * most);
        match text.chars().count() > most {
            true => text.chars().take(most.saturating_sub(1)).chain(['…']).collect(),
            false => text,
        }
    }
}

/// Shared parts can make a small value's text very long, so each method fails once there is enough.
struct Writer {
    text: String,
    most: usize,
}

impl Writer {
    fn put(&mut self, text: &str) -> Option<()> {
        self.text += text;
        (self.text.len() <= self.most).then_some(())
    }

    fn each<T>(
        &mut self,
        (open, close): (&str, &str),
        members: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T) -> Option<()>,
    ) -> Option<()> {
        self.put(open)?;
        for (at, member) in members.into_iter().enumerate() {
            self.put(if at > 0 { ", " } else { "" })?;
            ensure_sufficient_stack(|| write(self, member))?;
        }
        self.put(close)
    }

    fn value(&mut self, value: &Value) -> Option<()> {
        match value {
            Value::Bool(b) => self.put(&b.to_string()),
            Value::Number(n) if n.bits() / 4 > self.most.max(1000) => {
                self.put(&format!("(about {} digits)", n.bits() * 3 / 10))?;
                None
            }
            Value::Number(n) => self.put(&n.to_string()),
            Value::String(text) => {
                self.put(&enquote(&text.iter().take(self.most).collect::<String>()))
            }
            Value::List(members) => self.each(("[", "]"), members.iter(), |w, v| w.value(&v)),
            Value::Map(map) if map.len() > self.most.max(1000) => {
                self.put(&format!("{{{} keys}}", map.len()))?;
                None
            }
            Value::Map(map) => self.each(("{", "}"), map.pairs(), |w, (key, value)| {
                w.value(key)?;
                w.put(": ")?;
                w.value(value)
            }),
            Value::Record(names, values) => {
                self.each(("{", "}"), names.iter().zip(values.all()), |w, (name, value)| {
                    w.put(name)?;
                    w.put(" = ")?;
                    w.value(value)
                })
            }
            Value::Term(name, arguments) if arguments.all().is_empty() => self.put(name),
            Value::Term(name, arguments) => {
                self.put(name)?;
                self.each(("(", ")"), arguments.all(), Self::value)
            }
        }
    }
}
