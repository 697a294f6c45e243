//! Chooses a tree from the forest and computes its attributes.
//!
//! The two go together: `when` picks a node's reading from its inherited attributes, which may
//! depend on the readings of other nodes. So both happen on demand, from one stack of tasks.

use std::ops::Range;

use super::interpreter::{Held, Interpreter};
use super::tree::{Node, Tree};
use crate::grammar::model::{Condition, Effect, Grammar, Occurrence, Statement, Symbol};
use crate::grammar::parsing::forest::{Child, Forest, Reading};
use crate::grammar::value::Value;
use crate::source::wording::clip;
use crate::source::{Diagnostic, Severity};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// The root's attributes first, each after what it needs. Then the rest.
    Demand,
    /// From left to right: a node's inherited attributes, its subtree, its synthesized attributes.
    DepthFirst,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    Choose(usize),
    Compute(usize, usize),
}

struct Decorator<'d, 's> {
    grammar: &'s Grammar,
    tree: &'d mut Tree<'s>,
    forest: Forest<'s>,
    interpreter: &'d mut Interpreter<'s>,
    /// What each node is in the forest.
    phrases: Vec<Child>,
    /// For each symbol, the inherited attributes that a `when` of its productions reads.
    guides: Vec<Vec<usize>>,
    /// For each value, whether it is on the stack of tasks.
    is_pending: Vec<bool>,
    tasks: Vec<Task>,
    /// The symbols whose ambiguity has had its warning.
    warned: Vec<Symbol>,
}

fn is_when(statement: &&Statement) -> bool {
    statement.effect == Effect::Require(Condition::When)
}

/// Fills `tree`, as far as it gets, and gives the attributes of its root.
pub fn decorate<'s>(
    tree: &mut Tree<'s>,
    forest: Forest<'s>,
    interpreter: &mut Interpreter<'s>,
    order: Order,
) -> Result<Vec<Held>, Diagnostic> {
    let grammar = tree.sentence.grammar;
    let mut guides = vec![Vec::new(); grammar.symbols.len()];
    for production in &grammar.productions {
        let reads = production.statements.iter().filter(is_when).flat_map(|when| &when.reads);
        guides[production.left].extend(reads.filter(|read| read.i == 0).map(|read| read.a));
    }
    let (root, (phrases, is_pending, tasks, warned)) = (forest.root(), Default::default());
    let mut this = Decorator {
        grammar,
        tree,
        forest,
        interpreter,
        phrases,
        guides,
        is_pending,
        tasks,
        warned,
    };
    this.add(grammar.start, root, None, 0)?;
    let attributes = 0..grammar.symbols[grammar.start].attributes.len();
    if order == Order::Demand {
        attributes.clone().try_for_each(|a| this.demand(Task::Compute(0, a)))?;
    }
    this.visit()?;
    Ok(attributes.map(|a| this.read((0, a))).collect())
}

impl Decorator<'_, '_> {
    fn read(&self, attribute: (usize, usize)) -> Held {
        read(self.tree, attribute)
    }

    fn add(
        &mut self,
        symbol: Symbol,
        phrase: Child,
        parent: Option<(usize, usize)>,
        start: usize,
    ) -> Result<Range<usize>, Diagnostic> {
        let (tokens, attributes) = (
            start..start + self.forest.width(phrase),
            self.grammar.symbols[symbol].attributes.len(),
        );
        self.interpreter.work.keep(size_of::<Node>() + attributes * size_of::<Held>())?;
        let first_value = self.tree.values.len();
        self.tree.nodes.push(Node {
            symbol,
            production: None,
            parent,
            first_child: 0,
            first_value,
            tokens: tokens.clone(),
        });
        self.phrases.push(phrase);
        let text = || {
            self.grammar
                .is_terminal(symbol)
                .then(|| Ok(Value::string(self.tree.sentence.text(start))))
        };
        let values: Vec<_> = std::iter::repeat_with(text).take(attributes).collect();
        self.tree.values.extend(values);
        self.is_pending.resize(self.tree.values.len(), false);
        Ok(tokens)
    }

    /// Goes through the tree from left to right, for whatever is left to compute, check and print.
    fn visit(&mut self) -> Result<(), Diagnostic> {
        let (grammar, mut path) = (self.grammar, vec![(0, 0)]);
        while let Some((node, position)) = path.pop() {
            self.demand(Task::Choose(node))?;
            let Some(production) = self.tree.production(node) else { continue };
            let next = self.tree.children(node).nth(position);
            let symbol = &grammar.symbols[self.tree.nodes[next.unwrap_or(node)].symbol];
            let due = (0..symbol.attributes.len())
                .filter(|&a| symbol.attributes[a].is_inherited == next.is_some());
            due.into_iter()
                .try_for_each(|a| self.demand(Task::Compute(next.unwrap_or(node), a)))?;
            let actions = production
                .statements
                .iter()
                .filter(|statement| statement.target().is_none() && !is_when(statement));
            for action in actions.filter(|action| production.position_of(action) == position) {
                for &at in &action.reads {
                    let (owner, a) = self.tree.resolve(node, at);
                    self.demand(Task::Compute(owner, a))?;
                }
                self.perform(node, action)?;
            }
            path.extend(next.into_iter().flat_map(|child| [(node, position + 1), (child, 0)]));
        }
        Ok(())
    }

    fn perform(&mut self, node: usize, statement: &Statement) -> Result<Option<Held>, Diagnostic> {
        let tree = &*self.tree;
        self.interpreter.perform(
            statement,
            &|at| read(tree, tree.resolve(node, at)),
            tree.span(node),
        )
    }

    fn is_done(&self, task: Task) -> bool {
        match task {
            Task::Choose(node) => {
                self.tree.nodes[node].production.is_some()
                    || matches!(self.phrases[node], Child::Token(_))
            }
            Task::Compute(node, a) => self.tree.value((node, a)).is_some(),
        }
    }

    /// Something that `task` has to wait for.
    fn prerequisite(&self, task: Task) -> Option<Task> {
        match task {
            Task::Choose(node) => {
                let guides = self.guides[self.tree.nodes[node].symbol].iter();
                guides.map(|&a| Task::Compute(node, a)).find(|&task| !self.is_done(task))
            }
            Task::Compute(node, a) => {
                let inputs = self.tree.inputs(node, a).map(|(node, a)| Task::Compute(node, a));
                [Task::Choose(self.tree.definition(node, a).0)]
                    .into_iter()
                    .chain(inputs)
                    .find(|&task| !self.is_done(task))
            }
        }
    }

    fn demand(&mut self, goal: Task) -> Result<(), Diagnostic> {
        let mut next = Some(goal).filter(|&goal| !self.is_done(goal));
        loop {
            if let Some(task @ Task::Compute(node, a)) = next
                && std::mem::replace(
                    &mut self.is_pending[self.tree.nodes[node].first_value + a],
                    true,
                )
            {
                return Err(self.cycle(task, node));
            }
            self.tasks.extend(next);
            let Some(&task) = self.tasks.last() else { return Ok(()) };
            next = self.prerequisite(task);
            if next.is_none() {
                self.tasks.pop();
                match task {
                    Task::Choose(node) => self.choose(node)?,
                    Task::Compute(node, a) => self.compute(node, a)?,
                }
            }
        }
    }

    fn compute(&mut self, node: usize, a: usize) -> Result<(), Diagnostic> {
        let (owner, target) = self.tree.definition(node, a);
        let rule = self.tree.production(owner).and_then(|production| production.rule(target));
        let value = rule.map_or(Ok(None), |rule| self.perform(owner, rule))?;
        let at = self.tree.nodes[node].first_value + a;
        self.tree.values[at] = value.or_else(|| Some(self.read((node, a))));
        self.tree.steps.push((node, a));
        Ok(())
    }

    fn cycle(&self, task: Task, node: usize) -> Diagnostic {
        let start = self.tasks.iter().rposition(|&pending| pending == task).unwrap_or(0);
        let members =
            [&task].into_iter().chain(self.tasks[start..].iter().rev()).take(40).map(|member| {
                match *member {
                    Task::Choose(node) => format!(
                        "the reading of {}",
                        self.grammar.name(self.tree.nodes[node].symbol)
                    ),
                    Task::Compute(node, a) => self.tree.label((node, a)),
                }
            });
        let message = format!(
            "the attributes of this tree are circular: {}",
            clip(&Vec::from_iter(members).join(" → "), 300)
        );
        Diagnostic::new(Severity::Grammar, "grammar::circular", message)
            .at(self.tree.span(node), "")
    }

    /// The error of the first `when` of `reading` that does not hold.
    fn objection(
        &mut self,
        node: usize,
        reading: &Reading,
    ) -> Result<Option<Diagnostic>, Diagnostic> {
        let tree = &*self.tree;
        let known = |at: Occurrence| match reading.children.get(at.i.wrapping_sub(1)) {
            Some(&Child::Token(token)) => Ok(Value::string(tree.sentence.text(token as usize))),
            _ => read(tree, (node, at.a)),
        };
        let whens = self.grammar.productions[reading.production].statements.iter().filter(is_when);
        whens
            .into_iter()
            .find_map(|when| self.interpreter.violation(when, &known, tree.span(node)).transpose())
            .transpose()
    }

    fn choose(&mut self, node: usize) -> Result<(), Diagnostic> {
        let readings = self.forest.readings(self.phrases[node]);
        let (mut allowed, mut objection) = (Vec::new(), None);
        for reading in &readings {
            match self.objection(node, reading)? {
                Some(error) => _ = objection.get_or_insert(error),
                None => allowed.push(reading),
            }
        }
        self.interpreter.diagnostics.extend(objection.filter(|_| allowed.is_empty()));
        self.warn_of_ambiguity(node, &allowed);
        let reading = allowed.first().copied().or(readings.first());
        let reading = reading
            .ok_or_else(|| self.tree.sentence.unexpected(self.tree.nodes[node].tokens.start, []))?;
        let (first_child, mut start) = (self.tree.nodes.len(), self.tree.nodes[node].tokens.start);
        for ((i, &symbol), &phrase) in
            (1..).zip(&self.grammar.productions[reading.production].right).zip(&reading.children)
        {
            start = self.add(symbol, phrase, Some((node, i)), start)?.end;
        }
        let node = &mut self.tree.nodes[node];
        (node.production, node.first_child) = (Some(reading.production), first_child);
        Ok(())
    }

    fn warn_of_ambiguity(&mut self, node: usize, allowed: &[&Reading]) {
        let (grammar, symbol) = (self.grammar, self.tree.nodes[node].symbol);
        let [first, second, ..] = allowed else { return };
        let [first, second] =
            [first, second].map(|reading| &grammar.productions[reading.production]);
        let has_when = [first, second]
            .iter()
            .any(|production| production.statements.iter().any(|s| is_when(&s)));
        let is_one = std::ptr::eq(first, second);
        if has_when && !is_one || self.warned.contains(&symbol) {
            return;
        }
        self.warned.push(symbol);
        let (choice, help) = match is_one {
            true => (
                format!(
                    "{} divides it in several ways, and it is grouped to the left",
                    grammar.cited(first)
                ),
                "give each level of precedence a nonterminal",
            ),
            false => (
                format!(
                    "it is read by {}, and could be by {}",
                    grammar.cited(first),
                    grammar.cited(second)
                ),
                "a `when` can choose among readings",
            ),
        };
        let message = format!("this {} is ambiguous: {choice}", grammar.name(symbol));
        let warning = Diagnostic::new(Severity::Warning, "grammar::ambiguous", message);
        self.interpreter.diagnostics.push(warning.at(self.tree.span(node), "").with_help(help));
    }
}

fn read(tree: &Tree, attribute: (usize, usize)) -> Held {
    let missing = || {
        Err((format!("{} has no rule", tree.label(attribute)).into(), tree.span(attribute.0))
            .into())
    };
    tree.value(attribute).cloned().unwrap_or_else(missing)
}
