//! The names by which the rule functions refer to `pl0-typing.rules`.

use crate::book::{Kind, RuleFile, premises, rules};
use crate::pl0::notation::TEXT;

pub static RULE_FILES: [RuleFile; 1] =
    [RuleFile { kind: Kind::Typing, books: &TEXT, implemented: Rule::NAMES }];

rules! {
    IntegerConstant, ConstantIdentifier, NegatedConstant, TypeIdentifier, SubrangeType,
    ConstantDeclaration, TypeDeclaration, VariableDeclaration, ProcedureDeclaration,
    ConstantEntry, TypeEntry, VariableEntry, ProcedureEntry, EntryDecl, WellFormedBlock, MainProgram,
    IntegerValue, SymbolicConstant, VariableIdentifier, UnaryNegation, BinaryOperator,
    Dereference, WidenSubrange, NarrowSubrange,
    Assignment, ProcedureCall, Read, Write, Conditional, Iteration, StatementList,
}

premises! {
    AtMostMaxint = "0 ≤ n ≤ maxint" in IntegerConstant, IntegerValue;
    IsDeclared = "id ∈ dom(syms)" in ConstantIdentifier, TypeIdentifier;
    IsConstant = "syms(id) = ConstEntry(T, v)" in ConstantIdentifier;
    IsType = "syms(id) = TypeEntry(T)" in TypeIdentifier;
    IsVariable = "syms(id) = VarEntry(T)" in VariableIdentifier;
    IsProcedure = "syms(id) = ProcEntry(block)" in ProcedureCall;
    ConstantIsInt = "syms ⊢ c : int" in NegatedConstant;
    UpperBoundAgrees = "syms ⊢ c₁ : T" in SubrangeType;
    BoundsInOrder = "v₀ ≤ v₁" in SubrangeType;
    Distinct = "distinct(dom(ds))" in WellFormedBlock;
    Acyclic = "¬∃ id ∈ dom(ds) • (id ↦ id) ∈ ds_uses⁺" in WellFormedBlock;
    IsInt = "syms ⊢ e : int" in UnaryNegation, Write;
    IsBoolean = "syms ⊢ e : boolean" in Conditional, Iteration;
    LeftOperand = "syms ⊢ e₁ : T₁" in BinaryOperator;
    RightOperand = "syms ⊢ e₂ : T₂" in BinaryOperator;
    OperatorApplies = "⊙ : T₁ × T₂ → T₃" in BinaryOperator;
    IsReference = "syms ⊢ lv : ref(T)" in Assignment, Read;
    ValueFits = "syms ⊢ e : T" in Assignment;
    BaseIsInt = "base(T) = int" in Read;
}
