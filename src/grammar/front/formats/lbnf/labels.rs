//! The trees that labels and defined functions build.

use std::collections::HashMap;
use std::rc::Rc;

use super::syntax::{Expression, Function, Label, Rule};
use crate::grammar::errors::load_error;
use crate::grammar::origin::Template;
use crate::grammar::parsing::sets::cycles;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::{count, quote};
use crate::source::{Diagnostic, Name, Span};

pub struct LabelResolver<'f> {
    functions: &'f [Function],
    numbers: HashMap<&'f str, usize>,
    /// The functions that the body under way calls.
    callees: Vec<usize>,
    /// For each category, how many of its labels have a number.
    numbered: HashMap<Rc<str>, usize>,
    pub errors: Vec<Diagnostic>,
}

impl<'f> LabelResolver<'f> {
    pub fn new(functions: &'f [Function]) -> Self {
        let numbers = functions.iter().map(|function| &*function.name.text).zip(0..).collect();
        Self {
            functions,
            numbers,
            callees: Vec::new(),
            numbered: HashMap::new(),
            errors: Vec::new(),
        }
    }

    pub fn function_bodies(&mut self) -> Vec<Template> {
        let mut bodies = Vec::new();
        let mut calls = Vec::new();
        for (caller, function) in self.functions.iter().enumerate() {
            self.callees.clear();
            bodies.push(self.expression(&function.body, &function.parameters));
            calls.extend(self.callees.iter().map(|&callee| (caller, callee)));
        }
        for cycle in cycles(calls) {
            let name = &self.functions[cycle[0]].name;
            let message = format!("{} calls itself, so it never gives a tree", quote(&name.text));
            self.errors.push(load_error("grammar::label", message, name.span));
        }
        bodies
    }

    pub fn template(&mut self, rule: &Rule) -> Template {
        let found = rule.items.iter().filter(|item| !item.is_literal).count();
        let first = Template::Argument(0);
        let (written, wanted, template) = match &rule.label {
            Label::Named(name) => {
                return self.apply(name, (0..found).map(Template::Argument).collect());
            }
            Label::Numbered => {
                let category = &rule.category.text;
                let number =
                    self.numbered.entry(category.clone()).and_modify(|it| *it += 1).or_insert(1);
                let arguments = (0..found).map(Template::Argument).collect();
                return Template::Constructor(format!("{category}{number}").into(), arguments);
            }
            Label::Coercion => ("_", 1, first),
            Label::Nil => ("[]", 0, Template::List(Vec::new(), None)),
            Label::Singleton => ("(:[])", 1, Template::List(vec![first], None)),
            Label::Cons => {
                ("(:)", 2, Template::List(vec![first], Some(Template::Argument(1).into())))
            }
        };
        self.check_arity(written, wanted, found, rule.span);
        template
    }

    fn check_arity(&mut self, name: &str, wanted: usize, found: usize, span: Span) {
        if wanted != found {
            let message = format!(
                "{} takes {}, but has {found} here",
                quote(name),
                count(wanted, "argument")
            );
            self.errors.push(load_error("grammar::label", message, span));
        }
    }

    fn apply(&mut self, name: &Name, arguments: Vec<Template>) -> Template {
        let Some(&function) = self.numbers.get(&*name.text) else {
            return Template::Constructor(name.text.clone(), arguments);
        };
        self.check_arity(
            &name.text,
            self.functions[function].parameters.len(),
            arguments.len(),
            name.span,
        );
        self.callees.push(function);
        Template::Call(function, arguments)
    }

    fn expression(&mut self, expression: &Expression, parameters: &[Name]) -> Template {
        let mut inner = |e: &Expression| ensure_sufficient_stack(|| self.expression(e, parameters));
        match expression {
            Expression::Value(token, text) => Template::Value(token, text.text.clone()),
            Expression::List(members, rest) => {
                let members = members.iter().map(&mut inner).collect();
                Template::List(members, rest.as_deref().map(inner).map(Box::new))
            }
            Expression::Apply(name, arguments) => {
                let arguments = Vec::from_iter(arguments.iter().map(inner));
                match parameters.iter().position(|parameter| parameter.text == name.text) {
                    Some(at) if arguments.is_empty() => Template::Argument(at),
                    _ => self.apply(name, arguments),
                }
            }
        }
    }
}
