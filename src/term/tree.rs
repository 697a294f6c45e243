//! Terms: all that renderers and the verifier see of a judgment.

use std::rc::Rc;

use super::census::Counted;
use super::fingerprint::Fingerprint;
use super::form::Form;
use super::map::{OrderedMap, Summarised};
use super::meta::Meta;
use super::sort::Sort;
use crate::runtime::{FastSet, Value};
use crate::source::Span;
use crate::source::stack::ensure_sufficient_stack;

/// An immutable tree. Two terms are equal when their content is.
#[derive(Clone)]
pub struct Term(Rc<Node>);

pub type Map = OrderedMap<Term>;

#[derive(Clone)]
struct Node {
    shape: Shape,
    fingerprint: Fingerprint,
    /// About how many columns it takes to print in full.
    width: u32,
    is_open: bool,
    has_hole: bool,
    has_binder: bool,
    /// Where it stands in the program. It ends at 0 if that is not known, and equality ignores it.
    span: Span,
    _counted: Counted,
    /// The update that made this environment from an earlier one.
    origin: Option<Term>,
}

#[derive(Clone)]
pub enum Shape {
    Value(Value),
    Name(Rc<str>),
    Apply(Form, Box<[Term]>),
    List(Box<[Term]>),
    Map(Form, Box<Map>),
    /// `?`: a part that is missing.
    Hole,
    Meta(Box<Meta>),
    /// `x₁, …, xₙ` in a schema, as its `i`th member.
    Repeat(Term),
    /// A term that a search has yet to find, by its number.
    Variable(u32),
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.width > 200 {
            ensure_sufficient_stack(|| self.shape = Shape::Hole);
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint() == other.fingerprint()
    }
}

impl Eq for Term {}

impl Summarised for Term {
    fn fingerprint(&self) -> Fingerprint {
        self.0.fingerprint
    }

    fn width(&self) -> u32 {
        self.0.width
    }

    fn is_open(&self) -> bool {
        self.0.is_open
    }

    fn has_binder(&self) -> bool {
        self.0.has_binder
    }

    fn as_location(&self) -> Option<i64> {
        let number = if let [only] = self.parts() { only } else { self };
        match number.as_value()? {
            Value::Int(n) => Some(*n),
            Value::Big(n) if n.sign() == num_bigint::Sign::Plus => Some(i64::MAX),
            _ => None,
        }
    }

    fn with_location(&self, location: i64) -> Self {
        match self.parts() {
            [_] => self.with_parts(vec![Term::int(location)]),
            _ => Term::int(location),
        }
    }
}

impl Node {
    fn new(shape: Shape, fingerprint: Fingerprint, width: u32) -> Self {
        let (is_open, has_binder) = match &shape {
            Shape::Apply(form, _) => (form.is_function(), form.binds()),
            Shape::Map(_, map) => (map.is_open(), map.has_binder()),
            Shape::Meta(_) | Shape::Repeat(_) | Shape::Variable(_) => (true, false),
            Shape::Value(_) | Shape::Name(_) | Shape::List(..) | Shape::Hole => (false, false),
        };
        Self {
            has_hole: matches!(shape, Shape::Hole),
            shape,
            fingerprint,
            width,
            is_open,
            has_binder,
            span: Span::default(),
            _counted: Counted::new(),
            origin: None,
        }
    }
}

impl Form {
    pub fn apply<const N: usize>(self, arguments: [Term; N]) -> Term {
        Term::apply(self, arguments)
    }

    /// The map of this form with `pairs`, of which the last for each key counts.
    pub fn map_of(self, pairs: impl IntoIterator<Item = (Term, Term)>) -> Term {
        let mut map = Map::default();
        pairs.into_iter().for_each(|(key, value)| map.insert(key, value));
        Term::map(self, map)
    }
}

impl Term {
    fn leaf(shape: Shape, fingerprint: Fingerprint, width: usize) -> Self {
        Self(Rc::new(Node::new(shape, fingerprint, u32::try_from(width).unwrap_or(u32::MAX))))
    }

    fn branch(shape: Shape, tag: u64, width: u32) -> Self {
        let mut node = Node::new(shape, Fingerprint::of(tag), width);
        for part in parts(&node.shape) {
            node.fingerprint = node.fingerprint.then(part.fingerprint());
            node.width = node.width.saturating_add(part.width());
            node.is_open |= part.is_open();
            node.has_hole |= part.has_hole();
            node.has_binder |= part.has_binder();
        }
        Self(Rc::new(node))
    }

    pub fn value(value: Value) -> Self {
        let tagged = |tag, word| Fingerprint::of(tag).then_word(word);
        let (fingerprint, width) = match &value {
            Value::Null => (tagged(1, 0), 4),
            Value::Void => (tagged(1, 1), 4),
            Value::Bool(b) => (tagged(2, b.holds().into()), 5),
            Value::Int(n) => (tagged(3, *n as u64), n.unsigned_abs().max(1).ilog10() as usize + 1),
            Value::Double(d) => (tagged(4, if d.get().is_nan() { u64::MAX } else { d.0 }), 6),
            Value::Big(n) => {
                let sign = tagged(5, n.sign() as u64);
                (n.iter_u64_digits().fold(sign, Fingerprint::then_word), n.bits() as usize * 3 / 10)
            }
            Value::String(text) => (Fingerprint::of(6).then_bytes(text.as_bytes()), text.len() + 2),
        };
        Self::leaf(Shape::Value(value), fingerprint, width)
    }

    pub fn int(n: i64) -> Self {
        Self::value(Value::Int(n))
    }

    pub fn name(name: impl Into<Rc<str>>) -> Self {
        let name = name.into();
        let (fingerprint, width) = (Fingerprint::of(7).then_bytes(name.as_bytes()), name.len());
        Self::leaf(Shape::Name(name), fingerprint, width)
    }

    pub fn hole() -> Self {
        Self::leaf(Shape::Hole, Fingerprint::of(8), 1)
    }

    /// The value of a function of a hole. Unlike a `?`, it hides the arguments that were known.
    pub fn unknown() -> Self {
        Self::leaf(Shape::Hole, Fingerprint::of(12), 1)
    }

    /// The context of a judgment whose writer has left that out.
    pub fn omitted() -> Self {
        Self::leaf(Shape::Hole, Fingerprint::of(14), 1)
    }

    pub fn meta(meta: Meta) -> Self {
        // In ASCII, two metavariables such as `γ` and `g` would be alike.
        let fingerprint = Fingerprint::of(9).then_bytes(meta.spelling(false).as_bytes());
        let width = meta.spelling(true).len();
        Self::leaf(Shape::Meta(Box::new(meta)), fingerprint, width)
    }

    pub fn variable(number: u32) -> Self {
        Self::leaf(Shape::Variable(number), Fingerprint::of(13).then_word(number.into()), 1)
    }

    pub fn repeat(member: Term) -> Self {
        Self::branch(Shape::Repeat(member), 10, 8)
    }

    pub fn list(members: impl IntoIterator<Item = Term>) -> Self {
        let members: Box<[Term]> = members.into_iter().collect();
        let separators = 2 * members.len().saturating_sub(1) as u32;
        Self::branch(Shape::List(members), 11, separators)
    }

    pub fn apply(form: Form, arguments: impl Into<Box<[Term]>>) -> Self {
        Self::branch(Shape::Apply(form, arguments.into()), form.key, form.width())
    }

    pub fn map(form: Form, map: Map) -> Self {
        let (sum, width) = map.digest();
        let fingerprint = Fingerprint::of(!form.key).then(sum);
        Self::leaf(Shape::Map(form, Box::new(map)), fingerprint, width as usize + 2)
    }

    /// A map in which a writer has left some of the values open.
    pub fn map_with_holes(form: Form, map: Map) -> Self {
        let mut term = Self::map(form, map);
        if let Some(node) = Rc::get_mut(&mut term.0) {
            node.has_hole = true;
        }
        term
    }

    /// This environment, with the note that `update` made it from `earlier` and `arguments`. It can
    /// then be shown in those terms, but does not keep `earlier` alive.
    pub fn with_origin(mut self, update: Form, earlier: &Term, arguments: &[Term]) -> Term {
        if !Rc::ptr_eq(&self.0, &earlier.0) {
            let earlier = Self::leaf(Shape::Hole, earlier.fingerprint(), 1);
            // It may be shared with `earlier`, as when a block is left.
            Rc::make_mut(&mut self.0).origin =
                Some(Self::apply(update, [&[earlier], arguments].concat()));
        }
        self
    }

    /// This environment, to be shown as `formula`, which has the same value and needs no other
    /// environment.
    pub fn with_formula(mut self, formula: Term) -> Term {
        Rc::make_mut(&mut self.0).origin = Some(formula);
        self
    }

    pub fn with_span(mut self, span: Span) -> Term {
        if self.0.span != span {
            Rc::make_mut(&mut self.0).span = span;
        }
        self
    }

    /// Where it stands in the program, if it comes from there.
    pub fn span(&self) -> Option<Span> {
        Some(self.0.span).filter(|span| span.end() > 0)
    }

    /// The stack of environments `push(self, top)`, with its origin.
    pub fn pushed(&self, push: Form, top: Term) -> Term {
        push.apply([self.clone(), top.clone()]).with_origin(push, self, &[top])
    }

    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    pub fn fingerprint(&self) -> Fingerprint {
        self.0.fingerprint
    }

    /// It differs for equal phrases that stand in different places.
    pub fn fingerprint_with_place(&self) -> Fingerprint {
        self.0.fingerprint.then_word(self.0.span.start() as u64)
    }

    pub fn width(&self) -> u32 {
        self.0.width
    }

    /// Whether it holds a metavariable, a search's variable, or a function that is yet to be applied.
    pub fn is_open(&self) -> bool {
        self.0.is_open
    }

    pub fn has_hole(&self) -> bool {
        self.0.has_hole
    }

    pub fn has_binder(&self) -> bool {
        self.0.has_binder
    }

    pub fn is_hole(&self) -> bool {
        matches!(self.shape(), Shape::Hole)
    }

    pub fn origin(&self) -> Option<&Term> {
        self.0.origin.as_ref()
    }

    /// The arguments of an application, or the members of a list.
    pub fn parts(&self) -> &[Term] {
        parts(self.shape())
    }

    /// The same constructor over other parts.
    pub fn with_parts(&self, mut parts: Vec<Term>) -> Term {
        let term = match self.shape() {
            Shape::Apply(form, _) => Self::apply(*form, parts),
            Shape::List(..) => Self::list(parts),
            Shape::Repeat(_) => Self::repeat(parts.pop().unwrap_or_else(Self::hole)),
            _ => self.clone(),
        };
        term.with_span(self.0.span)
    }

    /// This term, with the second of each pair in the place that the first has in the program.
    pub fn replaced_in_place(&self, pairs: &[(&Term, &Term)]) -> Term {
        if let Some((_, new)) =
            pairs.iter().find(|(old, _)| *old == self && old.span() == self.span())
        {
            return (*new).clone();
        }
        let part = |part: &Term| ensure_sufficient_stack(|| part.replaced_in_place(pairs));
        self.with_parts(self.parts().iter().map(part).collect())
    }

    pub fn form(&self) -> Option<Form> {
        match self.shape() {
            Shape::Apply(form, _) | Shape::Map(form, _) => Some(*form),
            _ => None,
        }
    }

    pub fn is(&self, form: &Form) -> bool {
        self.form() == Some(*form)
    }

    /// The arguments, if this is an application of `form`.
    pub fn arguments_of<const N: usize>(&self, form: &Form) -> Option<&[Term; N]> {
        self.parts().try_into().ok().filter(|_| self.is(form))
    }

    pub fn as_value(&self) -> Option<&Value> {
        if let Shape::Value(value) = self.shape() { Some(value) } else { None }
    }

    pub fn as_meta(&self) -> Option<&Meta> {
        if let Shape::Meta(meta) = self.shape() { Some(meta) } else { None }
    }

    /// The given slots of a judgment, and its results.
    pub fn givens_and_results(&self) -> (&[Term], &[Term]) {
        self.parts().split_at(self.form().map_or(0, Form::inputs))
    }

    pub fn as_map(&self) -> Option<&Map> {
        if let Shape::Map(_, map) = self.shape() { Some(map) } else { None }
    }

    /// This map, after `change`.
    pub fn changed(&self, change: impl FnOnce(&mut Map)) -> Option<Term> {
        let mut map = self.as_map()?.clone();
        change(&mut map);
        Some(Self::map(self.form()?, map))
    }

    pub fn is_empty_sequence(&self) -> bool {
        self.form().is_some_and(Form::is_empty_sequence)
    }

    pub fn sort(&self) -> Option<Sort> {
        Some(match self.shape() {
            Shape::Value(value) => Sort::of(value),
            Shape::Name(_) => Sort::ID,
            Shape::Apply(form, _) | Shape::Map(form, _) => form.sort,
            Shape::Meta(meta) => meta.sort,
            Shape::List(..) | Shape::Hole | Shape::Repeat(_) | Shape::Variable(_) => return None,
        })
    }

    /// This judgment with holes for its results, if it has any.
    pub fn question(&self) -> Option<Term> {
        let mut parts = self.parts().to_vec();
        let results = parts.get_mut(self.form()?.inputs()..).filter(|it| !it.is_empty())?;
        results.fill_with(Term::hole);
        Some(self.with_parts(parts))
    }

    /// This map with `change` applied to each of its values.
    pub fn with_values(&self, mut change: impl FnMut(&Term) -> Term) -> Term {
        let pairs = self.as_map().map(Map::pairs).unwrap_or_default();
        let changed = self.changed(|map| {
            pairs.into_iter().for_each(|(key, value)| map.insert(key.clone(), change(value)))
        });
        changed.unwrap_or_else(|| self.clone())
    }

    /// It and each different term within it for which `enter` holds. Maps count with their values.
    pub fn subterms(&self, enter: impl Fn(&Term) -> bool) -> impl Iterator<Item = &Term> {
        let (mut waiting, mut seen) = (vec![self], FastSet::default());
        std::iter::from_fn(move || {
            let term = std::iter::from_fn(|| waiting.pop())
                .find(|term| enter(term) && seen.insert(term.fingerprint()))?;
            let pairs = term.as_map().map(Map::pairs).unwrap_or_default();
            waiting.extend(term.parts().iter().chain(pairs.into_iter().map(|(_, value)| value)));
            Some(term)
        })
    }
}

fn parts(shape: &Shape) -> &[Term] {
    match shape {
        Shape::Apply(_, parts) | Shape::List(parts) => parts,
        Shape::Repeat(member) => std::slice::from_ref(member),
        _ => &[],
    }
}
