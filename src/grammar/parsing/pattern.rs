//! The regular expression of a token.

use std::cell::RefCell;
use std::rc::Rc;

use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::meta::Regex;
use regex_automata::nfa::thompson::{Compiler, Config, WhichCaptures};
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use crate::source::{Diagnostic, Name, Severity};

/// The most bytes of an automaton.
const MAX_SIZE: usize = 10 << 20;
/// The states of a pattern are built as they are needed, and dropped when they pass so many bytes.
const CACHE_SIZE: usize = 2 << 20;

#[derive(Clone)]
pub struct TokenPattern {
    pub text: Rc<str>,
    pub syntax: Rc<Hir>,
    automaton: Rc<(DFA, RefCell<Cache>)>,
    /// The automaton cannot test for the boundary of a word. If the pattern does, the automaton only
    /// tells how far this has to look.
    exact: Option<Regex>,
}

/// The outcome of trying a pattern at one place.
#[derive(Clone, Copy, Default)]
pub struct PatternMatch {
    /// 0 if it does not match.
    pub length: usize,
    /// The bytes that were read to find that out, and the work of building states.
    pub cost: usize,
}

impl TokenPattern {
    pub fn new(Name { text, span }: &Name) -> Result<Self, Diagnostic> {
        let error = |cause: String| {
            let message = format!("this regular expression cannot be used: {cause}");
            Diagnostic::new(Severity::Syntax, "grammar::regex", message).at(*span, "")
        };
        let syntax = regex_syntax::parse(text).map_err(|cause| match cause {
            regex_syntax::Error::Parse(cause) => error(cause.kind().to_string()),
            regex_syntax::Error::Translate(cause) => error(cause.kind().to_string()),
            cause => error(cause.to_string()),
        })?;
        let kind = if is_lazy(&syntax) { MatchKind::LeftmostFirst } else { MatchKind::All };
        let too_large = || error("it is too large".into());
        let (automaton, exact) = if syntax.properties().look_set().contains_word_unicode() {
            let regex = Regex::builder()
                .configure(Regex::config().match_kind(kind))
                .build_from_hir(&syntax);
            (
                automaton(&without_assertions(&syntax), MatchKind::All),
                Some(regex.map_err(|_| too_large())?),
            )
        } else {
            (automaton(&syntax, kind), None)
        };
        let automaton = automaton.ok_or_else(too_large)?;
        let cache = RefCell::new(automaton.create_cache());
        Ok(Self {
            text: text.clone(),
            syntax: Rc::new(syntax),
            automaton: Rc::new((automaton, cache)),
            exact,
        })
    }

    /// Whether it asks for its first match, with `*?` or the like, instead of its longest.
    pub fn is_lazy(&self) -> bool {
        is_lazy(&self.syntax)
    }

    /// Tries the pattern at offset `at`.
    pub fn find(&self, text: &str, at: usize) -> PatternMatch {
        let (automaton, cache) = &*self.automaton;
        let cache = &mut cache.borrow_mut();
        let cleared = cache.clear_count();
        let input = Input::new(text).range(at..).anchored(Anchored::Yes);
        let (mut length, read) = run(automaton, cache, &input).unwrap_or_default();
        if let Some(regex) = &self.exact {
            let end = regex.search_half(&input.range(at..at + length));
            length = end.map_or(0, |end| end.offset() - at);
        }
        PatternMatch { length, cost: read + (cache.clear_count() - cleared) * CACHE_SIZE }
    }

    /// A short text that it matches. Each `variant` may give another.
    pub fn sample(&self, variant: usize) -> String {
        sample(&self.syntax, variant)
    }
}

fn automaton(syntax: &Hir, kind: MatchKind) -> Option<DFA> {
    let config = Config::new().which_captures(WhichCaptures::None).nfa_size_limit(Some(MAX_SIZE));
    let nfa = Compiler::new().configure(config).build_from_hir(syntax).ok()?;
    let config =
        DFA::config().match_kind(kind).cache_capacity(CACHE_SIZE).skip_cache_capacity_check(true);
    DFA::builder().configure(config).build_from_nfa(nfa).ok()
}

/// The length of the last match before the automaton stops, and the number of bytes that it read.
fn run(automaton: &DFA, cache: &mut Cache, input: &Input) -> Option<(usize, usize)> {
    let rest = &input.haystack()[input.start()..];
    let mut state = automaton.start_state_forward(cache, input).ok()?;
    let mut length = 0;
    for (read, &byte) in rest.iter().enumerate() {
        // A match shows one byte after its end.
        state = automaton.next_state(cache, state, byte).ok()?;
        if state.is_match() {
            length = read;
        } else if state.is_dead() {
            return Some((length, read));
        }
    }
    let matches_all = automaton.next_eoi_state(cache, state).ok()?.is_match();
    Some((if matches_all { rest.len() } else { length }, rest.len()))
}

/// A pattern that matches whatever `syntax` does, whatever stands around it.
fn without_assertions(syntax: &Hir) -> Hir {
    let each = |parts: &[Hir]| parts.iter().map(without_assertions).collect();
    match syntax.kind() {
        HirKind::Look(_) => Hir::empty(),
        HirKind::Repetition(repetition) => Hir::repetition(Repetition {
            sub: Box::new(without_assertions(&repetition.sub)),
            ..*repetition
        }),
        HirKind::Capture(capture) => without_assertions(&capture.sub),
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(choices) => Hir::alternation(each(choices)),
        _ => syntax.clone(),
    }
}

fn is_lazy(syntax: &Hir) -> bool {
    matches!(syntax.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || syntax.kind().subs().iter().any(is_lazy)
}

fn sample(syntax: &Hir, variant: usize) -> String {
    const READABLE: &str = "abcxyz123ABC0 _";
    match syntax.kind() {
        HirKind::Empty | HirKind::Look(_) => String::new(),
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).into_owned(),
        HirKind::Class(class) => {
            let ranges: Vec<_> = match class {
                Class::Unicode(class) => {
                    class.iter().map(|range| range.start()..=range.end()).collect()
                }
                Class::Bytes(class) => {
                    class.iter().map(|range| range.start().into()..=range.end().into()).collect()
                }
            };
            let readable =
                READABLE.chars().filter(|c| ranges.iter().any(|range| range.contains(c)));
            let members: Vec<_> =
                readable.chain(ranges.iter().cloned().flatten()).take(8).collect();
            members.get(variant % members.len().max(1)).into_iter().collect()
        }
        HirKind::Repetition(repetition) => {
            let times =
                (repetition.min + variant as u32 / 8).min(repetition.max.unwrap_or(u32::MAX));
            let once = sample(&repetition.sub, variant);
            once.repeat((times as usize).min(10_000 / once.len().max(1)))
        }
        HirKind::Capture(capture) => sample(&capture.sub, variant),
        HirKind::Concat(parts) => parts.iter().map(|part| sample(part, variant)).collect(),
        HirKind::Alternation(choices) => sample(&choices[variant % choices.len()], variant),
    }
}
