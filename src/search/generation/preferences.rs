//! Which rules a goal should try first. Nothing here decides whether a program is well typed.

use super::syntax::weight;
use crate::search::matching::Matcher;
use crate::search::pattern::Pattern;
use crate::search::rule::{Judgment, Rule};
use crate::term::{Operation, Symbol, Term};

/// A rule, and the way in which a goal may use it.
#[derive(Clone, Copy)]
pub struct Candidate<'r> {
    pub rule: &'r Rule,
    pub usage: Usage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Plain,
    /// Its first premise is about a variable, as in `f x` or `!r`. So what is declared gets used.
    OnVariable,
    Conversion,
}

/// What a goal is like.
pub struct Situation<'a> {
    /// Its subject, which may be an unknown.
    pub subject: Option<&'a Term>,
    pub is_unknown: bool,
    pub size: usize,
    pub may_convert: bool,
    pub wants_variable: bool,
    /// The rules to use more often than the others, and those to use less often.
    pub favoured: &'a [Symbol],
    pub avoided: &'a [Symbol],
    pub salt: u64,
}

fn is_about_a_variable(rule: &Rule) -> bool {
    let is_lookup = |it: &Pattern| it.operation() == Some(Operation::Lookup);
    rule.judgments() == 0 && rule.patterns().flat_map(Pattern::subpatterns).any(is_lookup)
}

pub fn has_variables(judgment: &Judgment) -> bool {
    judgment.rules.iter().any(is_about_a_variable)
}

impl Situation<'_> {
    /// The rules that could apply, each with its weight.
    pub fn candidates<'r>(&self, judgment: &'r Judgment) -> Vec<(Candidate<'r>, usize)> {
        let rules = || {
            judgment
                .rules_about(self.subject)
                .filter(|it| !self.wants_variable || is_about_a_variable(it))
        };
        let on_variable = rules().filter(|rule| self.is_unknown && rule.judgments() > 0);
        let conversions = judgment.conversions.iter().filter(|_| self.may_convert);
        let all = (rules().map(|rule| (rule, Usage::Plain)))
            .chain(on_variable.map(|rule| (rule, Usage::OnVariable)))
            .chain(conversions.map(|rule| (rule, Usage::Conversion)));
        let candidates = all.map(|(rule, usage)| Candidate { rule, usage });
        candidates.map(|candidate| (candidate, self.weight(candidate))).collect()
    }

    /// A small goal prefers the rules with few premises, and most of all a variable.
    fn weight(&self, Candidate { rule, usage }: Candidate) -> usize {
        if !self.is_unknown {
            return if usage == Usage::Conversion { 1 } else { 200 };
        }
        let premises = rule.judgments() - usize::from(usage != Usage::Plain);
        let is_variable = usage != Usage::Plain || is_about_a_variable(rule);
        let by_size = match (premises, self.size) {
            (0, 0..=1) if is_variable && usage != Usage::OnVariable => 300,
            (0, 0..=1) => 100,
            (0, 2..=3) => {
                if is_variable {
                    24
                } else {
                    8
                }
            }
            (0, _) => {
                if is_variable {
                    3
                } else {
                    1
                }
            }
            (_, 0..=1) => 1 + 7 / premises.pow(3),
            _ if usage == Usage::OnVariable => 24,
            _ => 12,
        };
        let favour = if self.size > 1 && self.favoured.contains(&rule.name) { 4 } else { 1 };
        let usual = if self.avoided.contains(&rule.name) { 1 } else { 8 };
        by_size * favour * usual * weight(rule.id.position() as u64, self.salt)
    }
}

/// Whether a premise with these `slots` asks for a larger type than its `goal` has, though no
/// variable or constant has that within its own. Only a large phrase could have such a type.
pub fn asks_for_absent_type(
    matcher: &mut Matcher,
    judgment: &Judgment,
    slots: &[Term],
    goal: &[Term],
) -> bool {
    let (givens, [result]) = slots.split_at(judgment.form.inputs()) else { return false };
    let result = matcher.unknowns.resolve(result);
    let Some(own) = goal.last().map(|it| matcher.unknowns.resolve(it)) else { return false };
    if result.parts().is_empty() || result.width() <= own.width() {
        return false;
    }
    let axioms =
        judgment.rules.iter().filter(|rule| rule.judgments() == 0).flat_map(|it| &it.results);
    let constants =
        axioms.filter_map(|it| if let Pattern::Ground(term) = it { Some(term) } else { None });
    let known =
        givens[..givens.len().saturating_sub(1)].iter().chain(&matcher.table).chain(constants);
    let known = matcher.unknowns.resolve(&Term::list(known.cloned()));
    let is_like = |part: &Term| {
        let mark = matcher.unknowns.mark();
        let unifies = part.form() == result.form() && matcher.unify(part, &result).is_ok();
        matcher.unknowns.undo(mark);
        unifies
    };
    !known.subterms(|_| true).any(is_like)
}
