//! Generates a recursive-descent translator for an L-attributed LL(1) grammar, as one Python file.
//!
//! Start at [`generate`]. `expressions` and `regex` translate those parts of the grammar, and
//! `runtime` adds the helpers that the result calls.

mod expressions;
mod regex;
mod runtime;

use crate::grammar::attributes::classes::schedule;
use crate::grammar::model::{Grammar, Production, Statement, StatementKind, SymbolId};
use crate::grammar::occurrence::AttributeOccurrence;
use crate::grammar::parsing::ll::LlTable;
use crate::grammar::parsing::terminal_set::TerminalSet;
use crate::source::wording::clip;
use expressions::{PythonGenerator, string_literal};
use runtime::required_helpers;

/// The table has no conflict.
pub fn generate(grammar: &Grammar, table: &LlTable) -> String {
    let mut generator = PythonGenerator::new(grammar);
    let mut own = vec![token_tables(grammar)];
    let constants = grammar.constants.iter().enumerate().map(|(at, constant)| {
        format!(
            "{} = {}",
            generator.constant_name(at),
            generator.guarded_expression(&constant.body)
        )
    });
    let constants = Vec::from_iter(constants).join("\n");
    for (at, function) in grammar.functions.iter().enumerate() {
        let parameters: Vec<_> =
            function.parameters.iter().map(|name| generator.local_name(name)).collect();
        own.push(format!(
            "def {}({}):\n    return {}",
            generator.function_name(at),
            parameters.join(", "),
            generator.expression(&function.body)
        ));
    }
    own.extend((!constants.is_empty()).then_some(constants));
    own.extend(grammar.nonterminals().map(|symbol| generator.nonterminal_function(symbol, table)));
    let start = &grammar.symbols[grammar.start];
    let labels = start
        .attributes
        .iter()
        .map(|attribute| string_literal(&format!("{}.{}", start.name, attribute.name)));
    own.push(format!(
        "if __name__ == \"__main__\":\n    sys.exit(main({}, [{}]))",
        generator.parser_name(grammar.start),
        Vec::from_iter(labels).join(", ")
    ));
    let own = own.join("\n\n\n");
    let heading = format!(
        "#!/usr/bin/env python3\n\"\"\"A recursive-descent translator, written by `entail grammar generate`. It reads standard input.\n\n\
         Each nonterminal is a function from its inherited attributes to its synthesized ones.\n\
         Those functions stand at the end, after the helpers that they use.\n\"\"\"\n\n# From {}",
        string_literal(grammar.source.file_name())
    );
    format!("{heading}\n\n{}\n\n\n{own}\n", required_helpers(&own).join("\n\n\n"))
}

/// How the Python code names a terminal. A literal is told from a token by its quotes.
fn terminal_literal(grammar: &Grammar, symbol: SymbolId) -> String {
    let name = &grammar.symbols[symbol].name;
    string_literal(&if grammar.symbols[symbol].is_literal {
        format!("'{name}'")
    } else {
        name.to_string()
    })
}

fn token_tables(grammar: &Grammar) -> String {
    let literals = grammar
        .symbols
        .iter()
        .filter(|symbol| symbol.is_literal)
        .map(|symbol| string_literal(&symbol.name));
    let named = grammar.tokens.iter().map(|(symbol, pattern)| {
        (terminal_literal(grammar, *symbol), regex::pattern_arguments(pattern))
    });
    let skips =
        grammar.skips.iter().map(|pattern| ("None".to_owned(), regex::pattern_arguments(pattern)));
    let space = grammar.skips.is_empty().then(|| ("None".to_owned(), r#"r"\s", False"#.to_owned()));
    let patterns: String = named
        .chain(skips)
        .chain(space)
        .map(|(name, regex)| format!("    ({name}, {regex}),\n"))
        .collect();
    format!(
        "LITERALS = [{}]\nCASELESS = {}\n# Each token, or None for what is skipped; its pattern; whether a longer match may hide behind the first.\nPATTERNS = [\n{patterns}]",
        Vec::from_iter(literals).join(", "),
        if grammar.is_caseless { "True" } else { "False" },
    )
}

impl<'g> PythonGenerator<'g> {
    fn nonterminal_function(&mut self, symbol: SymbolId, table: &LlTable) -> String {
        let grammar = self.grammar;
        let definition = &self.grammar.symbols[symbol];
        let own = |a: usize| self.attribute_name(&definition.name, &definition.attributes[a].name);
        let parameters = Vec::from_iter(definition.inherited().map(own)).join(", ");
        let results = Vec::from_iter(definition.synthesized().map(own)).join(", ");
        let mut lines = vec![format!("def {}({parameters}):", self.parser_name(symbol))];
        let tuple = |terminals: &TerminalSet| {
            Vec::from_iter(terminals.iter().map(|symbol| terminal_literal(grammar, symbol)))
                .join(", ")
        };
        for (p, lookaheads) in table.row(symbol) {
            let production = &grammar.productions[*p];
            let right = if production.right.is_empty() {
                "(empty)".into()
            } else {
                production.names[1..].join(" ")
            };
            lines.push(format!("    if sees({}):", tuple(lookaheads)));
            lines.push(format!("        # {} -> {}", definition.name, clip(&right, 200)));
            lines.extend(
                self.production_body(production).into_iter().map(|line| format!("        {line}")),
            );
            lines.push(format!("        return {results}").trim_end().into());
        }
        lines.push(format!("    unexpected({})", tuple(&table.lookaheads(symbol))));
        lines.join("\n")
    }

    fn production_body(&mut self, production: &'g Production) -> Vec<String> {
        self.production = Some(production);
        let has_condition = production
            .statements
            .iter()
            .any(|statement| matches!(statement.kind, StatementKind::Require(_)));
        let mut lines = Vec::from_iter(has_condition.then(|| "start = here()".to_owned()));
        for (i, block) in schedule(production).into_iter().enumerate() {
            lines.extend((i > 0).then(|| self.symbol_call(production, i)));
            lines.extend(block.into_iter().map(|statement| self.statement_code(statement)));
        }
        self.production = None;
        lines
    }

    fn symbol_call(&self, production: &Production, i: usize) -> String {
        let symbol = production.symbol(i);
        let definition = &self.grammar.symbols[production.symbol(i)];
        let variable = |a| self.occurrence_name(AttributeOccurrence { i, a });
        let call = match self.grammar.is_terminal(symbol) {
            true => format!("match({})", terminal_literal(self.grammar, symbol)),
            false => format!(
                "{}({})",
                self.parser_name(symbol),
                Vec::from_iter(definition.inherited().map(variable)).join(", ")
            ),
        };
        let is_read = production
            .statements
            .iter()
            .flat_map(|statement| &statement.reads)
            .any(|read| read.i == i);
        match Vec::from_iter(definition.synthesized().map(variable)).join(", ") {
            results if results.is_empty() || !is_read => call,
            results => format!("{results} = {call}"),
        }
    }

    fn statement_code(&self, statement: &Statement) -> String {
        let arguments: Vec<_> =
            statement.arguments.iter().map(|e| self.guarded_expression(e)).collect();
        match statement.kind {
            StatementKind::Define(target) => {
                format!("{} = {}", self.occurrence_name(target), arguments.concat())
            }
            StatementKind::Require(_) => {
                format!("check({}, lambda: {}, start)", arguments[0], arguments[1])
            }
            StatementKind::Print => format!("write({})", arguments.join(", ")),
        }
    }
}
