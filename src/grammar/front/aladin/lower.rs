//! From ALADIN's declarations to a draft. Types matter only as constructors and for their keys.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::{Clause, Declaration, Rule, Type, Typed};
use crate::grammar::expression::{Binary, Builtin, Exp, Form};
use crate::grammar::front::draft::{
    Attribute, Draft, Effect, Function, Item, Production, Statement,
};
use crate::grammar::front::error;
use crate::grammar::front::notation::unmet;
use crate::grammar::model::Condition;
use crate::grammar::value::Value;
use crate::runtime::Operator;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::{count, did_you_mean, quote};
use crate::source::{Diagnostic, Name, Source};

struct Lowering<'d> {
    source: &'d Source,
    types: HashMap<&'d str, &'d Type>,
    /// The type of each attribute after its symbol, and of each other name after nothing.
    typed: HashMap<(&'d str, &'d str), Rc<str>>,
    /// How often each symbol occurs in the rule under way.
    occurrences: HashMap<Rc<str>, usize>,
    errors: Vec<Diagnostic>,
}

pub fn draft(source: &Source, declarations: Vec<Declaration>) -> Result<Draft, Vec<Diagnostic>> {
    let (types, typed, occurrences) = Default::default();
    let mut lowering = Lowering { source, types, typed, occurrences, errors: Vec::new() };
    declarations.iter().for_each(|declaration| lowering.note(declaration));
    let mut draft = Draft { is_caseless: true, ..Draft::default() };
    declarations.iter().for_each(|declaration| lowering.add(declaration, &mut draft));
    // The start symbol is the one that no right side has, or else the first.
    let stem = |name: &Name| Name {
        text: name.text.split('[').next().unwrap_or_default().into(),
        ..*name
    };
    let used: HashSet<_> =
        draft.productions.iter().flat_map(|p| &p.right).map(|item| stem(&item.name).text).collect();
    let mut lefts = draft.productions.iter().map(|production| stem(&production.left));
    draft.starts.extend(lefts.find(|left| !used.contains(&left.text)));
    if lowering.errors.is_empty() { Ok(draft) } else { Err(lowering.errors) }
}

impl<'d> Lowering<'d> {
    fn note(&mut self, declaration: &'d Declaration) {
        match declaration {
            Declaration::Type(name, t) => _ = self.types.insert(&name.text, t),
            Declaration::Function(name, _, t, _) => {
                _ = self.typed.insert(("", &name.text), t.text.clone())
            }
            Declaration::Nonterm(symbols, attributes) => {
                for (symbol, ((name, t), _)) in
                    symbols.iter().flat_map(|symbol| attributes.iter().map(move |a| (symbol, a)))
                {
                    self.typed.insert((&symbol.text, &name.text), t.text.clone());
                }
            }
            Declaration::Const(..) | Declaration::Rule(_) => {}
        }
    }

    fn add(&mut self, declaration: &'d Declaration, draft: &mut Draft) {
        self.occurrences.clear();
        match declaration {
            Declaration::Type(_, Type::Enumeration(members)) => {
                draft.enums.extend(members.iter().cloned())
            }
            Declaration::Type(_, Type::List(t, _) | Type::Alias(t)) => self.demand_type(t),
            Declaration::Type(_, Type::Struct(fields)) => {
                fields.iter().for_each(|(_, t)| self.demand_type(t))
            }
            Declaration::Const(name, e) => {
                self.typed.extend(self.type_of(e).map(|t| (("", &*name.text), t)));
                draft.constants.push(Function {
                    name: name.clone(),
                    parameters: Vec::new(),
                    body: self.lowered(e),
                });
            }
            Declaration::Function(name, parameters, _, body) => {
                self.typed
                    .extend(parameters.iter().map(|(name, t)| (("", &*name.text), t.text.clone())));
                let parameters = parameters.iter().map(|(name, _)| name.clone()).collect();
                draft.functions.push(Function {
                    name: name.clone(),
                    parameters,
                    body: self.lowered(body),
                });
            }
            Declaration::Nonterm(symbols, attributes) => {
                for &((ref name, ref t), is_inherited) in attributes {
                    self.demand_type(t);
                    let each = |symbol: &Name| Attribute {
                        symbol: symbol.clone(),
                        name: name.clone(),
                        is_inherited,
                        is_copied: false,
                    };
                    draft.attributes.extend(symbols.iter().map(each));
                }
            }
            Declaration::Rule(rule) => draft.productions.push(self.production(rule)),
        }
    }

    fn demand_type(&mut self, t: &Name) {
        if !self.types.contains_key(&*t.text)
            && !matches!(&*t.text, "INT" | "BOOL" | "STRING" | "CHAR" | "SYMB")
        {
            let hint = did_you_mean(&t.text, self.types.keys().copied().take(1000));
            self.errors.push(
                error("grammar::name", format!("there is no type {}", quote(&t.text)), t.span)
                    .with_optional_help(hint),
            );
        }
    }

    fn production(&mut self, rule: &Rule) -> Production {
        let symbols = rule.right.iter().filter(|item| !item.is_literal).map(|item| &item.name);
        for symbol in symbols.chain([&rule.left]) {
            *self.occurrences.entry(symbol.text.clone()).or_default() += 1;
        }
        let mut seen = HashMap::new();
        let mut numbered = |name: &Name| {
            let k = *seen.entry(name.text.clone()).and_modify(|k| *k += 1).or_insert(1);
            Name { text: self.occurrence(&name.text, &k.to_string()), ..*name }
        };
        let left = numbered(&rule.left);
        let item = |item: &Item| Item {
            name: if item.is_literal { item.name.clone() } else { numbered(&item.name) },
            ..*item
        };
        let right: Vec<_> = rule.right.iter().map(item).collect();
        let subset = rule.subset.iter().map(|clause| (clause, Condition::Subset));
        let clauses = subset.chain(rule.statics.iter().map(|clause| (clause, Condition::Check)));
        let statements = clauses
            .filter_map(|(clause, tag)| Some((right.len(), self.statement(clause, tag)?)))
            .collect();
        let span = right.iter().fold(left.span, |span, item| span.to(item.name.span));
        Production { left, right, statements, span }
    }

    /// `symbol[k]`, where `[1]` is the first occurrence, the left side included.
    fn occurrence(&self, symbol: &Rc<str>, k: &str) -> Rc<str> {
        if k == "1" && self.occurrences.get(symbol) == Some(&1) {
            symbol.clone()
        } else {
            format!("{symbol}[{k}]").into()
        }
    }

    fn statement(&mut self, clause: &Clause, tag: Condition) -> Option<Statement> {
        match clause {
            Clause::Condition(test, message) => {
                let own = message.as_ref().map(|message| self.lowered(message));
                let message = own
                    .or_else(|| self.comment_after(test))
                    .unwrap_or_else(|| unmet(self.source, test));
                Some(Statement {
                    effect: Effect::Require(tag),
                    arguments: vec![self.lowered(test), message],
                    span: test.span,
                })
            }
            Clause::Assignment(target, e) => {
                let target = self.lowered(target);
                let (Form::Field(name), Some(Form::Name(symbol))) =
                    (&target.kind.form, target.kind.parts.first().map(|owner| &owner.kind.form))
                else {
                    self.errors.push(error(
                        "grammar::name",
                        "only an attribute, such as `sx_var.at_denot`, can be assigned",
                        target.span,
                    ));
                    return None;
                };
                let [symbol, name] =
                    [symbol, name].map(|text| Name { text: text.clone(), span: target.span });
                Some(Statement {
                    effect: Effect::Define(symbol, name),
                    arguments: vec![self.lowered(e)],
                    span: target.span.to(e.span),
                })
            }
        }
    }

    /// The standard names each condition in a comment after it.
    fn comment_after(&self, test: &Exp) -> Option<Exp> {
        let rest = self.source.text()[test.span.end()..]
            .trim_start_matches(|c: char| c.is_whitespace() || ";)".contains(c));
        let lines =
            rest.lines().map_while(|line| line.trim_start().strip_prefix('%')).map(str::trim);
        let comment = Vec::from_iter(lines).join(" ");
        (!comment.trim().is_empty()).then(|| Exp::string(&comment, test.span))
    }

    fn definition(&self, t: &str) -> Option<&'d Type> {
        let alias = |t: &&'d Type| {
            if let Type::Alias(other) = t { self.types.get(&*other.text).copied() } else { None }
        };
        std::iter::successors(self.types.get(t).copied(), alias).take(100).last()
    }

    /// The name of the type of `e`, as far as declarations tell it.
    fn type_of(&self, e: &Exp) -> Option<Rc<str>> {
        let part = |at: usize| ensure_sufficient_stack(|| self.type_of(e.kind.parts.get(at)?));
        let member = |list: Rc<str>| {
            if let Type::List(member, _) = self.definition(&list)? {
                Some(member.text.clone())
            } else {
                None
            }
        };
        match &e.kind.form {
            Form::Apply(name) if self.types.contains_key(&**name) => Some(name.clone()),
            Form::Apply(name) if &**name == "SELECT_BY_KEY" => member(part(1)?),
            Form::Apply(name) if &**name == "HEAD" => member(part(0)?),
            Form::Apply(name) if &**name == "TAIL" => part(0),
            Form::Name(name) | Form::Apply(name) => self.typed.get(&("", name)).cloned(),
            Form::Literal(Value::String(_)) => Some("STRING".into()),
            Form::Binary(_) => part(0),
            Form::If => part(1),
            Form::Field(name) => {
                let owner = &e.kind.parts[0];
                let symbol =
                    if let Form::Index = owner.kind.form { &owner.kind.parts[0] } else { owner };
                match &symbol.kind.form {
                    Form::Name(symbol) if self.occurrences.contains_key(symbol) => {
                        self.typed.get(&(symbol, name)).cloned()
                    }
                    _ if let Type::Struct(fields) = self.definition(&part(0)?)? => fields
                        .iter()
                        .find(|field| field.0.text == *name)
                        .map(|(_, t)| t.text.clone()),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn lowered(&mut self, e: &Exp) -> Exp {
        let mut parts: Vec<_> = e
            .kind
            .parts
            .iter()
            .map(|part| ensure_sufficient_stack(|| self.lowered(part)))
            .collect();
        let form = match (&e.kind.form, parts.as_slice()) {
            (Form::Index, [symbol, k]) if let Form::Name(symbol) = &symbol.kind.form => {
                return Exp::of(
                    Form::Name(self.occurrence(symbol, self.source.slice(k.span))),
                    Vec::new(),
                    e.span,
                );
            }
            (Form::Binary(Binary::Plain(Operator::Plus)), _)
                if self.type_of(e).as_deref() == Some("STRING") =>
            {
                Ok(Form::Binary(Binary::Join))
            }
            (Form::Apply(name), _) => self.application(name, e, &mut parts),
            (form, _) => Ok(form.clone()),
        };
        let form =
            form.map_err(|message| self.errors.push(error("grammar::name", message, e.span)));
        Exp::of(form.unwrap_or_default(), parts, e.span)
    }

    fn application(&self, name: &Rc<str>, e: &Exp, parts: &mut Vec<Exp>) -> Result<Form, String> {
        let selectors =
            |fields: &[Typed]| fields.iter().map(|(selector, _)| selector.text.clone()).collect();
        let (form, wanted) = match (&**name, self.definition(name)) {
            (_, Some(Type::List(..))) => (Form::List, parts.len()),
            (_, Some(Type::Struct(fields))) => (Form::Record(selectors(fields)), fields.len()),
            ("LENGTH", _) => (Form::Builtin(Builtin::Len), 1),
            ("HEAD", _) => (Form::Builtin(Builtin::Head), 1),
            ("TAIL", _) => (Form::Builtin(Builtin::Tail), 1),
            ("ELEM_IN_LIST", _) => (Form::Binary(Binary::In), 2),
            ("KEY_IN_LIST", _) => (Form::Builtin(Builtin::Has), 2),
            ("SELECT_BY_KEY", _) => (Form::Builtin(Builtin::Find), 2),
            _ => (Form::Apply(name.clone()), parts.len()),
        };
        if parts.len() != wanted {
            return Err(format!(
                "{} takes {}, not {}",
                quote(name),
                count(wanted, "argument"),
                parts.len()
            ));
        }
        if let Form::Builtin(Builtin::Has | Builtin::Find) = form {
            let list = self.type_of(&e.kind.parts[1]).and_then(|t| self.definition(&t));
            let Some(Type::List(_, Some(key))) = list else {
                return Err(format!(
                    "the second argument of {} must be of a type `LISTOF … KEY …`",
                    quote(name)
                ));
            };
            parts.reverse();
            parts.insert(1, Exp::string(&key.text, e.span));
        }
        Ok(form)
    }
}
