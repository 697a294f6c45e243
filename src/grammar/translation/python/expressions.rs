//! Expressions and names in Python.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use crate::grammar::expression::{Binary, Builtin, Exp, Form, Level};
use crate::grammar::model::{Grammar, Occurrence, Production, Symbol};
use crate::grammar::value::Value;
use crate::runtime::Operator;
use crate::source::stack::ensure_sufficient_stack;

/// Python's keywords, and the names that the generated code uses without defining them.
const RESERVED: &str = "False None True and as assert async await break class continue def del elif else \
    except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield start";

/// What has a name in the Python file.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Named {
    Parser(Symbol),
    Constant(usize),
    Function(usize),
    Local(String),
    Attribute(String, String),
}

/// What can be undefined.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Partial {
    Attribute(Symbol, usize),
    Constant(usize),
    Function(usize),
}

pub struct Translator<'g> {
    pub grammar: &'g Grammar,
    pub production: Option<&'g Production>,
    names: RefCell<(HashMap<Named, String>, HashSet<String>)>,
    /// Only these are guarded, so that most rules read as they do in the grammar.
    partial: HashSet<Partial>,
}

pub fn literal(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl<'g> Translator<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        // A user's name must not hide anything that the runtime defines or calls.
        let callees = super::RUNTIME.split('(').filter_map(|before| super::words(before).last());
        let others = "sys re math Fraction Exception TypeError ValueError KeyError RecursionError ZeroDivisionError \
            LITERALS CASELESS PATTERNS Input __name__ len int abs min max str bool list dict tuple";
        let taken = callees
            .chain(super::words(RESERVED))
            .chain(super::words(others))
            .map(str::to_owned)
            .collect();
        let mut this = Self {
            grammar,
            production: None,
            names: (HashMap::new(), taken).into(),
            partial: HashSet::new(),
        };
        while this.find_partial() {}
        this
    }

    /// Gives whether it found more.
    fn find_partial(&mut self) -> bool {
        let (grammar, known) = (self.grammar, self.partial.len());
        let constants = grammar
            .constants
            .iter()
            .enumerate()
            .map(|(at, constant)| (Partial::Constant(at), None, &constant.body));
        let functions = grammar
            .functions
            .iter()
            .enumerate()
            .map(|(at, function)| (Partial::Function(at), None, &function.body));
        let rules = grammar.productions.iter().flat_map(|production| {
            production.rules().map(move |(target, rule)| {
                (
                    Partial::Attribute(production.symbol(target.i), target.a),
                    Some(production),
                    &rule.arguments[0],
                )
            })
        });
        for (defined, production, e) in constants.chain(functions).chain(rules) {
            self.production = production;
            if self.is_partial(e) {
                self.partial.insert(defined);
            }
        }
        self.production = None;
        self.partial.len() > known
    }

    fn is_partial(&self, e: &Exp) -> bool {
        let own = match e.kind.form {
            Form::Builtin(Builtin::Defined) => return false,
            Form::Undefined
            | Form::Index
            | Form::Builtin(Builtin::Head | Builtin::Tail | Builtin::Find) => true,
            Form::Binary(Binary::Remainder | Binary::Plain(Operator::Divide)) => true,
            Form::Attribute(at) => self.production.is_some_and(|production| {
                self.partial.contains(&Partial::Attribute(production.symbol(at.i), at.a))
            }),
            Form::Constant(at) => self.partial.contains(&Partial::Constant(at)),
            Form::Function(at) => self.partial.contains(&Partial::Function(at)),
            _ => false,
        };
        own || e.kind.parts.iter().any(|part| ensure_sufficient_stack(|| self.is_partial(part)))
    }

    /// A name of its own, as near to `wish` as Python allows.
    fn name(&self, named: Named, wish: &str) -> String {
        let (given, taken) = &mut *self.names.borrow_mut();
        let fresh = || {
            let mut name: String =
                wish.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            name
        };
        given.entry(named).or_insert_with(fresh).clone()
    }

    pub fn parser(&self, symbol: Symbol) -> String {
        self.name(Named::Parser(symbol), &format!("parse_{}", self.grammar.symbols[symbol].name))
    }

    pub fn constant(&self, at: usize) -> String {
        self.name(Named::Constant(at), &self.grammar.constants[at].name)
    }

    pub fn function(&self, at: usize) -> String {
        self.name(Named::Function(at), &self.grammar.functions[at].name)
    }

    pub fn local(&self, name: &str) -> String {
        self.name(Named::Local(name.into()), name)
    }

    pub fn attribute(&self, symbol: &str, attribute: &str) -> String {
        self.name(
            Named::Attribute(symbol.into(), attribute.into()),
            &format!("{symbol}_{attribute}"),
        )
    }

    pub fn occurrence(&self, at: Occurrence) -> String {
        let Some(production) = self.production else { return String::new() };
        let (names, left) = (&production.names, &self.grammar.symbols[production.left].name);
        // The left side goes by its symbol's name, as the function's parameters do.
        let symbol = match at.i {
            0 => left.to_string(),
            i if names[i] == *left
                || names.iter().filter(|name| **name == names[i]).count() > 1 =>
            {
                format!("{}#{i}", names[i])
            }
            i => names[i].to_string(),
        };
        self.attribute(&symbol, &self.grammar.attribute(production, at).name)
    }

    /// `e`, giving an `Undefined` where it has no value.
    pub fn guarded(&self, e: &Exp) -> String {
        match e.kind.as_attribute() {
            Some(at) => self.occurrence(at),
            None if self.is_partial(e) => format!("attempt(lambda: {})", self.expression(e)),
            None => self.expression(e),
        }
    }

    /// `e`, raising `Undefined` where it has no value.
    pub fn expression(&self, e: &Exp) -> String {
        self.at(Level::Open, e)
    }

    fn at(&self, level: Level, e: &Exp) -> String {
        let (code, own) = ensure_sufficient_stack(|| self.translated(e));
        if own < level { format!("({code})") } else { code }
    }

    fn translated(&self, e: &Exp) -> (String, Level) {
        let parts = &e.kind.parts;
        let each = || parts.iter().map(|part| self.expression(part));
        let call = |name: &str| format!("{name}({})", Vec::from_iter(each()).join(", "));
        let needed = |name: String| if self.is_partial(e) { format!("need({name})") } else { name };
        let atom = match &e.kind.form {
            Form::Binary(Binary::Plain(Operator::Divide)) => call("divide"),
            Form::Binary(Binary::Remainder) => call("remainder"),
            Form::Binary(Binary::Power) => call("power"),
            Form::Binary(operator) => {
                let (word, level) = (if *operator == Binary::Join {
                    Binary::Plain(Operator::Plus)
                } else {
                    *operator
                })
                .spelling();
                let (left, right) = level.of_operands();
                return (
                    format!("{} {word} {}", self.at(left, &parts[0]), self.at(right, &parts[1])),
                    level,
                );
            }
            Form::Negate => {
                return (format!("-{}", self.at(Level::Atom, &parts[0])), Level::Negation);
            }
            Form::Not => return (format!("not {}", self.at(Level::Join, &parts[0])), Level::Not),
            Form::If => {
                let [test, yes] = [0, 1].map(|at| self.at(Level::Or, &parts[at]));
                return (
                    format!("{yes} if {test} else {}", self.expression(&parts[2])),
                    Level::Open,
                );
            }
            Form::Let(name) => format!(
                "(lambda {}: {})({})",
                self.local(name),
                self.expression(&parts[1]),
                self.expression(&parts[0])
            ),
            Form::Name(name) => self.local(name),
            Form::Apply(name) => format!(
                "Term({})",
                Vec::from_iter([literal(name)].into_iter().chain(each())).join(", ")
            ),
            Form::Literal(Value::Bool(b)) => (if *b { "True" } else { "False" }).into(),
            Form::Literal(Value::Number(n)) if n.as_integer().is_none() => {
                format!("Fraction(\"{n}\")")
            }
            Form::Literal(Value::Number(n)) => n.to_string(),
            Form::Literal(text) => literal(&text.printed(usize::MAX).unwrap_or_default()),
            Form::Undefined => "need(Undefined(\"the grammar says so\"))".into(),
            Form::Attribute(at) => needed(self.occurrence(*at)),
            Form::Constant(at) => needed(self.constant(*at)),
            Form::Function(at) => call(&self.function(*at)),
            Form::Builtin(Builtin::Defined) => {
                format!("not_undefined({})", self.guarded(&parts[0]))
            }
            Form::Builtin(builtin) => call(match builtin {
                Builtin::Int => "to_int",
                Builtin::Num => "to_number",
                Builtin::Str => "as_text",
                Builtin::Floor => "math.floor",
                Builtin::Keys => "Map.key_list",
                Builtin::Values => "Map.value_list",
                Builtin::Get => "Map.lookup",
                Builtin::Find => "find_record",
                Builtin::Has => "has_record",
                same => same.name(),
            }),
            Form::Field(name) => format!("{}[{}]", self.at(Level::Atom, &parts[0]), literal(name)),
            Form::Index => call("member_at"),
            Form::List => format!("[{}]", Vec::from_iter(each()).join(", ")),
            Form::Map => {
                let pairs = Vec::from_iter(each())
                    .chunks(2)
                    .map(|pair| format!("({})", pair.join(", ")))
                    .collect::<Vec<_>>();
                format!("Map([{}])", pairs.join(", "))
            }
            Form::Record(names) => {
                let fields = names
                    .iter()
                    .zip(each())
                    .map(|(name, value)| format!("{}: {value}", literal(name)));
                format!("{{{}}}", Vec::from_iter(fields).join(", "))
            }
        };
        (atom, Level::Atom)
    }
}
