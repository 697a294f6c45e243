//! Setting a task for a class, and `mark`.

use insta::assert_snapshot;
use serde_json::Value;

use crate::harness::{Scratch, entail};

const PROGRAM: &str =
    "int main() { int i = 0; double s = 1; while (i < 1) { s = s + i * 2; i++; } return i; }";

/// A folder with `task.proof` for `flags`, and the model answer.
fn class(flags: &str) -> (Scratch, String) {
    let folder = Scratch::new().with("task.cc", PROGRAM);
    folder.entail(&format!("exercise {flags} -o task.proof --answers model")).exits(0);
    let model = folder.read("model/task.proof");
    (folder, model)
}

/// The name of each answer, with its needed steps and those of them that it has lost.
fn marks(folder: &Scratch, arguments: &str) -> Vec<(String, u64, u64)> {
    let json = folder.entail(&format!("mark {arguments} --format json")).exits(0);
    let json: Value = serde_json::from_str(&json).expect("JSON");
    let row = |it: &Value| {
        let [needed, right] = ["needed", "right"].map(|key| it[key].as_u64().expect("a number"));
        (it["file"].as_str().expect("a name").to_owned(), needed, needed - right)
    };
    json["answers"].as_array().expect("a list").iter().map(row).collect()
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

#[test]
fn a_slip_costs_one_step_and_a_gap_its_size() {
    for kind in ["typing", "evaluation"] {
        let (folder, model) = class(&format!("--blank all --{kind} task.cc"));
        let lines = Vec::from_iter(model.lines());
        for (at, line) in lines.iter().enumerate() {
            let Some((judgment, rule)) = line.split_once("  by ") else { continue };
            let size =
                1 + lines[at + 1..].iter().take_while(|it| indent(it) > indent(line)).count();
            let other = if rule == "Empty" { "Plus" } else { "Empty" };
            let changes = [
                (1, 1, line.replace("⇓ ⟨1,", "⇓ ⟨7,").replace(": int  by", ": bool  by")),
                (1, 1, format!("{judgment}  by {other}")),
                (1, 1, format!("{judgment}  by ?")),
                (1, 1, line.replacen('⊢', "⊢ @", 1)),
                (size, size, format!("{}?", &line[..indent(line)])),
                (size, size, String::new()),
                (size - 1, size, line.to_string()),
            ];
            for (number, (cost, replaced, new)) in changes.into_iter().enumerate() {
                let text =
                    [&lines[..at], &[new.as_str()], &lines[at + replaced..]].concat().join("\n");
                let cost = if text == model.trim_end() { 0 } else { cost };
                folder.write(&format!("answers/{cost} line {} change {number}", at + 1), text);
            }
        }
        let steps = model.matches("  by ").count() as u64;
        for (name, needed, lost) in marks(&folder, "task.proof answers") {
            assert!(
                needed == steps && name.starts_with(&format!("{lost} ")),
                "{name}: {lost} of {needed}"
            );
        }
    }
}

#[test]
fn a_class_gets_a_table_a_summary_and_feedback() {
    let (folder, model) =
        class("--blank all --evaluation --lang cmm --env 'n := 4' -e 'n++ * (n - 1)'");
    let carried = model.replace("n++ ⇓ ⟨4,", "n++ ⇓ ⟨5,").replace("⟨16,", "⟨20,");
    let padding = "{} ⊢ 1 ⇓ ⟨1, {}⟩  by Integer\n".repeat(30);
    let utf16 = Vec::from_iter(model.encode_utf16().flat_map(u16::to_le_bytes));
    let tree =
        entail("derive --evaluation --lang cmm --env 'n := 4' -e 'n++ * (n - 1)'", "").exits(0);
    let task = folder.read("task.proof");
    let folder = folder
        .with("answers/=1+1.proof", &model)
        .with("answers/carried.txt", &carried)
        .with("answers/padded", carried.replace("where", &format!("{padding}where")))
        .with("answers/circular", "γ₀ ⊢ n++ * (n - 1) ⇓ ⟨16, {n := 5}⟩  by D1\nD1:\nγ₀ ⊢ n++ * (n - 1) ⇓ ⟨16, {n := 5}⟩  by D1")
        .with("answers/copied.proof", model.replace("n := 4", "n := 3"))
        .with("answers/empty.md", "")
        .with("answers/folder/program.cc", PROGRAM)
        .with("answers/folder/inner/tree.txt", tree)
        .with("answers/folder/scan.pdf", b"%PDF\0\0")
        .with("answers/huge", "x".repeat(5 << 20))
        .with("answers/notepad.txt", utf16)
        .with("answers/scan.pdf", b"%PDF\0\0")
        .with("answers/untouched", task)
        .with("answers/.DS_Store", b"\0");
    let table = folder.entail("mark task.proof answers --feedback notes").exits(0);
    let csv = folder.entail("mark task.proof answers --format csv").exits(0);
    let feedback = folder.read("notes/carried.txt.txt");
    assert_snapshot!([table, csv, feedback].join("\n"));
    folder
        .entail("mark task.proof answers --feedback answers/notes")
        .complains(2, "among the answers");
    folder.entail("mark task.proof answers -o answers/padded").complains(2, "among the answers");
    folder.entail("mark task.proof nowhere").complains(2, "no such file or folder");
}

#[test]
fn only_what_a_task_leaves_open_counts() {
    let (folder, model) = class("--blank rules --percent 100 --typing task.cc");
    let unnamed =
        Vec::from_iter(model.lines().map(|line| line.split("  by ").next().unwrap_or(line)));
    folder.write("answers/unnamed", unnamed.join("\n"));
    folder.write("answers/whole", &model);
    let steps = model.matches("  by ").count() as u64;
    assert_eq!(
        marks(&folder, "task.proof answers"),
        [("unnamed".into(), steps, steps), ("whole".into(), steps, 0)]
    );
    folder.entail("verify answers/unnamed --against task.proof").complains(1, "asks for the name");

    for seed in 1..=8 {
        let (folder, model) =
            class(&format!("--blank rules,results,derivations --percent 15 --seed {seed} task.cc"));
        folder.write("answers/untouched", folder.read("task.proof"));
        folder.write("answers/whole", model);
        let [(_, needed, untouched), (_, _, whole)] = marks(&folder, "task.proof answers")[..]
        else {
            panic!()
        };
        assert_eq!((untouched, whole), (needed, 0), "{seed}");
    }
}

#[test]
fn a_program_can_be_the_task() {
    let (folder, model) = class("--blank all task.cc");
    let (typing, _) = model.split_once("language cmm evaluation").expect("two parts");
    let folder = folder.with("answers/both", &model).with("answers/typing", typing);
    let lost = |flags: &str| {
        Vec::from_iter(
            marks(&folder, &format!("task.cc answers {flags}")).iter().map(|it| it.2 > 0),
        )
    };
    assert_eq!(
        (lost("--typing"), lost("--typing --evaluation")),
        (vec![false, false], vec![false, true])
    );
    folder.write("task.cc", "int main() { return true; }");
    folder.entail("mark task.cc answers").complains(2, "not well typed");
}

#[test]
fn a_run_in_small_steps_is_one_question() {
    let folder = Scratch::new().with("task.refs", "let r = ref 1 in r := 2; !r");
    folder
        .entail("exercise --blank all --evaluation task.refs -o task.proof --answers answers")
        .exits(0);
    let model = folder.read("answers/task.proof");
    let (first, _) = model.split_once("\nD").expect("several steps");
    folder.write("answers/first step", first.to_owned() + &model[..0]);
    folder.entail("verify answers/task.proof --against task.proof").exits(0);
    folder
        .entail("verify 'answers/first step' --against task.proof")
        .complains(1, "the run is not over");
    let [(_, needed, lost), (_, _, none)] = marks(&folder, "task.proof answers")[..] else {
        panic!()
    };
    assert_eq!(
        (needed as usize, (needed - lost) as usize, none),
        (model.matches("  by ").count(), first.matches("  by ").count(), 0)
    );
}

#[test]
fn a_slow_answer_does_not_stop_the_rest() {
    let (folder, model) = class("--blank all --typing task.cc");
    let chain = format!("{{}} ⊢ 1{} : int  by Plus\n", " + 1".repeat(600));
    let folder = folder.with("answers/a", chain.repeat(1500)).with("answers/b", model);
    let table = folder.entail("mark task.proof answers --timeout 2").exits(0);
    assert!(
        table.contains("longer than the time limit") && table.contains("1 with full marks"),
        "{table}"
    );
}

#[test]
fn an_exercise_gives_no_answer_away() {
    let phrase = "--evaluation --lang cmm --env 'x := 1' -e 'int y = x++; y = y + x;'";
    let tasks = [
        "all",
        "results --percent 100",
        "results --percent 40 --format tree",
        "derivations --percent 50",
    ]
    .map(|blank| entail(&format!("exercise {phrase} --blank {blank}"), "").exits(0));
    assert!(tasks[..2].iter().all(|task| !task.contains("x := 2") && !task.contains("y := 3")));
    let whole = entail("exercise --blank all --lang cmm -", PROGRAM).exits(0);
    assert_snapshot!(tasks.join("\n") + "\n" + &whole);
}

#[test]
fn variants_differ_and_are_alike_in_size() {
    let folder = Scratch::new().with("task.cc", "// 3 rounds\nint main() { int i = 0; int s = 60; while (i < 3) s = s / (9 - i++); return 0; }");
    let set = "exercise --blank all --evaluation task.cc --variants 12";
    folder.entail(&format!("{set} -o tasks --answers model")).exits(0);
    folder.entail(&format!("{set} -o again")).exits(0);
    let text = |path: String| folder.read(&path);
    let mut tasks = std::collections::HashSet::new();
    for name in (1..=12).map(|number| format!("task-{number:02}.proof")) {
        let summary =
            folder.entail(&format!("verify model/{name} --against tasks/{name}")).exits(0);
        let steps: usize =
            summary.split(' ').nth(1).and_then(|it| it.parse().ok()).expect("a number");
        assert!((36..=56).contains(&steps), "{summary}");
        assert_eq!(text(format!("tasks/{name}")), text(format!("again/{name}")));
        assert!(tasks.insert(text(format!("tasks/{name}"))));
    }
    folder.entail(&format!("{set} -o tasks --answers tasks")).complains(2, "a folder of its own");
    folder.entail(set).exits(2);
    let truth = "exercise --lang cmm --env 'p := true' -e 'p == p' -o few --variants";
    folder.entail(&format!("{truth} 2")).complains(2, "only 1 different task");
    assert!(!folder.path().join("few").exists());
}
