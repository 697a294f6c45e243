//! Messages under `--ascii`. Entail's own symbols are respelled, and the user's text is not.

use crate::grammar::show::TextLayout;
use crate::source::wording::clip;
use crate::source::{Diagnostic, Source};
use crate::term::glyph;

/// What messages use besides the glyphs of the rules. A text stands before any part of it.
const MARKS: [(&str, &str); 4] = [("ᵢ₋₁", "_{i-1}"), ("─", "-"), ("·", "."), ("␣", "<space>")];

/// How many bytes around a label are searched for the text that a message quotes.
const NEARBY: usize = 400;

/// Whose ASCII spellings to use. They differ for `ε` and `•`.
#[derive(Clone, Copy)]
pub enum Spelling {
    Rules,
    Grammars,
}

impl Spelling {
    /// A piece in backquotes is taken for the user's if it stands near a label, or in the input.
    pub fn diagnostic(self, diagnostic: &Diagnostic, source: &Source) -> Diagnostic {
        let text = source.text();
        let nearby = diagnostic.0.labels.iter().map(|label| {
            let from = text.floor_char_boundary(label.span.start().saturating_sub(NEARBY));
            &text[from..text.floor_char_boundary(label.span.start() + NEARBY)]
        });
        let written = nearby.chain(diagnostic.0.input.as_deref());
        let is_written =
            |piece: &str| written.clone().any(|text| clip(text, 2 * NEARBY).contains(piece));
        diagnostic.map_texts(|text| self.respell(text, &is_written))
    }

    /// A piece in backquotes is taken for the user's unless it has one of entail's marks.
    pub fn message(self, text: &str) -> String {
        self.respell(text, &|piece| !piece.contains(['…', '␣']))
    }

    fn respell(self, text: &str, is_written: &dyn Fn(&str) -> bool) -> String {
        let (mut respelled, mut rest) = (String::new(), text);
        while let Some((before, mark, piece, after)) = split_at_quotation(rest) {
            // Entail quotes its own notation in backquotes, but never as a string.
            let is_string = mark == '"' && !piece.contains('…');
            let piece = match piece.strip_suffix('…') {
                _ if piece.is_ascii() || is_string || is_written(piece) => piece.to_owned(),
                Some(start) if is_written(start) => format!("{start}..."),
                _ => self.respell(piece, is_written),
            };
            respelled += &format!("{}{mark}{piece}{mark}", self.symbols(before));
            rest = after;
        }
        respelled + &self.symbols(rest)
    }

    fn symbols(self, text: &str) -> String {
        let text = match self {
            Self::Rules => text.to_owned(),
            Self::Grammars => TextLayout { width: 0, ascii: true }.transliterate(text),
        };
        let text = MARKS.iter().fold(text, |text, (mark, ascii)| text.replace(mark, ascii));
        glyph::spell(&text, true).into_owned()
    }
}

/// The text before the first quotation, its quotation mark, its contents, and the text after it.
fn split_at_quotation(text: &str) -> Option<(&str, char, &str, &str)> {
    let (start, mark) = text.char_indices().find(|(_, c)| matches!(c, '`' | '"'))?;
    let (inside, mut is_escaped) = (&text[start + 1..], false);
    let end = inside.find(|c| {
        let closes = c == mark && !is_escaped;
        is_escaped = mark == '"' && c == '\\' && !is_escaped;
        closes
    })?;
    Some((&text[..start], mark, &inside[..end], &inside[end + 1..]))
}

#[cfg(test)]
mod tests {
    use super::Spelling;

    #[test]
    fn only_entails_own_symbols_are_respelled() {
        for (text, expected) in [
            ("γᵢ₋₁ ⊢ eᵢ ⇓ ⟨v, γ′⟩", "g_{i-1} |- e_i ==> <v, g'>"),
            (r#"x ↦ "a\"→" → é"#, r#"x |-> "a\"→" -> é"#),
            ("found `γ→…` → `1␣`", "found `γ→...` -> `1<space>`"),
            ("an open \" →", "an open \" ->"),
        ] {
            assert_eq!(Spelling::Rules.message(text), expected);
        }
        assert_eq!(Spelling::Grammars.message("A → • ε"), "A -> . epsilon");
    }
}
