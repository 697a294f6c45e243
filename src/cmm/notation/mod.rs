//! The phrases of the C-like subset as terms. Judgments show them in concrete syntax.
//!
//! A statement in a judgment is always a sequence, perhaps of one, because the two look alike.

pub mod constructors;
pub mod evaluation;
pub mod typing;

use std::sync::LazyLock;

use super::syntax::{
    Edition, Exp, Expression, Function, Items, Program, Statement, Stm, TYPES, Type, Variable,
};
use crate::book::Kind;
use crate::derivation::phrase_terms::PhraseTerms;
use crate::language::{LanguageText, forms};
use crate::source::stack::ensure_sufficient_stack;
use crate::source::{Name, Span};
use crate::term::{Form, Term};

static FILES: [(&str, &str); 3] = [
    ("cmm.rules", include_str!("../../../rules/cmm.rules")),
    ("cmm-typing.rules", include_str!("../../../rules/cmm-typing.rules")),
    ("cmm-evaluation.rules", include_str!("../../../rules/cmm-evaluation.rules")),
];

/// In the order of [`Edition`].
pub static TEXTS: [LanguageText; 2] = [
    LanguageText { files: &FILES, built_in: Some(Edition::Course.name()) },
    LanguageText { files: &FILES, built_in: Some(Edition::Book.name()) },
];

fn text(edition: Edition) -> &'static LanguageText {
    &TEXTS[edition as usize]
}

/// The text for a form that both editions have. One that is loaded already saves loading the other.
fn either() -> &'static LanguageText {
    TEXTS.iter().find(|text| text.is_loaded()).unwrap_or(text(Edition::Course))
}

forms! { in either(), Typing:
    PROGRAM: "Program" = "d d";
    FUNCTION: "Function" = "t f() { r }";
    PARAMETER: "(Type Id)" = "t x";
    EMPTY: "Stms" = "ε";
    SEQUENCE: "Stms" = "s r";
    DECLS: "Stm" = "t x;";
    INIT: "Stm" = "t x = e;";
    BLOCK: "Stm" = "{ r }";
    EXP: "Stm" = "e;";
    RETURN: "Stm" = "return e;";
    WHILE: "Stm" = "while (e) body";
    IF: "Stm" = "if (e) body₁ else body₂";
    CALL: "Exp" = "f()";
}

forms! { in text(Edition::Book), Typing:
    STRING: "Type" = "string";
    RETURN_VOID: "Stm" = "return;";
    NEGATE: "Exp" = "-e";
}

forms! { in text(Edition::Course), Evaluation:
    CAST: "Exp" = "(double) e";
}

/// The expressions whose levels depend on the edition. Each array is in the order of its enum.
struct Operators {
    binary: [Form; 10],
    connectives: [Form; 2],
    increments: [Form; 4],
    assign: Form,
}

static OPERATORS: [LazyLock<Operators>; 2] = [
    LazyLock::new(|| Operators::of(Edition::Course)),
    LazyLock::new(|| Operators::of(Edition::Book)),
];

impl Operators {
    fn of(edition: Edition) -> Self {
        let form = |pattern: &str| text(edition).form(Kind::Typing, "Exp", pattern);
        Self {
            binary: super::syntax::OPERATORS.map(|(symbol, _)| form(&format!("a {symbol} b"))),
            connectives: ["a && b", "a || b"].map(form),
            increments: ["++x", "--x", "x++", "x--"].map(form),
            assign: form("x = e"),
        }
    }
}

/// Turns phrases into terms, and keeps each for the steps that are about it.
pub struct TermBuilder {
    edition: Edition,
    pub subjects: PhraseTerms,
    /// For each statement, the sequence from it to the end of its block.
    suffixes: PhraseTerms,
}

/// Which sequence a judgment is about, given one phrase.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SequenceKind {
    /// The empty one at the phrase's end.
    Empty,
    /// The statement alone.
    Alone,
    /// The statement and all after it.
    Onward,
}

impl SequenceKind {
    /// The kind of `ss`, and the phrase that names it. `before` is the phrase that an empty `ss` ends.
    #[inline(always)]
    pub fn of(ss: &[Stm], before: u32) -> (Self, u32) {
        match ss {
            [] => (Self::Empty, before),
            [only] => (Self::Alone, only.id),
            [first, ..] => (Self::Onward, first.id),
        }
    }
}

impl TermBuilder {
    pub fn new(edition: Edition) -> Self {
        Self { edition, subjects: PhraseTerms::default(), suffixes: PhraseTerms::default() }
    }

    pub fn sequence_term(&self, sequence_kind: SequenceKind, id: u32) -> Term {
        match sequence_kind {
            SequenceKind::Empty => EMPTY.apply([]),
            SequenceKind::Alone => alone(self.subjects.term(id)),
            SequenceKind::Onward => self.suffixes.term(id),
        }
    }

    pub fn sequence_span(&self, sequence_kind: SequenceKind, id: u32) -> Span {
        match sequence_kind {
            SequenceKind::Empty => self.subjects.span(id).end_point(),
            SequenceKind::Alone => self.subjects.span(id),
            SequenceKind::Onward => self.suffixes.span(id),
        }
    }

    pub fn program(&mut self, program: &Program) -> Term {
        let term = PROGRAM
            .apply([Term::list(program.functions.iter().map(|function| self.function(function)))]);
        self.subjects.keep(program.id, program.span, term)
    }

    /// Keeps the statements and the expression of an entry.
    pub fn items(&mut self, items: &Items) {
        self.sequence(&items.statements);
        items.e.iter().for_each(|e| _ = self.expression(e));
    }

    pub fn function(&mut self, function: &Function) -> Term {
        let d = &function.kind;
        let parameters = Term::list(
            d.parameters.iter().map(|(t, x)| PARAMETER.apply([typ(*t), self.variable(x)])),
        );
        let term = FUNCTION.apply([typ(d.t), name(&d.name), parameters, self.sequence(&d.body)]);
        self.subjects.keep(function.id, function.span, term)
    }

    pub fn sequence(&mut self, ss: &[Stm]) -> Term {
        let last = ss.last().map(|last| last.span).unwrap_or_default();
        ss.iter().rev().fold(EMPTY.apply([]), |rest, s| {
            let term = SEQUENCE.apply([self.statement(s), rest]);
            self.suffixes.keep(s.id, s.span.to(last), term)
        })
    }

    fn statement(&mut self, s: &Stm) -> Term {
        let term = ensure_sufficient_stack(|| match &s.kind {
            Statement::Exp(e) => EXP.apply([self.expression(e)]),
            Statement::Decls(t, xs) => {
                DECLS.apply([typ(*t), Term::list(xs.iter().map(|x| self.variable(x)))])
            }
            Statement::Init(t, init) => {
                INIT.apply([typ(*t), self.variable(&init.0), self.expression(&init.1)])
            }
            Statement::Return(e) => RETURN.apply([self.expression(e)]),
            Statement::ReturnVoid => RETURN_VOID.apply([]),
            Statement::Block(ss) => BLOCK.apply([self.sequence(ss)]),
            Statement::While(e, body) => WHILE.apply([self.expression(e), self.statement(body)]),
            Statement::If(e, branches) => IF.apply([
                self.expression(e),
                self.statement(&branches[0]),
                self.statement(&branches[1]),
            ]),
        });
        self.subjects.keep(s.id, s.span, term)
    }

    pub fn expression(&mut self, e: &Exp) -> Term {
        let operators = &OPERATORS[self.edition as usize];
        let mut both = |form: &Form, operands: &[Exp; 2]| {
            form.apply(
                operands
                    .each_ref()
                    .map(|operand| ensure_sufficient_stack(|| self.expression(operand))),
            )
        };
        let term = match &e.kind {
            Expression::Binary(operator, operands) => {
                both(&operators.binary[*operator as usize], operands)
            }
            Expression::Logical(connective, operands) => {
                both(&operators.connectives[*connective as usize], operands)
            }
            Expression::Assign(sides) => both(&operators.assign, sides),
            Expression::Literal(v) => Term::value(v.clone()),
            Expression::Variable(x) => self.variable(x),
            Expression::Increment(increment, x) => operators.increments[*increment as usize]
                .apply([ensure_sufficient_stack(|| self.expression(x))]),
            Expression::Negate(operand) => {
                NEGATE.apply([ensure_sufficient_stack(|| self.expression(operand))])
            }
            Expression::Cast(operand) => {
                CAST.apply([ensure_sufficient_stack(|| self.expression(operand))])
            }
            Expression::Call(call) => CALL.apply([
                name(&call.name),
                Term::list(
                    call.arguments.iter().map(|e| ensure_sufficient_stack(|| self.expression(e))),
                ),
            ]),
        };
        self.subjects.keep(e.id, e.span, term)
    }

    fn variable(&mut self, x: &Variable) -> Term {
        self.subjects.keep(x.id, x.name.span, name(&x.name))
    }
}

fn alone(s: Term) -> Term {
    SEQUENCE.apply([s, EMPTY.apply([])])
}

pub fn name(name: &Name) -> Term {
    Term::name(name.text.clone())
}

pub fn typ(t: Type) -> Term {
    static SHARED: LazyLock<[Form; 4]> = LazyLock::new(|| {
        std::array::from_fn(|at| either().form(Kind::Typing, "Type", TYPES[at].0))
    });
    SHARED.get(t as usize).unwrap_or_else(|| &STRING).apply([])
}

/// The variables that a declaration declares.
pub fn declared_by(s: &Term) -> &[Term] {
    match (s.arguments_of(&DECLS), s.arguments_of(&INIT)) {
        (Some([_, xs]), _) => xs.parts(),
        (_, Some([_, x, _])) => std::slice::from_ref(x),
        _ => &[],
    }
}

fn functions_of(program: &Term) -> Option<&[Term]> {
    program.arguments_of(&PROGRAM).map(|[functions]| functions.parts())
}
