//! Why a line of a rule file cannot be read, and what to do about it.

use super::metavariables::Metavariables;
use super::tags::{self, error};
use crate::source::typography::stray_in_notation;
use crate::source::wording::{did_you_mean, join_list, quote};
use crate::source::{Diagnostic, Severity, Source, Span};
use crate::term::literal::{self, word};
use crate::term::print::with_all_parentheses;
use crate::term::read::ReadFailure;
use crate::term::template::Piece;
use crate::term::{Notation, Signature, Term, glyph, meta};

fn mistake(code: &'static str, span: Span, message: String) -> Diagnostic {
    Diagnostic::new(Severity::Syntax, code, message).at(span, "")
}

/// The error for a text at `span` that has two readings.
pub fn ambiguity(span: Span, first: &Term, second: &Term) -> Diagnostic {
    let [first, second] = [first, second].map(|term| (term, with_all_parentheses(term, 200)));
    let note = |lead: &str, (term, text): &(&Term, String)| match term.form() {
        Some(form) if first.1 == second.1 => format!("{lead}  {text},  as {}", form.outline()),
        _ => format!("{lead}  {text}"),
    };
    mistake("syntax::ambiguous", span, "this can be read in two ways".into())
        .with_note(note("either", &first))
        .with_note(note("    or", &second))
        .with_help("add parentheses, or give the forms levels, such as `[left 1]`")
}

pub fn explain(
    source: &Source,
    line: Span,
    failure: ReadFailure,
    notation: &Notation,
    metavariables: &Metavariables,
) -> Diagnostic {
    let (text, start) = (source.slice(line), line.start() + failure.at);
    let plain = error(Span::new(start, line.end()), &failure.message);
    let stray = stray_in_notation(text, line.start());
    let signature = &notation.signature;
    let tag =
        tags::unknown(source, line).filter(|tag| tag.span().is_some_and(|it| it.start() <= start));
    if let Some(known) = tag.or_else(|| undeclared_word(text, line, signature, metavariables)) {
        return known;
    }
    if let Some(fix) = usual_fix(&text[..failure.at], &text[failure.at..], metavariables, notation)
    {
        return plain.with_help(fix);
    }
    if let Some((meta, length)) = metavariables.read(&text[failure.at..])
        && failure.wants_term
    {
        let message = format!("{}, which has the sort {}", failure.message, meta.sort.name);
        return mistake("rules::sort", Span::new(start, start + length), message)
            .with_help("use a metavariable of the right sort, or add this sort to that one");
    }
    let judgments = Vec::from_iter(notation.judgments.iter().take(6).map(|text| quote(text)));
    let help = match failure.at {
        1.. if failure.wants_term || failure.has_wrong_sort => {
            "use one of the forms that `syntax` gives this sort, or add this form there".into()
        }
        _ if judgments.is_empty() => "declare the form of each judgment under `judgments`".into(),
        _ => format!("the judgments here are {}", join_list(&judgments, "and")),
    };
    stray.unwrap_or_else(|| plain.with_help(help))
}

/// The fix for a notation that textbooks have and rule files lack. Reading stops after `before`.
fn usual_fix(
    before: &str,
    rest: &str,
    metavariables: &Metavariables,
    notation: &Notation,
) -> Option<&'static str> {
    let is_map = |text: &str| {
        metavariables.read(text).is_some_and(|(meta, length)| {
            length == text.len() && notation.takes_environment(meta.sort)
        })
    };
    let brackets = [before, rest].concat();
    let mut bracketed = brackets.split('[').skip(1).filter_map(|it| it.split_once(']'));
    let is_substitution = |(inside, after): (&str, &str)| {
        inside.contains('/') && !inside.contains([':', '↦', '|'])
            || inside.contains(['↦', '|']) && metavariables.read(after).is_some()
    };
    Some(match rest {
        _ if before.ends_with("   ") => "write each premise on a line of its own",
        _ if rest.starts_with(',') && is_map(before.trim()) => {
            "extend a map as in `Γ[x ↦ t]`, or define `Γ, x : t` under `functions`"
        }
        _ if is_map(rest.trim())
            && ["∈", "∉", "in"].iter().any(|it| before.trim_end().ends_with(it)) =>
        {
            "ask about a map as in `Γ(x) = t` or `x ∈ dom(Γ)`"
        }
        _ if bracketed.any(is_substitution) => "write a substitution as in `e[x := v]`",
        _ if !before.is_empty() && (rest.starts_with(',') || word(rest) == "and") => {
            "write each premise on a line of its own"
        }
        _ => return None,
    })
}

/// The error for the first word of `text` that is neither a metavariable nor part of a form.
fn undeclared_word(
    text: &str,
    line: Span,
    signature: &Signature,
    metavariables: &Metavariables,
) -> Option<Diagnostic> {
    let pieces = signature.declarations.iter().flat_map(|declaration| &declaration.pieces);
    let tokens = pieces.flat_map(|piece| match piece {
        Piece::Literal(literal) => literal.tokens.concat(),
        Piece::Slot(_) => Vec::new(),
    });
    let known =
        Vec::from_iter(tokens.chain(literal::WORDS).chain(signature.literal_names.iter().copied()));
    let mut at = 0;
    while let Some(c) = text[at..].chars().next() {
        let (rest, name) = (&text[at..], word(&text[at..]));
        let letter = &rest[..c.len_utf8()];
        at += match metavariables
            .read(rest)
            .map(|it| it.1)
            .or(glyph::named_in_tex(rest).map(|it| it.1))
        {
            Some(length) => length,
            _ if c == '"' => rest[1..].find('"').map_or(rest.len(), |end| end + 2),
            _ if known.contains(&name) && !name.is_empty() => name.len(),
            _ if name.is_empty() || !c.is_ascii() && known.contains(&letter) => letter.len(),
            _ => {
                let span = Span::new(line.start() + at, line.start() + at + name.len());
                return Some(undeclared(name, span, &known));
            }
        };
    }
    None
}

fn undeclared(name: &str, span: Span, words: &[&str]) -> Diagnostic {
    let is_decoration = |&at: &usize| meta::decoration(&name[at..]).2.is_empty();
    let base = &name
        [..name.char_indices().skip(1).map(|it| it.0).find(is_decoration).unwrap_or(name.len())];
    let similar = did_you_mean(name, words.iter().copied()).filter(|_| base.chars().count() > 2);
    let help = match base {
        "for" | "each" | "forall" => "repeat a premise as in `∀ i ∈ 1..n • PREMISE`".into(),
        _ if ["ⱼ", "ₖ", "ₘ", "_j", "_k", "_m"].iter().any(|it| base.ends_with(it)) => {
            "a subscript is a number, `ᵢ` or `ₙ`; the premise `i ∈ 1..n` picks a member".into()
        }
        _ => similar.unwrap_or_else(|| {
            format!("declare {} with its sort under `metavariables`", quote(base))
        }),
    };
    let message = format!("{} is no metavariable, and no form has this word", quote(name));
    mistake("rules::undeclared", span, message).with_help(help)
}
