//! The names by which the rule functions refer to `cmm-typing.rules`.

use crate::book::{Kind, RuleFile, premises, rules};
use crate::cmm::notation::TEXTS;

/// One for each edition.
pub static RULE_FILES: [RuleFile; 2] = [
    RuleFile { kind: Kind::Typing, books: &TEXTS[0], implemented: Rule::NAMES },
    RuleFile { kind: Kind::Typing, books: &TEXTS[1], implemented: Rule::NAMES },
];

rules! {
    Program, Function, Statements, Empty, Decls, Init, Block, Exp, If, While, Return, ReturnVoid,
    Integer, Double, Boolean, String, Variable, Assign, PreIncr, PreDecr, PostIncr, PostDecr, Negate,
    Plus, Minus, Times, Divide, Less, Greater, LessEq, GreaterEq, Equal, NotEqual, And, Or,
    Call, PrintInt, PrintDouble, PrintString, ReadInt, ReadDouble, ReadString, Coerce,
}

premises! {
    DistinctFunctions = "Σ = signatures(d₁ … dₙ)" in Program;
    NoBuiltIn = "printInt, printDouble, readInt, readDouble ∉ dom(Σ)" in Program;
    NoStringBuiltIn = "printString, readString ∉ dom(Σ)" in Program;
    HasMain = "Σ(main) = () → int" in Program;
    NewParameters = "x₁, …, xₙ new in {return : t}" in Function;
    NoVoidParameter = "∀ i ∈ 1..n • tᵢ ≠ void" in Function;
    NewVariables = "x₁, …, xₙ new in Γ" in Decls;
    NewVariable = "x new in Γ" in Init;
    NotVoid = "t ≠ void" in Decls, Init;
    InitialiserFits = "Γ[x : t] ⊢ e : t" in Init;
    IsBool = "Γ ⊢ e : bool" in If, While;
    ValueFits = "Γ ⊢ e : t" in Return, Assign;
    ReturnsVoid = "Γ(return) = void" in ReturnVoid;
    Fits32Bits = "k ≤ 2147483647" in Integer;
    IsVariable = "Γ(x) = t" in Variable, Assign, PreIncr, PreDecr, PostIncr, PostDecr;
    IsNumeric = "t ∈ {int, double}" in PreIncr, PreDecr, PostIncr, PostDecr, Negate,
        Plus, Minus, Times, Divide, Less, Greater, LessEq, GreaterEq;
    IsNumericOrString = "t ∈ {int, double, string}" in Plus;
    IsComparable = "t ∈ {int, double, bool}" in Equal, NotEqual;
    IsComparableOrString = "t ∈ {int, double, bool, string}" in Equal, NotEqual;
    RightAgrees = "Γ ⊢ b : t" in
        Plus, Minus, Times, Divide, Less, Greater, LessEq, GreaterEq, Equal, NotEqual;
    LeftIsBool = "Γ ⊢ a : bool" in And, Or;
    RightIsBool = "Γ ⊢ b : bool" in And, Or;
    HasSignature = "Σ(f) = (t₁, …, tₙ) → t" in Call;
    ArgumentsFit = "∀ i ∈ 1..n • Γ ⊢ eᵢ : tᵢ" in Call;
    IsInt = "Γ ⊢ e : int" in PrintInt;
    IsDouble = "Γ ⊢ e : double" in PrintDouble;
    IsString = "Γ ⊢ e : string" in PrintString;
}
