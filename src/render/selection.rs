//! The rules that `entail rules` is asked for.

use std::rc::Rc;

use crate::book::{Book, RuleSet, Schema};
use crate::source::wording::{nearest, quote};

/// Some of the rules of one rule file.
pub(crate) struct RuleSelection<'a> {
    pub rule_set: &'a RuleSet,
    pub rules: Vec<&'a Schema>,
    /// The lines that declare its syntax, if all its rules are asked for and a file has them.
    pub declarations: &'a [String],
}

impl<'a> RuleSelection<'a> {
    /// The rules called `names`, in any letter case, or all rules if there are no names.
    pub fn select(
        rule_sets: &'a [RuleSet],
        books: &'a [Rc<Book>],
        names: &[String],
    ) -> Result<Vec<Self>, String> {
        let all =
            || rule_sets.iter().zip(books).map(|(rule_set, book)| (rule_set, rule_set.rules(book)));
        let known = || all().flat_map(|(_, rules)| rules).flat_map(Schema::names);
        if let Some(unknown) = names.iter().find(|name| !known().any(|rule| is_called(rule, name)))
        {
            let begins =
                known().find(|rule| rule.to_lowercase().starts_with(&unknown.to_lowercase()));
            let hint = nearest(unknown, known())
                .or(begins)
                .map_or_else(String::new, |rule| format!("; did you mean `{rule}`?"));
            return Err(format!("there is no rule {}{hint}", quote(unknown)));
        }
        let is_wanted = |schema: &&Schema| {
            names.is_empty()
                || names.iter().any(|name| schema.names().any(|own| is_called(own, name)))
        };
        let selections = all().zip(books).map(|((rule_set, rules), book)| {
            let declarations = if names.is_empty() { &book.declarations[..] } else { &[] };
            Self { rule_set, rules: rules.filter(is_wanted).collect(), declarations }
        });
        Ok(selections.filter(|it| !it.rules.is_empty() || !it.declarations.is_empty()).collect())
    }
}

/// The cases of a rule, such as `WhileTrue`, go by the name of their construct too.
fn is_called(rule: &str, name: &str) -> bool {
    ["", "True", "False", "Return"]
        .iter()
        .any(|case| rule.eq_ignore_ascii_case(&format!("{name}{case}")))
}
