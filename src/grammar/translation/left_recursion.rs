//! From `A → A₁ α | β` to `A → β R` and `R → α R₁ | ε`, with the semantic rules carried over.
//!
//! For each synthesized attribute of `A`, `R` inherits its value so far and synthesizes its final
//! value. What `A` inherits, `R` inherits too.

use super::substitution::substituted;
use crate::grammar::model::{
    Attribute, Effect, Grammar, Occurrence, Production, Statement, Symbol, obstacle,
};
use crate::grammar::parsing::sets::Sets;
use crate::source::wording::{join_list, quote};
use crate::source::{Diagnostic, Severity};

const CODE: &str = "grammar::left-recursion";

fn is_recursive(production: &Production) -> bool {
    production.right.first() == Some(&production.left)
}

/// Paull's algorithm: within a ring of symbols, each takes in the productions of the earlier ones
/// that it begins with, which leaves only its direct recursion.
pub fn remove(original: &Grammar) -> Result<Grammar, Diagnostic> {
    let (mut grammar, mut rings) = (original.clone(), Sets::new(original).left_recursive());
    rings.iter_mut().for_each(|ring| ring.sort_unstable());
    rings.sort();
    for (ring, at) in rings.iter().flat_map(|ring| (0..ring.len()).map(move |at| (ring, at))) {
        let mut own: Vec<_> =
            grammar.alternatives(ring[at]).map(|(_, production)| production.clone()).collect();
        for &earlier in &ring[..at] {
            own = with_first_replaced(&grammar, own, earlier)?;
        }
        let own = without_direct_recursion(&mut grammar, own)?;
        let (mut productions, first) =
            (grammar.productions.clone(), grammar.symbols[ring[at]].alternatives[0]);
        productions.retain(|production| production.left != ring[at]);
        productions.splice(first..first, own);
        grammar.set_productions(productions);
    }
    let sets = Sets::new(&grammar);
    let Some(group) = sets.left_recursive().pop() else { return Ok(grammar) };
    let enters = |(_, production): &(_, &Production)| {
        group.contains(&production.left)
            && sets.corners(&production.right).iter().any(|x| group.contains(x))
    };
    let ring: Vec<_> =
        sets.useful().filter(enters).map(|(_, production)| production).take(6).collect();
    let cited: Vec<_> = ring.iter().map(|production| grammar.cited(production)).collect();
    let message = format!(
        "this left recursion hides behind a symbol that can be empty, in {}",
        join_list(&cited, "and")
    );
    Err(obstacle(CODE, message, ring[0].span).with_help(
        "write the production twice, with and without that symbol, and let the symbol not be empty",
    ))
}

/// A warning for each symbol that is recursive at both ends. It is ambiguous, so another tree may
/// be chosen after the rewrite.
pub fn regroupings(grammar: &Grammar) -> Vec<Diagnostic> {
    let doubted = |symbol: Symbol| {
        let own = || grammar.alternatives(symbol).map(|(_, production)| production);
        let matters =
            own().any(is_recursive) && own().any(|production| !production.statements.is_empty());
        let production = own()
            .find(|production| production.right.last() == Some(&symbol))
            .filter(|_| matters)?;
        let message = format!(
            "{} is ambiguous, so the rewritten grammar may group an input differently",
            grammar.name(symbol)
        );
        let warning = Diagnostic::new(Severity::Warning, "grammar::ambiguous", message);
        Some(
            warning
                .at(production.span, "this is recursive on the right")
                .with_help("give each level of precedence a nonterminal"),
        )
    };
    grammar.nonterminals().filter_map(doubted).collect()
}

fn with_first_replaced(
    grammar: &Grammar,
    productions: Vec<Production>,
    symbol: Symbol,
) -> Result<Vec<Production>, Diagnostic> {
    const MOST_PRODUCTIONS: usize = 2000;
    let mut replaced = Vec::new();
    for outer in productions {
        if outer.right.first() != Some(&symbol) {
            replaced.push(outer);
            continue;
        }
        for (_, inner) in grammar.alternatives(symbol) {
            replaced.push(substituted(grammar, &outer, inner)?);
        }
        if replaced.len() > MOST_PRODUCTIONS {
            return Err(obstacle(
                CODE,
                "removing this indirect left recursion takes thousands of productions",
                outer.span,
            ));
        }
    }
    Ok(replaced)
}

/// The alternatives of one symbol, and then those of its `R` if it needs one.
fn without_direct_recursion(
    grammar: &mut Grammar,
    alternatives: Vec<Production>,
) -> Result<Vec<Production>, Diagnostic> {
    let (recursive, bases): (Vec<_>, Vec<_>) = alternatives.into_iter().partition(is_recursive);
    let Some(first) = recursive.first() else { return Ok(bases) };
    recursive.iter().try_for_each(|production| demand_suitable(grammar, production))?;
    let rest = Rest::add(grammar, first.left);
    let rounds = recursive.iter().map(|round| rest.round(grammar, round));
    Ok(bases
        .iter()
        .map(|base| rest.base(grammar, base))
        .chain(rounds)
        .chain([rest.end(grammar, first)])
        .collect())
}

fn demand_suitable(grammar: &Grammar, production: &Production) -> Result<(), Diagnostic> {
    if production.right.len() == 1 {
        return Err(obstacle(
            CODE,
            format!("{} derives its symbol from itself", grammar.cited(production)),
            production.span,
        ));
    }
    for statement in &production.statements {
        let message = match statement.effect {
            Effect::Print if statement.position == 0 => {
                "this `print` runs before the recursion, once for each round that is yet to be read"
                    .into()
            }
            Effect::Define(target @ Occurrence { i: 1, a })
                if statement.copied() != Some(Occurrence { i: 0, a }) =>
            {
                let [own, parents] = [target, Occurrence { i: 0, a }]
                    .map(|at| quote(&grammar.label(production, at)));
                format!(
                    "{own} is not a copy of {parents}, so its value depends on rounds that are yet to be read"
                )
            }
            _ => continue,
        };
        return Err(obstacle(CODE, message, statement.span)
            .with_prefix("the left recursion cannot be removed"));
    }
    Ok(())
}

/// `R`. Its first attributes are those of `A`, all inherited. The final values follow.
struct Rest {
    symbol: Symbol,
    inherited: Vec<usize>,
    /// For each synthesized attribute of `A`, its number and that of its final value.
    results: Vec<(usize, usize)>,
}

impl Rest {
    fn add(grammar: &mut Grammar, recursive: Symbol) -> Self {
        let own = grammar.symbols[recursive].clone();
        let named = |prefix: &str, a: usize, is_inherited| {
            let mut name = if own.synthesized().count() == 1 {
                prefix.into()
            } else {
                format!("{prefix}_{}", own.attributes[a].name)
            };
            while own.inherited().any(|a| *own.attributes[a].name == name) {
                name.push('_');
            }
            Attribute { name: name.into(), is_inherited }
        };
        let so_far = own.attributes.iter().enumerate().map(|(a, attribute)| {
            if attribute.is_inherited { attribute.clone() } else { named("i", a, true) }
        });
        let attributes = so_far.chain(own.synthesized().map(|a| named("s", a, false))).collect();
        let names = ["R".to_owned()]
            .into_iter()
            .chain((0..).map(|primes| format!("{}Rest{}", own.name, "'".repeat(primes))));
        let symbol = grammar.add_nonterminal(names, attributes);
        Self {
            symbol,
            inherited: own.inherited().collect(),
            results: own.synthesized().zip(own.attributes.len()..).collect(),
        }
    }

    /// `left → right R`, which hands down what it inherits and takes over the final values.
    fn ending(
        &self,
        grammar: &Grammar,
        left: Symbol,
        right: &[Symbol],
        mut statements: Vec<Statement>,
        old: &Production,
    ) -> Production {
        let (at, i) = (|i, a| Occurrence { i, a }, right.len() + 1);
        statements
            .extend(self.inherited.iter().map(|&a| Statement::copy(at(i, a), at(0, a), old.span)));
        statements.extend(self.results.iter().map(|&(a, result)| {
            Statement::copy(
                at(0, if left == self.symbol { result } else { a }),
                at(i, result),
                old.span,
            )
        }));
        grammar.production(left, [right, &[self.symbol]].concat(), statements, old.span)
    }

    /// `A → β R`
    fn base(&self, grammar: &Grammar, old: &Production) -> Production {
        let moved = |at: Occurrence| match at.i {
            0 if !self.inherited.contains(&at.a) => Occurrence { i: old.right.len() + 1, ..at },
            _ => at,
        };
        let statements =
            old.statements.iter().map(|statement| statement.renamed(statement.position, &moved));
        self.ending(grammar, old.left, &old.right, statements.collect(), old)
    }

    /// `R → α R₁`
    fn round(&self, grammar: &Grammar, old: &Production) -> Production {
        let moved = |at: Occurrence| match at.i {
            0 if !self.inherited.contains(&at.a) => Occurrence { i: old.right.len(), ..at },
            i => Occurrence { i: i.saturating_sub(1), ..at },
        };
        let kept = old
            .statements
            .iter()
            .filter(|statement| statement.target().is_none_or(|target| target.i != 1));
        let statements =
            kept.map(|statement| statement.renamed(statement.position.saturating_sub(1), &moved));
        self.ending(grammar, self.symbol, &old.right[1..], statements.collect(), old)
    }

    /// `R → ε`
    fn end(&self, grammar: &Grammar, old: &Production) -> Production {
        let copy = |&(a, result): &_| {
            Statement::copy(Occurrence { i: 0, a: result }, Occurrence { i: 0, a }, old.span)
        };
        grammar.production(
            self.symbol,
            Vec::new(),
            self.results.iter().map(copy).collect(),
            old.span,
        )
    }
}
