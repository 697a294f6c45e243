//! Cycles, conflicts and precedence, and texts that do not mean what they seem to.

use insta::assert_snapshot;
use serde_json::json;

use super::grammar;

const DANGLING: &str = "S -> 'try' S | 'try' S 'catch' S | 'go'";

#[test]
fn lr0_is_a_class_and_a_method() {
    let lists = grammar("S -> '(' L ')' | 'x'\nL -> S | L ',' S");
    assert_eq!(
        [&lists.report()["lr0"], &grammar("S -> 'x' S | 'x'").report()["lr0"]],
        [true, false]
    );
    assert_snapshot!(
        lists.run("table --method lr0").exits(0) + &lists.on("trace --method lr0", "(x,x)").seen()
    );
}

#[test]
fn a_cycle_is_an_ambiguity() {
    for (text, input) in [
        ("S -> S | 'a'", "a"),
        ("S -> A 'a'\nA -> B A | ε\nB -> ε", "a"),
        ("S -> T\nT -> S | 'a'", "a"),
    ] {
        let subject = grammar(text);
        subject.on("eval", input).complains(0, "derives itself, so this has infinitely many trees");
        subject.run("check").complains(0, "derives itself");
        subject.on("trace", input).complains(1, "derives itself");
    }
    let aside = grammar("S -> 'a' | 'b' C\nC -> C | 'c'");
    assert_eq!(
        (aside.on("eval", "a").err, &aside.report()["cyclic"]),
        (String::new(), &json!(["C"]))
    );
}

#[test]
fn a_preference_settles_conflicts_and_always_ends() {
    let dangling = grammar(DANGLING);
    dangling.on("trace", "go").complains(1, "--prefer shift");
    dangling.on("trace --method ll1 --prefer shift", "go").complains(2, "needs an LR method");
    assert_snapshot!(dangling.on("trace --prefer shift", "try try go catch go").seen());
    for endless in
        ["start S\nA -> A | 'a'\nS -> A", "start S\nE -> ε\nS -> E S 'a' | F 'a'\nF -> ε"]
    {
        grammar(endless).on("trace --prefer shift", "a").complains(1, "for ever");
    }
}

#[test]
fn all_conflicts_are_counted() {
    let operators = |n| {
        grammar(&format!(
            "E -> 'n'{}",
            String::from_iter((0..n).map(|at| format!(" | E 'o{at}' E")))
        ))
    };
    for (n, listed, is_cut) in [(5, 76, false), (11, 301, true)] {
        let report = operators(n).report();
        assert_eq!(
            report["conflict_counts"]["lalr"],
            json!({"shift_reduce": n * n, "reduce_reduce": 0})
        );
        assert_eq!(report["conflicts"].as_array().map(Vec::len), Some(listed));
        assert_eq!(report["conflicts_truncated"], is_cut);
    }
    let counts = &grammar("S -> A 'x' | B 'x' | C 'x' | 'x'\nA -> ε | 'x'\nB -> ε\nC -> ε")
        .report()["conflict_counts"];
    assert_eq!(counts["ll1"], json!({"first_first": 1, "first_follow": 1}));
    assert_eq!(counts["lalr"], json!({"shift_reduce": 1, "reduce_reduce": 2}));
}

#[test]
fn a_terminal_has_one_spelling_and_shares_it_with_none() {
    let report = grammar(
        r#"token n = /[0-9]/
s -> s s | n | "n" | "s" | "$" | '"n"'"#,
    )
    .report();
    let spellings = json!(["n", "\"n\"", "\"s\"", "\"$\"", r#""\"n\"""#]);
    assert_eq!(report["first"]["s"], spellings);
    let conflicts = report["conflicts"].as_array().into_iter().flatten();
    assert_eq!(
        json!(Vec::from_iter(
            conflicts.filter(|it| it["method"] == "lalr").map(|it| &it["lookahead"])
        )),
        spellings
    );
}

#[test]
fn an_empty_language_is_in_no_class() {
    let empty = grammar("S -> '(' S ')'");
    assert!(
        ["ll1", "lr0", "slr", "lalr", "lr1", "lalr_states"]
            .iter()
            .all(|key| empty.report()[key].is_null())
    );
    for command in ["check", "table", "table --method ll1", "convert"] {
        empty.run(command).complains(1, "grammar::empty");
    }
    empty.on("trace --syntax-only", "()").complains(1, "grammar::empty");
}

#[test]
fn precedence_can_be_declared() {
    let text = "token n = /[0-9]/\nsyn E.v\n%left '-'\n%left '%'\n%precedence minus\n%right '^'\nconst left = 5\nconst m = 7 %left
E -> E1 '-' E2 { E.v = E1.v - E2.v } | E1 '^' E2 { E.v = E1.v ^ E2.v } | E1 '%' E2 { E.v = E1.v %left }
   | '-' E1 %prec minus { E.v = -E1.v } | n { E.v = int(n.text) }";
    let subject = grammar(text);
    for other in [&subject, &grammar(&subject.run("convert").exits(0))] {
        assert_eq!(other.eval("9 - 1 - - 2 ^ 3 ^ 2 % 5"), "E.v = 5\n");
        assert!(other.on("trace", "3 - 2 - 1").exits(0).ends_with("E.v = 0\n"));
    }
    assert!(
        subject.run("check").exits(0).contains("yes, 11 states; precedence settles 12 conflicts")
    );
    grammar("%left '+'\n%right '+'\nS -> '+'")
        .run("check")
        .complains(4, "has a precedence already");
    grammar("S -> '+' %prec high").run("check").complains(0, "`high` has no precedence");
}

#[test]
fn a_number_may_stand_before_a_prime() {
    let text = "syn R.n, R''.n\nR -> R'' { R.n = R''.n }\nR'' -> '+' R1'' R_2'' { R''.n = R1''.n + R_2''.n } | 'x' { R''.n = 1 }";
    assert_eq!(grammar(text).eval("+ x + x x"), "R.n = 3\n");
}

#[test]
fn a_doubtful_comment_or_number_gets_a_warning() {
    for text in ["S -> 'a' | S # S", "S -> 'a' #", "S -> 'a' | S // 'b' | S1", "S -> # 'a'"] {
        grammar(text).run("check").complains(0, "begins a comment");
    }
    for text in ["S -> S '+' S1 | 'n'", "S -> '-' S2 | 'n'", "S -> S '+' S1 { print(1) } | 'n'"] {
        grammar(text).run("check").complains(0, "has no productions, and is taken as `S`");
    }
    let innocent =
        "syn S.v\nS -> S1 S2 { S.v = S1.v } # S\n | 'a' T1 { S.v = 0 }\nT1 -> 'b' # the last S";
    assert_eq!(grammar(innocent).run("check").err, "");
}

#[test]
fn only_lr1_is_left_open_when_its_table_is_large() {
    let levels = String::from_iter(
        (0..30).map(|n| format!("E{n} -> E{n} 'o{n}' E{0} | E{0} | '({n}' E0 '){n}'\n", n + 1)),
    );
    let text = format!("{levels}E30 -> 'n'");
    let ran = grammar(&text).run("check --fuel 400000").exits(0);
    assert_snapshot!(
        Vec::from_iter(ran.lines().filter(|line| line.starts_with(['L', 'S']))).join("\n")
    );
}

#[test]
fn a_wide_table_leaves_out_its_empty_rows() {
    let chain = String::from_iter((0..300).map(|n| format!("N{n} -> 't{n}' N{}\n", n + 1)));
    let subject = grammar(&(chain + "N300 -> ε"));
    assert!(subject.run("table --method ll1").exits(0).lines().count() < 1000);
    assert!(subject.run("table").exits(0).lines().count() < 4000);
}

#[test]
fn a_pattern_that_reads_ahead_in_vain_uses_fuel() {
    let many = "a".repeat(3000);
    for pattern in ["a*b", r"a*b\b"] {
        let subject = grammar(&format!("token T = /{pattern}/\nS -> S 'a' | S T | ε"));
        subject.on("eval --fuel 1000000", &many).complains(6, "the scanner passed the work limit");
        subject.on("eval --fuel 1000000", &format!("{many}b")).exits(0);
    }
    let words = grammar(
        "syn S.t\ntoken W = /é+\\b/\ntoken R = /\\w+?s/\nS -> W { S.t = 1 } | R { S.t = 2 }",
    );
    assert_eq!([words.eval("éé"), words.eval("éés")], ["S.t = 1\n", "S.t = 2\n"]);
}
