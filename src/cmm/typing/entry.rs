//! The typing rules, applied to one entry of a REPL.

use std::rc::Rc;

use super::given::GivenContext;
use super::{Checker, Context, Signature, built_in_signatures, errors};
use crate::cmm::notation::typing::BLOCK;
use crate::cmm::syntax::{Callee, Edition, Items, Statement, Type};
use crate::cmm::visit;
use crate::derivation::builder::DerivationBuilder;
use crate::runtime::{Ints, PersistentMap};

/// Σ and Γ between entries.
#[derive(Clone)]
pub struct SessionScope {
    edition: Edition,
    signatures: PersistentMap<Rc<str>, Signature>,
    gamma: Context,
    /// The size of the frame that the last entry needs.
    slots: u32,
    /// What Γ was made from, if the entry is a phrase.
    given: Option<Rc<GivenContext>>,
}

impl SessionScope {
    pub fn new(edition: Edition) -> Self {
        let gamma = Context::new(Type::Void, Some(BLOCK.map_of([])));
        Self { edition, signatures: built_in_signatures(edition), gamma, slots: 0, given: None }
    }

    pub fn given(edition: Edition, given: GivenContext) -> Self {
        Self { gamma: given.context(), given: Some(Rc::new(given)), ..Self::new(edition) }
    }

    pub fn given_context(&self) -> Option<&GivenContext> {
        self.given.as_deref()
    }

    pub fn slots(&self) -> usize {
        self.slots as usize
    }

    pub fn slots_in_use(&self) -> usize {
        self.gamma.free as usize
    }

    /// Whether `f` means the function with this number, and no later one.
    pub fn means(&self, f: &str, number: usize) -> bool {
        let callee = self.signatures.get(f).map(|signature| signature.callee);
        matches!(callee, Some(Callee::Defined(own)) if own as usize == number)
    }

    pub fn type_of(&self, x: &str) -> Option<Type> {
        self.gamma.variables.get(x)?.t
    }

    /// Each variable with its type and slot, in the order of their declarations.
    pub fn variables(&self) -> Vec<(Rc<str>, Type, usize)> {
        let known = self
            .gamma
            .variables
            .iter()
            .filter_map(|(x, declared)| Some((x.clone(), declared.t?, declared.slot as usize)));
        let mut variables: Vec<_> = known.collect();
        variables.sort_by_key(|&(_, _, slot)| slot);
        variables
    }
}

/// The scope for a phrase that returns, where `given` has no return type: it gets the one with the
/// fewest errors, and of those the narrowest.
fn with_return_type(
    given: &GivenContext,
    edition: Edition,
    items: &Items,
    ints: Ints,
) -> SessionScope {
    let returning =
        |t| SessionScope::given(edition, GivenContext { returns: Some(t), ..given.clone() });
    let count_errors = |&t: &Type| {
        let mut builder = DerivationBuilder::new(false);
        check_entry(&mut returning(t), &mut items.clone(), 0, ints, &mut builder);
        builder.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
    };
    let types = [Type::Int, Type::Double, Type::Bool, Type::String, Type::Void];
    returning(types.into_iter().min_by_key(count_errors).unwrap_or(Type::Int))
}

/// Numbers the functions from `first`. Gives whether the statements need a new block, and the
/// type of the expression.
pub fn check_entry(
    scope: &mut SessionScope,
    items: &mut Items,
    first: usize,
    ints: Ints,
    builder: &mut DerivationBuilder,
) -> (bool, Option<Type>) {
    let mut returns = Vec::new();
    visit::statements(&mut items.statements, &mut |s| {
        returns.extend(
            matches!(s.kind, Statement::Return(_) | Statement::ReturnVoid).then_some(s.span),
        )
    });
    if let Some(given) = scope.given_context()
        && given.returns.is_none()
        && !returns.is_empty()
    {
        *scope = with_return_type(given, scope.edition, items, ints);
    }

    let mut checker = Checker::new(scope.edition, ints, items.last_id, builder);
    checker.signatures = scope.signatures.clone();
    items.functions.iter().for_each(|function| _ = checker.terms.function(function));
    checker.terms.items(items);

    for f in items.functions.iter().map(|function| &function.kind.name.text) {
        if checker
            .signatures
            .get(f)
            .is_some_and(|earlier| matches!(earlier.callee, Callee::Defined(_)))
        {
            checker.signatures.remove(f);
        }
    }
    checker.add_signatures(&items.functions, first as u32);
    checker.check_main_if_any();
    items.functions.iter_mut().for_each(|function| checker.definition(function));

    let mut declared = items.statements.iter().flat_map(|s| s.kind.declared());
    let opens_block = scope.given.is_none()
        && declared.any(|x| {
            scope
                .gamma
                .variables
                .get(&x.name.text)
                .is_some_and(|earlier| earlier.depth == scope.gamma.depth)
        });
    if opens_block {
        scope.gamma = scope.gamma.pushed();
    }
    checker.slots = scope.gamma.free;
    if let Some(&span) = returns.first().filter(|_| scope.given.is_none()) {
        checker.builder.diagnostics.push(errors::stray_return(span));
    } else if let Some(first) = items.statements.first().map(|first| first.id) {
        checker.sequence(&mut scope.gamma, &mut items.statements, first);
    }
    let t = items.e.as_mut().and_then(|e| checker.infer(&scope.gamma, e));
    (scope.signatures, scope.slots, items.last_id) =
        (checker.signatures, checker.slots, checker.last_id);
    (opens_block, t)
}
