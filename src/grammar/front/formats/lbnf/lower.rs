//! From the definitions of an LBNF file to a grammar.

use std::collections::HashSet;
use std::rc::Rc;

use super::labels::LabelResolver;
use super::regex::BUILT_IN_TOKENS;
use super::syntax::{Definition, Rule};
use crate::grammar::front::ast::{ParsedGrammar, ParsedProduction};
use crate::grammar::front::formats::ignored::Ignored;
use crate::grammar::front::formats::patterns;
use crate::grammar::origin::{AbstractSyntax, GrammarFormat};
use crate::source::{Diagnostic, Name, Span};

pub fn lower(definitions: Vec<Definition>) -> Result<ParsedGrammar, Vec<Diagnostic>> {
    let mut ast = ParsedGrammar::default();
    let mut syntax = AbstractSyntax::default();
    let mut ignored = Ignored::default();
    let (mut rules, mut functions) = (Vec::new(), Vec::new());
    for definition in definitions {
        match definition {
            Definition::Rules(more) => rules.extend(more),
            Definition::Token { name, pattern, has_position } => {
                syntax.position_tokens.extend(has_position.then(|| name.text.clone()));
                ast.tokens.push((name.clone(), patterns::of_syntax(&pattern, name.span)));
            }
            Definition::Comment(opener, closer) => ast.skips.push(comment(&opener, closer)),
            Definition::EntryPoints(categories) => ast.starts.extend(categories),
            Definition::Function(function) => functions.push(function),
            Definition::Ignored(what) => ignored.add(what),
        }
    }
    if ast.starts.len() > 1 {
        ignored.add("the entry points after the first");
        ast.starts.truncate(1);
    }
    if !ast.skips.is_empty() {
        ast.skips.push(patterns::of_text(r"\s+", Span::default()));
    }
    for (name, pattern) in built_in_tokens(&rules, &ast) {
        syntax.value_tokens.extend(Some(name.text.clone()).filter(|it| &**it != "Ident"));
        ast.tokens.push((name, pattern));
    }
    let mut labels = LabelResolver::new(&functions);
    syntax.functions = labels.function_bodies();
    syntax.templates = rules.iter().map(|rule| labels.template(rule)).collect();
    if !labels.errors.is_empty() {
        labels.errors.sort_by_key(Diagnostic::span);
        return Err(labels.errors);
    }
    let production = |rule: Rule| ParsedProduction::new(rule.category, rule.items, rule.span);
    ast.productions = rules.into_iter().map(production).collect();
    ast.origin.format = GrammarFormat::Lbnf;
    ast.origin.abstract_syntax = Some(Rc::new(syntax));
    ast.warnings.extend(ignored.warning());
    Ok(ast)
}

fn comment(opener: &Name, closer: Option<Name>) -> Name {
    let rest =
        closer.map_or(".*".into(), |it| format!("(?s:.)*?{}", regex_syntax::escape(&it.text)));
    patterns::of_text(&(regex_syntax::escape(&opener.text) + &rest), opener.span)
}

/// Those that the rules use, unless the grammar defines a token or a category of that name.
fn built_in_tokens(rules: &[Rule], ast: &ParsedGrammar) -> Vec<(Name, Name)> {
    let own = rules.iter().map(|rule| &rule.category).chain(ast.tokens.iter().map(|it| &it.0));
    let own: HashSet<&str> = own.map(|name| &*name.text).collect();
    let used = |(token, pattern): &(&str, &str)| {
        let mut items = rules.iter().flat_map(|rule| &rule.items);
        let name = &items.find(|item| !item.is_literal && *item.name.text == **token)?.name;
        Some((name.clone(), patterns::of_text(pattern, name.span)))
    };
    BUILT_IN_TOKENS.iter().filter(|(token, _)| !own.contains(token)).filter_map(used).collect()
}
