//! `cargo bench --bench faults` measures how well `entail fuzz` finds planted faults.
//!
//! `-- redex` and `-- mutants` each pick one table.

mod mutants;

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Instant;

const ENTAIL: &str = env!("CARGO_BIN_EXE_entail");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const SEEDS: usize = 20;

fn output(arguments: &[&str]) -> String {
    let ran = Command::new(ENTAIL).args(arguments).output().expect("entail is built");
    String::from_utf8_lossy(&ran.stdout).into_owned()
}

/// The number of the first case that fails, from the first line of a report.
fn failing_case(report: &str) -> Option<usize> {
    report.strip_prefix("Case ")?.split(' ').next()?.parse().ok()
}

fn redex() {
    println!("| Fault | Mean cases | Most cases | Mean time | Longest |\n|---|---|---|---|---|");
    for fault in 1..=9 {
        let file = format!("{ROOT}/programs/benchmarks/stlc-lists-{fault}.rules");
        let run = |seed: usize| {
            let start = Instant::now();
            let report = output(&["fuzz", &file, "--seed", &seed.to_string()]);
            (failing_case(&report).expect("the fault is found"), start.elapsed().as_secs_f64())
        };
        let (cases, times): (Vec<_>, Vec<_>) = (1..=SEEDS).map(run).unzip();
        println!(
            "| {fault} | {} | {} | {:.2} s | {:.2} s |",
            cases.iter().sum::<usize>().div_ceil(SEEDS),
            cases.iter().max().unwrap_or(&0),
            times.iter().sum::<f64>() / SEEDS as f64,
            times.iter().copied().fold(0.0, f64::max)
        );
    }
}

/// The first of the default 500 cases that `rules`, as an external command, gets wrong.
fn first_disagreement(language: &str, rules: &str) -> Option<usize> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("mutant.rules");
    std::fs::write(&file, rules).expect("the mutant is written");
    assert!(output(&["rules", &file.to_string_lossy()]).contains('─'), "{rules}");
    let command = format!("'{ENTAIL}' run --fuel 3000000 --lang '{}'", file.display());
    let mut fuzz = Command::new(ENTAIL)
        .args(["fuzz", language, "--seed", "1", "--protocol", "entail", "--against", &command])
        .stdout(Stdio::piped())
        .spawn()
        .expect("entail is built");
    let line = fuzz.stdout.take().and_then(|out| BufReader::new(out).lines().next()?.ok());
    // Shrinking would only take time.
    _ = fuzz.kill();
    _ = fuzz.wait();
    failing_case(&line?)
}

fn mutants() {
    println!(
        "| Language | Change | Mutants | Caught | Median cases | Most cases |\n|---|---|---|---|---|---|"
    );
    assert_eq!(first_disagreement("cmm", &mutants::control()), None);
    let mut survivors = Vec::new();
    for (language, change, all) in mutants::all() {
        let mut cases = Vec::new();
        for mutant in &all {
            match first_disagreement(language, &mutant.rules) {
                Some(case) => cases.push(case),
                None => survivors.push(format!("{language}, {}", mutant.name)),
            }
        }
        cases.sort_unstable();
        let [median, most] = [cases.get(cases.len() / 2), cases.last()].map(|it| it.unwrap_or(&0));
        println!("| {language} | {change} | {} | {} | {median} | {most} |", all.len(), cases.len());
    }
    survivors.iter().for_each(|name| println!("\nNot caught: {name}"));
}

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, table) in [("redex", redex as fn()), ("mutants", mutants)] {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n## {name}\n");
            table();
        }
    }
}
