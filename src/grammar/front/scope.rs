//! Resolving the names in expressions and statements.

use std::collections::HashMap;
use std::rc::Rc;

use super::draft::{self, Draft};
use super::error;
use crate::grammar::expression::{BUILTINS, Exp, Form};
use crate::grammar::model::{
    Condition, Effect, Function, Grammar, Occurrence, Production, Statement, obstacle,
};
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::{count, did_you_mean, join_list, quote};
use crate::source::{Diagnostic, Name, Span};

#[derive(Clone, Copy)]
enum Global {
    Enum,
    Term,
    Constant(usize),
    Function(usize),
}

pub struct Scope<'g> {
    grammar: &'g Grammar,
    globals: HashMap<&'g str, Global>,
    /// The constants from this one on have no value yet.
    constants: usize,
    production: Option<&'g Production>,
    locals: Vec<Rc<str>>,
    errors: &'g mut Vec<Diagnostic>,
    faults: Vec<Diagnostic>,
}

/// Gives `grammar` the constants, functions and statements of `draft`.
pub fn resolve(grammar: &mut Grammar, draft: &Draft, errors: &mut Vec<Diagnostic>) {
    let functions = draft.constants.iter().chain(&draft.functions).map(|function| &function.name);
    distinct(draft.enums.iter().chain(&draft.terms).chain(functions), errors);
    draft.functions.iter().for_each(|function| distinct(&function.parameters, errors));
    let heading = |function: &draft::Function| Function {
        name: function.name.text.clone(),
        parameters: function.parameters.iter().map(|name| name.text.clone()).collect(),
        body: Exp::default(),
    };
    grammar.constants = draft.constants.iter().map(heading).collect();
    grammar.functions = draft.functions.iter().map(heading).collect();

    let headings = grammar.clone();
    let mut scope = Scope::new(&headings, errors);
    for (at, (constant, written)) in grammar.constants.iter_mut().zip(&draft.constants).enumerate()
    {
        constant.body = scope.before_constant(at).resolve(&written.body);
    }
    scope.before_constant(usize::MAX);
    for (function, written) in grammar.functions.iter_mut().zip(&draft.functions) {
        scope.locals.clone_from(&function.parameters);
        function.body = scope.resolve(&written.body);
    }
    scope.locals.clear();
    for (p, written) in draft.productions.iter().enumerate() {
        scope.production = Some(&headings.productions[p]);
        let each = |(position, statement): &_| scope.statement(*position, statement);
        grammar.productions[p].statements = written.statements.iter().filter_map(each).collect();
    }
    grammar.faults.append(&mut scope.faults);
}

fn distinct<'n>(names: impl IntoIterator<Item = &'n Name>, errors: &mut Vec<Diagnostic>) {
    let mut seen = HashMap::new();
    for Name { text, span } in names {
        if let Some(other) = seen.insert(text, *span) {
            let message = format!("{} is declared twice", quote(text));
            errors.push(
                error("grammar::duplicate", message, other.max(*span))
                    .at(other.min(*span), "first here"),
            );
        }
    }
}

impl<'g> Scope<'g> {
    pub fn new(grammar: &'g Grammar, errors: &'g mut Vec<Diagnostic>) -> Self {
        let numbered = |functions: &'g [Function], global: fn(usize) -> Global| {
            functions.iter().enumerate().map(move |(at, function)| (&*function.name, global(at)))
        };
        let globals = (grammar.enums.iter().map(|name| (&**name, Global::Enum)))
            .chain(grammar.terms.iter().map(|name| (&**name, Global::Term)))
            .chain(numbered(&grammar.constants, Global::Constant))
            .chain(numbered(&grammar.functions, Global::Function))
            .collect();
        let (locals, faults) = (Vec::new(), Vec::new());
        Self { grammar, globals, constants: usize::MAX, production: None, locals, errors, faults }
    }

    pub fn before_constant(&mut self, constant: usize) -> &mut Self {
        self.constants = constant;
        self
    }

    fn statement(&mut self, position: usize, written: &draft::Statement) -> Option<Statement> {
        let arguments = written.arguments.iter().map(|e| self.resolve(e)).collect();
        let effect = match &written.effect {
            draft::Effect::Define(symbol, name) => Effect::Define(self.occurrence(
                &symbol.text,
                &name.text,
                symbol.span.to(name.span),
            )?),
            draft::Effect::Require(condition) => Effect::Require(*condition),
            draft::Effect::Print => Effect::Print,
        };
        let (statement, production) =
            (Statement::new(effect, arguments, position, written.span), self.production?);
        let is_known_early = |read: &&Occurrence| match read.i {
            0 => self.grammar.attribute(production, **read).is_inherited,
            i => self.grammar.is_terminal(production.symbol(i)),
        };
        if effect == Effect::Require(Condition::When)
            && let Some(&read) = statement.reads.iter().find(|read| !is_known_early(read))
        {
            let label = quote(&self.grammar.label(production, read));
            let message =
                format!("`when` chooses a reading from above, before {label} has a value");
            let help =
                "read only tokens and the left side's inherited attributes, or write `check`";
            self.errors.push(error("grammar::when", message, written.span).with_help(help));
        }
        Some(statement)
    }

    /// `symbol.name` in the production.
    fn occurrence(&mut self, symbol: &str, name: &str, span: Span) -> Option<Occurrence> {
        let (grammar, production) = (self.grammar, self.production?);
        let places: Vec<_> =
            (0..production.names.len()).filter(|&i| &*production.names[i] == symbol).collect();
        let cited = || grammar.cited(production);
        let (message, help) = match places[..] {
            [i] => {
                let definition = &grammar.symbols[production.symbol(i)];
                if let Some(a) = definition.attribute(name) {
                    return Some(Occurrence { i, a });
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
        self.faults.push(obstacle("grammar::undeclared-attribute", message, span).with_help(help));
        None
    }

    pub fn resolve(&mut self, e: &Exp) -> Exp {
        let mut parts = Vec::new();
        if let (Form::Field(name), [owner]) = (&e.kind.form, e.kind.parts.as_slice())
            && let Form::Name(symbol) = &owner.kind.form
            && let Some(production) = self.production
            && !self.locals.contains(symbol)
            && (production.names.contains(symbol) || !self.globals.contains_key(&**symbol))
        {
            let occurrence = self.occurrence(symbol, name, e.span);
            return Exp::of(occurrence.map_or(Form::Undefined, Form::Attribute), parts, e.span);
        }
        let outer = self.locals.len();
        for part in &e.kind.parts {
            parts.push(ensure_sufficient_stack(|| self.resolve(part)));
            if let Form::Let(name) = &e.kind.form {
                self.locals.push(name.clone());
            }
        }
        self.locals.truncate(outer);
        let form = match &e.kind.form {
            Form::Name(name) => self.name(name),
            Form::Apply(name) => self.callee(name, parts.len()),
            Form::Record(names) if (1..names.len()).any(|at| names[..at].contains(&names[at])) => {
                Err(("a record has each field once".into(), None))
            }
            form => Ok(form.clone()),
        };
        let form = form.unwrap_or_else(|(message, help)| {
            self.errors.push(error("grammar::name", message, e.span).with_optional_help(help));
            Form::Undefined
        });
        Exp::of(form, parts, e.span)
    }

    fn name(&self, name: &Rc<str>) -> Result<Form, (String, Option<String>)> {
        let quoted = quote(name);
        match self.globals.get(&**name) {
            _ if self.locals.contains(name) => Ok(Form::Name(name.clone())),
            Some(Global::Enum | Global::Term) => Ok(Form::Apply(name.clone())),
            Some(&Global::Constant(at)) if at < self.constants => Ok(Form::Constant(at)),
            Some(Global::Constant(_)) => {
                Err((format!("the constant {quoted} is used before it has a value"), None))
            }
            Some(Global::Function(_)) => {
                Err((format!("the function {quoted} needs its arguments"), None))
            }
            None if &**name == "undefined" => Ok(Form::Undefined),
            None if self.production.is_some_and(|production| production.names.contains(name)) => {
                Err((
                    format!("{quoted} is a symbol, not a value"),
                    Some(format!("name an attribute, as in `{name}.text`")),
                ))
            }
            None => {
                let hint = self.similar(name, self.locals.iter().map(|local| &**local));
                let help =
                    hint.unwrap_or_else(|| format!("declare `enum {name}` or `const {name} = …`"));
                Err((format!("{quoted} is not declared"), Some(help)))
            }
        }
    }

    fn callee(&self, name: &Rc<str>, given: usize) -> Result<Form, (String, Option<String>)> {
        let builtin = BUILTINS.iter().find(|builtin| builtin.0 == &**name);
        let (form, wanted) = match (self.globals.get(&**name), builtin) {
            (Some(Global::Term), _) => (Form::Apply(name.clone()), given),
            (Some(&Global::Function(at)), _) => {
                (Form::Function(at), self.grammar.functions[at].parameters.len())
            }
            (_, Some(&(_, builtin, wanted))) => (Form::Builtin(builtin), wanted),
            _ => {
                let hint = self.similar(name, BUILTINS.iter().map(|builtin| builtin.0));
                let help = hint.unwrap_or_else(|| {
                    format!("define it with `fun`, or leave it uninterpreted with `term {name}`")
                });
                return Err((format!("there is no function {}", quote(name)), Some(help)));
            }
        };
        match given == wanted {
            true => Ok(form),
            false => Err((
                format!("{} takes {}, not {given}", quote(name), count(wanted, "argument")),
                None,
            )),
        }
    }

    fn similar<'a>(&'a self, name: &str, others: impl Iterator<Item = &'a str>) -> Option<String> {
        let all = self.globals.keys().copied().chain(others);
        (self.errors.len() < 20).then(|| did_you_mean(name, all))?
    }
}
