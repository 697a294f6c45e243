//! Every `console` block of the README and the manual is run, and must show what really happens.
//!
//! A line `…` stands for any lines. `UPDATE_DOCS=1 cargo test docs` rewrites the other outputs.

use std::path::Path;

use crate::harness::{ROOT, Scratch, entail_in, files, read};

/// Runs `cat`, `echo`, `printf` and `entail`, joined by `|`, and gives what a terminal would show.
fn run(line: &str, folder: &Scratch) -> String {
    let (mut piped, mut errors) = (String::new(), String::new());
    for command in line.split(" | ") {
        let (program, arguments) = command.split_once(' ').unwrap_or((command, ""));
        let words = shlex::split(arguments).expect("the quotes are balanced");
        piped = match program {
            "cat" => read(folder.path().join(&words[0])),
            "echo" => words.join(" ") + "\n",
            "printf" => words[0].replace("\\n", "\n"),
            "entail" | "cargo" => {
                let ran = entail_in(
                    folder.path(),
                    arguments.trim_start_matches("run -q -- "),
                    piped.as_bytes(),
                );
                assert!(ran.code != 2 && ran.code < 8, "{line}\n{}", ran.err);
                errors += &ran.err;
                ran.out
            }
            _ => panic!("the test cannot run `{line}`"),
        };
    }
    (piped + &errors).trim_end().to_owned()
}

fn matches(shown: &[&str], real: &[&str]) -> bool {
    match shown {
        [] => real.is_empty(),
        ["…", rest @ ..] => (0..=real.len()).any(|skipped| matches(rest, &real[skipped..])),
        [line, rest @ ..] => real.first() == Some(line) && matches(rest, &real[1..]),
    }
}

/// `page`, with the real output of each command whose shown output is not.
fn refreshed(page: &str) -> String {
    let folder = Scratch::new().with_copy_of("programs").with_copy_of("rules");
    let (mut lines, mut fresh, mut is_console) = (page.lines().peekable(), String::new(), false);
    while let Some(line) = lines.next() {
        fresh += &format!("{line}\n");
        is_console = line == "```console" || is_console && line != "```";
        if let Some(command) = line.strip_prefix("$ ").filter(|_| is_console) {
            let shown: Vec<_> = std::iter::from_fn(|| {
                lines.next_if(|line| !line.starts_with("$ ") && *line != "```")
            })
            .collect();
            let real = run(command, &folder);
            let real: Vec<_> = real.lines().collect();
            fresh.extend(
                if matches(&shown, &real) { shown } else { real }
                    .iter()
                    .flat_map(|line| [line, "\n"]),
            );
        }
    }
    fresh
}

/// Demands that a file of the repository holds `fresh`, or makes it so.
pub fn keep_fresh(path: &str, fresh: &str) {
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(Path::new(ROOT).join(path), fresh).expect("the page is written");
    }
    let stale = read(path);
    let difference = stale.lines().zip(fresh.lines()).find(|(stale, fresh)| stale != fresh);
    assert!(
        stale == fresh,
        "{path} is stale, so run `UPDATE_DOCS=1 cargo test docs`: {difference:#?}"
    );
}

#[test]
fn each_command_shows_its_real_output() {
    for page in files("docs")
        .iter()
        .map(String::as_str)
        .chain(["README.md"])
        .filter(|page| page.ends_with(".md"))
    {
        keep_fresh(page, &refreshed(&read(page)));
    }
}
