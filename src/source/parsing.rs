//! What the chumsky parsers of all languages share: tokens, phrase numbers, the nesting limit
//! and recovery from errors.

use std::cell::{Cell, RefCell};

use chumsky::DefaultExpected;
use chumsky::error::LabelError;
use chumsky::prelude::*;
use chumsky::util::MaybeRef;

use super::diagnostic::{Diagnostic, Severity};
use super::lexer::{Kind, Lexicon};
use super::phrase::{Constructor, Name, Phrase, PhraseId};
pub use super::syntax_error::{Advice, ParseFailure};
use super::text::{Source, Span};
use super::wording::group_digits;

pub const NESTING_LIMIT: u32 = 10_000;
/// Room for the statement and the block around a phrase that is just within the limit.
const NESTING_SLACK: u32 = 8;
pub const DIGIT_LIMIT: usize = 1_000_000;
/// Later errors are mostly echoes, and each recovery may cost a pass over the tokens.
const MOST_ERRORS: usize = 20;

pub type Tokens<'a> = &'a [Kind];
pub type Extra = extra::Err<Unexpected>;

pub trait Parse<'a, O>: Parser<'a, Tokens<'a>, O, Extra> + Clone + 'a {}
impl<'a, O, P: Parser<'a, Tokens<'a>, O, Extra> + Clone + 'a> Parse<'a, O> for P {}

/// A sort of phrase that an error can ask for, in place of all the tokens that may begin it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Expression = 100,
    Statement,
    Type,
    Constant,
    Operator,
    Declaration,
    /// Something that is allowed, but not worth asking for.
    Nothing,
}

/// A failure to parse. It is two words, because every alternative that is tried makes one.
#[derive(Clone, Copy, Debug)]
pub struct Unexpected {
    pub at: usize,
    /// A set of [`Kind`]s and [`Wanted`]s.
    pub expected: u128,
}

impl<'a> chumsky::error::Error<'a, Tokens<'a>> for Unexpected {
    fn merge(self, other: Self) -> Self {
        match self.at.cmp(&other.at) {
            std::cmp::Ordering::Less => other,
            std::cmp::Ordering::Equal => Self { expected: self.expected | other.expected, ..self },
            std::cmp::Ordering::Greater => self,
        }
    }
}

impl<'a> LabelError<'a, Tokens<'a>, DefaultExpected<'a, Kind>> for Unexpected {
    fn expected_found<E>(expected: E, _: Option<MaybeRef<'a, Kind>>, span: SimpleSpan) -> Self
    where
        E: IntoIterator<Item = DefaultExpected<'a, Kind>>,
    {
        let bit = |expected: DefaultExpected<'a, Kind>| match expected {
            DefaultExpected::Token(kind) => 1u128 << kind.0,
            DefaultExpected::EndOfInput => 1 << Kind::END.0,
            _ => 0,
        };
        Self { at: span.start, expected: expected.into_iter().map(bit).fold(0, |a, b| a | b) }
    }
}

impl<'a> LabelError<'a, Tokens<'a>, Wanted> for Unexpected {
    fn expected_found<E>(expected: E, _: Option<MaybeRef<'a, Kind>>, span: SimpleSpan) -> Self
    where
        E: IntoIterator<Item = Wanted>,
    {
        Self { at: span.start, expected: expected.into_iter().fold(0, |set, w| set | 1 << w as u8) }
    }

    fn label_with(&mut self, wanted: Wanted) {
        self.expected = 1 << wanted as u8;
    }
}

/// The tokens of one text, and the state of the parser that reads them.
pub struct Stream<'s> {
    pub source: &'s Source,
    pub lexicon: &'static Lexicon,
    pub kinds: Vec<Kind>,
    spans: Vec<Span>,
    next_id: Cell<PhraseId>,
    depth: Cell<u32>,
    limit: RefCell<Option<Diagnostic>>,
    /// Each error, after the index of the token that begins its statement.
    errors: RefCell<Vec<(usize, Unexpected)>>,
}

impl<'s> Stream<'s> {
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
        tokens: impl IntoIterator<Item = (Kind, Span)>,
    ) -> Self {
        let ((kinds, spans), next_id, depth) =
            (tokens.into_iter().unzip(), Cell::new(0), Cell::new(0));
        Self {
            source,
            lexicon,
            kinds,
            spans,
            next_id,
            depth,
            limit: None.into(),
            errors: Vec::new().into(),
        }
    }

    /// A number that no phrase has yet.
    pub fn fresh_id(&self) -> PhraseId {
        self.next_id.replace(self.next_id.get() + 1)
    }

    pub fn kind(&self, index: usize) -> Kind {
        self.kinds.get(index).copied().unwrap_or(Kind::END)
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

    pub fn phrase<K: Constructor>(&self, kind: K, tokens: SimpleSpan) -> Phrase<K> {
        self.phrase_at(kind, self.span(tokens))
    }

    pub fn phrase_at<K: Constructor>(&self, kind: K, span: Span) -> Phrase<K> {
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

    fn has_given_up(&self) -> bool {
        self.limit.borrow().is_some() || self.errors.borrow().len() >= MOST_ERRORS
    }

    /// A keyword or a symbol.
    pub fn word<'a>(&'a self, word: &str) -> impl Parse<'a, Kind> + use<'a> {
        just(self.lexicon.kind(word))
    }

    /// Any token of `kind`, as its text and place.
    pub fn token<'a>(&'a self, kind: Kind) -> impl Parse<'a, (&'a str, Span)> {
        just(kind).filter(|_| self.limit.borrow().is_none()).map_with(|_, extra| {
            let span = self.span(extra.span());
            (self.source.slice(span), span)
        })
    }

    pub fn name<'a>(&'a self) -> impl Parse<'a, Name> {
        self.token(Kind::NAME).map(|(text, span)| Name { text: text.into(), span })
    }

    /// The digits of an integer literal.
    pub fn digits<'a>(&'a self) -> impl Parse<'a, &'a str> {
        self.token(Kind::INTEGER).map(|(digits, span)| {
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
    pub fn in_commas<'a, O: 'a, P: Parse<'a, O>>(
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
        let fail = |at: usize| Unexpected { at, expected: 0 };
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

    /// `item`, which must come here. If it does not parse, the error is kept and the tokens up
    /// to the next `;` are skipped, so that one run finds the later errors too.
    pub fn recovering<'a, O: 'a>(
        &'a self,
        item: impl Parse<'a, O>,
        ending: Ending,
    ) -> impl Parse<'a, Option<O>> {
        custom(move |input| {
            let (checkpoint, start) = (input.save(), *input.cursor().inner());
            match input.parse(&item) {
                Ok(item) => Ok(Some(item)),
                Err(error) if self.has_given_up() => Err(error),
                Err(error) => {
                    self.errors.borrow_mut().push((start, error));
                    input.rewind(checkpoint);
                    (start..self.resumption(start, error.at, ending)).for_each(|_| input.skip());
                    Ok(None)
                }
            }
        })
    }

    /// The token at which to go on, after the item that begins at `start` failed at `error`.
    fn resumption(&self, start: usize, error: usize, ending: Ending) -> usize {
        let (open, close) = self.lexicon.braces;
        let (mut braces, mut parentheses) = (0, 0);
        let is_over = |at: usize, braces: i32| {
            braces == 0
                && at >= error
                && !matches!((self.text(start), self.text(at + 1)), (_, "else") | ("do", "while"))
        };
        for at in start..self.kinds.len() {
            match self.text(at) {
                "(" => parentheses += 1,
                ")" => parentheses -= 1,
                word if word.eq_ignore_ascii_case(open) => braces += 1,
                word if word == close
                    && braces == 0
                    && (at > start || ending == Ending::Separated) =>
                {
                    return at;
                }
                word if word.eq_ignore_ascii_case(close) => {
                    braces = 0.max(braces - 1);
                    if ending == Ending::Closed && is_over(at, braces) {
                        return at + 1 + usize::from(self.text(at + 1) == ";");
                    }
                }
                // The semicolons of `for (…; …; …)` end nothing.
                ";" if is_over(at, braces) && (parentheses <= 0 || self.starts_line(at + 1)) => {
                    return at + usize::from(ending != Ending::Separated);
                }
                _ => {}
            }
        }
        self.kinds.len()
    }

    /// Runs `parser` over all the tokens. `advise` explains the mistakes that it recognises.
    pub fn parse<'a, O>(
        &'a self,
        parser: impl Parse<'a, O>,
        advise: impl Fn(&ParseFailure) -> Option<Advice>,
    ) -> Result<O, Vec<Diagnostic>> {
        let (output, last) = parser.parse(&self.kinds).into_output_errors();
        if let Some(limit) = self.limit.take() {
            return Err(vec![limit]);
        }
        let mut errors = self.errors.take();
        // Skipping may have swallowed a closing brace, so a later complaint about the end is an echo.
        let is_echo =
            |error: &Unexpected| error.at >= self.kinds.len() || errors.len() >= MOST_ERRORS;
        let last: Vec<_> = last.into_iter().filter(|e| errors.is_empty() || !is_echo(e)).collect();
        errors.extend(last.into_iter().map(|error| (0, error)));
        errors.sort_by_key(|(_, error)| error.at);
        errors.dedup_by_key(|(_, error)| error.at);
        if errors.len() > 1 {
            errors.retain(|(_, error)| error.at < self.kinds.len());
        }
        match output {
            Some(output) if errors.is_empty() => Ok(output),
            _ => {
                let failures =
                    errors.into_iter().map(|(start, error)| ParseFailure::new(self, start, error));
                Err(failures.map(|failure| failure.explain(&advise)).collect())
            }
        }
    }
}

/// How the items of a list end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// A `;` stands between items.
    Separated,
    /// Each ends in its own `;`.
    Terminated,
    /// Each ends in its own `;` or closing brace.
    Closed,
}
