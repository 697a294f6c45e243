//! The reader and the printer, on the language of `example.rs`.

use quickcheck::Gen;

use super::example::{BINDINGS, EVALUATES, LAST, LET, PLUS, TIMES, notation, read};
use super::form::Form;
use super::pretty::pretty;
use super::print::{brief, in_full};
use super::tree::Term;
use crate::runtime::rng::Rng;

fn reprinted(sort: &str, text: &str, ascii: bool) -> String {
    let term =
        read(&notation(), sort, text).unwrap_or_else(|failure| panic!("{}", failure.message));
    in_full(&term, ascii).as_str().to_owned()
}

fn failure(sort: &str, text: &str) -> (usize, String) {
    let failure = read(&notation(), sort, text).err().expect("it is refused");
    (failure.at, failure.message)
}

fn expression(rng: &mut Rng, depth: usize) -> Term {
    let name = Term::name(rng.word(&["x", "y", "lets", "inner", "x1"]));
    let inner = |rng: &mut Rng| expression(rng, depth - 1);
    match rng.below(if depth == 0 { 2 } else { 7 }) {
        0 => name,
        1 => Term::int(rng.between(0, 99)),
        2 | 3 => PLUS.apply([inner(rng), inner(rng)]),
        4 => TIMES.apply([inner(rng), inner(rng)]),
        5 => LET.apply([name, inner(rng), inner(rng)]),
        _ => LAST.apply([Term::list((0..rng.below(3)).map(|_| inner(rng)))]),
    }
}

fn judgment(rng: &mut Rng) -> Term {
    let names = &["x", "y", "z"][..rng.below(4)];
    let pairs = names.iter().map(|&x| (Term::name(x), Term::int(rng.between(-9, 9))));
    let environment = BINDINGS.map_of(pairs);
    EVALUATES.apply([environment, expression(rng, 4), Term::int(rng.between(-99, 99))])
}

#[test]
fn what_is_printed_reads_back_the_same() {
    let (notation, mut random) = (notation(), Gen::from_size_and_seed(10, 1));
    for _ in 0..500 {
        let term = judgment(&mut Rng(&mut random));
        for ascii in [false, true] {
            let on_one_line = in_full(&term, ascii).as_str().to_owned();
            for text in [on_one_line, pretty(&term, ascii, 30).join("\n")] {
                let again = read(&notation, "Judgment", &text).ok();
                assert!(again.as_ref() == Some(&term), "{text}");
            }
        }
    }
}

#[test]
fn only_the_parentheses_that_are_needed_are_printed() {
    assert_eq!(reprinted("Exp", "((1 + 2)) + (3 * x)", false), "1 + 2 + 3 * x");
    assert_eq!(reprinted("Exp", "1 + (2 + 3)", false), "1 + (2 + 3)");
    assert_eq!(reprinted("Exp", "(1+2)*3", false), "(1 + 2) * 3");
}

#[test]
fn either_alphabet_is_read_and_printed() {
    let (unicode, ascii) = ("{x ↦ 1} ⊢ x ⇓ 1", "{x |-> 1} |- x ==> 1");
    assert_eq!(reprinted("Judgment", ascii, false), unicode);
    assert_eq!(reprinted("Judgment", unicode, true), ascii);
}

#[test]
fn a_map_is_the_same_in_any_order_and_however_it_is_reached() {
    let map = |text| read(&notation(), "Env", text).ok().expect("it is read");
    assert!(map("{x ↦ 1, y ↦ 2}") == map("{y ↦ 2, x ↦ 1}"));
    assert!(map("{x ↦ 1, y ↦ 2}") == map("{x ↦ 7} ⊕ {y ↦ 2, x ↦ 1}"));
    assert!(map("{x ↦ 1, y ↦ 2}") != map("{x ↦ 2, y ↦ 1}"));
}

#[test]
fn a_failure_says_where_and_what_was_expected() {
    assert_eq!(failure("Exp", "1 + * 2"), (4, "expected an expression, found `*`".into()));
    assert_eq!(failure("Exp", "let in = 1 in 2 end"), (4, "expected a name, found `in`".into()));
}

#[test]
fn a_term_that_nests_too_deeply_is_refused() {
    let text = format!("{}1{}", "(".repeat(60_000), ")".repeat(60_000));
    assert!(read(&notation(), "Exp", &text).is_err_and(|failure| failure.is_too_deep));
}

#[test]
fn a_long_term_is_clipped_in_a_message() {
    let long = (0..100).fold(Term::int(0), |sum, n| PLUS.apply([sum, Term::int(n)]));
    assert_eq!(brief(&long, 12), "0 + 0 + 1 + …");
}

#[test]
fn forms_that_are_made_apart_are_one() {
    let template = String::from("$Exp:1 + $Exp:2");
    assert!(Form::new("Exp", &template).with_level(1) == *PLUS);
    assert!(Form::new("Stm", &template).with_level(1) != *PLUS);
}
