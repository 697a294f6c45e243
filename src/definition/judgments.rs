//! The forms of a file's judgments.

use super::errors::{Result, ensure_at_most, malformed, mistake};
use super::extension::Layout;
use super::forms::{Mark, WrittenForm};
use super::layout::{Heading, Scope};
use super::syntax::Syntax;
use super::tokens::{Token, TokenKind, tokenise};
use crate::book::Kind;
use crate::source::{Source, Span};
use crate::term::{Declaration, Form, FormKind, Sort, Subsorts, intern};

const MOST_JUDGMENTS: usize = 100;

/// A judgment is printed with these symbols, however its file spells them.
const SYMBOLS: [(&str, &str); 4] = [("|->", "↦"), ("|-", "⊢"), ("==>", "⇓"), ("->", "→")];

pub struct WrittenJudgment {
    pub part: Option<Kind>,
    /// As it is written, without its tag.
    pub text: String,
    form: WrittenForm,
    /// The text of the language that declares it.
    language: Span,
}

pub fn read(source: &Source, layout: &Layout, syntax: &mut Syntax) -> Result<Vec<WrittenJudgment>> {
    let mut judgments = Vec::<WrittenJudgment>::new();
    for section in layout.sections(Heading::Judgments, Scope::WholeFile) {
        let (part, scope) = (section.part, Scope::of(section.part));
        let metavariables = syntax.metavariables(scope, section.first);
        for &line in &section.lines {
            let tokens = tokenise(source, line, &|text| metavariables.read(text))?;
            let tokens = Vec::from_iter(tokens.into_iter().flat_map(with_symbol));
            let form = WrittenForm::read(&tokens, line)?;
            if form.level.is_some()
                || !form.binders.is_empty()
                || form.lone_metavariable().is_some()
            {
                let message =
                    "a judgment is a form with a literal in it, and has no level or binder";
                return Err(malformed(line, message, "write it as in `Γ ⊢ e : t  [gives t]`"));
            }
            // A judgment takes the place of a base's that asks the same, and may give other results.
            judgments.retain(|it| {
                it.language == section.language
                    || it.part != part
                    || !asks_the_same(&it.form, &form)
            });
            let is_same =
                |it: &&WrittenJudgment| scope.sees(it.part) && it.form.outline() == form.outline();
            if let Some(other) = judgments.iter().find(is_same) {
                let error = mistake(
                    "rules::duplicate",
                    line,
                    "this judgment is declared twice",
                    "remove one",
                );
                return Err(error.at(other.form.span, "the other one"));
            }
            syntax.add_members(part, &form);
            judgments.push(WrittenJudgment {
                part,
                text: source.slice(form.span).to_owned(),
                form,
                language: section.language,
            });
            ensure_at_most(judgments.len(), MOST_JUDGMENTS, "judgments", line)?;
        }
    }
    Ok(judgments)
}

fn asks_the_same(a: &WrittenForm, b: &WrittenForm) -> bool {
    let slots = a.slots().zip(b.slots()).enumerate();
    let mut givens = slots.filter(|(at, _)| !a.results.contains(at));
    (&a.shape, &a.results) == (&b.shape, &b.results) && givens.all(|(_, (a, b))| a.sort == b.sort)
}

/// `token`, with an arrow or a turnstile at its start as a token of its own, as in `->*`.
fn with_symbol(token: Token) -> Vec<Token> {
    let split =
        SYMBOLS.iter().find_map(|&(ascii, symbol)| Some((symbol, token.text.strip_prefix(ascii)?)));
    let Some((symbol, rest)) = split.filter(|_| matches!(token.kind, TokenKind::Literal)) else {
        return vec![token];
    };
    let span = Span::new(token.span.end() - rest.len(), token.span.end());
    let rest = Token { text: intern(rest), span, is_spaced: false, ..token.clone() };
    [Token { text: symbol, ..token }, rest].into_iter().filter(|it| !it.text.is_empty()).collect()
}

/// What tells which slot of a judgment is the phrase that it is about.
pub struct SortRoles<'a> {
    pub subsorts: &'a Subsorts,
    pub program: Option<Sort>,
    pub phrases: &'a [Sort],
    pub maps: &'a [Sort],
}

impl SortRoles<'_> {
    fn is_map(&self, sort: Sort) -> bool {
        self.maps.iter().any(|&map| self.subsorts.includes(map, sort))
    }

    /// The lower, the more likely a slot of `sort` is the subject.
    fn distance(&self, sort: Sort) -> u8 {
        match sort {
            _ if self.is_map(sort) => 3,
            _ if Some(sort) == self.program => 0,
            _ if self.phrases.contains(&sort) => 1,
            _ => 2,
        }
    }
}

impl WrittenJudgment {
    /// Its arguments are the given slots, of which the subject is the last, and then the results.
    pub fn declaration(&self, roles: &SortRoles) -> Declaration {
        let (results, slots) = (&self.form.results, Vec::from_iter(self.form.slots()));
        let given = (0..slots.len()).filter(|slot| !results.contains(slot));
        let subject = given.rev().min_by_key(|&slot| roles.distance(slots[slot].sort));
        let (pieces, is_shared) =
            (self.form.pieces_with_results_last(subject), self.form.has_mark(Mark::Shared));
        let gives_only_maps = results.iter().all(|&slot| roles.is_map(slots[slot].sort));
        let kind = FormKind::Judgment {
            inputs: slots.len() - results.len(),
            is_statement_level: gives_only_maps || is_shared || self.form.has_mark(Mark::Section),
            is_shared,
        };
        let identity = format!("judgment {} {}", self.form.shape, self.form.outline());
        let form = Form::new(&identity, Sort::JUDGMENT, kind, pieces.clone());
        Declaration::new(Sort::JUDGMENT, form, pieces)
    }
}
