//! The REPL: scripts through a pipe, and a session in a pseudo-terminal.

use insta::assert_snapshot;

use crate::harness::{Scratch, entail, entail_in, examples, read};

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

#[cfg(unix)]
#[test]
fn a_session_in_a_terminal() -> Result<(), rexpect::error::Error> {
    let state = Scratch::new();
    let start = || {
        let mut command = std::process::Command::new(crate::harness::BINARY);
        command
            .env("XDG_STATE_HOME", state.path())
            .env("HOME", state.path())
            .env("TERM", "xterm")
            .env("NO_COLOR", "1");
        rexpect::session::spawn_command(command, Some(30_000))
    };
    // Keys that are typed before the prompt stands would reach the terminal, not the editor.
    let enter =
        |terminal: &mut rexpect::session::PtySession, prompt: &str, keys: &str, answer: &str| {
            terminal.exp_string("\x1b[?2004h")?;
            terminal.exp_string(prompt)?;
            terminal.send(keys)?;
            terminal.flush()?;
            terminal.exp_string(answer).map(drop)
        };
    let terminal = &mut start()?;
    enter(terminal, "pl0> ", "var counter : int;\r", "")?;
    enter(terminal, "pl0> ", "begin read cou\t;\r", "")?;
    enter(terminal, "   | ", "write counter + 1 end\r", "")?;
    enter(terminal, "input (an integer)> ", "41\r", "42")?;
    enter(terminal, "pl0> ", "begin write 7 * 11; while true do counter := 0 end\r", "77")?;
    terminal.send_control('c')?;
    terminal.exp_string("interrupted")?;
    enter(terminal, "pl0> ", "if counter\r", "")?;
    enter(terminal, "   | ", "\x03", "")?;
    enter(terminal, "pl0> ", ":ru\t WhileF\t\r", "ends the loop")?;
    enter(terminal, "pl0> ", "counter * 2\r", "82 : int")?;
    enter(terminal, "pl0> ", "6 * 9\r", "54 : int")?;
    enter(terminal, "pl0> ", "\x04", "")?;
    terminal.exp_eof()?;
    enter(&mut start()?, "pl0> ", "\x1b[A\r", "54 : int")
}
