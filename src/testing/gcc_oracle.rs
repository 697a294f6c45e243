//! g++ as an outside opinion on the evaluation of the C-like subset.

use std::process::Command;

use super::case::{Case, gen_for};
use super::coverage::Coverage;
use super::difference::{first_difference, same_line};
use super::differential::result_if_defined;
use super::run_result::Termination;
use crate::api::Language;
use crate::language::Profile;
use crate::runtime::rng::Rng;

const PRELUDE: &str = r#"#include <cstdio>
#include <sstream>
std::istringstream input;
void printInt(int n) { std::printf("%d\n", n); }
void printDouble(double d) { std::printf("%.17g\n", d); }
int readInt() { int n; input >> n; return n; }
double readDouble() { double d; input >> d; return d; }
"#;

#[test]
#[ignore = "needs g++"]
fn compiled_programs_print_the_same() {
    let generate = |number| {
        Case::generate(Language::CMM, Profile::Sequenced, &mut Rng(&mut gen_for(7, number)))
    };
    let judged = (0..)
        .map(generate)
        .filter_map(|case| Some((result_if_defined(&case, &mut Coverage::default())?, case)));
    let cases: Vec<_> = judged
        .filter(|(run_result, _)| run_result.termination == Termination::Success)
        .take(1000)
        .collect();

    let (mut program, mut calls) = (PRELUDE.to_owned(), String::new());
    for (number, (_, case)) in cases.iter().enumerate() {
        let headings = case.text.lines().filter(|line| line.starts_with(char::is_alphabetic));
        let prototypes: String = headings.map(|heading| heading.replace(" {", ";\n")).collect();
        program += &format!("namespace p{number} {{\n{prototypes}{}}}\n", case.text);
        calls += &format!(
            "input = std::istringstream({:?}); p{number}::main(); std::puts(\"end\");\n",
            case.input
        );
    }
    let folder = tempfile::tempdir().expect("a temporary folder");
    std::fs::write(folder.path().join("all.cc"), format!("{program}int main() {{\n{calls}}}\n"))
        .expect("the file is written");
    let flags = ["-Werror=sequence-point", "-ffp-contract=off", "-o", "all", "all.cc"];
    let compiled =
        Command::new("g++").current_dir(folder.path()).args(flags).output().expect("g++ starts");
    assert!(compiled.status.success(), "{:.4000}", String::from_utf8_lossy(&compiled.stderr));

    let ran = Command::new(folder.path().join("all")).output().expect("the program starts");
    let outputs: Vec<_> =
        str::from_utf8(&ran.stdout).expect("text").split_terminator("end\n").collect();
    assert_eq!(outputs.len(), cases.len());
    for ((run_result, case), output) in cases.iter().zip(outputs) {
        assert_eq!(first_difference(&run_result.output, output, same_line), None, "{}", case.text);
    }
}
