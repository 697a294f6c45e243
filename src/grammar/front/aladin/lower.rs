//! Lowers ALADIN's declarations to a parsed grammar. Types are not checked: they serve only as
//! constructors, and to find the key of a list.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::syntax::{AladinDeclaration, AladinRule, AladinType, Clause, TypedName};
use crate::grammar::errors::load_error;
use crate::grammar::expression::{BinaryOp, Builtin, Expr, ExprOp};
use crate::grammar::front::ast::{
    ParsedAttribute, ParsedFunction, ParsedGrammar, ParsedProduction, ParsedStatement,
    ParsedStatementKind, ParsedSymbol,
};
use crate::grammar::front::notation::default_message;
use crate::grammar::model::ConditionKind;
use crate::grammar::origin::GrammarFormat;
use crate::grammar::value::Value;
use crate::runtime::Operator;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::{count, did_you_mean, quote};
use crate::source::{Diagnostic, Name, Source};

struct Lowering<'d> {
    source: &'d Source,
    types: HashMap<&'d str, &'d AladinType>,
    /// The type of each attribute, by symbol and name. For other names the symbol is empty.
    typed: HashMap<(&'d str, &'d str), Rc<str>>,
    /// How often each symbol occurs in the rule under way.
    occurrences: HashMap<Rc<str>, usize>,
    errors: Vec<Diagnostic>,
}

pub fn lower(
    source: &Source,
    declarations: Vec<AladinDeclaration>,
) -> Result<ParsedGrammar, Vec<Diagnostic>> {
    let mut lowering = Lowering {
        source,
        types: HashMap::new(),
        typed: HashMap::new(),
        occurrences: HashMap::new(),
        errors: Vec::new(),
    };
    declarations.iter().for_each(|declaration| lowering.record_types(declaration));
    let mut ast = ParsedGrammar { is_caseless: true, ..ParsedGrammar::default() };
    ast.origin.format = GrammarFormat::Aladin;
    declarations.iter().for_each(|declaration| lowering.lower_declaration(declaration, &mut ast));
    // The start symbol is the one that no right side has, or else the first.
    let stem = |name: &Name| Name {
        text: name.text.split('[').next().unwrap_or_default().into(),
        ..*name
    };
    let used: HashSet<_> =
        ast.productions.iter().flat_map(|p| &p.right).map(|item| stem(&item.name).text).collect();
    let mut lefts = ast.productions.iter().map(|production| stem(&production.left));
    ast.starts.extend(lefts.find(|left| !used.contains(&left.text)));
    if lowering.errors.is_empty() { Ok(ast) } else { Err(lowering.errors) }
}

impl<'d> Lowering<'d> {
    fn record_types(&mut self, declaration: &'d AladinDeclaration) {
        match declaration {
            AladinDeclaration::Type(name, t) => _ = self.types.insert(&name.text, t),
            AladinDeclaration::Function(name, _, t, _) => {
                _ = self.typed.insert(("", &name.text), t.text.clone())
            }
            AladinDeclaration::Nonterm(symbols, attributes) => {
                for (symbol, ((name, t), _)) in
                    symbols.iter().flat_map(|symbol| attributes.iter().map(move |a| (symbol, a)))
                {
                    self.typed.insert((&symbol.text, &name.text), t.text.clone());
                }
            }
            AladinDeclaration::Const(..) | AladinDeclaration::Rule(_) => {}
        }
    }

    fn lower_declaration(&mut self, declaration: &'d AladinDeclaration, ast: &mut ParsedGrammar) {
        self.occurrences.clear();
        match declaration {
            AladinDeclaration::Type(_, AladinType::Enumeration(members)) => {
                ast.enums.extend(members.iter().cloned())
            }
            AladinDeclaration::Type(_, AladinType::List(t, _) | AladinType::Alias(t)) => {
                self.check_type_exists(t)
            }
            AladinDeclaration::Type(_, AladinType::Struct(fields)) => {
                fields.iter().for_each(|(_, t)| self.check_type_exists(t))
            }
            AladinDeclaration::Const(name, e) => {
                self.typed.extend(self.type_of(e).map(|t| (("", &*name.text), t)));
                ast.constants.push(ParsedFunction {
                    name: name.clone(),
                    parameters: Vec::new(),
                    body: self.lower_expression(e),
                });
            }
            AladinDeclaration::Function(name, parameters, _, body) => {
                self.typed
                    .extend(parameters.iter().map(|(name, t)| (("", &*name.text), t.text.clone())));
                let parameters = parameters.iter().map(|(name, _)| name.clone()).collect();
                ast.functions.push(ParsedFunction {
                    name: name.clone(),
                    parameters,
                    body: self.lower_expression(body),
                });
            }
            AladinDeclaration::Nonterm(symbols, attributes) => {
                for &((ref name, ref t), is_inherited) in attributes {
                    self.check_type_exists(t);
                    let each = |symbol: &Name| ParsedAttribute {
                        symbol: symbol.clone(),
                        name: name.clone(),
                        is_inherited,
                        is_copied: false,
                    };
                    ast.attributes.extend(symbols.iter().map(each));
                }
            }
            AladinDeclaration::Rule(rule) => ast.productions.push(self.production(rule)),
        }
    }

    fn check_type_exists(&mut self, t: &Name) {
        if !self.types.contains_key(&*t.text)
            && !matches!(&*t.text, "INT" | "BOOL" | "STRING" | "CHAR" | "SYMB")
        {
            let hint = did_you_mean(&t.text, self.types.keys().copied().take(1000));
            self.errors.push(
                load_error("grammar::name", format!("there is no type {}", quote(&t.text)), t.span)
                    .with_optional_help(hint),
            );
        }
    }

    fn production(&mut self, rule: &AladinRule) -> ParsedProduction {
        let symbols = rule.right.iter().filter(|item| !item.is_literal).map(|item| &item.name);
        for symbol in symbols.chain([&rule.left]) {
            *self.occurrences.entry(symbol.text.clone()).or_default() += 1;
        }
        let mut seen = HashMap::new();
        let mut numbered = |name: &Name| {
            let k = *seen.entry(name.text.clone()).and_modify(|k| *k += 1).or_insert(1);
            Name { text: self.occurrence(&name.text, &k.to_string()), ..*name }
        };
        let left = numbered(&rule.left);
        let item = |item: &ParsedSymbol| ParsedSymbol {
            name: if item.is_literal { item.name.clone() } else { numbered(&item.name) },
            ..*item
        };
        let right: Vec<_> = rule.right.iter().map(item).collect();
        let subset = rule.subset.iter().map(|clause| (clause, ConditionKind::Subset));
        let clauses =
            subset.chain(rule.statics.iter().map(|clause| (clause, ConditionKind::Check)));
        let statements = clauses
            .filter_map(|(clause, tag)| Some((right.len(), self.statement(clause, tag)?)))
            .collect();
        let span = right.iter().fold(left.span, |span, item| span.to(item.name.span));
        ParsedProduction { statements, ..ParsedProduction::new(left, right, span) }
    }

    /// `symbol[k]`, where `[1]` is the first occurrence, the left side included.
    fn occurrence(&self, symbol: &Rc<str>, k: &str) -> Rc<str> {
        if k == "1" && self.occurrences.get(symbol) == Some(&1) {
            symbol.clone()
        } else {
            format!("{symbol}[{k}]").into()
        }
    }

    fn statement(&mut self, clause: &Clause, tag: ConditionKind) -> Option<ParsedStatement> {
        match clause {
            Clause::Condition(test, message) => {
                let own = message.as_ref().map(|message| self.lower_expression(message));
                let message = own
                    .or_else(|| self.comment_after(test))
                    .unwrap_or_else(|| default_message(self.source, test));
                Some(ParsedStatement {
                    kind: ParsedStatementKind::Require(tag),
                    arguments: vec![self.lower_expression(test), message],
                    span: test.span,
                })
            }
            Clause::Assignment(target, e) => {
                let target = self.lower_expression(target);
                let (ExprOp::Field(name), Some(ExprOp::Name(symbol))) =
                    (&target.kind.op, target.kind.parts.first().map(|owner| &owner.kind.op))
                else {
                    self.errors.push(load_error(
                        "grammar::name",
                        "only an attribute, such as `sx_var.at_denot`, can be assigned",
                        target.span,
                    ));
                    return None;
                };
                let [symbol, name] =
                    [symbol, name].map(|text| Name { text: text.clone(), span: target.span });
                Some(ParsedStatement {
                    kind: ParsedStatementKind::Define(symbol, name),
                    arguments: vec![self.lower_expression(e)],
                    span: target.span.to(e.span),
                })
            }
        }
    }

    /// The standard names each condition in a comment after it.
    fn comment_after(&self, test: &Expr) -> Option<Expr> {
        let rest = self.source.text()[test.span.end()..]
            .trim_start_matches(|c: char| c.is_whitespace() || ";)".contains(c));
        let lines =
            rest.lines().map_while(|line| line.trim_start().strip_prefix('%')).map(str::trim);
        let comment = Vec::from_iter(lines).join(" ");
        (!comment.trim().is_empty()).then(|| Expr::string(&comment, test.span))
    }

    fn resolve_alias(&self, t: &str) -> Option<&'d AladinType> {
        let alias = |t: &&'d AladinType| {
            if let AladinType::Alias(other) = t {
                self.types.get(&*other.text).copied()
            } else {
                None
            }
        };
        std::iter::successors(self.types.get(t).copied(), alias).take(100).last()
    }

    /// The name of the type of `e`, as far as declarations tell it.
    fn type_of(&self, e: &Expr) -> Option<Rc<str>> {
        let part = |at: usize| ensure_sufficient_stack(|| self.type_of(e.kind.parts.get(at)?));
        let member = |list: Rc<str>| {
            if let AladinType::List(member, _) = self.resolve_alias(&list)? {
                Some(member.text.clone())
            } else {
                None
            }
        };
        match &e.kind.op {
            ExprOp::Apply(name) if self.types.contains_key(&**name) => Some(name.clone()),
            ExprOp::Apply(name) if &**name == "SELECT_BY_KEY" => member(part(1)?),
            ExprOp::Apply(name) if &**name == "HEAD" => member(part(0)?),
            ExprOp::Apply(name) if &**name == "TAIL" => part(0),
            ExprOp::Name(name) | ExprOp::Apply(name) => self.typed.get(&("", name)).cloned(),
            ExprOp::Literal(Value::String(_)) => Some("STRING".into()),
            ExprOp::Binary(_) => part(0),
            ExprOp::If => part(1),
            ExprOp::Field(name) => {
                let owner = &e.kind.parts[0];
                let symbol =
                    if let ExprOp::Index = owner.kind.op { &owner.kind.parts[0] } else { owner };
                match &symbol.kind.op {
                    ExprOp::Name(symbol) if self.occurrences.contains_key(symbol) => {
                        self.typed.get(&(symbol, name)).cloned()
                    }
                    _ if let AladinType::Struct(fields) = self.resolve_alias(&part(0)?)? => fields
                        .iter()
                        .find(|field| field.0.text == *name)
                        .map(|(_, t)| t.text.clone()),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn lower_expression(&mut self, e: &Expr) -> Expr {
        let mut parts: Vec<_> = e
            .kind
            .parts
            .iter()
            .map(|part| ensure_sufficient_stack(|| self.lower_expression(part)))
            .collect();
        let op = match (&e.kind.op, parts.as_slice()) {
            (ExprOp::Index, [symbol, k]) if let ExprOp::Name(symbol) = &symbol.kind.op => {
                return Expr::node(
                    ExprOp::Name(self.occurrence(symbol, self.source.slice(k.span))),
                    Vec::new(),
                    e.span,
                );
            }
            (ExprOp::Binary(BinaryOp::Plain(Operator::Plus)), _)
                if self.type_of(e).as_deref() == Some("STRING") =>
            {
                Ok(ExprOp::Binary(BinaryOp::Concat))
            }
            (ExprOp::Apply(name), _) => self.lower_call(name, e, &mut parts),
            (op, _) => Ok(op.clone()),
        };
        let op =
            op.map_err(|message| self.errors.push(load_error("grammar::name", message, e.span)));
        Expr::node(op.unwrap_or_default(), parts, e.span)
    }

    fn lower_call(
        &self,
        name: &Rc<str>,
        e: &Expr,
        parts: &mut Vec<Expr>,
    ) -> Result<ExprOp, String> {
        let selectors = |fields: &[TypedName]| {
            fields.iter().map(|(selector, _)| selector.text.clone()).collect()
        };
        let (op, wanted) = match (&**name, self.resolve_alias(name)) {
            (_, Some(AladinType::List(..))) => (ExprOp::List, parts.len()),
            (_, Some(AladinType::Struct(fields))) => {
                (ExprOp::Record(selectors(fields)), fields.len())
            }
            ("LENGTH", _) => (ExprOp::Builtin(Builtin::Len), 1),
            ("HEAD", _) => (ExprOp::Builtin(Builtin::Head), 1),
            ("TAIL", _) => (ExprOp::Builtin(Builtin::Tail), 1),
            ("ELEM_IN_LIST", _) => (ExprOp::Binary(BinaryOp::In), 2),
            ("KEY_IN_LIST", _) => (ExprOp::Builtin(Builtin::Has), 2),
            ("SELECT_BY_KEY", _) => (ExprOp::Builtin(Builtin::Find), 2),
            _ => (ExprOp::Apply(name.clone()), parts.len()),
        };
        if parts.len() != wanted {
            return Err(format!(
                "{} takes {}, not {}",
                quote(name),
                count(wanted, "argument"),
                parts.len()
            ));
        }
        if let ExprOp::Builtin(Builtin::Has | Builtin::Find) = op {
            let list = self.type_of(&e.kind.parts[1]).and_then(|t| self.resolve_alias(&t));
            let Some(AladinType::List(_, Some(key))) = list else {
                return Err(format!(
                    "the second argument of {} must be of a type `LISTOF … KEY …`",
                    quote(name)
                ));
            };
            parts.reverse();
            parts.insert(1, Expr::string(&key.text, e.span));
        }
        Ok(op)
    }
}
