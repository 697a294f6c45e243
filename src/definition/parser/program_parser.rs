//! The grammar of a language's programs, put together and run.

use std::cell::OnceCell;
use std::rc::Rc;

use super::actions;
use super::fitting::Fitter;
use super::generated::{Generated, Generator, GrammarSymbol, RightSide};
use super::levels::{AddedForm, Chain};
use super::productions::Productions;
use super::products::{Meaning, Products};
use super::tree::TermBuilder;
use super::unparser::{UnparseTables, Unparser};
use super::written::WrittenGrammar;
use crate::book::Part;
use crate::definition::errors::{Result, mistake};
use crate::definition::layout::Scope;
use crate::definition::notation::Declarations;
use crate::definition::program::WrittenProgram;
use crate::grammar::parsing::earley;
use crate::grammar::parsing::scanner::InputScanner;
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::grammar::{DEFAULT_FUEL, Grammar, ParsedGrammar, print_grammar};
use crate::runtime::FastMap;
use crate::source::syntax_error::UNFINISHED;
use crate::source::wording::quote;
use crate::source::{Diagnostic, Name, Severity, Source, Span};
use crate::term::template::{Piece, Slot};
use crate::term::{
    Declaration, Form, FormKind, Notation, Signature, Sort, SortNames, Symbol, Term, intern,
};

/// Far more than an unambiguous grammar spends on a token.
const FUEL_PER_TOKEN: u64 = 2000;

pub const START_SYMBOL: &str = "Program′";

pub struct ProgramParser {
    grammar: Grammar,
    /// What each production builds.
    actions: Vec<Term>,
    /// What each token that is no literal is read as.
    token_sorts: Vec<(Rc<str>, Sort)>,
    fitter: Fitter,
    /// That of a program.
    pub sort: Sort,
    unparse_tables: OnceCell<UnparseTables>,
}

impl ProgramParser {
    pub(in crate::definition) fn new(
        source: &Rc<Source>,
        written: WrittenGrammar,
        declarations: &Declarations,
        program: &WrittenProgram,
    ) -> Result<Self> {
        let (sort, sorts) = (program.subject.sort, declarations.syntax.sorts(Scope::Programs));
        let names = SortNames { descriptions: vec![(Sort::ANY, "a term")], ..SortNames::default() };
        let notation = Notation::new(signature(declarations, &written), names);
        let fitter = Fitter::new(signature(declarations, &written));
        let actions = actions::read_all(source, &written, &notation, &fitter, &sorts)?;
        let products = Products::find(&written, &actions, &fitter, &sorts);
        products.ensure_well_sorted()?;
        let additions = Additions::find(&written, &actions, &products, declarations, sort)?;

        let WrittenGrammar { ast, tokens, .. } = written;
        let mut productions = Productions { ast, actions, span: program.span };
        additions.add_to(&mut productions);
        let Productions { mut ast, actions, .. } = productions;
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
        if !grammar.skips.is_empty()
            && grammar.skips.iter().all(|skip| skip.find(" ", 0).length == 0)
        {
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
        Ok(Self { grammar, actions, token_sorts, fitter, sort, unparse_tables: OnceCell::new() })
    }

    /// Its keywords and symbols.
    pub fn literals(&self) -> impl Iterator<Item = Symbol> {
        self.grammar.symbols.iter().filter(|symbol| symbol.is_literal).map(|it| intern(&it.name))
    }

    /// Its grammar in the `.grammar` notation.
    pub fn grammar_text(&self) -> String {
        print_grammar(&self.grammar, false)
    }

    /// What writes its terms as text. `part` has the equations of the functions in its actions.
    pub fn unparser<'a>(&'a self, part: &'a Part) -> Unparser<'a> {
        let Self { grammar, actions, token_sorts, fitter, .. } = self;
        let tables = self.unparse_tables.get_or_init(|| UnparseTables::new(grammar, actions));
        Unparser { grammar, actions, token_sorts, fitter, tables, part, known: Default::default() }
    }

    /// The place of each token in `source`, if it has only tokens.
    pub fn token_spans(&self, source: &Source) -> Option<Vec<Span>> {
        let sentence = InputScanner::new(&self.grammar).scan(source).ok()?;
        Some(sentence.tokens.iter().map(|token| token.span).filter(|it| it.len() > 0).collect())
    }

    /// The program that `source` holds from offset `from` on. The functions in it are not applied yet.
    pub fn parse(&self, source: &Source, from: usize) -> Result<Term> {
        let sentence = InputScanner::new(&self.grammar).scan_from(source, from)?;
        let sets = FirstFollowSets::new(&self.grammar);
        let fuel = DEFAULT_FUEL + FUEL_PER_TOKEN * sentence.tokens.len() as u64;
        let forest = earley::parse(&sets, &sentence, fuel).map_err(|error| match error.span() {
            Some(span) if span.len() == 0 => error.with_code(UNFINISHED),
            Some(span) => with_keyword_advice(error, source.slice(span), &self.grammar),
            None => Diagnostic::new(
                Severity::Limit,
                "limit::fuel",
                "the program is too ambiguous to parse",
            )
            .with_help("give the language's forms levels, such as `[left 1]`"),
        })?;
        TermBuilder::new(forest, &sentence, &self.actions, &self.token_sorts, &self.fitter)
            .build(self.sort)
    }
}

/// `error`, with advice if it has found a keyword where it expects an identifier.
fn with_keyword_advice(error: Diagnostic, found: &str, grammar: &Grammar) -> Diagnostic {
    let is_literal = grammar.symbols.iter().any(|it| it.is_literal && *it.name == *found);
    let wants_name = error.message().split([' ', ',']).any(|word| word == Sort::ID.name);
    match is_literal && wants_name && found.starts_with(char::is_alphabetic) {
        true => error.with_help(format!("{} is a keyword, so it cannot be a name", quote(found))),
        false => error,
    }
}

/// The constructors and the functions that programs can have, without the standard operations.
fn signature(declarations: &Declarations, grammar: &WrittenGrammar) -> Signature {
    let Declarations { syntax, constructors, functions, .. } = declarations;
    let subsorts = constructors.subsorts(syntax, Scope::Programs);
    let mut all = Vec::from_iter(constructors.declarations(syntax, Scope::Programs).map(|it| it.1));
    let functions = functions.declarations(Scope::Programs, &subsorts).into_iter();
    all.extend(functions.filter(|function| function.sort != actions::LIST));
    let pieces = vec![Piece::Slot(Slot::list_of(Sort::ANY))];
    let list = Form::new("list", Sort::CONDITION, FormKind::Test, pieces.clone());
    all.push(Declaration::new(actions::LIST, list, pieces));
    let mut signature = Signature::new(all, subsorts, grammar.vocabulary().identifier_length);
    signature.literal_names.clone_from(&syntax.literal_names);
    signature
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
    forms: Vec<AddedForm>,
    /// The production and the position of each symbol that names a sort, and that sort's symbol.
    renamed: Vec<(usize, usize, Rc<str>)>,
}

impl Additions {
    fn find(
        written: &WrittenGrammar,
        actions: &[Term],
        products: &Products,
        declarations: &Declarations,
        program: Sort,
    ) -> Result<Self> {
        let syntax = &declarations.syntax;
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
            signature: &products.fitter.signature,
            inclusions: &Vec::from_iter(syntax.inclusions(Scope::Programs)),
            products,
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
        let mut forms = Vec::new();
        let is_built =
            |form: &Form| actions.iter().any(|it| it.subterms(|_| true).any(|it| it.is(form)));
        for (alternative, declaration) in
            declarations.constructors.declarations(syntax, Scope::Programs)
        {
            let Declaration { sort, form, fixity, ref pieces, .. } = declaration;
            if !alternative.is_added || is_built(&form) {
                continue;
            }
            let head = products.nonterminal_for(sort, sort == program);
            let Some(head) = head.or_else(|| products.nonterminal_around(sort)) else { continue };
            let is_closed = fixity.left.is_none()
                && fixity.right.is_none()
                && (alternative.form.level.is_none()
                    || [&pieces[0], &pieces[pieces.len() - 1]]
                        .iter()
                        .all(|end| end.slot().is_none()));
            let (text, level) = (generator.form(&declaration)?, alternative.form.level);
            forms.push(AddedForm { head: head.into(), text, level, fixity, is_closed });
        }
        Ok(Self { start, productions: generator.finish()?, forms, renamed })
    }

    fn add_to(self, productions: &mut Productions) {
        for (p, i, symbol) in self.renamed {
            productions.ast.productions[p].right[i].name.text = symbol;
        }
        // A program may be one token, and a start symbol cannot be.
        productions.ast.starts = vec![productions.name(START_SYMBOL.into())];
        let symbols = vec![GrammarSymbol::Named(self.start)];
        productions.add(START_SYMBOL.into(), RightSide { symbols, action: actions::child(0) });
        for (left, right_sides) in self.productions {
            right_sides
                .into_iter()
                .for_each(|right_side| productions.add(left.clone(), right_side));
        }
        let mut chains = FastMap::default();
        for form in self.forms {
            let find = || Chain::find(&form.head, productions);
            chains.entry(form.head.clone()).or_insert_with(find).add(form, productions);
        }
    }
}
