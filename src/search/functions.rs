//! Applying functions and tests, to arguments that may hold unknowns.

use std::cell::Cell;

use super::bindings::Bindings;
use super::matching::{Cause, DIFFERENT, Delayed, Matcher, Mode, Obstacle, Outcome};
use super::pattern::Terms;
use super::rule::{Premise, PremiseKind, Rule};
use crate::book::equations::DEEPEST_CALL;
use crate::runtime::machine::Evaluator;
use crate::runtime::stop::Limit;
use crate::runtime::{Stop, Value};
use crate::source::stack::ensure_sufficient_stack;
use crate::term::{Form, FormKind, Operation, Shape, Sort, Term, Undefined};

fn undefined(form: Form, arguments: &[Term]) -> Obstacle {
    match form.kind {
        FormKind::Relation { .. } => DIFFERENT,
        _ => Obstacle::Fails(Cause::Undefined(Term::apply(form, arguments))),
    }
}

impl Matcher<'_, '_> {
    /// The value of `form` at `arguments`. If that depends on an unknown, it is one too.
    pub fn call(&mut self, form: Form, arguments: &[Term]) -> Outcome<Term> {
        match self.call_now(form, arguments) {
            Err(Obstacle::NeedsTurn) if self.mode == Mode::Binding => {
                let result = match form.kind {
                    FormKind::Test | FormKind::Relation { .. } => Term::value(Value::TRUE),
                    _ => self.unknowns.fresh(if form.operation.is_some() {
                        Sort::ANY
                    } else {
                        form.sort
                    }),
                };
                let (arguments, site) = (arguments.to_vec(), self.site);
                self.delayed.push(Delayed { form, arguments, result: result.clone(), site });
                Ok(result)
            }
            outcome => outcome,
        }
    }

    fn call_now(&mut self, form: Form, arguments: &[Term]) -> Outcome<Term> {
        if form.is_defined_by_equations() {
            return self.without_binding(|matcher| matcher.call_by_equations(form, arguments));
        }
        let resolved;
        let arguments = match arguments.iter().any(Term::is_open) {
            true => {
                resolved = self.known_enough(form, arguments)?;
                &resolved
            }
            false => arguments,
        };
        let Some(operation) = form.operation else {
            return form.collect(&arguments[0]).ok_or_else(|| undefined(form, arguments));
        };
        match form.calculate(arguments, self.book.signature(), self.machine.ints) {
            // With its origin, a long environment is shown as an update of an earlier one.
            Ok(map) if self.is_recording && operation.is_update() => {
                Ok(map.with_origin(form, &arguments[0], &arguments[1..]))
            }
            Ok(value) => {
                self.machine.charge(value.as_value().map_or(0, Value::heap_size));
                Ok(value)
            }
            Err(Undefined::Operands) => Err(undefined(form, arguments)),
            Err(Undefined::DivisionByZero) => Err(Obstacle::Fails(Cause::DivisionByZero)),
            Err(Undefined::IntegerTooLarge) => Err(Obstacle::Halts(Stop::limit(Limit::Integer))),
            Err(Undefined::StringTooLong) => Err(Obstacle::Halts(Stop::limit(Limit::String))),
        }
    }

    /// `arguments` with the values of their unknowns, unless `form` needs one that is missing. The
    /// values in a map are never needed.
    fn known_enough(&mut self, form: Form, arguments: &[Term]) -> Outcome<Vec<Term>> {
        let is_fixed = self.mode == Mode::Fixed;
        let needed = Cell::new(None);
        let known = |term: &Term| {
            let term = self.unknowns.resolve(term);
            if is_fixed || !term.is_open() {
                return Ok(term);
            }
            needed.set(
                term.subterms(Term::is_open).find(|it| self.unknowns.sort(it).is_some()).cloned(),
            );
            Err(Obstacle::NeedsTurn)
        };
        let map = |term: &Term| match self.unknowns.walk(term) {
            map if map.split_stack().1.as_map().is_some() => Ok(map.clone()),
            other => known(other),
        };
        let pairs = |list: &Term| {
            let pair = |pair: &Term| {
                Ok(pair.with_parts(vec![known(&pair.parts()[0])?, pair.parts()[1].clone()]))
            };
            list.parts().iter().map(pair).collect::<Outcome<Vec<_>>>().map(Term::list)
        };
        let both = |a: Outcome<Term>, b: &dyn Fn() -> Outcome<Term>| Ok(vec![a?, b()?]);
        let arguments = match (form.operation, arguments) {
            (None, [list]) if form.kind != FormKind::Set => pairs(list).map(|list| vec![list]),
            (Some(Operation::Update), [own, list]) => both(map(own), &|| pairs(list)),
            (Some(Operation::Lookup), [own, key]) => both(map(own), &|| known(key)),
            (Some(Operation::InDomain | Operation::NotInDomain), [key, own]) => {
                both(known(key), &|| map(own))
            }
            (Some(Operation::Override | Operation::Fresh | Operation::Top | Operation::Pop), _) => {
                arguments.iter().map(map).collect()
            }
            (Some(Operation::OverrideAll), [list]) if matches!(list.shape(), Shape::List(_)) => {
                list.parts()
                    .iter()
                    .map(map)
                    .collect::<Outcome<Vec<_>>>()
                    .map(|it| vec![Term::list(it)])
            }
            (Some(Operation::Size | Operation::Domain), [own]) => map(own).map(|own| vec![own]),
            (Some(Operation::Equal | Operation::NotEqual), [a, b]) => {
                return match self.without_binding(|matcher| matcher.unify(a, b)) {
                    Err(Obstacle::NeedsTurn) => Err(Obstacle::NeedsTurn),
                    _ => Ok(vec![self.unknowns.resolve(a), self.unknowns.resolve(b)]),
                };
            }
            _ => arguments.iter().map(known).collect(),
        };
        self.unknowns.needed = needed.take();
        arguments
    }

    fn without_binding<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.mode;
        self.mode = if outer == Mode::Binding { Mode::Waiting } else { outer };
        let result = work(self);
        self.mode = outer;
        result
    }

    fn call_by_equations(&mut self, form: Form, arguments: &[Term]) -> Outcome<Term> {
        self.tick().map_err(Obstacle::Halts)?;
        if self.open_calls > DEEPEST_CALL {
            return Err(Obstacle::Halts(Stop::limit(Limit::FunctionCalls(DEEPEST_CALL))));
        }
        let (ints, work) = (self.machine.ints, self.work);
        if let Some(known) = self.cache.get(form, arguments, ints) {
            return Ok(known);
        }
        self.work += 1;
        for equation in self.book.functions.get(&form).into_iter().flatten() {
            self.open_calls += 1;
            let results = ensure_sufficient_stack(|| self.apply(equation, arguments));
            self.open_calls -= 1;
            let Some(value) = results?.and_then(|mut results| results.pop()) else { continue };
            if form.sort != Sort::CONDITION && !self.book.signature().admits(form.sort, &value) {
                break;
            }
            self.cache.offer(form, arguments, ints, &value, self.work - work);
            return Ok(value);
        }
        Err(undefined(form, arguments))
    }

    /// Gives the last arguments of `condition` the values that its first fitting clause has for them.
    fn give(&mut self, condition: &Premise, inputs: usize, bindings: &mut Bindings) -> Outcome {
        let (givens, free) = condition.parts.split_at(inputs);
        let givens = self.build_all(givens, bindings)?;
        for clause in self.book.giving.get(&condition.form).into_iter().flatten() {
            if let Some(results) = self.without_binding(|matcher| matcher.apply(clause, &givens))? {
                return self.match_all(free, &results, bindings);
            }
        }
        Err(DIFFERENT)
    }

    /// The results of `equation`, or `None` if it does not match or a condition is false.
    pub fn apply(&mut self, equation: &Rule, arguments: &[Term]) -> Outcome<Option<Terms>> {
        if !equation.givens.iter().zip(arguments).all(|(pattern, term)| pattern.could_match(term)) {
            return Ok(None);
        }
        let bindings = &mut Bindings::new(equation);
        let matched = self.match_all(&equation.givens, arguments, bindings);
        // A false condition rules an equation out, also where its left side waits for an unknown.
        let waits = matches!(matched, Err(Obstacle::NeedsTurn)) && equation.registers.1 == 0;
        let needed = self.unknowns.needed.clone().filter(|_| waits);
        let applies = (if waits { Ok(()) } else { matched }).and_then(|()| {
            equation.premises.iter().try_for_each(|condition| {
                let mut positions =
                    1..=if condition.for_all { bindings.length.unwrap_or(0) } else { 1 };
                positions.try_for_each(|i| {
                    bindings.at(condition.for_all.then_some(i), |bindings| {
                        self.decide(condition, bindings)
                    })
                })
            })
        });
        self.work += bindings.length.unwrap_or(0);
        match applies {
            Ok(()) | Err(Obstacle::NeedsTurn) if waits => {
                self.unknowns.needed = needed;
                Err(Obstacle::NeedsTurn)
            }
            Ok(()) => self.build_all(&equation.results, bindings).map(Some),
            Err(Obstacle::Fails(_)) => Ok(None),
            Err(other) => Err(other),
        }
    }

    /// Succeeds if `condition`, which is no judgment, holds.
    pub fn decide(&mut self, condition: &Premise, bindings: &mut Bindings) -> Outcome {
        if let PremiseKind::Equation { built } = condition.kind {
            let value = self.build(&condition.parts[built], bindings)?;
            return self.match_all(
                std::slice::from_ref(&condition.parts[1 - built]),
                &[value],
                bindings,
            );
        }
        if let PremiseKind::Giving { inputs } = condition.kind {
            match self.give(condition, inputs, bindings) {
                // An unknown among the given arguments makes it wait, as a test does.
                Err(Obstacle::NeedsTurn) if self.mode == Mode::Binding => {}
                outcome => return outcome,
            }
        }
        let arguments = self.build_all(&condition.parts, bindings)?;
        let truth = self.call(condition.form, &arguments)?;
        if truth.as_value() == Some(&Value::TRUE) { Ok(()) } else { Err(DIFFERENT) }
    }

    /// Decides all that was delayed. An unknown that is still missing then counts as a fixed term.
    pub fn settle(&mut self) -> Result<(), (Delayed, Obstacle)> {
        let (mut waiting, mut mode) = (self.delayed.clone(), Mode::Waiting);
        while !waiting.is_empty() {
            let mut later = Vec::new();
            let count = waiting.len();
            for delayed in waiting {
                self.mode = mode;
                let value = self.call(delayed.form, &delayed.arguments);
                self.mode = Mode::Binding;
                match value.and_then(|value| self.unify(&value, &delayed.result)) {
                    Ok(()) => {}
                    Err(Obstacle::NeedsTurn) if mode == Mode::Waiting => later.push(delayed),
                    Err(obstacle) => return Err((delayed, obstacle)),
                }
            }
            mode = if later.len() == count { Mode::Fixed } else { Mode::Waiting };
            waiting = later;
        }
        Ok(())
    }
}
