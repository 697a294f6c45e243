//! PL0 in the REPL. An entry with declarations is a block that is entered and never left.

use std::collections::HashSet;
use std::rc::Rc;

use super::evaluation::{self, Bodies, Memory, Replay, WrittenLocations};
use super::notation::{self, Stage, TermBuilder};
use super::parser::{self, LEXICON};
use super::phrase::{self, Declarer};
use super::syntax::{self, Block, Declaration, Exp, Statement, Type};
use super::typing::{self, SessionScope};
use crate::book::Kind;
use crate::derivation::NodeDecoder;
use crate::derivation::builder::DerivationBuilder;
use crate::derivation::recorder::{Log, Recorder};
use crate::language::environment::Environment;
use crate::language::{
    ContinuationWords, Elaborated, EntryAdapter, EntryResult, EntrySemantics, Evaluate, PhrasePart,
    ReplEntry, Session,
};
use crate::runtime::versioned::{Versioned, VersionedStore, VersionedVec};
use crate::runtime::{Halt, Ints, Machine, Value};
use crate::source::lexer::TokenKind;
use crate::source::wording::unused_name;
use crate::source::{Diagnostic, PhraseId, Source, Span};
use crate::term::Term;
use crate::term::print::brief;

#[derive(Clone, Default)]
pub struct Pl0Session {
    scope: SessionScope,
    store: Versioned<VersionedStore<Value>>,
    display: Versioned<VersionedStore<usize>>,
    bodies: Bodies,
    /// The entries so far, without their expressions.
    blocks: VersionedVec<Block>,
    next_id: PhraseId,
    /// Whether its entry is a phrase, which no other entry follows.
    is_for_phrase: bool,
}

#[derive(Clone)]
struct Pl0Entry {
    /// The session, with the scope after this entry once that is checked.
    session: Pl0Session,
    block: Block,
    e: Option<Exp>,
    t: Option<Type>,
}

impl Pl0Session {
    /// The session of a phrase. Each block of `environment` is entered as an entry would be.
    pub fn given(environment: &Environment) -> Result<Self, Vec<Diagnostic>> {
        let mut session = Self { is_for_phrase: true, ..Self::default() };
        let (mut declarer, mut memory) = (Declarer { next_id: 0 }, Memory::default());
        for bindings in environment.blocks.iter().filter(|bindings| !bindings.is_empty()) {
            let mut block = declarer.block(bindings).map_err(|error| vec![error])?;
            let mut builder = DerivationBuilder::new(false);
            typing::check_entry(&mut session.scope, &mut block, None, &mut builder);
            let mut errors = builder.report();
            memory.display.push(memory.store.len());
            for (binding, declared) in bindings.iter().zip(&block.kind.ds) {
                if let syntax::Entry::Var(t, _) = declared.entry {
                    match phrase::initial_value(binding, t) {
                        Ok(v) => memory.store.push(v),
                        Err(error) => errors.push(error),
                    }
                }
            }
            if errors.iter().any(Diagnostic::is_error) {
                return Err(errors);
            }
            session.blocks = session.blocks.extended([block]);
        }
        session.store = session.store.commit(memory.store, []);
        session.display = session.display.commit(memory.display, []);
        Ok(Self { next_id: declarer.next_id, ..session })
    }

    fn memory(&self) -> Memory {
        Memory {
            store: self.store.get().values.clone(),
            display: self.display.get().values.clone(),
        }
    }
}

impl Session for Pl0Session {
    fn continuation_words(&self) -> &'static ContinuationWords {
        &ContinuationWords {
            pairs: &[("(", ")"), ("if", "else"), ("while", "do"), ("procedure", "end")],
            terminated: &[],
            last_words: &[")", "]"],
        }
    }

    /// A section of declarations can go on in the next entry, as it does in a pasted program.
    fn with_implied_keyword(&self, text: &str) -> String {
        let tokens: Vec<_> = LEXICON
            .tokens(text, 0)
            .map(|(kind, span)| (kind, &text[span.start()..span.end()]))
            .collect();
        let blocks = self.blocks.get();
        let open = blocks
            .last()
            .filter(|block| statements(block).is_empty())
            .and_then(|block| block.kind.ds.last());
        let keyword = match (tokens.as_slice(), open.map(|declared| &declared.d)) {
            ([(TokenKind::NAME, _), (_, ":"), ..], _) => "var ",
            ([(TokenKind::NAME, id), (_, "="), .., (_, ";")], Some(d))
                if text.starts_with([' ', '\t']) || !self.scope.declares(id) =>
            {
                match d {
                    Declaration::Const(_) => "const ",
                    Declaration::Type(_) => "type ",
                    _ => "",
                }
            }
            _ => "",
        };
        format!("{keyword}{text}")
    }

    fn parse(&self, source: &Source, from: usize) -> Result<Rc<dyn ReplEntry>, Vec<Diagnostic>> {
        let (block, e) = parser::parse_entry(source, from, self.next_id)?;
        let session = Pl0Session { next_id: block.id + 1, ..self.clone() };
        Ok(Rc::new(EntryAdapter(Pl0Entry { session, block, e, t: None })))
    }

    fn bindings(&self) -> Vec<(Rc<str>, String)> {
        let mut seen = HashSet::new();
        let (blocks, memory) = (self.blocks.get(), self.memory());
        let visible = blocks
            .iter()
            .flat_map(|block| &block.kind.ds)
            .rev()
            .filter(|declared| seen.insert(declared.id.text.clone()));
        let mut bindings: Vec<_> = visible
            .map(|declared| {
                let value = if let syntax::Entry::Var(_, slot) = declared.entry {
                    format!(" = {}", memory.at(slot))
                } else {
                    String::new()
                };
                (declared.id.text.clone(), brief(&notation::symbol(declared), 200) + &value)
            })
            .collect();
        bindings.reverse();
        bindings
    }

    /// Entries share a block until one declares a name again. The rest then goes into a procedure.
    fn to_program(&self, source: &Source) -> String {
        let blocks = self.blocks.get();
        let mut known: HashSet<_> = syntax::PREDEFINED.iter().map(|(id, _)| *id).collect();
        let mut levels = vec![(String::new(), Vec::new())];
        for block in blocks.iter() {
            let mut redeclares = false;
            for declared in &block.kind.ds {
                redeclares |= !known.insert(&declared.id.text);
            }
            if redeclares {
                levels.push(Default::default());
            }
            if let Some((declarations, ss)) = levels.last_mut() {
                declarations.extend(block.kind.ds.iter().map(|declared| {
                    format!("{}{};\n", keyword(&declared.d), source.slice(declared.span))
                }));
                ss.extend(statements(block).iter().map(|s| source.slice(s.span).to_owned()));
            }
        }
        let rest = unused_name("rest", source.text());
        let (mut program, mut bodies) = (String::new(), Vec::new());
        let innermost = levels.len() - 1;
        for (level, (declarations, mut ss)) in levels.into_iter().enumerate() {
            program += &declarations;
            if level < innermost {
                program += &format!("procedure {rest}() =\n");
                ss.push(format!("call {rest}()"));
            }
            let body =
                if ss.is_empty() { "while 0 = 1 do write 0".into() } else { ss.join(";\n  ") };
            bodies.push(format!("begin\n  {body}\nend"));
        }
        bodies.reverse();
        program + &bodies.join(";\n") + "\n"
    }
}

/// What stands before the span of a declaration.
fn keyword(d: &Declaration) -> &'static str {
    match d {
        Declaration::Const(_) => "const ",
        Declaration::Type(_) => "type ",
        Declaration::Var(_) => "var ",
        Declaration::Proc(_) => "",
    }
}

fn statements(block: &Block) -> &[syntax::Stm] {
    match &block.kind.s.kind {
        Statement::List(ss) => ss,
        _ => std::slice::from_ref(&block.kind.s),
    }
}

impl Pl0Entry {
    fn evaluate_in(
        &self,
        memory: &mut Memory,
        machine: Machine,
        recorder: &mut impl Recorder,
    ) -> Result<Option<Value>, Halt> {
        let Self { session, block, e, .. } = self;
        // Where nothing needs its names afterwards, a block is left again, as the rules have it.
        if session.is_for_phrase
            && e.is_none()
            && !block.kind.ds.is_empty()
            && !self.only_declares()
        {
            return evaluation::run_block(block, memory, machine, recorder).map(|()| None);
        }
        evaluation::run_entry(&session.bodies, block, e.as_ref(), memory, machine, recorder)
    }
}

impl Evaluate for Pl0Entry {
    fn evaluate(&self, machine: Machine, recorder: &mut impl Recorder) -> Result<(), Halt> {
        self.evaluate_in(&mut self.session.memory(), machine, recorder).map(drop)
    }

    fn node_decoder(&self, log: Log) -> Box<dyn NodeDecoder> {
        let mut terms = TermBuilder::new(Stage::Elaborated);
        let blocks = self.session.blocks.get();
        let earlier = blocks.iter().filter(|block| !block.kind.ds.is_empty());
        let earlier: Vec<_> = earlier.map(|block| terms.block(block)).collect();
        terms.block(&self.block);
        self.e.iter().for_each(|e| _ = terms.expression(e));
        Box::new(Replay::new(terms, &earlier, &self.session.store.get().values, log))
    }
}

impl Elaborated for Pl0Entry {
    fn function_table(&self, _: Kind) -> Option<Term> {
        None
    }
}

impl EntrySemantics for Pl0Entry {
    fn abstract_syntax(&self) -> Term {
        let mut terms = TermBuilder::new(Stage::Parsed);
        let before = match self.block.kind.ds.is_empty() {
            true => terms.statement(&self.block.kind.s),
            // The declarations alone are the first part of their block.
            false if self.block.kind.has_no_statement() => {
                terms.block(&self.block).parts().first().cloned().unwrap_or_else(Term::hole)
            }
            false => terms.block(&self.block),
        };
        match &self.e {
            Some(e) if self.block.kind.is_empty() => terms.expression(e),
            Some(e) => Term::list([before, terms.expression(e)]),
            None => before,
        }
    }

    fn only_declares(&self) -> bool {
        self.e.is_none() && statements(&self.block).is_empty()
    }

    fn has_main(&self, source: &Source) -> bool {
        phrase::has_main(&self.block.kind, source)
    }

    fn parts(&self, source: &Source) -> Vec<PhrasePart> {
        phrase::parts(&self.block.kind, self.e.is_some(), source)
    }

    fn elaborate(&self, _: Ints, builder: &mut DerivationBuilder) -> Self {
        let mut checked = self.clone();
        checked.t = typing::check_entry(
            &mut checked.session.scope,
            &mut checked.block,
            checked.e.as_mut(),
            builder,
        );
        // One declaration has its entry and its well-formedness. Several need the rule of a block.
        if self.session.is_for_phrase && self.only_declares() && self.block.kind.ds.len() == 1 {
            builder.keep_only_premises(2);
        }
        checked
    }

    fn declared_types(&self) -> Vec<String> {
        self.block.kind.ds.iter().map(|declared| brief(&notation::symbol(declared), 200)).collect()
    }

    fn expression_type(&self) -> Option<(Span, String)> {
        Some((self.e.as_ref()?.span, brief(&notation::typ(self.t?), 200)))
    }

    fn run_and_commit(self, machine: Machine) -> Result<EntryResult, Halt> {
        let (store, display) = (self.session.store.clone(), self.session.display.clone());
        let mut memory = Memory { store: store.lend(), display: display.lend() };
        let mut writes = WrittenLocations::below(memory.store.len());
        let result = self.evaluate_in(&mut memory, machine, &mut writes);
        let Self { mut session, block, t, .. } = self;
        // A call puts the display back as it was, unless it fails.
        let level = block.kind.level as usize;
        let levels = if result.is_ok() { level..level + 1 } else { 0..memory.display.len() };
        session.display = display.commit(memory.display, levels);
        session.store = store.commit(memory.store, writes.locations());
        let value_line = result?
            .zip(t)
            .map(|(v, t)| format!("{v} : {}", brief(&notation::scalar(t.scalar()), 200)));
        let changes_state = !block.kind.ds.is_empty() || !session.store.is_same_version(&store);
        session.bodies.add(&block);
        session.blocks = session.blocks.extended((!block.kind.is_empty()).then_some(block));
        Ok(EntryResult { session: Rc::new(session), value_line, changes_state })
    }
}
