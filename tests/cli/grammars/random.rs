//! Seeded random grammars, against bison, a naive recogniser and each other.

use std::collections::BTreeSet;
use std::process::Command;

use quickcheck::Gen;
use serde_json::json;

use super::translation::{compare_methods, compare_translators};
use super::{Subject, file, grammar};
use crate::harness::finish;

const NONTERMINALS: [char; 4] = ['S', 'A', 'B', 'C'];

type Productions = Vec<(char, Vec<char>)>;

fn below(random: &mut Gen, bound: usize) -> usize {
    random.choose(&Vec::from_iter(0..bound)).copied().unwrap_or(0)
}

/// Capitals are nonterminals. With `is_led`, most alternatives begin with a terminal of their own.
fn productions(random: &mut Gen, is_led: bool) -> Productions {
    let mut all = Vec::new();
    for left in NONTERMINALS {
        for lead in ['a', 'b', 'c'].into_iter().take(1 + below(random, 3)) {
            let mut right: Vec<_> =
                (0..below(random, 4)).map(|_| b"abcABCAB"[below(random, 8)].into()).collect();
            match below(random, 6) {
                0 if is_led && left != 'S' && lead != 'a' => {
                    right = [vec![left, left.to_ascii_lowercase(), 'd'], right].concat()
                }
                _ if is_led => right.insert(0, lead),
                _ => {}
            }
            all.push((left, right));
        }
    }
    all
}

/// The nth symbol of a right side is called `An`.
fn written(right: &[char]) -> Vec<String> {
    (1..)
        .zip(right)
        .map(|(i, x)| if x.is_uppercase() { format!("{x}{i}") } else { format!("'{x}'") })
        .collect()
}

/// Each sentence of at most four letters.
fn sentences(productions: &Productions) -> BTreeSet<String> {
    let (mut known, mut size) = (BTreeSet::<(char, String)>::new(), None);
    while size.replace(known.len()) != Some(known.len()) {
        for (left, right) in productions {
            let texts = right.iter().fold(BTreeSet::from([String::new()]), |texts, &x| {
                let own =
                    known.iter().filter(|(symbol, _)| *symbol == x).map(|(_, text)| text.clone());
                let own: Vec<_> = own.chain(x.is_lowercase().then(|| x.into())).collect();
                texts
                    .iter()
                    .flat_map(|a| own.iter().map(move |b| format!("{a}{b}")))
                    .filter(|text| text.len() <= 4)
                    .collect()
            });
            known.extend(texts.into_iter().map(|text| (*left, text)));
        }
    }
    known.into_iter().filter(|(symbol, _)| *symbol == 'S').map(|(_, text)| text).collect()
}

#[test]
fn the_general_parser_finds_a_tree_for_exactly_the_sentences() {
    let mut accepted = 0;
    for seed in 0..40 {
        let random = &mut Gen::from_size_and_seed(1, seed);
        let productions = productions(random, false);
        let each = |(left, right): &(char, Vec<char>)| {
            let (right, text) = (written(right), |x: &String| {
                if x.starts_with('\'') { format!(" ++ {x}") } else { format!(" ++ {x}.t") }
            });
            format!(
                "{left} -> {} {{ {left}.t = ''{} }}\n",
                right.join(" "),
                String::from_iter(right.iter().map(text))
            )
        };
        let text =
            format!("syn S.t, A.t, B.t, C.t\n{}", String::from_iter(productions.iter().map(each)));
        let (subject, language) = (grammar(&text), sentences(&productions));
        if subject.run("sample --count 1").code == 1 {
            assert!(language.is_empty(), "{text}");
            continue;
        }
        let others: Vec<String> = (0..4)
            .map(|_| (0..below(random, 5)).map(|_| ['a', 'b', 'c'][below(random, 3)]).collect())
            .collect();
        for input in language.iter().rev().step_by(3).take(5).chain(&others) {
            let ran = subject.on("eval", input);
            let expected = if language.contains(input) {
                (0, format!("S.t = \"{input}\"\n"))
            } else {
                (3, String::new())
            };
            accepted += usize::from(ran.code == 0);
            assert_eq!((ran.code, ran.out), expected, "`{input}` by\n{text}");
        }
    }
    assert!(accepted > 60, "{accepted}");
}

/// An L-attributed grammar, whose rules are copies or terms of what they may read.
fn attributed(seed: u64) -> String {
    let random = &mut Gen::from_size_and_seed(1, seed);
    let mut text =
        "term f\nsyn S.s, S.t, A.s, A.t, B.s, B.t, C.s, C.t\ninh A.i, B.i, C.i\n".to_owned();
    for (p, (left, right)) in productions(random, true).into_iter().enumerate() {
        let mut known = vec![if left == 'S' { "0".into() } else { format!("{left}.i") }];
        let mut value = |known: &[String]| match (
            below(random, 2),
            [0; 2].map(|_| &known[below(random, known.len())]),
        ) {
            (0, [copied, _]) => copied.clone(),
            (_, [a, b]) => format!("f({p}, {a}, {b})"),
        };
        text += &format!("{left} ->");
        for (at, x) in written(&right).into_iter().enumerate() {
            if at > 0 && value(&known).len() % 5 == 0 {
                text += &format!(" {{ print({}, ' ') }}", value(&known));
            }
            text += &format!(" {x}");
            if !x.starts_with('\'') {
                text += &format!(
                    " {{ {x}.i = {} }}",
                    if at == 0 { known[0].clone() } else { value(&known) }
                );
                known.extend(["i", "s", "t"].map(|a| format!("{x}.{a}")));
            }
        }
        text += &format!(
            " {{ {left}.s = f({}); {left}.t = {} }}\n",
            known.last().map_or("", String::as_str),
            value(&known)
        );
    }
    text
}

#[test]
fn every_method_agrees_on_random_attributes() {
    let mut used = [0; 4];
    (0..20).for_each(|seed| compare_methods(grammar(&attributed(seed)), 2, &mut used));
    assert!(used.iter().all(|&count| count > 40), "{used:?}");
}

#[test]
#[ignore = "needs python3"]
fn translators_agree_on_random_attributes() {
    assert!(
        (0..30).map(|seed| compare_translators(grammar(&attributed(seed)), 2)).sum::<usize>() > 20
    );
}

/// The textbook's number of states, and the conflicts of each kind, as bison finds them.
fn bison(subject: &Subject) -> (usize, [usize; 2]) {
    let mut command = Command::new("bison");
    command.args(["-v", "g.y"]).current_dir(subject.folder.path()).env("LC_ALL", "C");
    finish(&mut command, b"").exits(0);
    let output = subject.folder.read("g.output");
    let headings = output.lines().filter(|line| line.starts_with("State "));
    let (counts, states): (Vec<_>, Vec<_>) = headings.partition(|line| line.contains(':'));
    let words = Vec::from_iter(counts.iter().flat_map(|line| line.split_whitespace()));
    let total = |kind| {
        let numbers = words.windows(2).filter(|pair| pair[1].starts_with(kind));
        numbers.map(|pair| pair[0].parse::<usize>().expect("a number")).sum()
    };
    (states.len() - 1, ["shift/reduce", "reduce/reduce"].map(total))
}

#[test]
#[ignore = "needs bison"]
fn bison_settles_the_same_conflicts_by_precedence() {
    let mut compared = 0;
    for seed in 0..400 {
        let random = &mut Gen::from_size_and_seed(1, seed);
        let mut text = String::new();
        for terminal in ["'b'", "'a'", "'c'"] {
            let kinds = ["\n%left", "\n%right", "\n%nonassoc", "\n%precedence", "\n%token", ""];
            text += &format!(
                "{} {terminal}",
                kinds[below(random, if text.is_empty() { 5 } else { 6 })]
            );
        }
        text += "\n%%\n";
        for (left, right) in productions(random, false) {
            text += &format!("{left} :");
            for x in right {
                text += ["", "", "", "", "", " { }"][below(random, 6)];
                text += &if x.is_uppercase() { format!(" {x}") } else { format!(" '{x}'") };
            }
            text += [";\n", ";\n", " %prec 'a';\n", " %prec 'c' { };\n"][below(random, 4)];
        }
        let subject = file("g.y", &text);
        let report = subject.report();
        if let Some(counts) = report["conflict_counts"]["lalr"].as_object() {
            let ours = json!([report["lalr_states"], Vec::from_iter(counts.values())]);
            assert_eq!(ours, json!(bison(&subject)), "{text}");
            compared += 1;
        }
    }
    assert!(compared > 200, "{compared}");
}

#[test]
#[ignore = "needs bison"]
fn bison_counts_the_same_states_and_conflicts() {
    let text = |productions: &Productions, arrow: &str| {
        let symbol = |x: &char| if x.is_uppercase() { format!(" {x}") } else { format!(" '{x}'") };
        let line = |(left, right): &(char, Vec<char>)| {
            format!("{left} {arrow}{};\n", String::from_iter(right.iter().map(symbol)))
        };
        String::from_iter(productions.iter().map(line))
    };
    let mut verdicts = BTreeSet::new();
    for seed in 0..300 {
        let mut productions = productions(&mut Gen::from_size_and_seed(1, seed), seed % 3 == 0);
        let subject = grammar(&text(&productions, "->"));
        let report = subject.report();
        let is_useless = |x: &char| {
            ["unproductive", "unreachable"].iter().any(|key| {
                report[key].as_array().is_some_and(|names| names.contains(&x.to_string().into()))
            })
        };
        if is_useless(&'S') {
            continue;
        }
        for (kind, class) in [("lalr", "lalr"), ("canonical-lr", "lr1")] {
            let options =
                format!("%define lr.type {kind}\n%define lr.keep-unreachable-state true\n%%\n");
            let (states, conflicts) = bison(&file("g.y", &(options + &text(&productions, ":"))));
            let is_clean = conflicts == [0, 0];
            let ours = json!([report[format!("{class}_states")], report[class]]);
            assert_eq!(ours, json!([states, is_clean]), "{kind}\n{}", text(&productions, "->"));
            verdicts.insert(is_clean);
            // Given useless productions, bison's canonical construction makes surplus states.
            productions.retain(|(left, right)| !is_useless(left) && !right.iter().any(is_useless));
        }
    }
    assert_eq!(verdicts.len(), 2);
}
