//! The rules that `separator`, `terminator`, `coercions` and `rules` stand for.

use super::syntax::{Label, Rule};
use crate::grammar::front::ast::ParsedSymbol;
use crate::source::{Name, Span};

#[derive(Clone, Copy)]
pub struct ListShape {
    /// Whether the mark stands between the members, and not after each.
    pub is_separated: bool,
    pub is_nonempty: bool,
}

pub fn list_of(member: &Name) -> Name {
    Name { text: format!("[{}]", member.text).into(), span: member.span }
}

/// Each word of a string is a terminal of its own.
pub fn terminals(string: &Name) -> Vec<ParsedSymbol> {
    let terminal =
        |word: &str| ParsedSymbol::literal(Name { text: word.into(), span: string.span });
    string.text.split_whitespace().map(terminal).collect()
}

pub fn list(shape: ListShape, member: &Name, mark: &Name, span: Span) -> Vec<Rule> {
    let rule = |label, items| Rule { label, category: list_of(member), items, span };
    let alone = vec![ParsedSymbol::named(member.clone())];
    let marked = [alone.clone(), terminals(mark)].concat();
    let mut rules = Vec::new();
    if !shape.is_nonempty {
        rules.push(rule(Label::Nil, Vec::new()));
    }
    if shape.is_separated && marked.len() > 1 {
        rules.push(rule(Label::Singleton, alone));
    } else if shape.is_nonempty {
        rules.push(rule(Label::Singleton, marked.clone()));
    }
    rules.push(rule(Label::Cons, [marked, vec![ParsedSymbol::named(list_of(member))]].concat()));
    rules
}

pub fn coercions(category: &Name, levels: usize, span: Span) -> Vec<Rule> {
    let name = |text: &str| Name { text: text.into(), span: category.span };
    let level = |n| if n == 0 { category.clone() } else { name(&format!("{}{n}", category.text)) };
    let rule = |n, items| Rule { label: Label::Coercion, category: level(n), items, span };
    let [open, close] = ["(", ")"].map(|text| ParsedSymbol::literal(name(text)));
    let parenthesised = rule(levels, vec![open, ParsedSymbol::named(level(0)), close]);
    (0..levels)
        .map(|n| rule(n, vec![ParsedSymbol::named(level(n + 1))]))
        .chain([parenthesised])
        .collect()
}

/// A label is made of the category and the only item, or else of the category and a number.
pub fn alternatives(category: &Name, alternatives: Vec<Vec<ParsedSymbol>>) -> Vec<Rule> {
    let is_word = |text: &str| text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '\''));
    let rule = |(number, items): (usize, Vec<ParsedSymbol>)| {
        let suffix = match &items[..] {
            [only] if !only.is_literal => only.name.text.replace('[', "List").replace(']', ""),
            [only] if is_word(&only.name.text) => format!("_{}", only.name.text),
            [_] => format!("_{number}"),
            _ => number.to_string(),
        };
        let span =
            items.iter().map(|item| item.name.span).reduce(Span::to).unwrap_or(category.span);
        let label = Label::Named(Name { text: format!("{}{suffix}", category.text).into(), span });
        Rule { label, category: category.clone(), items, span }
    };
    (1..).zip(alternatives).map(rule).collect()
}
