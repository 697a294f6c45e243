//! The languages that are compiled into the binary as rule files.

use insta::assert_snapshot;

use crate::harness::{Scratch, entail, files, read};

const FOLDER: &str = "programs/languages";

/// As `entail languages` lists them, without the built-in ones.
pub fn names() -> Vec<String> {
    let list = entail("languages", "").exits(0);
    list.lines().skip(3).filter_map(|line| line.split(' ').next()).map(str::to_owned).collect()
}

fn output(language: &str, program: &str) -> String {
    let printed = entail(&format!("run --lang {language} -"), program).exits(0);
    Vec::from_iter(printed.lines()).join(" ")
}

#[test]
fn each_passes_its_suite_and_has_no_warning() {
    for name in names() {
        assert!(entail(&format!("test {FOLDER}/{name}"), "").exits(0).ends_with(" 0 failed\n"));
        assert_eq!(entail(&format!("rules {name}"), "").err, "", "{name}");
        let source = entail(&format!("rules {name} --source"), "").exits(0);
        assert!(source.starts_with(&read(format!("{FOLDER}/{name}.rules"))), "{name}");
    }
}

#[test]
fn each_outline_verifies_against_its_program() {
    for name in names() {
        let all = files(&format!("{FOLDER}/{name}/good"));
        let programs = all.iter().filter(|path| !path.ends_with("put"));
        for (program, alphabet) in programs.zip(["", "--ascii"].into_iter().cycle()) {
            let input = all.iter().find(|it| **it == format!("{program}.input")).map(read);
            let input = input.unwrap_or_default();
            let derive = format!("derive --lang {name} --format outline {alphabet} {program}");
            let outline = entail(&derive, &input).exits(0);
            let folder = Scratch::new().with("p.proof", outline).with("in", &input);
            let (proof, input) = (folder.quoted("p.proof"), folder.quoted("in"));
            let question = format!("--lang {name} --against {program} --input {input}");
            entail(&format!("verify {proof} {question}"), "").exits(0);
        }
    }
}

#[test]
fn a_syntax_error_names_the_language_that_would_accept_the_program() {
    let cases = [
        ("pl0", "var a : array [1..2] of int; begin a[1] := 1 end"),
        ("pl0", "VAR x; BEGIN x := 1; ! x END."),
        ("pl0", "begin write 2 * -3 end"),
        ("pl0-arrays", "var p : ^int; begin p := nil end"),
        ("cmm", "int main() { for (int i = 0; i < 2; i++) printInt(i % 2); }"),
        ("pl0", "begin write end"),
    ];
    let notes = cases.map(|(language, program)| {
        let error = entail(&format!("check --lang {language} -"), program).err;
        let note = error.lines().find(|line| line.contains("this is `--lang"));
        format!("{program}\n{}\n", note.unwrap_or("  no other language"))
    });
    assert_snapshot!(notes.concat());
}

#[test]
fn a_judgment_can_be_pasted_from_an_exam() {
    let prove = |judgment: &str| entail(&format!("prove --lang lambda --brief \"{judgment}\""), "");
    assert_eq!(prove("x : Int, x : N -> N |- x 1 : ?").exits(0), "{x : int -> int} ⊢ x 1 : int\n");
    prove(r"|- \\f -> \\x -> f x : (t -> t') -> t -> t'").exits(0);
    prove(r"|- \\f -> \\x -> f x : (t -> t') -> t -> t").exits(1);
    prove(r"|- \\x -> x x : ?").exits(1);
    let outline = entail("derive --typing --format outline --lang lambda -", r"\f -> \x -> f x");
    entail("verify -", &outline.exits(0)).exits(0);
}

#[test]
fn a_type_that_only_rules_write_is_no_keyword() {
    let program = "var enum : int; niltype : int; begin enum := 1; niltype := 2; write enum end";
    for language in ["pl0-arrays", "pl0-pointers", "pl0-functions"] {
        assert_eq!(output(language, program), "1");
    }
}

#[test]
fn an_inner_record_with_the_same_text_is_another_type() {
    let program = "type R = record x : int end; var r : R;
        procedure p() = type R = record x : int end; var s : R; begin s := r end;
        begin call p() end";
    for language in ["pl0-pointers", "pl0-functions"] {
        entail(&format!("check --lang {language} -"), program).exits(4);
    }
}

#[test]
fn a_freed_location_is_fresh_again() {
    let program = "type P = ^int; var p : P;
        procedure q() = var x : int; begin x := 1 end;
        begin call q(); p := new P end";
    let outline = entail("derive --evaluation --format outline --lang pl0-pointers -", program);
    assert!(outline.exits(0).contains("⟨address(1), "));
}

#[test]
fn a_written_derivation_may_alias_only_where_the_language_can() {
    let judgment = "{a ↦ loc(0, int), b ↦ loc(0, int)}, {0 ↦ 1} ⊢ write(a) ⇓ ?";
    for (language, code) in [("pl0-parameters", 0), ("pl0-guards", 1)] {
        let proof = entail(&format!("prove --lang {language} --format outline '{judgment}'"), "");
        entail("verify -", &proof.exits(0)).exits(code);
    }
}
