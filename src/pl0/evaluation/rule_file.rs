//! The names by which the rule functions refer to `pl0-evaluation.rules`.

use crate::book::{Kind, RuleFile, premises, rules};
use crate::pl0::notation::TEXT;

pub static RULE_FILES: [RuleFile; 1] =
    [RuleFile { kind: Kind::Evaluation, books: &TEXT, implemented: Rule::NAMES }];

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
