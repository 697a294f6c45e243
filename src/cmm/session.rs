//! The C-like subset in the REPL. Its statements are the body of a function that never ends.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::slice;

use super::evaluation::{self, Replay};
use super::notation::evaluation::{BLOCK, PUSH, content, definitions};
use super::notation::typing::{signatures, symbol};
use super::notation::{TermBuilder, constructors};
use super::syntax::{Call, Callee, Edition, Exp, Expression, Function, Items, Stm, Type};
use super::typing::{self, GivenContext, SessionScope};
use super::{parser, phrase, visit};
use crate::book::Kind;
use crate::derivation::NodeDecoder;
use crate::derivation::builder::DerivationBuilder;
use crate::derivation::recorder::{Log, NoRecorder, Recorder};
use crate::language::{
    ContinuationWords, Elaborated, EntryAdapter, EntryResult, EntrySemantics, Evaluate, PhrasePart,
    ReplEntry, Session,
};
use crate::runtime::versioned::{Versioned, VersionedStore, VersionedVec};
use crate::runtime::{Halt, Ints, Machine, Value};
use crate::source::{Diagnostic, PhraseId, Source, Span};
use crate::term::Term;
use crate::term::print::brief;

#[derive(Clone)]
pub struct CmmSession {
    edition: Edition,
    scope: SessionScope,
    store: Versioned<VersionedStore<Value>>,
    /// All that were ever defined, the hidden ones too.
    functions: VersionedVec<Function>,
    history: VersionedVec<PastEntry>,
    next_id: PhraseId,
}

/// An entry that has run. Its functions are kept in the session's own list.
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
struct CmmEntry {
    /// The session, with the scope and functions after this entry once that is checked.
    session: CmmSession,
    items: Items,
    opens_block: bool,
    t: Option<Type>,
}

impl CmmSession {
    pub fn new(edition: Edition) -> Self {
        Self {
            edition,
            scope: SessionScope::new(edition),
            store: Versioned::default(),
            functions: VersionedVec::default(),
            history: VersionedVec::default(),
            next_id: 0,
        }
    }

    /// The session of a phrase, whose variables are those of `context` and hold `values`.
    pub fn given(edition: Edition, context: GivenContext, values: Vec<Value>) -> Self {
        let empty = Self::new(edition);
        let store = empty.store.commit(values, []);
        Self { scope: SessionScope::given(edition, context), store, ..empty }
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

impl Session for CmmSession {
    /// Every C declaration has its own type, so no keyword carries over from the previous entry.
    fn with_implied_keyword(&self, text: &str) -> String {
        text.to_owned()
    }

    fn continuation_words(&self) -> &'static ContinuationWords {
        &ContinuationWords {
            pairs: &[("(", ")"), ("if", "else")],
            terminated: &["bool", "double", "else", "int", "return", "string", "void", "while"],
            last_words: &[")", "++", "--", "false", "true"],
        }
    }

    fn parse(&self, source: &Source, from: usize) -> Result<Rc<dyn ReplEntry>, Vec<Diagnostic>> {
        let items = parser::parse_entry(source, from, self.edition, self.next_id)?;
        let entry = CmmEntry { session: self.clone(), items, opens_block: false, t: None };
        Ok(Rc::new(EntryAdapter(entry)))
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

    fn to_program(&self, source: &Source) -> String {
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
        for past in history.iter() {
            let text = |span, ss, e| renamed_text(&functions, source, span, Vec::new(), ss, e);
            if past.opens_block {
                program += "  {\n";
            }
            if let Some(main) = past.main {
                program += &format!("  {}();\n", functions[main].kind.name.text);
            }
            for s in &past.statements {
                program += &format!("  {}\n", text(s.span, slice::from_ref(s), None));
            }
            if let Some(e) = &past.e {
                program += &format!("  {};\n", text(e.span, &[], Some(e)));
            }
        }
        program.extend(history.iter().filter(|past| past.opens_block).map(|_| "  }\n"));
        program + "  return 0;\n}\n"
    }
}

impl CmmEntry {
    fn main_index(&self) -> Option<usize> {
        let at =
            self.items.functions.iter().position(|function| &*function.kind.name.text == "main")?;
        Some(self.session.functions.get().len() - self.items.functions.len() + at)
    }

    fn invocation(&self) -> Option<(usize, Vec<usize>)> {
        phrase::invocation(&self.items, self.session.scope.given_context()?)
    }

    fn evaluate_in(
        &self,
        store: &mut Vec<Value>,
        machine: Machine,
        recorder: &mut impl Recorder,
    ) -> Result<Option<Value>, Halt> {
        store.resize(self.session.scope.slots(), Value::Null);
        let (main, functions) = (self.main_index(), self.session.functions.get());
        let result = evaluation::run_entry(&functions, main, &self.items, store, machine, recorder);
        store.truncate(self.session.scope.slots_in_use());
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

    /// The environment γ in which its statements begin.
    fn initial_environment(&self) -> Term {
        let store = self.session.store.get();
        let (mut blocks, mut values) = (vec![Vec::new()], store.values.iter());
        if let Some(given) = self.session.scope.given_context() {
            let with_values = |block: &Vec<(Rc<str>, Type)>| {
                let names = block.iter().map(|(x, _)| Term::name(x.clone()));
                names.zip(values.by_ref().cloned().map(content)).collect()
            };
            blocks = given.blocks.iter().map(with_values).collect();
        }
        for past in self.session.history.get().iter() {
            blocks.extend(past.opens_block.then(Vec::new));
            let declared = past.statements.iter().flat_map(|s| s.kind.declared()).zip(&mut values);
            let declared: Vec<_> = declared
                .map(|(x, v)| (Term::name(x.name.text.clone()), content(v.clone())))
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

impl Evaluate for CmmEntry {
    fn evaluate(&self, machine: Machine, recorder: &mut impl Recorder) -> Result<(), Halt> {
        let mut store = self.session.store.get().values.clone();
        if let Some((position, slots)) = self.invocation() {
            let functions = &self.items.functions;
            let arguments = slots.into_iter().map(|slot| store[slot].clone()).collect();
            let d = &functions[position];
            return evaluation::run_function(functions, d, arguments, machine, recorder).map(drop);
        }
        self.evaluate_in(&mut store, machine, recorder).map(drop)
    }

    fn node_decoder(&self, log: Log) -> Box<dyn NodeDecoder> {
        let mut terms = TermBuilder::new(self.session.edition);
        self.session
            .distinct_functions(false)
            .iter()
            .for_each(|function| _ = terms.function(function));
        terms.items(&self.items);
        Box::new(Replay::new(terms, self.initial_environment(), log))
    }
}

impl Elaborated for CmmEntry {
    fn function_table(&self, kind: Kind) -> Option<Term> {
        let functions = self.session.distinct_functions(false);
        let functions = functions.iter();
        Some(if kind == Kind::Typing {
            signatures(functions)
        } else {
            definitions(self.session.edition, functions)
        })
    }
}

impl EntrySemantics for CmmEntry {
    fn abstract_syntax(&self) -> Term {
        constructors::items(&self.items)
    }

    fn only_declares(&self) -> bool {
        self.items.statements.is_empty() && self.items.e.is_none() && self.invocation().is_none()
    }

    fn has_main(&self, _: &Source) -> bool {
        self.items.functions.iter().any(|function| &*function.kind.name.text == "main")
    }

    fn parts(&self, source: &Source) -> Vec<PhrasePart> {
        phrase::parts(&self.items, source)
    }

    fn elaborate(&self, ints: Ints, builder: &mut DerivationBuilder) -> Self {
        let Self { mut session, mut items, .. } = self.clone();
        let first = session.functions.get().len();
        let (opens_block, t) =
            typing::check_entry(&mut session.scope, &mut items, first, ints, builder);
        session.functions = session.functions.extended(items.functions.iter().cloned());
        session.next_id = items.last_id + 1;
        Self { session, items, opens_block, t }
    }

    fn declared_types(&self) -> Vec<String> {
        let Self { items, session, .. } = self;
        let functions = items.functions.iter().map(|function| brief(&symbol(function), 200));
        let variables = items.statements.iter().flat_map(|s| s.kind.declared()).filter_map(|x| {
            Some(format!("{} : {}", x.name.text, session.scope.type_of(&x.name.text)?))
        });
        functions.chain(variables).collect()
    }

    fn expression_type(&self) -> Option<(Span, String)> {
        Some((self.items.e.as_ref()?.span, self.t?.to_string()))
    }

    fn run_and_commit(mut self, machine: Machine) -> Result<EntryResult, Halt> {
        let mut store = self.session.store.lend();
        let result = self.evaluate_in(&mut store, machine, &mut NoRecorder);
        let written = self.slots_named();
        let store = self.session.store.commit(store, written);
        let v = result?;
        let main = self.main_index();
        let Self { session, items: Items { functions, statements, e, .. }, opens_block, t } = self;
        let history = session.history.extended([PastEntry { opens_block, statements, e, main }]);
        Ok(EntryResult {
            changes_state: !functions.is_empty() || !store.is_same_version(&session.store),
            value_line: v
                .zip(t)
                .filter(|(_, t)| *t != Type::Void)
                .map(|(v, t)| format!("{v} : {t}")),
            session: Rc::new(CmmSession { store, history, ..session }),
        })
    }
}
