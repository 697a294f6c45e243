//! A constructor, judgment, function or side condition, with the way it is written. A form is only
//! syntax: what a function means is in the notation that has it.

use std::hash::{Hash, Hasher};
use std::ops::Deref;

use internment::Intern;
use unicode_width::UnicodeWidthStr;

use super::operation::Operation;
use super::sort::{Sort, key};
use super::symbol::Symbol;
use super::template::{self, Piece, Role, Slot};

/// An interned form, which is as cheap to copy and to compare as a number.
#[derive(Clone, Copy)]
pub struct Form(Intern<FormData>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FormKind {
    Constructor,
    Judgment {
        /// The first `inputs` arguments say what is asked, and the others give the answer.
        inputs: usize,
        /// Whether its steps are a natural place to cut a tree.
        is_statement_level: bool,
        /// Whether it is derived once for each phrase, and cited after that.
        is_shared: bool,
    },
    Function,
    /// Another way to write a term. It is a function that is also applied to holes.
    Abbreviation,
    /// A map, written as a list of applications of the given form to a key and a value.
    Map(Form),
    /// A set, written as a list of its members.
    Set,
    /// A standard side condition that is true or false of its arguments.
    Test,
    /// A side condition that a rule file defines. It can give its arguments after the first `inputs`.
    Relation {
        inputs: usize,
    },
    /// A side condition that gives values to the metavariables on one side.
    Equation,
    /// A side condition that says that its argument is read or written.
    Effect(Direction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
}

#[derive(Clone, PartialEq, Eq)]
pub struct FormData {
    pub sort: Sort,
    pub kind: FormKind,
    /// How tightly it binds.
    pub level: u8,
    /// A hash of its identity.
    pub key: u64,
    /// What it computes, if it is one of the operations that every language has.
    pub operation: Option<Operation>,
    pieces: Vec<Piece>,
    /// In the order of the arguments.
    slots: Vec<Slot>,
    width: u32,
    binds: bool,
}

impl Form {
    /// A form that is equal to those with the same `identity`.
    pub fn new(identity: &str, sort: Sort, kind: FormKind, pieces: Vec<Piece>) -> Self {
        let mut slots = Vec::from_iter(pieces.iter().filter_map(Piece::slot));
        slots.sort_by_key(|slot| slot.argument);
        let width = |piece: &Piece| match piece {
            Piece::Literal(literal) => literal.unicode.width() as u32,
            Piece::Slot(_) => 0,
        };
        Self(Intern::new(FormData {
            sort,
            kind,
            level: u8::MAX,
            key: key(0, identity),
            operation: None,
            // Never 0, so that the width of a term bounds its depth.
            width: pieces.iter().map(width).sum::<u32>().max(1),
            binds: slots.iter().any(|slot| matches!(slot.role, Role::Binder { .. })),
            pieces,
            slots,
        }))
    }

    /// A constructor that belongs to no rule file, and is only printed. Each `$` in `template` is
    /// a slot.
    pub fn printed_as(sort: Sort, template: &str) -> Self {
        Self::new(template, sort, FormKind::Constructor, template::printed(template))
    }

    fn changed(self, change: impl FnOnce(&mut FormData)) -> Self {
        let mut data = FormData::clone(&self);
        change(&mut data);
        Self(Intern::new(data))
    }

    pub fn with_operation(self, operation: Operation) -> Self {
        self.changed(|data| data.operation = Some(operation))
    }

    pub fn with_level(self, level: u8) -> Self {
        self.changed(|data| data.level = level)
    }

    /// Its text, with each argument as the name of its sort.
    pub fn outline(self) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Literal(literal) => literal.unicode.to_owned(),
            Piece::Slot(slot) => slot.sort.name.to_uppercase(),
        };
        self.pieces().iter().map(piece).collect()
    }

    /// The name of a form without arguments.
    pub fn word(self) -> Option<Symbol> {
        if let [Piece::Literal(only)] = self.pieces() { Some(only.unicode) } else { None }
    }

    pub fn is_empty_sequence(self) -> bool {
        self.word() == Some("ε")
    }

    /// Whether an application of it stands for another term.
    pub fn is_function(self) -> bool {
        matches!(self.kind, FormKind::Function | FormKind::Abbreviation) || self.is_collection()
    }

    /// Whether it writes out a map or a set.
    pub fn is_collection(self) -> bool {
        matches!(self.kind, FormKind::Map(_) | FormKind::Set)
    }

    /// Whether a rule file gives it its meaning, by equations or clauses.
    pub fn is_defined_by_equations(self) -> bool {
        let is_own = self.kind == FormKind::Function && self.operation.is_none();
        is_own || matches!(self.kind, FormKind::Abbreviation | FormKind::Relation { .. })
    }

    pub fn is_statement_level(self) -> bool {
        matches!(self.kind, FormKind::Judgment { is_statement_level: true, .. })
    }

    pub fn is_shared(self) -> bool {
        matches!(self.kind, FormKind::Judgment { is_shared: true, .. })
    }

    /// How many given slots it has, if it is a judgment.
    pub fn inputs(self) -> usize {
        if let FormKind::Judgment { inputs, .. } = self.kind { inputs } else { 0 }
    }

    /// The way in which it is printed.
    pub fn pieces(self) -> &'static [Piece] {
        &self.0.as_ref().pieces
    }

    /// The columns that its literal text takes.
    pub fn width(self) -> u32 {
        self.width
    }

    /// The slot of each argument.
    pub fn slots(self) -> impl Iterator<Item = Slot> + Clone {
        self.0.as_ref().slots.iter().copied()
    }

    /// Whether it binds a variable.
    pub fn binds(self) -> bool {
        self.binds
    }
}

impl Deref for Form {
    type Target = FormData;

    fn deref(&self) -> &FormData {
        &self.0
    }
}

impl PartialEq for Form {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl Eq for Form {}

impl Hash for Form {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

impl Hash for FormData {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}
