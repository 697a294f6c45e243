//! Tells the marks of a right side that are operators from those that are terminals.

use super::dialect::{Dialect, plain_name};
use super::lexemes::{ELLIPSES, Lexeme, Shape};
use super::roles::{BARE, RANGE, Role, role};
use super::rules::WrittenRule;

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];
const REPEATERS: [&str; 3] = ["*", "+", "?"];

pub struct MarkReader<'r> {
    rule: &'r WrittenRule<'r>,
    dialect: &'r Dialect,
    /// For each lexeme, whether it is an operator that is a bracket or follows its operand.
    is_operator: Vec<bool>,
}

impl<'r> MarkReader<'r> {
    pub fn new(rule: &'r WrittenRule<'r>, dialect: &'r Dialect) -> Self {
        let mut this = Self { rule, dialect, is_operator: vec![false; rule.right.len()] };
        let mut open = Vec::<(usize, bool)>::new();
        for (at, lexeme) in rule.right.iter().enumerate() {
            let closes = |&mut (first, _): &mut (usize, bool)| {
                BRACKETS.contains(&(rule.right[first].text, lexeme.text))
            };
            if dialect.is_quoted {
                this.is_operator[at] =
                    lexeme.is_any(BRACKETS.map(<[&str; 2]>::from).as_flattened());
            } else if lexeme.is_any(&BRACKETS.map(|it| it.0)) {
                open.push((at, false));
            } else if lexeme.is_bar() {
                open.last_mut().into_iter().for_each(|(_, has_bar)| *has_bar = true);
            } else if let Some((first, has_bar)) = open.pop_if(closes) {
                let is_group = this.is_group(first, at, has_bar);
                (this.is_operator[first], this.is_operator[at]) = (is_group, is_group);
            }
            this.is_operator[at] |= this.is_postfix(at);
        }
        this
    }

    /// Whether the brackets at `first` and `last`, in a text without quotes, are operators.
    fn is_group(&self, first: usize, last: usize, has_bar: bool) -> bool {
        let right = self.rule.right;
        let inside = &right[first + 1..last];
        let (Some(start), Some(end)) = (inside.first(), inside.last()) else { return false };
        let is_repeated =
            self.looks_like_postfix(last + 1) && !matches!(inside, [only] if self.is_left(only));
        let is_ebnf = self.dialect.has_ebnf_brackets && !right[first].is("(");
        !start.is_bar() && !end.is_bar() && (is_ebnf || has_bar || is_repeated)
    }

    fn is_left(&self, lexeme: &Lexeme) -> bool {
        plain_name(lexeme.text) == plain_name(self.rule.left[0].text)
    }

    /// `digit+ .` has one, but `E+T` and `id++` have none.
    fn looks_like_postfix(&self, at: usize) -> bool {
        let right = self.rule.right;
        let ends_here =
            |next: &Lexeme| !next.is_attached() || next.is_bar() || next.is_any(&[")", "]", "}"]);
        !self.dialect.has_letter_names
            && right.get(at).is_some_and(|mark| mark.is_any(&REPEATERS) && mark.is_attached())
            && right.get(at + 1).is_none_or(ends_here)
    }

    fn is_postfix(&self, at: usize) -> bool {
        let right = self.rule.right;
        let Some(operand) = at.checked_sub(1).map(|before| &right[before]) else { return false };
        let follows_operator = self.is_operator[at - 1] && !operand.is_any(&["(", "[", "{"]);
        if self.dialect.is_quoted {
            return right[at].is_any(&REPEATERS)
                && (follows_operator || operand.shape != Shape::Mark);
        }
        // `Type*` in the rule for `Type` is a pointer or a closure, and no repetition.
        let is_other_name =
            operand.is_name() && self.dialect.defines(operand.text) && !self.is_left(operand);
        self.looks_like_postfix(at)
            && (follows_operator || is_other_name || operand.shape == Shape::Class)
    }

    /// What the marks from `at` on are, if anything, and how many lexemes that takes.
    pub fn read(&self, at: usize) -> (Option<Role>, usize) {
        let right = self.rule.right;
        let mark = &right[at];
        let before = at.checked_sub(1).map(|before| &right[before]);
        if let Some(length) = self.range_length(at) {
            return (Some(role(RANGE, mark.span)), length);
        }
        let is_doubled = right.get(at + 1).is_some_and(|next| next.is("|") && next.is_attached());
        if mark.is("|") && is_doubled && !self.dialect.is_quoted {
            return (Some(role(BARE, mark.span.to(right[at + 1].span))), 2);
        }
        if mark.begins_alternative() {
            // A bar that begins a line only repeats one that ends the line before.
            let is_idle = mark.indentation.is_some() && before.is_none_or(Lexeme::is_bar);
            return ((!is_idle).then(|| role("|", mark.span)), 1);
        }
        let is_binary = before.is_some_and(|it| !it.is_bar())
            && right.get(at + 1).is_some_and(|it| !it.is_bar());
        match mark.text {
            _ if self.is_operator[at] => (Some(role(mark.text, mark.span)), 1),
            "," if self.dialect.is_quoted => (None, 1),
            ";" | "-" if self.dialect.is_quoted && is_binary => {
                (Some(role(mark.text, mark.span)), 1)
            }
            _ => {
                let joins = |&next: &usize| {
                    self.can_join(next - 1) && self.can_join(next) && right[next].is_attached()
                };
                let length = 1 + (at + 1..right.len()).take_while(joins).count();
                (Some(role(BARE, mark.span.to(right[at + length - 1].span))), length)
            }
        }
    }

    /// Whether the lexeme can be a part of a terminal such as `<=`.
    fn can_join(&self, at: usize) -> bool {
        let mark = &self.rule.right[at];
        let is_alone =
            mark.is_bar() || mark.is_any(&["(", ")", "[", "]", "{", "}", ",", ";", "\"", "'", "$"]);
        mark.shape == Shape::Mark && !is_alone && !self.is_operator[at]
    }

    /// The number of lexemes in `| ... |`, `..` or `-`, if that stands between two characters.
    fn range_length(&self, at: usize) -> Option<usize> {
        let right = self.rule.right;
        let skip_bar = |at: usize| at + usize::from(right.get(at).is_some_and(Lexeme::is_bar));
        let dots = right.get(skip_bar(at))?;
        let end = skip_bar(skip_bar(at) + 1);
        let (first, last) = (right[at.checked_sub(1)?].character()?, right.get(end)?.character()?);
        let is_dash = dots.is("-")
            && end == at + 1
            && right[end].shape == Shape::Quoted
            && first.is_alphanumeric();
        let is_alike = first.is_alphanumeric() && first.is_uppercase() == last.is_uppercase()
            || right[end].shape == Shape::Quoted;
        // `E .. F` and `a .. b` are phrases, as in Pascal.
        let is_phrase = right[end].shape == Shape::Word
            && (self.dialect.defines(right[end].text)
                || end == at + 1 && dots.is("..") && !dots.is_attached());
        ((dots.is_any(&ELLIPSES) || is_dash) && first < last && is_alike && !is_phrase)
            .then_some(end - at)
    }
}
