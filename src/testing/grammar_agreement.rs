//! The grammars under `rules/` and the chumsky parsers accept the same language.

use std::rc::Rc;

use super::case::{Case, gen_for};
use super::properties::corrupted;
use crate::api::Language;
use crate::grammar::parsing::lr::LrAutomaton;
use crate::grammar::parsing::scanner::InputScanner;
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::grammar::parsing::shift_reduce;
use crate::grammar::parsing::{ParsingMethod, earley, sample};
use crate::grammar::{DEFAULT_FUEL, Grammar};
use crate::language::Profile;
use crate::runtime::rng::Rng;
use crate::source::Source;

/// `text` with one word dropped, doubled, or replaced by another of its own.
fn with_word_mutated(text: &str, rng: &mut Rng) -> String {
    let mut words: Vec<_> = text.split(' ').collect();
    let (at, other) = (rng.below(words.len()), rng.one_of(&words).unwrap_or_default());
    match rng.below(3) {
        0 => _ = words.remove(at),
        1 => words.insert(at, other),
        _ => words[at] = other,
    }
    words.join(" ")
}

#[test]
fn grammars_and_parsers_agree() {
    for &language in Language::ALL {
        let grammar = Grammar::load(Rc::new(Source::new("built-in.grammar", language.grammar())))
            .expect("it loads");
        let (sets, scanner) = (FirstFollowSets::new(&grammar), InputScanner::new(&grammar));
        let automaton =
            LrAutomaton::new(&sets, ParsingMethod::Lalr, DEFAULT_FUEL).expect("it is small");
        assert_eq!(automaton.conflicts().count(), 0);
        let mut verdicts = [0, 0];
        for number in 0..400 {
            let rng = &mut Rng(&mut gen_for(1, number));
            let program = Case::generate(language, Profile::Full, rng).text;
            let sentence = sample::sentence(&sets, &scanner, 80, rng).expect("there are sentences");
            let mutants: Vec<_> = (0..6).map(|_| with_word_mutated(&sentence, rng)).collect();
            for text in [corrupted(&program, rng), corrupted(&sentence, rng), program, sentence]
                .into_iter()
                .chain(mutants)
            {
                let source = Source::new("case", text);
                let (is_program, tokens) = (language.parse(&source).is_ok(), scanner.scan(&source));
                let by_table = tokens.as_ref().is_ok_and(|tokens| {
                    shift_reduce::parse(&automaton, tokens, DEFAULT_FUEL, |_| Ok(())).is_ok()
                });
                let by_earley =
                    tokens.is_ok_and(|tokens| earley::parse(&sets, &tokens, DEFAULT_FUEL).is_ok());
                assert_eq!(
                    [by_table, by_earley],
                    [is_program; 2],
                    "{language:?}: {}",
                    source.text()
                );
                verdicts[usize::from(is_program)] += 1;
            }
        }
        assert!(verdicts.iter().all(|&count| count > 800), "{verdicts:?}");
    }
}
