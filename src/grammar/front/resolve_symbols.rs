//! Resolves the symbols of the productions, and the declarations of attributes.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::ast::{
    ParsedAttribute, ParsedGrammar, ParsedProduction, ParsedStatementKind, ParsedSymbol,
};
use crate::grammar::errors::{grammar_error, load_error};
use crate::grammar::model::{Attribute, Grammar, Production, SymbolId, SymbolInfo};
use crate::grammar::origin::GrammarFormat;
use crate::grammar::parsing::pattern::TokenPattern;
use crate::grammar::precedence::{PrecedenceLevel, Precedences};
use crate::source::wording::{did_you_mean, group_digits, quote};
use crate::source::{Diagnostic, Name, Severity, Source, Span};

/// The analyses are quadratic at worst, and no grammar that people write comes near this.
pub const MAX_PARTS: usize = 20_000;
const MAX_ATTRIBUTES: usize = 200;

/// The symbol that `name` is an occurrence of: itself, or itself without a number. The number stands
/// at the end, or before the primes there.
pub fn base_symbol(name: &str, is_symbol: impl Fn(&str) -> bool) -> Option<Cow<'_, str>> {
    if is_symbol(name) {
        return Some(name.into());
    }
    let name = name.split('[').next().unwrap_or(name);
    let (stem, primes) = name.split_at(name.trim_end_matches(['\'', '′']).len());
    let with_primes = |stem| match primes {
        "" => Cow::Borrowed(stem),
        _ => Cow::Owned(format!("{stem}{primes}")),
    };
    let mut stem = stem;
    while !is_symbol(&with_primes(stem)) {
        stem = stem.strip_suffix(char::is_numeric)?;
        stem = stem.strip_suffix('_').filter(|_| !is_symbol(&with_primes(stem))).unwrap_or(stem);
    }
    Some(with_primes(stem))
}

/// The names on left sides. `R2 -> … { R2.s = … }` is about `R`, if that is what has attributes.
fn nonterminals(ast: &ParsedGrammar) -> Vec<&str> {
    let declared: HashSet<&str> = ast.attributes.iter().map(|a| &*a.symbol.text).collect();
    let defines_own = |production: &&ParsedProduction| {
        production.statements.iter().any(|(_, statement)| {
            matches!(&statement.kind, ParsedStatementKind::Define(symbol, _) if symbol.text == production.left.text)
        })
    };
    let defining: HashSet<&str> =
        ast.productions.iter().filter(defines_own).map(|p| &*p.left.text).collect();
    let lefts = ast.productions.iter().map(|production| &*production.left.text);
    let meant = |name| match base_symbol(name, |name| declared.contains(name)) {
        Some(stem) if defining.contains(name) => declared.get(&*stem).copied().unwrap_or(name),
        _ => name.split('[').next().filter(|stem| !stem.is_empty()).unwrap_or(name),
    };
    let mut seen = HashSet::new();
    lefts.map(meant).filter(|name| seen.insert(*name)).collect()
}

/// The grammar without its statements. `Err` is for errors after which nothing can be resolved.
pub fn resolve(
    source: Rc<Source>,
    ast: &ParsedGrammar,
    errors: &mut Vec<Diagnostic>,
) -> Result<Grammar, Vec<Diagnostic>> {
    check_size(ast).map_err(|error| vec![error])?;
    let format = ast.origin.format;
    let mut nonterminals = nonterminals(ast);
    let defined = nonterminals.len();
    let items = || ast.productions.iter().flat_map(|production| &production.right);
    let tokens: Vec<&str> = ast.tokens.iter().map(|(name, _)| &*name.text).collect();
    let mut names: HashSet<&str> = nonterminals.iter().copied().collect();
    let used: HashSet<&str> = items().map(|item| &*item.name.text).collect();
    let declared = ast.nonterminals.iter().map(|name| &*name.text);
    nonterminals.extend(declared.filter(|name| used.contains(name) && names.insert(name)));
    for (name, _) in ast.tokens.iter().filter(|(name, _)| !names.insert(&name.text)) {
        let message = format!("{} is a token, and is defined a second time", quote(&name.text));
        errors.push(load_error("grammar::duplicate", message, name.span));
    }

    // Terminals are numbered as they first appear, which is the order of a textbook's columns.
    let is_token: HashSet<&str> = tokens.iter().copied().collect();
    let key = |item: &'_ ParsedSymbol| match item.is_literal {
        true => Some((true, item.name.text.clone())),
        false => base_symbol(&item.name.text, |name| names.contains(name))
            .filter(|name| format.has_attributes() || **name == *item.name.text)
            .map(|name| (false, name.into())),
    };
    let used = items()
        .filter_map(key)
        .filter(|(is_literal, name)| *is_literal || is_token.contains(&**name));
    let named = tokens.iter().chain(&["$"]).chain(&nonterminals).map(|&name| (false, name.into()));
    let (mut symbols, mut numbers) = (Vec::new(), HashMap::<(bool, Rc<str>), SymbolId>::new());
    for (is_literal, name) in used.chain(named) {
        numbers.entry((is_literal, name.clone())).or_insert_with(|| {
            let text = Attribute { name: "text".into(), is_inherited: false };
            let has_text = !is_literal && is_token.contains(&*name) && format.spells_tokens();
            let attributes = Vec::from_iter(has_text.then_some(text));
            let has_namesake = is_literal && names.contains(&*name);
            symbols.push(SymbolInfo {
                is_literal,
                has_namesake,
                ..SymbolInfo::new(name, attributes)
            });
            symbols.len() - 1
        });
    }
    for item in items().filter(|item| item.name.text.is_empty() || key(item).is_none()) {
        errors.push(unknown_symbol(&item.name, errors.len(), &names, format));
    }
    for start in ast.starts.iter().filter(|start| !nonterminals[..defined].contains(&&*start.text))
    {
        let message = format!("the start symbol {} has no production", quote(&start.text));
        let hint = did_you_mean(&start.text, nonterminals.iter().copied());
        errors.push(
            load_error("grammar::unknown-symbol", message, start.span).with_optional_help(hint),
        );
    }
    if let Some(second) = ast.starts.get(1) {
        errors.push(load_error(
            "grammar::duplicate",
            "a grammar has one start symbol",
            second.span,
        ));
    }
    let precedences = precedences(ast, errors);
    let mut compiled =
        |regex: &Name| TokenPattern::new(regex).map_err(|error| errors.push(error)).ok();
    let number = |name: &str| numbers.get(&(false, name.into())).copied().unwrap_or_default();
    let tokens = ast
        .tokens
        .iter()
        .filter_map(|(name, regex)| Some((number(&name.text), compiled(regex)?)))
        .collect();
    let skips = ast.skips.iter().filter_map(compiled).collect();
    if !errors.is_empty() {
        errors.sort_by_key(Diagnostic::span);
        return Err(std::mem::take(errors));
    }

    let production = |production: &ParsedProduction| Production {
        left: number(
            &base_symbol(&production.left.text, |name| names.contains(name)).unwrap_or_default(),
        ),
        right: production.right.iter().filter_map(key).map(|key| numbers[&key]).collect(),
        names: ([production.left.text.clone()].into_iter())
            .chain(production.right.iter().map(ParsedSymbol::spelling))
            .collect(),
        statements: Vec::new(),
        precedence: production.precedence.as_ref().map(ParsedSymbol::spelling),
        span: production.span,
    };
    let texts = |names: &[Name]| names.iter().map(|name| name.text.clone()).collect();
    let mut grammar = Grammar {
        source,
        origin: ast.origin.clone(),
        symbols,
        end: number("$"),
        start: number(ast.starts.first().map_or(nonterminals[0], |start| &start.text)),
        productions: Vec::new(),
        tokens,
        skips,
        is_caseless: ast.is_caseless,
        precedences,
        enums: texts(&ast.enums),
        terms: texts(&ast.terms),
        constants: Vec::new(),
        functions: Vec::new(),
        faults: Vec::new(),
        warnings: ast.warnings.clone(),
    };
    grammar.set_productions(ast.productions.iter().map(production).collect());
    for attribute in &ast.attributes {
        match numbers.get(&(false, attribute.symbol.text.clone())) {
            Some(&symbol) => declare_attribute(&mut grammar, symbol, attribute, errors),
            None => errors.push(unknown_symbol(&attribute.symbol, errors.len(), &names, format)),
        }
    }
    Ok(grammar)
}

fn precedences(ast: &ParsedGrammar, errors: &mut Vec<Diagnostic>) -> Precedences {
    let mut seen = HashSet::new();
    let mut levels = Vec::new();
    for (associativity, members) in &ast.precedence_levels {
        for member in members.iter().filter(|member| !seen.insert(member.spelling())) {
            let message = format!("{} has a precedence already", quote(&member.name.text));
            errors.push(load_error("grammar::duplicate", message, member.name.span));
        }
        let members = members.iter().map(ParsedSymbol::spelling).collect();
        levels.push(PrecedenceLevel { associativity: *associativity, members });
    }
    Precedences { levels, has_lowest: ast.has_lowest_precedence }
}

fn check_size(ast: &ParsedGrammar) -> Result<(), Diagnostic> {
    let in_productions = ast.productions.iter().map(|p| 1 + p.right.len() + p.statements.len());
    let declared = ast.tokens.len() + ast.skips.len() + ast.attributes.len();
    match in_productions.sum::<usize>() + declared {
        _ if ast.productions.is_empty() => {
            let error =
                load_error("grammar::empty", "this grammar has no production", Span::default());
            Err(error.with_help("write one as in `S -> \"a\" S | ε`"))
        }
        0..=MAX_PARTS => Ok(()),
        _ => {
            let max = group_digits(MAX_PARTS);
            let message = format!("the grammar passes the size limit of {max} symbols and rules");
            Err(Diagnostic::new(Severity::Limit, "limit::size", message))
        }
    }
}

fn unknown_symbol(
    name: &Name,
    earlier: usize,
    names: &HashSet<&str>,
    format: GrammarFormat,
) -> Diagnostic {
    let Name { text, span } = name;
    if text.is_empty() {
        return load_error("grammar::unknown-symbol", "a literal cannot be empty", *span)
            .with_help("write `ε`");
    }
    let member = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let level =
        base_symbol(text, |name| names.contains(name)).filter(|_| format == GrammarFormat::Lbnf);
    let is_misspelt = earlier < 20 && member.is_none() && level.is_none();
    let hint = did_you_mean(text, names.iter().copied().filter(|_| is_misspelt));
    let other = || match (format, member, level) {
        (GrammarFormat::Yacc, ..) => format!("for a terminal, declare `%token {text}`"),
        (GrammarFormat::Cup, ..) => format!("for a terminal, declare `terminal {text};`"),
        (GrammarFormat::Lbnf, Some(member), _) => {
            format!("a list needs rules, such as `separator {member} \",\"`")
        }
        (GrammarFormat::Lbnf, _, Some(base)) => {
            format!("`coercions {base} N` joins the levels up to N")
        }
        (GrammarFormat::Lbnf, ..) => format!("give it a rule, or declare `token {text} …`"),
        _ => format!("for a terminal, write `\"{text}\"` or declare `token {text} = /…/`"),
    };
    load_error(
        "grammar::unknown-symbol",
        format!("{} has no production and is no token", quote(text)),
        *span,
    )
    .with_help(hint.unwrap_or_else(other))
}

fn declare_attribute(
    grammar: &mut Grammar,
    symbol: SymbolId,
    attribute: &ParsedAttribute,
    errors: &mut Vec<Diagnostic>,
) {
    let &ParsedAttribute { is_inherited, .. } = attribute;
    let name = attribute.name.text.clone();
    let span = attribute.symbol.span.to(attribute.name.span);
    let label = quote(&format!("{}.{name}", attribute.symbol.text));
    let definition = &grammar.symbols[symbol];
    match definition.attribute(&name).map(|a| definition.attributes[a].is_inherited) {
        Some(known) if known == is_inherited => {}
        Some(_) => {
            let message = format!("{label} is declared both synthesized and inherited");
            grammar.faults.push(grammar_error("grammar::direction", message, span));
        }
        None if grammar.is_terminal(symbol) => {
            let message = format!("a token has only the attribute `text`, so there is no {label}");
            let help = "wrap the token in a nonterminal that computes it from the text";
            grammar.faults.push(
                grammar_error("grammar::undeclared-attribute", message, span).with_help(help),
            );
        }
        None if definition.attributes.len() == MAX_ATTRIBUTES => {
            let message = format!("this symbol passes the limit of {MAX_ATTRIBUTES} attributes");
            errors.push(Diagnostic::new(Severity::Limit, "limit::size", message).at(span, ""));
        }
        None => {
            if is_inherited && symbol == grammar.start {
                let message =
                    format!("the start symbol cannot inherit {label}: the root has no parent");
                let help = "add a start symbol above it, whose production defines the attribute";
                grammar
                    .faults
                    .push(grammar_error("grammar::direction", message, span).with_help(help));
            }
            grammar.symbols[symbol].attributes.push(Attribute { name, is_inherited });
        }
    }
}
