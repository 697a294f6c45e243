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

#[test]
fn lab2_names_the_kind_of_error_on_standard_output() {
    let cases = [
        ("bad-syntax/for", "SYNTAX ERROR"),
        ("bad/condition", "TYPE ERROR"),
        ("bad-runtime/zero", "INTERPRETER ERROR"),
    ];
    for (program, verdict) in cases {
        let out = entail(&format!("run --lab2 programs/cmm/{program}.cc"), "").exits(1);
        assert!(out.lines().any(|line| line == verdict), "{out}");
    }
    let warned = entail("run --lab2 --lang cmm -", "int f() {} int main() { printInt(1); }");
    assert_eq!(warned.seen(), "1\n");
}

#[test]
fn each_construct_that_the_subset_lacks_is_named() {
    let bodies = [
        "do { x++; } while (x < 3);",
        "switch (x) { }",
        "x += 2;",
        "b = !b;",
        "x = x % 2;",
        "x = b ? 1 : 2;",
        "int a[3];",
        "int *p;",
        "x = x << 1;",
        "b = b & b;",
        "if (b) x++;",
        "int a = 1, c = 2;",
        "int a, c = 2;",
        "float f = 1.0;",
        "const int k = 1;",
        "x = -1;",
        "x = (int) 2.5;",
        "double d = .5;",
        "double d = 1e6;",
        "x = 'a';",
        "while (b);",
        "while (b) break;",
        "cout << x;",
        "printf(\"%d\", x);",
        "string s;",
        "return;",
        "b = 1 < x < 3;",
        "(x) = 1;",
        "x++ ++;",
        "While (b) {}",
        "b = True;",
        "int g() { return 1; }",
    ];
    let programs = [
        "int g = 0;",
        "int f(int x);",
        "int main(void) {}",
        "using namespace std;",
        "main() {}",
        "int main() {};",
    ];
    let bodies = bodies.map(|body| format!("int main() {{ int x; bool b; {body} }}"));
    let mut seen = String::new();
    for program in bodies.iter().map(String::as_str).chain(programs) {
        let errors = entail("check --lang cmm --message-format json -", program).err;
        for error in errors
            .lines()
            .map(|line| serde_json::from_str::<serde_json::Value>(line).expect("JSON"))
        {
            seen += &format!("{program}\n    {}: {}\n", error["message"], error["help"]);
        }
    }
    assert_snapshot!(seen);
}

#[test]
fn doubles_print_their_shortest_digits() {
    let values = [
        "2.0",
        "0.1 + 0.2",
        "3628800",
        "1.5e21",
        "1.0e-7",
        "1.0 / 0",
        "0 - 1.0 / 0",
        "0.0 / 0.0",
        "readDouble()",
    ];
    let program = format!(
        "int main() {{ {} }}",
        values.map(|value| format!("printDouble({value});")).concat()
    );
    let folder = Scratch::new().with("p.cc", program);
    let out = crate::harness::entail_in(folder.path(), "run p.cc", b"42").exits(0);
    assert_eq!(
        out,
        "2.0\n0.30000000000000004\n3628800.0\n1.5e21\n1.0e-7\nInfinity\n-Infinity\nNaN\n42.0\n"
    );
}
