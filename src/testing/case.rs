//! A generated program with its input: how one is made, mutated and shrunk.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use quickcheck::{Arbitrary, Gen};

use crate::api::Language;
use crate::language::Profile;
use crate::runtime::rng::Rng;
use crate::source::lexer::TokenKind;
use crate::source::{Source, Span};

#[derive(Clone, Debug)]
pub struct Case {
    pub language: Language,
    pub text: String,
    pub input: String,
    /// Whether it is as the generator made it, and so well typed and sure to end.
    pub is_unmutated: bool,
}

/// The generator for case `number` of a run. Early cases are small.
pub fn gen_for(seed: u64, number: usize) -> Gen {
    let size = 2 + (number % 16).min(number / 8) * 2 / 3;
    Gen::from_size_and_seed(
        size,
        seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(number as u64),
    )
}

impl Case {
    pub fn generate(language: Language, profile: Profile, rng: &mut Rng) -> Self {
        let text = language.fuzzing().generate(rng, profile);
        let edges = [
            "2147483647",
            "-2147483648",
            "9223372036854775807",
            "-9223372036854775808",
            "-9223372036854775809",
        ];
        let mut number = || {
            if profile == Profile::Full && rng.percent(10) {
                rng.word(&edges).into()
            } else {
                rng.between(-4, 12).to_string()
            }
        };
        let input =
            (0..if text.contains("read") { 40 } else { 0 }).map(|_| number() + "\n").collect();
        Self { language, text, input, is_unmutated: true }
    }

    pub fn source(&self) -> Rc<Source> {
        Rc::new(Source::new(format!("case.{}", self.language.extensions()[0]), self.text.as_str()))
    }

    pub fn with_text(&self, text: String) -> Self {
        Self { text, is_unmutated: false, ..self.clone() }
    }

    pub fn tokens(&self) -> Vec<(TokenKind, Span)> {
        self.language.lexicon().tokens(&self.text, 0).collect()
    }

    /// A program that parses, and differs from this one by one word or one line.
    pub fn near_miss(&self, rng: &mut Rng) -> Option<Self> {
        let mutants = std::iter::repeat_with(|| self.mutated(rng)).take(20).flatten();
        mutants
            .filter(|mutant| mutant.text != self.text)
            .find(|mutant| self.language.parse(&mutant.source()).is_ok())
    }

    fn mutated(&self, rng: &mut Rng) -> Option<Self> {
        let source = self.source();
        let names = self
            .tokens()
            .into_iter()
            .filter(|(kind, _)| *kind == TokenKind::NAME)
            .map(|(_, name)| source.slice(name));
        let names = Vec::from_iter(names.collect::<BTreeSet<_>>());
        if rng.percent(25) {
            let line = rng.one_of(&Vec::from_iter(source.lines()))?;
            let new = match rng.below(4) {
                0 => source.slice(line).repeat(2 * rng.below(2)),
                _ => format!(
                    "{}\n{}",
                    rng.word(self.language.fuzzing().mutation_templates())
                        .replace('_', rng.one_of(&names)?),
                    source.slice(line)
                ),
            };
            return Some(self.with_text(source.spliced(source.whole(), vec![(line, new)])));
        }
        // Each kind of place is as likely as any other, however rare it is in the text.
        let (tokens, mut places) = (self.tokens(), BTreeMap::<_, Vec<_>>::new());
        let kind = |at: Option<usize>| at.and_then(|at| tokens.get(at)).map(|(kind, _)| kind.0);
        (0..tokens.len()).for_each(|at| {
            places
                .entry([kind(at.checked_sub(1)), kind(Some(at)), kind(Some(at + 1))])
                .or_default()
                .push(at)
        });
        let alike = rng.one_of(&Vec::from_iter(places.into_values()))?;
        let (kind, span) = tokens[rng.one_of(&alike)?];
        let is_operand = matches!(
            kind,
            TokenKind::NAME | TokenKind::INTEGER | TokenKind::DOUBLE | TokenKind::STRING
        );
        let fits = |group: &&&[&str]| {
            group.contains(&source.slice(span)) || is_operand && group.contains(&"0")
        };
        let mut groups: Vec<Vec<&str>> = self
            .language
            .fuzzing()
            .interchangeable_words()
            .iter()
            .filter(fits)
            .map(|group| group.to_vec())
            .collect();
        groups.extend(is_operand.then_some(names));
        let group = rng.one_of(&groups)?;
        Some(self.with_text(source.spliced(source.whole(), vec![(span, rng.one_of(&group)?)])))
    }

    /// Changes that make the text shorter, the larger ones first.
    fn reductions(&self, source: &Rc<Source>) -> Vec<(Span, String)> {
        let program = self.language.fuzzing().syntax_tree(source);
        let mut phrases = program.map(|program| program.phrase_spans()).unwrap_or_default();
        phrases.extend(source.lines().map(|line| source.trim(line)).filter(|line| line.len() > 0));
        phrases.sort_by_key(|phrase| (std::cmp::Reverse(phrase.len()), *phrase));
        phrases.dedup();
        let mut reductions = Vec::new();
        for &phrase in &phrases {
            let deletions = deletable_spans(source.text(), phrase);
            reductions.extend(deletions.into_iter().map(|span| (span, String::new())));
            let replacements = self.replacements(source, phrase, &phrases);
            reductions.extend(replacements.into_iter().map(|text| (phrase, text)));
            if let Some(span) = with_parentheses(source.text(), phrase) {
                reductions.push((span, source.slice(phrase).to_owned()));
            }
        }
        reductions
            .retain(|(span, new)| (new.len(), new.as_str()) < (span.len(), source.slice(*span)));
        reductions
    }

    /// Texts that may stand for `phrase`: its subphrases, its body, a literal, or half its value.
    fn replacements(&self, source: &Source, phrase: Span, phrases: &[Span]) -> Vec<String> {
        let is_inside = |inner: &&Span| **inner != phrase && inner.to(phrase) == phrase;
        let subphrases = phrases.iter().filter(is_inside).take(24);
        let mut texts: Vec<_> = subphrases.map(|&inner| source.slice(inner).to_owned()).collect();
        let text = source.slice(phrase);
        let (open, close) = self.language.lexicon().braces;
        if let Some(body) = text.strip_prefix(open).and_then(|rest| rest.strip_suffix(close)) {
            texts.push(body.trim().to_owned());
        }
        texts.extend(["0", "1", "true", "false", "0.5", "{}"].map(str::to_owned));
        if let Ok(number) = text.parse::<u64>() {
            texts.push((number / 2).to_string());
        }
        texts
    }

    /// Indents each line by the braces that are open at it, and drops the empty ones.
    fn reindented(self) -> Self {
        let (lexicon, mut depth, mut text) = (self.language.lexicon(), 0, String::new());
        for line in self.text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            let closes = i32::from(line.starts_with(lexicon.braces.1));
            text += &format!("{}{line}\n", "  ".repeat((depth - closes).max(0) as usize));
            depth += lexicon.open_braces(line);
        }
        Self { text, ..self }
    }

    /// The smallest case that `fails`, among those that shrinking leads to.
    pub fn shrunk(self, mut fails: impl FnMut(&Self) -> bool) -> Self {
        let (mut case, mut passed) = (self, 0);
        loop {
            // The cuts that did not help before are tried again only when no later one does.
            let (later, earlier) =
                (case.shrink().enumerate().skip(passed), case.shrink().enumerate().take(passed));
            match later.chain(earlier).find(|(_, smaller)| fails(smaller)) {
                Some((at, smaller)) => (case, passed) = (smaller, at),
                None => return Some(case.clone().reindented()).filter(&mut fails).unwrap_or(case),
            }
        }
    }
}

/// `phrase` alone, with the separator on either side, and with the `name =` that it follows.
fn deletable_spans(text: &str, phrase: Span) -> Vec<Span> {
    let before = text[..phrase.start()].trim_end();
    let after = text[phrase.end()..].trim_start();
    let mut spans = vec![phrase];
    let mut end = phrase.end();
    if after.starts_with([';', ',']) {
        end = text.len() - after.len() + 1;
        spans.push(Span::new(phrase.start(), end));
    }
    if before.ends_with([';', ',']) {
        spans.push(Span::new(before.len() - 1, phrase.end()));
    }
    if before.ends_with('=') {
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        spans.push(Span::new(line_start, end));
    }
    spans
}

/// The span of `phrase` and the parentheses around it, if it has them.
fn with_parentheses(text: &str, phrase: Span) -> Option<Span> {
    let before = text[..phrase.start()].trim_end().strip_suffix('(')?;
    let after = text[phrase.end()..].trim_start().strip_prefix(')')?;
    Some(Span::new(before.len(), text.len() - after.len()))
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let rng = &mut Rng(g);
        Self::generate(rng.one_of(Language::ALL).unwrap_or(Language::PL0), Profile::Full, rng)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let (case, source) = (self.clone(), self.source());
        let words: Vec<_> = self.input.split_inclusive('\n').collect();
        let inputs = [words.len() / 2, words.len().saturating_sub(1)]
            .into_iter()
            .filter(|&kept| kept < words.len());
        let inputs: Vec<_> =
            inputs.map(|kept| Self { input: words[..kept].concat(), ..self.clone() }).collect();
        let texts = self
            .reductions(&source)
            .into_iter()
            .map(move |cut| case.with_text(source.spliced(source.whole(), vec![cut])));
        Box::new(texts.chain(inputs))
    }
}
