//! A grammar as text in the `.grammar` notation, which loads again.

use crate::grammar::expression::{Exp, Form, Level};
use crate::grammar::model::{Condition, Definition, Effect, Grammar, Production, Statement};
use crate::source::stack::ensure_sufficient_stack;

/// A production longer than this gets a line for each statement.
const WIDTH: usize = 100;

pub fn text_of(grammar: &Grammar) -> String {
    let printer = Printer { grammar, production: None };
    let mut lines = vec![format!("start {}", grammar.name(grammar.start))];
    lines.extend(grammar.is_caseless.then(|| "caseless".into()));
    let tokens = grammar.tokens.iter();
    lines.extend(
        tokens.map(|(token, regex)| format!("token {} = /{}/", grammar.name(*token), regex.text)),
    );
    lines.extend(grammar.skips.iter().map(|regex| format!("skip /{}/", regex.text)));
    for (keyword, names) in [("enum", &grammar.enums), ("term", &grammar.terms)] {
        lines.extend(names.chunks(12).map(|names| format!("{keyword} {}", names.join(", "))));
    }
    for constant in &grammar.constants {
        lines.push(format!("const {} = {}", constant.name, printer.open(&constant.body)));
    }
    for function in &grammar.functions {
        let (parameters, body) = (function.parameters.join(", "), printer.open(&function.body));
        lines.push(format!("fun {}({parameters}) = {body}", function.name));
    }
    for (keyword, is_inherited) in [("syn", false), ("inh", true)] {
        let labels = |symbol: &Definition| -> Vec<_> {
            let own =
                symbol.attributes.iter().filter(|attribute| attribute.is_inherited == is_inherited);
            own.map(|attribute| format!("{}.{}", symbol.name, attribute.name)).collect()
        };
        let labels: Vec<_> =
            grammar.symbols[grammar.nonterminals()].iter().flat_map(labels).collect();
        lines.extend(labels.chunks(6).map(|labels| format!("{keyword} {}", labels.join(", "))));
    }
    lines.push(String::new());
    let mut previous = None;
    for Production { left, right, statements, span, .. } in &grammar.productions {
        let production = grammar.production(*left, right.clone(), statements.clone(), *span);
        let name = grammar.name(*left);
        let opening = match previous.replace(*left) == Some(*left) {
            true => format!("{}  |", " ".repeat(name.chars().count())),
            false => format!("{name} ->"),
        };
        lines.push(
            Printer { grammar, production: Some(&production) }.alternative(&production, &opening),
        );
    }
    lines.join("\n") + "\n"
}

pub struct Printer<'g> {
    pub grammar: &'g Grammar,
    pub production: Option<&'g Production>,
}

impl Printer<'_> {
    /// Each rule stands where a parser that goes from left to right needs its result.
    fn alternative(&self, production: &Production, opening: &str) -> String {
        let n = production.right.len();
        let mut blocks = vec![Vec::new(); n + 1];
        for statement in &production.statements {
            blocks[production.position_of(statement)].push(self.statement(statement));
        }
        let laid_out = |block: &dyn Fn(&[String]) -> String| {
            let mut words = vec![opening.to_owned()];
            words.extend((n == 0).then(|| "ε".into()));
            for (position, statements) in blocks.iter().enumerate() {
                words.extend((!statements.is_empty()).then(|| block(statements)));
                words.extend(production.names.get(position + 1).map(|name| name.to_string()));
            }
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
        let arguments: Vec<_> = statement.arguments.iter().map(|e| self.open(e)).collect();
        let keyword = match statement.effect {
            Effect::Define(target) => {
                return format!(
                    "{} = {}",
                    self.open(&Exp::reading(target, statement.span)),
                    arguments.concat()
                );
            }
            Effect::Print => return format!("print({})", arguments.join(", ")),
            Effect::Require(Condition::Check) => "check",
            Effect::Require(Condition::Subset) => "check subset",
            Effect::Require(Condition::Limit) => "check limit",
            Effect::Require(Condition::When) => "when",
        };
        // A tag is told from a constant of that name by the token after it.
        match arguments[0].starts_with('-') {
            true => format!("{keyword} ({}) else {}", arguments[0], arguments[1]),
            false => format!("{keyword} {}", arguments.join(" else ")),
        }
    }

    fn open(&self, e: &Exp) -> String {
        self.at(Level::Open, e)
    }

    /// `e`, for a place that takes `level` and tighter.
    fn at(&self, level: Level, e: &Exp) -> String {
        let (text, own) = ensure_sufficient_stack(|| self.expression(e));
        if own < level { format!("({text})") } else { text }
    }

    fn expression(&self, e: &Exp) -> (String, Level) {
        let (grammar, parts) = (self.grammar, &e.kind.parts);
        let each = || parts.iter().map(|part| self.open(part)).collect::<Vec<_>>();
        let call = |name: &str| format!("{name}({})", each().join(", "));
        let atom = match &e.kind.form {
            Form::Binary(operator) => {
                let (word, level) = operator.spelling();
                let (left, right) = level.of_operands();
                return (
                    format!("{} {word} {}", self.at(left, &parts[0]), self.at(right, &parts[1])),
                    level,
                );
            }
            Form::Negate => {
                return (format!("-{}", self.at(Level::Power, &parts[0])), Level::Negation);
            }
            Form::Not => return (format!("not {}", self.at(Level::Join, &parts[0])), Level::Not),
            Form::If => {
                let parts = each();
                return (
                    format!("if {} then {} else {}", parts[0], parts[1], parts[2]),
                    Level::Open,
                );
            }
            Form::Let(name) => {
                let (bound, body) = (self.at(Level::Join, &parts[0]), self.open(&parts[1]));
                return (format!("let {name} = {bound} in {body}"), Level::Open);
            }
            Form::Name(name) => name.to_string(),
            Form::Apply(name) if parts.is_empty() => name.to_string(),
            Form::Apply(name) => call(name),
            Form::Literal(value) => value.written(usize::MAX).unwrap_or_default(),
            Form::Undefined => "undefined".into(),
            Form::Attribute(at) => {
                self.production.map(|production| grammar.label(production, *at)).unwrap_or_default()
            }
            Form::Constant(at) => grammar.constants[*at].name.to_string(),
            Form::Function(at) => call(&grammar.functions[*at].name),
            Form::Builtin(builtin) => call(builtin.name()),
            Form::Field(name) => format!("{}.{name}", self.at(Level::Atom, &parts[0])),
            Form::Index => format!("{}[{}]", self.at(Level::Atom, &parts[0]), self.open(&parts[1])),
            Form::List => format!("[{}]", each().join(", ")),
            Form::Map => format!(
                "{{{}}}",
                Vec::from_iter(each().chunks(2).map(|pair| pair.join(": "))).join(", ")
            ),
            Form::Record(names) => {
                let fields =
                    names.iter().zip(each()).map(|(name, value)| format!("{name} = {value}"));
                format!("{{{}}}", Vec::from_iter(fields).join(", "))
            }
        };
        (atom, Level::Atom)
    }
}
