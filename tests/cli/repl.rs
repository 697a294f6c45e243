//! The REPL: scripts through a pipe.

use insta::assert_snapshot;

use crate::harness::{Ran, Scratch, entail, entail_in, examples, read};

fn transcript(language: &str, saved: &str, printed: &str) {
    let folder = Scratch::new().with_copy_of("programs");
    let script = read(format!("tests/transcripts/{language}.txt"));
    let ran = entail_in(folder.path(), &format!("repl --lang {language}"), script.as_bytes());
    assert_snapshot!(
        language,
        format!(
            "{}\n--- standard error\n{}\n--- {saved}\n{}",
            ran.out,
            ran.err,
            read(folder.path().join(saved))
        )
    );
    ran.exits(0);
    assert_eq!(folder.entail(&format!("run {saved}")).exits(0), printed);
    folder.entail("verify last.proof").exits(0);
}

#[test]
fn every_command_in_pl0() {
    transcript("pl0", "saved.pl0", "2\n1\n");
}

#[test]
fn every_command_in_c() {
    transcript("cmm", "saved.cc", "7\n1\n9\n3.5\n");
}

#[test]
fn a_pasted_program_prints_what_run_does() {
    for example in
        ["pl0", "cmm", "cmm-book"].into_iter().flat_map(|language| examples(language, "good"))
    {
        let folder = Scratch::new();
        let script = format!(
            "{}{}\n:save saved\n",
            read(&example.path),
            example.input.split_whitespace().take(2).collect::<Vec<_>>().join(" ")
        );
        let ran = entail_in(
            folder.path(),
            &format!("repl --lang {}", example.language),
            script.as_bytes(),
        );
        let expected = read(format!("{}.output", example.path));
        assert_eq!(
            (ran.out.replace("Its input is in saved.input.\n", ""), ran.err),
            (expected.clone(), String::new()),
            "{}",
            example.path
        );
        let input = std::fs::read(folder.path().join("saved.input")).unwrap_or_default();
        assert_eq!(
            entail_in(folder.path(), &format!("run --lang {} saved", example.language), &input)
                .exits(0),
            expected
        );
    }
}

#[test]
fn a_limit_leaves_the_state_as_it_was() {
    let ran = entail("repl --lang cmm --fuel 1000", "int x = 1;\nwhile (true) x++;\nx\n");
    assert_eq!(ran.out, "1 : int\n");
    ran.complains(0, "fuel");
}

fn script(folder: &Scratch, language: &str, lines: &str) -> Ran {
    entail_in(folder.path(), &format!("repl --lang {language}"), lines.as_bytes())
}

#[test]
fn a_file_of_someone_else_is_replaced_only_on_demand() {
    for (command, argument, file) in
        [("save", "a.cc", "a.cc"), ("save", "a.cc", "a.cc.input"), ("export", "a.tex", "a.tex")]
    {
        let folder = Scratch::new().with(file, "mine");
        let entries = |mark| format!("readInt()\n7\n:{command}{mark} {argument}\n");
        script(&folder, "cmm", &entries("")).complains(0, &format!("`:{command}!`"));
        assert_eq!(read(folder.path().join(file)), "mine");
        assert_eq!(folder.path().read_dir().expect("a folder").count(), 1);
        let again = format!("{}:{command} {argument}\n", entries("!"));
        assert_eq!(script(&folder, "cmm", &again).err, "");
        assert_ne!(read(folder.path().join(file)), "mine");
    }
}

#[test]
fn no_input_file_is_left_that_does_not_belong() {
    let folder = Scratch::new();
    let ran = script(&folder, "cmm", "readInt()\n7\n:save -\n:save a.cc\n:reset\n:save a.cc\n");
    assert_eq!(ran.err, "");
    let names = folder.path().read_dir().expect("a folder").flatten().map(|file| file.file_name());
    assert_eq!(Vec::from_iter(names), ["a.cc"]);
}

#[test]
fn a_name_that_was_declared_again_is_loaded_as_it_was() {
    let entries = "const k = 8;\nvar x : int;\nx := k\nvar k : int;\nk := 5\n";
    let lines = format!("{entries}:save a.pl0\n:reset\n:load a.pl0\nx\nk\n");
    assert_eq!(script(&Scratch::new(), "pl0", &lines).seen(), "8 : int\n5 : int\n");
}

#[test]
fn an_edited_file_is_loaded_as_it_now_reads() {
    let folder = Scratch::new();
    script(&folder, "cmm", "int f() { return 41; }\n:save a.cc\n").exits(0);
    let saved = read(folder.path().join("a.cc"));
    folder.write("a.cc", format!("// Mine\n{saved}").replace('\n', " \r\n"));
    assert_eq!(script(&folder, "cmm", ":load a.cc\nf()\n").seen(), "41 : int\n");
    folder.write("a.cc", saved.replacen("41", "42", 1));
    let ran = script(&folder, "cmm", ":load a.cc\nf()\n");
    assert_eq!(ran.out, "42 : int\n");
    ran.complains(0, "edited");
}

/// In these, `@` stands for a name and `#` for a digit. Many fail, which must leave no trace.
const PL0_ENTRIES: &[&str] = &[
    "var @ : int;",
    "var @ : int; @ := #",
    "var @ : [0..5];",
    "var @ : boolean;",
    "const @ = #;",
    "const true = #;",
    "type int = [0..9];",
    "procedure p@() = var t : int; begin t := #; @ := t end;",
    "procedure p@() =\n  begin call p@(); write 1 / # end;",
    "call p@()",
    "@ := @ + #",
    "begin @ := #; @ := 1 / 0 end",
    "read @\n#",
    "@",
    ":undo",
];
const C_ENTRIES: &[&str] = &[
    "int @;",
    "int @ = #;",
    "int @ = # // no semicolon",
    "if (true) @++; else @--",
    "double @ = 0.0 * #;",
    "double @ = readDouble();\nNaN",
    "string @ = \"a\\n // #\";",
    "string @ = readString();\n\"#\\",
    "int f@() { return #; }",
    "int f@() {\n\n  return f@() + #; }",
    "int main() { printInt(#); }",
    "@ = f@() + main();",
    "@++",
    "@ = readInt()\n#",
    "{ @ = #; @ = 1 / 0; }",
    ":undo",
];

#[test]
fn a_saved_session_comes_back_and_runs() {
    let mut seed = 1_usize;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(1_103_515_245).wrapping_add(12_345);
        (seed >> 16 & 0x7fff) % bound
    };
    for (language, entries) in [("pl0", PL0_ENTRIES), ("cmm-book", C_ENTRIES)].repeat(20) {
        let mut lines = String::new();
        for _ in 0..40 {
            lines.extend(entries[below(entries.len())].chars().map(|c| match c {
                '@' => char::from(b'a' + below(3) as u8),
                '#' => char::from(b'0' + below(10) as u8),
                c => c,
            }));
            lines += "\n:lang\n";
        }
        let folder = Scratch::new();
        let ran = script(&folder, language, &(lines.clone() + ":save s\n:lang\n:env\n"));
        let loaded = script(&folder, language, ":load s\n:lang\n:env\n:save again\n");
        let mark = format!("{language}\n");
        let (_, names) = ran.out.rsplit_once(&mark).expect("the language is shown");
        let (printed, loaded_names) = loaded.out.split_once(&mark).expect("the language is shown");
        assert_eq!(loaded_names.replace("Its input is in again.input.\n", ""), names, "{lines}");
        assert_eq!(read(folder.path().join("again")), read(folder.path().join("s")));
        let input = std::fs::read(folder.path().join("s.input")).unwrap_or_default();
        let run = entail_in(folder.path(), &format!("run --lang {language} s"), &input);
        assert_eq!(run.exits(0), printed, "{lines}");
    }
}

#[test]
fn a_long_entry_ends_where_it_is_whole() {
    for (language, first, line, last) in [
        ("cmm", "int x = 0", "+ 1", ";"),
        ("cmm", "int x = 50; /*", "{", "*/"),
        ("cmm", "int x;", "if (false) x = 0; else", "x = 50;"),
        ("pl0", "var x : int; x :=", "1 +", "0"),
        ("pl0", "var x : int; x := (0", "+ 1", ")"),
        ("pl0", "var x : int; x := 50\nprocedure p() =", "// begin", "begin x := 0 end;"),
    ] {
        let lines = format!("{first}\n{}{last}\nx\nx\n", format!("{line}\n").repeat(50));
        assert_eq!(script(&Scratch::new(), language, &lines).seen(), "50 : int\n".repeat(2));
    }
}

#[cfg(unix)]
#[test]
fn control_characters_are_shown_escaped() {
    let folder = Scratch::new().with("b\x1b.cc", "");
    let lines = "readInt()\n1\n:save a\x1b.cc\n:save b\x1b.cc\n:export a.\x1b\n:type \"\x1b\"\n\
        :load c\x1b.cc\n:rule \x1b\n";
    let seen = script(&folder, "cmm-book", lines).seen();
    assert!(!seen.contains('\x1b') && seen.matches("\\u{1b}").count() == 6, "{seen}");
}

#[test]
fn the_last_semicolon_may_be_left_off() {
    let long = format!("int x = 0\n{}x\n", "+ 1\n".repeat(50));
    for (lines, printed) in [
        ("int x = 3\nx++; printInt(x)\nint y\ny = x\n", "4\n4 : int\n"),
        ("int x = 1 // one\nwhile (x < 5) x++\nx", "5 : int\n"),
        ("if (true) printInt(1);\nelse printInt(2)\n", "1\n"),
        ("int x\n= 1\n\n// more\n  * 7\n-2;\nx\n", "5 : int\n"),
        ("int x = 1\n++x\n(x)\n", "2 : int\n2 : int\n"),
        ("int f(int n)\n{\n return n;\n}\nint y =\nf(2)\ny\n", "2 : int\n"),
        (":type double d = 1\n", "d : double\n"),
        (&long, "50 : int\n"),
    ] {
        assert_eq!(script(&Scratch::new(), "cmm", lines).seen(), printed, "{lines}");
    }
    assert_eq!(entail("repl --lang cmm", "int x = readInt()\n-5\nx\n").seen(), "-5 : int\n");
    entail("repl --lang cmm", "int x = 1 int y = 2\n").complains(0, "expected `;`");
}

#[test]
fn exit_quit_and_help_need_no_colon_unless_they_are_declared() {
    for language in ["repl --lang pl0", "repl --lang cmm"] {
        for word in ["exit", "quit", " exit()", "quit;"] {
            assert_eq!(entail(language, &format!("1\n{word}\n2\n")).seen(), "1 : int\n");
        }
        assert_eq!(entail(language, "help\n").seen(), entail(language, ":help\n").seen());
    }
    assert_eq!(entail("repl", "const exit = 4;\nexit\nquit\n2\n").seen(), "4 : int\n");
    let lines = "int quit() { return 4; }\nint help = 5\nquit()\nhelp\n";
    assert_eq!(entail("repl --lang cmm", lines).seen(), "4 : int\n5 : int\n");
}

#[test]
fn predefined_stays_folded() {
    let lines = "var x : int;\nconst k = 2;\nprocedure p() = begin x := k end;\n\
        :derive x := k\n:step call p()\nvar true : int; call p()\n:export last.proof\n";
    let folder = Scratch::new();
    let seen = script(&folder, "pl0", lines).seen();
    assert!(!(seen.clone() + &read(folder.path().join("last.proof"))).contains("false"), "{seen}");
    assert!(seen.contains("predefined ⊕ {x ↦") && seen.contains("predefined.{x ↦"), "{seen}");
    folder.entail("verify last.proof").exits(0);
}

#[test]
fn concrete_syntax_is_switched_on_and_off() {
    for command in [":derive n := 4 - 1", ":step n := 4 - 1", "n := 4 - 1\n:why"] {
        let after =
            |switches: &str| entail("repl", &format!("var n : int;\n{switches}{command}\n")).seen();
        let (usual, concrete) = (after(""), after(":concrete\n:undo\nvar n : int;\n"));
        assert!(usual.contains("assign(n, ") && !usual.contains("n := 4 - 1"), "{usual}");
        assert!(concrete.contains("n := 4 - 1") && !concrete.contains("assign("), "{concrete}");
        assert!(after(":concrete\n:concrete\n").ends_with(&usual));
    }
}

#[test]
fn only_an_exported_outline_ignores_compact_and_concrete() {
    let folder = Scratch::new();
    let lines = "var n : int;\n:compact\n:concrete\nn := 4 - 1\n:export a.txt\n:export a.proof\n";
    script(&folder, "pl0", lines).exits(0);
    let tree = read(folder.path().join("a.txt"));
    assert!(tree.contains("n := 4 - 1") && tree.contains("Compact:"), "{tree}");
    folder.entail("verify a.proof").exits(0);
}
