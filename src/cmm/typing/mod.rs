//! The typing rules of the C-like subset. They also give each variable its slot, resolve each
//! call and insert the casts, for the evaluator.
//!
//! A type of `None` stands for a phrase whose error is reported, and fits everywhere.

mod calls;
mod entry;
mod errors;
mod expressions;
mod functions;
mod given;
mod operands;
mod rule_file;
mod statements;

use std::rc::Rc;

use super::notation::typing::{BLOCK, DECLARE, PUSH, TYPING, VALID_PROGRAM, returned};
use super::notation::{TermBuilder, name, typ};
use super::syntax::{Callee, Edition, Program, Type, Variable};
use crate::derivation::builder::DerivationBuilder;
use crate::derivation::context::TypingContext;
use crate::runtime::{Ints, PersistentMap};
use crate::source::{PhraseId, Span};
use crate::term::Term;
pub use entry::{SessionScope, check_entry};
pub use functions::can_end;
pub use given::GivenContext;
pub use rule_file::RULE_FILES;
use rule_file::{Premise, Rule};

/// The rule that applied to an expression, and its type.
type Typing = (Rule, Option<Type>);
/// Those of a function's parameters, and of its result.
type Types = (Rc<[Type]>, Type);

/// Γ
#[derive(Clone)]
struct Context {
    variables: TypingContext<Declared>,
    returns: Type,
    /// How many blocks lie below the top one.
    depth: u32,
    /// The first slot that no variable in scope has.
    free: u32,
}

#[derive(Clone, Copy)]
struct Declared {
    t: Option<Type>,
    slot: u32,
    depth: u32,
    /// Where it is declared, unless it comes from the environment of a phrase.
    span: Option<Span>,
}

#[derive(Clone)]
struct Signature {
    callee: Callee,
    /// The types of the parameters and the result, unless two definitions disagree on them.
    types: Option<Types>,
    /// Where it is defined, unless it is built in.
    span: Option<Span>,
}

struct Checker<'a> {
    builder: &'a mut DerivationBuilder,
    terms: TermBuilder,
    edition: Edition,
    ints: Ints,
    /// Σ
    signatures: PersistentMap<Rc<str>, Signature>,
    /// The slots that the function at hand needs so far.
    slots: u32,
    /// The highest number of a phrase.
    last_id: PhraseId,
}

pub fn check(program: &mut Program, ints: Ints, builder: &mut DerivationBuilder) {
    let mut checker = Checker::new(program.edition, ints, program.id, builder);
    let subject = checker.builder.is_recording().then(|| checker.terms.program(program));
    checker.builder.open();
    let rule = checker.program(program);
    checker
        .builder
        .close(rule, program.span, || VALID_PROGRAM.apply([subject.unwrap_or_else(Term::hole)]));
}

impl<'a> Checker<'a> {
    fn new(
        edition: Edition,
        ints: Ints,
        last_id: PhraseId,
        builder: &'a mut DerivationBuilder,
    ) -> Self {
        Self {
            builder,
            terms: TermBuilder::new(edition),
            edition,
            ints,
            signatures: built_in_signatures(edition),
            slots: 0,
            last_id,
        }
    }

    /// `Γ[x₁ : t₁, …, xₙ : tₙ]`, and the two side conditions of `rule` that go with it.
    fn declare<'v>(
        &mut self,
        gamma: &mut Context,
        xs: impl Iterator<Item = (Type, &'v mut Variable)>,
        rule: Rule,
        [is_new, is_not_void]: [Premise; 2],
    ) {
        let mut declared = Vec::new();
        for (t, x) in xs {
            let earlier = gamma
                .variables
                .get(&x.name.text)
                .filter(|earlier| earlier.depth == gamma.depth)
                .copied();
            if let Some(earlier) = earlier {
                let error = match earlier.span {
                    Some(first) => errors::duplicate(&x.name, first),
                    None => errors::already_given(&x.name),
                };
                self.builder.reject(is_new.of(rule), error);
            }
            if t == Type::Void {
                self.builder.reject(is_not_void.of(rule), errors::void_variable(&x.name));
            }
            let known = Some(t)
                .filter(|&t| t != Type::Void && earlier.is_none_or(|earlier| earlier.t == Some(t)));
            gamma.variables.insert(
                x.name.text.clone(),
                Declared {
                    t: known,
                    slot: gamma.free,
                    depth: gamma.depth,
                    span: Some(x.name.span),
                },
            );
            x.slot = Some(gamma.free);
            gamma.free += 1;
            declared.push((&x.name, t));
        }
        gamma.variables.update_term(|earlier| {
            let typings = declared.into_iter().map(|(x, t)| TYPING.apply([name(x), typ(t)]));
            DECLARE.update(earlier, &[Term::list(typings)])
        });
        self.slots = self.slots.max(gamma.free);
    }
}

fn built_in_signatures(edition: Edition) -> PersistentMap<Rc<str>, Signature> {
    let mut signatures = PersistentMap::default();
    for &(name, callee) in edition.built_ins() {
        let types = match callee {
            Callee::Print(t) => Some(([t].into(), Type::Void)),
            Callee::Read(t) => Some(([].into(), t)),
            Callee::Defined(_) => None,
        };
        signatures.insert(name.into(), Signature { callee, types, span: None });
    }
    signatures
}

impl Context {
    fn new(returns: Type, term: Option<Term>) -> Self {
        Self { variables: TypingContext::new([], term), returns, depth: 0, free: 0 }
    }

    /// `{return : t}`
    fn returning(t: Type, is_recording: bool) -> Self {
        Self::new(t, is_recording.then(|| BLOCK.map_of([(returned(), typ(t))])))
    }

    /// `Γ.{}`
    fn pushed(&self) -> Self {
        let mut variables = self.variables.clone();
        variables.update_term(|below| below.pushed(*PUSH, BLOCK.map_of([])));
        Self { variables, depth: self.depth + 1, ..*self }
    }

    fn term(&self) -> Term {
        self.variables.term()
    }
}
