//! What a line looks like, in whichever language it is. Only the reader of terms can tell for sure.

use super::excerpt::offset_in;
use crate::term::glyph;
use crate::term::literal::{continues_word, is_alphanumeric, word};
use crate::term::read::is_comment;

/// The columns from one tab stop to the next.
pub const TAB: usize = 8;

/// The words that name an environment without a Greek letter.
const ENVIRONMENTS: [&str; 8] = ["gamma", "sigma", "rho", "delta", "syms", "env", "ctx", "store"];

/// The column after `c`, which stands in `column`.
pub fn advance(column: usize, c: char) -> usize {
    if c == '\t' { column / TAB * TAB + TAB } else { column + crate::term::text::columns(c) }
}

pub fn has_turnstile(text: &str) -> bool {
    let is_turnstile =
        |(at, _)| !text[at + "|-".len()..].starts_with('>') && !text[..at].ends_with('|');
    text.contains(['⊢', '├', '⊦']) || text.match_indices("|-").any(is_turnstile)
}

/// Whether `text` holds the arrow of an evaluation.
pub fn evaluates(text: &str) -> bool {
    text.contains('⇓') || text.contains("==>")
}

/// Whether `text` holds a sign that only judgments have.
pub fn has_judgment_sign(text: &str) -> bool {
    has_turnstile(text) || evaluates(text)
}

/// Whether `text` holds the word `by`.
pub fn names_a_rule(text: &str) -> bool {
    let is_word = |at: usize| {
        ["by", "By", "BY"].contains(&word(&text[at..])) && !text[..at].ends_with(continues_word)
    };
    memchr::memchr2_iter(b'b', b'B', text.as_bytes()).any(is_word)
}

pub fn without_comment(text: &str) -> &str {
    let comment = outside_strings(text).find(|&(at, _)| is_comment(&text[at..]));
    comment.map_or(text, |(at, _)| &text[..at])
}

/// The characters of `text` that are not within a string literal, with their offsets.
pub fn outside_strings(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    text.char_indices().filter(move |&(_, c)| {
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = is_quoted && c == '\\' && !is_escaped;
        !is_quoted
    })
}

/// The characters of `text` outside its strings, each with the number of brackets around it.
pub fn with_depths(text: &str) -> impl Iterator<Item = (usize, char, isize)> {
    outside_strings(text).scan(0, |depth, (at, c)| {
        *depth += isize::from(matches!(c, '(' | '[' | '{' | '⟨'))
            - isize::from(matches!(c, ')' | ']' | '}' | '⟩'));
        Some((at, c, *depth))
    })
}

pub fn open_brackets(text: &str) -> isize {
    with_depths(text).last().map_or(0, |(.., depth)| depth)
}

pub fn is_operator(c: char) -> bool {
    "=+-*/<>:|&,.⊕∖↦→⇓⊢∈∉≠≤≥∩∪•↾×⇒⟶".contains(c)
}

/// `name` without its primes and its subscript.
fn stem(name: &str) -> &str {
    name.trim_end_matches(|c: char| {
        matches!(c, '_' | '′' | '″' | '\'' | '’') || glyph::digit(c).is_some()
    })
}

pub fn is_decorated(name: &str) -> bool {
    stem(name) != name
}

pub fn is_environment_name(name: &str) -> bool {
    let is_greek = |c: char| matches!(c, 'Α'..='ω') && !"λε".contains(c);
    name.starts_with(is_greek)
        || ENVIRONMENTS.iter().any(|known| stem(name).eq_ignore_ascii_case(known))
        || stem(name) == "G"
        || stem(name) == "g" && is_decorated(name)
}

pub fn is_derivation_name(name: &str) -> bool {
    ["D", "𝒟", "Π"].contains(&stem(name))
}

/// The two sides of `NAME = TERM`, or of `Γ be the context TERM`.
pub fn definition(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.split_at(word(text).len());
    let signs = ["=", ":=", "≔", "≜", "≡"];
    let in_words = || {
        let mut body = rest.strip_prefix(" be ").or(rest.strip_prefix(" is "))?;
        let nouns =
            ["the", "a", "initial", "typing", "context", "environment", "store", "state", "with"];
        while nouns.contains(&word(body))
            && !body[word(body).len()..].trim_start().starts_with([':', '='])
        {
            body = body[word(body).len()..].trim_start();
        }
        Some(body).filter(|it| is_environment_name(name) && it.contains([':', '=', '{', '↦', '∅']))
    };
    let body =
        signs.iter().find_map(|sign| rest.trim_start().strip_prefix(sign)).or_else(in_words)?;
    (!name.is_empty() && !body.starts_with(['=', '>'])).then_some((name, body.trim()))
}

/// Whether `text` surely defines an environment, and is no statement of a program.
pub fn defines_environment(text: &str) -> bool {
    let is_it = |(name, body): (&str, &str)| is_environment_name(name) || body.starts_with('{');
    definition(text).is_some_and(is_it) && !has_judgment_sign(text)
}

/// One spelling for all the ways to write a name: `γ₁′`, `gamma_1'` and `γ'1` have the same.
pub fn plain_name(name: &str) -> String {
    let stem = stem(name);
    let letters =
        glyph::GLYPHS.iter().find(|it| it.tex.get(1..) == Some(stem) && it.tex.starts_with('\\'));
    let stem_in_ascii = glyph::spell(letters.map_or(stem, |it| it.unicode), true);
    let marks = glyph::spell(&name[stem.len()..], true).replace('’', "'");
    let digits = marks.matches(|c: char| c.is_ascii_digit());
    [&*stem_in_ascii].into_iter().chain(digits).chain(marks.matches('\'')).collect()
}

/// Whether `text` reads as a sentence or a heading.
pub fn is_prose(text: &str) -> bool {
    let first = word(text);
    let (after, mut letters) = (&text[first.len()..], first.chars());
    let is_capitalised = letters.next().is_some_and(|c| c.is_uppercase() && c.is_ascii())
        && letters.all(char::is_lowercase)
        && !is_environment_name(first);
    let goes_on = after.trim_start_matches([',', ':', '.']).trim_start();
    let is_sentence = after.starts_with(':')
        || offset_in(after, goes_on) > 0 && goes_on.starts_with(is_alphanumeric);
    let is_plain = |c: char| is_alphanumeric(c) || " \t.,:;!?'’\"()-–—*_=□∎■✓".contains(c);
    let has_words = || text.split_whitespace().all(|it| it != "=" && it != ":");
    is_capitalised && is_sentence
        || text.chars().all(is_plain) && has_words() && !names_a_rule(text)
}

/// Whether `line` is prose that holds no judgment. A formula may look like prose too, but does not
/// begin with a capitalised word.
pub fn is_sentence(line: &str) -> bool {
    let mut letters = line.chars();
    let is_capitalised = letters.next().is_some_and(|c| c.is_ascii_uppercase())
        && letters.next().is_some_and(|c| c.is_ascii_lowercase());
    let first = word(line);
    is_capitalised
        && !is_environment_name(first)
        && !line[first.len()..].starts_with('(')
        && !has_judgment_sign(line)
        && is_prose(line)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spellings_of_a_name_are_alike() {
        for name in ["γ₁′", "gamma_1'", "γ'1", "g1’"] {
            assert_eq!(plain_name(name), "g1'");
        }
        assert_ne!(plain_name("Γ"), plain_name("γ"));
    }

    #[test]
    fn a_sentence_is_told_from_a_formula() {
        for text in ["We show that Γ ⊢ x : int.", "Question 3", "QED", "Goal: γ ⊢ 1 ⇓ ?", "-----"]
        {
            assert!(is_prose(text), "{text}");
        }
        for text in ["Gamma |- x : int", "x + : int", "skip now ⇓ σ", "x y by Plus", "G, x:int |-"]
        {
            assert!(!is_prose(text), "{text}");
        }
    }
}
