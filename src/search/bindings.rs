//! The values of one rule's metavariables.

use smallvec::SmallVec;

use super::pattern::Register;
use super::rule::Rule;
use crate::runtime::Value;
use crate::term::{Index, Term};

/// A rule cannot make `n` greater than this.
const LONGEST_LIST: usize = 1 << 22;

#[derive(Clone)]
pub struct Bindings {
    /// The first is `i`, where no `∀` or ellipsis runs through it.
    plain: SmallVec<[Option<Term>; 8]>,
    lists: Vec<Vec<Option<Term>>>,
    /// `n`
    pub length: Option<usize>,
    /// `i`
    pub position: Option<usize>,
}

impl Bindings {
    pub fn new(rule: &Rule) -> Self {
        let (plain, lists) = rule.registers;
        Self {
            plain: std::iter::repeat_with(|| None).take(plain).collect(),
            lists: std::iter::repeat_with(Vec::new).take(lists).collect(),
            length: None,
            position: None,
        }
    }

    #[inline]
    pub fn get(&self, register: Register) -> Option<Term> {
        match (register, self.position) {
            (Register::Plain(at), _) => self.plain[at].clone(),
            (Register::Member(list, index), _) => {
                self.lists[list].get(self.subscript(index)?)?.clone()
            }
            (Register::Length, _) => Some(Term::int(self.length? as i64)),
            (Register::Position, Some(i)) => Some(Term::int(i as i64)),
            (Register::Position, None) => self.plain[0].clone(),
        }
    }

    /// Gives `None` if the rule has no such member, or if `n` would be no length.
    #[inline]
    pub fn set(&mut self, register: Register, term: Term) -> Option<()> {
        match register {
            Register::Plain(at) => self.plain[at] = Some(term),
            Register::Position => self.plain[0] = Some(term),
            Register::Length => self.length = Some(count(&term)?),
            Register::Member(list, index) => {
                let at = self.subscript(index)?;
                // `eₙ` of an empty list is no member, unless the rule has given `e₀` before.
                if at == 0 && index == Index::Last || self.length.is_some_and(|n| at > n) {
                    return None;
                }
                let members = &mut self.lists[list];
                members.resize(members.len().max(at + 1), None);
                members[at] = Some(term);
            }
        }
        Some(())
    }

    fn subscript(&self, index: Index) -> Option<usize> {
        let within = |i: &usize| self.length.is_some_and(|n| (1..=n).contains(i));
        let i = || self.position.or_else(|| count(self.plain[0].as_ref()?).filter(within));
        match index {
            Index::None => None,
            Index::At(number) => Some(number),
            Index::Each => i(),
            Index::Previous => i()?.checked_sub(1),
            Index::Last => self.length,
        }
    }

    /// Runs `work` with `i` at `position`.
    pub fn at<T>(&mut self, position: Option<usize>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.position, position);
        let result = work(self);
        self.position = outer;
        result
    }
}

fn count(term: &Term) -> Option<usize> {
    let Value::Int(n) = term.as_value()? else { return None };
    usize::try_from(*n).ok().filter(|&n| n <= LONGEST_LIST)
}
