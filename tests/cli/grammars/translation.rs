//! Translation during parsing: the traces, and that every method agrees with `eval`.

use std::process::Command;

use insta::assert_snapshot;

use super::{Subject, example};
use crate::harness::{Ran, files, finish};

/// The first word of each row's action.
fn actions(trace: &str) -> String {
    let mut rows = trace.lines().skip_while(|row| !row.starts_with("Stack"));
    let column = rows.next().and_then(|headings| headings.find("Action")).expect("a trace");
    let action = |row: &str| String::from_iter(row.chars().skip(column).take_while(|c| *c != ' '));
    Vec::from_iter(rows.take_while(|row| !row.is_empty()).map(action)).join(" ")
}

#[test]
fn left_recursion_becomes_an_inherited_accumulator() {
    let fold = example("fold");
    let trace = fold
        .rewritten("--left-recursion")
        .expect("it suits")
        .on("trace --method ll1", "x y1 y2")
        .exits(0);
    assert_eq!(actions(&trace).split(' ').count(), 15);
    assert_snapshot!(fold.run("rewrite --left-recursion").seen() + "\n" + &trace);

    let calculator = example("calculator").rewritten("--left-recursion").expect("it suits");
    let steps = calculator.on("eval --order dfvisit --steps", "9-5+2").exits(0);
    let values = steps.lines().filter_map(|step| step.split_once(" R.i = ")?.1.split(' ').next());
    assert_eq!(Vec::from_iter(values), ["9", "4", "6"]);
    assert!(steps.ends_with("E.val = 6\n"));
}

#[test]
fn indirect_left_recursion_is_substituted_first() {
    let text = "term f, g, h\nsyn S.v, A.v, A.n, B.v\ninh A.i, B.i
S -> A { A.i = 7; S.v = [A.v, A.n] }
A -> B 'a' { B.i = A.i; A.v = f(B.v, A.i); A.n = 1; print('a') } | 'c' { A.v = A.i; A.n = 0 }
B -> A 'b' { A.i = B.i; B.v = g(A.v, A.n); check A.n < 1 else 'nested' } | 'd' { B.v = h(B.i) }";
    assert_snapshot!(super::grammar(text).run("rewrite --left-recursion").exits(0));
    let mut used = [0; 4];
    compare_methods(super::grammar(text), 8, &mut used);
    assert!(used[1] > 16, "{used:?}");
}

#[test]
fn markers_run_embedded_actions() {
    let trace = example("polish").on("trace", "9-5+2").exits(0);
    assert_eq!(actions(&trace), "shift r5 shift shift r5 r7 shift shift r5 r6 r4 r2 r3 r1 accept");
    assert!(trace.ends_with("\n95-2+\n"));
    assert_snapshot!(trace);
}

#[test]
fn markers_hold_inherited_attributes() {
    let trace = example("markers").on("trace --method slr", "xy").exits(0);
    assert_eq!(actions(&trace), "shift r4 shift r5 r3 r2 r1 accept");
    assert_snapshot!(example("markers").run("rewrite --markers").seen() + "\n" + &trace);
}

#[test]
fn a_copy_that_is_always_in_one_place_needs_no_marker() {
    assert!(
        example("declarations")
            .run("rewrite --markers")
            .exits(0)
            .starts_with("# This grammar needs no marker")
    );
    let text = "syn A.s, C.s\ninh C.i\nS -> 'a' A C { C.i = A.s } | 'b' A 'b' C { C.i = A.s }\nA -> 'x' { A.s = 1 }\nC -> 'c' { C.s = C.i }";
    let marked = super::grammar(text).rewritten("--markers").expect("it suits");
    assert_eq!(marked.report()["nullable"], serde_json::json!(["M"]));
    assert!(marked.run("rewrite --markers").exits(0).starts_with("# This grammar needs no marker"));
}

#[test]
fn a_trace_ends_at_its_syntax_error() {
    for method in ["ll1", "lalr"] {
        let ran = example("polish").on(&format!("trace --method {method}"), "9 5");
        assert!(actions(&ran.out).ends_with("error"), "{}", ran.out);
        ran.complains(3, "found `5`");
    }
}

/// The exit code, and the output after any trace.
fn result(ran: Ran) -> (i32, String) {
    let after_trace =
        ran.out.split_once(" accept\n").map(|(_, rest)| rest.strip_prefix('\n').unwrap_or(rest));
    (ran.code, after_trace.unwrap_or(&ran.out).to_owned())
}

/// A grammar, and each rewrite of it.
fn forms(subject: Subject) -> Vec<Subject> {
    let flags = ["--left-recursion", "--markers", "--all-markers", "--left-recursion --markers"];
    let rewritten: Vec<_> = flags.iter().filter_map(|flags| subject.rewritten(flags)).collect();
    [subject].into_iter().chain(rewritten).collect()
}

/// Compares each method that suits a form of `subject` with `eval`, and counts how often each did.
pub fn compare_methods(subject: Subject, sentences: usize, used: &mut [usize; 4]) {
    let (sample, forms) = (subject.run(&format!("sample --count {sentences}")).out, forms(subject));
    for sentence in sample.lines() {
        let expected = forms[0].on("eval", sentence);
        if expected.err.contains("ambiguous") || expected.code == 1 {
            continue;
        }
        let expected = result(expected);
        for form in &forms {
            let methods =
                ["eval", "eval --order dfvisit", "trace --method ll1", "trace --method lr1"];
            for (method, used) in methods.iter().zip(&mut *used) {
                let found = result(form.on(method, sentence));
                if found.0 != 1 || *method == "eval" {
                    assert_eq!(
                        found,
                        expected,
                        "{method} on `{sentence}`\n{}",
                        form.run("rewrite --left-recursion --markers").seen()
                    );
                    *used += 1;
                }
            }
        }
    }
}

/// Gives the number of translators that were compared with `eval`.
pub fn compare_translators(subject: Subject, sentences: usize) -> usize {
    let (sample, forms) = (subject.run(&format!("sample --count {sentences}")).out, forms(subject));
    let suitable: Vec<_> =
        forms.iter().filter(|form| form.run("generate -o translator.py").code == 0).collect();
    // The doubled sentence is there for the check at the end of the input.
    for sentence in
        sample.lines().map(str::to_owned).chain([sample.replace('\n', " "), String::new()])
    {
        for form in &suitable {
            let ran = finish(
                Command::new("python3").arg("translator.py").current_dir(form.folder.path()),
                sentence.as_bytes(),
            );
            let errors = ran.err.clone();
            assert_eq!(
                result(ran),
                result(forms[0].on("eval", &sentence)),
                "{} on `{sentence}`: {errors}",
                forms[0].name
            );
        }
    }
    suitable.len()
}

fn examples() -> impl Iterator<Item = Subject> {
    let all = files("programs/grammars").into_iter().filter(|path| !path.ends_with(".input"));
    all.map(|path| example(path.rsplit('/').next().unwrap_or_default()))
}

#[test]
fn every_method_agrees_before_and_after_each_rewrite() {
    let mut used = [0; 4];
    examples().for_each(|subject| compare_methods(subject, 4, &mut used));
    assert!(used.iter().all(|&count| count > 40), "{used:?}");
}

#[test]
#[ignore = "needs python3"]
fn the_generated_translators_agree() {
    assert!(examples().map(|subject| compare_translators(subject, 8)).sum::<usize>() > 15);
    let awkward = r#"token def = /\p{Lu}[[:alpha:]]*|'|'"/
enum None, class
const print = {"\"": 1/8, None: [class]}
fun match(lambda, show) = lambda ++ str(show)
syn main.a_b, main.a, main_a.b
main -> def main_a "\"\"\"" { main.a_b = match(def.text, main_a.b); main.a = [-2 ^ 2, 7 % -2, head(tail("ab")), keys({1: 2})] }
main_a -> "\\" { main_a.b = {x = 0.5, y = 1 < 2} } | "é" { main_a.b = 1 / 0 }"#;
    assert!(compare_translators(super::grammar(awkward), 6) > 0);
}
