//! The phrases of the C-like subset as terms. Judgments show them in concrete syntax.
//!
//! A statement in a judgment is always a sequence, perhaps of one, because the two look alike.

pub mod constructors;
pub mod evaluation;
pub mod typing;

use std::sync::LazyLock;

use super::parser::KEYWORDS;
use super::syntax::{
    Edition, Exp, Expression, Function, Items, Program, Statement, Stm, Type, Variable,
};
use crate::derivation::phrase_terms::PhraseTerms;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::{Name, Span};
use crate::term::{EMPTY, Form, Map, Notation, Primitive, Term, forms};

const COURSE: &str = Edition::Course.name();
const BOOK: &str = Edition::Book.name();

forms! {
    /// In the order of [`Type`].
    TYPES: [Form; 5] = [
        Form::new("Type", "int"),
        Form::new("Type", "double"),
        Form::new("Type", "bool"),
        Form::new("Type", "void"),
        Form::new("Type", "string").not_in_edition(COURSE),
    ];

    /// Comparisons are printed with the parentheses that the course's edition needs. In the book's
    /// they chain.
    OPERATORS: [Form; 10] = [
        Form::new("Exp", "$Exp:11 + $Exp:12").with_level(11),
        Form::new("Exp", "$Exp:11 - $Exp:12").with_level(11),
        Form::new("Exp", "$Exp:12 * $Exp:13").with_level(12),
        Form::new("Exp", "$Exp:12 / $Exp:13").with_level(12),
        Form::new("Exp", "$Exp:10 < $Exp:10").with_level(9).in_edition(BOOK, "$Exp:9 < $Exp:10"),
        Form::new("Exp", "$Exp:10 > $Exp:10").with_level(9).in_edition(BOOK, "$Exp:9 > $Exp:10"),
        Form::new("Exp", "$Exp:10 <= $Exp:10").with_level(9).in_edition(BOOK, "$Exp:9 <= $Exp:10"),
        Form::new("Exp", "$Exp:10 >= $Exp:10").with_level(9).in_edition(BOOK, "$Exp:9 >= $Exp:10"),
        Form::new("Exp", "$Exp:10 == $Exp:10").with_level(8).in_edition(BOOK, "$Exp:8 == $Exp:9"),
        Form::new("Exp", "$Exp:10 != $Exp:10").with_level(8).in_edition(BOOK, "$Exp:8 != $Exp:9"),
    ];
    CONNECTIVES: [Form; 2] =
        [Form::new("Exp", "$Exp:4 && $Exp:5").with_level(4), Form::new("Exp", "$Exp:3 || $Exp:4").with_level(3)];
    INCREMENTS: [Form; 4] = [
        Form::new("Exp", "++$Exp:14").with_level(13).in_edition(COURSE, "++$Id"),
        Form::new("Exp", "--$Exp:14").with_level(13).in_edition(COURSE, "--$Id"),
        Form::new("Exp", "$Exp:14++").with_level(14).in_edition(COURSE, "$Id++"),
        Form::new("Exp", "$Exp:14--").with_level(14).in_edition(COURSE, "$Id--"),
    ];
    ASSIGN: Form =
        Form::new("Exp", "$Exp:3 = $Exp:2").with_level(2).in_edition(COURSE, "$Id = $Exp:2");
    NEGATE: Form = Form::new("Exp", "-$Exp:14").with_level(13).not_in_edition(COURSE);
    CAST: Form = Form::new("Exp", "(double) $Exp:13").with_level(13).not_in_edition(BOOK);
    CALL: Form = Form::new("Exp", "$Id($Exp*)").also("$Id($Exp**,)");
    PARENTHESES: Form = Form::parentheses("Exp", "($Exp)");

    EXP: Form = Form::new("Simple", "$Exp;");
    RETURN: Form = Form::new("Simple", "return $Exp;");
    RETURN_VOID: Form = Form::new("Simple", "return;").not_in_edition(COURSE);
    WHILE: Form = Form::new("Simple", "while ($Exp) $Body");
    IF: Form = Form::new("Simple", "if ($Exp) $Body else $Body");
    DECLS: Form = Form::new("Declaration", "$Type $Id**;");
    INIT: Form = Form::new("Declaration", "$Type $Id = $Exp;");
    BLOCK: Form = Form::new("Compound", "{ $Stms? }");
    BRACED: Primitive =
        Primitive::new("Braced", "$Declaration", |a, _| Some(BLOCK.apply([alone(a[0].clone())])));
    SEQUENCE: Form = Form::new("Stms", "$Stm $Stms?");

    PARAMETER: Form = Form::new("Parameter", "$Type $Id");
    FUNCTION: Form = Form::new("Function", "$Type $Id($Parameter*) { $Stms? }")
        .also("$Type $Id($Parameter**,) { $Stms? }");
    PROGRAM: Form = Form::new("Program", "$Function~");
}

/// What the typing and the evaluation rules both speak of. `example` is a step of those rules.
fn phrase_notation(example: &str) -> Notation {
    Notation::new(&[COURSE, BOOK], KEYWORDS, example)
        .with_forms([*ASSIGN, *NEGATE, *CALL, *PARENTHESES])
        .with_forms([*EXP, *RETURN, *RETURN_VOID, *WHILE, *IF, *DECLS, *INIT, *BLOCK])
        .with_primitives([*BRACED])
        .with_forms([*SEQUENCE, *EMPTY, *PARAMETER, *FUNCTION, *PROGRAM])
        .with_forms([&TYPES[..], &*OPERATORS, &*CONNECTIVES, &*INCREMENTS].concat())
        .with_subsorts("Exp", &["Id", "Numeral", "Decimal", "Bool", "String"])
        .with_subsorts("Stm", &["Declaration", "Body"])
        .with_subsorts("Body", &["Simple", "Compound", "Braced"])
        .with_subsorts("Stms", &["Empty"])
        .with_phrases(&[("Function", "F"), ("Program", "P"), ("Stms", "S"), ("Simple", "S")])
        .with_phrases(&[("Compound", "S"), ("Declaration", "S"), ("Exp", "E")])
        .with_description(&["Exp"], "an expression")
        .with_description(&["Stm", "Stms", "Body"], "a statement")
        .with_description(&["Type"], "a type")
}

/// Turns phrases into terms, and keeps each for the steps that are about it.
#[derive(Default)]
pub struct TermBuilder {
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
        let mut both = |form: &Form, operands: &[Exp; 2]| {
            form.apply(
                operands
                    .each_ref()
                    .map(|operand| ensure_sufficient_stack(|| self.expression(operand))),
            )
        };
        let term = match &e.kind {
            Expression::Binary(operator, operands) => {
                both(&OPERATORS[*operator as usize], operands)
            }
            Expression::Logical(connective, operands) => {
                both(&CONNECTIVES[*connective as usize], operands)
            }
            Expression::Assign(sides) => both(&ASSIGN, sides),
            Expression::Literal(v) => Term::value(v.clone()),
            Expression::Variable(x) => self.variable(x),
            Expression::Increment(increment, x) => INCREMENTS[*increment as usize]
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
    TYPES[t as usize].apply([])
}

/// The variables that a declaration declares.
pub fn declared_by(s: &Term) -> &[Term] {
    match (s.arguments_of(&DECLS), s.arguments_of(&INIT)) {
        (Some([_, xs]), _) => xs.parts(),
        (_, Some([_, x, _])) => std::slice::from_ref(x),
        _ => &[],
    }
}

/// Γ and γ are both stacks of blocks, which differ in what a block holds.
struct Stack(&'static LazyLock<Form>);

impl Stack {
    /// The blocks below the top one, if there are any, and the top one.
    fn split<'t>(&self, stack: &'t Term) -> (Option<&'t Term>, &'t Term) {
        stack.arguments_of(self.0).map_or((None, stack), |[below, top]| (Some(below), top))
    }

    fn blocks<'t>(&self, stack: &'t Term) -> impl Iterator<Item = (Option<&'t Term>, &'t Term)> {
        std::iter::successors(Some(self.split(stack)), |(below, _)| {
            below.map(|below| self.split(below))
        })
    }

    fn lookup(&self, stack: &Term, x: &Term) -> Option<Term> {
        self.blocks(stack).find_map(|(_, block)| block.as_map()?.get(x)).cloned()
    }

    fn join(&self, below: Option<&Term>, top: Term) -> Term {
        below.map_or(top.clone(), |below| self.0.apply([below.clone(), top]))
    }

    /// Puts each of `pairs` into the top block.
    fn declare(&self, stack: &Term, pairs: &Term) -> Option<Term> {
        let (below, top) = self.split(stack);
        let pairs =
            pairs.parts().iter().filter_map(|pair| <&[Term; 2]>::try_from(pair.parts()).ok());
        Some(self.join(
            below,
            top.changed(|block| {
                pairs.for_each(|[x, value]| block.insert(x.clone(), value.clone()))
            })?,
        ))
    }

    /// Changes the innermost `x`.
    fn update(&self, stack: &Term, x: &Term, value: &Term) -> Option<Term> {
        let mut above = Vec::new();
        let (below, block) = self.blocks(stack).find(|&(_, block)| {
            let declares = block.as_map().is_some_and(|block| block.get(x).is_some());
            above.extend((!declares).then_some(block));
            declares
        })?;
        let changed =
            self.join(below, block.changed(|block| block.insert(x.clone(), value.clone()))?);
        Some(
            above
                .into_iter()
                .rev()
                .fold(changed, |stack, block| self.0.apply([stack, block.clone()])),
        )
    }
}

/// Whether `function` is called like one of those that `edition` has built in.
fn is_built_in(function: &Term, edition: &str) -> bool {
    let edition = if edition == BOOK { Edition::Book } else { Edition::Course };
    edition.built_ins().iter().any(|&(name, _)| Term::name(name) == *function)
}

/// The map of `form` from the name of each function to what `value` makes of it.
fn by_name(form: &Form, functions: &[Term], value: impl Fn(&Term) -> Option<Term>) -> Option<Term> {
    let pair = |function: &Term| {
        Some((function.arguments_of::<4>(&FUNCTION)?[1].clone(), value(function)?))
    };
    Some(Term::map(*form, Map::of(functions.iter().map(pair).collect::<Option<Vec<_>>>()?)?))
}

fn functions_of(program: &Term) -> Option<&[Term]> {
    program.arguments_of(&PROGRAM).map(|[functions]| functions.parts())
}
