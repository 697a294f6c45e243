//! What users stored with a release opens in every later one. The samples never change.

use serde_json::Value;

use crate::harness::{entail, read};

/// Runs a command in which `@` stands for the folder of the samples.
fn on_samples(command: &str) -> String {
    entail(&command.replace('@', "tests/frozen/1"), "").exits(0)
}

#[test]
fn proofs_and_rule_books() {
    assert_eq!(on_samples("verify @/all.proof"), "verified: 353 steps\n");
    assert_eq!(on_samples("verify @/own.proof --rules @"), "verified: 6 steps\n");
}

#[test]
fn a_whole_language_and_a_proof_in_it() {
    entail("verify tests/frozen/2/alias.proof --lang tests/frozen/2/refs.rules", "").exits(0);
    assert_eq!(entail("run --lang tests/frozen/2/refs.rules -", "!(ref 2) + 3").exits(0), "5\n");
}

#[test]
fn grammars_in_both_notations() {
    let basket = "3 pears, 2 figs, 1 pears\nS.total = 2.25\nS.items = {\"pears\": 1, \"figs\": 2}\nS.last = item({count = 1, size = few})\n";
    assert_eq!(
        on_samples("grammar eval @/basket.grammar -e 'BUY 3 pears 2 figs /* again */ 1 pears'"),
        basket
    );
    assert_eq!(on_samples("grammar eval @/tally.aladin -e 'up down up'"), "sx_tally.at_ups = 2\n");
}

/// Whether `new` has all that `old` has. It may have more fields.
fn extends(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| extends(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| extends(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn json_keeps_its_fields() {
    let parsed = |text: String| serde_json::from_str::<Value>(&text).expect("JSON");
    let derivation = entail("derive --format json tests/frozen/1/half.cc", "").exits(5);
    // The subscripts of names, and whether a definition is a value or an update, are no promise.
    let comparable = |text: String| {
        let mut json = parsed(text.replace(|c| ('₀'..='₉').contains(&c), ""));
        for derivation in json["derivations"].as_array_mut().expect("a list") {
            for definition in derivation["definitions"].as_array_mut().expect("a list") {
                definition["value"] = definition["value"].is_string().into();
            }
        }
        json
    };
    assert!(extends(&comparable(derivation), &comparable(read("tests/frozen/1/half.json"))));
    let report = on_samples("grammar check --format json @/basket.grammar");
    // Version 1 gave a sample of a token's text in place of its name, which was a fault.
    let stored = read("tests/frozen/1/basket.json").replace("\"lookahead\"", "\"lookahead_text\"");
    assert!(extends(&parsed(report), &parsed(stored)));
}
