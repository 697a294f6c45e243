//! What a compact derivation leaves out, as people do when they write one by hand.

use super::shortener::{subject_of, without_sequence};
use super::view::{View, ViewItem};
use crate::book::RuleId;
use crate::derivation::{Derivation, Status};
use crate::source::wording::{count, join_list};
use crate::term::Term;

/// After this many premises a flattened step nests again, so that it can be cut into pieces.
const MOST_PREMISES: usize = 16;

/// The rules whose steps are missing from a compact view.
#[derive(Default)]
pub struct Omissions {
    flattened: Vec<RuleId>,
    left_out: Vec<RuleId>,
    steps_left_out: usize,
}

/// A step that is kept, while the items above it are looked at.
struct Host {
    /// The step whose premises it is taking: itself, or the last one that was merged into it.
    current: usize,
    premises: usize,
}

/// Takes the routine steps out of `view`. Their premises move down into their place.
pub fn compact(view: &mut View, derivation: &Derivation) -> Omissions {
    let mut omissions = Omissions::default();
    let mut is_kept = vec![true; view.len()];
    let mut is_cited = vec![false; view.len()];
    view.cited().for_each(|item| is_cited[item] = true);
    let mut hosts: Vec<Host> = Vec::new();
    for item in 0..view.len() {
        while hosts.pop_if(|host| view.end(host.current) <= item).is_some() {}
        if let Some(host) = hosts.last_mut() {
            let step = Step::at(view, derivation, item).filter(|_| !is_cited[item]);
            let below = || Step::at(view, derivation, host.current);
            let is_last = view.end(item) == view.end(host.current);
            match step {
                Some(step) if step.is_trivial() => {
                    omissions
                        .left_out
                        .extend(Some(step.rule).filter(|it| !omissions.left_out.contains(it)));
                    omissions.steps_left_out += 1;
                    is_kept[item] = false;
                }
                Some(step)
                    if is_last
                        && host.premises < MOST_PREMISES
                        && below().is_some_and(|below| step.continues(&below)) =>
                {
                    omissions
                        .flattened
                        .extend(Some(step.rule).filter(|it| !omissions.flattened.contains(it)));
                    host.current = item;
                    is_kept[item] = false;
                }
                _ => host.premises += 1,
            }
        }
        if is_kept[item] {
            hosts.push(Host { current: item, premises: 0 });
        }
    }
    view.retain(&is_kept);
    omissions
}

struct Step {
    rule: RuleId,
    holds: bool,
    conclusion: Term,
    first_premise: Option<Term>,
    has_one_premise: bool,
}

impl Step {
    /// The step at `item`, unless it is where the derivation fails.
    fn at(view: &View, derivation: &Derivation, item: usize) -> Option<Self> {
        let ViewItem::Step(index) = view.item(item) else { return None };
        let node = &derivation.nodes[index as usize];
        let mut premises = derivation.premises(index as usize);
        matches!(node.status, Status::Holds | Status::Unfinished).then_some(())?;
        Some(Self {
            rule: node.rule?,
            holds: node.status == Status::Holds,
            conclusion: derivation.conclusion(index as usize),
            first_premise: premises.next().map(|premise| derivation.conclusion(premise)),
            has_one_premise: premises.next().is_none(),
        })
    }

    /// Whether it is an axiom about a literal or a name, or only puts a `;` after its premise.
    fn is_trivial(&self) -> bool {
        let Some(subject) = subject_of(&self.conclusion).filter(|_| self.holds) else {
            return false;
        };
        match (subject.parts(), &self.first_premise) {
            ([], None) => subject.form().is_none_or(|form| form.width() <= 1),
            ([inner], Some(premise)) => {
                self.has_one_premise
                    && self.conclusion.form().is_some_and(|form| form.is_statement_level())
                    && is_juxtaposition(subject)
                    && subject_of(premise) == Some(without_sequence(inner))
            }
            _ => false,
        }
    }

    /// Whether it goes on with the sequence or the loop that `below` is about, by the same rule.
    fn continues(&self, below: &Self) -> bool {
        let Some(whole) = subject_of(&below.conclusion).filter(|_| self.rule == below.rule) else {
            return false;
        };
        let is_loop = subject_of(&self.conclusion) == Some(whole);
        let is_sequence = is_juxtaposition(whole) && whole.parts().len() == 2;
        // No environment may go missing, because later ones are defined from it.
        let shares_environments = (self.first_premise.as_ref())
            .is_some_and(|premise| environments(premise) == environments(&self.conclusion));
        (is_loop || is_sequence) && shares_environments && !self.has_one_premise
    }
}

/// Whether `term` is written as its parts, with at most one character besides.
fn is_juxtaposition(term: &Term) -> bool {
    term.form().is_some_and(|form| form.width() <= 1)
}

/// What `judgment` is given besides its phrase.
fn environments(judgment: &Term) -> &[Term] {
    &judgment.parts()[..judgment.form().map_or(0, |form| form.inputs().saturating_sub(1))]
}

impl Omissions {
    pub fn remark(&self, derivation: &Derivation) -> String {
        let names = |rules: &[RuleId]| {
            let name = |&rule: &RuleId| derivation.rule_set.rule_file.rule_name(rule);
            join_list(&Vec::from_iter(rules.iter().map(name)), "and")
        };
        let mut remark = String::from("Compact: the side conditions that hold are left out");
        if self.steps_left_out > 0 {
            let verb = if self.steps_left_out == 1 { "is" } else { "are" };
            let steps = count(self.steps_left_out, "step");
            remark += &format!(", and so {verb} {steps} by {}", names(&self.left_out));
        }
        if !self.flattened.is_empty() {
            remark += &format!(". Repeated steps by {} are drawn as one", names(&self.flattened));
        }
        remark + "."
    }
}
