//! Exit 0 from `verify` means that a derivation is true, and answers the question.

use std::process::{Command, Stdio};

use insta::assert_snapshot;

use crate::harness::{BINARY, Ran, Scratch, entail, examples, read};

/// The exit code, and the first line of each message.
fn reasons(ran: &Ran) -> String {
    let is_reason = |line: &&str| line.starts_with("  × ") || line.contains(": open goal");
    let lines = ran.err.lines().filter(is_reason).map(|line| format!("{}\n", line.trim_end()));
    format!("{}[exit {}]\n", String::from_iter(lines), ran.code)
}

#[test]
fn false_derivations_are_refused() {
    let mut report = String::new();
    for proof in read("tests/proofs/false.proof").split("\n\n").skip(1) {
        let ran = entail("verify -", proof);
        assert!([1, 3].contains(&ran.code), "{proof}\n{}", ran.seen());
        report += &format!("{}\n{}\n", proof.lines().next().unwrap_or_default(), reasons(&ran));
    }
    assert_snapshot!(report);
}

#[test]
fn true_derivations_that_look_like_them_are_not() {
    entail("verify tests/proofs/true.proof", "").exits(0);
}

const SUM: &str = "int main() { return readInt() - readInt(); }";

#[test]
fn the_flags_say_what_was_asked() {
    let folder = Scratch::new().with("sum.cc", SUM).with("numbers", "5 3");
    let outline = |flags: &str| {
        let command = format!("derive --format outline {flags} {}", folder.quoted("sum.cc"));
        entail(&command, "5 3").exits(0)
    };
    folder.write("both.proof", outline(""));
    folder.write("typing.proof", outline("--typing"));
    folder.write("run.proof", outline("--evaluation"));
    folder.write("bare.proof", outline("--evaluation").replace("language cmm evaluation", ""));
    folder.write("swapped", "3 5");
    folder.write("short", "5");
    folder.write("long", "+5\r\n03\r\n1");
    folder.write("ill.cc", format!("{SUM} void unused() {{ true + 1; }}"));
    folder.write("program.proof", SUM);
    let commands = [
        "both.proof --typing --evaluation --lang cmm --ints exact --against sum.cc",
        "both.proof --typing",
        "typing.proof --typing --evaluation",
        "run.proof --lang cmm-book",
        "run.proof --ints wrap32",
        "bare.proof",
        "bare.proof --lang cmm",
        "bare.proof --against sum.cc",
        "run.proof --against program.proof",
        "run.proof --against ill.cc",
        "run.proof --input numbers",
        "run.proof --input long",
        "run.proof --input swapped",
        "run.proof --input short",
    ];
    let report =
        |command| format!("{command}\n{}", reasons(&folder.entail(&format!("verify {command}"))));
    assert_snapshot!(commands.map(report).join("\n"));
}

#[test]
fn a_section_reads_each_time_that_it_is_cited() {
    let proof = "language cmm evaluation
        {} |- readInt() + readInt() ==> <8, {}>  by Plus
          {} |- readInt() ==> <4, {}>  by Four
          {} |- readInt() ==> <4, {}>  by Four
        Four:
        {} |- readInt() ==> <4, {}>  by ReadInt";
    let folder = Scratch::new().with("p.proof", proof).with("same", "4 4").with("other", "4 5");
    folder.entail("verify p.proof --input same").exits(0);
    folder.entail("verify p.proof --input other").complains(1, "word 2 of the input is `5`");
}

#[test]
fn every_question_of_an_exercise_needs_its_answer() {
    let first = "{a := 1, b := 2} |- a + b ==> <3, {a := 1, b := 2}>  by Plus
  {a := 1, b := 2} |- a ==> <1, {a := 1, b := 2}>  by Variable
  {a := 1, b := 2} |- b ==> <2, {a := 1, b := 2}>  by Variable\n";
    let second = "{} |- -readInt() ==> <-6, {}>  by Negate
  {} |- readInt() ==> <6, {}>  by ReadInt\n";
    let task = "# A task may be called anything.
language cmm-book evaluation
{a := ?, b := 2} |- a + b ==> <3, after>  by ?
{} |- -readInt() ==> ?  by Negate
  {} |- readInt() ==> <6, {}>  by ?\n";
    let other_start = first.replace("1", "0").replace("2", "3");
    let answers = [
        ("both, in any order", format!("{second}{first}")),
        ("one is missing", second.to_owned()),
        ("one twice", format!("{first}{first}")),
        ("another value is read", format!("{first}{}", second.replace('6', "7"))),
        ("another environment", format!("{other_start}{second}")),
        ("functions of its own", format!("{first}{second}functions\n int f() {{ }}")),
        ("another edition", format!("language cmm evaluation\n{first}")),
    ];
    let folder = Scratch::new().with("task.cc", task);
    let report = answers.map(|(what, answer)| {
        folder.write("answer.txt", answer);
        format!("{what}\n{}\n", reasons(&folder.entail("verify answer.txt --against task.cc")))
    });
    assert_snapshot!(report.concat());
}

#[test]
fn an_answer_keeps_the_steps_that_are_given() {
    let coerced = "{} |- 1 : double  by Coerce\n  {} |- 1 : int  by Integer";
    let short = "{} |- 1; valid  by Exp\n  {} |- 1 : int  by Integer";
    let long = format!(
        "{{}} |- 1; valid  by Statements\n  {}\n  {{}} |- eps valid  by Empty",
        short.replace('\n', "\n  ")
    );
    let cases = [
        ("{} |- 1 : ?  by Coerce\n  {} |- 1 : ?  by Integer", coerced, 0),
        ("{} |- 1 : ?  by Coerce\n  {} |- 1 : ?  by Integer", "{} |- 1 : int  by Integer", 1),
        ("{} |- 1; valid  by Statements\n  ?\n  ?", &long, 0),
        ("{} |- 1; valid  by Exp\n  {} |- 1 : ?  by ?", &long, 0),
        ("G |- 1; valid  by ?", short, 3),
        ("?[n : int] |- 1; valid  by ?", short, 3),
    ];
    for (task, answer, code) in cases {
        let folder = Scratch::new().with("task", format!("language cmm typing\n{task}"));
        assert_eq!(
            folder.with("answer", answer).entail("verify answer --against task").code,
            code,
            "{task}"
        );
    }
}

#[test]
fn names_that_double_a_phrase_take_no_time() {
    let doubled = |n| format!("A{} = A{n} + A{n}\nB{0} = B{n} + B{n}\n", n + 1);
    let proof = format!(
        "language cmm typing\n{{}} |- A60; valid  by Exp\n  {{}} |- B60 : int  by ?\nwhere\nA0 = ?\nB0 = 1\n{}",
        String::from_iter((0..60).map(doubled))
    );
    assert!(entail("verify -", &proof).exits(1).contains(" 0 errors"));
}

#[test]
fn the_outline_answers_each_exercise_that_is_made_from_it() {
    let folder = Scratch::new();
    for example in ["pl0", "cmm"].into_iter().flat_map(|it| examples(it, "good")).step_by(3) {
        folder.write("answer", example.entail("derive --format outline").exits(0));
        folder.write("input", &example.input);
        for blanks in ["rules,results,derivations --percent 50", "results --percent 100"] {
            folder.write("task", example.entail(&format!("exercise --blank {blanks}")).exits(0));
            folder.entail("verify answer --against task --input input").exits(0);
        }
    }
}

#[test]
fn a_mistyped_tag_is_an_error() {
    let rules = read("rules/cmm-typing.rules");
    let folder = Scratch::new().with("p.proof", "language cmm typing\n{} |- 1 : int  by Integer");
    let changes = [
        ("[only cmm-book]", "[only cmm-bok]"),
        ("[only wrap32]", "[only pl0]"),
        ("[only wrap32]", "[only cmm] [only cmm-book]"),
        ("[quiet]", "[quite]"),
        ("Coerce  [only cmm]", "Coerce  [Only cmm]"),
        ("Coerce  [only cmm]", "Coerce  [quiet]"),
        ("Γ ⊢ k : int", "Γ ⊢ k : int  [only cmm]"),
        ("is an int.", "is an int.  [only cmm]"),
        ("is an int.\n\n", "is an int.\n"),
    ];
    let report = changes.map(|(right, wrong)| {
        folder.write("cmm-typing.rules", rules.replacen(right, wrong, 1));
        format!("{}\n{}\n", wrong.trim(), reasons(&folder.entail("verify p.proof --rules .")))
    });
    assert_snapshot!(report.concat());
}

#[test]
fn a_closed_pipe_keeps_the_verdict() {
    let folder = Scratch::new()
        .with("wrong.proof", "language cmm typing\n{} |- 1 : bool  by Integer")
        .with("good/zero.pl0", "begin write 1 / 0 end")
        .with("bad.pl0", "begin write true end")
        .with("endless.cc", "int main() { while (true) printInt(1); }");
    let commands = [
        ("verify wrong.proof", 1),
        ("test .", 1),
        ("derive good/zero.pl0", 5),
        ("derive bad.pl0", 4),
        ("check --symbols bad.pl0", 4),
        ("run --lab2 bad.pl0", 1),
        ("run endless.cc", 0),
        ("run --lab2 endless.cc", 0),
        ("rules pl0", 0),
    ];
    for (arguments, code) in commands {
        let (reader, writer) = std::io::pipe().expect("a pipe");
        drop(reader);
        let mut command = Command::new(BINARY);
        command.current_dir(folder.path()).args(arguments.split(' ')).stdin(Stdio::null());
        let errors = writer.try_clone().expect("a second handle");
        let status = command.stdout(writer).stderr(errors).status().expect("the command runs");
        assert_eq!(status.code(), Some(code), "{arguments}");
    }
}
