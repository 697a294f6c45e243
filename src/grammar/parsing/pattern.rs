//! The regular expression of a token.

use std::rc::Rc;

use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::source::{Diagnostic, Name, Severity};

#[derive(Clone)]
pub struct TokenPattern {
    pub text: Rc<str>,
    pub syntax: Rc<Hir>,
    regex: Regex,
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
        let regex =
            Regex::builder().configure(Regex::config().match_kind(kind)).build_from_hir(&syntax);
        Ok(Self {
            text: text.clone(),
            regex: regex.map_err(|_| error("it is too large".into()))?,
            syntax: Rc::new(syntax),
        })
    }

    /// Whether it asks for its first match, with `*?` or the like, instead of its longest.
    pub fn is_lazy(&self) -> bool {
        is_lazy(&self.syntax)
    }

    /// The length of the match at offset `at`, or 0.
    pub fn length(&self, text: &str, at: usize) -> usize {
        let input = Input::new(text).range(at..).anchored(Anchored::Yes);
        self.regex.search_half(&input).map_or(0, |end| end.offset() - at)
    }

    /// A short text that it matches. Each `variant` may give another.
    pub fn sample(&self, variant: usize) -> String {
        sample(&self.syntax, variant)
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
