//! From the text of a rule file to a language.

use std::rc::Rc;

use super::constructors::Constructors;
use super::errors::{Result, ensure_at_most, malformed, mistake};
use super::functions::{self, WrittenFunctions};
use super::layout::{Heading, Layout, Scope, Section};
use super::notation::{Declarations, LaterEquations};
use super::parser::{ProgramParser, WrittenGrammar};
use super::program::WrittenProgram;
use super::syntax::Syntax;
use super::{coverage, judgments, modes, standard, subscripts, warnings};
use crate::book::{Book, Equation, Equations, Kind, Premise, RuleParser, Schema, add_rule};
use crate::source::{Diagnostic, Source, Span};
use crate::term::{Notation, Term};

/// The most bytes in a rule file.
pub const SIZE_LIMIT: usize = 1 << 20;
const MOST_RULES: usize = 2000;

pub struct Definition {
    pub name: String,
    /// The endings of its programs, without their dots.
    pub extensions: Vec<String>,
    /// There is none if the file has no `program` section.
    pub parser: Option<ProgramParser>,
    /// What is allowed, but looks like a slip.
    pub warnings: Vec<Diagnostic>,
    typing: Part,
    evaluation: Part,
}

/// The typing or the evaluation of a language.
pub struct Part {
    /// Whether the file has this part. If not, it holds only what stands before both.
    pub exists: bool,
    pub notation: Rc<Notation>,
    pub book: Rc<Book>,
}

impl Definition {
    /// The error is the first mistake in the declarations, or else one for each rule that has any.
    pub fn load(source: &Rc<Source>) -> std::result::Result<Self, Vec<Diagnostic>> {
        let one = |error| vec![error];
        ensure_at_most(source.text().len(), SIZE_LIMIT, "bytes in a rule file", Span::default())
            .map_err(one)?;
        let layout = Layout::read(source).map_err(one)?;
        let (mut declarations, program, grammar) = declarations(source, &layout).map_err(one)?;
        let parser = program
            .as_ref()
            .map(|program| ProgramParser::new(source, grammar, &declarations, program));
        let parser = parser.transpose().map_err(one)?;
        declarations.keywords = parser.iter().flat_map(ProgramParser::literals).collect();

        let (errors, warnings) = (Vec::new(), coverage::unwritable_forms(&declarations));
        let mut loader =
            PartLoader { source, layout: &layout, declarations, program, errors, warnings };
        let [typing, evaluation] = Kind::ALL.map(|kind| loader.part(kind));
        let PartLoader { mut errors, mut warnings, .. } = loader;
        for messages in [&mut errors, &mut warnings] {
            // What stands before both parts is read twice.
            messages.sort_by_key(Diagnostic::span);
            messages.dedup_by(|a, b| (a.span(), a.message()) == (b.span(), b.message()));
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        let name = source.slice(layout.name).to_owned();
        Ok(Self { name, extensions: layout.extensions, parser, warnings, typing, evaluation })
    }

    pub fn part(&self, kind: Kind) -> &Part {
        match kind {
            Kind::Typing => &self.typing,
            Kind::Evaluation => &self.evaluation,
        }
    }
}

fn declarations(
    source: &Source,
    layout: &Layout,
) -> Result<(Declarations, Option<WrittenProgram>, WrittenGrammar)> {
    let mut syntax = Syntax::read(source, layout)?;
    let judgments = judgments::read(source, layout, &mut syntax)?;
    let functions = WrittenFunctions::read(source, layout, &mut syntax)?;
    let program = WrittenProgram::read(source, layout, &syntax)?;
    let grammar = WrittenGrammar::read(source, layout, &syntax)?;
    let declarations = Declarations {
        constructors: Constructors::find(&syntax)?,
        syntax,
        judgments,
        functions,
        program: program.as_ref().map(|program| program.subject.sort),
        identifier_length: grammar.identifier_length(),
        keywords: Vec::new(),
    };
    Ok((declarations, program, grammar))
}

struct PartLoader<'a> {
    source: &'a Source,
    layout: &'a Layout,
    declarations: Declarations,
    program: Option<WrittenProgram>,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl PartLoader<'_> {
    fn part(&mut self, kind: Kind) -> Part {
        let (scope, later) = (Scope::Part(kind), LaterEquations::default());
        let notation = Rc::new(self.declarations.notation(kind, &later));
        let metavariables = self.declarations.syntax.metavariables(scope);
        let parser = RuleParser { source: self.source, notation: &notation, metavariables };

        let equations = Rc::new(self.equations(&parser, scope));
        later.get_or_init(|| (Rc::downgrade(&notation), equations.clone()));
        let mut rules = Vec::new();
        for section in self.layout.sections(Heading::Rule, scope) {
            let added = ensure_at_most(rules.len() + 1, MOST_RULES, "rules", section.first)
                .and_then(|()| add_rule(&mut rules, rule(&parser, section)?));
            self.errors.extend(added.err());
        }
        let root = self.program.as_ref().map_or(Ok(None), |program| program.root(&parser, kind));
        let root = root.unwrap_or_else(|error| {
            self.errors.push(error);
            None
        });

        let exists = self.has(kind) || kind == Kind::Typing && !self.has(Kind::Evaluation);
        if exists && self.errors.is_empty() {
            self.warnings
                .extend(rules.iter().filter_map(|rule| warnings::missing_binder(&parser, rule)));
            self.warnings.extend(warnings::hidden_rules(&rules, &notation, kind));
            self.warnings
                .extend(rules.iter().filter_map(|rule| warnings::slip(&parser, rule, kind)));
            self.warnings.extend(coverage::uncovered_forms(
                &self.declarations,
                &notation,
                &rules,
                root.as_ref(),
                kind,
            ));
        }
        let book = Book {
            rules,
            root,
            equations,
            declarations: self.declaration_lines(kind),
            ..Book::default()
        };
        Part { exists, notation: notation.clone(), book: Rc::new(book) }
    }

    fn has(&self, kind: Kind) -> bool {
        self.layout.parts.contains(&kind) || self.program.as_ref().is_some_and(|it| it.has(kind))
    }

    #[expect(clippy::mutable_key_type, reason = "the cache within a form is no part of its hash")]
    fn equations(&mut self, parser: &RuleParser, scope: Scope) -> Equations {
        let (functions, mut equations) = (&self.declarations.functions, Equations::default());
        let errors_before = self.errors.len();
        for &(_, line) in functions.equations.iter().filter(|(part, _)| scope.sees(*part)) {
            match equation(parser, line) {
                Ok(own) => own.schema.conclusion.form().into_iter().for_each(|form| {
                    equations.entry(form).or_default().push(own.clone());
                }),
                Err(error) => self.errors.push(error),
            }
        }
        let subsorts = parser.notation.signature().map(|signature| &signature.subsorts);
        for function in functions
            .signatures
            .iter()
            .filter(|it| it.part.is_some_and(|own| scope == Scope::Part(own)))
        {
            let form = subsorts.map(|subsorts| function.declaration(subsorts).form);
            if self.errors.len() == errors_before
                && form.is_some_and(|it| !equations.contains_key(&it))
            {
                let fix = "write its equations below it, as in `size(n) = 1`";
                self.errors.push(malformed(function.span(), "this function has no equation", fix));
            }
        }
        equations
    }

    /// The sections that come before the rules of a part, as they are written. Those that both
    /// parts share go with the first.
    fn declaration_lines(&self, kind: Kind) -> Vec<String> {
        let is_first = kind == Kind::Typing || !self.has(Kind::Typing);
        let is_shown = |section: &&Section| {
            !matches!(section.heading, Heading::Rule | Heading::Grammar)
                && section.part.map_or(is_first, |own| own == kind)
        };
        let indented = |line: Span| {
            let margin = self.source.position(line.start()).column - 1;
            " ".repeat(margin.min(40)) + self.source.slice(line)
        };
        let lines = |section: &Section| {
            let own =
                [&section.first].into_iter().chain(&section.lines).map(|&line| indented(line));
            Vec::from_iter(own.chain([String::new()]))
        };
        self.layout.sections.iter().filter(is_shown).flat_map(lines).collect()
    }
}

fn rule(parser: &RuleParser, section: &Section) -> Result<Schema> {
    let mut rule = parser.rule(&section.lines)?;
    rule.premises = rule.premises.into_iter().map(functions::as_condition).collect();
    subscripts::link(&mut rule, None)?;
    rule.premises.iter().try_for_each(|premise| ensure_comparable(parser, premise))?;
    modes::check(parser, &rule, None)?;
    Ok(rule)
}

fn equation(parser: &RuleParser, line: Span) -> Result<Equation> {
    let mut equation = functions::equation(parser, line)?;
    subscripts::link(&mut equation.schema, Some(&mut equation.value))?;
    modes::check(parser, &equation.schema, Some(&equation.value))?;
    Ok(equation)
}

/// Refuses an equation between two sorts that have no term in common, since it could never hold.
fn ensure_comparable(parser: &RuleParser, premise: &Premise) -> Result<()> {
    // A constructor can have several sorts, but a metavariable and a function have one.
    let sort = |side: &Term| side.sort().filter(|_| side.form().is_none_or(|it| it.is_function()));
    let sides = premise.formula.arguments_of(&standard::equation());
    let sorts = sides.and_then(|[left, right]| sort(left).zip(sort(right)));
    let signature = parser.notation.signature();
    match sorts.filter(|&(a, b)| {
        signature.is_some_and(|it| !it.subsorts.overlap(a, b) && !it.includes(b, a))
    }) {
        Some((a, b)) => {
            let message =
                format!("a term of sort {} is never equal to one of sort {}", a.name, b.name);
            Err(mistake(
                "rules::sort",
                premise.span,
                message,
                "put one side into a form of the other's sort, as in `l = loc(fresh(σ))`",
            ))
        }
        None => Ok(()),
    }
}
