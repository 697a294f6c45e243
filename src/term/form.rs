//! A constructor, judgment, function or side condition, with the way it is written. A form is only
//! syntax: what a function means is in the notation that has it.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::{LazyLock, OnceLock};

use internment::Intern;
use unicode_width::UnicodeWidthStr;

use super::operation::Operation;
use super::sort::{Sort, key};
use super::symbol::{Symbol, intern};
use super::template::{self, Piece, Role, Slot};

/// Declares forms that Rust code names. Each is made when it is first used.
macro_rules! forms {
    ($($(#[$doc:meta])* $visibility:vis $name:ident: $type:ty = $value:expr;)*) => {$(
        $(#[$doc])*
        $visibility static $name: std::sync::LazyLock<$type> = std::sync::LazyLock::new(|| $value);
    )*};
}
pub(crate) use forms;

/// The empty sequence.
pub static EMPTY: LazyLock<Form> = LazyLock::new(|| Form::new("Empty", "ε"));

/// An interned form, which is as cheap to copy and to compare as a number. Two forms are equal if
/// they have one sort and one template.
#[derive(Clone, Copy)]
pub struct Form(Intern<FormData>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum FormKind {
    Constructor,
    /// The first `inputs` arguments say what is asked, and the others give the answer.
    Judgment {
        inputs: usize,
        is_statement_level: bool,
    },
    Function,
    /// A map, written as a list of applications of the given form to a key and a value.
    Map(Form),
    Parentheses,
    /// A side condition that is true or false of its arguments.
    Test,
    /// A side condition that gives values to the metavariables on one side.
    Equation,
    /// A side condition that says that its argument is read or written.
    Effect(Direction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Input,
    Output,
}

pub struct FormData {
    pub sort: Sort,
    pub kind: FormKind,
    /// How tightly it binds.
    pub level: u8,
    /// A hash of its sort and its first template.
    pub key: u64,
    /// What it computes, if it is one of the operations that every declared language has.
    pub operation: Option<Operation>,
    /// Its pieces, if a rule file declares it. It has no templates then.
    declared: Option<Vec<Piece>>,
    /// The first is printed. The others are only read.
    templates: Vec<Symbol>,
    /// An edition of the language in which only the given templates are read.
    exception: Option<(Symbol, Vec<Symbol>)>,
    parsed: OnceLock<ParsedTemplates>,
}

struct ParsedTemplates {
    usual: Vec<Vec<Piece>>,
    exceptional: Vec<Vec<Piece>>,
    /// In the order of the arguments.
    slots: Vec<Slot>,
    width: u32,
    binds: bool,
}

/// The editions of a language in which a form is written in a certain way.
#[derive(Clone, Copy)]
pub enum Editions {
    All,
    AllBut(Symbol),
    Only(Symbol),
}

impl Editions {
    /// A rule file has no edition, and uses the usual spellings.
    pub fn include(self, edition: Option<&str>) -> bool {
        match self {
            Self::All => true,
            Self::AllBut(other) => edition != Some(other),
            Self::Only(own) => edition == Some(own),
        }
    }
}

impl Form {
    pub fn with_kind(sort: Sort, template: &str, kind: FormKind) -> Self {
        Self(Intern::new(FormData {
            sort,
            kind,
            level: u8::MAX,
            key: key(sort.key, template),
            operation: None,
            declared: None,
            templates: vec![intern(template)],
            exception: None,
            parsed: OnceLock::new(),
        }))
    }

    /// A form that a rule file declares. It is equal to those with the same `identity`.
    pub fn declared(identity: &str, sort: Sort, kind: FormKind, pieces: Vec<Piece>) -> Self {
        Self(Intern::new(FormData {
            sort,
            kind,
            level: u8::MAX,
            key: key(0, identity),
            operation: None,
            declared: Some(pieces),
            templates: Vec::new(),
            exception: None,
            parsed: OnceLock::new(),
        }))
    }

    pub fn with_operation(self, operation: Operation) -> Self {
        self.changed(|data| data.operation = Some(operation))
    }

    /// A constructor of `sort`.
    pub fn new(sort: &str, template: &str) -> Self {
        Self::with_kind(Sort::new(sort), template, FormKind::Constructor)
    }

    pub fn judgment(template: &str, inputs: usize) -> Self {
        let kind = FormKind::Judgment { inputs, is_statement_level: false };
        Self::with_kind(Sort::JUDGMENT, template, kind)
    }

    /// A judgment about a statement or a declaration: a natural place to cut a tree.
    pub fn statement_judgment(template: &str, inputs: usize) -> Self {
        let kind = FormKind::Judgment { inputs, is_statement_level: true };
        Self::with_kind(Sort::JUDGMENT, template, kind)
    }

    pub fn map(sort: &str, template: &str, pair: Form) -> Self {
        Self::with_kind(Sort::new(sort), template, FormKind::Map(pair))
    }

    pub fn parentheses(sort: &str, template: &str) -> Self {
        Self::with_kind(Sort::new(sort), template, FormKind::Parentheses)
    }

    pub fn equation(template: &str) -> Self {
        Self::with_kind(Sort::CONDITION, template, FormKind::Equation)
    }

    pub fn effect(template: &str, direction: Direction) -> Self {
        Self::with_kind(Sort::CONDITION, template, FormKind::Effect(direction))
    }

    fn changed(self, change: impl FnOnce(&mut FormData)) -> Self {
        let (templates, exception) = (self.templates.clone(), self.exception.clone());
        let (declared, parsed) = (self.declared.clone(), OnceLock::new());
        let mut data = FormData { declared, templates, exception, parsed, ..*self };
        change(&mut data);
        Self(Intern::new(data))
    }

    pub fn with_level(self, level: u8) -> Self {
        self.changed(|data| data.level = level)
    }

    /// It may be written by `template` too.
    pub fn also(self, template: &str) -> Self {
        self.changed(|data| data.templates.push(intern(template)))
    }

    /// In `edition`, it is read only by `template`.
    pub fn in_edition(self, edition: &str, template: &str) -> Self {
        self.changed(|data| data.exception = Some((intern(edition), vec![intern(template)])))
    }

    pub fn not_in_edition(self, edition: &str) -> Self {
        self.changed(|data| data.exception = Some((intern(edition), Vec::new())))
    }

    /// Its template, with each argument as the name of its sort.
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

    pub fn is_function(self) -> bool {
        matches!(self.kind, FormKind::Function | FormKind::Map(_))
    }

    pub fn is_statement_level(self) -> bool {
        matches!(self.kind, FormKind::Judgment { is_statement_level: true, .. })
    }

    pub fn inputs(self) -> usize {
        if let FormKind::Judgment { inputs, .. } = self.kind { inputs } else { 0 }
    }

    fn parsed(self) -> &'static ParsedTemplates {
        let data = self.0.as_ref();
        data.parsed.get_or_init(|| {
            let parse = |templates: &[Symbol]| {
                Vec::from_iter(templates.iter().copied().map(template::parse))
            };
            let usual = data.declared.clone().map_or_else(|| parse(&data.templates), |it| vec![it]);
            let mut slots = Vec::from_iter(usual[0].iter().filter_map(Piece::slot));
            slots.sort_by_key(|slot| slot.argument);
            let binds = slots.iter().any(|slot| matches!(slot.role, Role::Binder { .. }));
            let width = |piece: &Piece| match piece {
                Piece::Literal(literal) => literal.unicode.width() as u32,
                Piece::Slot(_) => 0,
            };
            // Never 0, so that the width of a term bounds its depth.
            let width = usual[0].iter().map(width).sum::<u32>().max(1);
            let exceptional = data.exception.as_ref().map(|(_, templates)| parse(templates));
            let exceptional = exceptional.unwrap_or_default();
            ParsedTemplates { usual, exceptional, slots, width, binds }
        })
    }

    /// The way in which it is printed.
    pub fn pieces(self) -> &'static [Piece] {
        &self.parsed().usual[0]
    }

    /// Each way to read it, with the editions that have that way.
    pub fn readings(self) -> impl Iterator<Item = (&'static [Piece], Editions)> {
        let (others, own) = match self.exception {
            Some((edition, _)) => (Editions::AllBut(edition), Editions::Only(edition)),
            None => (Editions::All, Editions::All),
        };
        let ParsedTemplates { usual, exceptional, .. } = self.parsed();
        let exceptional = exceptional.iter().map(move |pieces| (pieces.as_slice(), own));
        usual.iter().map(move |pieces| (pieces.as_slice(), others)).chain(exceptional)
    }

    /// The columns that its literal text takes.
    pub fn width(self) -> u32 {
        self.parsed().width
    }

    /// The slot of each argument.
    pub fn slots(self) -> impl Iterator<Item = Slot> + Clone {
        self.parsed().slots.iter().copied()
    }

    /// Whether it binds a variable.
    pub fn binds(self) -> bool {
        self.parsed().binds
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

/// For the interner, which must tell apart forms that differ in anything.
impl PartialEq for FormData {
    fn eq(&self, other: &Self) -> bool {
        (self.key, self.kind, self.level) == (other.key, other.kind, other.level)
            && (&self.templates, &self.exception) == (&other.templates, &other.exception)
            && (self.operation, &self.declared) == (other.operation, &other.declared)
    }
}

impl Eq for FormData {}

impl Hash for FormData {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}
