//! The check that each value is there by the time that a rule computes with it.

use super::errors::{Result, mistake};
use crate::book::{Premise, RuleParser, Schema};
use crate::source::wording::quote;
use crate::source::{Diagnostic, Span};
use crate::term::literal::continues_word;
use crate::term::print::brief;
use crate::term::{Direction, FormKind, Index, Meta, Operation, Shape, Term};

/// The metavariables that have a value, at some line of a rule.
pub struct Known<'a> {
    parser: &'a RuleParser<'a>,
    metavariables: Vec<(usize, Index)>,
    has_length: bool,
    line: Span,
    /// Whether `i` runs through a list here.
    is_repeated: bool,
}

/// Checks a rule, or an equation with its `value`. A rule knows the `table` from the start.
pub fn check(
    parser: &RuleParser,
    schema: &Schema,
    value: Option<&Term>,
    table: Option<&Meta>,
) -> Result<()> {
    let parts = schema.conclusion.parts();
    let inputs =
        schema.conclusion.form().filter(|_| value.is_none()).map_or(parts.len(), |it| it.inputs());
    // What a conversion is asked to give counts as given.
    let inputs = if schema.converted_premise().is_some() { parts.len() } else { inputs };
    let mut known = Known::new(parser, schema.conclusion_span);
    known.metavariables.extend(table.map(|table| (table.family, table.index)));
    known.matches(&parts[..inputs])?;
    schema.premises.iter().try_for_each(|premise| known.premise(premise))?;
    known.line = schema.conclusion_span;
    parts[inputs..].iter().try_for_each(|result| known.builds(result, None))?;
    value.into_iter().try_for_each(|value| known.builds(value, Some(&schema.conclusion)))
}

impl<'a> Known<'a> {
    pub fn new(parser: &'a RuleParser<'a>, line: Span) -> Self {
        Self { parser, metavariables: Vec::new(), has_length: false, line, is_repeated: false }
    }

    fn premise(&mut self, premise @ Premise { formula, span, .. }: &Premise) -> Result<()> {
        (self.line, self.is_repeated) = (*span, premise.for_all);
        if premise.for_all && !self.has_length {
            return Err(self.unknown_length());
        }
        if let Some(i) = premise.picked_position().filter(|_| self.has_length) {
            self.learn(i, false);
        }
        let (Some(form), parts) = (formula.form(), formula.parts()) else { return Ok(()) };
        let built = match form.kind {
            FormKind::Judgment { inputs, .. } | FormKind::Relation { inputs } => inputs,
            FormKind::Effect(Direction::Input) => 0,
            FormKind::Equation => {
                let first = self.builds(&parts[0], None).and_then(|()| self.matches(&parts[1..]));
                first.or_else(|error| {
                    self.builds(&parts[1], None)
                        .or(Err(error))
                        .and_then(|()| self.matches(&parts[..1]))
                })?;
                parts.iter().for_each(|side| self.learn(side, true));
                self.is_repeated = false;
                return Ok(());
            }
            _ => parts.len(),
        };
        let is_lenient = form.operation.is_some_and(|operation| {
            matches!(operation, Operation::NotEqual | Operation::Member | Operation::NotMember)
        });
        let user = Some(formula).filter(|_| !premise.is_judgment() && !is_lenient);
        parts[..built].iter().try_for_each(|part| self.builds(part, user))?;
        parts[..built].iter().for_each(|part| self.learn(part, true));
        self.matches(&parts[built..])?;
        self.is_repeated = false;
        Ok(())
    }

    /// Notes that `patterns` are matched against known terms.
    pub fn matches(&mut self, patterns: &[Term]) -> Result<()> {
        let before = (self.metavariables.len(), self.has_length);
        patterns.iter().for_each(|pattern| self.learn(pattern, false));
        let checked = patterns.iter().try_for_each(|pattern| self.builds(pattern, None));
        match checked {
            Ok(()) => patterns.iter().for_each(|pattern| self.learn(pattern, true)),
            Err(_) => {
                self.metavariables.truncate(before.0);
                self.has_length = before.1;
            }
        }
        checked
    }

    /// Notes that the metavariables of `term` have values.
    pub fn learn(&mut self, term: &Term, enters_functions: bool) {
        let enter = |term: &Term| {
            let is_call = term.form().is_some_and(|it| it.is_function());
            term.is_open() && (enters_functions || !is_call || term.lone_member().is_some())
        };
        for term in term.subterms(enter) {
            match term.shape() {
                Shape::Meta(meta) => {
                    self.has_length |= meta.family == Meta::LENGTH;
                    self.metavariables.push((meta.family, meta.index));
                }
                Shape::Repeat(_) => self.has_length = true,
                _ => {}
            }
        }
    }

    fn has(&self, meta: &Meta) -> bool {
        let has = |index| self.metavariables.contains(&(meta.family, index));
        match (meta.family, meta.index) {
            (Meta::LENGTH, _) => self.has_length,
            (Meta::POSITION, _) => self.is_repeated || has(Index::None),
            (_, Index::None | Index::At(0)) => has(meta.index),
            (_, Index::Previous) => has(Index::At(0)),
            (_, index) => has(index) || has(Index::Each),
        }
    }

    /// Checks that `term` can be built. If `user` computes with it, it may hold no unknown.
    pub fn builds(&mut self, term: &Term, user: Option<&Term>) -> Result<()> {
        match term.shape() {
            Shape::Meta(meta) => self.ensure_known(meta, user),
            Shape::Repeat(_) if !self.has_length => Err(self.unknown_length()),
            Shape::Repeat(member) => {
                let outer = std::mem::replace(&mut self.is_repeated, true);
                let built = self.builds(member, user);
                self.is_repeated = outer;
                built
            }
            // A map needs its keys, but its values may be unknown, as the type of a parameter is.
            Shape::Apply(form, parts)
                if matches!(form.kind, FormKind::Map(_))
                    || form.operation == Some(Operation::Update) =>
            {
                let Some((pairs, map)) = parts.split_last() else { return Ok(()) };
                let is_built = |map: &Term| map.form().is_some_and(|form| form.is_function());
                let needs = |map: &Term| if is_built(map) { user } else { Some(term) };
                map.iter().try_for_each(|map| self.builds(map, needs(map)))?;
                pairs.parts().iter().try_for_each(|pair| self.builds_key(pair, term))?;
                self.builds(pairs, user)
            }
            // The same holds where a function such as `Γ, x : t` makes the map.
            Shape::Apply(form, parts)
                if form.is_defined_by_equations()
                    && self.parser.notation.takes_environment(form.sort) =>
            {
                form.slots().zip(parts).try_for_each(|(slot, part)| {
                    let is_needed = slot.sort.is_predefined()
                        || self.parser.notation.takes_environment(slot.sort);
                    self.builds(part, if is_needed { Some(term) } else { user })
                })
            }
            _ => {
                let is_call = term.form().is_some_and(|form| form.is_function());
                let user = if is_call { Some(term) } else { user };
                term.parts().iter().try_for_each(|part| self.builds(part, user))
            }
        }
    }

    fn builds_key(&mut self, pair: &Term, map: &Term) -> Result<()> {
        match (pair.shape(), pair.parts()) {
            (Shape::Repeat(each), _) => {
                self.builds(&Term::repeat(each.parts()[0].clone()), Some(map))
            }
            (_, sides) => sides.iter().take(1).try_for_each(|key| self.builds(key, Some(map))),
        }
    }

    fn ensure_known(&self, meta: &Meta, user: Option<&Term>) -> Result<()> {
        let (name, place) =
            (|| quote(&meta.spelling(false)), || place_of(self.parser, self.line, meta));
        let needs_position =
            matches!(meta.index, Index::Each | Index::Previous) && !self.is_repeated;
        if needs_position && !self.metavariables.contains(&(Meta::POSITION, Index::None)) {
            let fix = "put `∀ i ∈ 1..n •` before this, or pick a member first with the premise `i ∈ 1..n`, where `i, n : Int`";
            return Err(mistake(
                "rules::mode",
                place(),
                format!("nothing says which member {} is", name()),
                fix,
            ));
        }
        if meta.index == Index::Last && !self.has_length {
            return Err(self.unknown_length());
        }
        let Some(user) = user.filter(|_| !self.has(meta)) else { return Ok(()) };
        let fix = match user.form().and_then(|form| form.operation) {
            Some(Operation::NotInDomain) => "for a new location, write it as in `l = fresh(σ)`",
            _ => "premises run from the top, so put one that gives it before this line",
        };
        let message =
            format!("{} needs {}, which nothing has given yet", quote(&brief(user, 60)), name());
        Err(mistake("rules::mode", place(), message, fix))
    }

    fn unknown_length(&self) -> Diagnostic {
        let fix =
            "match a list such as `e₁, …, eₙ` first, in the conclusion or in an earlier premise";
        mistake("rules::mode", self.line, "nothing has given the length n yet", fix)
    }
}

/// Where `meta` first stands in `line`. In an ellipsis, that is where its first member does.
pub fn place_of(parser: &RuleParser, line: Span, meta: &Meta) -> Span {
    let text = parser.source.slice(line);
    let starts = text.char_indices().map(|(at, _)| at);
    let starts =
        starts.filter(|&at| !text[..at].ends_with(|c: char| c.is_ascii() && continues_word(c)));
    let mut found = starts.filter_map(|at| Some((at, parser.metavariables.read(&text[at..])?)));
    let is_meant = |own: &Meta| {
        (&own.base, own.primes) == (&meta.base, meta.primes)
            && (own.index == meta.index || meta.index == Index::Each && own.index == Index::At(1))
    };
    let place = found.find(|(_, (own, _))| is_meant(own));
    place.map_or(line, |(at, (_, length))| Span::new(line.start() + at, line.start() + at + length))
}
