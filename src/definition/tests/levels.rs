//! Subsorts, and the agreement of the printer with both readers on languages with random levels.

use quickcheck::Gen;

use super::load;
use crate::book::Kind;
use crate::runtime::rng::Rng;
use crate::source::Source;
use crate::source::lexer::Lexicon;
use crate::term::print::in_full;
use crate::term::read::{NoNames, Reader};
use crate::term::{Signature, Sort, Term, TextKind};

const FORMS: [&str; 12] = [
    "e₁ + e₂",
    "e₁ - e₂",
    "e₁ * e₂",
    "e₁; e₂",
    "e₁ e₂",
    "-e",
    "e!",
    "λx.e",
    "if e₁ then e₂",
    "if e₁ then e₂ else e₃",
    "[e₁, …, eₙ]",
    "e₁ ^ e₂ : e₃",
];

fn with_syntax(syntax: &str) -> String {
    let metavariables = "metavariables\n  x : Id\n  n : Int\n  e : Exp\n  v : Value";
    format!("language test\n\n{metavariables}\n\nsyntax\n  {syntax}\n\nprogram e\n")
}

fn random_language(rng: &mut Rng) -> String {
    let mut forms = vec!["n".to_owned(), "x".to_owned()];
    for form in FORMS {
        let level = format!("[{} {}]", rng.word(&["left", "right", "nonassoc"]), rng.below(4));
        let level = match form {
            // Only then is `f - 1` sure to be a subtraction.
            "e₁ e₂" => "[left 4]",
            _ if rng.percent(80) => &level,
            _ => "",
        };
        forms.extend(rng.percent(60).then(|| format!("{form} {level}")));
    }
    with_syntax(&format!("Value ::= n\n  Exp ::= {}", forms.join(" | ")))
}

fn random_term(signature: &Signature, depth: usize, rng: &mut Rng) -> Term {
    let forms = Vec::from_iter(signature.constructors(Sort::new("Exp")).map(|it| it.form));
    let Some(form) = rng.one_of(&forms).filter(|_| depth > 0 && rng.percent(85)) else {
        return if rng.percent(50) { Term::name("y") } else { Term::int(7) };
    };
    let parts = form.slots().map(|slot| match slot.sort {
        sort if sort == Sort::ID => Term::name("z"),
        _ if slot.is_list() => Term::list(Vec::from_iter(
            (0..rng.below(3)).map(|_| random_term(signature, depth - 1, rng)),
        )),
        _ => random_term(signature, depth - 1, rng),
    });
    Term::apply(form, Vec::from_iter(parts))
}

#[test]
fn both_readers_give_back_the_term_that_was_printed() {
    for seed in 0..60 {
        let rng = &mut Rng(&mut Gen::from_size_and_seed(10, seed));
        let text = random_language(rng);
        let definition = load(&text);
        let notation = &definition.part(Kind::Typing).notation;
        let (signature, parser) =
            (&notation.signature, definition.parser().expect("it has programs"));
        for ascii in [false, true].repeat(20) {
            let term = random_term(signature, 4, rng);
            let printed = in_full(&term, ascii).as_str().to_owned();
            let parsed = parser.parse(&Source::new("p", &printed), 0);
            assert!(parsed.as_ref().ok() == Some(&term), "{text}\n{printed}\n{:?}", parsed.err());
            let (kind, mut names) =
                (TextKind::Derivation { lexicon: &Lexicon::BARE, has_unknowns: true }, NoNames);
            let read =
                Reader::new(notation, kind, &printed, &mut names).whole_readings(Sort::new("Exp"));
            assert!(read == [term], "{text}\n{printed} has {} readings", read.len());
        }
    }
}

#[test]
fn a_sort_is_a_subset_if_each_of_its_forms_is() {
    let is_subset = |syntax: &str| {
        let definition = load(&with_syntax(syntax));
        definition.part(Kind::Typing).notation.includes(Sort::new("Exp"), Sort::new("Value"))
    };
    assert!(is_subset("Exp ::= n | x | (e₁, e₂)\n  Value ::= n | (v₁, v₂)"));
    assert!(is_subset("Exp ::= n | x | λx.e\n  Value ::= λx.e"));
    assert!(!is_subset("Exp ::= n | x | (e₁, e₂)\n  Value ::= n | (v₁, v₂) | nothing"));
    assert!(!is_subset("Exp ::= x | (e₁, e₂)\n  Value ::= n | (v₁, v₂)"));
    assert!(!is_subset("Exp ::= n | (n, e)\n  Value ::= n | (v₁, v₂)"));
}
