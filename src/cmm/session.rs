//! The C-like subset in the REPL. Its statements are the body of a function that never ends.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::slice;

use super::evaluation::{self, Replay};
use super::notation::evaluation::{BLOCK, PUSH, definitions};
use super::notation::typing::{signatures, symbol};
use super::notation::{TermBuilder, constructors};
use super::syntax::{Call, Callee, Edition, Exp, Expression, Function, Items, Stm, Type};
use super::typing::{self, SessionScope};
use super::{parser, visit};
use crate::book::Kind;
use crate::derivation::NodeDecoder;
use crate::derivation::builder::DerivationBuilder;
use crate::derivation::recorder::{Log, NoRecorder, Recorder, Recording};
use crate::language::{Continuation, Effect, Elaborated, ReplInput, Session, Syntax};
use crate::runtime::versioned::{Cells, List, Versioned};
use crate::runtime::{Halt, Ints, Machine, Value};
use crate::source::{Diagnostic, PhraseId, Source, Span};
use crate::term::Term;
use crate::term::print::brief;

#[derive(Clone)]
pub struct State {
    edition: Edition,
    scope: SessionScope,
    store: Versioned<Cells<Value>>,
    /// All that were ever defined, the hidden ones too.
    functions: List<Function>,
    history: List<PastEntry>,
    next_id: PhraseId,
}

/// An entry, less its functions.
#[derive(Clone, Default)]
struct PastEntry {
    /// Whether it declares a name again, and so begins a new block.
    opens_block: bool,
    statements: Vec<Stm>,
    e: Option<Exp>,
    /// The number of the `main` that it defines, and therefore runs.
    main: Option<usize>,
}

#[derive(Clone)]
struct ParsedEntry {
    /// The session, with the scope and functions after this entry once that is checked.
    state: State,
    items: Items,
    opens_block: bool,
    t: Option<Type>,
}

impl State {
    pub fn new(edition: Edition) -> Self {
        Self {
            edition,
            scope: SessionScope::new(edition),
            store: Versioned::default(),
            functions: List::default(),
            history: List::default(),
            next_id: 0,
        }
    }

    /// The functions, with a new name for each hidden one, so that Σ can hold them all. A visible
    /// `main` is renamed too if a saved program `needs_main` for itself.
    fn distinct_functions(&self, needs_main: bool) -> Vec<Function> {
        let mut functions = self.functions.get().clone();
        let mut taken: HashSet<_> = functions.iter().map(|f| f.kind.name.text.clone()).collect();
        let mut hidden_by = HashMap::new();
        for (number, function) in functions.iter_mut().enumerate().rev() {
            let name = &mut function.kind.name.text;
            let mut new = match hidden_by.insert(name.clone(), number) {
                Some(later) => format!("{name}_{later}"),
                None if needs_main && &**name == "main" => "main_entry".to_owned(),
                None => continue,
            };
            while !taken.insert(new.as_str().into()) {
                new.push('x');
            }
            *name = new.into();
        }
        let names: Vec<_> = functions.iter().map(|f| f.kind.name.text.clone()).collect();
        for function in &mut functions {
            visit::calls(&mut function.kind.body, None, &mut |call: &mut Call| {
                if let Some(Callee::Defined(callee)) = call.callee {
                    call.name.text = names[callee as usize].clone();
                }
            });
        }
        functions
    }
}

/// The text at `span`, with each function under its name in `functions`.
fn renamed_text(
    functions: &[Function],
    source: &Source,
    span: Span,
    mut names: Vec<(Span, Rc<str>)>,
    ss: &[Stm],
    e: Option<&Exp>,
) -> String {
    visit::calls(&mut ss.to_vec(), e.cloned().as_mut(), &mut |call| {
        if let Some(Callee::Defined(callee)) = call.callee {
            names.push((call.name.span, functions[callee as usize].kind.name.text.clone()));
        }
    });
    source.spliced(span, names)
}

impl Session for State {
    fn continuation(&self) -> &'static Continuation {
        &Continuation {
            pairs: &[("(", ")"), ("if", "else")],
            terminated: &["bool", "double", "else", "int", "return", "string", "void", "while"],
            last_words: &[")", "++", "--", "false", "true"],
        }
    }

    fn parse(
        self: Rc<Self>,
        source: &Source,
        from: usize,
    ) -> Result<Rc<dyn ReplInput>, Vec<Diagnostic>> {
        let items = parser::parse_entry(source, from, self.edition, self.next_id)?;
        Ok(Rc::new(ParsedEntry { state: (*self).clone(), items, opens_block: false, t: None }))
    }

    fn bindings(&self) -> Vec<(Rc<str>, String)> {
        let (functions, store) = (self.functions.get(), self.store.get());
        let functions = functions
            .iter()
            .enumerate()
            .filter(|(number, function)| self.scope.means(&function.kind.name.text, *number))
            .map(|(_, function)| (function.kind.name.text.clone(), brief(&symbol(function), 200)));
        let variables = self
            .scope
            .variables()
            .into_iter()
            .map(|(x, t, slot)| (x.clone(), format!("{x} : {t} = {}", store.values[slot])));
        functions.chain(variables).collect()
    }

    fn program(&self, source: &Source) -> String {
        let (functions, history) = (self.distinct_functions(true), self.history.get());
        let mut program = String::new();
        for function in &functions {
            let d = &function.kind;
            let text = renamed_text(
                &functions,
                source,
                function.span,
                vec![(d.name.span, d.name.text.clone())],
                &d.body,
                None,
            );
            // Only a function that is called `main` may end without `return`.
            match text
                .strip_suffix('}')
                .filter(|_| source.slice(d.name.span) == "main" && typing::can_end(&d.body))
            {
                Some(open) => program += &format!("{open}\n  return 0;\n}}\n\n"),
                None => program += &format!("{text}\n\n"),
            }
        }
        program += "int main() {\n";
        for performed in history.iter() {
            let statements = performed.statements.iter().map(|s| {
                renamed_text(&functions, source, s.span, Vec::new(), slice::from_ref(s), None)
            });
            let e = performed
                .e
                .iter()
                .map(|e| renamed_text(&functions, source, e.span, Vec::new(), &[], Some(e)) + ";");
            let main = performed.main.map(|main| format!("{}();", functions[main].kind.name.text));
            let lines = performed
                .opens_block
                .then(|| "{".to_owned())
                .into_iter()
                .chain(main)
                .chain(statements)
                .chain(e);
            program.extend(lines.map(|line| format!("  {line}\n")));
        }
        program.extend(history.iter().filter(|performed| performed.opens_block).map(|_| "  }\n"));
        program + "  return 0;\n}\n"
    }
}

impl ParsedEntry {
    fn checked(&self, ints: Ints, builder: &mut DerivationBuilder) -> Self {
        let Self { mut state, mut items, .. } = self.clone();
        let first = state.functions.get().len();
        let (opens_block, t) =
            typing::check_entry(&mut state.scope, &mut items, first, ints, builder);
        state.functions = state.functions.extended(items.functions.iter().cloned());
        state.next_id = items.last_id + 1;
        Self { state, items, opens_block, t }
    }

    fn main(&self) -> Option<usize> {
        let at =
            self.items.functions.iter().position(|function| &*function.kind.name.text == "main")?;
        Some(self.state.functions.get().len() - self.items.functions.len() + at)
    }

    fn evaluate(
        &self,
        store: &mut Vec<Value>,
        machine: Machine,
        recorder: &mut impl Recorder,
    ) -> Result<Option<Value>, Halt> {
        store.resize(self.state.scope.slots(), Value::Null);
        let (main, functions) = (self.main(), self.state.functions.get());
        let result = evaluation::run_entry(&functions, main, &self.items, store, machine, recorder);
        store.truncate(self.state.scope.slots_in_use());
        result
    }

    /// The slots of the variables that it names. No function can reach the others.
    fn slots_named(&mut self) -> Vec<usize> {
        let mut slots = Vec::new();
        visit::expressions(&mut self.items.statements, self.items.e.as_mut(), &mut |e| {
            if let Expression::Variable(x) = &e.kind {
                slots.extend(x.slot.map(|slot| slot as usize));
            }
        });
        slots
    }

    /// γ before its statements.
    fn gamma(&self) -> Term {
        let store = self.state.store.get();
        let (mut blocks, mut values) = (vec![Vec::new()], store.values.iter());
        for performed in self.state.history.get().iter() {
            blocks.extend(performed.opens_block.then(Vec::new));
            let declared =
                performed.statements.iter().flat_map(|s| s.kind.declared()).zip(&mut values);
            let declared: Vec<_> = declared
                .map(|(x, v)| (Term::name(x.name.text.clone()), Term::value(v.clone())))
                .collect();
            blocks.last_mut().into_iter().for_each(|block| block.extend(declared.iter().cloned()));
        }
        blocks.extend(self.opens_block.then(Vec::new));
        blocks
            .into_iter()
            .map(|block| BLOCK.map_of(block))
            .reduce(|below, top| PUSH.apply([below, top]))
            .unwrap_or_else(Term::hole)
    }
}

impl Syntax for ParsedEntry {
    fn abstract_syntax(&self) -> Term {
        constructors::items(&self.items)
    }

    fn check(&self, ints: Ints, builder: &mut DerivationBuilder) -> Box<dyn Elaborated> {
        Box::new(self.checked(ints, builder))
    }
}

impl Elaborated for ParsedEntry {
    fn function_table(&self, kind: Kind) -> Option<Term> {
        let functions = self.state.distinct_functions(false);
        let functions = functions.iter();
        Some(if kind == Kind::Typing { signatures(functions) } else { definitions(functions) })
    }

    fn run(&self, machine: Machine) -> Result<(), Halt> {
        self.evaluate(&mut self.state.store.get().values.clone(), machine, &mut NoRecorder)
            .map(drop)
    }

    fn record(&self, machine: Machine, recording: &mut Recording) -> Result<(), Halt> {
        self.evaluate(&mut self.state.store.get().values.clone(), machine, recording).map(drop)
    }

    fn judgments(&self, log: Log) -> Box<dyn NodeDecoder> {
        let mut terms = TermBuilder::default();
        self.state
            .distinct_functions(false)
            .iter()
            .for_each(|function| _ = terms.function(function));
        terms.items(&self.items);
        Box::new(Replay::new(terms, self.gamma(), log))
    }
}

impl ReplInput for ParsedEntry {
    fn only_declares(&self) -> bool {
        self.items.statements.is_empty() && self.items.e.is_none()
    }

    fn types(&self, source: &Source, ints: Ints) -> Vec<String> {
        let Self { items, t, state, .. } = self.checked(ints, &mut DerivationBuilder::new(false));
        let functions = items.functions.iter().map(|function| brief(&symbol(function), 200));
        let variables = items.statements.iter().flat_map(|s| s.kind.declared()).filter_map(|x| {
            Some(format!("{} : {}", x.name.text, state.scope.type_of(&x.name.text)?))
        });
        let typed = items.e.as_ref().zip(t).map(|(e, t)| format!("{} : {t}", source.slice(e.span)));
        functions.chain(variables).chain(typed).collect()
    }

    fn perform(&self, machine: Machine) -> Result<Effect, Halt> {
        let mut checked = self.checked(machine.ints, &mut DerivationBuilder::new(false));
        let mut store = self.state.store.lend();
        let result = checked.evaluate(&mut store, machine, &mut NoRecorder);
        let store = self.state.store.commit(store, checked.slots_named());
        let (v, main) = (result?, checked.main());
        let Self { state, items: Items { functions, statements, e, .. }, opens_block, t } = checked;
        let history = state.history.extended([PastEntry { opens_block, statements, e, main }]);
        Ok(Effect {
            is_change: !functions.is_empty() || !store.is_same_version(&state.store),
            shown: v.zip(t).filter(|(_, t)| *t != Type::Void).map(|(v, t)| format!("{v} : {t}")),
            session: Rc::new(State { store, history, ..state }),
        })
    }
}
