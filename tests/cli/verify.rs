//! `verify` and `exercise`.

use insta::assert_snapshot;

use crate::harness::{LANGUAGES, Scratch, entail, examples, files, read};

#[test]
fn the_outline_of_every_good_program_verifies() {
    for example in LANGUAGES.into_iter().flat_map(|language| examples(language, "good")) {
        for alphabet in ["", "--ascii"] {
            let outline =
                example.entail(&format!("derive --verify --format outline {alphabet}")).exits(0);
            assert!(alphabet.is_empty() || outline.is_ascii(), "{}", example.path);
            let summary =
                entail(&format!("verify - --against {}", example.path), &outline).exits(0);
            assert!(summary.starts_with("verified: "), "{}", example.path);
        }
    }
}

/// The lines of a long derivation are read by the earlier ones of their shape.
#[test]
fn a_slip_is_found_in_a_line_of_a_familiar_shape() {
    let programs = [
        ("pl0", "var i : int; begin i := 0; while i < 60 do i := i + 1 end"),
        ("cmm", "int main() { int i = 0; while (i < 60) i = i + 1; }"),
        ("imp", "i := 0; while i < 60 do i := i + 1"),
    ];
    for (language, program) in programs {
        for alphabet in ["", "--ascii"] {
            let command =
                format!("derive --evaluation --format outline {alphabet} --lang {language} -");
            let outline = entail(&command, program).exits(0);
            entail("verify -", &outline).exits(0);
            let lines = Vec::from_iter(outline.lines());
            let steps = (0..lines.len()).filter(|&at| lines[at].contains("  by "));
            let late = Vec::from_iter(steps.skip(300).take(4));
            assert_eq!(late.len(), 4, "{language}");
            for at in late {
                // Each numeral and each subscript in turn gets a last digit more.
                let is_digit = |c: char| c.is_ascii_digit() || ('₀'..='₉').contains(&c);
                let judgment = lines[at].split("  by ").next().unwrap_or_default();
                for (start, digit) in judgment.match_indices(is_digit) {
                    let end = start + digit.len();
                    if judgment[end..].starts_with(is_digit) || digit == "0" {
                        continue;
                    }
                    let slip = [&lines[at][..end], digit, &lines[at][end..]].concat();
                    let text = [&lines[..at], &[&slip], &lines[at + 1..]].concat().join("\n");
                    let ran = entail("verify -", &text);
                    assert!([1, 3].contains(&ran.code), "{slip}\n{}", ran.seen());
                }
            }
        }
    }
}

#[test]
fn written_proofs_get_their_marks() {
    for proof in files("programs/proofs/right") {
        entail(&format!("verify {proof}"), "").exits(0);
    }
    let marks = files("programs/proofs/wrong")
        .into_iter()
        .map(|proof| read(&proof) + "\n" + &entail(&format!("verify {proof}"), "").seen());
    assert_snapshot!(marks.collect::<Vec<_>>().join(&format!("{}\n", "=".repeat(60))));
}

#[test]
fn another_rule_book_is_obeyed() {
    let outline =
        entail("derive --evaluation --format outline programs/cmm/good/mean.cc", "").exits(0);
    let folder = Scratch::new().with_copy_of("rules").with("mean.proof", outline);
    folder.entail("verify --rules rules mean.proof").exits(0);
    let rules = read("rules/cmm-evaluation.rules");
    folder.write("rules/cmm-evaluation.rules", rules.replace("⟨u + v,", "⟨u - v,"));
    folder
        .entail("verify --rules rules mean.proof")
        .complains(1, "wrong conclusion of Plus: expected -1, found 7");
    let ascii = [
        ("⊢", "|-"),
        ("⇓", "==>"),
        ("⟨", "<"),
        ("⟩", ">"),
        ("γ", "g"),
        ("′", "'"),
        ("″", "''"),
        ("─", "-"),
        ("ᵢ₋₁", "_{i-1}"),
    ];
    for path in ["rules/cmm.rules", "rules/cmm-evaluation.rules"] {
        let respelt = ascii.iter().fold(read(path), |text, (from, to)| text.replace(from, to));
        folder.write(path, respelt);
    }
    folder.entail("verify --rules rules mean.proof").exits(0);
    folder.write("rules/cmm.rules", read("rules/cmm.rules"));
    folder.write("rules/cmm-evaluation.rules", rules.replace("⟨u + v,", "⟨u +,"));
    folder.entail("verify --rules rules mean.proof").complains(3, "cmm-evaluation.rules:");
    folder.entail("verify --rules nowhere mean.proof").complains(2, "no such file");
}

#[test]
fn a_proof_must_be_about_the_program() {
    let outline = entail("derive --format outline programs/cmm/good/mean.cc", "").exits(0);
    entail("verify - --against programs/cmm/good/square.cc", &outline).complains(1, "is not about");
    entail("verify - --against programs/pl0/good/double.pl0", &outline)
        .complains(1, "another language");
    entail(
        "verify programs/proofs/right/increment.proof --against programs/cmm/good/square.cc",
        "",
    )
    .complains(1, "is not about");
}

#[test]
fn the_side_conditions_leave_no_false_proof() {
    let steps = [
        ("cmm evaluation", "{x := null} |- x ==> <0, {x := null}>  by Variable"),
        ("cmm evaluation", "{} |- 1 / 0 ==> <0, {}>  by Divide\n {} |- 1 ==> <1, {}> by Integer\n {} |- 0 ==> <0, {}> by Integer"),
        ("cmm evaluation", "{} |- 1.5 + 1 ==> <2.5, {}>  by Plus\n {} |- 1.5 ==> <1.5, {}> by Double\n {} |- 1 ==> <1, {}> by Integer"),
        ("cmm evaluation", "{} |- readInt() ==> <1.5, {}>  by ReadInt"),
        ("cmm evaluation wrap32", "{} |- readInt() ==> <2147483648, {}>  by ReadInt"),
        ("cmm evaluation", "{} |- 0.0 ==> <-0.0, {}>  by Double"),
        ("cmm evaluation", "{} |- int f() { } ==> <0, {}>  by Function\n {} |- eps ==> {} by Empty"),
        (
            "cmm evaluation",
            "{} |- if (true) int x; else {} ==> {x := null}  by IfTrue\n {} |- true ==> <true, {}> by Boolean
 {} |- int x; ==> {x := null} by Decls\n  {x := null} |- eps ==> {x := null} by Empty",
        ),
        ("cmm typing", "{x : int} |- int x; valid  by Decls\n {x : int} |- eps valid by Empty"),
        ("cmm typing", "{} |- int x; int x; valid  by Statements\n ?\n ?"),
        ("cmm typing", "{} |- f() : int  by Call"),
        ("cmm typing wrap32", "{} |- 2147483648 : int  by Integer"),
        ("cmm-book typing", "{} |- 1 : double  by Coerce\n {} |- 1 : int by Integer"),
        ("pl0 typing", "{} |- 1 : subrange(int, 2, 1)  by NarrowSubrange\n {} |- 1 : int by IntegerValue"),
        ("pl0 typing", "{} |- 2147483648 ->e 2147483648  by IntegerConstant"),
        ("pl0 evaluation", "{x |-> loc(0, subrange(int, 1, 2))}, {0 |-> null} |- read(x) ==> {0 |-> 3}  by Read"),
        ("pl0 evaluation", "{x |-> loc(0, int)}, {0 |-> null, 1 |-> 1} |- read(x) ==> {0 |-> 3, 1 |-> 2}  by Read"),
    ];
    for (header, steps) in steps {
        let ran = entail("verify -", &format!("language {header}\n{steps}"));
        assert!(ran.code == 1 && !ran.out.contains(" 0 errors"), "{steps}\n{}", ran.seen());
    }
}

#[test]
fn an_exercise_has_holes_where_the_outline_has_answers() {
    for program in ["programs/cmm/good/order.cc", "programs/pl0/good/forward.pl0"] {
        let outline = entail(&format!("derive --format outline {program}"), "").exits(0);
        for blank in ["rules", "results", "derivations"] {
            let command = format!("exercise --blank {blank} --seed 5 {program}");
            let exercise = entail(&command, "").exits(0);
            assert_eq!(exercise, entail(&command, "").out);
            assert_ne!(exercise, entail(&command.replace("--seed 5", "--seed 6"), "").out);
            assert!(entail("verify -", &exercise).exits(1).contains(" 0 errors"));
            let mut answers = outline.lines();
            // The outline spells out the last environment at its root, where the exercise names it.
            let is_given = |line: &&str| !line.contains('?') && !line.ends_with("Program");
            let mut given = exercise.lines().skip(3).filter(is_given);
            assert!(given.all(|line| answers.any(|answer| answer == line)), "{exercise}");
        }
    }
}

#[test]
fn a_named_statement_is_no_operand() {
    let proof = "language cmm typing
        {x : int} |- S --x; valid  by Statements
          {x : int} |- S valid  by Exp
            {x : int} |- x : int  by Variable
          {x : int} |- --x; valid  by Exp
            {x : int} |- --x : int  by PreDecr
        where S = x;";
    entail("verify -", proof).exits(0);
}

#[test]
fn a_habit_is_one_error_with_its_fix() {
    let steps = |arrow: &str| {
        format!(
            "g |- 1 + 2 {arrow} <3, g> by Plus\n  g |- 1 {arrow} <1, g> by Integer\n  g |- 2 {arrow} <2, g> by Integer\n"
        )
    };
    let proofs = [
        format!("language cmm evaluation\n{}where g = {{}}", steps("=>")),
        format!("language cmm typing\n{}", steps("==>")),
        format!("language cmm evaluation\n{}", steps("==>").replace('g', "h")),
        format!("language cmm evaluation\n{}where\nh = {{x 0}}\ng = h(x := 1)", steps("==>")),
        "language cmm typing\nG |- x : int by Variable\n  x is an int\nwhere G = {x : int}".into(),
        "language cmm typing\n{} |- 1 : int  by Int".into(),
        "language cmm evaluation\n{} |- 1 + 0.5 ==> <1.5, {}> by Plus\n  {} |- 1 ==> <1, {}> by Integer\n  {} |- 0.5 ==> <0.5, {}> by Double".into(),
        "language pl0 typing\n{x |-> VarEntry(ref(int))} |- x : int by VariableIdentifier".into(),
    ];
    insta::assert_snapshot!(String::from_iter(proofs.map(|proof| {
        let ran = entail("verify -", &proof);
        assert!(ran.out.contains(" 1 error,"), "{proof}\n{}", ran.seen());
        ran.err
    })));
}

#[test]
fn the_example_in_a_message_can_be_read() {
    for header in ["pl0 typing", "pl0 evaluation", "cmm typing", "cmm evaluation"] {
        let report = entail("verify -", &format!("language {header}\n) |- ==> by X")).err;
        let lines = report.lines().skip_while(|line| !line.contains("a step looks like")).skip(1);
        let example = String::from_iter(lines.map_while(|line| line.strip_prefix("  │")));
        assert!(entail("verify -", &format!("language {header}\n{example}")).code < 2, "{report}");
    }
}

#[test]
fn an_answer_must_keep_the_question() {
    let folder = Scratch::new().with("p.cc", "int main() {\n  1 + 2;\n  3 + 4;\n}");
    folder.entail("exercise p.cc --at 2 --percent 100 -o task.proof").exits(0);
    for (flags, code) in [("--at 2", 0), ("--at 3", 1), ("--at 2 --typing", 1)] {
        folder.entail(&format!("derive p.cc {flags} -o answer.proof")).exits(0);
        folder.entail("verify answer.proof --against task.proof").exits(code);
    }
    insta::assert_snapshot!(
        folder.entail("exercise p.cc --at 2 --evaluation --blank derivations --format tree").seen()
    );
    folder.entail("exercise p.cc -o task.pdf").complains(2, "pdflatex");
}
