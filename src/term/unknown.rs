//! `α`, `β` and so on: fixed terms that stand for whatever a derivation leaves open.

use super::form::{Form, FormKind};
use super::glyph;
use super::literal::word;
use super::meta::subscript;
use super::sort::Sort;
use super::template::{self, Piece};
use super::tree::Term;

const LETTERS: [&str; 8] = ["α", "β", "γ", "δ", "ζ", "η", "θ", "κ"];
/// Unlike elsewhere, γ is not spelt `g`, which programs often have as a name.
const ASCII_LETTERS: [&str; 8] =
    ["alpha", "beta", "gamma", "delta", "zeta", "eta", "theta", "kappa"];
/// Each name is kept for as long as the process runs, so a proof cannot have any number of them.
const LONGEST_NUMBER: usize = 6;

/// The unknown with this number, from 0. After the letters come `α₁`, `α₂` and so on.
pub fn nth(number: usize) -> Term {
    let later = || format!("{}{}", LETTERS[0], subscript(number + 1 - LETTERS.len()));
    let name = LETTERS.get(number).map_or_else(later, |&letter| letter.to_owned());
    let mut pieces = template::printed(&name);
    if let ([Piece::Literal(literal)], Some(&ascii)) = (&mut pieces[..], ASCII_LETTERS.get(number))
    {
        literal.ascii = ascii.into();
    }
    Form::new(&name, Sort::UNKNOWN, FormKind::Constructor, pieces).apply([])
}

/// The unknown whose name, in either alphabet, begins `text`, and the length of the name.
pub fn read(text: &str) -> Option<(Term, usize)> {
    let written = word(text);
    let letter = LETTERS
        .iter()
        .zip(ASCII_LETTERS)
        .position(|(&own, ascii)| written == own || written == ascii);
    let number = letter.or_else(|| {
        let digits = written.strip_prefix(LETTERS[0]).or(written.strip_prefix(ASCII_LETTERS[0]))?;
        let digits = Some(glyph::spell(digits, true)).filter(|it| it.len() <= LONGEST_NUMBER)?;
        Some(digits.parse::<usize>().ok()?.checked_sub(1)? + LETTERS.len())
    })?;
    Some((nth(number), written.len()))
}
