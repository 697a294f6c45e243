//! Why a text cannot be read, and what is wrong with the definitions themselves.

use std::cell::OnceCell;

use super::{DefinedNames, Definition, Definitions, Fragment, Spelling, name_clash};
use crate::source::wording::quote;
use crate::source::{Diagnostic, Severity};
use crate::term::literal::word;
use crate::term::read::{NameResolver, ReadFailure};
use crate::term::{Sort, Term};
use crate::verify::layout::error;
use crate::verify::mistake::describe_difference;

impl<'a> Definitions<'a> {
    /// The definition that `name` has, if it was tried and could not be read.
    fn unreadable_definition(&self, name: &str) -> Option<usize> {
        let is_broken = |Definition { readings, failure, is_circular, .. }: &Definition| {
            (*is_circular || failure.is_some()) && readings.iter().all(|(_, term)| term.is_none())
        };
        self.numbers.get(name).copied().filter(|&number| is_broken(&self.all[number]))
    }

    /// Reports why `text` was not read, which may lie in a definition that it uses.
    pub fn report_unreadable(&mut self, text: Fragment<'a>, failure: ReadFailure) {
        self.report_cause(
            self.unreadable_definition(word(&text.text[failure.at..])),
            text,
            failure,
        );
    }

    fn report_cause(
        &mut self,
        mut culprit: Option<usize>,
        mut text: Fragment<'a>,
        mut failure: ReadFailure,
    ) {
        while let Some(number) = culprit {
            let definition = &mut self.all[number];
            if std::mem::replace(&mut definition.is_blamed, true) {
                return;
            }
            let (name, body) = (definition.name, definition.body);
            let Some(own) = definition.failure.clone().filter(|_| !definition.is_circular) else {
                return self.errors.push(error(
                    body.span(),
                    format!("{} is defined in terms of itself", quote(name)),
                ));
            };
            (text, failure) = (body, *own);
            // An update begins with the environment that it changes.
            let suspects = [body.text, &body.text[failure.at..]];
            culprit = suspects
                .into_iter()
                .filter_map(|rest| self.unreadable_definition(word(rest)))
                .find(|&other| other != number);
        }
        let rest = &text.text[failure.at..];
        let name = word(rest);
        if let Some(&number) = self.numbers.get(name).filter(|_| failure.wants_identifier) {
            let body = self.all[number].body.span();
            return self.errors.push(name_clash(body, name, "is a variable"));
        }
        if !name.is_empty()
            && !self.numbers.contains_key(name)
            && failure.wants_term
            && !failure.is_too_deep
        {
            return self.report_once(
                text,
                &failure,
                format!("if {} is a name, define it under `where`", quote(name)),
            );
        }
        self.errors.push(self.unreadable(text, &failure));
    }

    pub fn report_once(&mut self, text: Fragment, failure: &ReadFailure, help: String) {
        if self.advised.insert(help.clone()) {
            self.errors.push(self.unreadable(text, failure).with_help(help));
        }
    }

    fn unreadable(&self, text: Fragment, failure: &ReadFailure) -> Diagnostic {
        let rest = &text.text[failure.at..];
        let span = text.part(&rest[..word(rest).len()]).span();
        match failure.is_too_deep {
            true => {
                Diagnostic::new(Severity::Limit, "limit::nesting", &failure.message).at(span, "")
            }
            false if self.errors.is_empty() => error(span, &failure.message)
                .with_note(format!("a step looks like\n  {}", self.notation.example)),
            false => error(span, &failure.message),
        }
    }

    /// Reports a definition that changes a constant, or that could be mistaken for a variable.
    fn check_name(&mut self, number: usize) {
        let Definition { name, body, is_variable, .. } = self.all[number];
        let constant = self.reserved.contains(name).then(|| self.notation.constant(name));
        let clash = if let Some((sort, value)) = constant.flatten() {
            let written = self.read_with_all_it_needs(number, sort);
            (written != Some(value)).then_some("has a value of its own")
        } else if is_variable {
            let mut sorts = self.notation.sorts_with_variables();
            sorts.any(|sort| self.lookup(name, sort).is_some()).then_some("is a variable")
        } else {
            None
        };
        self.errors.extend(clash.map(|clash| name_clash(body.span(), name, clash)));
    }

    /// Reports the `rest` of a definition, unless it is the same environment again.
    fn check_chain(&mut self, number: usize, rest: Fragment<'a>) {
        let mut readings = self.all[number].readings.iter();
        let is_environment = |(sort, term): &(Sort, Option<Term>)| {
            Some((*sort, term.clone()?)).filter(|_| self.notation.takes_environment(*sort))
        };
        let Some((sort, value)) = readings.find_map(is_environment) else { return };
        match self
            .whole(rest.text, sort, Spelling::Informal)
            .map(|it| self.reduce(&it, rest.span()))
        {
            Ok(found) if found.agrees(&value) => {}
            Ok(found) => {
                let message = format!("wrong equation: {}", describe_difference(&value, &found));
                self.errors.push(
                    Diagnostic::new(Severity::Proof, "proof::definition", message)
                        .at(rest.span(), ""),
                );
            }
            Err(failure) => self.report_unreadable(rest, failure),
        }
    }

    /// Reads the definitions that no step has used.
    pub fn read_unused(&mut self) {
        for number in 0..self.all.len() {
            let is_read = self.all[number].readings.iter().any(|(_, term)| term.is_some());
            let environments = self.notation.names.environments.iter().map(|(sort, ..)| *sort);
            let mut sorts = environments.chain(
                self.notation.all_forms().flat_map(|form| form.slots().map(|slot| slot.sort)),
            );
            if !is_read
                && !self.all[number].is_blamed
                && !sorts.any(|sort| self.read_with_all_it_needs(number, sort).is_some())
            {
                let Definition { body, ref failure, .. } = self.all[number];
                failure
                    .clone()
                    .into_iter()
                    .for_each(|failure| self.report_cause(Some(number), body, *failure));
            }
        }
    }

    pub fn finish(mut self) -> (DefinedNames<'a>, Vec<Diagnostic>) {
        (0..self.all.len()).for_each(|number| self.check_name(number));
        std::mem::take(&mut self.chains)
            .into_iter()
            .for_each(|(number, rest)| self.check_chain(number, rest));
        self.errors.sort_by_key(Diagnostic::span);
        self.errors.dedup_by_key(|error| error.span());
        let value =
            |it: &Definition<'a>| Some((it.name, it.readings.iter().find_map(|it| it.1.clone())?));
        let all = Vec::from_iter(self.all.iter().filter_map(value));
        let names = all.iter().rev().map(|(name, value)| (value.fingerprint(), *name)).collect();
        (DefinedNames { names, values: OnceCell::new(), all }, self.errors)
    }
}
