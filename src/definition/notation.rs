//! The notation in which one part of a file writes its rules and its derivations.

use super::constructors::Constructors;
use super::errors::Result;
use super::extension::Layout;
use super::functions::WrittenFunctions;
use super::judgments::{self, SortRoles, WrittenJudgment};
use super::layout::{Heading, Scope};
use super::lines::after_keyword;
use super::naming::WrittenNames;
use super::program::WrittenProgram;
use super::standard::StandardOperations;
use super::syntax::Syntax;
use crate::book::Kind;
use crate::source::Source;
use crate::term::literal::word;
use crate::term::{IdentifierLength, Notation, Signature, Sort, Symbol};

/// All that a file says before its rules are read.
pub struct Declarations {
    pub layout: Layout,
    pub syntax: Syntax,
    pub constructors: Constructors,
    pub judgments: Vec<WrittenJudgment>,
    pub functions: WrittenFunctions,
    pub names: WrittenNames,
    pub program: Option<WrittenProgram>,
}

/// The words of a language's programs.
#[derive(Clone)]
pub struct Vocabulary {
    pub identifier_length: IdentifierLength,
    /// Its keywords and symbols.
    pub literals: Vec<Symbol>,
}

impl Declarations {
    pub fn read(source: &Source) -> Result<Self> {
        let layout = Layout::read(source)?;
        let mut syntax = Syntax::read(source, &layout)?;
        let has_productions = |sort: Sort| {
            let sections = layout.sections(Heading::Grammar, Scope::WholeFile);
            let mut lines = sections.flat_map(|section| &section.lines);
            lines.any(|&line| word(source.slice(line)) == sort.name)
        };
        Ok(Self {
            judgments: judgments::read(source, &layout, &mut syntax)?,
            functions: WrittenFunctions::read(source, &layout, &mut syntax)?,
            names: WrittenNames::read(source, &layout, &mut syntax)?,
            program: WrittenProgram::read(source, &layout, &syntax)?,
            constructors: Constructors::find(&syntax, has_productions)?,
            syntax,
            layout,
        })
    }

    /// Whether the file has this part. If not, the part holds only what stands before both.
    pub fn has_part(&self, kind: Kind) -> bool {
        let has = |kind| {
            self.layout.has_part(kind) || self.program.as_ref().is_some_and(|it| it.has(kind))
        };
        has(kind) || kind == Kind::Typing && !has(Kind::Evaluation)
    }

    pub fn notation(&self, source: &Source, kind: Kind, vocabulary: &Vocabulary) -> Notation {
        let (scope, signature) = (Scope::Part(kind), self.signature(kind, vocabulary));
        let judgments = self.judgments.iter().filter(|judgment| scope.sees(judgment.part));
        let judgments = Vec::from_iter(judgments.map(|judgment| judgment.text.clone()));
        let example = match self.layout.sections(Heading::Example, scope).last() {
            Some(section) => source.slice(after_keyword(source, section.first)).to_owned(),
            None => format!("{}  by RULE", judgments.first().map_or("JUDGMENT", String::as_str)),
        };
        let names = self.names.of_part(kind, &self.syntax, &signature);
        let editions = self.layout.header.editions.clone();
        let mut notation = Notation::new(signature, names);
        (notation.judgments, notation.example, notation.editions) = (judgments, example, editions);
        notation
    }

    fn signature(&self, kind: Kind, vocabulary: &Vocabulary) -> Signature {
        let (syntax, scope) = (&self.syntax, Scope::Part(kind));
        let (sorts, maps, stacks) = (syntax.sorts(scope), syntax.maps(scope), syntax.stacks(scope));
        let mut subsorts = self.constructors.subsorts(syntax, scope);
        let mut declarations =
            Vec::from_iter(self.constructors.declarations(syntax, scope).map(|it| it.1));
        let environments = maps.iter().map(|map| map.sort).chain(stacks.iter().map(|it| it.0));
        let roles = SortRoles {
            subsorts: &subsorts,
            program: self.program.as_ref().map(|program| program.subject.sort),
            phrases: &syntax.sorts(Scope::Programs),
            maps: &Vec::from_iter(environments),
        };
        let judgments = self.judgments.iter().filter(|judgment| scope.sees(judgment.part));
        declarations.extend(judgments.map(|judgment| judgment.declaration(&roles)));
        declarations.extend(self.functions.declarations(scope, &subsorts));

        let mut standard = StandardOperations {
            declarations: &mut declarations,
            subsorts: &mut subsorts,
            sorts: &sorts,
        };
        let sorts_with_negation = standard.sorts_with_negation();
        standard.add_all(&maps, &syntax.sets(scope), &stacks);
        let identifier_length = vocabulary.identifier_length.clone();
        let mut signature = Signature::new(declarations, subsorts, identifier_length);
        signature.keywords = vocabulary.literals.iter().copied().collect();
        signature.literal_names.clone_from(&syntax.literal_names);
        signature.sorts_with_negation = sorts_with_negation;
        signature
    }
}
