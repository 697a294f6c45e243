//! What all diagnostics share: one report for one mistake, and their ASCII form.

use insta::assert_snapshot;
use serde_json::Value;

use crate::harness::{LANGUAGES, Scratch, entail, examples, files, read};

const PL0_USES: &str = "var total : int;
procedure add() = begin totl := totl + step end;
begin
  totl := 0;
  call add();
  write totl;
  write totl * totl
end";

const C_USES: &str = "int half(int n) { return twice(m) / 4; }
int main() {
  printInt(twice(1));
  m++;
  return twice(twice(twice(m)));
}";

#[test]
fn an_undeclared_name_is_one_error() {
    let (pl0, c) = (entail("check --lang pl0 -", PL0_USES), entail("check --lang cmm -", C_USES));
    assert_snapshot!(pl0.seen() + &c.seen());
}

#[test]
fn each_use_of_an_undeclared_name_fails_in_the_derivation() {
    for (language, program, uses) in [("pl0", PL0_USES, 7), ("cmm", C_USES, 8)] {
        let ran = entail(&format!("derive --typing --format json --lang {language} -"), program);
        let document: Value = serde_json::from_str(&ran.exits(4)).expect("JSON");
        let nodes = document["derivations"][0]["nodes"].as_array().expect("nodes");
        assert_eq!(nodes.iter().filter(|node| node["failed"] == true).count(), uses);
    }
}

#[test]
fn many_uses_make_a_short_error_and_leave_suggestions_for_others() {
    let program = format!("int main() {{ int count; {} cuont++; }}", "y++;\n".repeat(5000));
    let ran = entail("check --lang cmm --message-format json -", &program);
    let errors: Vec<Value> = ran.err.lines().flat_map(serde_json::from_str).collect();
    assert_eq!(errors.len(), 2);
    assert_eq!(errors[0]["labels"].as_array().map(Vec::len), Some(4));
    assert_eq!(errors[0]["notes"][0], "it has 4,996 more uses, not shown");
    assert_eq!(errors[1]["help"], "did you mean `count`?");
}

#[test]
fn a_warning_that_comes_true_is_reported_only_as_the_error() {
    let range = "var d : [1..6];\nbegin if true then d := 0 else d := 9 end";
    let unreturned = "int f() {}\nint g() {}\nint main() { return f(); }";
    for (language, program, code) in
        [("pl0", range, "range"), ("cmm", unreturned, "missing-return")]
    {
        for command in ["run -", "derive -", "exercise -", "repl"] {
            let arguments = format!("{command} --lang {language} --message-format json");
            let ran = entail(&arguments, &program.replace('\n', " "));
            let codes = ran.err.lines().flat_map(serde_json::from_str::<Value>);
            let codes = Vec::from_iter(codes.map(|diagnostic| diagnostic["code"].clone()));
            // The warning is for the place that the run did not reach.
            assert_eq!(
                codes,
                [format!("warning::{code}"), format!("runtime::{code}")],
                "{command}"
            );
        }
    }
}

#[test]
fn ascii_messages() {
    let long = format!("int main() {{ {0} return y; {0} }}", "1 + 1; ".repeat(30));
    let runs = [
        entail("run --ascii programs/pl0/bad/cycle.pl0", ""),
        entail("derive --ascii --typing --stats --lang cmm -", &long),
        entail("run --ascii --lab2 programs/cmm/bad-syntax/for.cc", ""),
        entail("check --ascii --message-format json programs/cmm/bad/scope.cc", ""),
        entail("verify --ascii programs/proofs/wrong/slip.proof", ""),
        entail("grammar check --ascii -", "# No rule\n"),
        entail("repl --ascii", "var x : int;\n:env\n:step x := 1 + 2\n:ast const k = 1;\ny\n"),
    ];
    assert_snapshot!(String::from_iter(runs.iter().map(|ran| ran.seen())));
}

#[test]
fn under_ascii_only_the_users_text_is_not() {
    let assert_ascii = |path: &str, seen: String| {
        let own = read(path);
        let foreign = |line: &&str| line.chars().any(|c| !c.is_ascii() && !own.contains(c));
        assert_eq!(seen.lines().find(foreign), None, "{path}");
    };
    for folder in ["bad", "bad-syntax", "bad-runtime"] {
        for example in LANGUAGES.into_iter().flat_map(|language| examples(language, folder)) {
            assert_ascii(&example.path, example.entail("derive --ascii").seen());
            assert_ascii(
                &example.path,
                example.entail("run --ascii --unchecked --fuel 999").seen(),
            );
        }
    }
    for path in files("programs/proofs/wrong") {
        assert_ascii(&path, entail(&format!("verify --ascii {path}"), "").seen());
    }
    for path in files("programs/grammars").iter().filter(|path| path.ends_with(".grammar")) {
        for command in ["check", "table", "eval -e ?", "rewrite --all-markers"] {
            assert_ascii(path, entail(&format!("grammar {command} --ascii {path}"), "").seen());
        }
    }
    entail("verify --ascii programs/proofs/wrong/unreadable.proof", "")
        .complains(3, "expected an environment or `|-`, found `γ₇`");
    let suite = Scratch::new()
        .with("good/cycle.pl0", "const a = b; b = a; begin write a end")
        .with("good/space.pl0", "begin write 1; write 2 end")
        .with("good/space.pl0.output", "1 \n2");
    let report = suite.entail("test --ascii .").exits(1);
    assert!(
        report.is_ascii() && report.contains("a -> b") && report.contains("1<space>"),
        "{report}"
    );
}

#[test]
fn ascii_leaves_the_users_text_as_it_is() {
    let ran = entail("check --ascii --lang cmm -", "int main() { return 1 ≤ 2; } // γ → …");
    assert!(ran.err.contains("1 ≤ 2; } // γ → …"), "{}", ran.err);
    ran.complains(3, "`≤` is a less-than-or-equal sign");
    entail("repl --ascii --lang cmm", "readInt()\n−1→\n").complains(0, "found `−1→`");
    let ran = entail("repl --ascii --lang cmm-book", "string s = \"γ → …\"\n:env\ns\n");
    assert_eq!(ran.seen(), "s : string = \"γ → …\"\n\"γ → …\" : string\n");
}
