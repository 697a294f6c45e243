//! The text of a language, and what each thread has made of it. Terms are not shared between threads.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use crate::book::{Books, Kind, Part};
use crate::definition::{Definition, in_edition};
use crate::runtime::Ints;
use crate::search::{CompiledBook, RandomSyntax};
use crate::source::{Diagnostic, Source};
use crate::term::{Form, Symbol};

/// Declares the forms of a built-in language that Rust code names. Each has its sort and a pattern
/// as a rule would write it, and is looked up in the book when it is first used.
macro_rules! forms {
    (in $text:expr, $kind:ident: $($(#[$doc:meta])* $visibility:vis $name:ident: $sort:literal = $pattern:literal;)*) => {$(
        $(#[$doc])*
        $visibility static $name: std::sync::LazyLock<$crate::term::Form> =
            std::sync::LazyLock::new(|| $text.form($crate::book::Kind::$kind, $sort, $pattern));
    )*};
}
pub(crate) use forms;

pub struct LanguageText {
    /// The name and the text of each of its files. A built-in language has three: its syntax, its
    /// typing and its evaluation.
    pub files: &'static [(Symbol, Symbol)],
    /// The name of a built-in language, which picks one of the editions in those files.
    pub built_in: Option<Symbol>,
}

pub struct Loaded {
    pub definition: Definition,
    /// For each part and each kind of integers.
    compiled: [[OnceCell<CompiledBook>; 2]; 2],
    random_syntax: OnceCell<RandomSyntax>,
}

/// The texts are static or interned, so their addresses tell them apart.
type Key = (usize, usize, Option<Symbol>);

thread_local!(static LOADED: RefCell<HashMap<Key, Rc<Loaded>>> = RefCell::default());

impl LanguageText {
    /// Each of its files. The first has the header of its own edition.
    pub fn sources(&self) -> Vec<Source> {
        let source = |&(name, text): &(Symbol, Symbol)| Source::new(name, text);
        let mut sources = Vec::from_iter(self.files.iter().map(source));
        sources[0] = self.with_own_header(&sources[0]);
        sources
    }

    pub fn with_own_header(&self, first: &Source) -> Source {
        let text = self.built_in.map_or(first.text().into(), |name| in_edition(first, name));
        Source::new(first.name(), text)
    }

    /// The whole language as one file.
    pub fn source(&self) -> Source {
        joined(&self.sources())
    }

    fn key(&self) -> Key {
        (self.files[0].0.as_ptr().addr(), self.files[0].1.as_ptr().addr(), self.built_in)
    }

    pub fn is_loaded(&self) -> bool {
        LOADED.with_borrow(|all| all.contains_key(&self.key()))
    }

    pub fn load(&self) -> Result<Rc<Loaded>, Vec<Diagnostic>> {
        if let Some(known) = LOADED.with_borrow(|all| all.get(&self.key()).cloned()) {
            return Ok(known);
        }
        let definition = match self.built_in {
            Some(_) => Definition::built_in(self.source().into()),
            None => Definition::load(self.source().into())?,
        };
        let loaded = Rc::new(Loaded {
            definition,
            compiled: Default::default(),
            random_syntax: OnceCell::new(),
        });
        LOADED.with_borrow_mut(|all| all.insert(self.key(), loaded.clone()));
        Ok(loaded)
    }

    /// For a text that is built in, or that some thread has loaded before.
    pub fn loaded(&self) -> Rc<Loaded> {
        self.load().unwrap_or_else(|_| unreachable!("the file has loaded before"))
    }

    pub fn form(&self, kind: Kind, sort: &str, pattern: &str) -> Form {
        self.loaded().definition.form(kind, sort, pattern)
    }
}

/// `files` as one text, with the name of the first and a line break between two.
pub fn joined(files: &[Source]) -> Source {
    Source::new(files[0].name(), Vec::from_iter(files.iter().map(Source::text)).join("\n"))
}

impl Books for LanguageText {
    fn part(&self, kind: Kind) -> Part {
        self.loaded().definition.part(kind).clone()
    }
}

impl Loaded {
    /// There is none if the language has no programs.
    pub fn random_syntax(&self) -> Option<&RandomSyntax> {
        let parser = self.definition.parser()?;
        Some(self.random_syntax.get_or_init(|| {
            let unparser = parser.unparser(self.definition.part(Kind::Typing));
            let book = self.compiled(Kind::Typing, Ints::Exact);
            RandomSyntax::new(book, parser.sort, &|phrase| unparser.has_text(phrase))
        }))
    }

    pub fn compiled(&self, kind: Kind, ints: Ints) -> &CompiledBook {
        let cell = &self.compiled[kind as usize][ints as usize];
        cell.get_or_init(|| CompiledBook::new(self.definition.part(kind), kind, ints))
    }
}
