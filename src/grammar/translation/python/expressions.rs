//! Expressions and names in Python.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use super::runtime::{RUNTIME, words};
use crate::grammar::expression::{BinaryOp, Builtin, Expr, ExprOp, Precedence};
use crate::grammar::model::{Grammar, Production, SymbolId};
use crate::grammar::occurrence::AttributeOccurrence;
use crate::grammar::value::Value;
use crate::runtime::Operator;
use crate::source::stack::ensure_sufficient_stack;

/// Python's keywords, and the names that the generated code uses without defining them.
const RESERVED: &str = "False None True and as assert async await break class continue def del elif else \
    except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield start";

/// What has a name in the Python file.
#[derive(Clone, PartialEq, Eq, Hash)]
enum PythonName {
    Parser(SymbolId),
    Constant(usize),
    Function(usize),
    Local(String),
    Attribute(String, String),
}

/// What can be undefined.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum MaybeUndefined {
    Attribute(SymbolId, usize),
    Constant(usize),
    Function(usize),
}

/// Writes the parts of a grammar as Python code.
pub struct PythonGenerator<'g> {
    pub grammar: &'g Grammar,
    pub production: Option<&'g Production>,
    names: RefCell<(HashMap<PythonName, String>, HashSet<String>)>,
    /// Only these are guarded, so that most rules read as they do in the grammar.
    maybe_undefined: HashSet<MaybeUndefined>,
}

pub fn string_literal(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl<'g> PythonGenerator<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        // A user's name must not hide anything that the runtime defines or calls.
        let callees = RUNTIME.split('(').filter_map(|before| words(before).last());
        let others = "sys re math Fraction Exception TypeError ValueError KeyError RecursionError ZeroDivisionError \
            LITERALS CASELESS PATTERNS Input __name__ len int abs min max str bool list dict tuple";
        let taken =
            callees.chain(words(RESERVED)).chain(words(others)).map(str::to_owned).collect();
        let mut this = Self {
            grammar,
            production: None,
            names: (HashMap::new(), taken).into(),
            maybe_undefined: HashSet::new(),
        };
        while this.mark_maybe_undefined() {}
        this
    }

    /// Gives whether it found more.
    fn mark_maybe_undefined(&mut self) -> bool {
        let grammar = self.grammar;
        let known = self.maybe_undefined.len();
        let constants = grammar
            .constants
            .iter()
            .enumerate()
            .map(|(at, constant)| (MaybeUndefined::Constant(at), None, &constant.body));
        let functions = grammar
            .functions
            .iter()
            .enumerate()
            .map(|(at, function)| (MaybeUndefined::Function(at), None, &function.body));
        let rules = grammar.productions.iter().flat_map(|production| {
            production.rules().map(move |(target, rule)| {
                (
                    MaybeUndefined::Attribute(production.symbol(target.i), target.a),
                    Some(production),
                    &rule.arguments[0],
                )
            })
        });
        for (defined, production, e) in constants.chain(functions).chain(rules) {
            self.production = production;
            if self.may_be_undefined(e) {
                self.maybe_undefined.insert(defined);
            }
        }
        self.production = None;
        self.maybe_undefined.len() > known
    }

    fn may_be_undefined(&self, e: &Expr) -> bool {
        let own = match e.kind.op {
            ExprOp::Builtin(Builtin::Defined) => return false,
            ExprOp::Undefined
            | ExprOp::Index
            | ExprOp::Builtin(Builtin::Head | Builtin::Tail | Builtin::Find) => true,
            ExprOp::Binary(BinaryOp::Remainder | BinaryOp::Plain(Operator::Divide)) => true,
            ExprOp::Attribute(at) => self.production.is_some_and(|production| {
                self.maybe_undefined
                    .contains(&MaybeUndefined::Attribute(production.symbol(at.i), at.a))
            }),
            ExprOp::Constant(at) => self.maybe_undefined.contains(&MaybeUndefined::Constant(at)),
            ExprOp::Function(at) => self.maybe_undefined.contains(&MaybeUndefined::Function(at)),
            _ => false,
        };
        own || e
            .kind
            .parts
            .iter()
            .any(|part| ensure_sufficient_stack(|| self.may_be_undefined(part)))
    }

    /// A Python identifier that nothing else has, as close to `preferred` as possible.
    fn unique_name(&self, named: PythonName, preferred: &str) -> String {
        let (given, taken) = &mut *self.names.borrow_mut();
        let fresh = || {
            let mut name: String = preferred
                .chars()
                .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
                .collect();
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            name
        };
        given.entry(named).or_insert_with(fresh).clone()
    }

    pub fn parser_name(&self, symbol: SymbolId) -> String {
        self.unique_name(
            PythonName::Parser(symbol),
            &format!("parse_{}", self.grammar.symbols[symbol].name),
        )
    }

    pub fn constant_name(&self, at: usize) -> String {
        self.unique_name(PythonName::Constant(at), &self.grammar.constants[at].name)
    }

    pub fn function_name(&self, at: usize) -> String {
        self.unique_name(PythonName::Function(at), &self.grammar.functions[at].name)
    }

    pub fn local_name(&self, name: &str) -> String {
        self.unique_name(PythonName::Local(name.into()), name)
    }

    pub fn attribute_name(&self, symbol: &str, attribute: &str) -> String {
        self.unique_name(
            PythonName::Attribute(symbol.into(), attribute.into()),
            &format!("{symbol}_{attribute}"),
        )
    }

    pub fn occurrence_name(&self, at: AttributeOccurrence) -> String {
        let Some(production) = self.production else { return String::new() };
        let names = &production.names;
        let left = &self.grammar.symbols[production.left].name;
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
        self.attribute_name(&symbol, &self.grammar.attribute(production, at).name)
    }

    /// `e`, giving an `Undefined` where it has no value.
    pub fn guarded_expression(&self, e: &Expr) -> String {
        match e.kind.as_attribute() {
            Some(at) => self.occurrence_name(at),
            None if self.may_be_undefined(e) => format!("attempt(lambda: {})", self.expression(e)),
            None => self.expression(e),
        }
    }

    /// `e`, raising `Undefined` where it has no value.
    pub fn expression(&self, e: &Expr) -> String {
        self.at_precedence(Precedence::Lowest, e)
    }

    fn at_precedence(&self, level: Precedence, e: &Expr) -> String {
        let (code, own) = ensure_sufficient_stack(|| self.translate(e));
        if own < level { format!("({code})") } else { code }
    }

    fn translate(&self, e: &Expr) -> (String, Precedence) {
        let parts = &e.kind.parts;
        let each = || parts.iter().map(|part| self.expression(part));
        let call = |name: &str| format!("{name}({})", Vec::from_iter(each()).join(", "));
        let needed =
            |name: String| if self.may_be_undefined(e) { format!("need({name})") } else { name };
        let atom = match &e.kind.op {
            ExprOp::Binary(BinaryOp::Plain(Operator::Divide)) => call("divide"),
            ExprOp::Binary(BinaryOp::Remainder) => call("remainder"),
            ExprOp::Binary(BinaryOp::Power) => call("power"),
            ExprOp::Binary(operator) => {
                let (word, level) = (if *operator == BinaryOp::Concat {
                    BinaryOp::Plain(Operator::Plus)
                } else {
                    *operator
                })
                .spelling();
                let (left, right) = level.of_operands();
                return (
                    format!(
                        "{} {word} {}",
                        self.at_precedence(left, &parts[0]),
                        self.at_precedence(right, &parts[1])
                    ),
                    level,
                );
            }
            ExprOp::Negate => {
                return (
                    format!("-{}", self.at_precedence(Precedence::Atom, &parts[0])),
                    Precedence::Negation,
                );
            }
            ExprOp::Not => {
                return (
                    format!("not {}", self.at_precedence(Precedence::Concat, &parts[0])),
                    Precedence::Not,
                );
            }
            ExprOp::If => {
                let [test, yes] = [0, 1].map(|at| self.at_precedence(Precedence::Or, &parts[at]));
                return (
                    format!("{yes} if {test} else {}", self.expression(&parts[2])),
                    Precedence::Lowest,
                );
            }
            ExprOp::Let(name) => format!(
                "(lambda {}: {})({})",
                self.local_name(name),
                self.expression(&parts[1]),
                self.expression(&parts[0])
            ),
            ExprOp::Name(name) => self.local_name(name),
            ExprOp::Apply(name) => format!(
                "Term({})",
                Vec::from_iter([string_literal(name)].into_iter().chain(each())).join(", ")
            ),
            ExprOp::Literal(Value::Bool(b)) => (if *b { "True" } else { "False" }).into(),
            ExprOp::Literal(Value::Number(n)) if n.as_integer().is_none() => {
                format!("Fraction(\"{n}\")")
            }
            ExprOp::Literal(Value::Number(n)) => n.to_string(),
            ExprOp::Literal(text) => {
                string_literal(&text.to_print_text(usize::MAX).unwrap_or_default())
            }
            ExprOp::Undefined => "need(Undefined(\"the grammar says so\"))".into(),
            ExprOp::Attribute(at) => needed(self.occurrence_name(*at)),
            ExprOp::Constant(at) => needed(self.constant_name(*at)),
            ExprOp::Function(at) => call(&self.function_name(*at)),
            ExprOp::Builtin(Builtin::Defined) => {
                format!("not_undefined({})", self.guarded_expression(&parts[0]))
            }
            ExprOp::Builtin(builtin) => call(match builtin {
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
            ExprOp::Field(name) => format!(
                "{}[{}]",
                self.at_precedence(Precedence::Atom, &parts[0]),
                string_literal(name)
            ),
            ExprOp::Index => call("member_at"),
            ExprOp::List => format!("[{}]", Vec::from_iter(each()).join(", ")),
            ExprOp::Map => {
                let pairs = Vec::from_iter(each())
                    .chunks(2)
                    .map(|pair| format!("({})", pair.join(", ")))
                    .collect::<Vec<_>>();
                format!("Map([{}])", pairs.join(", "))
            }
            ExprOp::Record(names) => {
                let fields = names
                    .iter()
                    .zip(each())
                    .map(|(name, value)| format!("{}: {value}", string_literal(name)));
                format!("{{{}}}", Vec::from_iter(fields).join(", "))
            }
        };
        (atom, Precedence::Atom)
    }
}
