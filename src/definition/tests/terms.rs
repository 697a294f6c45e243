//! The reader and the printer of terms.

use super::{read, sums, term};
use crate::term::pretty::pretty;
use crate::term::print::{brief, in_full};

fn reprinted(sort: &str, text: &str, ascii: bool) -> String {
    in_full(&term(&sums(), sort, text), ascii).as_str().to_owned()
}

fn failure(sort: &str, text: &str) -> (usize, String) {
    let failure = read(&sums(), sort, text).err().expect("it is refused");
    (failure.at, failure.message)
}

#[test]
fn what_is_printed_on_several_lines_reads_back_the_same() {
    let text = "{x ↦ -3, y ↦ 2} ⊢ let lets = last[1, x * (y + 7), last[]] in lets + 12 end ⇓ -9";
    let notation = sums();
    let judgment = term(&notation, "Judgment", text);
    for ascii in [false, true] {
        let lines = pretty(&judgment, ascii, 20);
        assert!(lines.len() > 2 && term(&notation, "Judgment", &lines.join("\n")) == judgment);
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
    let notation = sums();
    let map = |text| term(&notation, "Env", text);
    assert!(map("{x ↦ 1, y ↦ 2}") == map("{y ↦ 2, x ↦ 1}"));
    assert!(map("{x ↦ 1, y ↦ 2}") == map("{x ↦ 7} ⊕ {y ↦ 2, x ↦ 1}"));
    assert!(map("{x ↦ 1, y ↦ 2}") != map("{x ↦ 2, y ↦ 1}"));
}

#[test]
fn a_failure_says_where_and_what_was_expected() {
    assert_eq!(failure("Exp", "1 + * 2"), (4, "expected an expression, found `*`".into()));
    assert_eq!(failure("Exp", "let in = 1 in 2 end"), (4, "expected a name, found `in`".into()));
    assert_eq!(failure("Env", "{x = 1}"), (3, "expected `↦` (`|->`), found `=`".into()));
}

#[test]
fn a_term_that_nests_too_deeply_is_refused() {
    let text = format!("{}1{}", "(".repeat(60_000), ")".repeat(60_000));
    assert!(read(&sums(), "Exp", &text).is_err_and(|failure| failure.is_too_deep));
}

#[test]
fn a_long_term_is_clipped_in_a_message() {
    let long = Vec::from_iter((0..100).map(|n| n.to_string())).join(" + ");
    assert_eq!(brief(&term(&sums(), "Exp", &long), 12), "0 + 1 + 2 + …");
}
