//! Past each limit there is a short message, from every command, under the harness's cap on memory.

use crate::harness::Scratch;

const PARSING: &[&str] = &["parse", "check", "run", "derive --depth 3", "exercise --typing"];
const RUNNING: &[&str] = &["run", "derive --stats"];

/// One program in both languages. The C text is the body of `main`.
fn both(pl0: &str, c: &str) -> Scratch {
    Scratch::new().with("p.pl0", pl0).with("p.cc", format!("int main() {{ {c} }}"))
}

fn each(commands: &[&str]) -> impl Iterator<Item = String> {
    commands.iter().flat_map(|command| ["pl0", "cc"].map(|ending| format!("{command} p.{ending}")))
}

#[track_caller]
fn all_complain(folder: &Scratch, commands: &[&str], code: i32, words: &str) {
    each(commands).for_each(|command| folder.entail(&command).complains(code, words));
}

fn writing(e: &str) -> Scratch {
    both(&format!("begin write {e} end"), &format!("printInt({e});"))
}

#[test]
fn thousands_of_parentheses_work_closed_or_not() {
    let closed = writing(&format!("{}7{}", "(".repeat(5000), ")".repeat(5000)));
    each(PARSING).for_each(|command| _ = closed.entail(&command).exits(0));
    each(&["run"]).for_each(|command| assert_eq!(closed.entail(&command).exits(0), "7\n"));
    all_complain(&writing(&format!("{}7", "(".repeat(5000))), PARSING, 3, "expected `)`");
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for e in ["(".repeat(2_000_000), format!("1{}", "+1".repeat(10_100))] {
        all_complain(&writing(&e), PARSING, 6, "nested past the limit of 10,000");
    }
    let chain = writing(&format!("1{}", "+1".repeat(9000)));
    each(&["run"]).for_each(|command| assert_eq!(chain.entail(&command).exits(0), "9001\n"));
    each(&["derive --verify --stats"]).for_each(|command| _ = chain.entail(&command).exits(0));
}

#[test]
fn a_sequence_is_not_nesting() {
    let folder = both(
        &format!("var x : int; begin x := 0; {} write x end", "x := x + 1;\n".repeat(200_000)),
        &format!("int x = 0; {} printInt(x);", "x++;\n".repeat(200_000)),
    );
    each(&["run"]).for_each(|command| assert_eq!(folder.entail(&command).exits(0), "200000\n"));
    each(&["derive --evaluation --stats"]).for_each(|command| _ = folder.entail(&command).exits(0));
}

#[test]
fn far_or_many_errors_give_a_short_report() {
    let gap = " ".repeat(200_000);
    let far = both(&format!("begin{gap}write y end"), &format!("{gap}y;"));
    all_complain(&far, &["check", "run", "derive --stats"], 4, ":1:2000");
    let many = both(
        &format!("begin {}write 0 end", "write y;\n".repeat(100_000)),
        &"y;\n".repeat(100_000),
    );
    all_complain(&many, &["check"], 4, "99,996 more uses");
    let mistyped = both(
        &format!("begin {}write 0 end", "write true;\n".repeat(100_000)),
        &"1 + true;\n".repeat(100_000),
    );
    all_complain(&mistyped, &["check"], 4, "99,980 more messages");
    let unreadable =
        both(&format!("begin {} end", "write );\n".repeat(100_000)), &"y = );\n".repeat(100_000));
    all_complain(&unreadable, PARSING, 3, "found `)`");
}

#[test]
fn endless_growth_ends_in_a_message() {
    let squares = both(
        "var x : int; begin x := 3; while true do x := x * x end",
        "int x = 3; while (true) x = x * x;",
    );
    all_complain(&squares, RUNNING, 6, "about a million digits");
    let doubled = both("", "string s = \"ab\"; while (true) s = s + s;");
    doubled.entail("run --lang cmm-book p.cc").complains(6, "size limit of 16 MiB");
}

#[test]
fn endless_recursion_keeps_its_output() {
    let folder = Scratch::new()
        .with(
            "p.pl0",
            "procedure p() = begin begin begin call p() end end end; begin write 1; call p() end",
        )
        .with("p.cc", "int f() { { { return f(); } } } int main() { printInt(1); f(); }");
    all_complain(&folder, RUNNING, 6, "--max-depth");
    each(&["run"]).for_each(|command| assert_eq!(folder.entail(&command).out, "1\n"));
}

#[test]
fn an_endless_loop_is_derived_up_to_the_limit_and_folded() {
    let folder = both("var x : int; begin while true do x := 0 end", "while (true) 0;");
    for command in each(&["derive --evaluation"]) {
        let ran = folder.entail(&command);
        assert!(ran.out.lines().count() < 500);
        ran.complains(6, "25,000,000 recorded nodes");
    }
}

#[test]
fn a_ring_of_constants_is_one_error() {
    let ring: String = (0..50_000).map(|at| format!("c{at} = c{};\n", (at + 1) % 50_000)).collect();
    let folder = Scratch::new().with("p.pl0", format!("const {ring} begin write c0 end"));
    for command in ["check", "derive --stats --verify"] {
        folder.entail(&format!("{command} p.pl0")).complains(4, "c0 → c1");
    }
}

#[test]
fn what_is_no_text_gets_one_line() {
    let folder = Scratch::new()
        .with("binary.pl0", b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0")
        .with("folder.pl0/inside", "")
        .with("huge.pl0", " ".repeat(17 << 20));
    let files = [
        ("binary", 2, "binary file"),
        ("folder", 2, "a folder"),
        ("missing", 2, "no such file"),
        ("huge", 6, "16 MiB"),
    ];
    for command in PARSING.iter().chain(&["verify", "repl"]) {
        for (file, code, words) in
            files.iter().filter(|file| (*command, file.0) != ("verify", "huge"))
        {
            let ran = folder.entail(&format!("{command} {file}.pl0"));
            assert_eq!(ran.err.lines().count(), 1, "{command}: {}", ran.err);
            ran.complains(*code, words);
        }
    }
}
