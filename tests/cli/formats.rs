//! Layouts that are hard to get right, folding, and the formats that other programs read.

use std::process::Command;

use insta::assert_snapshot;
use unicode_width::UnicodeWidthStr;

use crate::harness::{ROOT, Scratch, entail, files, finish};

fn layouts() -> impl Iterator<Item = String> {
    files("tests/layouts").into_iter().map(|file| {
        if file.ends_with("markup.cc") { format!("--lang cmm-book {file}") } else { file }
    })
}

fn counting(rounds: usize) -> String {
    format!("int main() {{ int i = 0; while (i < {rounds}) i++; }}")
}

/// Many variables, and as many blocks that change one of them.
fn blocks(count: usize) -> String {
    let declarations: String = (0..count).map(|at| format!("int v{at} = 0; ")).collect();
    let block = |at: usize| format!("{{ int t = 1; v{} = {}; }} ", at % 5, at % 7);
    format!("int main() {{ {declarations} {} }}", String::from_iter((0..count).map(block)))
}

#[test]
fn a_huge_outline_defines_its_names_as_it_goes_and_verifies() {
    let outline = |count| {
        entail("derive --evaluation --lang cmm --format outline -", &blocks(count)).exits(0)
    };
    let (small, large) = (outline(700), outline(7000));
    assert!(large.matches("\nwhere\n").count() > 100 && large.len() < 12 * small.len());
    entail("verify -", &large).exits(0);
}

#[test]
fn hard_layouts_fit_60_columns() {
    let trees: Vec<_> = layouts()
        .map(|program| entail(&format!("derive --evaluation --width 60 {program}"), "").exits(0))
        .collect();
    assert_eq!(trees.iter().flat_map(|tree| tree.lines()).find(|line| line.width() > 60), None);
    assert_snapshot!(trees.join("\n"));
}

#[test]
fn a_place_picks_one_judgment() {
    let places =
        ["--evaluation --at 5", "--at 5:31", "--typing --at 2", "--typing --at 5 --depth 2"];
    assert_snapshot!(
        places
            .map(|place| entail(
                &format!("derive --format outline {place} tests/layouts/loop.pl0"),
                ""
            )
            .exits(0))
            .join("\n")
    );
    entail("derive --at 1 tests/layouts/loop.pl0", "").complains(2, "no step is about");
}

#[test]
fn a_run_that_a_limit_stopped_is_folded() {
    let endless = "int main() { int i = 0; while (true) i++; }";
    assert_snapshot!(entail("derive --evaluation --lang cmm --max-nodes 5000 -", endless).seen());
    assert!(
        entail("derive --evaluation --lang cmm --max-nodes 5000 --all -", endless)
            .exits(6)
            .lines()
            .count()
            > 5000
    );
    let recursion = "int f(int n) { return f(n + 1); } int main() { return f(0); }";
    let folded =
        entail("derive --evaluation --lang cmm --max-depth 5000 --format outline -", recursion)
            .exits(6);
    assert!(folded.lines().count() < 400 && folded.contains("FAILS: limit reached"), "{folded}");
}

#[test]
fn every_format_grows_linearly() {
    let statements = |count: usize| {
        format!(
            "int main() {{ {} }}",
            (0..count).map(|at| format!("int x{at} = {at}; ")).collect::<String>()
        )
    };
    let recursion = |depth: usize| {
        format!(
            "int f(int n) {{ if (n == 0) return 0; else return f(n - 1); }} int main() {{ f({depth}); }}"
        )
    };
    let nested = |depth: usize| {
        format!("int main() {{ int x = 0; {} x++; {} }}", "{ ".repeat(depth), "} ".repeat(depth))
    };
    for format in ["tree", "outline", "json", "latex", "typst", "html"] {
        for program in [counting, statements, recursion, blocks, nested] {
            let [small, large] = [100, 1000].map(|size| {
                entail(&format!("derive --lang cmm --format {format} -"), &program(size))
                    .exits(0)
                    .len()
            });
            assert!(large < 12 * small, "{format}: {small} and {large} bytes");
        }
    }
}

#[test]
fn colour_is_asked_for() {
    assert!(entail("derive --color always tests/layouts/loop.pl0", "").exits(0).contains("\x1b["));
    assert!(!entail("derive tests/layouts/loop.pl0", "").exits(0).contains('\x1b'));
}

/// The commands whose output is typeset.
fn documents() -> Vec<(String, String)> {
    let programs = [
        "pl0/good/forward.pl0",
        "pl0/good/scopes.pl0",
        "pl0/bad/several.pl0",
        "cmm/good/order.cc",
        "cmm/bad-runtime/fresh.cc",
    ];
    let programs = layouts().chain(programs.map(|program| format!("programs/{program}")));
    let commands = programs
        .map(|program| format!("derive {program}"))
        .chain(
            ["rules pl0", "rules cmm-book", "rules refs", "rules tests/languages/subtypes.rules"]
                .map(String::from),
        )
        .chain(
            ["refs/good/alias.refs", "imp/good/digits.imp"]
                .map(|it| format!("derive programs/languages/{it}")),
        );
    let many = |count: usize| {
        let variables = String::from_iter((0..count).map(|at| format!("v{at} : int; ")));
        format!("var {variables} begin {} write 1 end", "write 2; ".repeat(count))
    };
    let piped = [
        ("derive --lang pl0 -", many(10)),
        ("derive --lang pl0 -", many(55)),
        ("derive --lang pl0 -", many(150)),
        ("derive --lang cmm --max-nodes 2000 -", counting(9999)),
        (
            "derive --lang cmm-book -",
            format!("int main() {{ string {} = \"{}\"; }}", "W".repeat(500), "%_ ".repeat(3000)),
        ),
    ];
    commands
        .map(|command| (command, String::new()))
        .chain(piped.map(|(command, input)| (command.into(), input)))
        .collect()
}

fn long_names() -> String {
    let declaration = |at: usize| format!("int {}{at}; ", "quantity".repeat(2 * at));
    format!("int main() {{ {} }}", String::from_iter((1..=5).map(declaration)))
}

fn pdflatex(folder: &Scratch, what: &str) {
    let log = finish(
        Command::new("pdflatex").current_dir(folder.path()).args([
            "-interaction=nonstopmode",
            "-halt-on-error",
            "main.tex",
        ]),
        b"",
    );
    assert!(
        log.code == 0
            && !log.out.contains("Overfull")
            && !log.out.contains("entail: scaled too far"),
        "{what}\n{}",
        log.out
    );
    assert!(
        !String::from_utf8_lossy(&std::fs::read(folder.path().join("main.log")).expect("a log"))
            .contains("Missing character"),
        "{what}"
    );
}

#[test]
#[ignore = "needs pdflatex, with texlive-latex-base and texlive-science"]
fn latex_compiles_without_overfull_boxes() {
    for (command, input) in documents() {
        pdflatex(
            &Scratch::new()
                .with("main.tex", entail(&format!("{command} --format latex"), &input).out),
            &command,
        );
    }
    let own = r"\documentclass{article}\usepackage{amsmath,amssymb,color,graphicx,ebproof}\begin{document}\input{part}\input{part}\end{document}";
    let part = entail("derive --format latex --fragment programs/cmm/good/square.cc", "").exits(0);
    pdflatex(&Scratch::new().with("main.tex", own).with("part.tex", part), "a fragment");
    let columns = own.replace("{article}", "[twocolumn]{article}");
    let part = entail("derive --format latex --fragment --lang cmm -", &long_names()).exits(0);
    pdflatex(&Scratch::new().with("main.tex", columns).with("part.tex", part), "two columns");
}

#[test]
#[ignore = "needs Python's typst package"]
fn typst_compiles_without_warnings() {
    let compile = "import typst; _, warnings = typst.compile_with_warnings('main.typ'); assert not warnings, warnings";
    let part = entail("derive --format typst --fragment programs/cmm/good/square.cc", "").exits(0);
    let whole = documents()
        .into_iter()
        .map(|(command, input)| entail(&format!("{command} --format typst"), &input).out);
    for main in whole.chain(["= Notes\n#include \"part.typ\"".into()]) {
        let folder = Scratch::new().with("main.typ", main).with("part.typ", &part);
        finish(Command::new("python3").current_dir(folder.path()).args(["-c", compile]), b"")
            .exits(0);
    }
}

#[test]
#[ignore = "needs Chromium and Python's playwright package"]
fn the_page_works_in_a_browser() {
    let html = |command: &str, input: &str| entail(&format!("{command} --format html"), input).out;
    let json = |file: &str| entail(&format!("derive {file} --format json"), "").out;
    let folder = Scratch::new()
        .with("countdown.html", html("derive programs/cmm/good/countdown.cc", ""))
        .with("countdown.json", json("programs/cmm/good/countdown.cc"))
        .with("forward.html", html("derive programs/pl0/good/forward.pl0", ""))
        .with("forward.json", json("programs/pl0/good/forward.pl0"))
        .with("shallow.html", html("derive --depth 3 programs/cmm/good/countdown.cc", ""))
        .with("several.html", html("derive programs/pl0/bad/several.pl0", ""))
        .with("blocks.html", html("derive --evaluation --lang cmm -", &blocks(100)))
        .with("zero.html", html("derive programs/pl0/bad-runtime/zero.pl0", ""))
        .with("markup.html", html("derive --lang cmm-book tests/layouts/markup.cc", ""))
        .with("large.html", html("derive --evaluation --lang cmm -", &counting(20_000)))
        .with("rules.html", html("rules cmm", ""));
    let screenshots = std::env::var_os("SCREENSHOTS");
    finish(
        Command::new("python3")
            .arg(format!("{ROOT}/tests/cli/page.py"))
            .arg(folder.path())
            .args(screenshots),
        b"",
    )
    .exits(0);
}
