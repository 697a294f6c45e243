//! `run`, `check`, `parse`, `rules` and `test` on the example programs.

use insta::assert_snapshot;

use crate::harness::{LANGUAGES, Scratch, entail, examples, read};

#[test]
fn the_suites_pass() {
    for language in LANGUAGES {
        let out = entail(&format!("test --lang {language} programs/{language}"), "").exits(0);
        assert!(out.ends_with(" passed, 0 failed\n"), "{out}");
    }
}

#[test]
fn each_wrong_program_gets_its_message() {
    for language in LANGUAGES {
        for (folder, code) in [("bad", 4), ("bad-syntax", 3), ("bad-runtime", 5)] {
            let mut seen = String::new();
            for example in examples(language, folder) {
                let ran = example.entail("run");
                seen += &format!("{}\n{}\n{}\n", "=".repeat(60), read(&example.path), ran.seen());
                ran.exits(code);
            }
            assert_snapshot!(format!("{language}-{folder}"), seen);
        }
    }
}

#[test]
fn symbols_and_abstract_syntax() {
    for language in LANGUAGES {
        let each = examples(language, "good").into_iter().take(4);
        let seen = each.map(|example| {
            example.entail("check --symbols").exits(0)
                + &example.entail("parse --width 80").exits(0)
        });
        assert_snapshot!(format!("{language}-syntax"), seen.collect::<Vec<_>>().join("\n"));
    }
}

#[test]
fn wrap32_wraps() {
    let program =
        "begin write 2147483647 + 1; write 65536 * 65536; write (-2147483647 - 1) / (-1) end";
    assert_eq!(
        entail("run --lang pl0 --ints wrap32 -", program).exits(0),
        "-2147483648\n0\n-2147483648\n"
    );
    assert_eq!(
        entail("run --lang pl0 -", program).exits(0),
        "2147483648\n4294967296\n2147483648\n"
    );
}

#[test]
fn integers_leave_and_reenter_64_bits() {
    let program = "var m : int; begin m := -(2147483647 + 1) * (2147483647 + 1) * 2; write -m; write m / (-1); write m - 1 + 1 end";
    assert_eq!(
        entail("run --lang pl0 -", program).exits(0),
        "9223372036854775808\n9223372036854775808\n-9223372036854775808\n"
    );
}

#[test]
fn fuel_stops_a_loop_and_keeps_its_output() {
    let ran = entail("run --lang pl0 --fuel 7 -", "begin while true do write 1 end");
    assert_eq!(ran.out, "1\n1\n1\n");
    ran.complains(6, "--fuel");
}

#[test]
fn an_unchecked_program_gets_stuck() {
    assert_snapshot!(entail("run --unchecked programs/pl0/bad/conditional.pl0", "").seen());
}

#[test]
fn json_messages_are_one_a_line() {
    let ran = entail("check --message-format json programs/pl0/bad/several.pl0", "");
    let messages: Vec<serde_json::Value> =
        ran.err.lines().map(|line| serde_json::from_str(line).expect("JSON")).collect();
    assert_eq!(messages.len(), 3);
    assert_eq!(messages[1]["rule"], "Assignment");
    assert_eq!(messages[1]["span"]["line"], 4);
}

#[test]
fn a_failing_suite_says_why() {
    let suite = Scratch::new()
        .with("good/deep/a.pl0", "begin write 1; write 2 end")
        .with("good/deep/a.pl0.output", "1\r\n3\r\n")
        .with("good/b.PL0", "begin write 1 end")
        .with("good/b.PL0.output", "\n1\r\n\r\n")
        .with("bad/c.pl0", "begin write 1 end")
        .with("bad-syntax/d.pl0", "begin write x end");
    assert_snapshot!(suite.entail("test .").seen().replace('\\', "/"));
    Scratch::new().entail("test .").complains(2, "holds no programs");
}

#[test]
fn rules_are_picked_by_name() {
    assert_snapshot!(
        entail("rules pl0 entrydecl List", "").seen()
            + &entail("rules pl0 List --ascii --format outline", "").seen()
    );
    entail("rules pl0 Asign", "").complains(2, "did you mean `Assign`?");
}
