//! The abstract syntax tree that the labels of an LBNF grammar give, as Haskell's `show` writes it.

use std::rc::Rc;

use super::haskell;
use crate::grammar::attributes::tree::DecoratedTree;
use crate::grammar::budget::WorkBudget;
use crate::grammar::origin::{AbstractSyntax, Template};
use crate::source::Diagnostic;
use crate::source::stack::ensure_sufficient_stack;

/// An index into [`TreeBuilder::nodes`].
type NodeId = usize;

enum Node {
    Value(String),
    Constructor(Rc<str>, Vec<NodeId>),
    Nil,
    Cons(NodeId, NodeId),
}

struct TreeBuilder<'a> {
    syntax: &'a AbstractSyntax,
    nodes: Vec<Node>,
    budget: WorkBudget,
}

/// What is left to write.
enum Piece {
    Text(&'static str),
    Tree(NodeId),
    Argument(NodeId),
    /// A list whose first member has been written.
    Rest(NodeId),
}

/// The text of the tree of a parse that is complete.
pub fn text(
    syntax: &AbstractSyntax,
    parse: &DecoratedTree,
    fuel: u64,
) -> Result<String, Diagnostic> {
    let grammar = parse.sentence.grammar;
    let budget = WorkBudget::new(fuel, "building the abstract syntax tree");
    let mut builder = TreeBuilder { syntax, nodes: Vec::new(), budget };
    let has_tree = |&node: &usize| !grammar.symbols[parse.nodes[node].symbol].is_literal;
    let mut trees = vec![0; parse.nodes.len()];
    for node in Vec::from_iter(parse.preorder().filter(has_tree)).into_iter().rev() {
        trees[node] = match parse.nodes[node].production {
            Some(p) => {
                let arguments = parse.children(node).filter(has_tree).map(|child| trees[child]);
                builder.instantiate(&syntax.templates[p], &Vec::from_iter(arguments))?
            }
            None => builder.token(parse, node)?,
        };
    }
    builder.show(trees[parse.root])
}

impl TreeBuilder<'_> {
    fn add(&mut self, node: Node) -> Result<NodeId, Diagnostic> {
        self.budget.spend_on_memory(2 * size_of::<Node>())?;
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    fn token(&mut self, parse: &DecoratedTree, node: usize) -> Result<NodeId, Diagnostic> {
        let source = parse.sentence.source;
        let name = &parse.sentence.grammar.symbols[parse.nodes[node].symbol].name;
        let text = source.slice(parse.span(node));
        if self.syntax.value_tokens.contains(name) {
            return self.add(Node::Value(haskell::literal(name, text)));
        }
        let mut shown = haskell::string(text);
        if self.syntax.position_tokens.contains(name) {
            let (line, column) = source.line_and_column(parse.span(node).start());
            shown = format!("(({line},{column}),{shown})");
        }
        let argument = self.add(Node::Value(shown))?;
        self.add(Node::Constructor(name.clone(), vec![argument]))
    }

    fn instantiate(
        &mut self,
        template: &Template,
        arguments: &[NodeId],
    ) -> Result<NodeId, Diagnostic> {
        self.budget.spend(4)?;
        let mut each = |parts: &[Template]| -> Result<Vec<_>, _> {
            ensure_sufficient_stack(|| {
                parts.iter().map(|it| self.instantiate(it, arguments)).collect()
            })
        };
        match template {
            Template::Argument(at) => Ok(arguments[*at]),
            Template::Value(token, text) => self.add(Node::Value(haskell::literal(token, text))),
            Template::Constructor(name, parts) => {
                let parts = each(parts)?;
                self.add(Node::Constructor(name.clone(), parts))
            }
            Template::Call(function, parts) => {
                let (parts, body) = (each(parts)?, &self.syntax.functions[*function]);
                ensure_sufficient_stack(|| self.instantiate(body, &parts))
            }
            Template::List(members, rest) => {
                let members = each(members)?;
                let rest = match rest {
                    Some(rest) => ensure_sufficient_stack(|| self.instantiate(rest, arguments))?,
                    None => self.add(Node::Nil)?,
                };
                members.into_iter().try_rfold(rest, |rest, first| self.add(Node::Cons(first, rest)))
            }
        }
    }

    fn show(&mut self, root: NodeId) -> Result<String, Diagnostic> {
        let mut shown = String::new();
        let mut pieces = vec![Piece::Tree(root)];
        while let Some(piece) = pieces.pop() {
            let text = match piece {
                Piece::Text(text) => text,
                Piece::Tree(node) => match &self.nodes[node] {
                    Node::Value(text) => text,
                    Node::Constructor(name, arguments) => {
                        let spaced = |&it: &NodeId| [Piece::Argument(it), Piece::Text(" ")];
                        pieces.extend(arguments.iter().rev().flat_map(spaced));
                        &**name
                    }
                    Node::Nil => "[]",
                    &Node::Cons(first, rest) => {
                        pieces.extend([Piece::Rest(rest), Piece::Tree(first)]);
                        "["
                    }
                },
                Piece::Argument(node) => match &self.nodes[node] {
                    Node::Constructor(_, arguments) if !arguments.is_empty() => {
                        pieces.extend([Piece::Text(")"), Piece::Tree(node)]);
                        "("
                    }
                    _ => {
                        pieces.push(Piece::Tree(node));
                        ""
                    }
                },
                Piece::Rest(node) => match self.nodes[node] {
                    Node::Nil => "]",
                    Node::Cons(first, rest) => {
                        pieces.extend([Piece::Rest(rest), Piece::Tree(first)]);
                        ","
                    }
                    // BNFC would refuse the grammar, whose labels do not fit their categories.
                    _ => {
                        pieces.extend([Piece::Text("]"), Piece::Tree(node)]);
                        ","
                    }
                },
            };
            self.budget.spend(1 + text.len())?;
            shown += text;
        }
        Ok(shown + "\n")
    }
}
