//! `cargo bench` times entail beside its peers, and on ten times the input.
//!
//! `cargo bench -- NAME` picks one of the tables that `main` lists. A peer that is not installed is
//! left out.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const ENTAIL: &str = env!("CARGO_BIN_EXE_entail");
const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches");

struct Timed {
    seconds: f64,
    output: String,
}

/// The quickest of `runs`, or `None` if the program is not installed.
fn time(command: &str, input: &str, runs: usize) -> Option<Timed> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let (stdin, words) =
        (folder.path().join("input"), shlex::split(command).expect("balanced quotes"));
    fs::write(&stdin, input).expect("the input is written");
    let once = |_| {
        let mut command = Command::new(if words[0] == "entail" { ENTAIL } else { &words[0] });
        command
            .args(&words[1..])
            .current_dir(HERE)
            .stdin(File::open(&stdin).ok()?)
            .stderr(Stdio::inherit());
        let start = Instant::now();
        let ran = command.output().ok()?;
        assert!(ran.status.success(), "{words:?} failed");
        Some(Timed {
            seconds: start.elapsed().as_secs_f64(),
            output: String::from_utf8_lossy(&ran.stdout).into_owned(),
        })
    };
    (0..runs).map_while(once).min_by(|a, b| a.seconds.total_cmp(&b.seconds))
}

fn entail(arguments: &str, input: &str, runs: usize) -> Timed {
    time(&format!("entail {arguments}"), input, runs).expect("entail is built")
}

fn run() {
    println!("| Workload | Language | CPython | entail | Ratio |\n|---|---|---|---|---|");
    for (script, workload, n) in [
        ("workloads", "count", "20000000"),
        ("workloads", "calls", "33"),
        ("workloads", "division", "5000"),
        ("workloads", "big", "40000"),
        ("more_workloads", "takeuchi", "9"),
        ("more_workloads", "collatz", "100000"),
        ("more_workloads", "doubles", "600"),
        ("more_workloads", "blocks", "8000000"),
        ("more_workloads", "nesting", "4000000"),
    ] {
        let exists = |(_, ending): &(_, &str)| {
            Path::new(&format!("{HERE}/workloads/{workload}.{ending}")).exists()
        };
        for (language, ending) in [("PL0", "pl0"), ("C", "cc")].into_iter().filter(exists) {
            let peer =
                if (workload, language) == ("calls", "PL0") { "procedures" } else { workload };
            let Some(python) = time(&format!("python3 peers/{script}.py {peer}"), n, 5) else {
                return;
            };
            let ours = entail(&format!("run workloads/{workload}.{ending}"), n, 5);
            assert_eq!(ours.output.trim(), python.output.trim());
            let (theirs, ours) = (python.seconds, ours.seconds);
            println!(
                "| {workload} {n} | {language} | {theirs:.2} s | {ours:.2} s | {:.2} |",
                ours / theirs
            );
        }
    }
}

/// The peers time only their derivation. entail's time is that of its whole process.
fn record() {
    const RECORD: &str = "derive --evaluation --stats workloads/count.cc";
    println!(
        "| Peer | Rounds | Nodes | Peer's time | entail's | Ratio |\n|---|---|---|---|---|---|"
    );
    let nodes = |stats: &str| {
        stats
            .split_whitespace()
            .last()
            .and_then(|total| total.parse::<f64>().ok())
            .expect("a total")
    };
    for (peer, command, rounds) in [
        ("SWI-Prolog", "swipl -O --stack-limit=8g peers/count.pl", 500_000u64),
        ("PLT Redex", "racket peers/count.rkt", 1000),
    ] {
        let own_times = (0..3)
            .map_while(|_| {
                time(
                    command,
                    &format!("{rounds}{}\n", if peer == "PLT Redex" { "" } else { "." }),
                    1,
                )
            })
            .map(|theirs| {
                let (sum, seconds) =
                    theirs.output.trim().split_once(' ').expect("a sum and a time");
                assert_eq!(sum, (rounds * (rounds - 1) / 2).to_string());
                seconds.parse::<f64>().expect("seconds")
            });
        let Some(seconds) = own_times.min_by(f64::total_cmp) else { continue };
        let ours = entail(RECORD, &rounds.to_string(), 5);
        println!(
            "| {peer} | {rounds} | {} | {seconds:.2} s | {:.4} s | {:.4} |",
            nodes(&ours.output),
            ours.seconds,
            ours.seconds / seconds
        );
    }
    if let Some(measured) =
        time(&format!("time -o /dev/stdout -f %M '{ENTAIL}' {RECORD}"), "1000000", 1)
    {
        let (stats, kibibytes) = measured.output.trim().rsplit_once('\n').expect("two lines");
        println!(
            "\nPeak memory: {:.0} bytes a node",
            1024.0 * kibibytes.parse::<f64>().expect("a size") / nodes(stats)
        );
    }
}

/// Each format and `verify`, as multiples of the time that recording takes.
fn show() {
    const DERIVE: &str = "derive --evaluation workloads/count.pl0";
    let recording = entail(&format!("{DERIVE} --stats"), "50000", 10).seconds;
    println!("Recording: {:.0} ms\n\n| Task | Time | Ratio |\n|---|---|---|", 1000.0 * recording);
    let row = |task: &str, Timed { seconds, .. }| {
        println!("| {task} | {seconds:.2} s | {:.0} |", seconds / recording)
    };
    for format in ["outline", "json", "tree", "html"] {
        row(format, entail(&format!("{DERIVE} --all --format {format} -o /dev/null"), "50000", 3));
    }
    let folder = tempfile::tempdir().expect("a temporary folder");
    let outline = folder.path().join("count.proof");
    entail(&format!("{DERIVE} -o '{}'", outline.display()), "50000", 1);
    row("verify", entail(&format!("verify '{}'", outline.display()), "", 3));
}

/// PL0's book, run by the search.
fn engine() {
    let run = |flags: &str| entail(&format!("{flags} workloads/count.pl0"), "300000", 2).seconds;
    println!("| Task | Time |\n|---|---|");
    for flags in ["run", "run --engine rules", "derive --engine rules --evaluation --stats"] {
        println!("| `{flags}` | {:.2} s |", run(flags));
    }
    if let Some(theirs) = time("swipl -O --stack-limit=8g peers/count.pl", "300000.\n", 2) {
        let seconds = theirs.output.split_whitespace().last().and_then(|it| it.parse::<f64>().ok());
        println!("| SWI-Prolog's derivation | {:.2} s |", seconds.expect("seconds"));
    }
}

fn start() {
    for command in [
        "run ../programs/pl0/good/double.pl0",
        "run ../programs/cmm/good/square.cc",
        "derive ../programs/cmm/good/square.cc",
        "run --lang pl0-arrays ../programs/languages/pl0-arrays/good/copy.pl0",
    ] {
        println!(
            "{:.1} ms  entail {}",
            1000.0 * entail(command, "", 30).seconds,
            command.replace("../", "")
        );
    }
}

fn shape(name: &str, ending: &str, n: usize) -> String {
    let each = |line: &dyn Fn(usize) -> String| (0..n).map(line).collect::<String>();
    match (name, ending) {
        ("statements", "cc") => {
            format!("int main() {{ int x = 0;\n{}}}", each(&|at| format!("x = x + {at};\n")))
        }
        ("statements", _) => {
            format!("var x : int; begin x := 0{} end", each(&|at| format!(";\nx := x + {at}")))
        }
        ("declarations", "cc") => {
            format!("int main() {{\n{}}}", each(&|at| format!("int x{at} = {at};\n")))
        }
        ("declarations", _) => format!(
            "{}const c{n} = 1; begin write c0 end",
            each(&|at| format!("const c{at} = c{}; var x{at} : int;\n", at + 1))
        ),
        ("iterations", "cc") => format!("int main() {{ int i = 0; while (i < {n}) i++; }}"),
        ("iterations", _) => format!("var i : int; begin i := 0; while i < {n} do i := i + 1 end"),
        (_, "cc") => format!(
            "int f(int n) {{ if (n == 0) return 0; else return 1 + f(n - 1); }} int main() {{ f({n}); }}"
        ),
        _ => format!(
            "var n : int; procedure p() = var m : int; begin m := n; n := n - 1; if m > 0 then call p() else n := 0 end; begin n := {n}; call p() end"
        ),
    }
}

fn scale() {
    const SMALL: usize = 2000;
    let formats = ["tree", "outline", "json", "latex", "typst", "html"];
    println!(
        "| Ten times the | parse | check | record | {} | verify |\n{}|",
        formats.join(" | "),
        "|---".repeat(11)
    );
    let folder = tempfile::tempdir().expect("a temporary folder");
    for name in ["statements", "declarations", "iterations", "calls deep"] {
        for (language, ending) in [("PL0", "pl0"), ("C", "cc")] {
            let [small, large] = [SMALL, 10 * SMALL].map(|n| {
                let file = folder.path().join("p").with_extension(ending);
                fs::write(&file, shape(name, ending, n)).expect("the program is written");
                let on = |command: &str, file: &Path| {
                    entail(&format!("{command} '{}'", file.display()), "", 2).seconds
                };
                let mut times =
                    ["parse", "check", "derive --stats"].map(|command| on(command, &file)).to_vec();
                let written = |format: &str| folder.path().join(format);
                times.extend(formats.map(|format| {
                    on(
                        &format!("derive --format {format} -o '{}'", written(format).display()),
                        &file,
                    )
                }));
                times.push(on("verify", &written("outline")));
                times
            });
            let cells = small
                .iter()
                .zip(large)
                .map(|(small, large)| format!(" {:.1} ({large:.2} s) |", large / small));
            println!("| {name}, {language} |{}", cells.collect::<String>());
        }
    }
    scale_of_state();
}

/// A script for the REPL of `n` entries, or of one entry with `n` lines.
fn script(name: &str, language: &str, n: usize) -> String {
    let (first, line, last) = match (name, language) {
        ("functions", "cmm") => ("", "int f#(int n) { return n + #; }", ""),
        ("functions", _) => ("var x : int;", "procedure p#() = begin x := # end;", ""),
        ("declarations", "cmm") => ("", "int x# = #;", ""),
        ("declarations", _) => ("", "var x# : int;", ""),
        ("statements", "cmm") => ("int x = 0;", "x++;", "x"),
        ("statements", _) => ("var x : int; x := 0", "x := x + 1", "x"),
        ("lines", "cmm") => ("int main() { int x = 0;", "x++;", "}"),
        _ => ("var x : int; begin x := 0;", "x := x + 1;", "write x end"),
    };
    let lines: String = (0..n).map(|at| line.replace('#', &at.to_string()) + "\n").collect();
    format!("{first}\n{lines}{last}\n")
}

/// Growth that depends on what came before: in the REPL, and in the environments of a derivation.
fn scale_of_state() {
    println!("\n| Ten times the | Time |\n|---|---|");
    let row = |name: &str, command: &str, input: &dyn Fn(usize) -> String, n: usize| {
        let [small, large] = [n, 10 * n].map(|n| entail(command, &input(n), 2).seconds);
        println!("| {name} | {:.1} ({large:.2} s) |", large / small);
    };
    for name in ["functions", "declarations", "statements", "lines"] {
        for (title, language) in [("PL0", "pl0"), ("C", "cmm")] {
            let (title, command) =
                (format!("{name} in the REPL, {title}"), format!("repl --lang {language}"));
            row(&title, &command, &|n| script(name, language, n), 2000);
        }
    }
    let blocks = |n| {
        let variables: String = (0..n).map(|at| format!("int v{at} = 0;\n")).collect();
        format!("int main() {{\n{variables}{}}}", "{ int t = 1; v0++; }\n".repeat(n))
    };
    let nested = |n| format!("int main() {{ int x = 0; {}x++;{} }}", "{".repeat(n), "}".repeat(n));
    let derive = "derive --lang cmm --format outline -";
    row("variables and blocks in `derive`, C", derive, &blocks, 2000);
    // Ten times this is still within the limit on nesting.
    row("nested blocks in `derive`, C", derive, &nested, 900);
}

/// Languages that are only a rule file.
fn rules() {
    let count = "i := 0; while i < 2000000 do i := i + 1; print i";
    if let Some(measured) =
        time(&format!("time -o /dev/stdout -f %M '{ENTAIL}' run --lang imp -"), count, 1)
    {
        let kibibytes = measured.output.split_whitespace().last().expect("a size");
        let megabytes = kibibytes.parse::<f64>().expect("a size") * 1024.0 / 1e6;
        println!("Two million rounds: {:.1} s, {megabytes:.0} MB\n", measured.seconds);
    }
    println!("| Ten times the | Time |\n|---|---|");
    let row = |name: &str, command: &str, input: &dyn Fn(usize) -> String, n: usize| {
        let [small, large] =
            [n, 10 * n].map(|n| entail(&format!("{command} -"), &input(n), 2).seconds);
        println!("| {n} {name} | {:.1} ({large:.2} s) |", large / small);
    };
    let statements = |n| format!("x := 0; {}print x", "x := x + 1; ".repeat(n));
    let tests = |n| format!("{}true{}", "if ".repeat(n), " then true else false".repeat(n));
    let steps = |n| format!("let r = ref 0 in {}!r", "r := !r + 1; ".repeat(n));
    let sums = |n| format!("need real {}1.5{}", "1 + (".repeat(n), ")".repeat(n));
    row("statements in big steps", "run --lang imp", &statements, 5000);
    row("statements, as an outline", "derive --format outline --lang imp", &statements, 5000);
    row("statements in small steps", "run --lang refs", &steps, 5000);
    row("nested conditions", "run --lang tiny", &tests, 40);
    row("nested conditions", "run --lang tiny", &tests, 4000);
    row("nested sums with coercions", "check --lang ../tests/languages/casts.rules", &sums, 400);
}

/// A class of 500. Every third answer has a slip.
fn mark() {
    const PROGRAM: &str =
        "int main() { int i = 0; int s = 1; while (i < 2) { s = s * 3 + i; i++; } return s; }";
    let folder = tempfile::tempdir().expect("a temporary folder");
    let (task, answers) = (folder.path().join("task.proof"), folder.path().join("answers"));
    fs::create_dir(&answers).expect("the folder is made");
    entail(
        &format!("exercise --blank all --evaluation --lang cmm - -o '{}'", task.display()),
        PROGRAM,
        1,
    );
    println!("| Answers | Steps each | Style | Time |\n|---|---|---|---|");
    for format in ["outline", "tree", "latex"] {
        let model =
            entail(&format!("derive --evaluation --format {format} --lang cmm -"), PROGRAM, 1)
                .output;
        let rules =
            Vec::from_iter(model.match_indices("Variable").map(|(at, name)| at..at + name.len()));
        for student in 0..500 {
            let mut answer = model.clone();
            if student % 3 == 0 {
                answer.replace_range(rules[student % rules.len()].clone(), "PostIncr");
            }
            fs::write(answers.join(student.to_string()), answer).expect("the answer is written");
        }
        let marked = entail(
            &format!("mark '{}' '{}' --format json", task.display(), answers.display()),
            "",
            3,
        );
        let scores: serde_json::Value = serde_json::from_str(&marked.output).expect("JSON");
        let steps = &scores["answers"][0]["needed"];
        println!("| 500 | {steps} | {format} | {:.2} s |", marked.seconds);
    }
}

fn grammars() {
    let wren =
        |n| format!("program p is var x, y : boolean; begin {} end", vec!["x := y"; n].join("; "));
    let pa = |n| format!("begin dcl a fixed; {} end", vec!["a := a"; n].join("; "));
    let sum = |n: usize| format!("0{}", "+1".repeat(n - 1));
    println!("| Grammar | Input | Time | Ten times the input |\n|---|---|---|---|");
    for (grammar, what, n, input) in [
        ("calculator", "terms", 100_000, &sum as &dyn Fn(usize) -> String),
        ("wren", "ambiguous assignments", 1000, &wren),
        ("pa", "assignments", 10_000, &pa),
    ] {
        let command = format!("grammar eval ../programs/grammars/{grammar}.grammar -");
        let [small, large] = [n, 10 * n].map(|n| entail(&command, &input(n), 2).seconds);
        println!("| {grammar} | {n} {what} | {small:.2} s | {large:.2} s |");
    }
}

/// The grammars are not part of the repository, so one that is missing is left out.
fn tables() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let parser = folder.path().join("parser.c");
    println!("| Grammar | bison | entail | Ratio |\n|---|---|---|---|");
    for name in ["c11.y", "mruby.y"] {
        let grammar = format!("../../shared/grammar-files/real/{name}");
        if !Path::new(HERE).join(&grammar).exists() {
            continue;
        }
        let command = format!("bison -Wnone -o '{}' {grammar}", parser.display());
        let Some(Timed { seconds: theirs, .. }) = time(&command, "", 10) else { return };
        let ours = entail(&format!("grammar check {grammar}"), "", 10).seconds;
        println!("| {name} | {theirs:.3} s | {ours:.3} s | {:.2} |", ours / theirs);
    }
    let chain: String = (0..3000).map(|n| format!("N{n} -> 't{n}' N{} | ε\n", n + 1)).collect();
    for method in ["ll1", "lalr"] {
        let command =
            format!("time -o /dev/stdout -f %M '{ENTAIL}' grammar table --method {method} -");
        let Some(measured) = time(&command, &format!("{chain}N3000 -> ε"), 1) else { return };
        let kibibytes = measured.output.split_whitespace().last().expect("a size");
        let megabytes = kibibytes.parse::<f64>().expect("a size") * 1024.0 / 1e6;
        println!(
            "\n{method} table of 3,000 nonterminals: {:.1} s, {megabytes:.0} MB",
            measured.seconds
        );
    }
}

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let tables: [(&str, fn()); 10] = [
        ("run", run),
        ("record", record),
        ("show", show),
        ("engine", engine),
        ("start", start),
        ("scale", scale),
        ("rules", rules),
        ("mark", mark),
        ("grammars", grammars),
        ("tables", tables),
    ];
    for (name, table) in tables
        .into_iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("\n## {name}\n");
        table();
    }
}
