//! Reading one part of a file: its equations, its rules and all else that is written in its notation.

use std::rc::Rc;

use super::errors::{Result, ensure_at_most, malformed, mistake};
use super::layout::{Heading, Scope, Section};
use super::notation::Declarations;
use super::{concrete, equations, modes, standard, subscripts, table};
use crate::book::equations::{EquationInterpreter, rewriting};
use crate::book::{Book, Equation, Equations, Kind, Premise, RuleParser, Schema, add_rule};
use crate::source::{Diagnostic, Source, Span};
use crate::term::{FormKind, Meta, Notation, Term};

const MOST_RULES: usize = 2000;

/// A parser for the text of each language in a file. Each sees the metavariables of its base.
pub struct Parsers<'a>(Vec<(Span, RuleParser<'a>)>);

impl<'a> Parsers<'a> {
    /// They have the metavariables of the part `kind`.
    pub fn new(
        source: &'a Source,
        declarations: &Declarations,
        notation: &'a Notation,
        kind: Kind,
    ) -> Self {
        let sections = declarations.layout.all_sections().iter();
        let mut languages = Vec::from_iter(sections.map(|section| section.language));
        languages.push(declarations.layout.own);
        languages.sort();
        languages.dedup();
        let parser = |language: Span| {
            let metavariables = declarations.syntax.metavariables(Scope::Part(kind), language);
            (language, RuleParser { source, notation, metavariables })
        };
        Self(languages.into_iter().map(parser).collect())
    }

    pub fn at(&self, place: Span) -> &RuleParser<'a> {
        let own = self.0.partition_point(|(language, _)| language.start() <= place.start());
        &self.0[own.saturating_sub(1)].1
    }
}

struct PartReader<'a> {
    declarations: &'a Declarations,
    notation: &'a Notation,
    parsers: &'a Parsers<'a>,
    kind: Kind,
    errors: &'a mut Vec<Diagnostic>,
}

/// Reads the book of the part `kind`, and gives `notation` its functions.
pub fn read(
    source: &Source,
    declarations: &Declarations,
    notation: &Notation,
    kind: Kind,
    errors: &mut Vec<Diagnostic>,
) -> Book {
    let parsers = &Parsers::new(source, declarations, notation, kind);
    let mut reader = PartReader { declarations, notation, parsers, kind, errors };
    let equations = Rc::new(reader.equations());
    notation.functions.get_or_init(|| Rc::new(EquationInterpreter::new(equations.clone())));
    reader.concrete_syntax();
    let table = reader.table();
    let mut book = Book {
        function_table: table.as_ref().map(|table| table.family),
        equations,
        declarations: declaration_lines(source, declarations, kind),
        ..Book::default()
    };
    for section in reader.sections(Heading::Rule) {
        let added = add(&mut book, parsers.at(section.first), section, table.as_ref(), kind);
        reader.note(added);
    }
    book.invariants = reader.invariants();
    let root =
        declarations.program.as_ref().map(|program| program.root(&|it| parsers.at(it), kind));
    book.root = reader.note(root.transpose()).flatten().flatten();
    book
}

impl<'a> PartReader<'a> {
    fn sections(&self, heading: Heading) -> impl Iterator<Item = &'a Section> + use<'a> {
        self.declarations.layout.sections(heading, Scope::Part(self.kind))
    }

    fn note<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.errors.push(error)).ok()
    }

    fn equations(&mut self) -> Equations {
        let (functions, scope) = (&self.declarations.functions, Scope::Part(self.kind));
        let (mut all, errors_before) = (Equations::default(), self.errors.len());
        let subsorts = &self.notation.signature.subsorts;
        let written = functions.equations.iter().filter(|(part, _)| scope.sees(*part));
        let written = written.map(|&(_, line)| equations::equation(self.parsers.at(line), line));
        let abbreviations = functions.signatures.iter().filter(|it| scope.sees(it.part));
        let abbreviations = abbreviations.filter_map(|function| {
            let (parser, form) =
                (self.parsers.at(function.span()), function.declaration(subsorts).form);
            Some(equations::abbreviation(parser, form, function.span(), function.expansion?))
        });
        for equation in Vec::from_iter(written.chain(abbreviations)) {
            let checked = equation.and_then(|equation| self.checked(equation));
            let Some(own) = self.note(checked) else { continue };
            own.schema
                .conclusion
                .form()
                .into_iter()
                .for_each(|it| all.entry(it).or_default().push(own.clone()));
        }
        let own = functions.signatures.iter().filter(|function| function.part == Some(self.kind));
        let mut undefined = own.filter(|it| !all.contains_key(&it.declaration(subsorts).form));
        if let Some(function) = undefined.next().filter(|_| self.errors.len() == errors_before) {
            let fix = "write its equations below it, as in `size(n) = 1`";
            self.errors.push(malformed(function.span(), "this function has no equation", fix));
        }
        all
    }

    fn checked(&self, mut equation: Equation) -> Result<Equation> {
        subscripts::link(&mut equation.schema, Some(&mut equation.value))?;
        let parser = self.parsers.at(equation.schema.conclusion_span);
        modes::check(parser, &equation.schema, Some(&equation.value), None)?;
        Ok(equation)
    }

    /// Those of a language take the place of its base's for the same judgment.
    fn invariants(&mut self) -> Vec<Schema> {
        let mut all = Vec::<(Span, Schema)>::new();
        for section @ &Section { first, language, .. } in self.sections(Heading::Invariant) {
            let invariant = self.parsers.at(first).invariant(first, &section.lines);
            // That of a base goes with its judgment, if another has replaced that.
            let is_own = language == self.declarations.layout.own;
            let Some(new) = (if is_own { self.note(invariant) } else { invariant.ok() }) else {
                continue;
            };
            all.retain(|it| it.0 == language || it.1.conclusion.form() != new.conclusion.form());
            all.push((language, new));
        }
        all.into_iter().map(|(_, invariant)| invariant).collect()
    }

    fn concrete_syntax(&mut self) {
        let mut forms = Vec::new();
        // Those of a language come before those of its base.
        for section in Vec::from_iter(self.sections(Heading::Concrete)).into_iter().rev() {
            for &line in &section.lines {
                forms.extend(self.note(concrete::read(self.parsers.at(line), line)));
            }
        }
        if !forms.is_empty() {
            self.notation
                .concrete_forms
                .get_or_init(|| forms.iter().map(|it| it.reading()).collect());
            let rewrites = forms.into_iter().map(|it| (it.pattern, it.concrete)).collect();
            self.notation.concrete_syntax.get_or_init(|| rewriting(rewrites));
        }
    }

    fn table(&mut self) -> Option<Meta> {
        let section = self.sections(Heading::Table).last()?;
        let (table, definition) =
            self.note(table::read(self.parsers.at(section.first), section))?;
        self.notation.table.get_or_init(|| definition);
        Some(table)
    }
}

fn add(
    book: &mut Book,
    parser: &RuleParser,
    section: &Section,
    table: Option<&Meta>,
    kind: Kind,
) -> Result<()> {
    ensure_at_most(book.rules.len() + 1, MOST_RULES, "rules", section.first)?;
    if let Some(foreign) = parser.foreign_rule(&section.lines)? {
        book.foreign_rules.push(foreign);
        return Ok(());
    }
    let mut rule = parser.rule(&section.lines)?;
    if let Some(line) = rule.elaboration.filter(|_| kind == Kind::Evaluation) {
        let fix = "move this rule under `typing`";
        return Err(malformed(line, "only a typing rule elaborates its subject", fix));
    }
    let is_abbreviated =
        |it: &(&Term, Span)| it.0.form().is_some_and(|it| it.kind == FormKind::Abbreviation);
    if let Some((_, line)) = rule.formulas().find(is_abbreviated) {
        return Err(malformed(line, "only a derivation may abbreviate this", "write it in full"));
    }
    subscripts::link(&mut rule, None)?;
    rule.premises.iter().try_for_each(|premise| ensure_comparable(parser, premise))?;
    modes::check(parser, &rule, None, table)?;
    add_rule(&mut book.rules, rule)
}

/// What evaluation sees in the place of the subject of `rule`. `parser` has its notation.
pub fn elaboration(parser: &RuleParser, rule: &Schema, line: Span) -> Result<Term> {
    let form = rule.conclusion.form();
    let subject = form.and_then(|form| form.slots().take(form.inputs()).last());
    let term = parser.formula(line, &[subject.map_or(crate::term::Sort::ANY, |slot| slot.sort)])?;
    let mut known = modes::Known::new(parser, line);
    rule.formulas().for_each(|(formula, _)| known.learn(formula, true));
    known.builds(&term, Some(&term))?;
    Ok(term)
}

/// Refuses an equation between two sorts that have no term in common, since it could never hold.
fn ensure_comparable(parser: &RuleParser, premise: &Premise) -> Result<()> {
    // A constructor can have several sorts, but a metavariable and a function have one.
    let sort = |side: &Term| side.sort().filter(|_| side.form().is_none_or(|it| it.is_function()));
    let sides = premise.formula.arguments_of(&standard::equation());
    let sorts = sides.and_then(|[left, right]| sort(left).zip(sort(right)));
    let subsorts = &parser.notation.signature.subsorts;
    match sorts.filter(|&(a, b)| !subsorts.overlap(a, b) && !subsorts.includes(b, a)) {
        Some((a, b)) => {
            let message =
                format!("a term of sort {} is never equal to one of sort {}", a.name, b.name);
            let fix = "put one side into a form of the other's sort, as in `l = loc(fresh(σ))`";
            Err(mistake("rules::sort", premise.span, message, fix))
        }
        None => Ok(()),
    }
}

/// The sections that come before the rules of a part, as they are written. Those that both parts
/// share go with the first.
fn declaration_lines(source: &Source, declarations: &Declarations, kind: Kind) -> Vec<String> {
    use Heading::*;
    let is_first = kind == Kind::Typing || !declarations.has_part(Kind::Typing);
    let is_shown = |section: &&Section| {
        matches!(section.heading, Metavariables | Syntax | Judgments | Functions | Program)
            && section.part.map_or(is_first, |own| own == kind)
    };
    let indented = |line: Span| {
        let margin = source.position(line.start()).column - 1;
        " ".repeat(margin.min(40)) + source.slice(line)
    };
    let lines = |section: &Section| {
        let own = [&section.first].into_iter().chain(&section.lines).map(|&line| indented(line));
        Vec::from_iter(own.chain([String::new()]))
    };
    declarations.layout.all_sections().iter().filter(is_shown).flat_map(lines).collect()
}
