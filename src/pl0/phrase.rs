//! A phrase that is given on its own: the meaning of its environment, and its parts.

use super::parser::LEXICON;
use super::syntax::{
    Blk, Block, Declaration, Declared, Entry, Exp, Expression, Identifier, Scalar, Statement, Stm,
    TypeExp,
};
use crate::language::PhrasePart;
use crate::language::environment::{Binding, Operand, OperandKind, environment_error};
use crate::runtime::arithmetic::negate;
use crate::runtime::{Ints, Value};
use crate::source::phrase::PhraseKind;
use crate::source::static_error::mismatch;
use crate::source::{Diagnostic, Name, Phrase, PhraseId, Source, Span};

pub const SYMBOLS: &[&str] = &["Condition", "Statements", "Declarations", "Block"];

/// Turns the bindings of an environment into declarations, which the static rules then check.
pub struct Declarer {
    pub next_id: PhraseId,
}

impl Declarer {
    /// A block that declares each of `bindings`, in order, and has no statement.
    pub fn block(&mut self, bindings: &[Binding]) -> Result<Block, Diagnostic> {
        let declare = |binding: &Binding| {
            let (id, d) = (binding.name.clone(), self.declaration(binding)?);
            Ok(Declared { span: id.span, id, d, entry: Entry::Unknown })
        };
        let ds = bindings.iter().map(declare).collect::<Result<_, Diagnostic>>()?;
        let s = self.phrase(Statement::default(), Span::default());
        Ok(self.phrase(Blk { ds, s, ..Blk::default() }, Span::default()))
    }

    fn declaration(&mut self, binding: &Binding) -> Result<Declaration, Diagnostic> {
        let (v, span) = binding.value_or_null();
        let Some(t) = &binding.t else {
            let t = if matches!(v, Value::Bool(_)) { "boolean" } else { "int" };
            return Ok(Declaration::Var(TypeExp::Identifier(Name { text: t.into(), span })));
        };
        Ok(match (application(t), &binding.value) {
            (Some(("const", [])), _) => {
                Declaration::Const(self.constant(&Operand { kind: OperandKind::Value(v), span })?)
            }
            (Some(("ConstEntry", [base, c])), None) => {
                Declaration::Const(self.constant_of(base, c)?)
            }
            (Some(("TypeEntry", [t])), None) => Declaration::Type(self.type_exp(t)?),
            (Some(("VarEntry", [t])), _) => Declaration::Var(self.type_exp(referent(t))?),
            _ => Declaration::Var(self.type_exp(referent(t))?),
        })
    }

    fn type_exp(&mut self, t: &Operand) -> Result<TypeExp, Diagnostic> {
        let named = |text: &str| TypeExp::Identifier(Name { text: text.into(), span: t.span });
        let bounds = match (application(t), &t.kind) {
            (Some(("bool", [])), _) => return Ok(named("boolean")),
            (Some((id, [])), _) => return Ok(named(id)),
            (Some(("subrange", [base, lower, upper])), _) => {
                [self.constant_of(base, lower)?, self.constant_of(base, upper)?]
            }
            (_, OperandKind::Range(bounds)) => {
                [self.constant(&bounds[0])?, self.constant(&bounds[1])?]
            }
            _ => {
                let help = "write `int`, `boolean` or `[1..9]`; a value follows `:=`";
                return Err(environment_error(t.span, "this is not a type").with_help(help));
            }
        };
        Ok(TypeExp::Subrange(Box::new(bounds), t.span))
    }

    /// A constant in a symbol table, where the booleans are 0 and 1.
    fn constant_of(&mut self, base: &Operand, c: &Operand) -> Result<Exp, Diagnostic> {
        match (application(base), &c.kind) {
            (Some(("boolean", [])), OperandKind::Value(Value::Int(n @ (0 | 1)))) => {
                self.constant(&Operand { kind: OperandKind::Value(Value::bool(*n == 1)), ..*c })
            }
            (Some(("boolean", [])), OperandKind::Value(Value::Bool(_))) => self.constant(c),
            (Some(("int", [])), OperandKind::Value(v)) if v.is_integer() => self.constant(c),
            _ => {
                let message = "expected `int` with an integer, or `boolean` with 0 or 1";
                Err(environment_error(base.span.to(c.span), message))
            }
        }
    }

    fn constant(&mut self, c: &Operand) -> Result<Exp, Diagnostic> {
        let named = |text: &str| {
            let name = Name { text: text.into(), span: c.span };
            Expression::Identifier(Identifier { name, entry: Entry::Unknown })
        };
        let kind = match &c.kind {
            OperandKind::Named(id, arguments) if arguments.is_empty() => named(id),
            OperandKind::Value(v @ Value::Bool(_)) => named(&v.to_string()),
            OperandKind::Value(v) if v.is_integer() && v.to_string().starts_with('-') => {
                let magnitude = Expression::Number(negate(v, Ints::Exact).unwrap_or_default());
                Expression::Negate(Box::new(self.phrase(magnitude, c.span)))
            }
            OperandKind::Value(v) if v.is_integer() => Expression::Number(v.clone()),
            _ => return Err(environment_error(c.span, "a constant is an integer or a boolean")),
        };
        Ok(self.phrase(kind, c.span))
    }

    fn phrase<K: PhraseKind>(&mut self, kind: K, span: Span) -> Phrase<K> {
        self.next_id += 1;
        Phrase::new(kind, span, self.next_id - 1)
    }
}

fn application(operand: &Operand) -> Option<(&str, &[Operand])> {
    let OperandKind::Named(name, arguments) = &operand.kind else { return None };
    Some((name, arguments))
}

/// `T`, for `ref(T)` as for `T`.
fn referent(t: &Operand) -> &Operand {
    if let Some(("ref", [referent])) = application(t) { referent } else { t }
}

/// What `binding` puts into a variable of type `t`.
pub fn initial_value(binding: &Binding, t: Scalar) -> Result<Value, Diagnostic> {
    let (v, span) = binding.value_or_null();
    match (t.contains(&v), &v) {
        (Some(true), _) | (_, Value::Null) => Ok(v),
        (Some(false), _) => Err(environment_error(span, format!("this value is outside {t}"))),
        (None, Value::Bool(_)) => Err(mismatch(span, t, Scalar::BOOLEAN)),
        (None, _) if v.is_integer() => Err(mismatch(span, t, Scalar::INT)),
        (None, _) => Err(environment_error(span, "a value of PL0 is an integer or a boolean")),
    }
}

/// Whether the statements of an entry begin with `begin`.
pub fn has_main(block: &Blk, source: &Source) -> bool {
    let Statement::List(ss) = &block.s.kind else { return false };
    let begins_with_list = ss.first().is_some_and(|s| matches!(s.kind, Statement::List(_)));
    begins_with_list || is_one_compound(&block.s, ss, source)
}

/// The declarations, the statements and the expression, as far as there are any.
pub fn parts(block: &Blk, has_expression: bool, source: &Source) -> Vec<PhrasePart> {
    // The grammar has a `;` after each declaration, and none around the other parts.
    let between = |from: usize, to: usize| {
        let tokens = LEXICON.tokens(&source.text()[..to], from);
        let words = tokens.filter(|&(kind, _)| kind != LEXICON.kind(";")).map(|(_, span)| span);
        source.slice(words.reduce(Span::to).unwrap_or_default()).to_owned()
    };
    let (mut parts, mut from) = (Vec::new(), 0);
    if let Some(last) = block.ds.last() {
        from = last.span.end();
        let symbol = if block.ds.len() == 1 { "Declaration" } else { "Declarations" };
        parts.push(PhrasePart { symbol, text: between(0, from) + ";" });
    }
    // The list that the parser makes of several statements spans the whole text.
    let (symbol, last) = match &block.s.kind {
        Statement::List(ss) if !is_one_compound(&block.s, ss, source) => ("Statements", ss.last()),
        _ => ("Statement", Some(&block.s)),
    };
    if let Some(last) = last {
        parts.push(PhrasePart { symbol, text: between(from, last.span.end()) });
        from = last.span.end();
    }
    if has_expression {
        parts.push(PhrasePart { symbol: "Condition", text: between(from, source.text().len()) });
    }
    parts
}

/// Whether the list `s` of `ss` has a `begin` of its own.
fn is_one_compound(s: &Stm, ss: &[Stm], source: &Source) -> bool {
    let first = LEXICON.tokens(source.text(), s.span.start()).next();
    first.zip(ss.first()).is_some_and(|((kind, span), inner)| {
        kind == LEXICON.kind("begin") && span.start() < inner.span.start()
    })
}
