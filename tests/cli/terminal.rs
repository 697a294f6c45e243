//! The REPL in a pseudo-terminal.

use rexpect::error::Error;
use rexpect::session::{PtySession, spawn_command};

use crate::harness::{BINARY, Scratch, read};

/// Starts the REPL in `folder`, which also gets its history.
fn start(folder: &Scratch, term: &str, language: &str) -> Result<PtySession, Error> {
    let mut command = std::process::Command::new(BINARY);
    command.args(["repl", "--ascii", "--lang", language]).current_dir(folder.path());
    command.env("XDG_STATE_HOME", folder.path()).env("HOME", folder.path());
    command.env("TERM", term).env("NO_COLOR", "1");
    spawn_command(command, Some(30_000))
}

/// Sends `keys`, and gives what is printed before `answer`.
fn send(terminal: &mut PtySession, keys: &str, answer: &str) -> Result<String, Error> {
    terminal.send(keys)?;
    terminal.flush()?;
    terminal.exp_string(answer)
}

/// Like `send`, once the line editor shows `prompt`.
fn enter(terminal: &mut PtySession, prompt: &str, keys: &str, answer: &str) -> Result<(), Error> {
    terminal.exp_string("\x1b[?2004h")?;
    terminal.exp_string(prompt)?;
    send(terminal, keys, answer).map(drop)
}

/// Pastes `text` at `prompt`, and presses Enter.
fn paste(terminal: &mut PtySession, prompt: &str, text: &str) -> Result<(), Error> {
    let keys = format!("\x1b[200~{}\x1b[201~\r", text.replace('\n', "\r"));
    enter(terminal, prompt, &keys, "\x1b[?2004l")
}

#[test]
fn lines_that_arrive_together_are_all_read() -> Result<(), Error> {
    let folder = Scratch::new();
    let terminal = &mut start(&folder, "xterm", "cmm")?;
    enter(terminal, "cmm> ", "int x = 6\rint f() {\r\t\treturn 7;\r}\rx * f()\r", "42 : int")?;
    enter(terminal, "cmm> ", "readInt() * readInt()\r11\r12\rx + 50\r", "132 : int")?;
    terminal.exp_string("56 : int")?;
    enter(terminal, "cmm> ", &("x++;\r".repeat(300) + "x\r"), "306 : int")?;
    enter(terminal, "cmm> ", "exit\r", "")?;
    terminal.exp_eof().map(drop)
}

#[test]
fn a_paste_runs_its_entries_and_commands_in_turn() -> Result<(), Error> {
    let folder = Scratch::new();
    let terminal = &mut start(&folder, "xterm", "cmm")?;
    let text = "int x = 2\n  * 3\n:type x\nint main() { printInt(f()); }\n\nint f() { return 7; }\n\
        if (x > 0) x++;\n\nelse x--;\nx + readInt()\n10\n:step 1\n:undo\nx * 100\n";
    paste(terminal, "cmm> ", text)?;
    let printed = terminal.exp_string("600 : int")?.replace('\r', "");
    insta::assert_snapshot!(printed.trim());
    paste(terminal, "cmm> ", "nothing\nint g() {\n")?;
    terminal.exp_string("not declared")?;
    enter(terminal, "   | ", "return 8; } g()\r", "8 : int")?;
    // Ctrl-C also drops the rest of the paste.
    paste(terminal, "cmm> ", "printInt(77); while (true) {}\nx = 0;\n")?;
    terminal.exp_string("77")?;
    send(terminal, "\x03", "interrupted")?;
    enter(terminal, "cmm> ", "x\r", "6 : int")
}

#[test]
fn a_line_that_came_before_a_question_is_not_its_answer() -> Result<(), Error> {
    let folder = Scratch::new().with("a.cc", "mine");
    let terminal = &mut start(&folder, "xterm", "cmm")?;
    enter(terminal, "cmm> ", "int y = 5\r:save a.cc\ry\r", "[y/N] ")?;
    send(terminal, "\x03", "Nothing was written.")?;
    terminal.exp_string("5 : int")?;
    assert_eq!(read(folder.path().join("a.cc")), "mine");
    enter(terminal, "cmm> ", ":save a.cc\r", "[y/N] ")?;
    send(terminal, "y\ry + 1\r", "6 : int")?;
    folder.entail("run a.cc").exits(0);
    Ok(())
}

#[test]
fn a_dumb_terminal_takes_ctrl_c_and_answers() -> Result<(), Error> {
    let folder = Scratch::new();
    let terminal = &mut start(&folder, "dumb", "pl0")?;
    let mut enter = |keys: &str, answer: &str| send(terminal, keys, answer);
    enter("", "pl0> ")?;
    enter("\x03", "pl0> ")?;
    enter("write 6 * 7\n", "42\r\npl0> ")?;
    enter("begin\n", "   | ")?;
    enter("\x03write 7 * 8\n", "56\r\npl0> ")?;
    enter("var x : int; read x\n", "input (an integer)> ")?;
    enter("\x03", "interrupted")?;
    enter(":save a.pl0\n1 + 1\n", "2 : int")?;
    folder.write("a.pl0", "mine");
    enter(":save a.pl0\n", "has changed since this REPL wrote it; replace it? [y/N] ")?;
    enter("\n", "Nothing was written.")?;
    assert_eq!(read(folder.path().join("a.pl0")), "mine");
    enter(":save a.pl0\n", "[y/N] ")?;
    enter("y\n1 + 2\n", "3 : int")?;
    assert_eq!(folder.entail("run a.pl0").exits(0), "42\n56\n");
    Ok(())
}

#[test]
fn a_session_in_a_terminal() -> Result<(), Error> {
    let state = Scratch::new();
    let terminal = &mut start(&state, "xterm", "pl0")?;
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
    enter(&mut start(&state, "xterm", "pl0")?, "pl0> ", "\x1b[A\r", "54 : int")
}
