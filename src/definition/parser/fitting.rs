//! Making what a symbol has built fit the slot that it fills. A list can become a sequence, one
//! statement a sequence of one, and a term what an abbreviation says that it stands for there.

use crate::runtime::FastMap;
use crate::source::Span;
use crate::term::template::Count;
use crate::term::{Declaration, Form, FormKind, Shape, Signature, Sort, Term};

/// A way to make a term of some sort from terms of the sort `member`.
#[derive(Clone)]
struct Conversion {
    member: Sort,
    form: Form,
    kind: ConversionKind,
}

#[derive(Clone)]
enum ConversionKind {
    /// The form is only a list, as `d₁ … dₙ` is.
    List,
    /// The form is a first member and the rest, which is this `ε` in the end.
    Sequence(Term),
    /// The form is an abbreviation that is only a slot.
    Abbreviation,
}

pub struct Fitter {
    pub signature: Signature,
    conversions: FastMap<Sort, Conversion>,
}

/// A term that does not fit its slot, and the sort of that.
pub struct Misfit(pub Term, pub Sort);

impl Fitter {
    pub fn new(signature: Signature) -> Self {
        let conversion = |own: &Declaration| Some((own.sort, conversion(own, &signature)?));
        Self {
            conversions: signature.declarations.iter().filter_map(conversion).collect(),
            signature,
        }
    }

    /// Whether a term like `sample`, or a list of such, can fill a slot of `sort`.
    pub fn accepts(&self, sort: Sort, sample: &Term) -> bool {
        let converts = |it: &Conversion| self.signature.admits(it.member, sample);
        self.signature.admits(sort, sample) || self.conversions.get(&sort).is_some_and(converts)
    }

    /// The members that `term` is made from, if it is a sequence or only a list.
    pub fn members(&self, term: &Term) -> Option<Vec<Term>> {
        let mut all = self.conversions.values();
        all.find_map(|Conversion { form, kind, .. }| match kind {
            ConversionKind::List if term.is(form) => {
                let list = &term.parts()[0];
                Some(if is_list(list) { list.parts().to_vec() } else { vec![list.clone()] })
            }
            ConversionKind::Sequence(empty) if term.is(form) || term == empty => {
                let rests = std::iter::successors(Some(term), |it| {
                    it.parts().get(1).filter(|_| it.is(form))
                });
                let first = |rest: &Term| {
                    if rest.is(form) { rest.parts()[0].clone() } else { rest.clone() }
                };
                Some(rests.filter(|rest| *rest != empty).map(first).collect())
            }
            _ => None,
        })
    }

    /// `form` applied to `arguments`, which stand within `span`.
    pub fn apply(&self, form: Form, arguments: Vec<Term>, span: Span) -> Result<Term, Misfit> {
        let mut fitted = Vec::with_capacity(arguments.len());
        for (at, (slot, argument)) in form.slots().zip(arguments).enumerate() {
            let fit = |term: Term| match !is_list(&term) && self.signature.admits(slot.sort, &term)
            {
                true => Ok(term),
                false => {
                    self.fit(term, &self.signature.argument_sorts(form, at, &[Sort::ANY]), span)
                }
            };
            fitted.push(match slot.is_list() {
                true => Term::list(
                    flattened(&argument).into_iter().map(fit).collect::<Result<Vec<_>, _>>()?,
                ),
                false => fit(argument)?,
            });
        }
        Ok(Term::apply(form, fitted).with_span(span))
    }

    /// `term` as one of any of `sorts`.
    pub fn fit(&self, term: Term, sorts: &[Sort], span: Span) -> Result<Term, Misfit> {
        if !is_list(&term) && sorts.iter().any(|&sort| self.signature.admits(sort, &term)) {
            return Ok(term);
        }
        let Some(Conversion { member, form, kind }) =
            sorts.iter().find_map(|it| self.conversions.get(it))
        else {
            return Err(Misfit(term, sorts[0]));
        };
        let members = flattened(&term);
        if let Some(wrong) = members.iter().find(|it| !self.signature.admits(*member, it)) {
            return Err(Misfit(wrong.clone(), *member));
        }
        let place = |term: &Term| term.span().unwrap_or(span);
        let last = members.last().map_or(span, place);
        match (kind, &members[..]) {
            (ConversionKind::List, _) => {
                let whole = members.first().map_or(span, place).to(last);
                Ok(form.apply([Term::list(members)]).with_span(whole))
            }
            (ConversionKind::Sequence(empty), _) => {
                let prepend = |rest, first: Term| {
                    let whole = place(&first).to(last);
                    form.apply([first, rest]).with_span(whole)
                };
                Ok(members
                    .into_iter()
                    .rev()
                    .fold(empty.clone().with_span(last.end_point()), prepend))
            }
            (ConversionKind::Abbreviation, [only]) => {
                Ok(form.apply([only.clone()]).with_span(last))
            }
            (ConversionKind::Abbreviation, _) => Err(Misfit(term, sorts[0])),
        }
    }
}

fn conversion(declaration: &Declaration, signature: &Signature) -> Option<Conversion> {
    let Declaration { sort, form, ref pieces, .. } = *declaration;
    let slots = declaration.slots();
    let kind = match (form.kind, &slots[..]) {
        (FormKind::Constructor, [only]) if only.is_list() && pieces.len() == 1 => {
            ConversionKind::List
        }
        (FormKind::Constructor, [_, rest])
            if rest.count == Count::Optional && rest.sort == sort =>
        {
            ConversionKind::Sequence(signature.empty_sequence(sort)?)
        }
        (FormKind::Abbreviation, [only]) if !only.is_list() && pieces.len() == 1 => {
            ConversionKind::Abbreviation
        }
        _ => return None,
    };
    Some(Conversion { member: slots[0].sort, form, kind })
}

pub fn is_list(term: &Term) -> bool {
    matches!(term.shape(), Shape::List(..))
}

/// The members of `list` and of the lists within it. Any other term is a list of one.
pub fn flattened(list: &Term) -> Vec<Term> {
    let (mut members, mut waiting) = (Vec::new(), vec![list]);
    while let Some(term) = waiting.pop() {
        match is_list(term) {
            true => waiting.extend(term.parts().iter().rev()),
            false => members.push(term.clone()),
        }
    }
    members
}
