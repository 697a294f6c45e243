//! `parse --tree` and `parse --trace`, which run the language's grammar as an LALR(1) parser.

use std::io::{self, Write};
use std::path::Path;
use std::rc::Rc;

use crate::api::Language;
use crate::console::{CommandResult, Console};
use crate::grammar::attributes::interpreter::AttributeInterpreter;
use crate::grammar::attributes::tree::DecoratedTree;
use crate::grammar::parsing::ParsingMethod;
use crate::grammar::parsing::lr::LrAutomaton;
use crate::grammar::parsing::scanner::{InputScanner, Sentence};
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::grammar::parsing::shift_reduce;
use crate::grammar::show::trace::{ParserTrace, ReductionStyle};
use crate::grammar::show::{TextLayout, tree};
use crate::grammar::translation::bottom_up;
use crate::grammar::translation::markers::InheritedLocations;
use crate::grammar::{DEFAULT_FUEL, Grammar};
use crate::render::syntax_tree::{self, Label, SyntaxTree};
use crate::render::{Format, Style};
use crate::source::{Diagnostic, Source};

/// What to show, and where.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub trace: bool,
    pub tree: bool,
    /// Whether chains of unit productions and lists are shortened.
    pub folds: bool,
    pub max_lines: usize,
    pub style: &'a Style,
    pub output: Option<&'a Path>,
}

pub struct ConcreteSyntax<'a> {
    pub language: Language,
    pub console: &'a Console,
    pub wanted: Wanted<'a>,
}

/// A text, after the nonterminal that derives it. `None` is the grammar's own start symbol.
pub type Part = (Option<&'static str>, Source);

impl ConcreteSyntax<'_> {
    /// Shows each of `parts` in turn.
    pub fn write(&self, parts: &[Part]) -> CommandResult {
        let mut refusal = None;
        let written = self.console.write(self.wanted.output, |out| {
            let mut drawings = Vec::new();
            for (number, (symbol, source)) in parts.iter().enumerate() {
                let shown = self.with_parser(*symbol, source, |automaton, sentence| {
                    if self.wanted.style.format != Format::Tree {
                        let tree = DecoratedTree::from_lr_parse(automaton, sentence)?;
                        drawings.push(drawing(&tree, self.wanted.folds));
                        return Ok(Ok(()));
                    }
                    self.write_text(automaton, sentence, number == 0, out)
                });
                match shown {
                    Ok(written) => written?,
                    Err(errors) => refusal = refusal.take().or(Some((source, errors))),
                }
            }
            syntax_tree::write(drawings, self.wanted.style, out)
        });
        refusal.map_or(written, |(source, errors)| Err(self.console.report_errors(source, &errors)))
    }

    /// Prints the steps up to a syntax error. A phrase is read as the sort that gets furthest.
    pub fn write_failed_trace(&self, source: &Source, is_phrase: bool) {
        let tokens_read = |symbol: &&'static str| {
            let mut read = 0;
            _ = self.with_parser(Some(symbol), source, |automaton, sentence| {
                shift_reduce::parse(automaton, sentence, DEFAULT_FUEL, |step| {
                    read = step.next;
                    Ok(())
                })
            });
            read
        };
        let symbols = if is_phrase { self.language.phrase_symbols() } else { &[] };
        let symbol = symbols.iter().copied().rev().max_by_key(tokens_read);
        _ = self.with_parser(symbol, source, |automaton, sentence| {
            Ok(self
                .console
                .print(|out| self.write_trace(automaton, sentence, out).unwrap_or(Ok(()))))
        });
    }

    /// Gives `work` the parser for `symbol`, and the tokens of `source`.
    fn with_parser<T>(
        &self,
        symbol: Option<&str>,
        source: &Source,
        work: impl FnOnce(&LrAutomaton, &Sentence) -> Result<T, Diagnostic>,
    ) -> Result<T, Vec<Diagnostic>> {
        let text = Source::new(format!("{}.grammar", self.language), self.language.grammar());
        let mut grammar = Grammar::load(Rc::new(text))?.without_attributes();
        let start = grammar.nonterminals().find(|&x| Some(&*grammar.symbols[x].name) == symbol);
        grammar.start = start.unwrap_or(grammar.start);
        let one = |error| vec![error];
        let sets = FirstFollowSets::new(&grammar);
        let automaton = LrAutomaton::new(&sets, ParsingMethod::Lalr, DEFAULT_FUEL).map_err(one)?;
        let sentence = InputScanner::new(&grammar).scan(source).map_err(one)?;
        work(&automaton, &sentence).map_err(one)
    }

    /// The outer error is the parser's, and the inner one is from writing.
    fn write_text(
        &self,
        automaton: &LrAutomaton,
        sentence: &Sentence,
        is_first: bool,
        out: &mut dyn Write,
    ) -> Result<io::Result<()>, Diagnostic> {
        let Wanted { trace, folds, max_lines, .. } = self.wanted;
        let mut written = if is_first { Ok(()) } else { writeln!(out) };
        if trace {
            written = written.and(self.write_trace(automaton, sentence, out)?);
        }
        if self.wanted.tree {
            let concrete = DecoratedTree::from_lr_parse(automaton, sentence)?;
            written = written
                .and_then(|()| if trace { writeln!(out) } else { Ok(()) })
                .and_then(|()| tree::write(&concrete, self.layout(), folds, max_lines, out));
        }
        Ok(written)
    }

    /// Writes the steps, as far as the parser gets. The errors are as for [`Self::write_text`].
    fn write_trace(
        &self,
        automaton: &LrAutomaton,
        sentence: &Sentence,
        out: &mut dyn Write,
    ) -> Result<io::Result<()>, Diagnostic> {
        let reductions =
            if self.wanted.folds { ReductionStyle::Folded } else { ReductionStyle::Spelled };
        let mut trace = ParserTrace::new(sentence, self.layout(), reductions);
        let mut interpreter = AttributeInterpreter::new(sentence.grammar, DEFAULT_FUEL)?;
        let locations = InheritedLocations::default();
        let parsed =
            bottom_up::translate(automaton, &locations, sentence, &mut interpreter, &mut trace);
        let written = trace.write(self.wanted.max_lines, out);
        parsed.map(|_| written)
    }

    fn layout(&self) -> TextLayout {
        TextLayout { width: self.wanted.style.width, ascii: self.wanted.style.ascii }
    }
}

/// `tree` for paper. With `folds`, a list is one level, and a long chain shows only its ends.
fn drawing(tree: &DecoratedTree, folds: bool) -> SyntaxTree {
    let (grammar, mut drawing) = (tree.sentence.grammar, SyntaxTree::default());
    let only_child = |&node: &usize| Some(tree.children(node)).filter(|all| all.len() == 1)?.next();
    let mut worklist = vec![(tree.root, None)];
    while let Some((first, mut parent)) = worklist.pop() {
        let chain = Vec::from_iter(std::iter::successors(Some(first), only_child));
        let hidden = if folds && chain.len() > 4 { 1..chain.len() - 2 } else { 0..0 };
        let last = chain[chain.len() - 1];
        for (position, &node) in chain.iter().enumerate() {
            let symbol = &grammar.symbols[tree.nodes[node].symbol];
            if !hidden.contains(&position) && !symbol.is_literal {
                parent = Some(drawing.add(parent, Label::Symbol(symbol.name.to_string())));
            } else if hidden.contains(&position) && position == hidden.start {
                parent = Some(drawing.add(parent, Label::Omitted));
            }
        }
        let children = if folds {
            tree::flattened_children(tree, last)
        } else {
            tree.children(last).collect()
        };
        if tree.production(last).is_none() {
            let text = tree.sentence.text(tree.nodes[last].tokens.start);
            drawing.add(parent, Label::Token(text.to_owned()));
        } else if children.is_empty() {
            drawing.add(parent, Label::Empty);
        }
        worklist.extend(children.into_iter().rev().map(|child| (child, parent)));
    }
    drawing
}
