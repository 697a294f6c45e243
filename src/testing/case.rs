//! A generated program with its input: how one is made, mutated and shrunk.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use quickcheck::{Arbitrary, Gen};

use super::program_text::ProgramText;
use super::shrinking::smaller_programs;
use crate::api::{Language, Options};
use crate::language::Profile;
use crate::runtime::Ints;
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

/// More numbers than most programs read, each on a line.
pub fn random_input(profile: Profile, rng: &mut Rng) -> String {
    let edges = [
        "2147483647",
        "-2147483648",
        "9223372036854775807",
        "-9223372036854775808",
        "-9223372036854775809",
    ];
    let number = |_| match profile == Profile::Full && rng.percent(10) {
        true => format!("{}\n", rng.word(&edges)),
        false => format!("{}\n", rng.between(-4, 12)),
    };
    (0..40).map(number).collect()
}

impl Case {
    pub fn generate(language: Language, profile: Profile, rng: &mut Rng) -> Self {
        let text = language.fuzzing().generate(rng, profile);
        let input = if text.contains("read") { random_input(profile, rng) } else { String::new() };
        Self { language, text, input, is_unmutated: true }
    }

    pub fn source(&self) -> Rc<Source> {
        Rc::new(Source::new(format!("case.{}", self.language.ending()), self.text.as_str()))
    }

    /// Options under which neither a check nor a run takes long. With subsumption, a search can
    /// spend very long on a program that has no type.
    pub fn options(&self, ints: Ints, fuel: u64) -> Options {
        let typing_fuel = Some(500 + 12 * self.text.len() as u64);
        Options { ints, fuel: Some(fuel), typing_fuel, ..Options::default() }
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

    /// Those with a simpler program, from the phrase with the number `first` on, and then those with
    /// less input. Each comes after the number of the phrase at which to go on.
    fn smaller_cases(&self, first: usize) -> impl Iterator<Item = (usize, Self)> + use<> {
        let words = Vec::from_iter(self.input.split_inclusive('\n'));
        let lengths = [0, words.len() / 2, words.len().saturating_sub(1)];
        let with_input = |kept| (first, Self { input: words[..kept].concat(), ..self.clone() });
        let inputs = lengths.into_iter().filter(|&kept| kept < words.len()).map(with_input);
        let (case, inputs) = (self.clone(), Vec::from_iter(inputs));
        let texts = smaller_programs(ProgramText::of(self.language), &self.text, first);
        texts.into_iter().flatten().map(move |(at, text)| (at, case.with_text(text))).chain(inputs)
    }

    /// The smallest case that `fails`, among those that shrinking leads to while it `has_time`.
    pub fn shrunk(self, has_time: impl Fn() -> bool, mut fails: impl FnMut(&Self) -> bool) -> Self {
        let (mut case, mut passed) = (self, 0);
        loop {
            // The phrases that did not help before are tried again only when no later one does.
            let mut all = case.smaller_cases(passed).take_while(|_| has_time());
            let Some((at, smaller)) = all.find(|(_, smaller)| fails(smaller)) else { break };
            (case, passed) = (smaller, at);
        }
        let tidied = ProgramText::of(case.language).tidied(&case.text);
        tidied.map(|text| Self { text, ..case.clone() }).filter(fails).unwrap_or(case)
    }
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let rng = &mut Rng(g);
        Self::generate(rng.one_of(Language::ALL).unwrap_or(Language::PL0), Profile::Full, rng)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.smaller_cases(0).map(|(_, case)| case))
    }
}
