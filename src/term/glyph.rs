//! The symbols of the notation, in each alphabet.

use std::borrow::Cow;
use std::sync::LazyLock;

use super::symbol::Symbol;
use crate::runtime::FastMap;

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
    glyph("α", "alpha", r"\alpha"),
    glyph("β", "beta", r"\beta"),
    glyph("δ", "delta", r"\delta"),
    glyph("ζ", "zeta", r"\zeta"),
    glyph("η", "eta", r"\eta"),
    glyph("θ", "theta", r"\theta"),
    glyph("ι", "iota", r"\iota"),
    glyph("κ", "kappa", r"\kappa"),
    glyph("μ", "mu", r"\mu"),
    glyph("ν", "nu", r"\nu"),
    glyph("ξ", "xi", r"\xi"),
    glyph("π", "pi", r"\pi"),
    glyph("τ", "tau", r"\tau"),
    glyph("υ", "upsilon", r"\upsilon"),
    glyph("φ", "phi", r"\phi"),
    glyph("χ", "chi", r"\chi"),
    glyph("ψ", "psi", r"\psi"),
    glyph("ω", "omega", r"\omega"),
    glyph("Δ", "Delta", r"\Delta"),
    glyph("Θ", "Theta", r"\Theta"),
    glyph("Λ", "Lambda", r"\Lambda"),
    glyph("Ξ", "Xi", r"\Xi"),
    glyph("Π", "Pi", r"\Pi"),
    glyph("Φ", "Phi", r"\Phi"),
    glyph("Ψ", "Psi", r"\Psi"),
    glyph("Ω", "Omega", r"\Omega"),
    glyph("λ", "\\", r"\lambda"),
    glyph("ℓ", "ell", r"\ell"),
    glyph("⇒", "=>", r"\Rightarrow"),
    glyph("⇐", "<==", r"\Leftarrow"),
    glyph("⇔", "<=>", r"\Leftrightarrow"),
    glyph("←", "<-", r"\leftarrow"),
    glyph("↔", "<->", r"\leftrightarrow"),
    glyph("⟶", "-->", r"\longrightarrow"),
    glyph("⟹", "===>", r"\Longrightarrow"),
    glyph("↓", "|v", r"\downarrow"),
    glyph("↑", "|^", r"\uparrow"),
    glyph("⇑", "^^", r"\Uparrow"),
    glyph("↝", "~>", r"\leadsto"),
    glyph("⇝", "~~>", r"\rightsquigarrow"),
    glyph("↠", "->>", r"\twoheadrightarrow"),
    glyph("↪", "`->", r"\hookrightarrow"),
    glyph("⊸", "-o", r"\multimap"),
    glyph("⊣", "-|", r"\dashv"),
    glyph("⊨", "|=", r"\models"),
    glyph("⊩", "||-", r"\Vdash"),
    glyph("⊤", "top", r"\top"),
    glyph("⊥", "bot", r"\bot"),
    glyph("∅", "{}", r"\emptyset"),
    glyph("∃", "exists", r"\exists"),
    glyph("¬", "not", r"\neg"),
    glyph("∧", "/\\", r"\wedge"),
    glyph("∨", "\\/", r"\vee"),
    glyph("∪", "union", r"\cup"),
    glyph("⋃", "Union", r"\bigcup"),
    glyph("⊆", "subseteq", r"\subseteq"),
    glyph("⊂", "subset", r"\subset"),
    glyph("⊃", "supset", r"\supset"),
    glyph("⊑", "[=", r"\sqsubseteq"),
    glyph("⊔", "lub", r"\sqcup"),
    glyph("⊓", "glb", r"\sqcap"),
    glyph("≡", "===", r"\equiv"),
    glyph("≈", "~~", r"\approx"),
    glyph("≅", "~=", r"\cong"),
    glyph("∼", "~", r"\sim"),
    glyph("≺", "prec", r"\prec"),
    glyph("≼", "preceq", r"\preccurlyeq"),
    glyph("∘", "circ", r"\circ"),
    glyph("·", ".", r"\cdot"),
    glyph("⊗", "(*)", r"\otimes"),
    glyph("∥", "||", r"\parallel"),
    glyph("▷", "|>", r"\triangleright"),
    glyph("◁", "<|", r"\triangleleft"),
    glyph("□", "[]", r"\square"),
    glyph("◇", "<>", r"\Diamond"),
    glyph("⋆", "star", r"\star"),
    glyph("†", "dagger", r"\dagger"),
    glyph("⌊", "|_", r"\lfloor"),
    glyph("⌋", "_|", r"\rfloor"),
    glyph("⌈", "|~", r"\lceil"),
    glyph("⌉", "~|", r"\rceil"),
    glyph("✓", "ok", r"\checkmark"),
    glyph("⋈", "join", r"\bowtie"),
    glyph("⊎", "uplus", r"\uplus"),
    glyph("⊇", "supseteq", r"\supseteq"),
    glyph("⊒", "]=", r"\sqsupseteq"),
    glyph("≻", "succ", r"\succ"),
    glyph("≽", "succeq", r"\succcurlyeq"),
    glyph("≃", "~-", r"\simeq"),
    glyph("≜", "=def", r"\triangleq"),
    glyph("≪", "<<", r"\ll"),
    glyph("≫", ">>", r"\gg"),
    glyph("⊖", "(-)", r"\ominus"),
    glyph("⊘", "(/)", r"\oslash"),
    glyph("±", "+-", r"\pm"),
    glyph("⇀", "-`", r"\rightharpoonup"),
    glyph("↣", ">->", r"\rightarrowtail"),
    glyph("↛", "-/>", r"\nrightarrow"),
    glyph("⊬", "|/-", r"\nvdash"),
    glyph("⟼", "|-->", r"\longmapsto"),
    glyph("∣", "|", r"\mid"),
    glyph("♯", "sharp", r"\sharp"),
    glyph("♭", "flat", r"\flat"),
    glyph("△", "triangle", r"\triangle"),
    glyph("◯", "circle", r"\bigcirc"),
    glyph("∂", "partial", r"\partial"),
    glyph("∇", "nabla", r"\nabla"),
    glyph("⟦", "[[", r"[\!["),
    glyph("⟧", "]]", r"]\!]"),
    glyph("ℕ", "NN", r"\mathbb{N}"),
    glyph("ℤ", "ZZ", r"\mathbb{Z}"),
    glyph("ℝ", "RR", r"\mathbb{R}"),
    glyph("𝔹", "BB", r"\mathbb{B}"),
];

/// TeX's other names for some glyphs.
const TEX_ALIASES: [(Symbol, Symbol); 12] = [
    (r"\to", "→"),
    (r"\le", "≤"),
    (r"\ge", "≥"),
    (r"\ne", "≠"),
    (r"\dots", "…"),
    (r"\cdots", "…"),
    (r"\land", "∧"),
    (r"\lor", "∨"),
    (r"\epsilon", "ε"),
    (r"\varphi", "φ"),
    (r"\llbracket", "⟦"),
    (r"\rrbracket", "⟧"),
];

/// Each name that TeX has for a glyph, with the glyph.
fn tex_names() -> impl Iterator<Item = (Symbol, Symbol)> {
    let is_name = |tex: &str| {
        tex.strip_prefix('\\').is_some_and(|name| name.bytes().all(|b| b.is_ascii_alphabetic()))
    };
    let own = GLYPHS.iter().filter(move |glyph| is_name(glyph.tex));
    own.map(|glyph| (glyph.tex, glyph.unicode)).chain(TEX_ALIASES)
}

/// The glyph whose TeX name begins `text`, and the length of that name.
pub fn named_in_tex(text: &str) -> Option<(Symbol, usize)> {
    let length = 1 + text.strip_prefix('\\')?.bytes().take_while(u8::is_ascii_alphabetic).count();
    tex_names().find(|(name, _)| *name == &text[..length]).map(|(_, glyph)| (glyph, length))
}

pub fn starting(text: &str) -> Option<&'static Glyph> {
    static BY_FIRST: LazyLock<FastMap<Option<char>, Vec<&Glyph>>> = LazyLock::new(|| {
        let mut all = FastMap::<_, Vec<_>>::default();
        GLYPHS.iter().for_each(|it| all.entry(it.unicode.chars().next()).or_default().push(it));
        all
    });
    let first = text.chars().next().filter(|c| !c.is_ascii());
    BY_FIRST.get(&first)?.iter().copied().find(|glyph| text.starts_with(glyph.unicode))
}

/// `text`, with each glyph in its ASCII spelling if `ascii`.
pub fn spell(text: &str, ascii: bool) -> Cow<'_, str> {
    if !ascii || text.is_ascii() {
        return text.into();
    }
    let (mut spelt, mut rest) = (String::new(), text);
    while let Some(c) = rest.chars().next() {
        let glyph = if c.is_ascii() { None } else { starting(rest) };
        match (glyph, c) {
            (Some(glyph), _) => spelt += glyph.ascii,
            (_, '′') => spelt += "'",
            (_, '″') => spelt += "''",
            (_, 'ᵢ') => spelt += "_i",
            (_, 'ₙ') => spelt += "_n",
            _ => spelt.push(digit(c).and_then(|digit| char::from_digit(digit, 10)).unwrap_or(c)),
        }
        rest = &rest[glyph.map_or(c.len_utf8(), |glyph| glyph.unicode.len())..];
    }
    spelt.into()
}

/// Every way to write a token that a rule file declares: as it stands, in the other alphabet, and
/// by its TeX name.
pub fn spellings(token: Symbol) -> Vec<Symbol> {
    static OTHERS: LazyLock<FastMap<Symbol, Vec<Symbol>>> = LazyLock::new(other_spellings);
    [token].into_iter().chain(OTHERS.get(token).into_iter().flatten().copied()).collect()
}

/// For each token that has other spellings, those.
fn other_spellings() -> FastMap<Symbol, Vec<Symbol>> {
    let mut all = FastMap::<Symbol, Vec<Symbol>>::from_iter([("--", vec!["−−"])]);
    for glyph in GLYPHS {
        all.entry(glyph.unicode).or_default().push(glyph.ascii);
    }
    tex_names().for_each(|(name, glyph)| all.entry(glyph).or_default().push(name));
    // A word such as `in` is a keyword, and does not stand for a glyph.
    for glyph in GLYPHS.iter().filter(|it| !it.ascii.starts_with(|c: char| c.is_ascii_alphabetic()))
    {
        let others = [glyph.unicode].into_iter().chain(all[glyph.unicode][1..].to_vec());
        all.entry(glyph.ascii).or_default().extend(others);
    }
    all
}

/// The value of a digit, which may be a subscript.
pub fn digit(c: char) -> Option<u32> {
    c.to_digit(10).or_else(|| ('₀'..='₉').contains(&c).then(|| c as u32 - '₀' as u32))
}
