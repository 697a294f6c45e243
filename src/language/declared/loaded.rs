//! What has been made of a rule file. Terms are not shared between threads, so each has its own.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use crate::book::{Book, Kind, RuleFile};
use crate::definition::Definition;
use crate::runtime::Ints;
use crate::search::CompiledBook;
use crate::source::{Diagnostic, Source};
use crate::term::{Notation, Symbol};

pub struct Loaded {
    pub source: Rc<Source>,
    pub definition: Definition,
    /// For each part and each kind of integers.
    compiled: [[OnceCell<Option<CompiledBook>>; 2]; 2],
}

impl Loaded {
    /// `file` and `text` are interned, so their addresses tell them apart.
    pub fn get(file: Symbol, text: Symbol) -> Result<Rc<Self>, Vec<Diagnostic>> {
        thread_local!(static ALL: RefCell<HashMap<[usize; 2], Rc<Loaded>>> = RefCell::default());
        let key = [file, text].map(|symbol| symbol.as_ptr().addr());
        if let Some(known) = ALL.with_borrow(|all| all.get(&key).cloned()) {
            return Ok(known);
        }
        let source = Rc::new(Source::new(file, text));
        let loaded = Rc::new(Self {
            definition: Definition::load(&source)?,
            source,
            compiled: Default::default(),
        });
        ALL.with_borrow_mut(|all| all.insert(key, loaded.clone()));
        Ok(loaded)
    }

    /// The file of `rule_file`, which is made only once some thread has loaded that.
    pub fn again(rule_file: &RuleFile) -> Rc<Self> {
        Self::get(rule_file.file, rule_file.text)
            .unwrap_or_else(|_| unreachable!("the file has loaded before"))
    }

    pub fn contents(rule_file: &RuleFile) -> (Rc<Notation>, Rc<Book>) {
        let loaded = Self::again(rule_file);
        let part = loaded.definition.part(rule_file.kind);
        (part.notation.clone(), part.book.clone())
    }

    pub fn compiled(&self, kind: Kind, ints: Ints) -> Option<&CompiledBook> {
        let part = self.definition.part(kind);
        let cell = &self.compiled[kind as usize][ints as usize];
        cell.get_or_init(|| CompiledBook::new(&part.notation, &part.book, kind, ints)).as_ref()
    }
}
