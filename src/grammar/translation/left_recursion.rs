//! From `A → A₁ α | β` to `A → β R` and `R → α R₁ | ε`, with the semantic rules carried over.
//!
//! For each synthesized attribute of `A`, `R` inherits its value so far and synthesizes its final
//! value. What `A` inherits, `R` inherits too.

use super::inlining::inline_first_symbol;
use crate::grammar::errors::grammar_error;
use crate::grammar::model::{Attribute, Grammar, Production, Statement, StatementKind, SymbolId};
use crate::grammar::occurrence::AttributeOccurrence;
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::source::wording::{join_list, quote};
use crate::source::{Diagnostic, Severity};

const CODE: &str = "grammar::left-recursion";

fn is_recursive(production: &Production) -> bool {
    production.right.first() == Some(&production.left)
}

/// Paull's algorithm. In each group of mutually left-recursive symbols, the earlier symbols are
/// inlined into the later ones, which leaves only direct recursion.
pub fn remove(original: &Grammar) -> Result<Grammar, Diagnostic> {
    let mut grammar = original.clone();
    let mut groups = FirstFollowSets::new(original).left_recursive_groups();
    groups.iter_mut().for_each(|group| group.sort_unstable());
    groups.sort();
    for (group, at) in groups.iter().flat_map(|group| (0..group.len()).map(move |at| (group, at))) {
        let mut own: Vec<_> =
            grammar.alternatives(group[at]).map(|(_, production)| production.clone()).collect();
        for &earlier in &group[..at] {
            own = with_first_replaced(&grammar, own, earlier)?;
        }
        let own = without_direct_recursion(&mut grammar, own)?;
        let mut productions = grammar.productions.clone();
        let first = grammar.symbols[group[at]].alternatives[0];
        productions.retain(|production| production.left != group[at]);
        productions.splice(first..first, own);
        grammar.set_productions(productions);
    }
    let sets = FirstFollowSets::new(&grammar);
    let Some(group) = sets.left_recursive_groups().pop() else { return Ok(grammar) };
    let enters = |(_, production): &(_, &Production)| {
        group.contains(&production.left)
            && sets.left_corners(&production.right).iter().any(|x| group.contains(x))
    };
    let group: Vec<_> = sets
        .useful_productions()
        .filter(enters)
        .map(|(_, production)| production)
        .take(6)
        .collect();
    let cited: Vec<_> = group.iter().map(|production| grammar.cite(production)).collect();
    let message = format!(
        "this left recursion hides behind a symbol that can be empty, in {}",
        join_list(&cited, "and")
    );
    Err(grammar_error(CODE, message, group[0].span).with_help(
        "write the production twice, with and without that symbol, and let the symbol not be empty",
    ))
}

/// A warning for each symbol that is recursive at both ends. It is ambiguous, so another tree may
/// be chosen after the rewrite.
pub fn ambiguity_warnings(grammar: &Grammar) -> Vec<Diagnostic> {
    let warning_for = |symbol: SymbolId| {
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
    grammar.nonterminals().filter_map(warning_for).collect()
}

fn with_first_replaced(
    grammar: &Grammar,
    productions: Vec<Production>,
    symbol: SymbolId,
) -> Result<Vec<Production>, Diagnostic> {
    const MAX_PRODUCTIONS: usize = 2000;
    let mut replaced = Vec::new();
    for outer in productions {
        if outer.right.first() != Some(&symbol) {
            replaced.push(outer);
            continue;
        }
        for (_, inner) in grammar.alternatives(symbol) {
            replaced.push(inline_first_symbol(grammar, &outer, inner)?);
        }
        if replaced.len() > MAX_PRODUCTIONS {
            return Err(grammar_error(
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
    recursive.iter().try_for_each(|production| check_removable(grammar, production))?;
    let tail = TailNonterminal::add(grammar, first.left);
    let rounds = recursive.iter().map(|round| tail.recursive_production(grammar, round));
    Ok(bases
        .iter()
        .map(|base| tail.base_production(grammar, base))
        .chain(rounds)
        .chain([tail.empty_production(grammar, first)])
        .collect())
}

fn check_removable(grammar: &Grammar, production: &Production) -> Result<(), Diagnostic> {
    if production.right.len() == 1 {
        return Err(grammar_error(
            CODE,
            format!("{} derives its symbol from itself", grammar.cite(production)),
            production.span,
        ));
    }
    for statement in &production.statements {
        let message = match statement.kind {
            StatementKind::Print if statement.position == 0 => {
                "this `print` runs before the recursion, once for each round that is yet to be read"
                    .into()
            }
            StatementKind::Define(target @ AttributeOccurrence { i: 1, a })
                if statement.copy_source() != Some(AttributeOccurrence { i: 0, a }) =>
            {
                let [own, parents] = [target, AttributeOccurrence { i: 0, a }]
                    .map(|at| quote(&grammar.label(production, at)));
                format!(
                    "{own} is not a copy of {parents}, so its value depends on rounds that are yet to be read"
                )
            }
            _ => continue,
        };
        return Err(grammar_error(CODE, message, statement.span)
            .with_prefix("the left recursion cannot be removed"));
    }
    Ok(())
}

/// The new nonterminal `R`. It first has the attributes of `A`, all inherited, and then a
/// synthesized one for each final value.
struct TailNonterminal {
    symbol: SymbolId,
    inherited: Vec<usize>,
    /// For each synthesized attribute of `A`, its number and that of its final value.
    results: Vec<(usize, usize)>,
}

impl TailNonterminal {
    fn add(grammar: &mut Grammar, recursive: SymbolId) -> Self {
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
    fn with_tail(
        &self,
        grammar: &Grammar,
        left: SymbolId,
        right: &[SymbolId],
        mut statements: Vec<Statement>,
        old: &Production,
    ) -> Production {
        let (at, i) = (|i, a| AttributeOccurrence { i, a }, right.len() + 1);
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
    fn base_production(&self, grammar: &Grammar, old: &Production) -> Production {
        let moved = |at: AttributeOccurrence| match at.i {
            0 if !self.inherited.contains(&at.a) => {
                AttributeOccurrence { i: old.right.len() + 1, ..at }
            }
            _ => at,
        };
        let statements = old
            .statements
            .iter()
            .map(|statement| statement.map_occurrences(statement.position, &moved));
        self.with_tail(grammar, old.left, &old.right, statements.collect(), old)
    }

    /// `R → α R₁`
    fn recursive_production(&self, grammar: &Grammar, old: &Production) -> Production {
        let moved = |at: AttributeOccurrence| match at.i {
            0 if !self.inherited.contains(&at.a) => {
                AttributeOccurrence { i: old.right.len(), ..at }
            }
            i => AttributeOccurrence { i: i.saturating_sub(1), ..at },
        };
        let kept = old
            .statements
            .iter()
            .filter(|statement| statement.target().is_none_or(|target| target.i != 1));
        let statements = kept.map(|statement| {
            statement.map_occurrences(statement.position.saturating_sub(1), &moved)
        });
        self.with_tail(grammar, self.symbol, &old.right[1..], statements.collect(), old)
    }

    /// `R → ε`
    fn empty_production(&self, grammar: &Grammar, old: &Production) -> Production {
        let copy = |&(a, result): &_| {
            Statement::copy(
                AttributeOccurrence { i: 0, a: result },
                AttributeOccurrence { i: 0, a },
                old.span,
            )
        };
        grammar.production(
            self.symbol,
            Vec::new(),
            self.results.iter().map(copy).collect(),
            old.span,
        )
    }
}
