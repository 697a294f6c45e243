//! Every `console` block of the README and the manual is run, and must show what really happens.
//!
//! A line `…` stands for any lines. `UPDATE_DOCS=1 cargo test docs` rewrites the other outputs.

use std::path::Path;

use crate::harness::{ROOT, Scratch, entail, entail_in, files, read};

/// Runs `cat`, `head`, `echo`, `printf` and `entail`, joined by `|`, and gives what a terminal would show.
fn run(line: &str, folder: &Scratch) -> String {
    let (mut piped, mut errors) = (String::new(), String::new());
    for command in line.split(" | ") {
        let (program, arguments) = command.split_once(' ').unwrap_or((command, ""));
        let words = shlex::split(arguments).expect("the quotes are balanced");
        piped = match program {
            "cat" => read(folder.path().join(&words[0])),
            "head" => {
                let count = words[0][1..].parse().expect("the count comes first, as in `-6`");
                read(folder.path().join(&words[1])).split_inclusive('\n').take(count).collect()
            }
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

fn pages() -> impl Iterator<Item = String> {
    files("docs").into_iter().chain(["README.md".into()]).filter(|page| page.ends_with(".md"))
}

#[test]
fn each_command_shows_its_real_output() {
    pages()
        .filter(|page| !page.starts_with("docs/rules/") && !page.starts_with("docs/languages/"))
        .for_each(|page| keep_fresh(&page, &refreshed(&read(&page))));
}

/// A rule file as a page: its comments become the text and the headings.
fn rule_page(file: &str) -> String {
    let mut page = format!("<!-- Made from {file} by the tests. -->\n");
    for (number, paragraph) in read(file).trim_end().split("\n\n").enumerate() {
        let lines: Vec<_> = paragraph.lines().collect();
        let prose = |lines: &[&str]| {
            Vec::from_iter(lines.iter().map(|line| line.trim_start_matches('#').trim())).join("\n")
        };
        let escaped = |text: String| {
            text.replace('<', "\\<").replace('*', "\\*").replace('_', "\\_").replace('[', "\\[")
        };
        page += &match lines.iter().position(|line| line.starts_with("───")) {
            _ if number == 0 => format!(
                "\n# {}\n{}\n",
                prose(&lines[..1]).trim_end_matches('.'),
                escaped(prose(&lines[1..]))
            ),
            Some(bar) => {
                let name = lines[bar].split(' ').nth(1).expect("a rule has a name");
                format!(
                    "\n### {name}\n\n```text\n{}\n```\n\n{}\n",
                    lines[..bar + 2].join("\n"),
                    escaped(prose(&lines[bar + 2..]))
                )
            }
            None if paragraph.starts_with('#') && paragraph.ends_with('.') => {
                format!("\n{}\n", escaped(prose(&lines)))
            }
            None if paragraph.starts_with('#') => format!("\n## {}\n", prose(&lines)),
            None => format!("\n```text\n{paragraph}\n```\n"),
        };
    }
    page.replace("\n\n\n", "\n\n")
}

#[test]
fn the_rule_pages_are_fresh() {
    let all = [files("rules"), files("programs/languages")].concat();
    for file in all.iter().filter(|file| file.ends_with(".rules")) {
        let page = file.trim_start_matches("programs/").replace(".rules", ".md");
        keep_fresh(&format!("docs/{page}"), &rule_page(file));
    }
}

#[test]
fn each_link_leads_to_a_file() {
    for page in pages() {
        let (folder, text) = (Path::new(ROOT).join(&page).with_file_name(""), read(&page));
        let prose: String =
            text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2)).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(folder.join(target).exists(), "{page}: {target}");
        }
    }
}

#[test]
fn each_command_has_examples_and_completions() {
    let commands = |help: &str| -> Vec<String> {
        let listed = help
            .lines()
            .skip_while(|line| *line != "Commands:")
            .skip(1)
            .take_while(|line| !line.is_empty());
        let names = listed
            .filter(|line| !line.starts_with("   "))
            .filter_map(|line| line.split_whitespace().next());
        names.filter(|name| *name != "help").map(str::to_owned).collect()
    };
    let (mut waiting, script, mut seen) =
        (vec![String::new()], entail("completions bash", "").exits(0), 0);
    while let Some(command) = waiting.pop() {
        let help = entail(&format!("{command} --help"), "").exits(0);
        assert!(
            help.contains("Examples:\n") && help.contains(&format!("entail{command} ")),
            "{command}"
        );
        assert!(script.contains(command.rsplit(' ').next().unwrap_or_default()));
        waiting.extend(commands(&help).iter().map(|name| format!("{command} {name}")));
        seen += 1;
    }
    assert_eq!(seen, 24);
}
