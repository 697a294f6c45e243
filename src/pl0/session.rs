//! PL0 in the REPL. An entry with declarations is a block that is entered and never left.

use std::collections::HashSet;
use std::rc::Rc;

use super::evaluation::{self, Bodies, Memory, Replay, Writes};
use super::notation::{self, Stage, TermBuilder};
use super::parser::{self, LEXICON};
use super::syntax::{self, Block, Declaration, Exp, Statement, Type};
use super::typing::{self, SessionScope};
use crate::derivation::NodeDecoder;
use crate::derivation::builder::DerivationBuilder;
use crate::derivation::recorder::{Log, NoRecorder, Recorder, Recording};
use crate::language::{Continuation, Effect, Elaborated, ReplInput, Session, Syntax};
use crate::runtime::versioned::{Cells, List, Versioned};
use crate::runtime::{Halt, Ints, Machine, Value};
use crate::source::lexer::Kind;
use crate::source::wording::unused_name;
use crate::source::{Diagnostic, PhraseId, Source};
use crate::term::Term;
use crate::term::print::brief;

#[derive(Clone, Default)]
pub struct State {
    scope: SessionScope,
    store: Versioned<Cells<Value>>,
    display: Versioned<Cells<usize>>,
    bodies: Bodies,
    /// The entries so far, without their expressions.
    blocks: List<Block>,
    next_id: PhraseId,
}

#[derive(Clone)]
struct ParsedEntry {
    /// The session, with the scope after this entry once that is checked.
    state: State,
    block: Block,
    e: Option<Exp>,
    t: Option<Type>,
}

impl State {
    fn memory(&self) -> Memory {
        Memory {
            store: self.store.get().values.clone(),
            display: self.display.get().values.clone(),
        }
    }
}

impl Session for State {
    fn continuation(&self) -> &'static Continuation {
        &Continuation {
            pairs: &[("(", ")"), ("if", "else"), ("while", "do"), ("procedure", "end")],
            terminated: &[],
            last_words: &[")", "]"],
        }
    }

    /// A section of declarations can go on in the next entry, as it does in a pasted program.
    fn completed(&self, text: &str) -> String {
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
            ([(Kind::NAME, _), (_, ":"), ..], _) => "var ",
            ([(Kind::NAME, id), (_, "="), .., (_, ";")], Some(d))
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

    fn parse(
        self: Rc<Self>,
        source: &Source,
        from: usize,
    ) -> Result<Rc<dyn ReplInput>, Vec<Diagnostic>> {
        let (block, e) = parser::parse_entry(source, from, self.next_id)?;
        Ok(Rc::new(ParsedEntry {
            state: State { next_id: block.id + 1, ..(*self).clone() },
            block,
            e,
            t: None,
        }))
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
    fn program(&self, source: &Source) -> String {
        let blocks = self.blocks.get();
        let mut known: HashSet<_> = syntax::PREDEFINED.iter().map(|(id, _)| *id).collect();
        let mut levels = vec![(String::new(), Vec::new())];
        for block in blocks.iter() {
            if block
                .kind
                .ds
                .iter()
                .fold(false, |shadows, declared| !known.insert(&declared.id.text) | shadows)
            {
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

impl ParsedEntry {
    fn checked(&self, builder: &mut DerivationBuilder) -> Self {
        let mut checked = self.clone();
        checked.t = typing::check_entry(
            &mut checked.state.scope,
            &mut checked.block,
            checked.e.as_mut(),
            builder,
        );
        checked
    }

    fn evaluate(
        &self,
        memory: &mut Memory,
        machine: Machine,
        recorder: &mut impl Recorder,
    ) -> Result<Option<Value>, Halt> {
        let Self { state, block, e, .. } = self;
        evaluation::run_entry(&state.bodies, block, e.as_ref(), memory, machine, recorder)
    }
}

impl Syntax for ParsedEntry {
    fn abstract_syntax(&self) -> Term {
        let mut terms = TermBuilder::new(Stage::Parsed);
        match &self.e {
            Some(e) if self.block.kind.is_empty() => terms.expression(e),
            _ if self.block.kind.ds.is_empty() => terms.statement(&self.block.kind.s),
            _ => terms.block(&self.block),
        }
    }

    fn check(&self, _: Ints, builder: &mut DerivationBuilder) -> Box<dyn Elaborated> {
        Box::new(self.checked(builder))
    }
}

impl Elaborated for ParsedEntry {
    fn run(&self, machine: Machine) -> Result<(), Halt> {
        self.evaluate(&mut self.state.memory(), machine, &mut NoRecorder).map(drop)
    }

    fn record(&self, machine: Machine, recording: &mut Recording) -> Result<(), Halt> {
        self.evaluate(&mut self.state.memory(), machine, recording).map(drop)
    }

    fn judgments(&self, log: Log) -> Box<dyn NodeDecoder> {
        let mut terms = TermBuilder::new(Stage::Elaborated);
        let blocks = self.state.blocks.get();
        let earlier = blocks.iter().filter(|block| !block.kind.ds.is_empty());
        let earlier: Vec<_> = earlier.map(|block| terms.block(block)).collect();
        terms.block(&self.block);
        self.e.iter().for_each(|e| _ = terms.expression(e));
        Box::new(Replay::new(terms, &earlier, &self.state.store.get().values, log))
    }
}

impl ReplInput for ParsedEntry {
    fn only_declares(&self) -> bool {
        self.e.is_none() && statements(&self.block).is_empty()
    }

    fn types(&self, source: &Source, _: Ints) -> Vec<String> {
        let checked = self.checked(&mut DerivationBuilder::new(false));
        let declared =
            checked.block.kind.ds.iter().map(|declared| brief(&notation::symbol(declared), 200));
        let typed =
            checked.e.as_ref().zip(checked.t).map(|(e, t)| {
                format!("{} : {}", source.slice(e.span), brief(&notation::typ(t), 200))
            });
        declared.chain(typed).collect()
    }

    fn perform(&self, machine: Machine) -> Result<Effect, Halt> {
        let checked = self.checked(&mut DerivationBuilder::new(false));
        let State { store, display, .. } = &self.state;
        let mut memory = Memory { store: store.lend(), display: display.lend() };
        let mut writes = Writes::below(memory.store.len());
        let result = checked.evaluate(&mut memory, machine, &mut writes);
        let Self { mut state, block, t, .. } = checked;
        // A call puts the display back as it was, unless it fails.
        let level = block.kind.level as usize;
        let levels = if result.is_ok() { level..level + 1 } else { 0..memory.display.len() };
        state.display = display.commit(memory.display, levels);
        state.store = store.commit(memory.store, writes.locations());
        let shown = result?
            .zip(t)
            .map(|(v, t)| format!("{v} : {}", brief(&notation::scalar(t.scalar()), 200)));
        let is_change = !block.kind.ds.is_empty() || !state.store.is_same_version(store);
        state.bodies.add(&block);
        state.blocks = state.blocks.extended((!block.kind.is_empty()).then_some(block));
        Ok(Effect { session: Rc::new(state), shown, is_change })
    }
}
