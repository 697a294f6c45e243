//! Chooses a tree from the forest and computes its attributes.
//!
//! The two go together: `when` picks a node's production from its inherited attributes, which may
//! depend on the choices at other nodes. So both happen on demand, from one stack of tasks.

use std::ops::Range;
use std::rc::Rc;

use super::interpreter::{AttributeInterpreter, AttributeValue, UndefinedCause};
use super::tree::{DecoratedTree, TreeNode};
use crate::grammar::model::{ConditionKind, Grammar, Statement, StatementKind, SymbolId};
use crate::grammar::occurrence::AttributeOccurrence;
use crate::grammar::parsing::forest::{ForestRef, PackedNode, ParseForest};
use crate::grammar::value::Value;
use crate::source::wording::clip;
use crate::source::{Diagnostic, Severity};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EvaluationOrder {
    /// The root's attributes first, each after what it needs. Then the rest.
    Demand,
    /// From left to right: a node's inherited attributes, its subtree, its synthesized attributes.
    DepthFirst,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum EvalTask {
    /// Choose the production and the children of a node.
    Choose(usize),
    /// Compute an attribute of a node.
    Compute(usize, usize),
}

struct TreeDecorator<'d, 's> {
    grammar: &'s Grammar,
    tree: &'d mut DecoratedTree<'s>,
    forest: ParseForest<'s>,
    interpreter: &'d mut AttributeInterpreter<'s>,
    /// What each node is in the forest.
    forest_nodes: Vec<ForestRef>,
    /// For each symbol, the inherited attributes that a `when` of its productions reads.
    when_inputs: Vec<Vec<usize>>,
    /// For each value, whether it is on the stack of tasks.
    is_pending: Vec<bool>,
    tasks: Vec<EvalTask>,
    /// The symbols whose ambiguity has had its warning.
    warned: Vec<SymbolId>,
}

fn is_when(statement: &&Statement) -> bool {
    statement.kind == StatementKind::Require(ConditionKind::When)
}

/// Fills `tree`, as far as it gets, and gives the attributes of its root.
pub fn decorate<'s>(
    tree: &mut DecoratedTree<'s>,
    forest: ParseForest<'s>,
    interpreter: &mut AttributeInterpreter<'s>,
    order: EvaluationOrder,
) -> Result<Vec<AttributeValue>, Diagnostic> {
    let grammar = tree.sentence.grammar;
    let mut when_inputs = vec![Vec::new(); grammar.symbols.len()];
    for production in &grammar.productions {
        let reads = production.statements.iter().filter(is_when).flat_map(|when| &when.reads);
        when_inputs[production.left].extend(reads.filter(|read| read.i == 0).map(|read| read.a));
    }
    let root = forest.root();
    let mut this = TreeDecorator {
        grammar,
        tree,
        forest,
        interpreter,
        forest_nodes: Vec::new(),
        when_inputs,
        is_pending: Vec::new(),
        tasks: Vec::new(),
        warned: Vec::new(),
    };
    this.add_node(grammar.start, root, None, 0)?;
    let attributes = 0..grammar.symbols[grammar.start].attributes.len();
    if order == EvaluationOrder::Demand {
        attributes.clone().try_for_each(|a| this.run_task(EvalTask::Compute(0, a)))?;
    }
    this.visit()?;
    Ok(attributes.map(|a| this.read((0, a))).collect())
}

impl TreeDecorator<'_, '_> {
    fn read(&self, attribute: (usize, usize)) -> AttributeValue {
        read(self.tree, attribute)
    }

    fn add_node(
        &mut self,
        symbol: SymbolId,
        phrase: ForestRef,
        parent: Option<(usize, usize)>,
        start: usize,
    ) -> Result<Range<usize>, Diagnostic> {
        let tokens = start..start + self.forest.token_count(phrase);
        let attributes = self.grammar.symbols[symbol].attributes.len();
        self.interpreter
            .budget
            .spend_on_memory(size_of::<TreeNode>() + attributes * size_of::<AttributeValue>())?;
        let first_value = self.tree.values.len();
        self.tree.nodes.push(TreeNode {
            symbol,
            production: None,
            parent,
            first_child: 0,
            first_value,
            tokens: tokens.clone(),
        });
        self.forest_nodes.push(phrase);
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
        let grammar = self.grammar;
        let mut path = vec![(0, 0)];
        while let Some((node, position)) = path.pop() {
            self.run_task(EvalTask::Choose(node))?;
            let Some(production) = self.tree.production(node) else { continue };
            let next = self.tree.children(node).nth(position);
            // Before a child, its inherited attributes are due. At the end, the node's synthesized ones.
            let owner = next.unwrap_or(node);
            let symbol = &grammar.symbols[self.tree.nodes[owner].symbol];
            for (a, attribute) in symbol.attributes.iter().enumerate() {
                if attribute.is_inherited == next.is_some() {
                    self.run_task(EvalTask::Compute(owner, a))?;
                }
            }
            let actions = production
                .statements
                .iter()
                .filter(|statement| statement.target().is_none() && !is_when(statement));
            for action in actions.filter(|action| production.position_of(action) == position) {
                for &at in &action.reads {
                    let (owner, a) = self.tree.resolve(node, at);
                    self.run_task(EvalTask::Compute(owner, a))?;
                }
                self.execute_statement(node, action)?;
            }
            path.extend(next.into_iter().flat_map(|child| [(node, position + 1), (child, 0)]));
        }
        Ok(())
    }

    fn execute_statement(
        &mut self,
        node: usize,
        statement: &Statement,
    ) -> Result<Option<AttributeValue>, Diagnostic> {
        let tree = &*self.tree;
        self.interpreter.execute_statement(
            statement,
            &|at| read(tree, tree.resolve(node, at)),
            tree.span(node),
        )
    }

    fn is_done(&self, task: EvalTask) -> bool {
        match task {
            EvalTask::Choose(node) => {
                self.tree.nodes[node].production.is_some()
                    || matches!(self.forest_nodes[node], ForestRef::Token(_))
            }
            EvalTask::Compute(node, a) => self.tree.value((node, a)).is_some(),
        }
    }

    /// Something that `task` has to wait for.
    fn prerequisite(&self, task: EvalTask) -> Option<EvalTask> {
        match task {
            EvalTask::Choose(node) => {
                let when_inputs = self.when_inputs[self.tree.nodes[node].symbol].iter();
                when_inputs.map(|&a| EvalTask::Compute(node, a)).find(|&task| !self.is_done(task))
            }
            EvalTask::Compute(node, a) => {
                let inputs =
                    self.tree.rule_inputs(node, a).map(|(node, a)| EvalTask::Compute(node, a));
                [EvalTask::Choose(self.tree.defining_site(node, a).0)]
                    .into_iter()
                    .chain(inputs)
                    .find(|&task| !self.is_done(task))
            }
        }
    }

    /// Does `goal` after all that it depends on. The stack is explicit, because trees can be deep.
    fn run_task(&mut self, goal: EvalTask) -> Result<(), Diagnostic> {
        let mut next = Some(goal).filter(|&goal| !self.is_done(goal));
        loop {
            if let Some(task @ EvalTask::Compute(node, a)) = next
                && std::mem::replace(
                    &mut self.is_pending[self.tree.nodes[node].first_value + a],
                    true,
                )
            {
                return Err(self.cycle_error(task, node));
            }
            self.tasks.extend(next);
            let Some(&task) = self.tasks.last() else { return Ok(()) };
            next = self.prerequisite(task);
            if next.is_none() {
                self.tasks.pop();
                match task {
                    EvalTask::Choose(node) => self.choose_production(node)?,
                    EvalTask::Compute(node, a) => self.compute(node, a)?,
                }
            }
        }
    }

    fn compute(&mut self, node: usize, a: usize) -> Result<(), Diagnostic> {
        let (owner, target) = self.tree.defining_site(node, a);
        let rule = self.tree.production(owner).and_then(|production| production.rule(target));
        let value = rule.map_or(Ok(None), |rule| self.execute_statement(owner, rule))?;
        let at = self.tree.nodes[node].first_value + a;
        self.tree.values[at] = value.or_else(|| Some(self.read((node, a))));
        self.tree.steps.push((node, a));
        Ok(())
    }

    fn cycle_error(&self, task: EvalTask, node: usize) -> Diagnostic {
        let start = self.tasks.iter().rposition(|&pending| pending == task).unwrap_or(0);
        let describe = |member: &EvalTask| match *member {
            EvalTask::Choose(node) => {
                format!("the reading of {}", self.grammar.name(self.tree.nodes[node].symbol))
            }
            EvalTask::Compute(node, a) => self.tree.label((node, a)),
        };
        let cycle = [&task].into_iter().chain(self.tasks[start..].iter().rev());
        let members = cycle.take(40).map(describe);
        let message = format!(
            "the attributes of this tree are circular: {}",
            clip(&Vec::from_iter(members).join(" → "), 300)
        );
        Diagnostic::new(Severity::Grammar, "grammar::circular", message)
            .at(self.tree.span(node), "")
    }

    /// The error of the first `when` of this production that does not hold.
    fn failed_when(
        &mut self,
        node: usize,
        packed: &PackedNode,
    ) -> Result<Option<Diagnostic>, Diagnostic> {
        let tree = &*self.tree;
        let known = |at: AttributeOccurrence| match packed.children.get(at.i.wrapping_sub(1)) {
            Some(&ForestRef::Token(token)) => Ok(Value::string(tree.sentence.text(token as usize))),
            _ => read(tree, (node, at.a)),
        };
        let whens = self.grammar.productions[packed.production].statements.iter().filter(is_when);
        for when in whens {
            if let Some(error) = self.interpreter.violation(when, &known, tree.span(node))? {
                return Ok(Some(error));
            }
        }
        Ok(None)
    }

    fn choose_production(&mut self, node: usize) -> Result<(), Diagnostic> {
        let packed_nodes = self.forest.packed_nodes(self.forest_nodes[node]);
        let mut allowed = Vec::new();
        let mut failed_when = None;
        for packed in &packed_nodes {
            match self.failed_when(node, packed)? {
                Some(error) => _ = failed_when.get_or_insert(error),
                None => allowed.push(packed),
            }
        }
        self.interpreter.diagnostics.extend(failed_when.filter(|_| allowed.is_empty()));
        self.warn_of_ambiguity(node, &allowed);
        let packed = allowed.first().copied().or(packed_nodes.first());
        let packed = packed
            .ok_or_else(|| self.tree.sentence.unexpected(self.tree.nodes[node].tokens.start, []))?;
        let first_child = self.tree.nodes.len();
        let mut start = self.tree.nodes[node].tokens.start;
        for ((i, &symbol), &phrase) in
            (1..).zip(&self.grammar.productions[packed.production].right).zip(&packed.children)
        {
            start = self.add_node(symbol, phrase, Some((node, i)), start)?.end;
        }
        let node = &mut self.tree.nodes[node];
        (node.production, node.first_child) = (Some(packed.production), first_child);
        Ok(())
    }

    fn warn_of_ambiguity(&mut self, node: usize, allowed: &[&PackedNode]) {
        let grammar = self.grammar;
        let symbol = self.tree.nodes[node].symbol;
        if self.warned.contains(&symbol) {
            return;
        }
        let mut statements = grammar.alternatives(symbol).flat_map(|(_, it)| &it.statements);
        if self.forest.is_cyclic(symbol) && !statements.any(|it| is_when(&it)) {
            let reason = format!(
                "{} derives itself, so this has infinitely many trees",
                grammar.name(symbol)
            );
            return self.warn(node, &reason, "remove a production of the cycle");
        }
        let [first, second, ..] = allowed else { return };
        let [first, second] = [first, second].map(|packed| &grammar.productions[packed.production]);
        let has_when = [first, second]
            .iter()
            .any(|production| production.statements.iter().any(|s| is_when(&s)));
        let is_one = std::ptr::eq(first, second);
        if has_when && !is_one {
            return;
        }
        let (choice, help) = match is_one {
            true => (
                format!(
                    "{} divides it in several ways, and it is grouped to the left",
                    grammar.cite(first)
                ),
                "give each level of precedence a nonterminal",
            ),
            false => (
                format!(
                    "it is read by {}, and could be by {}",
                    grammar.cite(first),
                    grammar.cite(second)
                ),
                "a `when` can choose among readings",
            ),
        };
        self.warn(node, &choice, help);
    }

    fn warn(&mut self, node: usize, reason: &str, help: &str) {
        let symbol = self.tree.nodes[node].symbol;
        self.warned.push(symbol);
        let message = format!("this {} is ambiguous: {reason}", self.grammar.name(symbol));
        let warning = Diagnostic::new(Severity::Warning, "grammar::ambiguous", message);
        self.interpreter.diagnostics.push(warning.at(self.tree.span(node), "").with_help(help));
    }
}

fn read(tree: &DecoratedTree, attribute: (usize, usize)) -> AttributeValue {
    let missing = || {
        let reason = format!("{} has no rule", tree.label(attribute)).into();
        Err(Rc::new(UndefinedCause { reason, span: tree.span(attribute.0) }))
    };
    tree.value(attribute).cloned().unwrap_or_else(missing)
}
