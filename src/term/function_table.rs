//! The table of a program's functions, which all steps of a derivation share. A derivation writes
//! it once, as its `functions` section.

use super::notation::{Notation, Rewrite, TableDefinition};
use super::tree::Term;

/// A key and its value.
type Entry = (Term, Term);

#[derive(Clone, Copy)]
pub struct FunctionTable<'a> {
    pub definition: &'a TableDefinition,
    notation: &'a Notation,
}

impl Notation {
    pub fn function_table(&self) -> Option<FunctionTable<'_>> {
        Some(FunctionTable { definition: self.table.get()?, notation: self })
    }
}

impl FunctionTable<'_> {
    pub fn of_entries(self, entries: impl IntoIterator<Item = Entry>) -> Term {
        self.definition.form.map_of(entries)
    }

    pub fn of_program(self, program: &Term) -> Option<Term> {
        (self.definition.of_program)(program, self.notation)
    }

    /// What a line adds to the table, unless it holds a hole.
    pub fn entry_of_line(self, line: &Term) -> Option<Entry> {
        self.entry(&self.definition.of_line, line).filter(|_| !line.has_hole())
    }

    /// The entry for the function that `judgment` is about, if it is about one.
    pub fn entry_of_root(self, judgment: &Term) -> Option<Entry> {
        self.entry(&self.definition.of_root, judgment)
    }

    fn entry(self, rewrite: &Rewrite, term: &Term) -> Option<Entry> {
        let table = rewrite(term, self.notation).filter(|table| !table.has_hole())?;
        let (key, value) = *table.as_map()?.pairs().first()?;
        Some((key.clone(), value.clone()))
    }

    pub fn lines(self, table: &Term) -> Vec<Term> {
        let line = |(key, value): (&Term, &Term)| {
            let alone = self.of_entries([(key.clone(), value.clone())]);
            (self.definition.to_line)(&alone, self.notation)
        };
        table.as_map().into_iter().flat_map(|map| map.pairs()).filter_map(line).collect()
    }

    pub fn is_reserved(self, key: &Term) -> bool {
        self.definition.reserved.contains(key)
    }
}
