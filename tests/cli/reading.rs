//! A derivation can be read from top to bottom: its names, `--compact` and `--concrete`.

use std::collections::{HashMap, HashSet};
use std::process::Command;

use insta::assert_snapshot;

use crate::harness::{Scratch, entail, examples, finish};

const HALVING: &str = "int main() {
  int n, steps;
  { n = 40; int steps; steps = 7; }
  steps = --n / 20;
  while (n > 1) n = n / ++steps;
  printInt(steps);
  return 0;
}";

/// Programs with environments of each length, which a loop changes.
fn loops() -> [String; 3] {
    [2, 20, 200].map(|variables| {
        let declarations: String = (1..variables).map(|at| format!("int v{at} = 0; ")).collect();
        format!("int main() {{ {declarations} int i = 0; while (i < 50) {{ v1++; i++; }} }}")
    })
}

/// The words of `text` that end in a subscript and name an environment or a phrase.
fn names(text: &str) -> impl Iterator<Item = &str> {
    let is_subscript = |c: char| ('₀'..='₉').contains(&c);
    let words = text.split(|c: char| !c.is_alphanumeric());
    words.filter(move |word| word.ends_with(is_subscript) && !word.starts_with('D'))
}

/// A document, cut before each line that begins a sub-derivation or a derivation.
fn pieces(document: &str) -> Vec<String> {
    let mut pieces = vec![String::new()];
    for line in document.lines() {
        let is_caption = line.starts_with('D') && line.ends_with(':');
        if is_caption || line.starts_with("Evaluation of") || line.starts_with("language") {
            pieces.push(String::new());
        }
        pieces.last_mut().expect("a piece").extend([line, "\n"]);
    }
    pieces
}

fn assert_names_are_defined_in_time(document: &str) {
    let mut defined = HashSet::new();
    for piece in pieces(document) {
        for line in piece.lines() {
            let line = line.trim_start_matches("where").trim_start_matches([' ', '│']);
            let name = names(line).next().filter(|name| line.starts_with(&format!("{name} = ")));
            assert!(name.is_none_or(|name| defined.insert(name.to_owned())), "again: {line}");
        }
        let undefined = names(&piece).find(|name| !defined.contains(*name));
        assert_eq!(undefined, None, "{piece}");
    }
}

#[test]
fn each_name_is_defined_once_and_no_later_than_its_first_piece() {
    for format in ["tree", "outline"] {
        for program in loops() {
            let document = entail(&format!("derive --lang cmm --format {format} -"), &program);
            assert_names_are_defined_in_time(&document.exits(0));
        }
        for example in examples("cmm", "good") {
            let document =
                example.entail(&format!("derive --max-nodes 3000 --all --format {format}"));
            assert_names_are_defined_in_time(&document.out);
        }
    }
    for example in examples("pl0", "good") {
        let document = example.entail("derive --max-nodes 3000 --all --format outline");
        assert_names_are_defined_in_time(&document.out);
    }
}

#[test]
fn only_a_long_environment_is_an_update() {
    let [short, medium, long] = loops().map(|program| {
        entail("derive --evaluation --lang cmm --format outline -", &program).exits(0)
    });
    assert!(short.contains(" = {v1 := 3, i := 2}.{}") && !short.contains("(v1 := 3)"));
    assert!(medium.contains("(v1 := 3)") && long.contains("(v1 := 3)"));
    for outline in [short, medium, long] {
        entail("verify -", &outline).exits(0);
    }
}

#[test]
fn a_sub_derivation_has_one_name_wherever_the_tree_is_cut() {
    let mut conclusions = HashMap::new();
    let mut repeated = 0;
    for width in [100, 110, 120, 130] {
        let document = entail(&format!("derive --lang cmm --width {width} -"), HALVING).exits(0);
        for piece in pieces(&document).iter().filter(|piece| piece.starts_with('D')) {
            let tree = piece.split("\n\n").next().expect("a tree");
            let conclusion = tree.lines().last().expect("a conclusion").trim();
            // Wider lines name fewer phrases, so only what stands before the phrase is compared.
            let start = conclusion.split('⊢').next().expect("an environment").to_owned();
            let (name, place) =
                tree.lines().next().and_then(|it| it.split_once(' ')).expect("a caption");
            let own = (place.to_owned(), start);
            if let Some(earlier) = conclusions.insert(name.to_owned(), own.clone()) {
                assert_eq!(earlier, own);
                repeated += 1;
            }
        }
    }
    assert!(repeated > 10);
}

#[test]
fn a_compact_derivation_says_what_it_leaves_out() {
    assert_snapshot!(entail("derive --compact --lang cmm -", HALVING).exits(0));
}

#[test]
fn a_compact_derivation_keeps_its_failure() {
    let program = "int main() { int x; int y = 1; y++; y = x; }";
    let tree = entail("derive --compact --evaluation --lang cmm -", program).exits(5);
    assert!(tree.contains("✗ Variable"), "{tree}");
}

#[test]
fn an_outline_for_reading_is_refused_with_the_reason() {
    let outline = entail("derive --compact --format outline programs/pl0/good/double.pl0", "");
    entail("verify -", &outline.exits(0)).complains(3, "leaves out premises");
}

#[test]
fn concrete_phrases_have_the_parentheses_that_they_need() {
    let statements = [
        "x := -(1 + x) * (2 - (3 - x))",
        "x := (-x) * 2 - (-1)",
        "b := (x < 1) != (x / 2 >= 3)",
        "while b do begin read x; call p() end",
        "if x = 1 then write x else write -x",
    ];
    for statement in statements {
        let program = format!(
            "var x : int; b : boolean; procedure p() = begin x := 1 end;\nbegin\n{statement} end"
        );
        let outline =
            entail("derive --concrete --typing --at 3 --format outline --lang pl0 -", &program);
        let outline = outline.exits(0);
        assert!(outline.contains(&format!("WFStatement({statement})")), "{outline}");
    }
}

#[test]
#[ignore = "needs pdflatex, with texlive-latex-base and texlive-science"]
fn each_compact_derivation_of_an_exam_question_fits_one_page() {
    let document = entail("derive --compact --lang cmm --format latex -", HALVING).exits(0);
    let folder = Scratch::new().with("main.tex", document);
    let mut pdflatex = Command::new("pdflatex");
    pdflatex.current_dir(folder.path()).args(["-interaction=nonstopmode", "main.tex"]);
    let log = finish(&mut pdflatex, b"").exits(0);
    assert!(log.contains("(2 pages") && !log.contains("Overfull"), "{log}");
}

#[test]
fn a_long_formula_is_broken_at_its_equals_sign_and_has_no_neighbour() {
    let program = "const top = 30; var a : [0..top]; b : [0..top]; c : [0..top]; begin a := 1 end";
    let at = |width: usize| {
        entail(&format!("derive --typing --lang pl0 --width {width} -"), program).exits(0)
    };
    let narrow = at(80);
    assert!(narrow.contains("var([0..top]))\n│   = VarEntry("), "{narrow}");
    for tree in (80..=130).step_by(5).map(at) {
        let is_crowded = |line: &str| line.starts_with("│   c ↦ VarEntry") && line.contains('⊢');
        assert!(!tree.lines().any(is_crowded), "{tree}");
    }
}
