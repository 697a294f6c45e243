//! The names by which the rule functions refer to `cmm-evaluation.rules`.

use crate::book::{Contents, Kind, RuleFile, premises, rules};
use crate::cmm::notation::evaluation;

pub static RULE_FILE: RuleFile = RuleFile {
    kind: Kind::Evaluation,
    file: "cmm-evaluation.rules",
    text: include_str!("../../../rules/cmm-evaluation.rules"),
    contents: Contents::Rules(evaluation::notation),
    implemented: Rule::NAMES,
};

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
