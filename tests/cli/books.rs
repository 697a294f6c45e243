//! The books of the built-in languages are their whole definition.

use insta::assert_snapshot;

use crate::harness::{Scratch, entail, examples, read};

const LANGUAGES: [&str; 3] = ["pl0", "cmm", "cmm-book"];

/// A folder in which `copy.rules` is the book of `language` under another name.
fn copy_of(language: &str) -> Scratch {
    let text = entail(&format!("rules {language} --source"), "").exits(0);
    let header = text.lines().find(|line| line.starts_with("language ")).expect("a header");
    Scratch::new().with("copy.rules", text.replacen(header, "language copy", 1))
}

#[test]
fn a_copy_under_another_name_passes_the_suite() {
    for language in LANGUAGES {
        let (folder, suite) = (copy_of(language), format!("programs/{language}"));
        let report = entail(&format!("test --lang {language} {suite}"), "").exits(0);
        let copy = folder.quoted("copy.rules");
        assert_eq!(entail(&format!("test --lang {copy} {suite}"), "").exits(0), report);
        let by_the_book = format!("test --engine rules --lang {language} {suite}");
        assert_eq!(entail(&by_the_book, "").exits(0), report);
        assert_eq!(entail(&format!("rules {copy}"), "").err, "", "{language} has a warning");
    }
}

#[test]
fn a_copy_gives_the_same_derivations() {
    for language in LANGUAGES {
        let folder = copy_of(language);
        for example in examples(language, "good") {
            let derive = "derive --format outline --max-nodes 5000";
            let own = example.entail(derive);
            let copy = format!("{derive} --lang {} {}", folder.quoted("copy.rules"), example.path);
            let copy = entail(&copy, &example.input);
            if own.code == 0 {
                let renamed = format!("language {language} ");
                let copy = copy.exits(0).replace("language copy ", &renamed);
                assert_eq!(copy, own.out, "{}", example.path);
            }
        }
    }
}

#[test]
fn a_changed_copy_runs_by_its_own_rules() {
    let folder = copy_of("cmm").with("p.cc", "int main() { printInt(7 + 2); }");
    let text = std::fs::read_to_string(folder.path().join("copy.rules")).expect("it is there");
    folder.write("copy.rules", text.replace("⟨u + v,", "⟨u - v,"));
    assert_eq!(folder.entail("run --lang copy.rules p.cc").exits(0), "5\n");
}

#[test]
fn any_judgment_can_be_proved() {
    let judgments = [
        ("cmm", "{n := 3} |- while (n > 0) n = n - 2; ==> ?"),
        ("cmm", "{n := 3}.{d := 0.5} |- d * (double) n++ ==> ?"),
        ("cmm", "{n : int}.{d : double} |- n + d : ?"),
        ("cmm", "{n : int} |- n && true : ?"),
        ("cmm", "|- int main() { return 1 + 2; } ==> ?"),
        ("cmm-book", "{s : string} |- s + s : ?"),
        ("pl0", "{a |-> VarEntry(ref(int))} |- op(_<_, (a, 1)) : ?"),
        ("pl0", "{k |-> ConstEntry(int, 4)} |- typeof([op(-_, k)..k]) = ?"),
        ("pl0", "{a |-> loc(0, int)}, {0 |-> 2} |- assign(a, op(_*_, (a, a))) ==> ?"),
        ("pl0", "predefined |- WFStatement(call(p))"),
    ];
    assert_snapshot!(String::from_iter(judgments.map(|(language, judgment)| {
        let ran = entail(&format!("prove --lang {language} --brief '{judgment}'"), "");
        format!("> {judgment}\n{}\n", ran.seen())
    })));
}

#[test]
fn a_proved_judgment_verifies() {
    let prove = "prove --lang cmm --format outline '{n := 3} |- while (n > 0) n--; ==> ?'";
    entail("verify -", &entail(prove, "").exits(0)).exits(0);
}

#[test]
fn the_rules_of_the_first_release_are_still_obeyed() {
    let rules = read("tests/frozen/1/cmm-typing.rules");
    let proof = "language cmm typing\n{} |- 1 : int  by Number";
    let folder = Scratch::new().with("p.proof", proof).with("old/cmm-typing.rules", &rules);
    folder.entail("verify --rules old p.proof").exits(0);
    folder.write("old/cmm-typing.rules", rules.replace(" Number", " Whole"));
    folder.entail("verify --rules old p.proof").complains(1, "Number");
}
