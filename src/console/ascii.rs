//! Messages under `--ascii`. Entail's own symbols are respelled, and the user's text is not.

use crate::grammar::show::TextLayout;
use crate::source::wording::clip;
use crate::source::{Diagnostic, Source};
use crate::term::glyph::{self, Glyph};

/// What messages use besides the glyphs of the rules. A text stands before any part of it.
const MARKS: [(&str, &str); 4] = [("ᵢ₋₁", "_{i-1}"), ("─", "-"), ("·", "."), ("␣", "<space>")];

/// The frame of a report that is already drawn, and the ASCII character for each of its own.
const FRAME: (&str, &str) = ("│╭╰┬├▶▲", "|,`||>^");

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
            |_, piece: &str| written.clone().any(|text| clip(text, 2 * NEARBY).contains(piece));
        diagnostic.map_texts(|text| self.respell(&with_one_spelling(text), &is_written))
    }

    /// For the output of `test` and the REPL, which may hold a drawn report. A piece in backquotes
    /// is taken for the user's unless it has one of entail's marks.
    pub fn message(self, text: &str) -> String {
        let is_written = |mark, piece: &str| mark == '"' || !piece.contains(['…', '␣']);
        let respell_line = |line: &str| match line.split_once(" │ ") {
            Some((number, code)) if number.trim().parse::<usize>().is_ok() => {
                // One dot on the left keeps the labels below in their columns.
                let code = code.strip_prefix('…').map_or(code.into(), |rest| format!(".{rest}"));
                let code = code.strip_suffix('…').map_or(code.clone(), |rest| format!("{rest}..."));
                format!("{number} | {code}")
            }
            _ if line.trim_start().starts_with('×') => {
                self.respell(&line.replacen('×', "x", 1), &is_written)
            }
            _ => self.respell(line, &is_written),
        };
        Vec::from_iter(text.split('\n').map(respell_line)).join("\n")
    }

    fn respell(self, text: &str, is_written: &dyn Fn(char, &str) -> bool) -> String {
        let (mut respelled, mut rest) = (String::new(), text);
        while let Some((before, mark, piece, after)) = split_at_quotation(rest) {
            // Entail quotes its own notation in backquotes, but never as a string.
            let is_string = mark == '"' && !piece.contains('…');
            let piece = match piece.strip_suffix('…') {
                _ if piece.is_ascii() || is_string || is_written(mark, piece) => piece.to_owned(),
                Some(start) if is_written(mark, start) => format!("{start}..."),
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
        let plain = |c| FRAME.0.chars().zip(FRAME.1.chars()).find(|pair| pair.0 == c);
        glyph::spell(&text, true).chars().map(|c| plain(c).map_or(c, |pair| pair.1)).collect()
    }
}

/// `text` with only the ASCII spelling where it gives both, as in "`⊢` (`|-`)".
fn with_one_spelling(text: &str) -> String {
    let shown = glyph::GLYPHS.iter().filter(|glyph| text.contains(glyph.unicode));
    shown.fold(text.to_owned(), |text, Glyph { unicode, ascii, .. }| {
        text.replace(&format!("`{unicode}` (`{ascii}`)"), &format!("`{ascii}`"))
    })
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
            ("  × a → b\n 1 │ …a → b…\n   ·  ╰── `c`", "  x a -> b\n 1 | .a → b...\n   .  `-- `c`"),
            ("an open \" →", "an open \" ->"),
        ] {
            assert_eq!(Spelling::Rules.message(text), expected);
        }
        assert_eq!(Spelling::Grammars.message("A → • ε"), "A -> . epsilon");
    }
}
