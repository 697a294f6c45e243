//! The names by which the rule functions refer to `cmm-evaluation.rules`.

use crate::book::{Kind, RuleFile, premises, rules};
use crate::cmm::notation::TEXTS;

/// One for each edition.
pub static RULE_FILES: [RuleFile; 2] = [
    RuleFile { kind: Kind::Evaluation, books: &TEXTS[0], implemented: Rule::NAMES },
    RuleFile { kind: Kind::Evaluation, books: &TEXTS[1], implemented: Rule::NAMES },
];

rules! {
    Program, Function, Statements, StatementsReturn, Empty, Decls, Init, Block, BlockReturn,
    Exp, IfTrue, IfFalse, WhileTrue, WhileFalse, WhileReturn, Return, ReturnVoid,
    Integer, Double, Boolean, String, Variable, Assign, PreIncr, PreDecr, PostIncr, PostDecr, Negate,
    Plus, Minus, Times, Divide, Less, Greater, LessEq, GreaterEq, Equal, NotEqual,
    AndTrue, AndFalse, OrTrue, OrFalse,
    Call, PrintInt, PrintDouble, PrintString, ReadInt, ReadDouble, ReadString, Cast,
}

premises! {
    HasResult = "result(t f, o) = ⟨v, γ′⟩" in Function;
    HasValue = "γ(x) = v" in Variable, PreIncr, PreDecr, PostIncr, PostDecr;
    NotZero = "v ≠ 0" in Divide;
    IntInput = "input(m)" in ReadInt;
    DoubleInput = "input(y)" in ReadDouble;
    StringInput = "input(w)" in ReadString;
}
