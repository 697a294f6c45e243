//! A rule book as the search runs it.

use std::rc::Rc;

use super::pattern::Pattern;
use crate::book::{Kind, PremiseId, RuleId, Steps};
use crate::runtime::FastMap;
use crate::source::diagnostic::PremiseRef;
use crate::term::{Fingerprint, Form, Notation, Shape, Signature, Sort, Symbol, Term};

pub struct CompiledBook {
    pub(super) kind: Kind,
    pub(super) notation: Rc<Notation>,
    pub(super) judgments: Vec<Judgment>,
    /// The equations of each function. An equation is a rule with one result.
    pub(super) functions: FastMap<Form, Vec<Rule>>,
    /// The clauses of each side condition, as equations from its given arguments to the others.
    pub(super) giving: FastMap<Form, Vec<Rule>>,
    pub(super) root: Option<CompiledRoot>,
}

/// The `program` section, as equations.
pub struct CompiledRoot {
    pub form: Form,
    /// From a program to all the slots of the judgment about it.
    pub start: Rule,
    /// In small steps: how they follow one another, and what matches the state at the end.
    pub steps: Option<(Steps, Rule)>,
    /// From the program, the results and that state to what is printed.
    pub prints: Option<Rule>,
}

pub struct Judgment {
    pub form: Form,
    pub number: u8,
    /// Whether its subject is a part of a program, which a check or a run must never make up.
    pub is_about_programs: bool,
    pub rules: Vec<Rule>,
    pub conversions: Vec<Rule>,
    /// For each constructor of the subject, the rules that can be about it.
    pub by_constructor: FastMap<Form, Vec<usize>>,
    /// Those that can be about a subject with any other constructor, or with none.
    pub general: Vec<usize>,
    pub all: Vec<usize>,
}

pub struct Rule {
    pub id: RuleId,
    pub name: Symbol,
    pub givens: Vec<Pattern>,
    pub premises: Vec<Premise>,
    pub results: Vec<Pattern>,
    /// How many plain registers and how many lists it needs.
    pub registers: (usize, usize),
    /// The register for the table of functions.
    pub table: Option<usize>,
    /// Whether it can ask for its own judgment for ever, as transitivity does.
    pub is_unguided: bool,
    /// Whether it is a conversion that needs to be told what to give.
    pub has_open_result: bool,
}

pub struct Premise {
    pub id: PremiseId,
    pub reference: PremiseRef,
    pub kind: PremiseKind,
    pub form: Form,
    pub parts: Vec<Pattern>,
    pub for_all: bool,
    /// The text of its `[else …]`.
    pub failure: Option<Symbol>,
}

#[derive(Clone, Copy)]
pub enum PremiseKind {
    Judgment {
        judgment: usize,
        tail: Option<Tail>,
    },
    /// The premise whose result a conversion converts.
    Converted,
    /// The side with this position is built, and the other is matched against it.
    Equation {
        built: usize,
    },
    Test,
    /// A side condition that is to give its arguments after the first `inputs`.
    Giving {
        inputs: usize,
    },
    /// `i ∈ 1..n`, where nothing has given `i`.
    Pick,
    Input(Sort),
    Output,
}

/// A last premise whose results are the conclusion's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tail {
    Unconditional,
    /// They must have the constructors and sorts with this fingerprint.
    Filtered(Fingerprint),
}

impl CompiledBook {
    /// Whether a conversion finds its result by another judgment, as subsumption does.
    pub fn has_subsumption(&self) -> bool {
        let mut conversions = self.judgments.iter().flat_map(|judgment| &judgment.conversions);
        conversions.any(|rule| rule.judgments() > 1)
    }

    pub(super) fn signature(&self) -> &Signature {
        &self.notation.signature
    }

    pub(super) fn judgment(&self, form: Form) -> Option<&Judgment> {
        self.judgments.iter().find(|judgment| judgment.form == form)
    }
}

impl Judgment {
    /// The rules that could be about `subject`, in the order of the book.
    pub fn rules_about(&self, subject: Option<&Term>) -> impl Iterator<Item = &Rule> {
        let positions = match subject.map(Term::shape) {
            None | Some(Shape::Variable(_)) => &self.all,
            Some(Shape::Apply(form, _)) => self.by_constructor.get(form).unwrap_or(&self.general),
            Some(_) => &self.general,
        };
        positions.iter().map(|&position| &self.rules[position])
    }
}

impl Rule {
    /// How many of its premises are judgments. One under `∀` counts as two.
    pub fn judgments(&self) -> usize {
        let judgments = self.premises.iter().filter(|premise| premise.is_judgment());
        judgments.map(|premise| 1 + usize::from(premise.for_all)).sum()
    }

    /// Those of its conclusion and of its premises.
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        let premises = self.premises.iter().flat_map(|premise| &premise.parts);
        self.givens.iter().chain(&self.results).chain(premises)
    }
}

impl Premise {
    /// Those of its parts that an answer is matched against.
    pub fn results(&self) -> &[Pattern] {
        match self.kind {
            PremiseKind::Test => &self.parts[..1],
            PremiseKind::Pick => &self.parts[1..2],
            _ => &self.parts[self.form.inputs()..],
        }
    }

    pub fn is_judgment(&self) -> bool {
        matches!(self.kind, PremiseKind::Judgment { .. } | PremiseKind::Converted)
    }

    pub fn tail(&self) -> Option<Tail> {
        if let PremiseKind::Judgment { tail, .. } = self.kind { tail } else { None }
    }
}
