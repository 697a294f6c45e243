//! What a file for yacc or for CUP says, and the grammar that the tool makes of it.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use chumsky::prelude::*;

use super::ignored::Ignored;
use super::patterns;
use crate::grammar::front::ast::{ParsedGrammar, ParsedProduction, ParsedSymbol};
use crate::grammar::origin::GrammarFormat;
use crate::grammar::precedence::Associativity;
use crate::source::parsing::{Parse, TokenStream};
use crate::source::{Name, Span};

/// The tokens that need no declaration.
const PREDEFINED: [&str; 4] = ["error", "YYEOF", "YYerror", "YYUNDEF"];

pub enum SpecItem {
    Tokens(Vec<TokenDeclaration>),
    Nonterminals(Vec<Name>),
    Precedence(Associativity, Vec<SpecSymbol>),
    Start(Name),
    /// A left side and its alternatives, each with the place where it begins.
    Rule(Name, Vec<(Span, Vec<RulePart>)>),
    /// How the warning names it.
    Ignored(String),
}

pub struct TokenDeclaration {
    pub symbol: ParsedSymbol,
    pub alias: Option<Name>,
    /// Whether it has the number 0, which makes it a name for the end of the input.
    pub is_end: bool,
}

#[derive(Clone)]
pub enum SpecSymbol {
    Plain(ParsedSymbol),
    /// A string, which is the alias of a token if one has it, and otherwise a literal.
    Alias(Name),
}

#[derive(Clone)]
pub enum RulePart {
    Symbol(SpecSymbol),
    Action(Span),
    Precedence(SpecSymbol),
    Ignored(String),
    Nothing,
}

#[derive(Default)]
struct SpecLowering {
    ast: ParsedGrammar,
    aliases: HashMap<Rc<str>, ParsedSymbol>,
    mid_rule_actions: usize,
    ignored: Ignored,
}

/// A left side, `definer`, and alternatives with bars between them.
pub fn rule<'a>(
    s: &'a TokenStream,
    definer: &str,
    parts: impl Parse<'a, Vec<RulePart>>,
) -> impl Parse<'a, SpecItem> {
    let later = s.token(s.lexicon.kind("|")).map(|(_, span)| span).then(parts.clone());
    (s.name().then_ignore(s.word(definer)).then(parts).then(later.repeated().collect::<Vec<_>>()))
        .map(|((left, first), mut alternatives)| {
            alternatives.insert(0, (left.span, first));
            SpecItem::Rule(left, alternatives)
        })
        .boxed()
}

pub fn lower(format: GrammarFormat, items: &[SpecItem]) -> ParsedGrammar {
    let mut this = SpecLowering::default();
    this.ast.origin.format = format;
    let tokens = Vec::from_iter(items.iter().flat_map(|item| match item {
        SpecItem::Tokens(tokens) => tokens.as_slice(),
        _ => &[],
    }));
    let aliases = tokens.iter().filter_map(|it| Some((it.alias.clone()?.text, it.symbol.clone())));
    this.aliases.extend(aliases);
    let (mut start, mut first_left) = (None, None);
    for item in items {
        match item {
            SpecItem::Tokens(_) => {}
            SpecItem::Nonterminals(names) => this.ast.nonterminals.extend_from_slice(names),
            SpecItem::Precedence(associativity, members) => {
                let members = members.iter().map(|member| this.symbol(member)).collect();
                this.ast.precedence_levels.push((*associativity, members));
            }
            SpecItem::Start(name) => start = start.or(Some(name)),
            SpecItem::Rule(left, alternatives) => {
                first_left = first_left.or(Some(left));
                alternatives.iter().for_each(|(span, parts)| this.add_rule(left, *span, parts));
            }
            SpecItem::Ignored(what) => this.ignored.add(what),
        }
    }
    this.ast.starts.extend(start.or(first_left).cloned());
    this.declare_tokens(&tokens);
    if format == GrammarFormat::Cup {
        this.follow_cup();
    }
    this.ast.warnings.extend(this.ignored.warning());
    this.ast
}

impl SpecLowering {
    fn symbol(&self, symbol: &SpecSymbol) -> ParsedSymbol {
        match symbol {
            SpecSymbol::Plain(symbol) => symbol.clone(),
            SpecSymbol::Alias(alias) => {
                let mut symbol = self.aliases.get(&alias.text).cloned();
                symbol.iter_mut().for_each(|symbol| symbol.name.span = alias.span);
                symbol.unwrap_or_else(|| ParsedSymbol::literal(alias.clone()))
            }
        }
    }

    fn add_rule(&mut self, left: &Name, span: Span, parts: &[RulePart]) {
        let mut production = ParsedProduction::new(left.clone(), Vec::new(), span);
        let mut action = None;
        for part in parts {
            if matches!(part, RulePart::Symbol(_) | RulePart::Action(_))
                && let Some(span) = action.take()
            {
                production.right.push(self.add_mid_rule_action(span));
            }
            match part {
                RulePart::Symbol(symbol) => {
                    let symbol = self.symbol(symbol);
                    production.span = production.span.to(symbol.name.span);
                    production.right.push(symbol);
                }
                RulePart::Action(span) => {
                    self.ignored.add("the code of the actions");
                    action = Some(*span);
                }
                RulePart::Precedence(symbol) => production.precedence = Some(self.symbol(symbol)),
                RulePart::Ignored(what) => self.ignored.add(what),
                RulePart::Nothing => {}
            }
        }
        self.ast.productions.push(production);
    }

    /// An action before the end of a rule runs when an empty nonterminal is reduced there.
    fn add_mid_rule_action(&mut self, code: Span) -> ParsedSymbol {
        self.mid_rule_actions += 1;
        let span = Span::new(code.start(), code.start() + 1);
        let name = Name { text: format!("$@{}", self.mid_rule_actions).into(), span };
        self.ast.productions.push(ParsedProduction::new(name.clone(), Vec::new(), span));
        ParsedSymbol::named(name)
    }

    /// An input has a token's name or its alias. A name that only gives a precedence is no token.
    fn declare_tokens(&mut self, declarations: &[&TokenDeclaration]) {
        let ast = &mut self.ast;
        let in_rules =
            || ast.productions.iter().flat_map(|it| &it.right).filter(|it| !it.is_literal);
        let in_levels =
            || ast.precedence_levels.iter().flat_map(|it| &it.1).filter(|it| !it.is_literal);
        let used: HashSet<&str> = in_rules().map(|symbol| &*symbol.name.text).collect();
        let levelled: HashSet<&str> = in_levels().map(|symbol| &*symbol.name.text).collect();
        let defined: HashSet<&str> = ast.productions.iter().map(|it| &*it.left.text).collect();
        let declared = declarations.iter().filter(|it| {
            let name = &*it.symbol.name.text;
            !it.symbol.is_literal && (used.contains(name) || !it.is_end && !levelled.contains(name))
        });
        let aliases: HashMap<&str, &str> = (declarations.iter())
            .filter_map(|it| Some((&*it.symbol.name.text, &*it.alias.as_ref()?.text)))
            .collect();
        let is_predefined = |name: &str| PREDEFINED.contains(&name) && !defined.contains(name);
        let implied = in_rules()
            .filter(|it| levelled.contains(&*it.name.text) || is_predefined(&it.name.text));
        let mut seen = HashSet::new();
        for ParsedSymbol { name, .. } in declared.map(|it| &it.symbol).chain(implied) {
            if seen.insert(&name.text) {
                let alias = aliases.get(&*name.text).copied().filter(|it| !it.is_empty());
                let pattern = patterns::any_of([&*name.text].into_iter().chain(alias), name.span);
                ast.tokens.push((name.clone(), pattern));
            }
        }
    }

    /// In CUP, a terminal without a precedence has the lowest, and one with several has the last.
    fn follow_cup(&mut self) {
        let levels = &mut self.ast.precedence_levels;
        let mut seen = HashSet::new();
        for (_, members) in levels.iter_mut().rev() {
            members.retain(|member| seen.insert(member.spelling()));
        }
        levels.retain(|(_, members)| !members.is_empty());
        self.ast.has_lowest_precedence = !levels.is_empty();
    }
}
