//! The names by which the rule functions refer to `pl0-evaluation.rules`.

use crate::book::{Contents, Kind, RuleFile, premises, rules};
use crate::pl0::notation::evaluation;

pub static RULE_FILE: RuleFile = RuleFile {
    kind: Kind::Evaluation,
    file: "pl0-evaluation.rules",
    text: include_str!("../../../rules/pl0-evaluation.rules"),
    contents: Contents::Rules(evaluation::notation),
    implemented: Rule::NAMES,
};

rules! {
    Number, Constant, Variable, Negate, Binary,
    Assign, Read, Write, IfTrue, IfFalse, WhileTrue, WhileFalse, List, Call, Block, Program,
}

premises! {
    HasValue = "σ(l) = v" in Variable;
    IsDefined = "apply(⊙, v₁, v₂) = v" in Binary;
    ValueInRange = "v ∈ T" in Assign;
    Input = "input(m)" in Read;
    InputInRange = "m ∈ T" in Read;
}
