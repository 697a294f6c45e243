//! The signatures of a file's functions, side conditions and abbreviations.

use std::rc::Rc;

use super::errors::{Result, ensure_at_most, malformed};
use super::extension::Layout;
use super::forms::{WrittenForm, last_tag};
use super::layout::{Heading, Scope, Section};
use super::lines::split_once;
use super::rank::FUNCTION;
use super::syntax::Syntax;
use super::tokens::{Token, span_of, tokenise};
use crate::book::{Kind, Metavariables};
use crate::source::{Source, Span};
use crate::term::literal::word;
use crate::term::template::Piece;
use crate::term::{Declaration, Form, FormKind, Index, Meta, Sort, Subsorts};

const MOST_LINES: usize = 1000;

/// `f(Sort, …) : Sort`
pub struct FunctionSignature {
    pub part: Option<Kind>,
    form: WrittenForm,
    result: Sort,
    /// The term that it stands for, if it is an abbreviation.
    pub expansion: Option<Span>,
}

#[derive(Default)]
pub struct WrittenFunctions {
    pub signatures: Vec<FunctionSignature>,
    /// The lines that are no signatures, each after its part.
    pub equations: Vec<(Option<Kind>, Span)>,
}

/// Reads the lines of one section.
struct SectionReader<'a> {
    source: &'a Source,
    syntax: &'a mut Syntax,
    metavariables: Metavariables,
    part: Option<Kind>,
}

impl WrittenFunctions {
    pub fn read(source: &Source, layout: &Layout, syntax: &mut Syntax) -> Result<Self> {
        let mut functions = Self::default();
        for section in layout.sections(Heading::Functions, Scope::WholeFile) {
            let mut reader = SectionReader::new(source, syntax, section);
            section.lines.iter().try_for_each(|&line| functions.add(&mut reader, line))?;
        }
        for section in layout.sections(Heading::Abbreviations, Scope::WholeFile) {
            let mut reader = SectionReader::new(source, syntax, section);
            for &line in &section.lines {
                functions.signatures.push(reader.abbreviation(line)?);
                ensure_at_most(functions.signatures.len(), MOST_LINES, "signatures", line)?;
            }
        }
        // The equations of a language stand before those of its base, and so are tried first.
        functions.equations.sort_by_key(|&(_, line)| line);
        Ok(functions)
    }

    fn add(&mut self, reader: &mut SectionReader, line: Span) -> Result<()> {
        let text = reader.source.slice(line);
        let is_unfinished = |&(_, last): &(_, Span)| reader.source.slice(last).ends_with(',');
        let is_continuation = text.starts_with('=')
            || ["if", "and", "otherwise"].contains(&word(text))
            || self.equations.last().is_some_and(is_unfinished);
        let has_clauses = self.signatures.iter().any(|it| it.result == Sort::CONDITION);
        let signature = if is_continuation { None } else { reader.signature(line, has_clauses)? };
        match (signature, self.equations.last_mut()) {
            (Some(signature), _) => self.signatures.push(signature),
            (None, Some((_, last))) if is_continuation => *last = last.to(line),
            (None, _) => self.equations.push((reader.part, line)),
        }
        let count = self.signatures.len() + self.equations.len();
        ensure_at_most(count, MOST_LINES, "signatures and equations", line)
    }

    pub fn declarations(&self, scope: Scope, subsorts: &Subsorts) -> Vec<Declaration> {
        let seen = self.signatures.iter().filter(|function| scope.sees(function.part));
        seen.map(|function| function.declaration(subsorts)).collect()
    }
}

impl<'a> SectionReader<'a> {
    fn new(source: &'a Source, syntax: &'a mut Syntax, section: &Section) -> Self {
        let metavariables = syntax.metavariables(Scope::of(section.part), section.first);
        Self { source, syntax, metavariables, part: section.part }
    }

    /// The signature on `line`, if it has a `:` and no `=`. A clause such as `null : t` has that too,
    /// so where there may be clauses, a sort must follow the colon.
    fn signature(&mut self, line: Span, has_clauses: bool) -> Result<Option<FunctionSignature>> {
        let slot = |text: &str| {
            self.metavariables.read(text).or_else(|| {
                let sort = self.syntax.sort_named(word(text), self.part)?;
                let base = Rc::from(sort.name);
                Some((
                    Meta { base, primes: 0, index: Index::None, sort, family: 0 },
                    sort.name.len(),
                ))
            })
        };
        let Ok(tokens) = tokenise(self.source, line, &slot) else { return Ok(None) };
        let untagged = last_tag(&tokens).map_or(&tokens[..], |(before, _)| before);
        let is_equation = tokens.iter().any(|token| token.is("="));
        let colon = untagged.iter().rposition(|token| token.is(":")).filter(|_| !is_equation);
        let Some(colon) = colon else { return Ok(None) };
        let sort = match &untagged[colon + 1..] {
            [] => line.end_point(),
            sort => span_of(sort),
        };
        let result = match self.sort(sort) {
            Err(_) if has_clauses => return Ok(None),
            result => result?,
        };
        let form =
            WrittenForm::read(&[&tokens[..colon], &tokens[untagged.len()..]].concat(), line)?;
        let gives_wrongly = !form.results.is_empty() && result != Sort::CONDITION;
        if form.lone_metavariable().is_some()
            || !form.binders.is_empty()
            || gives_wrongly
            || result == Sort::JUDGMENT
        {
            let message = "a function is a form with a literal in it, and its sort";
            return Err(malformed(line, message, "write it as in `size(Exp) : Int`"));
        }
        // In `f(Exp, Typ)`, a capital word between the brackets is surely meant as a sort.
        let is_argument = |it: &&[Token]| {
            (it[0].is("(") || it[0].is(","))
                && (it[2].is(")") || it[2].is(","))
                && it[1].slot().is_none()
                && it[1].text.starts_with(char::is_uppercase)
        };
        if let Some(unknown) = tokens[..colon].windows(3).find(is_argument) {
            self.sort(unknown[1].span)?;
        }
        self.syntax.add_members(self.part, &form);
        Ok(Some(FunctionSignature { part: self.part, form, result, expansion: None }))
    }

    /// `Sort ::= form  stands for  term`
    fn abbreviation(&mut self, line: Span) -> Result<FunctionSignature> {
        let sides = split_once(self.source, line, "::=")
            .and_then(|(sort, rest)| Some((sort, split_once(self.source, rest, " stands for ")?)));
        let Some((sort, (text, expansion))) = sides else {
            let fix =
                "write a line such as `Stm ::= if e then s  stands for  if e then s else skip`";
            return Err(malformed(line, "expected a sort, a form and the term that it means", fix));
        };
        let tokens = tokenise(self.source, text, &|text| self.metavariables.read(text))?;
        let (form, result) = (WrittenForm::read(&tokens, line)?, self.sort(sort)?);
        self.syntax.add_members(self.part, &form);
        Ok(FunctionSignature { part: self.part, form, result, expansion: Some(expansion) })
    }

    fn sort(&mut self, span: Span) -> Result<Sort> {
        let is_named = |sort: &Sort| sort.name == self.source.slice(span);
        let formulas = [Sort::CONDITION, Sort::JUDGMENT].into_iter().find(is_named);
        formulas.map_or_else(|| self.syntax.read_sort(self.source, span, self.part), Ok)
    }
}

impl FunctionSignature {
    pub fn span(&self) -> Span {
        self.form.span
    }

    pub fn declaration(&self, subsorts: &Subsorts) -> Declaration {
        let kind = match self.expansion {
            Some(_) => FormKind::Abbreviation,
            None if self.result == Sort::CONDITION => {
                FormKind::Relation { inputs: self.form.names.len() - self.form.results.len() }
            }
            None => FormKind::Function,
        };
        let pieces = self.form.pieces_with_results_last(None);
        let is_operand = |end: Option<&Piece>| {
            let slot = end.and_then(Piece::slot).filter(|_| pieces.len() > 1);
            slot.is_some_and(|it| !it.is_list() && subsorts.overlap(it.sort, self.result))
        };
        let fixity = FUNCTION.fixity((is_operand(pieces.first()), is_operand(pieces.last())));
        let identity = format!("function {} {}", self.form.shape, self.form.outline());
        let make = |pieces| Form::new(&identity, self.result, kind, pieces);
        let form = FUNCTION.form(fixity, pieces.clone(), make);
        // An abbreviation gives way to a term with the same text, unless that is an identifier.
        let penalty = u32::from(self.expansion.is_some() && form.word().is_none());
        Declaration { fixity, penalty, ..Declaration::new(self.result, form, pieces) }
    }
}
