//! Reads a text by an earlier one that differs only in its numerals and defined names.
//!
//! The lines of a long derivation come in few shapes. The reader sees of a name only what the resolver
//! answers, and of a numeral only that it is one. So if the same questions get the same kind of answers,
//! it finds the same terms, with the new answers in the places of the old.

use std::ops::Range;

use smallvec::SmallVec;

use super::fingerprint::Fingerprint;
use super::literal::{continues_word, word};
use super::read::Match;
use super::reading::NameResolver;
use super::signature::Signature;
use super::sort::Sort;
use super::symbol::Symbol;
use super::template::Piece;
use super::tree::{Shape, Term};
use crate::runtime::FastMap;
use crate::source::lexer;

/// A longer text is rare, and may nest too deeply for the recursion here.
const LONGEST_TEXT: usize = 1000;
/// A longer numeral may not fit an `i64`.
const LONGEST_NUMERAL: usize = 18;
const MOST_TEMPLATES: usize = 10_000;
/// How many templates one shape may have, for names that the resolver answers differently.
const MOST_VARIANTS: usize = 8;

/// A text without its numerals and the subscripts of its defined names.
pub struct TextShape<'t> {
    text: &'t str,
    key: Fingerprint,
    /// Where each numeral and each defined name stands.
    gaps: SmallVec<[Range<usize>; 8]>,
}

/// What the resolver was asked about the name in a gap.
struct Question {
    gap: usize,
    sort: Sort,
    /// The variable that stands for the answer, and whether that was computed.
    answer: Option<(usize, bool)>,
}

/// The readings of one shape. Variable `n` stands for the numeral in gap `n`, and later ones for answers.
pub struct Template {
    questions: Vec<Question>,
    /// Each with the number of gaps before its end, and the bytes between the last of them and its end.
    readings: Vec<(Term, usize, usize)>,
}

pub struct ReadMemo {
    /// `None` for a shape that was met once, and may never come again.
    templates: FastMap<Fingerprint, Option<Vec<Template>>>,
    /// The numerals that a form has as a token, as `v + 1` does. They are read unlike all others.
    numeral_tokens: Vec<Symbol>,
}

impl<'t> TextShape<'t> {
    fn new(
        text: &'t str,
        seed: Fingerprint,
        numeral_tokens: &[Symbol],
        is_defined: impl Fn(&str) -> bool,
    ) -> Option<Self> {
        let mut shape = Self { text, key: seed, gaps: SmallVec::new() };
        let (mut at, mut hashed) = (0, 0);
        while let Some(c) = text[at..].chars().next().filter(|_| text.len() <= LONGEST_TEXT) {
            let rest = &text[at..];
            let (kept, length) = match c {
                '"' | '“' => return None,
                '0'..='9' => {
                    let digits = &rest[..lexer::digits(rest)];
                    let is_gap = is_numeral(&text[..at], rest) && !numeral_tokens.contains(&digits);
                    (is_gap.then_some(0), digits.len())
                }
                _ if c.is_ascii() && !c.is_ascii_alphabetic() => (None, 1),
                _ => match word(rest) {
                    "" => (None, c.len_utf8()),
                    name => {
                        let stem = name.trim_end_matches(|c| matches!(c, '0'..='9' | '₀'..='₉'));
                        // An identifier may have digits, but no subscripts.
                        let kept = if name.is_ascii() || stem == name {
                            stem.len()
                        } else {
                            stem.len() + 1
                        };
                        (is_defined(name).then_some(kept), name.len())
                    }
                },
            };
            if let Some(kept) = kept {
                shape.key = shape.key.then_bytes(&text.as_bytes()[hashed..at + kept]);
                shape.gaps.push(at..at + length);
                hashed = at + length;
            }
            at += length;
        }
        shape.key = shape.key.then_bytes(&text.as_bytes()[hashed..]);
        (at == text.len()).then_some(shape)
    }

    fn gap_at(&self, rest: &str) -> Option<usize> {
        self.gaps.iter().position(|gap| gap.start == self.text.len() - rest.len())
    }
}

/// Whether the digits that begin `rest` are an integer without a sign.
fn is_numeral(before: &str, rest: &str) -> bool {
    let (digits, after) = rest.split_at(lexer::digits(rest));
    let is_joined = |c: char| continues_word(c) || ".-−~".contains(c);
    digits.len() <= LONGEST_NUMERAL && !before.ends_with(is_joined) && !after.starts_with(is_joined)
}

impl ReadMemo {
    /// There is none for a signature in which a token could take a part of a numeral.
    pub fn new(signature: &Signature) -> Option<Self> {
        let pieces = signature.declarations.iter().flat_map(|declaration| &declaration.pieces);
        let tokens = pieces.flat_map(|piece| match piece {
            Piece::Literal(literal) => literal.tokens.concat(),
            Piece::Slot(_) => Vec::new(),
        });
        let has_digit =
            |token: &Symbol| token[word(token).len()..].contains(|c: char| c.is_ascii_digit());
        let numeral_tokens = Vec::from_iter(tokens.filter(has_digit));
        let are_numerals = numeral_tokens.iter().all(|token| lexer::digits(token) == token.len());
        are_numerals.then(|| Self { templates: FastMap::default(), numeral_tokens })
    }

    /// The shape of `text`, when it is read as a term of `sort`.
    pub fn shape<'t>(
        &self,
        text: &'t str,
        sort: Sort,
        is_defined: impl Fn(&str) -> bool,
    ) -> Option<TextShape<'t>> {
        TextShape::new(text, Fingerprint::of(sort.key), &self.numeral_tokens, is_defined)
    }

    /// The templates of a shape, which the caller must put back. There are none when it is first met.
    pub fn take(&mut self, shape: &TextShape) -> Option<Vec<Template>> {
        if self.templates.len() >= MOST_TEMPLATES {
            self.templates.clear();
        }
        let known = self.templates.entry(shape.key).and_modify(|it| _ = it.get_or_insert_default());
        known.or_default().take()
    }

    pub fn put_back(&mut self, shape: &TextShape, mut templates: Vec<Template>) {
        templates.truncate(MOST_VARIANTS);
        self.templates.insert(shape.key, Some(templates));
    }
}

impl Template {
    /// The readings of `shape`, unless `resolver` answers in another way than it did.
    pub fn apply(&self, shape: &TextShape, resolver: &mut dyn NameResolver) -> Option<Vec<Match>> {
        let numeral = |gap: &Range<usize>| shape.text[gap.clone()].parse().ok().map(Term::int);
        let mut values: SmallVec<[_; 16]> = shape.gaps.iter().map(numeral).collect();
        for Question { gap, sort, answer } in &self.questions {
            let name = &shape.text[shape.gaps[*gap].clone()];
            match (resolver.lookup(name, *sort), *answer) {
                (None, None) => {}
                (Some((term, _)), Some((variable, is_computed)))
                    if resolver.is_computed(name, &term) == is_computed =>
                {
                    match values.get(variable) {
                        Some(known) if known.as_ref() != Some(&term) => return None,
                        Some(_) => {}
                        None => values.push(Some(term)),
                    }
                }
                _ => return None,
            }
        }
        let reading = |(term, gaps, bytes): &(Term, usize, usize)| Match {
            term: instance(term, &values),
            end: gaps.checked_sub(1).map_or(0, |last| shape.gaps[last].end) + bytes,
        };
        Some(self.readings.iter().map(reading).collect())
    }
}

fn instance(pattern: &Term, values: &[Option<Term>]) -> Term {
    match pattern.shape() {
        Shape::Variable(number) => values[*number as usize].clone().unwrap_or_else(Term::hole),
        _ if !pattern.is_open() => pattern.clone(),
        _ => {
            pattern.with_parts(pattern.parts().iter().map(|part| instance(part, values)).collect())
        }
    }
}

/// A resolver that gives variables in place of the answers of another, and notes what it is asked.
pub struct TemplateRecorder<'a, 't> {
    shape: &'a TextShape<'t>,
    resolver: &'a mut dyn NameResolver,
    questions: Vec<Question>,
    /// The gap and the answer of each variable after those of the numerals.
    answers: Vec<(usize, Term)>,
    /// Whether a word outside the gaps has a meaning, which the next text might not share.
    is_spoilt: bool,
}

impl<'a, 't> TemplateRecorder<'a, 't> {
    pub fn new(shape: &'a TextShape<'t>, resolver: &'a mut dyn NameResolver) -> Self {
        Self { shape, resolver, questions: Vec::new(), answers: Vec::new(), is_spoilt: false }
    }

    /// The template of `readings`, if each is the only one with its end and has read its gaps whole.
    pub fn finish(self, readings: Vec<Match>) -> Option<Template> {
        let gaps = &self.shape.gaps;
        let is_ambiguous = readings.windows(2).any(|pair| pair[0].end == pair[1].end);
        let reading = |Match { term, end }| {
            let passed = gaps.partition_point(|gap| gap.start < end);
            let bytes = end.checked_sub(gaps[..passed].last().map_or(0, |gap| gap.end))?;
            (variables(&term) == passed).then_some((term, passed, bytes))
        };
        let readings = readings.into_iter().map(reading).collect::<Option<_>>()?;
        (!self.is_spoilt && !is_ambiguous)
            .then_some(Template { questions: self.questions, readings })
    }
}

fn variables(term: &Term) -> usize {
    match term.shape() {
        Shape::Variable(_) => 1,
        _ => term.parts().iter().map(variables).sum(),
    }
}

impl NameResolver for TemplateRecorder<'_, '_> {
    fn lookup(&mut self, text: &str, sort: Sort) -> Option<(Term, usize)> {
        let found = self.resolver.lookup(text, sort);
        let Some(gap) = self.shape.gap_at(text).filter(|_| !word(text).is_empty()) else {
            self.is_spoilt |= found.is_some();
            return None;
        };
        let answer = found.as_ref().map(|(term, length)| {
            let known = self.answers.iter().position(|(own, known)| (*own, known) == (gap, term));
            let number = known.unwrap_or(self.answers.len());
            self.answers.extend(known.is_none().then(|| (gap, term.clone())));
            (self.shape.gaps.len() + number, self.resolver.is_computed(&text[..*length], term))
        });
        if !self.questions.iter().any(|it| (it.gap, it.sort) == (gap, sort)) {
            self.questions.push(Question { gap, sort, answer });
        }
        Some((Term::variable(answer?.0 as u32), found?.1))
    }

    fn is_computed(&self, _: &str, term: &Term) -> bool {
        let Shape::Variable(number) = *term.shape() else { return false };
        self.questions.iter().any(|it| it.answer == Some((number as usize, true)))
    }

    fn value(&self, text: &str, value: Term) -> Term {
        let gap = self.shape.gap_at(text).filter(|_| lexer::digits(text) > 0);
        gap.map_or(value, |gap| Term::variable(gap as u32))
    }
}
