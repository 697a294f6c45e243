//! The reader of rules, and the matcher.

use super::{DERIVATION, SUMS, load, sums, term};
use crate::book::matcher::{Matcher, Mismatch};
use crate::book::{Book, Books, Kind, Part, RuleFile, RuleSet};
use crate::definition::in_edition;
use crate::runtime::Ints;
use crate::source::Source;
use crate::term::Term;
use crate::term::print::in_full;

const METAVARIABLES: &str =
    "metavariables\n  ρ : Env\n  x : Id\n  e : Exp\n  k : Numeral\n  v : Int\n";

struct Sums;

impl Books for Sums {
    fn part(&self, kind: Kind) -> Part {
        load(SUMS).part(kind).clone()
    }
}

static RULE_FILE: RuleFile = RuleFile { kind: Kind::Evaluation, books: &Sums, implemented: &[] };

fn rule_set(edition: &'static str) -> RuleSet {
    let text = in_edition(&Source::new("sums.rules", SUMS), edition);
    let part = load(&text).part(Kind::Evaluation).clone();
    RuleSet::new(edition, DERIVATION, Ints::Exact, &RULE_FILE).with_part(part)
}

/// A file in the first version of the format.
fn parse(rules: &str) -> Result<Book, String> {
    let source = Source::new("test.rules", format!("{METAVARIABLES}\n{rules}"));
    Book::parse(&source, &sums()).map_err(|error| error.message().to_owned())
}

fn judgment(text: &str) -> Term {
    if text == "?" { Term::hole() } else { term(&sums(), "Judgment", text) }
}

fn printed(term: &Term) -> String {
    in_full(term, false).as_str().to_owned()
}

/// What the matcher says of a step by `rule`. The conclusion is the first of `step`.
fn verdict(edition: &'static str, rule: &str, step: &[&str]) -> String {
    let (rule_set, book) = (rule_set(edition), rule_set(edition).book());
    let matcher = Matcher { rule_set: &rule_set, book: &book, function_table: None };
    let step = Vec::from_iter(step.iter().copied().map(judgment));
    let found = matcher.match_step(book.rule(rule).expect("a rule"), &step[0], &step[1..]);
    match (found.mismatch, &found.goals[..]) {
        (None, []) => "instance".into(),
        (None, [(position, goal), ..]) => format!("goal {position}: {}", printed(goal)),
        (Some(Mismatch::Construct), _) => "other construct".into(),
        (Some(Mismatch::Count { expected }), _) => format!("{expected} premises"),
        (Some(Mismatch::Premise { position, expected }), _) => {
            format!("premise {position}: {}", printed(&expected))
        }
        (Some(Mismatch::Condition { written, .. }), _) => format!("false: {}", printed(&written)),
        (Some(Mismatch::Conclusion { expected }), _) => {
            format!("conclusion: {}", printed(&expected))
        }
        (Some(Mismatch::Undecided { part }), _) => format!("undecided: {}", printed(&part)),
    }
}

#[test]
fn a_rule_has_its_names_tags_and_meaning() {
    let book = rule_set("small").book();
    let number = book.rule("1.1").expect("a rule");
    assert_eq!(number.title(), "Number (1.1)");
    assert_eq!(number.meaning, "A number stands for itself.");
    assert!(book.rule("Variable").expect("a rule").premises[0].is_quiet);
    assert!(book.rule("Last").expect("a rule").premises[0].for_all);
    let count = |edition| rule_set(edition).book().rules.len();
    assert_eq!((count("small"), count("large")), (5, 6));
}

#[test]
fn a_rule_that_is_drawn_reads_back_the_same() {
    let rule_set = rule_set("large");
    for schema in rule_set.rules(&rule_set.book()) {
        let drawing = rule_set.drawing(schema);
        assert_eq!(rule_set.drawing(&parse(&drawing).expect("it is read").rules[0]), drawing);
    }
}

#[test]
fn a_rule_may_be_written_in_ascii() {
    let book = parse("rho |- e1 ==> v1\nrho |- e2 ==> v2\n--- Plus\nrho |- e1 + e2 ==> v1 + v2");
    let (rule_set, own) = (rule_set("large"), rule_set("large").book());
    assert_eq!(
        rule_set.drawing(&book.expect("it is read").rules[0]),
        rule_set.drawing(own.rule("Plus").expect("a rule"))
    );
}

#[test]
fn a_broken_rule_file_is_refused_with_its_cause() {
    for (rules, message) in [
        ("", "this file holds no rule"),
        ("ρ ⊢ k ⇓ k", "a rule needs a line with its name, as in `--- Name`"),
        ("--- A", "this rule has no conclusion"),
        ("--- A\nρ ⊢ k ⇓ ?", "a rule cannot hold a hole"),
        ("--- A\nρ ⊢ k ⇓ k  [quiet]", "a tag cannot stand here"),
        ("--- A\nρ ⊢ k ⇓ k\n--- B\nρ ⊢ k ⇓ k", "this rule runs into the one before it"),
        ("--- A\nρ ⊢ k ⇓ k\n\n--- B  [also A]\nρ ⊢ k ⇓ k", "there are two rules called `A`"),
        ("metavariables\n  s : Stm", "this language has no sort `Stm`"),
        ("metavariables\n  x : Exp", "each metavariable needs a name of its own"),
    ] {
        assert_eq!(parse(rules).err().as_deref(), Some(message), "{rules}");
    }
}

#[test]
fn the_matcher_names_the_first_difference() {
    let sum = "{} ⊢ 1 + 2 ⇓ 3";
    let (one, two) = ("{} ⊢ 1 ⇓ 1", "{} ⊢ 2 ⇓ 2");
    for (rule, step, expected) in [
        ("Plus", &[sum, one, two][..], "instance"),
        ("Let", &[sum, one, two], "other construct"),
        ("Plus", &[sum, one], "2 premises"),
        ("Plus", &[sum, one, "{x ↦ 0} ⊢ 2 ⇓ 2"], "premise 1: {} ⊢ 2 ⇓ v₂"),
        ("Plus", &["{} ⊢ 1 + 2 ⇓ 4", one, two], "conclusion: {} ⊢ 1 + 2 ⇓ 3"),
        ("Plus", &[sum, one, "?"], "goal 1: {} ⊢ 2 ⇓ v₂"),
        ("Variable", &["{y ↦ 5} ⊢ y ⇓ 5"], "instance"),
        ("Variable", &["{y ↦ 5} ⊢ y ⇓ 6"], "conclusion: {y ↦ 5} ⊢ y ⇓ 5"),
        ("Variable", &["{y ↦ 5} ⊢ z ⇓ 5"], "false: {y ↦ 5}(z) = v"),
        ("Let", &["{} ⊢ let y = 1 in y end ⇓ 1", one, "{y ↦ 1} ⊢ y ⇓ 1"], "instance"),
        ("Let", &["{} ⊢ let y = 1 in 2 end ⇓ 2", one, two], "premise 1: {y ↦ 1} ⊢ 2 ⇓ v₂"),
        ("Last", &["{} ⊢ last[1, 2] ⇓ 2", one, two], "instance"),
        ("Last", &["{} ⊢ last[1, 2] ⇓ 2", two], "2 premises"),
        ("Last", &["{} ⊢ last[1, 2] ⇓ 1", one, two], "conclusion: {} ⊢ last[1, 2] ⇓ 2"),
    ] {
        assert_eq!(verdict("large", rule, step), expected, "{step:?}");
    }
}

#[test]
fn a_premise_counts_only_in_its_edition() {
    assert_eq!(verdict("large", "Number", &["{} ⊢ 10 ⇓ 10"]), "instance");
    assert_eq!(verdict("small", "Number", &["{} ⊢ 10 ⇓ 10"]), "false: 10 ≤ 9");
}

#[test]
fn an_effect_has_its_value_and_its_place_among_the_premises() {
    let (rule_set, book) = (rule_set("large"), rule_set("large").book());
    let matcher = Matcher { rule_set: &rule_set, book: &book, function_table: None };
    let (conclusion, premise) = (judgment("{} ⊢ show(7) ⇓ 7"), judgment("{} ⊢ 7 ⇓ 7"));
    let effects = matcher.effects(book.rule("Show").expect("a rule"), &conclusion, &[premise]);
    let effects = effects.iter().map(|effect| (printed(&effect.value), effect.position));
    assert_eq!(Vec::from_iter(effects), [("7".to_owned(), 1)]);
}
