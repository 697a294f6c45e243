//! Renames the symbols that the `.grammar` notation cannot spell, such as `[Stm]` and `stmt-list`.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::tokens::{EMPTY_SPELLINGS, is_in_name};
use crate::grammar::model::Grammar;

impl Grammar {
    pub fn with_plain_names(mut self) -> Self {
        let named =
            self.symbols.iter().enumerate().filter(|(x, it)| *x != self.end && !it.is_literal);
        let members = self.precedences.levels.iter().flat_map(|level| &level.members);
        let in_productions = self.productions.iter().filter_map(|it| it.precedence.as_ref());
        let others = members.chain(in_productions).filter(|it| !it.starts_with('"'));
        let all =
            Vec::from_iter(named.map(|(_, symbol)| symbol.name.clone()).chain(others.cloned()));
        let mut taken: HashSet<Rc<str>> = all.iter().cloned().collect();
        let mut renamed = HashMap::new();
        for name in all {
            let stem = plain_name(&name);
            if stem == *name || renamed.contains_key(&name) {
                continue;
            }
            let numbered = (2..).map(|number| format!("{stem}_{number}"));
            let mut candidates = [stem.clone()].into_iter().chain(numbered).map(Rc::<str>::from);
            renamed.extend(candidates.find(|it| taken.insert(it.clone())).map(|it| (name, it)));
        }
        let symbols = self.symbols.iter_mut().filter(|it| !it.is_literal).map(|it| &mut it.name);
        let members = self.precedences.levels.iter_mut().flat_map(|level| &mut level.members);
        let in_productions = self
            .productions
            .iter_mut()
            .flat_map(|it| it.names.iter_mut().chain(&mut it.precedence));
        for name in symbols.chain(members).chain(in_productions) {
            *name = renamed.get(name).unwrap_or(name).clone();
        }
        self
    }
}

fn plain_name(name: &str) -> String {
    let name = name.replace("$@", "action").replace('[', "List").replace(']', "");
    let plain = name.replace(|c: char| !is_in_name(c) && !matches!(c, '\'' | '′'), "_");
    let is_name = plain.starts_with(|c: char| c.is_alphabetic() || c == '_');
    if is_name && !EMPTY_SPELLINGS.contains(&plain.as_str()) { plain } else { format!("_{plain}") }
}
