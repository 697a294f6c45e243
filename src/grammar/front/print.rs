//! A grammar as text in the `.grammar` notation, which loads again.

use crate::grammar::expression::{Expr, ExprOp, Precedence};
use crate::grammar::model::{
    ConditionKind, Grammar, Production, Statement, StatementKind, SymbolInfo,
};
use crate::source::stack::ensure_sufficient_stack;

/// A production longer than this gets a line for each statement.
const WIDTH: usize = 100;

pub fn print_grammar(grammar: &Grammar, ascii: bool) -> String {
    let printer = GrammarPrinter { grammar, production: None };
    let mut lines = vec![format!("start {}", grammar.name(grammar.start))];
    lines.extend(grammar.is_caseless.then(|| "caseless".into()));
    let tokens = grammar.tokens.iter();
    lines.extend(
        tokens.map(|(token, regex)| format!("token {} = /{}/", grammar.name(*token), regex.text)),
    );
    lines.extend(grammar.skips.iter().map(|regex| format!("skip /{}/", regex.text)));
    lines.extend(grammar.precedences.has_lowest.then(|| "%lowest".into()));
    for level in &grammar.precedences.levels {
        lines.push(format!("{} {}", level.associativity.keyword(), level.members.join(" ")));
    }
    for (keyword, names) in [("enum", &grammar.enums), ("term", &grammar.terms)] {
        lines.extend(names.chunks(12).map(|names| format!("{keyword} {}", names.join(", "))));
    }
    for constant in &grammar.constants {
        lines.push(format!(
            "const {} = {}",
            constant.name,
            printer.unparenthesized(&constant.body)
        ));
    }
    for function in &grammar.functions {
        let parameters = function.parameters.join(", ");
        let body = printer.unparenthesized(&function.body);
        lines.push(format!("fun {}({parameters}) = {body}", function.name));
    }
    for (keyword, is_inherited) in [("syn", false), ("inh", true)] {
        let labels = |symbol: &SymbolInfo| -> Vec<_> {
            let own =
                symbol.attributes.iter().filter(|attribute| attribute.is_inherited == is_inherited);
            own.map(|attribute| format!("{}.{}", symbol.name, attribute.name)).collect()
        };
        let labels: Vec<_> =
            grammar.symbols[grammar.nonterminals()].iter().flat_map(labels).collect();
        lines.extend(labels.chunks(6).map(|labels| format!("{keyword} {}", labels.join(", "))));
    }
    lines.push(String::new());
    lines.extend(production_lines(grammar, ascii));
    // The notation has no other way to say that a nonterminal derives nothing.
    let undefined = grammar.nonterminals().filter(|&x| grammar.symbols[x].alternatives.is_empty());
    lines.extend(undefined.map(|x| format!("{0} -> {0}", grammar.name(x))));
    lines.join("\n") + "\n"
}

/// One text for each production. Those that follow one with the same left side begin with a bar.
pub fn production_lines(grammar: &Grammar, ascii: bool) -> Vec<String> {
    let mut lines = Vec::new();
    let mut previous = None;
    for Production { left, right, statements, precedence, span, .. } in &grammar.productions {
        let mut production = grammar.production(*left, right.clone(), statements.clone(), *span);
        production.precedence.clone_from(precedence);
        let name = grammar.name(*left);
        let opening = match previous.replace(*left) == Some(*left) {
            true => format!("{}  |", " ".repeat(name.chars().count())),
            false => format!("{name} ->"),
        };
        lines.push(GrammarPrinter { grammar, production: Some(&production) }.alternative(
            &production,
            &opening,
            ascii,
        ));
    }
    lines
}

pub struct GrammarPrinter<'g> {
    pub grammar: &'g Grammar,
    pub production: Option<&'g Production>,
}

impl GrammarPrinter<'_> {
    /// Each rule stands where a parser that goes from left to right needs its result.
    fn alternative(&self, production: &Production, opening: &str, ascii: bool) -> String {
        let n = production.right.len();
        let mut blocks = vec![Vec::new(); n + 1];
        for statement in &production.statements {
            blocks[production.position_of(statement)].push(self.statement(statement));
        }
        let laid_out = |block: &dyn Fn(&[String]) -> String| {
            let mut words = vec![opening.to_owned()];
            words.extend((n == 0).then(|| if ascii { "epsilon" } else { "ε" }.into()));
            for (position, statements) in blocks.iter().enumerate() {
                words.extend((!statements.is_empty()).then(|| block(statements)));
                words.extend(production.names.get(position + 1).map(|name| name.to_string()));
            }
            words.extend(production.precedence.iter().map(|name| format!("%prec {name}")));
            words.join(" ")
        };
        let indent = " ".repeat(opening.chars().count() + 1);
        Some(laid_out(&|statements| format!("{{ {} }}", statements.join("; "))))
            .filter(|line| line.chars().count() <= WIDTH)
            .unwrap_or_else(|| {
                laid_out(&|statements| {
                    format!(
                        "{{\n{indent}  {}\n{indent}}}",
                        statements.join(&format!("\n{indent}  "))
                    )
                })
            })
    }

    pub fn statement(&self, statement: &Statement) -> String {
        let arguments: Vec<_> =
            statement.arguments.iter().map(|e| self.unparenthesized(e)).collect();
        let keyword = match statement.kind {
            StatementKind::Define(target) => {
                return format!(
                    "{} = {}",
                    self.unparenthesized(&Expr::attribute_ref(target, statement.span)),
                    arguments.concat()
                );
            }
            StatementKind::Print => return format!("print({})", arguments.join(", ")),
            StatementKind::Require(ConditionKind::Check) => "check",
            StatementKind::Require(ConditionKind::Subset) => "check subset",
            StatementKind::Require(ConditionKind::Limit) => "check limit",
            StatementKind::Require(ConditionKind::When) => "when",
        };
        // A tag is told from a constant of that name by the token after it.
        match arguments[0].starts_with('-') {
            true => format!("{keyword} ({}) else {}", arguments[0], arguments[1]),
            false => format!("{keyword} {}", arguments.join(" else ")),
        }
    }

    fn unparenthesized(&self, e: &Expr) -> String {
        self.at_precedence(Precedence::Lowest, e)
    }

    /// `e`, in parentheses if it binds less tightly than `level`.
    fn at_precedence(&self, level: Precedence, e: &Expr) -> String {
        let (text, own) = ensure_sufficient_stack(|| self.expression(e));
        if own < level { format!("({text})") } else { text }
    }

    fn expression(&self, e: &Expr) -> (String, Precedence) {
        let grammar = self.grammar;
        let parts = &e.kind.parts;
        let each = || parts.iter().map(|part| self.unparenthesized(part)).collect::<Vec<_>>();
        let call = |name: &str| format!("{name}({})", each().join(", "));
        let atom = match &e.kind.op {
            ExprOp::Binary(operator) => {
                let (word, level) = operator.spelling();
                let (left, right) = level.of_operands();
                return (
                    format!(
                        "{} {word} {}",
                        self.at_precedence(left, &parts[0]),
                        self.at_precedence(right, &parts[1])
                    ),
                    level,
                );
            }
            ExprOp::Negate => {
                return (
                    format!("-{}", self.at_precedence(Precedence::Power, &parts[0])),
                    Precedence::Negation,
                );
            }
            ExprOp::Not => {
                return (
                    format!("not {}", self.at_precedence(Precedence::Concat, &parts[0])),
                    Precedence::Not,
                );
            }
            ExprOp::If => {
                let parts = each();
                return (
                    format!("if {} then {} else {}", parts[0], parts[1], parts[2]),
                    Precedence::Lowest,
                );
            }
            ExprOp::Let(name) => {
                let bound = self.at_precedence(Precedence::Concat, &parts[0]);
                let body = self.unparenthesized(&parts[1]);
                return (format!("let {name} = {bound} in {body}"), Precedence::Lowest);
            }
            ExprOp::Name(name) => name.to_string(),
            ExprOp::Apply(name) if parts.is_empty() => name.to_string(),
            ExprOp::Apply(name) => call(name),
            ExprOp::Literal(value) => value.to_source_text(usize::MAX).unwrap_or_default(),
            ExprOp::Undefined => "undefined".into(),
            ExprOp::Attribute(at) => {
                self.production.map(|production| grammar.label(production, *at)).unwrap_or_default()
            }
            ExprOp::Constant(at) => grammar.constants[*at].name.to_string(),
            ExprOp::Function(at) => call(&grammar.functions[*at].name),
            ExprOp::Builtin(builtin) => call(builtin.name()),
            ExprOp::Field(name) => {
                format!("{}.{name}", self.at_precedence(Precedence::Atom, &parts[0]))
            }
            ExprOp::Index => format!(
                "{}[{}]",
                self.at_precedence(Precedence::Atom, &parts[0]),
                self.unparenthesized(&parts[1])
            ),
            ExprOp::List => format!("[{}]", each().join(", ")),
            ExprOp::Map => format!(
                "{{{}}}",
                Vec::from_iter(each().chunks(2).map(|pair| pair.join(": "))).join(", ")
            ),
            ExprOp::Record(names) => {
                let fields =
                    names.iter().zip(each()).map(|(name, value)| format!("{name} = {value}"));
                format!("{{{}}}", Vec::from_iter(fields).join(", "))
            }
        };
        (atom, Precedence::Atom)
    }
}
