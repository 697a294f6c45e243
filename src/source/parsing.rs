//! What the chumsky parsers of all languages share: tokens, phrase numbers and the nesting limit.
//! Running a parser, and going on after an error, is in `recovery`.

use std::cell::{Cell, RefCell};

use chumsky::DefaultExpected;
use chumsky::error::LabelError;
use chumsky::prelude::*;
use chumsky::util::MaybeRef;

use super::diagnostic::{Diagnostic, Severity};
use super::lexer::{Lexicon, TokenKind};
use super::phrase::{Name, Phrase, PhraseId, PhraseKind};
use super::text::{Source, Span};
use super::wording::group_digits;

pub const NESTING_LIMIT: u32 = 10_000;
/// Room for the statement and the block around a phrase that is just within the limit.
const NESTING_SLACK: u32 = 8;
pub const DIGIT_LIMIT: usize = 1_000_000;
/// Later errors mostly follow from earlier ones, and each recovery may cost a pass over the tokens.
pub(super) const MAX_ERRORS: usize = 20;

pub type Tokens<'a> = &'a [TokenKind];
pub type Extra = extra::Err<RawParseError>;

pub trait Parse<'a, O>: Parser<'a, Tokens<'a>, O, Extra> + Clone + 'a {}
impl<'a, O, P: Parser<'a, Tokens<'a>, O, Extra> + Clone + 'a> Parse<'a, O> for P {}

/// A sort of phrase that an error can ask for, in place of all the tokens that may begin it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExpectedPhrase {
    Expression = 100,
    Statement,
    Type,
    Constant,
    Operator,
    Declaration,
    /// Something that is allowed, but not worth asking for.
    Nothing,
}

/// A failure to parse. It is kept small, because every alternative that is tried makes one.
#[derive(Clone, Copy, Debug)]
pub struct RawParseError {
    pub at: usize,
    /// A set of [`TokenKind`]s and [`ExpectedPhrase`]s.
    pub expected: u128,
}

impl<'a> chumsky::error::Error<'a, Tokens<'a>> for RawParseError {
    fn merge(self, other: Self) -> Self {
        match self.at.cmp(&other.at) {
            std::cmp::Ordering::Less => other,
            std::cmp::Ordering::Equal => Self { expected: self.expected | other.expected, ..self },
            std::cmp::Ordering::Greater => self,
        }
    }
}

impl<'a> LabelError<'a, Tokens<'a>, DefaultExpected<'a, TokenKind>> for RawParseError {
    fn expected_found<E>(expected: E, _: Option<MaybeRef<'a, TokenKind>>, span: SimpleSpan) -> Self
    where
        E: IntoIterator<Item = DefaultExpected<'a, TokenKind>>,
    {
        let bit = |expected: DefaultExpected<'a, TokenKind>| match expected {
            DefaultExpected::Token(kind) => 1u128 << kind.0,
            DefaultExpected::EndOfInput => 1 << TokenKind::END.0,
            _ => 0,
        };
        Self { at: span.start, expected: expected.into_iter().map(bit).fold(0, |a, b| a | b) }
    }
}

impl<'a> LabelError<'a, Tokens<'a>, ExpectedPhrase> for RawParseError {
    fn expected_found<E>(expected: E, _: Option<MaybeRef<'a, TokenKind>>, span: SimpleSpan) -> Self
    where
        E: IntoIterator<Item = ExpectedPhrase>,
    {
        Self { at: span.start, expected: expected.into_iter().fold(0, |set, w| set | 1 << w as u8) }
    }

    fn label_with(&mut self, wanted: ExpectedPhrase) {
        self.expected = 1 << wanted as u8;
    }
}

/// The tokens of one text, and the state of the parser that reads them.
pub struct TokenStream<'s> {
    pub source: &'s Source,
    pub lexicon: &'static Lexicon,
    pub kinds: Vec<TokenKind>,
    spans: Vec<Span>,
    next_id: Cell<PhraseId>,
    depth: Cell<u32>,
    /// The first limit that was passed, which ends the parse.
    pub(super) limit: RefCell<Option<Diagnostic>>,
    /// Each error, after the index of the token that begins its statement.
    pub(super) errors: RefCell<Vec<(usize, RawParseError)>>,
}

impl<'s> TokenStream<'s> {
    /// Scans `source` from offset `from`. Phrases are numbered from `first_id`.
    pub fn new(
        source: &'s Source,
        from: usize,
        lexicon: &'static Lexicon,
        first_id: PhraseId,
    ) -> Self {
        Self {
            next_id: Cell::new(first_id),
            ..Self::of_tokens(source, lexicon, lexicon.tokens(source.text(), from))
        }
    }

    pub fn of_tokens(
        source: &'s Source,
        lexicon: &'static Lexicon,
        tokens: impl IntoIterator<Item = (TokenKind, Span)>,
    ) -> Self {
        let (kinds, spans) = tokens.into_iter().unzip();
        Self {
            source,
            lexicon,
            kinds,
            spans,
            next_id: Cell::new(0),
            depth: Cell::new(0),
            limit: None.into(),
            errors: Vec::new().into(),
        }
    }

    /// A number that no phrase has yet.
    pub fn fresh_id(&self) -> PhraseId {
        self.next_id.replace(self.next_id.get() + 1)
    }

    pub fn kind(&self, index: usize) -> TokenKind {
        self.kinds.get(index).copied().unwrap_or(TokenKind::END)
    }

    /// The place of token `index`. Past the last token it is the point just after that one.
    pub fn token_span(&self, index: usize) -> Span {
        let end = self.spans.last().map_or(self.source.text().len(), |last| last.end());
        self.spans.get(index).copied().unwrap_or(Span::new(end, end))
    }

    pub fn text(&self, index: usize) -> &'s str {
        self.source.slice(self.token_span(index))
    }

    pub fn span(&self, tokens: SimpleSpan) -> Span {
        self.token_span(tokens.start)
            .to(self.token_span(tokens.end.saturating_sub(1).max(tokens.start)))
    }

    /// Whether token `index` is the first on its line.
    pub fn starts_line(&self, index: usize) -> bool {
        let Some(before) = index.checked_sub(1) else { return true };
        let between = Span::new(self.token_span(before).end(), self.token_span(index).start());
        self.source.slice(between).contains('\n')
    }

    pub fn phrase<K: PhraseKind>(&self, kind: K, tokens: SimpleSpan) -> Phrase<K> {
        self.phrase_at(kind, self.span(tokens))
    }

    pub fn phrase_at<K: PhraseKind>(&self, kind: K, span: Span) -> Phrase<K> {
        let phrase = Phrase::new(kind, span, self.fresh_id());
        if phrase.height > NESTING_LIMIT + NESTING_SLACK {
            self.too_deep(span.last_byte());
        }
        phrase
    }

    fn too_deep(&self, span: Span) {
        self.limit.borrow_mut().get_or_insert_with(|| {
            let message =
                format!("phrases are nested past the limit of {}", group_digits(NESTING_LIMIT));
            Diagnostic::new(Severity::Limit, "limit::nesting", message)
                .at(span, "too deep here")
                .with_help("each operator of a chain counts as a level; split the phrase up")
        });
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.limit.borrow().is_some() || self.errors.borrow().len() >= MAX_ERRORS
    }

    /// A keyword or a symbol.
    pub fn word<'a>(&'a self, word: &str) -> impl Parse<'a, TokenKind> + use<'a> {
        just(self.lexicon.kind(word))
    }

    /// Any token of `kind`, as its text and place.
    pub fn token<'a>(&'a self, kind: TokenKind) -> impl Parse<'a, (&'a str, Span)> {
        just(kind).filter(|_| self.limit.borrow().is_none()).map_with(|_, extra| {
            let span = self.span(extra.span());
            (self.source.slice(span), span)
        })
    }

    pub fn name<'a>(&'a self) -> impl Parse<'a, Name> {
        self.token(TokenKind::NAME).map(|(text, span)| Name { text: text.into(), span })
    }

    /// The digits of an integer literal.
    pub fn digits<'a>(&'a self) -> impl Parse<'a, &'a str> {
        self.token(TokenKind::INTEGER).map(|(digits, span)| {
            if digits.len() <= DIGIT_LIMIT {
                return digits;
            }
            let message =
                format!("this number is past the limit of {} digits", group_digits(DIGIT_LIMIT));
            let error = Diagnostic::new(Severity::Limit, "limit::integer", message).at(span, "");
            self.limit.borrow_mut().get_or_insert(error);
            "0"
        })
    }

    /// One of `words`, as the thing that it means.
    pub fn one_of<'a, T: Copy + 'a>(
        &'a self,
        words: &[(&str, T)],
    ) -> impl Parse<'a, T> + use<'a, T> {
        choice(words.iter().map(|&(word, meaning)| self.word(word).to(meaning)).collect::<Vec<_>>())
    }

    /// Members between brackets, with commas between them and perhaps after the last.
    pub fn comma_separated<'a, O: 'a, P: Parse<'a, O>>(
        &'a self,
        open: &str,
        member: P,
        close: &str,
    ) -> impl Parse<'a, Vec<O>> + use<'a, O, P> {
        let members = member.separated_by(self.word(",")).allow_trailing().collect();
        members.delimited_by(self.word(open), self.word(close))
    }

    /// `inner`, counted as a level of nesting. Every recursion of a parser passes through this.
    pub fn nested<'a, O: 'a>(&'a self, inner: impl Parse<'a, O>) -> impl Parse<'a, O> {
        let fail = |at: usize| RawParseError { at, expected: 0 };
        let enter = custom(move |input| {
            let at = *input.cursor().inner();
            if self.depth.replace(self.depth.get() + 1) > NESTING_LIMIT + NESTING_SLACK {
                self.too_deep(self.token_span(at));
            }
            if self.has_given_up() { Err(fail(at)) } else { Ok(()) }
        });
        let leave = custom(|_| {
            self.depth.update(|depth| depth - 1);
            Ok(())
        });
        let leave_and_fail = custom(move |input| {
            self.depth.update(|depth| depth - 1);
            Err(fail(*input.cursor().inner()))
        });
        enter.ignore_then(inner).then_ignore(leave).or(leave_and_fail)
    }
}

/// How the items of a list end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ListTerminator {
    /// A `;` stands between items.
    Separated,
    /// Each ends in its own `;`.
    Terminated,
    /// Each ends in its own `;` or closing brace.
    Closed,
}
