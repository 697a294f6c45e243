//! The C-like subset in the REPL. Its statements are the body of a function that never ends.

use std::rc::Rc;
use std::slice;

use super::evaluation::{self, Replay};
use super::notation::evaluation::{BLOCK, PUSH, definitions};
use super::notation::typing::{signatures, symbol};
use super::notation::{Terms, constructors};
use super::parser;
use super::syntax::{Call, Callee, Edition, Exp, Function, Items, Stm, Type};
use super::typing::{self, Scope};
use super::visit;
use crate::language::{Elaborated, Entry, Session, Syntax};
use crate::proof::derivation::Judgments;
use crate::proof::derivation::prover::Prover;
use crate::proof::derivation::recorder::{Log, Recorder, Recording, Silent};
use crate::proof::notation::print::brief;
use crate::proof::{Kind, Term};
use crate::runtime::{Halt, Ints, Machine, Value};
use crate::source::wording::unused_name;
use crate::source::{Diagnostic, PhraseId, Source, Span};

#[derive(Clone)]
pub struct State {
    edition: Edition,
    scope: Scope,
    store: Vec<Value>,
    /// All that were ever defined. One that is hidden has a new name, so that Σ can hold both.
    functions: Rc<Vec<Function>>,
    history: Vec<Rc<Performed>>,
    next_id: PhraseId,
}

/// An entry, less its functions.
#[derive(Clone, Default)]
struct Performed {
    /// Whether it declares a name again, and so begins a new block.
    opens_block: bool,
    statements: Vec<Stm>,
    e: Option<Exp>,
    /// The number of the `main` that it defines, and therefore runs.
    main: Option<usize>,
}

#[derive(Clone)]
struct Entered {
    /// The session, with the scope and functions after this entry once that is checked.
    state: State,
    items: Items,
    /// For each function, a name that the text does not hold.
    spare_names: Vec<Rc<str>>,
    opens_block: bool,
    t: Option<Type>,
}

impl State {
    pub fn new(edition: Edition) -> Self {
        Self {
            edition,
            scope: Scope::new(edition),
            store: Vec::new(),
            functions: Rc::default(),
            history: Vec::new(),
            next_id: 0,
        }
    }

    /// Gives the function called `old` the name `new`, in every call of it too.
    fn rename(&mut self, old: &str, new: &Rc<str>) {
        let Some(number) =
            self.functions.iter().position(|function| &*function.kind.name.text == old)
        else {
            return;
        };
        let functions = Rc::make_mut(&mut self.functions);
        functions[number].kind.name.text = new.clone();
        let mut rename = |call: &mut Call| {
            if matches!(call.callee, Some(Callee::Defined(callee)) if callee as usize == number) {
                call.name.text = new.clone();
            }
        };
        functions
            .iter_mut()
            .for_each(|function| visit::calls(&mut function.kind.body, None, &mut rename));
    }

    /// The text at `span`, with each function under its present name.
    fn text(
        &self,
        source: &Source,
        span: Span,
        mut names: Vec<(Span, Rc<str>)>,
        ss: &[Stm],
        e: Option<&Exp>,
    ) -> String {
        visit::calls(&mut ss.to_vec(), e.cloned().as_mut(), &mut |call| {
            if let Some(Callee::Defined(callee)) = call.callee {
                names
                    .push((call.name.span, self.functions[callee as usize].kind.name.text.clone()));
            }
        });
        source.spliced(span, names)
    }
}

impl Session for State {
    fn parse(
        self: Rc<Self>,
        source: &Source,
        from: usize,
    ) -> Result<Rc<dyn Entry>, Vec<Diagnostic>> {
        let items = parser::parse_entry(source, from, self.edition, self.next_id)?;
        let spare = |function: &Function| {
            unused_name(
                &format!("{}_{}", function.kind.name.text, self.functions.len()),
                source.text(),
            )
            .into()
        };
        let spare_names = items.functions.iter().map(spare).collect();
        Ok(Rc::new(Entered {
            state: (*self).clone(),
            items,
            spare_names,
            opens_block: false,
            t: None,
        }))
    }

    fn bindings(&self) -> Vec<(Rc<str>, String)> {
        let functions = self
            .functions
            .iter()
            .filter(|function| self.scope.has_function(&function.kind.name.text));
        let functions = functions
            .map(|function| (function.kind.name.text.clone(), brief(&symbol(function), 200)));
        let variables = self
            .scope
            .variables()
            .into_iter()
            .map(|(x, t, slot)| (x.clone(), format!("{x} : {t} = {}", self.store[slot])));
        functions.chain(variables).collect()
    }

    fn program(&self, source: &Source) -> String {
        let mut state = self.clone();
        state.rename("main", &unused_name("main_entry", source.text()).into());
        let mut program = String::new();
        for function in state.functions.iter() {
            let d = &function.kind;
            let text = state.text(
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
        for performed in &state.history {
            let statements = performed
                .statements
                .iter()
                .map(|s| state.text(source, s.span, Vec::new(), slice::from_ref(s), None));
            let e = performed
                .e
                .iter()
                .map(|e| state.text(source, e.span, Vec::new(), &[], Some(e)) + ";");
            let main =
                performed.main.map(|main| format!("{}();", state.functions[main].kind.name.text));
            let lines = performed
                .opens_block
                .then(|| "{".to_owned())
                .into_iter()
                .chain(main)
                .chain(statements)
                .chain(e);
            program.extend(lines.map(|line| format!("  {line}\n")));
        }
        program.extend(
            state.history.iter().filter(|performed| performed.opens_block).map(|_| "  }\n"),
        );
        program + "  return 0;\n}\n"
    }
}

impl Entered {
    fn checked(&self, ints: Ints, prover: &mut Prover) -> Self {
        let Self { mut state, mut items, spare_names, .. } = self.clone();
        items
            .functions
            .iter()
            .zip(&spare_names)
            .for_each(|(function, spare)| state.rename(&function.kind.name.text, spare));
        let (opens_block, t) =
            typing::check_entry(&mut state.scope, &mut items, state.functions.len(), ints, prover);
        if !items.functions.is_empty() {
            Rc::make_mut(&mut state.functions).extend(items.functions.iter().cloned());
        }
        state.next_id = items.last_id + 1;
        Self { state, items, spare_names, opens_block, t }
    }

    fn main(&self) -> Option<usize> {
        let at =
            self.items.functions.iter().position(|function| &*function.kind.name.text == "main")?;
        Some(self.state.functions.len() - self.items.functions.len() + at)
    }

    fn evaluate(
        &self,
        machine: Machine,
        recorder: &mut impl Recorder,
    ) -> Result<(Vec<Value>, Option<Value>), Halt> {
        let mut store = self.state.store.clone();
        store.resize(self.state.scope.slots(), Value::Null);
        evaluation::run_entry(
            &self.state.functions,
            self.main(),
            &self.items,
            store,
            machine,
            recorder,
        )
    }

    /// γ before its statements.
    fn gamma(&self) -> Term {
        let (mut blocks, mut values) = (vec![Vec::new()], self.state.store.iter());
        for performed in &self.state.history {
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
            .map(|block| BLOCK.of_pairs(block))
            .reduce(|below, top| PUSH.of([below, top]))
            .unwrap_or_else(Term::hole)
    }
}

impl Syntax for Entered {
    fn abstract_syntax(&self) -> Term {
        constructors::items(&self.items)
    }

    fn check(&self, ints: Ints, prover: &mut Prover) -> Box<dyn Elaborated> {
        Box::new(self.checked(ints, prover))
    }
}

impl Elaborated for Entered {
    fn global(&self, kind: Kind) -> Option<Term> {
        let functions = self.state.functions.iter();
        Some(if kind == Kind::Typing { signatures(functions) } else { definitions(functions) })
    }

    fn run(&self, machine: Machine) -> Result<(), Halt> {
        self.evaluate(machine, &mut Silent).map(drop)
    }

    fn record(&self, machine: Machine, recording: &mut Recording) -> Result<(), Halt> {
        self.evaluate(machine, recording).map(drop)
    }

    fn judgments(&self, log: Log) -> Box<dyn Judgments> {
        let mut terms = Terms::default();
        self.state.functions.iter().for_each(|function| _ = terms.function(function));
        terms.items(&self.items);
        Box::new(Replay::new(terms, self.gamma(), log))
    }
}

impl Entry for Entered {
    fn only_declares(&self) -> bool {
        self.items.statements.is_empty() && self.items.e.is_none()
    }

    fn types(&self, source: &Source, ints: Ints) -> Vec<String> {
        let Self { items, t, state, .. } = self.checked(ints, &mut Prover::new(false));
        let functions = items.functions.iter().map(|function| brief(&symbol(function), 200));
        let variables = state
            .scope
            .variables()
            .into_iter()
            .filter(|&(_, _, slot)| slot >= self.state.store.len());
        let typed = items.e.as_ref().zip(t).map(|(e, t)| format!("{} : {t}", source.slice(e.span)));
        functions.chain(variables.map(|(x, t, _)| format!("{x} : {t}"))).chain(typed).collect()
    }

    fn perform(&self, machine: Machine) -> Result<(Rc<dyn Session>, Option<String>), Halt> {
        let checked = self.checked(machine.ints, &mut Prover::new(false));
        let ((mut store, v), main) = (checked.evaluate(machine, &mut Silent)?, checked.main());
        let Self { mut state, items: Items { statements, e, .. }, opens_block, t, .. } = checked;
        store.truncate(state.scope.slots_in_use());
        state.history.push(Rc::new(Performed { opens_block, statements, e, main }));
        let shown = v.zip(t).filter(|(_, t)| *t != Type::Void).map(|(v, t)| format!("{v} : {t}"));
        Ok((Rc::new(State { store, ..state }), shown))
    }
}
