//! A term of a rule, in the form in which the search matches and builds it.

use smallvec::SmallVec;

use crate::term::{Form, Index, Operation, Shape, Sort, Term};

/// The given slots or the results of a judgment, which are seldom more than two.
pub type Terms = SmallVec<[Term; 2]>;

/// Where an attempt keeps the value of a metavariable.
#[derive(Clone, Copy)]
pub enum Register {
    Plain(usize),
    /// A member of the list with this number.
    Member(usize, Index),
    /// `n`
    Length,
    /// `i`
    Position,
}

pub struct Metavariable {
    pub register: Register,
    pub sort: Sort,
    /// If its place can hold a term of another sort, so that a match has to look: what its own
    /// terms can begin with.
    pub check: Option<Heads>,
}

pub struct Heads {
    pub constructors: Vec<Form>,
    /// The sorts of its identifiers and values.
    pub atoms: Vec<Sort>,
}

pub enum Pattern {
    Anything,
    Ground(Term),
    Metavariable(Metavariable),
    Apply {
        form: Form,
        parts: Vec<Pattern>,
        /// A register for the whole term, if the rule is given it and uses it again. That saves
        /// building it, and keeps its place in the program.
        alias: Option<usize>,
        /// If it is a stack: the operation that gives its first part.
        pop: Option<Form>,
    },
    List(Vec<Pattern>),
    /// `e₁, …, eₙ` within a list, as its `i`th member.
    Repeat(Box<Pattern>),
    Call {
        form: Form,
        arguments: Vec<Pattern>,
        /// The sort that the result must have, if the function can give others.
        narrowed_to: Option<Sort>,
        /// Whether it is a map or a set whose keys a match has to find.
        takes_apart: bool,
    },
}

impl Pattern {
    /// A quick look at the constructors alone, which rules out most rules.
    pub fn could_match(&self, term: &Term) -> bool {
        match (self, term.shape()) {
            (_, Shape::Variable(_)) => true,
            (Self::Ground(own), _) => own == term || term.is_open() || term.has_binder(),
            (Self::Apply { form, parts, .. }, Shape::Apply(own, terms)) => {
                form == own && parts.iter().zip(terms).all(|(part, term)| part.could_match(term))
            }
            (Self::Apply { .. }, _) => false,
            (Self::Metavariable(Metavariable { check: Some(heads), .. }), shape) => match shape {
                Shape::Apply(form, _) => {
                    heads.constructors.contains(form) || form.sort == Sort::UNKNOWN
                }
                Shape::Value(value) => heads.atoms.contains(&Sort::of(value)),
                Shape::Name(_) => heads.atoms.contains(&Sort::ID),
                _ => true,
            },
            _ => true,
        }
    }

    /// It and each pattern within it.
    pub fn subpatterns(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(next.parts());
            Some(next)
        })
    }

    fn parts(&self) -> &[Self] {
        match self {
            Self::Apply { parts, .. } | Self::List(parts) | Self::Call { arguments: parts, .. } => {
                parts
            }
            Self::Repeat(member) => std::slice::from_ref(member),
            _ => &[],
        }
    }

    pub fn has_ellipsis(&self) -> bool {
        matches!(self, Self::Repeat(_)) || self.parts().iter().any(Self::has_ellipsis)
    }

    /// Whether it applies a function, or has `n` or a member of a list outside an ellipsis. Then it
    /// may need values that only the premises give.
    pub fn is_computed(&self) -> bool {
        match self {
            Self::Call { .. } => true,
            Self::Repeat(each) => each.subpatterns().any(|it| matches!(it, Self::Call { .. })),
            Self::Metavariable(meta) => !matches!(meta.register, Register::Plain(_)),
            _ => self.parts().iter().any(Self::is_computed),
        }
    }

    /// Whether only a known term can tell the length of its list, or the keys of its map.
    pub fn needs_its_term(&self, length: Option<usize>) -> bool {
        self.subpatterns().any(|it| match it {
            Self::Repeat(_) => length.is_none(),
            Self::Call { takes_apart, .. } => *takes_apart,
            _ => false,
        })
    }

    pub fn operation(&self) -> Option<Operation> {
        if let Self::Call { form, .. } = self { form.operation } else { None }
    }

    /// The constructor that a term must have to match it.
    pub fn constructor(&self) -> Option<Form> {
        match self {
            Self::Apply { form, .. } => Some(*form),
            Self::Ground(term) => term.form(),
            _ => None,
        }
    }
}
