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

/// `items` with a terminal for each word of a string.
pub fn with_words_apart(items: Vec<ParsedSymbol>) -> Vec<ParsedSymbol> {
    let words = |item: &ParsedSymbol| {
        let word =
            |text: &str| ParsedSymbol { name: Name { text: text.into(), ..item.name }, ..*item };
        Vec::from_iter(item.name.text.split_whitespace().map(word))
    };
    items.iter().flat_map(words).collect()
}

pub fn list(shape: ListShape, member: &Name, mark: &Name, span: Span) -> Vec<Rule> {
    let rule = |label, items| Rule { label, category: list_of(member), items, span };
    let alone = vec![ParsedSymbol::named(member.clone())];
    let mark =
        Some(Name { text: mark.text.trim().into(), ..*mark }).filter(|it| !it.text.is_empty());
    let marked = Vec::from_iter(alone.iter().cloned().chain(mark.map(ParsedSymbol::literal)));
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

/// A label is made of the category and the only item, if that is a word.
pub fn alternatives(category: &Name, alternatives: Vec<Vec<ParsedSymbol>>) -> Vec<Rule> {
    let is_word = |text: &str| text.chars().all(|c| c.is_alphanumeric() || c == '_');
    let rule = |items: Vec<ParsedSymbol>| {
        let span =
            items.iter().map(|item| item.name.span).reduce(Span::to).unwrap_or(category.span);
        let label = match &items[..] {
            [only] if is_word(&only.name.text) => {
                let link = if only.is_literal { "_" } else { "" };
                Label::Named(Name {
                    text: [&category.text, link, &only.name.text].concat().into(),
                    span,
                })
            }
            _ => Label::Numbered,
        };
        Rule { label, category: category.clone(), items: with_words_apart(items), span }
    };
    alternatives.into_iter().map(rule).collect()
}
