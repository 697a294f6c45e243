//! The grammar of a language's programs, put together and run.

use std::rc::Rc;

use super::actions::{self, Meaning, Products};
use super::generated::{Generated, Generator, GrammarSymbol, RightSide};
use super::tree::TermBuilder;
use super::written::WrittenGrammar;
use crate::definition::errors::{Result, mistake};
use crate::definition::layout::Scope;
use crate::definition::notation::Declarations;
use crate::definition::program::WrittenProgram;
use crate::grammar::parsing::earley;
use crate::grammar::parsing::scanner::InputScanner;
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::grammar::{
    DEFAULT_FUEL, Grammar, ParsedGrammar, ParsedProduction, ParsedSymbol, print_grammar,
};
use crate::source::syntax_error::UNFINISHED;
use crate::source::{Diagnostic, Name, Severity, Source, Span};
use crate::term::template::{Count, Piece, Slot};
use crate::term::{Declaration, Form, FormKind, Notation, Signature, Sort, Symbol, Term, intern};

/// Far more than an unambiguous grammar spends on a token.
const FUEL_PER_TOKEN: u64 = 2000;

pub const START_SYMBOL: &str = "Program′";

pub struct ProgramParser {
    grammar: Grammar,
    /// What each production builds.
    actions: Vec<Term>,
    /// What each token that is no literal is read as.
    token_sorts: Vec<(Rc<str>, Sort)>,
}

impl ProgramParser {
    pub(in crate::definition) fn new(
        source: &Rc<Source>,
        written: WrittenGrammar,
        declarations: &Declarations,
        program: &WrittenProgram,
    ) -> Result<Self> {
        let notation = Notation::new(&[], &[], "").with_description(&[Sort::ANY.name], "a term");
        let notation = notation.with_signature(signature(declarations));
        let productions = written.ast.productions.iter().zip(&written.actions);
        let actions = productions
            .map(|(production, &term)| actions::read(source, production, term, &notation));
        let mut actions = actions.collect::<Result<Vec<_>>>()?;
        let additions = Additions::find(&written, &actions, declarations, program.subject.sort)?;

        let WrittenGrammar { mut ast, tokens, .. } = written;
        additions.add_to(&mut ast, &mut actions, program.span);
        let is_used = |name: &str| {
            ast.productions.iter().flat_map(|it| &it.right).any(|it| *it.name.text == *name)
        };
        let tokens =
            Vec::from_iter(tokens.into_iter().filter(|it| it.is_written || is_used(&it.name.text)));
        let regex = |text: &Rc<str>| Name { text: text.clone(), span: Span::default() };
        ast.tokens = tokens.iter().map(|it| (it.name.clone(), regex(&it.pattern.text))).collect();
        let resolve = |ast: &ParsedGrammar| {
            Grammar::context_free(source.clone(), ast)
                .map_err(|mut errors| as_load_error(errors.swap_remove(0)))
        };
        let mut grammar = resolve(&ast)?;
        if !grammar.skips.is_empty() && grammar.skips.iter().all(|skip| skip.length(" ", 0) == 0) {
            ast.skips.push(regex(&r"\s".into()));
            grammar = resolve(&ast)?;
        }
        if FirstFollowSets::new(&grammar).shortest.production[grammar.start].is_none() {
            let message = format!(
                "no program can be written, because the sort {} has no text",
                program.subject.sort.name
            );
            let fix =
                "give it a form without a slot of its own sort, before `typing` and `evaluation`";
            return Err(mistake("rules::sort", program.span, message, fix));
        }
        let token_sorts = tokens.into_iter().map(|class| (class.name.text, class.sort)).collect();
        Ok(Self { grammar, actions, token_sorts })
    }

    /// Its keywords and symbols.
    pub fn literals(&self) -> impl Iterator<Item = Symbol> {
        self.grammar.symbols.iter().filter(|symbol| symbol.is_literal).map(|it| intern(&it.name))
    }

    /// Its grammar in the `.grammar` notation.
    pub fn grammar_text(&self) -> String {
        print_grammar(&self.grammar, false)
    }

    /// The program that `source` holds from offset `from` on.
    pub fn parse(&self, source: &Source, from: usize) -> Result<Term> {
        let sentence = InputScanner::new(&self.grammar).scan_from(source, from)?;
        let sets = FirstFollowSets::new(&self.grammar);
        let fuel = DEFAULT_FUEL + FUEL_PER_TOKEN * sentence.tokens.len() as u64;
        let forest = earley::parse(&sets, &sentence, fuel).map_err(|error| match error.span() {
            Some(span) if span.len() == 0 => error.with_code(UNFINISHED),
            Some(_) => error,
            None => Diagnostic::new(
                Severity::Limit,
                "limit::fuel",
                "the program is too ambiguous to parse",
            )
            .with_help("give the language's forms levels, such as `[left 1]`"),
        })?;
        TermBuilder::new(forest, &sentence, &self.actions, &self.token_sorts).build()
    }
}

/// The constructors of programs, without the operations of rules.
fn signature(
    Declarations { syntax, constructors, identifier_length, .. }: &Declarations,
) -> Signature {
    let mut all = Vec::from_iter(constructors.declarations(syntax, Scope::Programs).map(|it| it.1));
    let pieces = vec![Piece::Slot(Slot { count: Count::Separated(", "), ..Slot::of(Sort::ANY) })];
    let list = Form::declared("list", Sort::CONDITION, FormKind::Test, pieces.clone());
    all.push(Declaration::new(actions::LIST, list, pieces));
    Signature::new(all, constructors.subsorts(syntax, Scope::Programs), identifier_length.clone())
}

/// A mistake in a rule file has one exit code, whichever section it is in.
fn as_load_error(mut error: Diagnostic) -> Diagnostic {
    if error.severity() == Severity::Static {
        error.0.severity = Severity::Syntax;
    }
    error
}

/// What the forms add to the written grammar.
struct Additions {
    start: Rc<str>,
    productions: Vec<(Rc<str>, Vec<RightSide>)>,
    /// The production and the position of each symbol that names a sort, and that sort's symbol.
    renamed: Vec<(usize, usize, Rc<str>)>,
}

impl Additions {
    fn find(
        written: &WrittenGrammar,
        actions: &[Term],
        declarations: &Declarations,
        program: Sort,
    ) -> Result<Self> {
        let (syntax, signature) = (&declarations.syntax, signature(declarations));
        let sorts = syntax.sorts(Scope::Programs);
        let products = Products::find(written, actions, &signature, &sorts);
        products.ensure_well_sorted()?;
        let symbols = || written.ast.productions.iter().flat_map(|production| &production.right);
        let in_forms = syntax
            .alternatives
            .iter()
            .filter(|it| it.part.is_none())
            .flat_map(|it| it.form.shape.split(' '));
        let literals =
            in_forms.chain(symbols().filter(|it| it.is_literal).map(|it| &*it.name.text));
        let is_numeral =
            |text: &&str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let mut numerals = Vec::from_iter(literals.filter(is_numeral).map(intern));
        numerals.sort_unstable();
        numerals.dedup();
        let lefts = written.ast.productions.iter().map(|production| &production.left);
        let names = lefts
            .chain(symbols().map(|it| &it.name))
            .chain(written.tokens.iter().map(|it| &it.name));
        let mut generator = Generator {
            signature: &signature,
            inclusions: &Vec::from_iter(syntax.inclusions(Scope::Programs)),
            products: &products,
            tokens: &written.tokens,
            program,
            numerals,
            taken: names.map(|name| name.text.clone()).collect(),
            state: Generated::default(),
        };

        let (start, mut renamed) = (generator.symbol_for(program)?, Vec::new());
        for (p, production) in written.ast.productions.iter().enumerate() {
            for (i, symbol) in production.right.iter().enumerate().filter(|it| !it.1.is_literal) {
                if let Some(Meaning::Sort(sort)) = products.meaning(&symbol.name.text) {
                    renamed.push((p, i, generator.symbol_for(sort)?));
                }
            }
        }
        let mut productions = Vec::new();
        let is_built =
            |form: &Form| actions.iter().any(|it| it.subterms(|_| true).any(|it| it.is(form)));
        for (alternative, declaration) in
            declarations.constructors.declarations(syntax, Scope::Programs)
        {
            let written = products.nonterminal_for(declaration.sort, declaration.sort == program);
            if let Some(name) =
                written.filter(|_| alternative.is_added && !is_built(&declaration.form))
            {
                productions.push((name.into(), vec![generator.form(&declaration)?]));
            }
        }
        productions.extend(generator.finish()?);
        Ok(Self { start, productions, renamed })
    }

    fn add_to(self, ast: &mut ParsedGrammar, actions: &mut Vec<Term>, span: Span) {
        let name = |text: Rc<str>| Name { text, span };
        for (p, i, symbol) in self.renamed {
            ast.productions[p].right[i].name.text = symbol;
        }
        // A program may be one token, and a start symbol cannot be.
        let root: Rc<str> = START_SYMBOL.into();
        let whole = RightSide {
            symbols: vec![GrammarSymbol::Named(self.start)],
            action: actions::child(0),
        };
        ast.starts = vec![name(root.clone())];
        for (left, right_sides) in [(root, vec![whole])].into_iter().chain(self.productions) {
            for RightSide { symbols, action } in right_sides {
                let symbol = |symbol| match symbol {
                    GrammarSymbol::Literal(text) => {
                        ParsedSymbol { name: name(text.into()), is_literal: true }
                    }
                    GrammarSymbol::Named(text) => {
                        ParsedSymbol { name: name(text), is_literal: false }
                    }
                };
                let (left, right) = (name(left.clone()), symbols.into_iter().map(symbol).collect());
                ast.productions.push(ParsedProduction {
                    left,
                    right,
                    statements: Vec::new(),
                    span,
                });
                actions.push(action);
            }
        }
    }
}
