//! From the parse forest of a program to its term.

use std::cell::RefCell;
use std::rc::Rc;

use super::actions;
use super::fitting::{Fitter, Misfit, flattened, is_list};
use crate::book::ambiguity;
use crate::definition::errors::Result;
use crate::grammar::parsing::forest::{ForestIndex, ForestRef, PackedNode, ParseForest};
use crate::grammar::parsing::scanner::Sentence;
use crate::runtime::{FastMap, Value, input};
use crate::source::lexer::unquote;
use crate::source::parsing::DIGIT_LIMIT;
use crate::source::wording::quote;
use crate::source::{Diagnostic, Severity, Span};
use crate::term::print::brief;
use crate::term::{Shape, Sort, Term};

/// Two derivations of one text often build the same term, and nested `if`s have one for each `else`.
const MOST_COMPARED: usize = 64;

enum Task {
    /// A part of the forest, and its first token.
    Visit(ForestRef, usize),
    /// Applies a production's action to the last terms.
    Reduce {
        production: usize,
        children: usize,
        span: Span,
    },
    /// Demands that the last terms, which are readings of one text, are equal.
    Compare {
        readings: usize,
        span: Span,
    },
    Remember(ForestIndex),
}

pub struct TermBuilder<'a> {
    forest: ParseForest<'a>,
    sentence: &'a Sentence<'a>,
    actions: &'a [Term],
    token_sorts: &'a [(Rc<str>, Sort)],
    fitter: &'a Fitter,
    tasks: Vec<Task>,
    terms: Vec<Term>,
    /// The terms of the nodes that lie under an ambiguity, where two readings can share one.
    known: FastMap<ForestIndex, Term>,
    open_comparisons: usize,
    /// The number that `serial` has in the phrase at each place.
    serials: RefCell<FastMap<Span, i64>>,
}

impl<'a> TermBuilder<'a> {
    pub fn new(
        forest: ParseForest<'a>,
        sentence: &'a Sentence<'a>,
        actions: &'a [Term],
        token_sorts: &'a [(Rc<str>, Sort)],
        fitter: &'a Fitter,
    ) -> Self {
        let (tasks, terms, known) =
            (vec![Task::Visit(forest.root(), 0)], Vec::new(), FastMap::default());
        Self {
            forest,
            sentence,
            actions,
            token_sorts,
            fitter,
            tasks,
            terms,
            known,
            open_comparisons: 0,
            serials: RefCell::default(),
        }
    }

    /// The whole text, as a term of `sort`.
    pub fn build(mut self, sort: Sort) -> Result<Term> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Visit(ForestRef::Token(token), _) => {
                    self.terms.push(self.token(token as usize)?)
                }
                Task::Visit(ForestRef::Node(node), _) if let Some(term) = self.known.get(&node) => {
                    self.terms.push(term.clone())
                }
                Task::Visit(phrase, start) => self.visit(phrase, start),
                Task::Reduce { production, children, span } => {
                    let first = self.terms.len() - children;
                    let term =
                        self.instantiate(&self.actions[production], &self.terms[first..], span);
                    let term = term.map_err(|misfit| wrong_sort(misfit, span))?;
                    self.terms.truncate(first);
                    self.terms.push(term);
                }
                Task::Compare { readings, span } => self.compare(readings, span)?,
                Task::Remember(node) => {
                    self.known.extend(self.terms.last().map(|it| (node, it.clone())))
                }
            }
        }
        let span = self.sentence.span(0, self.forest.token_count(self.forest.root()));
        let whole = self.terms.pop().unwrap_or_else(Term::hole);
        self.fitter.fit(whole, &[sort], span).map_err(|misfit| wrong_sort(misfit, span))
    }

    /// A list stays nested until it fills a slot, so that adding a member copies nothing.
    fn instantiate(
        &self,
        action: &Term,
        children: &[Term],
        span: Span,
    ) -> std::result::Result<Term, Misfit> {
        let inner = |part| self.instantiate(part, children, place(part, children).unwrap_or(span));
        let parts = action.parts().iter().map(inner);
        let parts: Vec<_> = parts.collect::<std::result::Result<_, _>>()?;
        Ok(match action.shape() {
            Shape::Meta(meta) => children[meta.family].clone(),
            Shape::List(..) => Term::list(parts),
            _ if *action == actions::serial() => self.serial(span),
            Shape::Apply(form, _) => self.fitter.apply(*form, parts, span)?,
            _ => action.clone().with_span(span),
        })
    }

    /// Two readings of one phrase get the same number, so that they can be compared.
    fn serial(&self, phrase: Span) -> Term {
        let mut serials = self.serials.borrow_mut();
        let next = serials.len() as i64 + 1;
        Term::int(*serials.entry(phrase).or_insert(next))
    }

    fn visit(&mut self, phrase: ForestRef, start: usize) {
        let span = self.sentence.span(start, start + self.forest.token_count(phrase));
        let mut readings = self.forest.packed_nodes(phrase);
        readings.truncate(if matches!(phrase, ForestRef::Empty(_)) { 1 } else { MOST_COMPARED });
        if let ForestRef::Node(node) = phrase {
            self.tasks.extend((self.open_comparisons > 0).then_some(Task::Remember(node)));
        }
        if readings.len() > 1 {
            self.open_comparisons += 1;
            self.tasks.push(Task::Compare { readings: readings.len(), span });
        }
        for PackedNode { production, children } in readings {
            self.tasks.push(Task::Reduce { production, children: children.len(), span });
            let mut end = start + self.forest.token_count(phrase);
            for child in children.into_iter().rev() {
                end -= self.forest.token_count(child);
                self.tasks.push(Task::Visit(child, end));
            }
        }
    }

    fn compare(&mut self, count: usize, span: Span) -> Result<()> {
        self.open_comparisons -= 1;
        let first = self.terms.len() - count;
        let flat = |term: Term| if is_list(&term) { Term::list(flattened(&term)) } else { term };
        let mut readings = Vec::from_iter(self.terms.drain(first..).map(flat));
        if !readings.iter().all(|reading| self.takes_an_inner_else(reading)) {
            readings.retain(|reading| !self.takes_an_inner_else(reading));
        }
        if let Some(other) = readings.iter().find(|other| **other != readings[0]) {
            return Err(ambiguity(span, other, &readings[0]));
        }
        self.terms.push(readings.swap_remove(0));
        Ok(())
    }

    /// Whether `term` has an `else` that belongs to an `if` at the end of its first branch.
    fn takes_an_inner_else(&self, term: &Term) -> bool {
        let declaration =
            |term: &Term| self.fitter.signature.declarations.iter().find(|it| term.is(&it.form));
        let argument = |term: &Term, position: usize| {
            let slot = declaration(term)?.pieces.get(position)?.slot()?;
            term.parts().get(usize::from(slot.argument)).cloned()
        };
        let last_operand = |term: &Term| {
            let own = declaration(term).filter(|it| it.fixity.right.is_some())?;
            argument(term, own.pieces.len() - 1)
        };
        let guarded = declaration(term).and_then(|it| argument(term, it.fixity.guarded?));
        let mut ends = std::iter::successors(guarded, last_operand);
        ends.any(|end| declaration(&end).is_some_and(|it| it.fixity.dangles))
    }

    fn token(&self, at: usize) -> Result<Term> {
        let (token, text) = (self.sentence.tokens[at], self.sentence.text(at));
        let symbol = &self.sentence.grammar.symbols[token.symbol];
        let class =
            self.token_sorts.iter().find(|(name, _)| !symbol.is_literal && *name == symbol.name);
        let Some(&(_, sort)) = class else { return Ok(Term::hole()) };
        let value = match sort {
            _ if sort == Sort::ID => return Ok(Term::name(text).with_span(token.span)),
            _ if sort == Sort::STRING => Some(unquote(text).into()),
            _ if text.len() > DIGIT_LIMIT => None,
            _ if sort == Sort::DECIMAL => input::double(text),
            _ if sort == Sort::BOOL => text.to_lowercase().parse().ok().map(Value::bool),
            _ => Value::integer(text),
        };
        value.map(|value| Term::value(value).with_span(token.span)).ok_or_else(|| {
            let message = format!("{} cannot be read as a {}", quote(text), sort.name);
            Diagnostic::new(Severity::Syntax, "syntax::literal", message).at(token.span, "")
        })
    }
}

fn wrong_sort(Misfit(term, sort): Misfit, span: Span) -> Diagnostic {
    let message =
        format!("expected a term of sort {}, found {}", sort.name, quote(&brief(&term, 40)));
    Diagnostic::new(Severity::Syntax, "syntax::unexpected", message)
        .at(term.span().unwrap_or(span), "")
}

/// The text of the symbols that a part of an action has, if each of them has a place.
fn place(part: &Term, children: &[Term]) -> Option<Span> {
    if let Shape::Meta(meta) = part.shape() {
        return children[meta.family].span();
    }
    let with_symbols = part.parts().iter().filter(|it| it.is_open());
    let places: Option<Vec<_>> = with_symbols.map(|it| place(it, children)).collect();
    places?.into_iter().reduce(Span::to)
}
