//! The symbols of the notation, in each alphabet.

use std::borrow::Cow;

use super::symbol::Symbol;

pub struct Glyph {
    pub unicode: Symbol,
    pub ascii: Symbol,
    /// In math mode.
    pub tex: Symbol,
}

const fn glyph(unicode: Symbol, ascii: Symbol, tex: Symbol) -> Glyph {
    Glyph { unicode, ascii, tex }
}

/// A glyph stands before any that is a prefix of it.
pub static GLYPHS: &[Glyph] = &[
    glyph("⊢", "|-", r"\vdash"),
    glyph("⇓", "==>", r"\Downarrow"),
    glyph("⟨", "<", r"\langle"),
    glyph("⟩", ">", r"\rangle"),
    glyph("↦", "|->", r"\mapsto"),
    glyph("→ᵉ", "->e", r"\rightarrow^{e}"),
    glyph("→", "->", r"\rightarrow"),
    glyph("⊕", "(+)", r"\oplus"),
    glyph("⊙", "(.)", r"\odot"),
    glyph("∖", "\\", r"\setminus"),
    glyph("↾", "upto", r"\upharpoonright"),
    glyph("×", "*", r"\times"),
    glyph("−", "-", "-"),
    glyph("≤", "<=", r"\leq"),
    glyph("≥", ">=", r"\geq"),
    glyph("≠", "!=", r"\neq"),
    glyph("∈", "in", r"\in"),
    glyph("∉", "notin", r"\notin"),
    glyph("∩", "/\\", r"\cap"),
    glyph("∀", "forall", r"\forall"),
    glyph("¬∃", "not exists", r"\neg\exists"),
    glyph("•", "@", r"\bullet"),
    glyph("⁺", "^+", "{}^{+}"),
    glyph("…", "...", r"\ldots"),
    glyph("⋮", ":", r"\vdots"),
    glyph("∞", "1.0e999", r"\infty"),
    glyph("✗", "FAILS:", r"\boldsymbol{\times}"),
    glyph("ε", "eps", r"\varepsilon"),
    glyph("γ", "g", r"\gamma"),
    glyph("Γ", "G", r"\Gamma"),
    glyph("ρ", "rho", r"\rho"),
    glyph("σ", "sigma", r"\sigma"),
    glyph("Σ", "Sigma", r"\Sigma"),
];

pub fn starting(text: &str) -> Option<&'static Glyph> {
    GLYPHS.iter().find(|glyph| text.starts_with(glyph.unicode))
}

/// `text`, with each glyph in its ASCII spelling if `ascii`.
pub fn spell(text: &str, ascii: bool) -> Cow<'_, str> {
    if !ascii || text.is_ascii() {
        return text.into();
    }
    let respelt =
        GLYPHS.iter().fold(text.to_owned(), |text, glyph| text.replace(glyph.unicode, glyph.ascii));
    let plain = |c: char| match c {
        '′' => "'".into(),
        '″' => "''".into(),
        'ᵢ' => "_i".into(),
        'ₙ' => "_n".into(),
        _ => digit(c).map_or(c.to_string(), |digit| digit.to_string()),
    };
    respelt.chars().map(plain).collect::<String>().into()
}

/// Every way to write the token `token` of a template.
pub fn spellings(token: Symbol) -> Vec<Symbol> {
    let is_pasted =
        |glyph: &&Glyph| glyph.ascii == token && ["−", "≤", "≥", "≠"].contains(&glyph.unicode);
    let ascii = GLYPHS.iter().filter(|glyph| glyph.unicode == token).map(|glyph| glyph.ascii);
    let pasted = GLYPHS.iter().filter(is_pasted).map(|glyph| glyph.unicode);
    let decrement = (token == "--").then_some("−−");
    std::iter::once(token).chain(ascii).chain(pasted).chain(decrement).collect()
}

/// The value of a digit, which may be a subscript.
pub fn digit(c: char) -> Option<u32> {
    c.to_digit(10).or_else(|| ('₀'..='₉').contains(&c).then(|| c as u32 - '₀' as u32))
}
