//! Right derivations, each damaged in one place. The verifier must report exactly that.

use entail::{Source, Verifier};
use quickcheck::Gen;

use crate::harness::entail;

const PROGRAMS: [&str; 7] = [
    "programs/pl0/good/forward.pl0",
    "programs/pl0/good/scopes.pl0",
    "programs/pl0/good/division.pl0",
    "programs/cmm/good/countdown.cc",
    "programs/cmm/good/order.cc",
    "programs/cmm/good/coercion.cc",
    "--lang cmm-book programs/cmm-book/good/signs.cc",
];

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// The end of the lines that belong to the step on line `at`.
fn end(lines: &[String], at: usize) -> usize {
    (at + 1..lines.len())
        .find(|&next| indent(&lines[next]) <= indent(&lines[at]))
        .unwrap_or(lines.len())
}

fn judgment(line: &str) -> &str {
    line.rsplit_once("  by ").map_or(line, |(judgment, _)| judgment)
}

/// Replaces one word of `text` for which `other` knows another.
fn reword(
    text: &str,
    g: &mut Gen,
    other: impl Fn(&str, &mut Gen) -> Option<String>,
) -> Option<String> {
    let words: Vec<_> = text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '.').collect();
    let bare = |word: &str| word.trim_end_matches(|c: char| !c.is_alphanumeric()).to_owned();
    let candidates: Vec<_> =
        (0..words.len()).filter_map(|at| Some((at, other(&bare(words[at]), g)?))).collect();
    let (at, new) = g.choose(&candidates)?;
    let changed = words[*at].replacen(&bare(words[*at]), new, 1);
    (changed != words[*at]).then(|| words[..*at].concat() + &changed + &words[at + 1..].concat())
}

/// Damages the premise on line `at`, if that kind of damage applies to it.
fn damage(kind: &str, lines: &mut Vec<String>, at: usize, g: &mut Gen) -> Option<()> {
    let (after, line) = (end(lines, at), lines[at].clone());
    let (conclusion, rule) = line.rsplit_once("  by ")?;
    let (question, result) = conclusion.split_at(
        [" ⇓ ", " : ", " →ᵉ "]
            .iter()
            .find_map(|sign| conclusion.rfind(sign))
            .unwrap_or(conclusion.len()),
    );
    let stem = |name: &str| name.trim_end_matches(|c: char| c.is_numeric()).to_owned();
    let defined: Vec<_> = lines
        .iter()
        .filter(|line| !line.contains("  by "))
        .filter_map(|line| Some(line.trim().split_once(" = ")?.0.to_owned()))
        .collect();
    match kind {
        "drop" => drop(lines.drain(at..after)),
        "repeat" => drop(lines.splice(at..at, lines[at..after].to_vec())),
        "swap" => {
            lines
                .get(after)
                .filter(|next| indent(next) == indent(&line) && judgment(next) != conclusion)?;
            let both = end(lines, after);
            lines[at..both].rotate_left(after - at);
        }
        "rule" => {
            let rules: Vec<_> =
                lines.iter().filter_map(|line| Some(line.rsplit_once("  by ")?.1)).collect();
            let others: Vec<_> =
                rules.into_iter().filter(|other| *other != rule && other.is_ascii()).collect();
            lines[at] = format!("{conclusion}  by {}", g.choose(&others)?);
        }
        "value" => {
            lines[at] = format!(
                "{question}{}  by {rule}",
                reword(result, g, |word, _| Some((word.parse::<i64>().ok()? + 1).to_string()))?
            )
        }
        "type" => {
            let other = |word: &str, _: &mut Gen| match word {
                "int" if lines[0].contains("pl0") => Some("boolean".into()),
                "int" => Some("bool".into()),
                "boolean" | "bool" | "double" | "void" => Some("int".into()),
                _ => None,
            };
            lines[at] = format!(
                "{question}{}  by {rule}",
                reword(result, g, other).filter(|_| lines[0].contains("typing"))?
            );
        }
        _ => {
            let other = |word: &str, g: &mut Gen| {
                let is_environment = ["γ", "Γ", "σ", "ρ", "syms"].contains(&stem(word).as_str());
                let alike: Vec<_> = defined
                    .iter()
                    .filter(|name| is_environment && stem(name) == stem(word))
                    .collect();
                g.choose(&alike).map(|name| name.to_string())
            };
            lines[at] = format!("{}  by {rule}", reword(conclusion, g, other)?);
        }
    }
    Some(())
}

#[test]
fn each_damage_is_one_error() {
    let mut g = Gen::from_size_and_seed(100, 4);
    let outlines = PROGRAMS.iter().flat_map(|program| {
        ["typing", "evaluation"]
            .map(|kind| entail(&format!("derive --{kind} --format outline {program}"), "").exits(0))
    });
    let outlines: Vec<Vec<String>> =
        outlines.map(|outline| outline.lines().map(str::to_owned).collect()).collect();
    for kind in ["drop", "repeat", "swap", "rule", "value", "type", "environment"] {
        let mut damaged = 0;
        while damaged < 80 {
            let mut lines = g.choose(&outlines).expect("there are outlines").clone();
            let premises: Vec<_> = (0..lines.len())
                .filter(|&at| indent(&lines[at]) > 0 && lines[at].contains("  by "))
                .collect();
            let at = *g.choose(&premises).expect("there are premises");
            if damage(kind, &mut lines, at, &mut g).is_some() {
                damaged += 1;
                let proof = Source::new("damaged.proof", lines.join("\n"));
                let mistakes =
                    Verifier::new().verify(&proof).expect("the rules are built in").mistakes;
                let reports: String =
                    mistakes.iter().map(|mistake| mistake.report(&proof)).collect();
                assert!(
                    mistakes.len() == 1 && mistakes[0].code() != "proof::syntax",
                    "{kind} on line {}: {}\n{reports}",
                    at + 1,
                    lines[at]
                );
            }
        }
    }
}
