//! `derive`, in the formats that a terminal shows.

use insta::assert_snapshot;
use unicode_width::UnicodeWidthStr;

use crate::harness::{LANGUAGES, entail, examples};

#[test]
fn forward_references_are_derived_once_and_cited() {
    assert_snapshot!(entail("derive programs/pl0/good/forward.pl0", "").seen());
}

#[test]
fn an_outline_in_both_alphabets() {
    assert_snapshot!(
        entail("derive --evaluation --format outline programs/pl0/good/scopes.pl0", "").seen()
    );
    assert_snapshot!(
        entail("derive --format outline --ascii programs/pl0/good/double.pl0", "").seen()
    );
}

#[test]
fn a_failure_is_marked() {
    let seen = [
        "--typing programs/pl0/bad/assign-type.pl0",
        "--typing programs/pl0/bad/subrange-empty.pl0 --format outline",
        "--evaluation programs/pl0/bad-runtime/zero.pl0",
        "--evaluation --unchecked programs/pl0/bad/conditional.pl0",
    ];
    assert_snapshot!(
        seen.map(|arguments| entail(&format!("derive {arguments}"), "").seen()).join("\n")
    );
}

#[test]
fn derive_exits_as_run_does() {
    for language in LANGUAGES {
        for example in
            ["bad", "bad-runtime"].into_iter().flat_map(|folder| examples(language, folder))
        {
            let json =
                example.entail("derive --verify --format json").exits(example.entail("run").code);
            assert!(json.contains(r#""failed":true"#), "{}", example.path);
        }
    }
}

#[test]
fn json_is_a_flat_tree() {
    let json = entail("derive --format json programs/pl0/good/forward.pl0", "").exits(0);
    let json: serde_json::Value = serde_json::from_str(&json).expect("JSON");
    assert_eq!((&json["format"], &json["outcome"]), (&1.into(), &"ok".into()));
    let nodes = json["derivations"][0]["nodes"].as_array().expect("nodes");
    let premises = nodes.iter().flat_map(|node| node["premises"].as_array().expect("premises"));
    let mut premises: Vec<_> =
        premises.map(|premise| premise.as_u64().expect("an index")).collect();
    premises.sort_unstable();
    premises.dedup();
    assert_eq!(premises, Vec::from_iter(1..nodes.len() as u64));
}

#[test]
fn no_tree_is_wider_than_asked() {
    for example in LANGUAGES.into_iter().flat_map(|language| examples(language, "good")) {
        for (width, alphabet) in [(60, "--ascii"), (79, "")] {
            let tree =
                example.entail(&format!("derive --depth 24 --width {width} {alphabet}")).exits(0);
            assert_eq!(tree.lines().find(|line| line.width() > width), None, "{}", example.path);
        }
    }
}

#[test]
fn environments_are_threaded_through_effects() {
    assert_snapshot!(entail("derive programs/cmm/good/countdown.cc", "").seen());
}

#[test]
fn casts_calls_and_returns_in_an_outline() {
    assert_snapshot!(entail("derive --format outline programs/cmm/good/mean.cc", "").seen());
}
