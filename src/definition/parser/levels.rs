//! Where a form that is added to a sort goes, if productions build that sort.
//!
//! Productions for expressions are a chain such as `Exp`, `Term`, `Factor`, whose last link has the
//! parentheses. A link has the level that its name ends in, as `Exp11` does, or else its position.

use std::rc::Rc;

use super::actions::child;
use super::generated::{GrammarSymbol, RightSide};
use super::productions::Productions;
use crate::definition::forms::{Associativity, Level};
use crate::term::Fixity;

/// A form with the text that it has where no level restricts its operands.
pub struct AddedForm {
    /// The nonterminal for its sort.
    pub head: Rc<str>,
    pub text: RightSide,
    pub level: Option<Level>,
    pub fixity: Fixity,
    /// Whether it is an operand of any other form, as one with literals at both ends is.
    pub is_closed: bool,
}

/// Nonterminals with their levels, the loosest first.
pub struct Chain(Vec<(Rc<str>, u32)>);

impl Chain {
    pub fn find(head: &Rc<str>, productions: &Productions) -> Self {
        let mut names = vec![head.clone()];
        let tighter = |names: &[Rc<str>]| {
            productions.passed_on(names.last()?, 1).find(|it| !names.contains(it))
        };
        while let Some(next) = tighter(&names) {
            names.push(next);
        }
        let has_parentheses = |name: &Rc<str>| productions.passed_on(name, 3).any(|it| it == *head);
        names.truncate(names.iter().rposition(has_parentheses).map_or(1, |last| last + 1));
        let number =
            |name: &str| name.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().ok();
        let is_numbered = names.iter().any(|name| number(name).is_some());
        let (last, mut level) = (names.len() - 1, 0);
        let with_level = |(at, name): (usize, Rc<str>)| {
            level = if is_numbered { number(&name).unwrap_or(level) } else { level + 1 };
            (name, if at == last { u32::MAX } else { level })
        };
        Self(names.into_iter().enumerate().map(with_level).collect())
    }

    pub fn add(&mut self, form: AddedForm, productions: &mut Productions) {
        let AddedForm { mut text, level, fixity, is_closed, .. } = form;
        let last = self.0.len() - 1;
        let at = match level {
            _ if last == 0 || is_closed => last,
            Some(level) => self.link(level.number.min(u32::MAX - 1), productions),
            None => self.0.iter().position(|it| productions.count(&it.0) > 1).unwrap_or(0),
        };
        let associativity = level.map_or(Associativity::Right, |level| level.associativity);
        let operand = |is_own_level: bool| {
            let link = if is_own_level { at } else { at + 1 };
            GrammarSymbol::Named(self.0[link.min(self.0.len() - 1)].0.clone())
        };
        let is_postfix = fixity.right.is_none();
        if let Some(first) = text.symbols.first_mut().filter(|_| last > 0 && fixity.left.is_some())
        {
            *first = operand(associativity == Associativity::Left || is_postfix);
        }
        let is_prefix = fixity.left.is_none();
        if let Some(end) = text.symbols.last_mut().filter(|_| last > 0 && fixity.right.is_some()) {
            *end = operand(associativity == Associativity::Right || is_prefix);
        }
        productions.add(self.0[at].0.clone(), text);
    }

    /// The position of the link for `level`, which is made if there is none.
    fn link(&mut self, level: u32, productions: &mut Productions) -> usize {
        let at = self.0.partition_point(|link| link.1 < level);
        if self.0[at].1 == level {
            return at;
        }
        let stem = self.0[0].0.trim_end_matches(|c: char| c.is_ascii_digit());
        let new = productions.new_name(&format!("{stem}{level}"));
        let (own, tighter) = match at.checked_sub(1) {
            Some(looser) => {
                productions.replace_symbol(&self.0[looser].0, &self.0[at].0, &new);
                (new, self.0[at].0.clone())
            }
            // The rest of the grammar names the first link, so that keeps its name.
            None => {
                productions.rename_left_side(&self.0[0].0, &new);
                (std::mem::replace(&mut self.0[0].0, new.clone()), new)
            }
        };
        let unit = RightSide { symbols: vec![GrammarSymbol::Named(tighter)], action: child(0) };
        productions.add(own.clone(), unit);
        self.0.insert(at, (own, level));
        at
    }
}
