//! `test`: how a suite is read, and how someone else's implementation is graded and cleaned up.

use insta::assert_snapshot;

use crate::harness::Scratch;

const ECHO: &str = "int main() { printInt(readInt()); printInt(2); return 0; }";

#[test]
fn names_are_read_as_meant_and_strays_are_named() {
    let suite = Scratch::new()
        .with("GOOD/my-echo.cc", ECHO)
        .with("GOOD/My_Echo.cc.Input", "1")
        .with("GOOD/MY ECHO.CC.OUTPUT", "1\n2\n")
        .with("GOOD/my-echo.output", "3\n")
        .with("Bad/p.cc", "int main() { return true; }")
        .with("bad_runtime/deep/p.cc", ECHO)
        .with("Bad Syntax/p.cc", "int")
        .with("wrong/p.cc", ECHO)
        .with("loose.pl0", "begin write 1 end");
    assert_snapshot!(suite.entail("test .").exits(0).replace('\\', "/"));
    assert_eq!(suite.entail("test GOOD/my-echo.cc").exits(0), "1 passed, 0 failed\n");
    assert!(suite.entail("test wrong").exits(2).contains("p.cc: it is not under good/"));
}

#[test]
fn a_companion_belongs_to_the_program_that_it_spells() {
    let suite = Scratch::new()
        .with("good/a-b.pl0", "begin write 1 end")
        .with("good/a-b.pl0.output", "1")
        .with("good/a_b.pl0", "var x : int; begin x := 1 end");
    assert_eq!(suite.entail("test .").exits(0), "2 passed, 0 failed\n");
}

#[test]
fn expected_output_keeps_its_text_but_for_cr() {
    let run = |expected: &str| {
        let program = "begin write 12; write 3 end";
        Scratch::new()
            .with("good/p.pl0", program)
            .with("good/p.pl0.output", expected)
            .entail("test .")
    };
    run("\u{feff}1\r2\r\r\n3\r\n\u{1a}").exits(0);
    assert!(run("12\r3").exits(1).contains("expected `123`, found `12`"));
    assert!(run("12 \n3").exits(1).contains("expected `12␣`, found `12`"));
    assert!(run("12\u{a0}\n3").exits(1).contains(r"expected `12\u{a0}`, found `12`"));
}

#[cfg(unix)]
#[test]
fn names_of_files_are_escaped() {
    let suite = Scratch::new().with("bad/\u{1b}[2J.cc", ECHO).with("\u{1b}[2J.cc", ECHO);
    let report = suite.entail("test .").exits(1);
    assert!(!report.contains('\u{1b}') && report.contains(r"bad/\u{1b}[2J.cc"), "{report}");
}

#[test]
fn saving_replaces_no_file() {
    let fuzz = "fuzz cmm --seed 2 --against 'entail run --lab2 --lang cmm-book' --save .";
    let mine = ["good/fuzz-2-1.cc", "good/fuzz-2-1-2.cc.output", "good/FUZZ_2_1_3.CC.INPUT"];
    let suite = mine.iter().fold(Scratch::new(), |suite, file| suite.with(file, "mine"));
    for _ in 0..2 {
        assert!(suite.entail(fuzz).exits(1).contains("fuzz-2-1-4.cc"));
    }
    for file in mine {
        assert_eq!(std::fs::read(suite.path().join(file)).expect("it is there"), b"mine");
    }
    suite.entail("test good/fuzz-2-1-4.cc").exits(0);
}

#[test]
#[ignore = "needs sh"]
fn lab2_gets_the_verdicts_of_the_course() {
    // Each program is the script of what the command does with it.
    let suite = Scratch::new()
        .with("good/chatty.cc", r"printf 'checking\033[2J\n' >&2")
        .with("good/double.cc", "echo 2")
        .with("good/double.cc.output", "2.0\n")
        .with("good/exit.cc", "exit 7")
        .with("good/space.cc", "echo '1 '; echo 2")
        .with("good/space.cc.output", "1\n2\n")
        .with("bad/both.cc", "echo no SYNTAX ERROR; echo TYPE ERROR >&2")
        .with("bad/silent.cc", "exit 1");
    assert_snapshot!(suite.entail("test . --against sh").exits(1));
}

#[cfg(unix)]
#[test]
#[ignore = "needs sh and sleep"]
fn a_signal_leaves_nothing_behind() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    let ends = [("TERM", None, Some(15)), ("HUP", None, Some(1)), ("INT", Some(6), None)];
    for (name, code, signal) in ends {
        for command in [["test", "."], ["fuzz", "cmm"]] {
            let suite = Scratch::new()
                .with("good/p.cc", ECHO)
                .with("rival", format!("(sleep 1; : > alive) & kill -{name} $PPID; wait"));
            let temporary = Scratch::new();
            let status = Command::new(crate::harness::BINARY)
                .current_dir(suite.path())
                .env("TMPDIR", temporary.path())
                .args(command)
                .args(["--against", "sh rival"])
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .status()
                .expect("entail runs");
            assert_eq!((status.code(), status.signal()), (code, signal));
            assert_eq!(std::fs::read_dir(temporary.path()).expect("a folder").count(), 0);
            std::thread::sleep(std::time::Duration::from_millis(1500));
            assert!(!suite.path().join("alive").exists(), "a process has outlived SIG{name}");
        }
    }
}

#[test]
#[ignore = "needs sh and sleep"]
fn an_interruption_does_not_hide_a_fault() {
    let suite =
        Scratch::new().with("good/a.cc", "echo 1").with("good/b.cc", "kill -INT $PPID; sleep 60");
    assert!(suite.entail("test . --against sh").exits(1).ends_with("0 passed, 1 failed\n"));
}
