//! Resolving the names in expressions and statements.

use std::collections::HashMap;
use std::rc::Rc;

use super::ast::{ParsedFunction, ParsedGrammar, ParsedStatement, ParsedStatementKind};
use crate::grammar::errors::{grammar_error, load_error};
use crate::grammar::expression::{BUILTINS, Expr, ExprOp};
use crate::grammar::model::{
    ConditionKind, Function, Grammar, Production, Statement, StatementKind,
};
use crate::grammar::occurrence::AttributeOccurrence;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::{count, did_you_mean, join_list, quote};
use crate::source::{Diagnostic, Name, Span};

#[derive(Clone, Copy)]
enum GlobalName {
    Enum,
    Term,
    Constant(usize),
    Function(usize),
}

/// Resolves the names in expressions to attributes, constants, functions and local variables.
pub struct ExprResolver<'g> {
    grammar: &'g Grammar,
    globals: HashMap<&'g str, GlobalName>,
    /// The constants from this one on have no value yet.
    constants: usize,
    production: Option<&'g Production>,
    locals: Vec<Rc<str>>,
    errors: &'g mut Vec<Diagnostic>,
    faults: Vec<Diagnostic>,
}

/// Resolves the parsed constants, functions and statements, and adds them to `grammar`.
pub fn resolve(grammar: &mut Grammar, ast: &ParsedGrammar, errors: &mut Vec<Diagnostic>) {
    let functions = ast.constants.iter().chain(&ast.functions).map(|function| &function.name);
    check_distinct(ast.enums.iter().chain(&ast.terms).chain(functions), errors);
    ast.functions.iter().for_each(|function| check_distinct(&function.parameters, errors));
    let heading = |function: &ParsedFunction| Function {
        name: function.name.text.clone(),
        parameters: function.parameters.iter().map(|name| name.text.clone()).collect(),
        body: Expr::default(),
    };
    grammar.constants = ast.constants.iter().map(heading).collect();
    grammar.functions = ast.functions.iter().map(heading).collect();

    let headings = grammar.clone();
    let mut resolver = ExprResolver::new(&headings, errors);
    for (at, (constant, written)) in grammar.constants.iter_mut().zip(&ast.constants).enumerate() {
        constant.body = resolver.before_constant(at).resolve(&written.body);
    }
    resolver.before_constant(usize::MAX);
    for (function, written) in grammar.functions.iter_mut().zip(&ast.functions) {
        resolver.locals.clone_from(&function.parameters);
        function.body = resolver.resolve(&written.body);
    }
    resolver.locals.clear();
    for (p, written) in ast.productions.iter().enumerate() {
        resolver.production = Some(&headings.productions[p]);
        let each = |(position, statement): &_| resolver.resolve_statement(*position, statement);
        grammar.productions[p].statements = written.statements.iter().filter_map(each).collect();
    }
    grammar.faults.append(&mut resolver.faults);
}

fn check_distinct<'n>(names: impl IntoIterator<Item = &'n Name>, errors: &mut Vec<Diagnostic>) {
    let mut seen = HashMap::new();
    for Name { text, span } in names {
        if let Some(other) = seen.insert(text, *span) {
            let message = format!("{} is declared twice", quote(text));
            errors.push(
                load_error("grammar::duplicate", message, other.max(*span))
                    .at(other.min(*span), "first here"),
            );
        }
    }
}

impl<'g> ExprResolver<'g> {
    pub fn new(grammar: &'g Grammar, errors: &'g mut Vec<Diagnostic>) -> Self {
        let numbered = |functions: &'g [Function], global: fn(usize) -> GlobalName| {
            functions.iter().enumerate().map(move |(at, function)| (&*function.name, global(at)))
        };
        let globals = (grammar.enums.iter().map(|name| (&**name, GlobalName::Enum)))
            .chain(grammar.terms.iter().map(|name| (&**name, GlobalName::Term)))
            .chain(numbered(&grammar.constants, GlobalName::Constant))
            .chain(numbered(&grammar.functions, GlobalName::Function))
            .collect();
        let locals = Vec::new();
        let faults = Vec::new();
        Self { grammar, globals, constants: usize::MAX, production: None, locals, errors, faults }
    }

    pub fn before_constant(&mut self, constant: usize) -> &mut Self {
        self.constants = constant;
        self
    }

    fn resolve_statement(
        &mut self,
        position: usize,
        written: &ParsedStatement,
    ) -> Option<Statement> {
        let arguments = written.arguments.iter().map(|e| self.resolve(e)).collect();
        let kind = match &written.kind {
            ParsedStatementKind::Define(symbol, name) => StatementKind::Define(
                self.resolve_occurrence(&symbol.text, &name.text, symbol.span.to(name.span))?,
            ),
            ParsedStatementKind::Require(condition) => StatementKind::Require(*condition),
            ParsedStatementKind::Print => StatementKind::Print,
        };
        let statement = Statement::new(kind, arguments, position, written.span);
        let production = self.production?;
        let is_known_early = |read: &&AttributeOccurrence| match read.i {
            0 => self.grammar.attribute(production, **read).is_inherited,
            i => self.grammar.is_terminal(production.symbol(i)),
        };
        if kind == StatementKind::Require(ConditionKind::When)
            && let Some(&read) = statement.reads.iter().find(|read| !is_known_early(read))
        {
            let label = quote(&self.grammar.label(production, read));
            let message =
                format!("`when` chooses a reading from above, before {label} has a value");
            let help =
                "read only tokens and the left side's inherited attributes, or write `check`";
            self.errors.push(load_error("grammar::when", message, written.span).with_help(help));
        }
        Some(statement)
    }

    /// `symbol.name` in the production.
    fn resolve_occurrence(
        &mut self,
        symbol: &str,
        name: &str,
        span: Span,
    ) -> Option<AttributeOccurrence> {
        let grammar = self.grammar;
        let production = self.production?;
        let places: Vec<_> =
            (0..production.names.len()).filter(|&i| &*production.names[i] == symbol).collect();
        let cited = || grammar.cite(production);
        let (message, help) = match places[..] {
            [i] => {
                let definition = &grammar.symbols[production.symbol(i)];
                if let Some(a) = definition.attribute(name) {
                    return Some(AttributeOccurrence { i, a });
                }
                let own = &definition.name;
                let help = match grammar.is_terminal(production.symbol(i)) {
                    true => format!(
                        "a token has only `{symbol}.text`; `int({symbol}.text)` is its number"
                    ),
                    false => did_you_mean(name, definition.attributes.iter().map(|a| &*a.name))
                        .unwrap_or_else(|| {
                            format!("declare `syn {own}.{name}` or `inh {own}.{name}`")
                        }),
                };
                (format!("{} has no attribute {}", quote(own), quote(name)), help)
            }
            [] => {
                let names = production.names.iter().filter(|name| !name.starts_with('"'));
                let names: Vec<_> = names.take(8).map(|name| quote(name)).collect();
                (
                    format!("{} does not occur in {}", quote(symbol), cited()),
                    format!("its symbols are {}", join_list(&names, "and")),
                )
            }
            _ => (
                format!("{} occurs more than once in {}", quote(symbol), cited()),
                format!("number those on the right side, as in `{symbol}1`"),
            ),
        };
        self.faults
            .push(grammar_error("grammar::undeclared-attribute", message, span).with_help(help));
        None
    }

    pub fn resolve(&mut self, e: &Expr) -> Expr {
        let mut parts = Vec::new();
        if let (ExprOp::Field(name), [owner]) = (&e.kind.op, e.kind.parts.as_slice())
            && let ExprOp::Name(symbol) = &owner.kind.op
            && let Some(production) = self.production
            && !self.locals.contains(symbol)
            && (production.names.contains(symbol) || !self.globals.contains_key(&**symbol))
        {
            let occurrence = self.resolve_occurrence(symbol, name, e.span);
            return Expr::node(
                occurrence.map_or(ExprOp::Undefined, ExprOp::Attribute),
                parts,
                e.span,
            );
        }
        let outer = self.locals.len();
        for part in &e.kind.parts {
            parts.push(ensure_sufficient_stack(|| self.resolve(part)));
            if let ExprOp::Let(name) = &e.kind.op {
                self.locals.push(name.clone());
            }
        }
        self.locals.truncate(outer);
        let op = match &e.kind.op {
            ExprOp::Name(name) => self.resolve_name(name),
            ExprOp::Apply(name) => self.resolve_callee(name, parts.len()),
            ExprOp::Record(names)
                if (1..names.len()).any(|at| names[..at].contains(&names[at])) =>
            {
                Err(("a record has each field once".into(), None))
            }
            op => Ok(op.clone()),
        };
        let op = op.unwrap_or_else(|(message, help)| {
            self.errors.push(load_error("grammar::name", message, e.span).with_optional_help(help));
            ExprOp::Undefined
        });
        Expr::node(op, parts, e.span)
    }

    fn resolve_name(&self, name: &Rc<str>) -> Result<ExprOp, (String, Option<String>)> {
        let quoted = quote(name);
        match self.globals.get(&**name) {
            _ if self.locals.contains(name) => Ok(ExprOp::Name(name.clone())),
            Some(GlobalName::Enum | GlobalName::Term) => Ok(ExprOp::Apply(name.clone())),
            Some(&GlobalName::Constant(at)) if at < self.constants => Ok(ExprOp::Constant(at)),
            Some(GlobalName::Constant(_)) => {
                Err((format!("the constant {quoted} is used before it has a value"), None))
            }
            Some(GlobalName::Function(_)) => {
                Err((format!("the function {quoted} needs its arguments"), None))
            }
            None if &**name == "undefined" => Ok(ExprOp::Undefined),
            None if self.production.is_some_and(|production| production.names.contains(name)) => {
                Err((
                    format!("{quoted} is a symbol, not a value"),
                    Some(format!("name an attribute, as in `{name}.text`")),
                ))
            }
            None => {
                let hint = self.suggest_name(name, self.locals.iter().map(|local| &**local));
                let help =
                    hint.unwrap_or_else(|| format!("declare `enum {name}` or `const {name} = …`"));
                Err((format!("{quoted} is not declared"), Some(help)))
            }
        }
    }

    fn resolve_callee(
        &self,
        name: &Rc<str>,
        given: usize,
    ) -> Result<ExprOp, (String, Option<String>)> {
        let builtin = BUILTINS.iter().find(|builtin| builtin.0 == &**name);
        let (op, wanted) = match (self.globals.get(&**name), builtin) {
            (Some(GlobalName::Term), _) => (ExprOp::Apply(name.clone()), given),
            (Some(&GlobalName::Function(at)), _) => {
                (ExprOp::Function(at), self.grammar.functions[at].parameters.len())
            }
            (_, Some(&(_, builtin, wanted))) => (ExprOp::Builtin(builtin), wanted),
            _ => {
                let hint = self.suggest_name(name, BUILTINS.iter().map(|builtin| builtin.0));
                let help = hint.unwrap_or_else(|| {
                    format!("define it with `fun`, or leave it uninterpreted with `term {name}`")
                });
                return Err((format!("there is no function {}", quote(name)), Some(help)));
            }
        };
        match given == wanted {
            true => Ok(op),
            false => Err((
                format!("{} takes {}, not {given}", quote(name), count(wanted, "argument")),
                None,
            )),
        }
    }

    fn suggest_name<'a>(
        &'a self,
        name: &str,
        others: impl Iterator<Item = &'a str>,
    ) -> Option<String> {
        let all = self.globals.keys().copied().chain(others);
        (self.errors.len() < 20).then(|| did_you_mean(name, all))?
    }
}
