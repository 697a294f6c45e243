//! Users' text stays text, and ordinary files work or get a message that names the cause.

use insta::assert_snapshot;

use crate::harness::{Scratch, entail};

const FORMATS: [&str; 6] = ["tree", "outline", "json", "latex", "typst", "html"];

#[test]
fn control_characters_reach_only_the_programs_own_output() {
    let text = format!("{}\u{9b}\u{7}\u{202e}a\u{a0}b", "\u{1b}[1m".repeat(12));
    let name = if cfg!(unix) { "red\u{1b}[31m.cc" } else { "red.cc" };
    let grammar =
        format!("token W = /[^ ]+/\nsyn S.v\nS -> W \"{text}\" {{ S.v = [W.text, \"{text}\"] }}\n");
    let folder = Scratch::new()
        .with(name, format!("int main() {{ printString(\"{text}\"); }}"))
        .with("wrong.cc", format!("int main() {{ \"{text}\" - 1; }}"))
        .with("g.grammar", grammar)
        .with("g.txt", format!("\u{1b}x {text}"));
    let program = format!("--lang cmm-book '{name}'");
    assert_eq!(folder.entail(&format!("run {program}")).exits(0), format!("{text}\n"));
    folder.entail(&format!("derive {program} -o p.proof")).exits(0);
    folder.entail(&format!("verify p.proof --against '{name}'")).exits(0);

    let on_program = ["parse", "parse --tree --trace", "exercise", "check --symbols wrong.cc"];
    let derive = FORMATS.map(|format| format!("derive --format {format} {program}"));
    let on_grammar = [
        "check g.grammar",
        "table g.grammar",
        "sample g.grammar",
        "eval --tree g.grammar g.txt",
        "trace g.grammar g.txt",
    ];
    let others = [
        format!("run '{name}'"),
        format!("run 'no{name}'"),
        format!("verify p.proof --against '{name}' --lang cmm"),
    ];
    let commands = (on_program.map(|command| format!("{command} {program}")).into_iter())
        .chain(on_grammar.map(|command| format!("grammar {command}")))
        .chain(derive)
        .chain(others);
    for command in commands {
        let seen = folder.entail(&command).seen();
        assert!(!seen.contains(['\u{1b}', '\u{9b}', '\u{7}', '\u{202e}']), "{command}\n{seen:?}");
        assert!(!seen.contains("Usage:"), "{command}\n{seen}");
    }
}

#[test]
fn names_may_have_the_letters_of_latin_1() {
    let program = "int main() { int größe = 7; printInt(größe * größe); }";
    let windows = Vec::from_iter(program.chars().map(|c| c as u8));
    let folder = Scratch::new().with("utf.cc", program).with("windows.cc", windows);
    for file in ["utf.cc", "windows.cc"] {
        assert_eq!(folder.entail(&format!("run {file}")).exits(0), "49\n");
        for format in FORMATS {
            assert!(
                folder
                    .entail(&format!("derive {file} --format {format}"))
                    .exits(0)
                    .contains("größe")
            );
        }
        folder.entail(&format!("derive {file} --ascii -o p.proof")).exits(0);
        folder.entail(&format!("verify p.proof --against {file}")).exits(0);
        folder.entail(&format!("parse --tree {file}")).exits(0);
    }
    entail("run --lang cmm -", "int main() { int a×b; }").complains(3, "a multiplication sign");
}

#[test]
#[cfg(unix)]
fn a_title_has_the_whole_file_name() {
    let folder = Scratch::new().with("one\\two.pl0", "begin write 1 end");
    let typst = folder.entail("derive --format typst 'one\\two.pl0'").exits(0);
    assert!(typst.contains("Typing of one\\\\two.pl0"), "{typst}");
}

#[test]
fn doubles_are_read_as_they_are_printed() {
    let folder =
        Scratch::new().with("p.cc", "int main() { while (true) printDouble(readDouble()); }");
    let printed = "Infinity\n-Infinity\nNaN\n-0.0\n1.5e21\n5.0e-324\n";
    let ran =
        crate::harness::entail_in(folder.path(), "run p.cc", format!("{printed}inf").as_bytes());
    assert_eq!(ran.exits(5), printed);
}

#[test]
fn proofs_are_read_as_meant() {
    let proof = "Homework 2, by a student – second try
        language pl0 typing
        table ⊢ op(_<_, (1, low)) : boolean  By Rule 3.5
          table ⊢ 1 : int  by 3.1
            0 ≤ 1 ≤ maxint
          table ⊢ low : int  by SymbolicConstant  # a constant – not a variable
            table(low) = ConstEntry(int, -2)
          table ⊢ _<_ : int × int → boolean
        Where
          table = {low ↦ ConstEntry(int, -2)}";
    assert_eq!(entail("verify -", proof).exits(0), "verified: 3 steps\n");
    let changes = [
        ("int × int → boolean", "int × int → int"),
        ("_<_ :", "_>_ :"),
        ("0 ≤ 1 ≤", "0 ≤ 2 ≤"),
        ("3.1", "3.2"),
        ("{low ↦ ConstEntry(int, -2)}", "{low ↦ ConstEntry(int, –2)}"),
        ("Where", "Where\u{200b}"),
        ("          table ⊢ low", "\ttable ⊢ low"),
    ];
    let report = changes.map(|(right, wrong)| {
        let ran = entail("verify -", &proof.replacen(right, wrong, 1));
        assert!([1, 3].contains(&ran.code), "{wrong}");
        ran.err
    });
    assert_snapshot!(report.concat());
}

#[test]
fn a_rule_is_found_by_its_number() {
    assert!(entail("rules pl0 3.3", "").exits(0).contains("VariableIdentifier (3.3)"));
    assert!(entail("repl", ":rule 6.2").exits(0).contains("EntryDecl (6.2)"));
}

#[test]
fn an_operator_keeps_the_one_type_that_it_can_have() {
    let programs = [
        ("pl0", "begin while 1 * true do write (1 < false); while -true do write 1 end", 6),
        ("cmm", "int f() { return true < 1; } int main() { if (f(1)) true + 1; else {} }", 5),
    ];
    for (language, program, errors) in programs {
        let report =
            entail(&format!("check --lang {language} --message-format json -"), program).err;
        assert_eq!(report.lines().count(), errors, "{report}");
    }
}

#[test]
fn a_subrange_needs_its_brackets() {
    for (declaration, fix) in [("type T = -1..9", "[-1..9]"), ("var v : low..high", "[low..high]")]
    {
        entail("check --lang pl0 -", &format!("{declaration}; begin write 1 end"))
            .complains(3, fix);
    }
}
