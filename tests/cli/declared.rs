//! Languages that are only a rule file: their programs, derivations and proofs.

use insta::assert_snapshot;

use crate::harness::{Ran, Scratch, entail, read};

/// `command` on `program`, in a shipped language or in one under `tests/languages`.
fn on(language: &str, command: &str, program: &str) -> Ran {
    entail(&format!("{command} --lang {} -", path(language)), program)
}

fn path(language: &str) -> String {
    match language {
        "tiny" | "imp" | "refs" => language.into(),
        _ => format!("tests/languages/{language}.rules"),
    }
}

fn prove(language: &str, flags: &str, judgment: &str) -> Ran {
    entail(&format!("prove --lang {} {flags} \"{judgment}\"", path(language)), "")
}

fn transcript<'a>(cases: &[&'a str], run: impl Fn(&'a str) -> Ran) -> String {
    cases.iter().map(|case| format!("> {case}\n{}\n", run(case).seen())).collect()
}

#[test]
fn each_format_shows_a_derivation_and_the_book() {
    for format in ["tree", "outline", "latex", "typst", "html", "json"] {
        let derived = on("subtypes", &format!("derive --format {format}"), "(λx:Real.x) 1");
        assert!(derived.exits(0).contains("T-Sub"), "{format}");
        let book = entail(&format!("rules imp --format {format}"), "").exits(0);
        assert!(book.contains("WhileTrue") && book.contains("metavariables"), "{format}");
    }
}

#[test]
fn a_failure_explains_itself() {
    let typing = ["1 + true", "y", "if 1 <= 2 then 1 else false", "1 <= 2 <= 3", "let x = in x"];
    let stuck = ["1 2", "!3", "ifz () then 1 else 2"];
    assert_snapshot!(
        transcript(&typing, |program| on("tiny", "run", program))
            + &transcript(&["fn x => x x"], |program| on("refs", "run", program))
            + &transcript(&stuck, |program| on("refs", "run --unchecked", program))
            + &transcript(&["print 1; print y", "print 7 % 0", "read x"], |it| on(
                "imp", "run", it
            ))
            + &transcript(&["let x = 1 in x + true"], |program| on("tiny", "derive", program))
    );
}

#[test]
fn levels_decide_how_a_program_is_read() {
    let same = |language, a: &str, b: &str| {
        assert_eq!(on(language, "parse", a).exits(0), on(language, "parse", b).exits(0));
    };
    same("tiny", "1 + 2 * 3 + 4", "(1 + (2 * 3)) + 4");
    same("tiny", "1 * let x = 2 in x + 3", "1 * (let x = 2 in (x + 3))");
    same("refs", "f !r x", "(f (!r)) x");
    same("imp", "while p = 0 do x := 1; skip", "(while p = 0 do (x := 1)); skip");
    same("subtypes", "f - 1", "(f) - (1)");
    same("subtypes", "\\x:Nat -> Nat -> Top.x", "λx:Nat → (Nat → Top).x");
    let (a, b) = ("need int 1", "need int 2");
    same(
        "casts",
        &format!("if 1 then if 2 then {a} else {b}"),
        &format!("if 1 then (if 2 then {a} else {b})"),
    );
    let outer_else = format!("if 1 then (if 2 then {a}) else {b}\n");
    assert_eq!(on("casts", "parse", &outer_else).exits(0), outer_else);
}

#[test]
fn productions_lists_and_functions_work_together() {
    let program = "DEF f(a, b) = {p = a + b, q = \"x\" + \"y\"} in say(f(1, 3!)); f(2, 2).p # done";
    assert_eq!(on("records", "run", program).exits(0), "{p = 7, q = \"xy\"}\n4\n");
    on("records", "derive --verify", program).exits(0);
    on("records", "run", "{a = 1}.b").complains(7, "`{} @ b` has no value");
    on("records", "run", "g(1)").complains(5, "no such function");
    assert_eq!(on("subtypes", "run --unchecked", "[4, 5, 6] # 2 + len [1]").exits(0), "6\n");
    on("subtypes", "run --unchecked", "[4] # 2").complains(7, "Nth");
}

#[test]
fn a_member_is_picked_only_from_those_that_a_list_has() {
    assert_eq!(on("fields", "run", "begin {p = 1, q = 2}.q end").exits(0), "2\n");
    on("fields", "derive --verify", "begin strict strict {p = 1, q = 2}.q end").exits(0);
    on("fields", "run", "{p = 1}.q").complains(7, "`q = p` is false");
    on("fields", "run", "last()").complains(7, "Last");
    let verdict =
        |step: &str| on("fields", "verify", &format!("language fields evaluation\n{step}")).code;
    assert_eq!(verdict("{p = 1, q = 2}.q, {} -> 2, {}  by Field"), 0);
    assert_eq!(verdict("{p = 1, q = 2}.q, {} -> 1, {}  by Field"), 1);
    assert_eq!(verdict("last(), {} -> 42, {}  by Last"), 1);
    // Any location above those in use is fresh.
    assert_eq!(verdict("new(7), {3 |-> 1} -> 9, {3 |-> 1, 9 |-> 7}  by New"), 0);
    assert_eq!(verdict("new(7), {3 |-> 1} -> 3, {3 |-> 7}  by New"), 1);
}

#[test]
fn output_is_never_taken_back() {
    let ran = on("records", "run", "say(13)");
    assert_eq!(ran.out, "13\n");
    ran.complains(7, "Unlucky would have to take back what was read or written under Say");
    // Here the other rule leads nowhere either, so the program is just stuck.
    on("records", "run", "say(1); y").complains(7, "`{}` has no entry for `y`");
}

#[test]
fn substitution_does_not_capture_and_bound_names_do_not_count() {
    let ran = on("subtypes", "run --unchecked", "(λy:Top.λx:Top.y x) (λz:Top.x)");
    assert_eq!(ran.exits(0), "λx':Top.(λz:Top.x) x'\n");
    let step = |result: &str| {
        let proof = format!(
            "language subtypes evaluation\n(λy:Top.λx:Top.y) (λz:Top.x) --> {result}  by Beta"
        );
        on("subtypes", "verify", &proof).code
    };
    assert_eq!(
        [step("λa:Top.λb:Top.x"), step("λx:Top.λz:Top.x"), step("λa:Nat.λb:Top.x")],
        [0, 1, 1]
    );
}

#[test]
fn a_negative_number_is_told_from_a_negation() {
    let outline =
        on("subtypes", "derive --evaluation --unchecked --format outline", "-(1 - 4)").exits(0);
    assert!(outline.contains("-~3 --> 3  by Neg"), "{outline}");
    on("subtypes", "verify", &outline).exits(0);
}

#[test]
fn conversions_are_few_and_late() {
    let programs = ["need real 1 + 2", "let byte x = 1 in need real x", "need ptr int 1"];
    assert_snapshot!(transcript(&programs, |program| on(
        "casts",
        "derive --verify --format outline",
        program
    )));
    // Plain backtracking would take 2⁶⁰ steps for either.
    let nested = format!("need int {}1.5{}", "1 + (".repeat(60), ")".repeat(60));
    on("casts", "check", &nested).complains(4, "cannot derive");
    let many = "need real 1 + 2 + 3; ".repeat(60) + "need byte 0.5";
    on("casts", "check", &many)
        .complains(4, "cannot derive `{} ⊢ 0.5 : byte`, only `{} ⊢ 0.5 : real`");
    // The retries with converted operands do not hide the premise that got furthest.
    on("casts", "check", "need ptr int 1 + 1").complains(4, "rule Need needs");
    on("subtypes", "check", "(λf:Nat → Real.f 1) (λx:Real.x)").exits(0);
    on("subtypes", "check", "(λf:Nat → Nat.f 1) (λx:Real.x)").exits(4);
}

#[test]
fn prove_fills_holes_and_deepens() {
    let brief =
        |language, flags, judgment| prove(language, &format!("--brief {flags}"), judgment).exits(0);
    assert_eq!(
        brief("refs", "", "{} |- fn f => fn x => f (f x) : ?"),
        "{} ⊢ fn f => fn x => f (f x) : (α -> α) -> α -> α\n"
    );
    assert_eq!(brief("tiny", "", "{y |-> ?} |- y + 1 : ?"), "{y ↦ int} ⊢ y + 1 : int\n");
    assert_eq!(brief("order", "--answers 3", "a <: ?"), "a <: b\na <: c\na <: d\n");
    let phrases = prove("tiny", "--answers 4 --format outline", "{} |- ? : bool").exits(0);
    on("tiny", "verify", &phrases).exits(0);
    let outline = prove("order", "--format outline", "list a <: list d").exits(0);
    on("order", "verify", &outline).exits(0);
    let unknowns =
        prove("refs", "--format outline --ascii", "{} |- fn x => fn y => x : ?").exits(0);
    on("refs", "verify", &unknowns).exits(0);
    prove("order", "", "d <: a").complains(6, "looping through Trans");
    prove("tiny", "", "{} |- 1 : bool").complains(1, "`{} ⊢ 1 : int` has one");
    prove("tiny", "", "{} |- 1 +").complains(3, "`?` for what is asked");
}

#[test]
fn a_run_in_small_steps_must_be_whole() {
    let folder = Scratch::new().with("sum.refs", "1 + 2 + 3");
    let outline = folder.entail("derive --evaluation --format outline sum.refs").exits(0);
    let check = |proof: &str| {
        folder.write("p.proof", proof);
        folder.entail("verify p.proof --against sum.refs")
    };
    check(&outline).exits(0);
    let (first, _) = outline.split_once("\nD").expect("there are two steps");
    check(first).complains(1, "the run is not over");
    check(&outline.replace("⟨3 + 3, {}⟩ → ⟨6", "⟨4 + 3, {}⟩ → ⟨7"))
        .complains(1, "where the one before ends");
    assert_eq!(
        folder.entail("run --trace sum.refs").exits(0),
        "1 + 2 + 3, {}\n3 + 3, {}\n6, {}\n6\n"
    );
}

#[test]
fn wrong_steps_are_refused() {
    let verdict = |language, steps: &str| on(language, "verify", steps).code;
    let read =
        |result| format!("language imp evaluation\n<read x, {{y |-> 1}}> ==> {result}  by Read");
    assert_eq!(verdict("imp", &read("{x |-> 5, y |-> 1}")), 0);
    assert_eq!(verdict("imp", &read("{x |-> 5, y |-> 2}")), 1);
    let member = |step| format!("language subtypes evaluation\n{step}  by Nth");
    assert_eq!(verdict("subtypes", &member("[7, 8] # 2 --> 8")), 0);
    for wrong in
        ["[7, 8] # 2 --> 7", "[7, 8] # 3 --> 9", "[7, 8] # 0 --> 9", "[7, 1 + 1] # 1 --> 7"]
    {
        assert_eq!(verdict("subtypes", &member(wrong)), 1, "{wrong}");
    }
}

#[test]
fn an_exercise_can_be_set_and_marked() {
    let folder = Scratch::new().with("a.tiny", "let x = 2 in x * x");
    folder.entail("exercise a.tiny --percent 60 -o task.proof").exits(0);
    folder.entail("derive a.tiny -o answer.proof").exits(0);
    folder.entail("verify task.proof").complains(1, "open goal");
    folder.entail("verify answer.proof --against task.proof").exits(0);
}

#[test]
fn a_rule_file_is_found_beside_a_program_and_a_proof() {
    let rules = read("programs/languages/tiny.rules").replace("tiny", "Mine");
    let folder = Scratch::new().with("course/Mine.rules", &rules).with("course/good/b.mine", "1");
    folder.write("course/good/b.mine.output", "1\n");
    folder.write("course/a.mine", "6 * 7");
    assert_eq!(folder.entail("run course/a.mine").exits(0), "42\n");
    folder.entail("derive course/a.mine -o course/a.proof").exits(0);
    folder.entail("verify course/a.proof").exits(0);
    assert!(folder.entail("test course").exits(0).ends_with("1 passed, 0 failed\n"));
    folder
        .entail(
            "derive course/a.mine --lang course/Mine.rules --format outline -o course/Mine.rules",
        )
        .complains(2, "would overwrite");
    folder.write("course/other.rules", &rules);
    folder.entail("run course/a.mine").complains(2, "choose one with `--lang`");
}

#[test]
fn the_repl_keeps_the_store() {
    let script = "x := 2\nwhile 0 < x do\n  (print x; x := x - 1)\n:env\nprint y\n:undo\nprint x\n\
                  :lang refs\nlet r = ref 1 in r := 2; !r\n:type fn x => x\n:rule Call\n";
    assert_snapshot!(entail("repl --lang imp", script).seen());
}

#[test]
fn long_and_deep_programs_run_and_endless_ones_stop() {
    let long = "x := 0;".to_owned() + &"x := x + 1;".repeat(20_000) + "print x";
    assert_eq!(on("imp", "run", &long).exits(0), "20000\n");
    assert_eq!(
        on("tiny", "run", &format!("{}1{}", "(1 + ".repeat(20_000), ")".repeat(20_000))).exits(0),
        "20001\n"
    );
    // A loop leaves no premise open, so it stays within any depth.
    let count = "i := 0; while i < 5000 do i := i + 1; print i";
    assert_eq!(on("imp", "run --max-depth 10", count).exits(0), "5000\n");
    on("imp", "run --fuel 1000", "while true do skip").complains(6, "looping through WhileTrue");
    on("imp", "derive --stats --max-nodes 1000", "while true do skip").complains(6, "--max-nodes");
    on("records", "run --max-depth 500", "def f(n) = 1 + f(n) in f(1)")
        .complains(6, "Call and Plus");
}
