//! Which definitions stand under each piece of a derivation: those of the names that it is the
//! first to use.

use std::collections::HashMap;

use super::names::{Definition, SHORT_ENVIRONMENT};
use super::printout::Printout;
use crate::term::text::{Class, Text};

/// About the columns that the definition of one update takes.
const UPDATE_WIDTH: u32 = 25;

pub struct Legend<'a> {
    printout: &'a Printout<'a>,
    /// The definitions that no piece has needed so far, by name, each with its place in the order.
    waiting: HashMap<String, (usize, Definition)>,
    count: usize,
}

impl<'a> Legend<'a> {
    pub fn new(printout: &'a Printout<'a>) -> Self {
        Self { printout, waiting: HashMap::new(), count: 0 }
    }

    /// The definitions that `lines` need, directly or not, and that were not given before.
    pub fn definitions_for(&mut self, lines: &[Text]) -> Vec<Definition> {
        let mut needed = Vec::new();
        let mut batch = self.take_named_in(lines);
        while !batch.is_empty() {
            for (_, definition) in &mut batch {
                self.write_out_if_shorter(definition);
            }
            let further = self.take_named_in(batch.iter().map(|(_, definition)| &definition.value));
            needed.append(&mut batch);
            batch = further;
        }
        needed.sort_by_key(|&(place, _)| place);
        // A side condition such as `syms₂ = syms₁ ⊕ {…}` is a definition already.
        let is_shown = |definition: &Definition| {
            let text = definition.text();
            lines.iter().any(|line| line.as_str() == text.as_str())
        };
        let is_small = lines.len() < 1000;
        needed.into_iter().map(|(_, it)| it).filter(|it| !(is_small && is_shown(it))).collect()
    }

    fn take_named_in<'t>(
        &mut self,
        lines: impl IntoIterator<Item = &'t Text>,
    ) -> Vec<(usize, Definition)> {
        for definition in self.printout.take_definitions() {
            self.count += 1;
            self.waiting.insert(definition.name.clone(), (self.count, definition));
        }
        let runs = lines.into_iter().flat_map(Text::runs);
        let names = runs.filter(|(class, _)| *class == Class::Name);
        names.filter_map(|(_, name)| self.waiting.remove(name)).collect()
    }

    /// The result of a step is shown before the updates that lead to it. Its value is given in
    /// their place, unless that is longer than they are.
    fn write_out_if_shorter(&self, definition: &mut Definition) {
        let Some(environment) = &definition.environment else { return };
        let waiting_before = |definition: &Definition| {
            self.waiting.get(definition.earlier.as_ref()?).map(|(_, earlier)| earlier)
        };
        let mut updates =
            std::iter::successors(waiting_before(definition), |it| waiting_before(it));
        let excess = environment.width().saturating_sub(2 * SHORT_ENVIRONMENT) / UPDATE_WIDTH;
        if updates.nth(excess as usize).is_some() {
            definition.value = self.printout.by_value(environment);
        }
    }
}
