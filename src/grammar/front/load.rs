//! Loads a grammar: parses it, resolves its names and checks that its rules are complete.

use std::rc::Rc;

use super::ast::ParsedGrammar;
use super::formats::{bnf, cup, detect, lbnf, yacc};
use super::resolve_names::{self, ExprResolver};
use super::{aladin, completeness, notation, resolve_symbols, slips};
use crate::grammar::model::{Function, Grammar};
use crate::grammar::origin::GrammarFormat;
use crate::source::wording::{did_you_mean, join_list, quote};
use crate::source::{Diagnostic, Source};

impl Grammar {
    /// Reads a grammar. One whose attributes are not well defined is read, and lists its faults.
    pub fn load(source: Rc<Source>) -> Result<Self, Vec<Diagnostic>> {
        let load_as = |format| Self::load_as(format, source.clone());
        match detect::format(&source) {
            Some(GrammarFormat::Native) => {
                load_as(GrammarFormat::Native).map_err(|errors| with_typing_advice(errors, &source))
            }
            // A file in the `.grammar` notation may have any name.
            Some(format) => {
                load_as(format).or_else(|errors| load_as(GrammarFormat::Native).or(Err(errors)))
            }
            None => {
                load_as(GrammarFormat::Native).or_else(|errors| match bnf::has_rules(&source) {
                    true => load_as(GrammarFormat::Bnf),
                    false => Err(errors),
                })
            }
        }
    }

    fn load_as(format: GrammarFormat, source: Rc<Source>) -> Result<Self, Vec<Diagnostic>> {
        let ast = match format {
            GrammarFormat::Native => notation::parse(&source),
            GrammarFormat::Aladin => aladin::parse(&source),
            GrammarFormat::Yacc => yacc::parse(&source),
            GrammarFormat::Cup => cup::parse(&source),
            GrammarFormat::Lbnf => lbnf::parse(&source),
            GrammarFormat::Bnf => bnf::parse(&source),
        }?;
        let mut errors = Vec::new();
        let mut grammar = resolve_symbols::resolve(source, &ast, &mut errors)?;
        resolve_names::resolve(&mut grammar, &ast, &mut errors);
        if !errors.is_empty() {
            errors.sort_by_key(Diagnostic::span);
            return Err(errors);
        }
        if format == GrammarFormat::Native {
            grammar.warnings = slips::warnings(&grammar);
        }
        completeness::complete(&mut grammar, &ast);
        grammar.faults.sort_by_key(Diagnostic::span);
        Ok(grammar)
    }

    /// The grammar of `ast`, which has no attributes and whose spans lie in `source`.
    pub fn context_free(source: Rc<Source>, ast: &ParsedGrammar) -> Result<Self, Vec<Diagnostic>> {
        resolve_symbols::resolve(source, ast, &mut Vec::new())
    }

    /// Gives a constant the value of the expression `text`. A prefix such as `c_` may be left out.
    pub fn set_constant(&mut self, name: &str, text: &str) -> Result<(), String> {
        let names = || self.constants.iter().map(|constant| &*constant.name);
        let suffixed: Vec<_> =
            (0..).zip(names()).filter(|(_, known)| known.ends_with(&format!("_{name}"))).collect();
        let found = names().position(|known| known == name);
        let Some(at) = found.or((suffixed.len() == 1).then(|| suffixed[0].0)) else {
            let known: Vec<_> = names().take(8).map(quote).collect();
            let hint = did_you_mean(name, names()).unwrap_or_else(|| match known.is_empty() {
                true => "it has none".into(),
                false => format!("it has {}", join_list(&known, "and")),
            });
            return Err(format!("the grammar has no constant {}; {hint}", quote(name)));
        };
        let text = if matches!(text, "TRUE" | "FALSE") { &text.to_lowercase() } else { text };
        let mut errors = Vec::new();
        let body = notation::parse_expression(&Source::new("--set", text))
            .map(|e| ExprResolver::new(self, &mut errors).before_constant(at).resolve(&e));
        match body.and_then(|body| if errors.is_empty() { Ok(body) } else { Err(errors) }) {
            Ok(body) => self.constants[at] = Function { body, ..self.constants[at].clone() },
            Err(errors) => {
                let cause = errors.first().map_or("", Diagnostic::message);
                return Err(format!("cannot set {} to {}: {cause}", quote(name), quote(text)));
            }
        }
        Ok(())
    }
}

/// A `.grammar` file is held to its notation, so that a misspelt name does not become a terminal.
fn with_typing_advice(mut errors: Vec<Diagnostic>, source: &Source) -> Vec<Diagnostic> {
    let has_no_quotes = !source.text().contains('"') && !source.text().contains(" '");
    let is_plain = detect::format(&Source::new("", source.text())).is_none();
    if has_no_quotes
        && is_plain
        && bnf::has_rules(source)
        && let Some(first) = errors.first_mut()
    {
        *first = first.clone().with_note("in a file that ends in `.txt`, terminals need no quotes");
    }
    errors
}
