//! Faults planted in a copy of the rule functions, one at a time. `entail fuzz` must catch each.

use std::process::Command;

use crate::harness::{ROOT, Scratch, finish, read};

/// What the fault is, its file under `src/`, the right text and the wrong text.
const FAULTS: &[(&str, &str, &str, &str)] = &[
    (
        "Conditional does not look at the type of its condition",
        "pl0/typing/statements.rs",
        "self.expect(syms, e, Scalar::BOOLEAN, Premise::IsBoolean.of(Rule::Conditional));",
        "self.infer(syms, e);",
    ),
    (
        "Iteration drops the premise for its body",
        "pl0/typing/statements.rs",
        "self.statement(syms, s);\n        Rule::Iteration",
        "Rule::Iteration",
    ),
    (
        "SubrangeType admits an empty range",
        "pl0/typing/declarations.rs",
        "if v0 > v1 {",
        "if false {",
    ),
    (
        "a block is checked in the outer symbol table",
        "pl0/typing/blocks.rs",
        "self.statement(&inner, s);",
        "self.statement(syms, s);",
    ),
    ("NegatedConstant forgets its sign", "pl0/typing/declarations.rs", ".map(|v| -v))", ")"),
    (
        "Assign does not check the range",
        "pl0/evaluation/statements.rs",
        "let v = lies_in(v, t, id, || Premise::ValueInRange.of(Rule::Assign))?;",
        "",
    ),
    (
        "dynamic scope: a variable is looked up in the newest frame",
        "pl0/evaluation/mod.rs",
        "self.display[slot.level as usize] + slot.offset as usize",
        "(self.display[slot.level as usize..].iter().copied().filter(|&at| at + (slot.offset as usize) < self.store.len()).max().unwrap_or(0)) + slot.offset as usize",
    ),
    (
        "Binary swaps its operands",
        "pl0/evaluation/expressions.rs",
        "apply(operator, v1, v2,",
        "apply(operator, v2, v1,",
    ),
    (
        "a block's variables leak",
        "cmm/typing/statements.rs",
        "fn block(&mut self, gamma: &Context, ss: &mut [Stm], id: PhraseId) -> Rule {\n        self.sequence(&mut gamma.pushed(), ss, id);",
        "fn block(&mut self, gamma: &mut Context, ss: &mut [Stm], id: PhraseId) -> Rule {\n        self.sequence(gamma, ss, id);",
    ),
    (
        "Return ignores the return type",
        "cmm/typing/statements.rs",
        "Some(gamma.returns), Premise::",
        "None, Premise::",
    ),
    (
        "Coerce does not tell the evaluator",
        "cmm/typing/expressions.rs",
        "*e = Phrase::new(Expression::Cast(Box::new(std::mem::take(e))), span, self.last_id);",
        "",
    ),
    (
        "x-- gives the new value",
        "cmm/evaluation/expressions.rs",
        "Increment::PreIncr | Increment::PreDecr => by",
        "Increment::PreIncr | Increment::PreDecr | Increment::PostDecr => by",
    ),
    (
        "the right operand is evaluated in a stale environment",
        "cmm/evaluation/expressions.rs",
        "let u = self.evaluate(a)?;",
        "let stale = self.store.clone();\n        let u = self.evaluate(a)?;\n        self.store = stale;",
    ),
    (
        "&& evaluates its right operand anyway",
        "cmm/evaluation/expressions.rs",
        "(Rule::AndFalse, false)",
        "(Rule::AndFalse, self.evaluate(b)?.truth()? && false)",
    ),
    (
        "a return does not leave a loop",
        "cmm/evaluation/statements.rs",
        "Outcome::Return => by(Rule::WhileReturn, Outcome::Return),",
        "",
    ),
    (
        "a declaration keeps the old value",
        "cmm/evaluation/mod.rs",
        "map(|cell| cell.set(Value::Null))",
        "map(drop)",
    ),
];

#[test]
fn each_fault_still_has_its_place() {
    for (fault, file, right, _) in FAULTS {
        assert_eq!(read(format!("src/{file}")).matches(right).count(), 1, "{fault}");
    }
}

#[test]
#[ignore = "builds the crate once for each fault, which takes minutes"]
fn each_planted_fault_is_caught() {
    let copy = ["src", "rules", "programs", "benches", "docs"]
        .into_iter()
        .chain(["Cargo.toml", "Cargo.lock", "README.md"])
        .fold(Scratch::new(), Scratch::with_copy_of);
    for (fault, file, right, wrong) in FAULTS {
        let (path, language) = (format!("src/{file}"), &file[..3]);
        copy.write(&path, read(&path).replace(right, wrong));
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .current_dir(copy.path())
            .env("CARGO_TARGET_DIR", format!("{ROOT}/target/faults"))
            .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0");
        let report = finish(
            cargo.args(["run", "-q", "--locked", "--", "fuzz", language, "--seed", "1"]),
            b"",
        )
        .exits(1);
        let property = report
            .lines()
            .find(|line| line.starts_with("This does not hold"))
            .expect("a property is named");
        println!("{fault}\n    {}: {property}", report.split(" fails").next().unwrap_or_default());
        copy.write(&path, read(&path));
    }
}
