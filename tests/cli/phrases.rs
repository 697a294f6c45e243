//! Phrases and their environments in `derive`, `parse` and `exercise`, and drawn syntax trees.

use std::process::Command;

use insta::assert_snapshot;
use serde_json::Value;

use crate::harness::{Ran, Scratch, entail, finish};

/// A language, an environment and a phrase.
type Question = (&'static str, &'static str, &'static str);

/// Each with the rules at the roots of its typing and its evaluation.
const QUESTIONS: &[(Question, &str)] = &[
    (("cmm", "a := 7, b := -2", "a = a / b++"), "Assign Assign"),
    (("cmm", "", "1 < 2.5"), "Less Less"),
    (("cmm", "n := 1", "--n"), "PreDecr PreDecr"),
    (("cmm", "go : bool", "while (go) go = false;"), "While"),
    (("cmm", "n := 2, d : double", "d = n; n--;"), "Statements Statements"),
    (("cmm", "{n := 1}.{}", "int n = 5;"), "Init Init"),
    (("cmm", "n := 1", "if (n > 0) return 0.5; else return n;"), "If IfTrue"),
    (("cmm", "n : int, return : double", "return n;"), "Return"),
    (("cmm", "", "int less(int a, int b) { return a - b; }"), "Function"),
    (("cmm", "b := 1, a := 5", "int less(int a, int b) { return a - b; }"), "Function Function"),
    (("cmm", "k := 4", "int twice(int n) { return 2 * n; } twice(k)"), "Function Call"),
    (("cmm-book", r#"s := "a, b}""#, r#"s = s + "\n";"#), "Exp Exp"),
    (("pl0", "n := -3", "-n * 2"), "UnaryNegation Negate"),
    (
        ("pl0", "r : [1..9] := 4, b := true", "if b then r := r + 1 else write r"),
        "Conditional IfTrue",
    ),
    (("pl0", "{n := 1, m := 2}.{n := 3}", "m := n; write m;"), "StatementList List"),
    (("pl0", "n := 1", "var m : int; m := n; n := m + 1"), "WellFormedBlock Block"),
    (("pl0", "n : int", "procedure p() = begin n := 0 end"), "EntryDecl"),
    (("pl0", "", "var r : [0..top]; const top = 3;"), "WellFormedBlock"),
    (("pl0", "", "const top = 3; top < 4"), "WellFormedBlock Binary"),
];

fn ask(command: &str, (language, environment, phrase): Question) -> Ran {
    entail(&format!("{command} --lang {language} --env '{environment}' -e '{phrase}'"), "")
}

/// The node at the root of each derivation.
fn roots(question: Question) -> Vec<Value> {
    let json = ask("derive --format json", question).exits(0);
    let json: Value = serde_json::from_str(&json).expect("JSON");
    let root = |derivation: &Value| {
        derivation["nodes"][derivation["root"].as_u64().expect("an index") as usize].clone()
    };
    json["derivations"].as_array().expect("a list").iter().map(root).collect()
}

#[test]
fn the_root_is_the_judgment_of_the_phrase() {
    for &(question, expected) in QUESTIONS {
        let roots = roots(question);
        let rules = Vec::from_iter(roots.iter().filter_map(|root| root["rule"].as_str()));
        assert_eq!(rules.join(" "), expected, "{question:?}");
    }
}

#[test]
fn every_outline_verifies_and_answers_its_exercise() {
    for &(question, _) in QUESTIONS {
        let folder = Scratch::new()
            .with("answer.proof", ask("derive --format outline", question).exits(0))
            .with("ascii.proof", ask("derive --format outline --ascii", question).exits(0))
            .with("task.proof", ask("exercise --percent 60", question).exits(0));
        folder.entail("verify ascii.proof").exits(0);
        folder.entail("verify answer.proof --against task.proof").exits(0);
        folder.entail("verify task.proof").exits(1);
    }
}

#[test]
fn an_answer_in_another_environment_is_refused() {
    let folder = Scratch::new()
        .with("task.proof", ask("exercise --evaluation", ("cmm", "n := 1", "n++")).exits(0))
        .with(
            "answer.proof",
            ask("derive --evaluation --format outline", ("cmm", "n := 2", "n++")).exits(0),
        );
    folder.entail("verify answer.proof --against task.proof").complains(1, "is not about");
}

#[test]
fn a_phrase_runs_in_exactly_its_environment() {
    let goals = [
        (
            ("cmm", "{n := 1}.{d : double := 2, b : bool}", "d = n--"),
            "{n := 1}.{d := 2.0, b := null} |- d = (double) n-- ==> <1.0, {n := 0}.{d := 1.0, b := null}>",
        ),
        (
            ("cmm", "b := 1, a := 5", "int less(int a, int b) { return a - b; }"),
            "{a := 5, b := 1} |- int less(int a, int b) { return a - b; } ==> <4, {a := 5, b := 1}>",
        ),
        (
            ("pl0", "n := 2, r : [0..5]", "r := n"),
            "predefined.{n |-> loc(0, int), r |-> loc(1, subrange(int, 0, 5))}, {0 |-> 2, 1 |-> null} \
             |- assign(r, n) ==> {0 |-> 2, 1 |-> 2}",
        ),
    ];
    for (question, goal) in goals {
        let answer = ask("derive --evaluation --format outline", question).exits(0);
        let task = format!("language {} evaluation\n{goal}  by ?\n", question.0);
        let folder = Scratch::new().with("answer.proof", answer).with("task.proof", task);
        folder.entail("verify answer.proof --against task.proof").exits(0);
    }
}

#[test]
fn an_environment_has_many_spellings() {
    let same = |language, spellings: &[&'static str]| {
        let seen =
            |environment| ask("derive --format outline", (language, environment, "1")).exits(0);
        spellings.iter().for_each(|other| assert_eq!(seen(other), seen(spellings[0]), "{other}"));
    };
    same(
        "cmm",
        &[
            "x := -4, d := 100.0",
            "{x = −4; d = 1.0E2;}",
            "[x |-> -4, d : double := 100]",
            "int x = -4, double d = 1e+2",
            "x : int, d : double, x := -4, d := 100.0",
            "x := -4 : int, d ↦ 100.0",
        ],
    );
    same("cmm", &["x := null", "x : int := null"]);
    same(
        "pl0",
        &[
            "n ↦ ConstEntry(int, 3), x ↦ VarEntry(ref(subrange(int, -1, 3)))",
            "n : ConstEntry(int, 3), x : ref([-1..n])",
        ],
    );
    same("pl0", &["const n = 3, x : [0..n] := 1", "const n := 3, var x : [0..3] = 1"]);
}

#[test]
fn errors_point_into_their_own_text() {
    let questions = [
        ("cmm", "x := y", "x"),
        ("cmm", "x := 1 y := 2", "x"),
        ("cmm", "x : int := true", "x"),
        ("cmm", "x : float", "x"),
        ("cmm", "x := 1, x := 2", "x"),
        ("cmm", "while := 1", "1"),
        ("cmm", r#"s := "a""#, "s"),
        ("cmm --ints wrap32", "x := 4000000000", "x"),
        ("pl0", "r : [1..3] := 9", "r"),
        ("pl0", "d := 0.5", "d"),
        ("cmm", "x := 1", "x + "),
        ("cmm", "x := 1", "int x;"),
        ("pl0", "x := 0", "1 / x"),
        ("pl0", "", " "),
    ];
    let summary = |question: Question| {
        let ran = ask("derive --message-format json", question);
        let error: Value = serde_json::from_str(&ran.err).expect("one diagnostic");
        let place = format!("{}:{}", error["file"], error["span"]["column"]);
        format!(
            "{} ⊢ {}\n  exit {} at {place}: {}\n",
            question.1, question.2, ran.code, error["message"]
        )
    };
    assert_snapshot!(questions.map(summary).concat());
}

#[test]
fn a_misused_flag_is_explained() {
    ask("derive --evaluation", ("cmm", "x : int", "x")).complains(2, "gives only types");
    ask("derive --evaluation", ("cmm", "", "void f() {}")).complains(2, "only declares");
    entail("derive -e 1", "").complains(2, "--lang");
    entail("derive --lang cmm -e x", "").complains(4, "--env");
    entail("derive --env 'x := 1' programs/pl0/good/double.pl0", "").complains(2, "--phrase");
    entail("derive -e 1 programs/pl0/good/double.pl0", "").complains(2, "cannot be used with");
    entail("parse --lang cmm -e 1 --trace --format latex", "").complains(2, "plain text");
    entail("parse --lang cmm -e 1 --format json", "").complains(2, "LaTeX or Typst");
    let folder = Scratch::new().with("p.txt", "1 + 1");
    folder.entail("parse --lang cmm --phrase p.txt -o p.txt").complains(2, "would overwrite");
}

#[test]
fn a_file_that_is_only_a_phrase_is_told_of_the_flag() {
    let phrases = [
        ("good/a.cc", "int n = 1; n++;", 3),
        ("good/b.cc", "int one() { return 1; }", 4),
        ("good/c.pl0", "var n : int; n := 1", 3),
        ("good/d.pl0", "1 + 2", 3),
    ];
    for (name, text, code) in phrases {
        let folder = Scratch::new().with(name, text);
        for command in ["check", "run", "derive"] {
            folder.entail(&format!("{command} {name}")).complains(code, "--phrase");
        }
        assert!(folder.entail("test .").exits(1).contains("--phrase"));
        folder.entail(&format!("derive --phrase {name}")).exits(0);
    }
    for (language, program) in [("cmm", "int n; int main() {}"), ("pl0", "begin write 1 end;")] {
        let ran = entail(&format!("check --lang {language} -"), program);
        assert!(ran.code == 3 && !ran.err.contains("--phrase"), "{}", ran.err);
    }
}

#[test]
fn a_phrase_is_parsed_from_its_own_nonterminal() {
    let commands = [
        "--lang cmm -e 'while (more) double d;'",
        "--lang cmm -e 'while (more) { double d; }'",
        "--lang cmm --trace --tree -e '(a) * 2'",
        "--lang cmm --tree -e 'int n; void f() {} f()'",
        "--lang pl0 -e 'read n; n + 1'",
        "--lang pl0 --tree -e 'var n : int; read n; read n;'",
        "--lang pl0 --trace -e 'read n; read 1'",
    ];
    let seen =
        |arguments| format!("$ {arguments}\n{}", entail(&format!("parse {arguments}"), "").out);
    assert_snapshot!(commands.map(seen).join("\n"));
    for &(question, _) in QUESTIONS {
        ask("parse --trace --tree", question).exits(0);
    }
}

#[test]
fn a_drawing_keeps_text_as_text() {
    let question = ("cmm-book", "", r#""}$\\x%""#);
    let tokens = |format: &str, command: &str| {
        let drawing = ask(&format!("parse --tree --fragment --format {format}"), question).exits(0);
        drawing.lines().rfind(|line| line.contains(command)).expect("a token").to_owned()
    };
    assert_snapshot!([tokens("latex", "texttt"), tokens("typst", "entail-token")].join("\n"));
}

/// Drawings of a long list, a long chain, deep nesting and awkward text.
fn drawings(format: &str) -> Vec<String> {
    let phrases = [
        "n++; ".repeat(60),
        vec!["1"; 60].join(" - "),
        format!("{}n{}", "(".repeat(30), ")".repeat(30)),
        format!(r#"f("$#%&_{{}}\\~^ -- é 漢 ⊢ ]", "{}", {})"#, "語".repeat(90), "a".repeat(200)),
    ];
    let command = format!("parse --tree --lang cmm-book --format {format} --phrase -");
    phrases.iter().map(|phrase| entail(&command, phrase).exits(0)).collect()
}

#[test]
#[ignore = "needs pdflatex, with texlive-latex-base"]
fn drawings_compile_with_latex_and_stay_on_the_page() {
    for drawing in drawings("latex") {
        let folder = Scratch::new().with("main.tex", drawing);
        let mut pdflatex = Command::new("pdflatex");
        pdflatex.current_dir(folder.path()).args(["-interaction=nonstopmode", "main.tex"]);
        let log = finish(&mut pdflatex, b"").exits(0);
        assert!(!log.contains("Overfull"), "{log}");
    }
}

#[test]
#[ignore = "needs Python's typst package"]
fn drawings_compile_with_typst() {
    let compile = "import typst; assert not typst.compile_with_warnings('main.typ')[1]";
    for drawing in drawings("typst") {
        let folder = Scratch::new().with("main.typ", drawing);
        finish(Command::new("python3").current_dir(folder.path()).args(["-c", compile]), b"")
            .exits(0);
    }
}
