//! The functions that a derivation lists, for its calls.

use std::collections::HashSet;

use super::definitions::{Definitions, Fragment, Spelling};
use super::layout::words::{self, plain_name};
use super::layout::{FUNCTIONS, Part, error};
use crate::book::RuleSet;
use crate::source::{Diagnostic, Severity, Span};
use crate::term::Term;

/// The table that the `functions` section of `part` gives, and the place of its first line.
pub fn read<'a>(
    part: &'a Part,
    definitions: &mut Definitions<'a>,
    rule_set: &RuleSet,
) -> Option<(Term, Span)> {
    let table = rule_set.notation().function_table();
    let is_heading = |name: &str| {
        name.eq_ignore_ascii_case(FUNCTIONS)
            || table.is_some_and(|it| plain_name(it.definition.name) == plain_name(name))
    };
    let lists =
        Vec::from_iter(part.lists.iter().filter(|(heading, _)| is_heading(heading.as_str())));
    let defined = part.definitions.iter().map(Fragment::whole);
    let defined =
        Vec::from_iter(defined.filter_map(|it| Some(it.part(defined_table(it.text, rule_set)?))));
    let listed =
        lists.first().map(|(_, lines)| lines.first().map_or(part.span, |line| line.span()));
    let place = listed.or_else(|| Some(defined.first()?.span()))?;
    let Some(function_table) = table else {
        definitions.errors.push(error(place, "this language has no `functions` section"));
        return None;
    };
    let (mut entries, mut keys) = (Vec::new(), HashSet::new());
    let mut lines = Vec::new();
    let listed = lists.iter().flat_map(|(_, lines)| lines).map(|it| (Fragment::whole(it), false));
    for (text, is_whole) in listed.chain(defined.into_iter().map(|it| (it, true))) {
        let sort = if is_whole {
            function_table.definition.form.sort
        } else {
            function_table.definition.line
        };
        match definitions.whole(text.text, sort, Spelling::Informal) {
            Ok(term) => {
                let term = definitions.reduce(&term, text.span());
                let own = if is_whole { function_table.lines(&term) } else { vec![term] };
                lines.extend(own.into_iter().map(|term| (term, text.span())));
            }
            Err(_) if part.shares_definitions => {}
            Err(failure) => definitions.report_unreadable(text, failure),
        }
    }
    for (term, line) in lines {
        let fault = match function_table.entry_of_line(&term) {
            None => "a line of `functions` cannot hold a hole",
            Some((key, _)) if function_table.is_reserved(&key) => {
                "this function is built in, so `functions` cannot define it"
            }
            Some((key, _)) if !keys.insert(key.fingerprint()) => {
                definitions.errors.push(error(line, "this function is listed twice"));
                continue;
            }
            Some(entry) => {
                entries.push(entry);
                continue;
            }
        };
        definitions.errors.push(wrong_functions(line, fault));
    }
    Some((function_table.of_entries(entries), place))
}

pub fn wrong_functions(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Proof, "proof::functions", message).at(span, "")
}

/// The body of `line`, if it defines the table of functions as in `Σ = {f : (int) → int}`.
pub fn defined_table<'t>(line: &'t str, rule_set: &RuleSet) -> Option<&'t str> {
    let (table, (name, body)) = (rule_set.notation().table.get()?, words::definition(line)?);
    (plain_name(name) == plain_name(table.name)).then_some(body)
}
