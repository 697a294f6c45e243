//! `fuzz`, and `--against`.

use insta::assert_snapshot;

use crate::harness::{BINARY, LANGUAGES, Scratch, entail};

#[test]
fn every_property_holds_and_every_rule_is_exercised() {
    for language in LANGUAGES {
        let report = entail(
            &format!(
                "fuzz {language} --seed 1 --cases 4500 --ints {}",
                if language == "cmm" { "wrap32" } else { "exact" }
            ),
            "",
        )
        .exits(0);
        assert!(!report.contains("; not "), "{report}");
        assert_snapshot!(format!("coverage-{language}"), report);
    }
}

#[test]
fn entail_agrees_with_itself() {
    let against = |arguments: &str| format!("'entail run {arguments}'");
    entail(&format!("fuzz cmm --seed 2 --cases 40 --against {}", against("--lab2")), "").exits(0);
    entail(
        &format!("fuzz pl0 --seed 2 --cases 40 --protocol entail --against {}", against("")),
        "",
    )
    .exits(0);
    entail(&format!("test programs/cmm --against {}", against("--lab2")), "").exits(0);
    let report =
        entail(&format!("fuzz cmm --seed 2 --against {}", against("--lab2 --lang cmm-book")), "")
            .exits(1);
    assert!(report.contains("Coerce"), "{report}");
}

#[test]
fn a_command_that_does_not_exist_is_one_line() {
    entail("fuzz cmm --against ./no-such-lab2", "")
        .complains(2, "cannot run `./no-such-lab2`: there is no such file");
    entail("test programs/cmm --against ./no-such-lab2", "").complains(2, "cannot run");
}

/// A folder with a script `rival`, which gets a program's path as `$1`.
fn rival(script: &str) -> Scratch {
    Scratch::new().with("rival", format!("entail='{BINARY}'\n{script}\n"))
}

#[test]
#[ignore = "needs sh and sed"]
fn a_small_fault_is_exposed_by_a_small_program() {
    for (change, rule) in
        [("s/>=/>/g", "GreaterEq"), (r"s/\([a-z][a-z0-9]*\)++/++\1/g", "PostIncr")]
    {
        for seed in 1..=5 {
            let folder = rival(&format!(
                "sed '{change}' \"$1\" > \"$1.cc\"; \"$entail\" run --lab2 \"$1.cc\""
            ));
            let report = folder
                .entail(&format!(
                    "fuzz cmm --seed {seed} --cases 300 --against 'sh rival' --save found"
                ))
                .exits(1);
            let program = report.split("\n\n").nth(1).expect("the program follows the heading");
            assert!(
                program.lines().count() < 12 && report.contains(&format!("─ {rule}")),
                "{report}"
            );
            folder.entail("test found").exits(0);
            folder.entail("test found --against 'sh rival'").exits(1);
        }
    }
}

#[test]
#[ignore = "needs sh"]
fn a_command_that_misbehaves_is_reported() {
    let scripts = [
        ("sleep 60 & wait", "no end after 0.2 s"),
        ("kill -SEGV $$", "a crash (signal: 11"),
        ("exit 3", "a crash (exit status: 3)"),
    ];
    for (script, words) in scripts {
        let report =
            rival(script).entail("fuzz cmm --seed 1 --timeout 0.2 --against 'sh rival'").exits(1);
        assert!(report.contains(words), "{report}");
    }
    let suite = rival(
        "while echo 1111111111111111111111111111111111111111111111111111111111111111; do :; done",
    )
    .with("good/p.cc", "int main() {}");
    assert!(
        suite
            .entail("test . --timeout 100 --against 'sh rival'")
            .exits(1)
            .contains("a flood of output")
    );
}

#[test]
#[ignore = "needs sh"]
fn a_wrong_setup_is_not_blamed_on_a_rule() {
    let chatty = rival("echo Parse Successful!; \"$entail\" run --lab2 \"$1\"");
    let report = chatty.entail("fuzz cmm --seed 1 --against 'sh rival'").exits(1);
    assert!(
        report.contains("check how it is called") && !report.contains("rules involved"),
        "{report}"
    );
    chatty.entail("fuzz cmm --against rival").complains(2, "write `./rival`");
    chatty.entail("fuzz cmm --against ./rival").complains(2, "chmod +x");
}

#[test]
#[ignore = "needs sh and grep"]
fn a_compiler_whose_write_takes_no_comparison_raises_no_alarm() {
    let compiler = rival(
        r#"if grep -Eq 'write( +[^ e;(][^ ;(]*)* +[!<=>]' "$1"; then exit 3; fi
        exec "$entail" run --ints wrap32 "$1""#,
    );
    for seed in 1..=4 {
        let flags = "--cases 300 --protocol entail --against 'sh rival'";
        compiler.entail(&format!("fuzz pl0 --seed {seed} {flags}")).exits(0);
    }
}

#[test]
#[ignore = "needs sh and sed"]
fn fuzz_compares_doubles_as_numbers() {
    let terse = rival(r#""$entail" run --lab2 "$1" | sed 's/\.0$//'; echo done >&2"#);
    terse.entail("fuzz cmm --seed 1 --cases 60 --against 'sh rival'").exits(0);
}

#[test]
#[ignore = "needs sh"]
fn the_comp4403_protocol_is_read() {
    let start =
        "Compiling p.pl0\nParsing complete\nStatic semantic analysis complete\nRunning ...\n";
    let suite = rival("cat \"$1.says\"");
    let programs = [
        ("good/a.pl0", format!("{start}1\n-2\n\nTerminated\n")),
        ("bad-syntax/b.pl0", "Compiling p.pl0\n  1 begin\n******    ^  Error: expecting a statement\nParsing complete\n".into()),
        ("bad/c.pl0", "Compiling p.pl0\n  1 var x\n******    ^  Error: x already declared\nParsing complete\n".into()),
        ("bad/d.pl0", "Compiling p.pl0\nParsing complete\n  1 x\n******  ^  Error: undeclared\n".into()),
        ("bad-runtime/e.pl0", format!("{start}7\n  3 write 1 / 0\n******  ^  Fatal: Division by zero\n")),
        ("good/stops.pl0", format!("{start}1\n")),
    ];
    for (program, says) in programs {
        suite.write(program, "");
        suite.write(&format!("{program}.says"), says);
    }
    let report = suite
        .with("good/a.pl0.output", "1\n-2\n")
        .with("bad-runtime/e.pl0.output", "7\n")
        .entail("test . --against 'sh rival'")
        .exits(1);
    assert!(
        report.contains("stops.pl0: expected a good run, found a crash")
            && report.ends_with("5 passed, 1 failed\n"),
        "{report}"
    );
}
