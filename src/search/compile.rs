//! From the schemas of a book to the rules that the search runs.

use super::pattern::{Heads, Metavariable, Pattern, Register};
use super::rule::{CompiledBook, CompiledRoot, Judgment, Premise, PremiseKind, Rule, Tail};
use crate::book::{self, Book, Equation, Kind, Part, PremiseId, Root, RuleId, Schema};
use crate::runtime::{FastMap, Ints};
use crate::source::diagnostic::PremiseRef;
use crate::term::{
    Direction, Fingerprint, Form, FormKind, Index, Meta, Operation, Shape, Signature, Sort, Term,
    intern,
};

impl CompiledBook {
    /// The rules of `part` that hold for `ints`.
    pub fn new(Part { notation, book }: &Part, kind: Kind, ints: Ints) -> Self {
        let is_judgment = |form: &Form| matches!(form.kind, FormKind::Judgment { .. });
        let forms = notation.all_forms().filter(is_judgment).collect();
        let context = Context { signature: &notation.signature, book, ints, kind, forms };
        let judgments =
            context.forms.iter().enumerate().map(|(number, &form)| context.judgment(number, form));
        let function = |(&form, all): (&Form, &Vec<Equation>)| {
            (form, all.iter().map(|equation| context.equation(equation)).collect())
        };
        let giving = |(&form, all): (&Form, &Vec<Equation>)| {
            let FormKind::Relation { inputs } = form.kind else { return None };
            Some((form, all.iter().map(|clause| context.giving(clause, inputs)).collect()))
        };
        Self {
            kind,
            judgments: judgments.collect(),
            functions: book.equations.iter().map(function).collect(),
            giving: book.equations.iter().filter_map(giving).collect(),
            root: book.root.as_ref().and_then(|root| context.root(root)),
            notation: notation.clone(),
        }
    }
}

struct Context<'a> {
    signature: &'a Signature,
    book: &'a Book,
    ints: Ints,
    kind: Kind,
    /// The forms of the judgments.
    forms: Vec<Form>,
}

impl Context<'_> {
    /// Whether a rule or a premise with the tags `only` counts.
    fn has(&self, only: &[String]) -> bool {
        only.iter().all(|tag| tag == self.ints.name())
    }

    fn judgment(&self, number: usize, form: Form) -> Judgment {
        let (mut rules, mut conversions) = (Vec::new(), Vec::new());
        for (position, schema) in self.book.rules.iter().enumerate() {
            if schema.conclusion.is(&form) && self.has(&schema.only) {
                let (givens, results) = schema.conclusion.givens_and_results();
                let sorts = Vec::from_iter(form.slots().map(|slot| slot.sort));
                let rule = RuleCompiler::new(self, Some(schema), givens, results).with_table();
                let rule = rule.compile(&sorts);
                let own = if schema.converted_premise().is_some() {
                    &mut conversions
                } else {
                    &mut rules
                };
                own.push(Rule { id: RuleId::at(position), ..rule });
            }
        }
        let constructor = |at: usize| rules[at].givens.last().and_then(Pattern::constructor);
        let all = Vec::from_iter(0..rules.len());
        let about = |form| {
            Vec::from_iter(
                all.iter()
                    .copied()
                    .filter(|&at| constructor(at).is_none_or(|own| Some(own) == form)),
            )
        };
        let constructors = all.iter().filter_map(|&at| constructor(at));
        let by_constructor = constructors.map(|form| (form, about(Some(form)))).collect();
        let general = about(None);
        let subject = form.slots().take(form.inputs()).last().map(|slot| slot.sort);
        let program = self.book.root.as_ref().and_then(|root| root.subject.sort());
        let is_about_programs = (self.kind == Kind::Evaluation || subject == program)
            && rules.iter().all(|rule| {
                !rule.is_unguided || rule.givens.last().and_then(Pattern::constructor).is_some()
            });
        Judgment {
            form,
            number: number as u8,
            is_about_programs,
            by_constructor,
            general,
            all,
            rules,
            conversions,
        }
    }

    fn equation(&self, Equation { schema, value }: &Equation) -> Rule {
        let left = &schema.conclusion;
        let slots = left.form().into_iter().flat_map(Form::slots).map(|slot| slot.sort);
        let sorts = Vec::from_iter(slots.chain(left.sort()));
        RuleCompiler::new(self, Some(schema), left.parts(), std::slice::from_ref(value))
            .compile(&sorts)
    }

    /// A clause of a side condition, as a function from its first `inputs` arguments to the others.
    fn giving(&self, Equation { schema, .. }: &Equation, inputs: usize) -> Rule {
        let slots = schema.conclusion.form().into_iter().flat_map(Form::slots);
        let (givens, results) = schema.conclusion.parts().split_at(inputs);
        RuleCompiler::new(self, Some(schema), givens, results)
            .compile(&Vec::from_iter(slots.map(|it| it.sort)))
    }

    fn root(&self, Root { subject, judgment, steps, prints }: &Root) -> Option<CompiledRoot> {
        let rule = |givens: &[Term], results: &[Term]| {
            let sorts = vec![Sort::ANY; givens.len() + results.len()];
            RuleCompiler::new(self, None, givens, results).compile(&sorts)
        };
        let until = steps.as_ref().map_or(&[][..], |steps| &steps.until);
        let subject = std::slice::from_ref(subject);
        let known = [subject, judgment.givens_and_results().1, until].concat();
        Some(CompiledRoot {
            form: judgment.form()?,
            start: rule(subject, judgment.parts()),
            steps: steps.clone().map(|steps| (steps, rule(until, &[]))),
            prints: prints.as_ref().map(|printed| rule(&known, std::slice::from_ref(printed))),
        })
    }
}

struct RuleCompiler<'a> {
    context: &'a Context<'a>,
    schema: Option<&'a Schema>,
    givens: &'a [Term],
    results: &'a [Term],
    /// The register of each plain metavariable and each alias. The first is for `i`.
    registers: FastMap<Fingerprint, usize>,
    /// The families that are lists.
    lists: Vec<usize>,
    /// The terms of the conclusion's given slots that are built again later.
    aliased: Vec<&'a Term>,
    /// The metavariables that have a value by now.
    known: Vec<&'a Term>,
    /// The register for the table of functions, if the rule uses that.
    table: Option<usize>,
}

fn metavariables(term: &Term) -> impl Iterator<Item = &Term> {
    term.subterms(Term::is_open).filter(|part| part.as_meta().is_some())
}

fn has_call(term: &Term) -> bool {
    term.subterms(Term::is_open).any(|part| part.form().is_some_and(Form::is_function))
}

impl<'a> RuleCompiler<'a> {
    fn new(
        context: &'a Context,
        schema: Option<&'a Schema>,
        givens: &'a [Term],
        results: &'a [Term],
    ) -> Self {
        let formulas =
            || schema.into_iter().flat_map(|it| &it.premises).map(|premise| &premise.formula);
        let all = formulas()
            .chain(givens)
            .chain(results)
            .flat_map(metavariables)
            .filter_map(Term::as_meta);
        let lists = all.filter(|meta| meta.is_member()).map(|meta| meta.family).collect();
        let built =
            Vec::from_iter(formulas().chain(results).flat_map(|it| it.subterms(Term::is_open)));
        let outside_ranges =
            |term: &Term| term.is_open() && !matches!(term.shape(), Shape::Repeat(_));
        let matched = givens.iter().flat_map(|given| given.subterms(outside_ranges));
        let aliased = matched
            .filter(|it| it.form().is_some_and(|it| !it.is_function()) && built.contains(it));
        let (registers, known) =
            (FastMap::default(), givens.iter().flat_map(metavariables).collect());
        Self {
            context,
            schema,
            givens,
            results,
            registers,
            lists,
            aliased: aliased.collect(),
            known,
            table: None,
        }
    }

    /// Gives the metavariable for the table of functions its value from the start.
    fn with_table(mut self) -> Self {
        let is_table = |term: &&Term| {
            let meta = term.as_meta().filter(|meta| meta.index == Index::None);
            meta.is_some_and(|meta| Some(meta.family) == self.context.book.function_table)
        };
        let formulas = self.schema.into_iter().flat_map(Schema::formulas);
        if let Some(table) = formulas.flat_map(|(formula, _)| metavariables(formula)).find(is_table)
        {
            self.known.push(table);
            self.table = Some(self.plain_register(table));
        }
        self
    }

    /// `sorts` are those of the given slots and then of the results.
    fn compile(mut self, sorts: &[Sort]) -> Rule {
        let givens =
            self.givens.iter().zip(sorts).map(|(given, &sort)| self.pattern(given, &[sort]));
        let givens = Vec::from_iter(givens);
        let (mut premises, mut is_unguided) = (Vec::new(), false);
        if let Some(schema) = self.schema {
            for (id, premise) in
                schema.numbered_premises().filter(|it| self.context.has(&it.1.only))
            {
                is_unguided |= self.is_unguided(schema, id, &premise.formula);
                premises.extend(self.premise(schema, id, premise));
                self.known.extend(metavariables(&premise.formula));
            }
        }
        let results = self.results.iter().zip(&sorts[givens.len()..]);
        let results = results.map(|(result, &sort)| self.pattern(result, &[sort])).collect();
        let converted =
            self.schema.and_then(|it| Some(&it.premises[it.converted_premise()?].formula));
        let is_new =
            |own: &Term| converted.is_some_and(|it| metavariables(it).all(|known| known != own));
        Rule {
            id: RuleId::at(0),
            name: intern(self.schema.map_or("program", |schema| &schema.name)),
            givens,
            premises,
            results,
            registers: (1 + self.registers.len(), self.lists.len()),
            table: self.table,
            is_unguided,
            has_open_result: self.results.iter().flat_map(metavariables).any(is_new),
        }
    }

    /// Whether `premise` asks for the rule's own judgment about nothing smaller and nothing new.
    fn is_unguided(&self, schema: &Schema, id: PremiseId, premise: &Term) -> bool {
        if premise.form() != schema.conclusion.form() || premise.sort() != Some(Sort::JUDGMENT) {
            return false;
        }
        if let Some(converted) = schema.converted_premise() {
            return converted != id.position();
        }
        let (asked, is_bare) =
            (premise.givens_and_results().0, |term: &Term| term.as_meta().is_some());
        let is_unknown = |term: &Term| is_bare(term) && !self.is_known(term);
        let is_smaller = |term: &Term| {
            self.givens
                .iter()
                .any(|given| given != term && given.subterms(Term::is_open).any(|it| it == term))
        };
        let only_reorders = asked.iter().all(|it| is_bare(it) && self.givens.contains(it));
        only_reorders || asked.iter().any(is_unknown) && !asked.iter().any(is_smaller)
    }

    fn is_known(&self, term: &Term) -> bool {
        metavariables(term).all(|own| {
            let meta = own
                .as_meta()
                .filter(|meta| self.lists.contains(&meta.family) || meta.family >= Meta::POSITION);
            let is_same_list = |known: &&Term| {
                meta.zip(known.as_meta()).is_some_and(|(a, b)| {
                    a.family >= Meta::POSITION && b.is_member()
                        || a.family == b.family && (b.is_member() || a.index == Index::Previous)
                })
            };
            self.known.contains(&own) || self.known.iter().any(is_same_list)
        })
    }

    fn premise(
        &mut self,
        schema: &Schema,
        id: PremiseId,
        premise: &'a book::Premise,
    ) -> Option<Premise> {
        let (form, parts) = (premise.formula.form()?, premise.formula.parts());
        let kind = match form.kind {
            FormKind::Judgment { .. } if schema.converted_premise() == Some(id.position()) => {
                PremiseKind::Converted
            }
            FormKind::Judgment { .. } => PremiseKind::Judgment {
                judgment: self.context.forms.iter().position(|own| *own == form)?,
                tail: self.tail(schema, id, premise),
            },
            FormKind::Equation => {
                let is_left =
                    self.is_known(&parts[0]) || !self.is_known(&parts[1]) && !has_call(&parts[1]);
                PremiseKind::Equation { built: usize::from(!is_left) }
            }
            FormKind::Effect(Direction::Input) => {
                PremiseKind::Input(parts[0].sort().unwrap_or(Sort::INT))
            }
            FormKind::Effect(Direction::Output) => PremiseKind::Output,
            FormKind::Relation { inputs }
                if !parts[inputs..].iter().all(|it| self.is_known(it)) =>
            {
                PremiseKind::Giving { inputs }
            }
            _ if premise.picked_position().is_some_and(|i| !self.known.contains(&i)) => {
                PremiseKind::Pick
            }
            _ => PremiseKind::Test,
        };
        Some(Premise {
            id,
            reference: PremiseRef { rule: intern(&schema.name), formula: intern(&premise.written) },
            kind,
            form,
            parts: parts
                .iter()
                .zip(form.slots())
                .map(|(part, slot)| self.pattern(part, &[slot.sort]))
                .collect(),
            for_all: premise.for_all,
            failure: premise.failure.as_deref().map(intern),
        })
    }

    fn tail(&self, schema: &Schema, id: PremiseId, premise: &book::Premise) -> Option<Tail> {
        let (givens, results) = premise.formula.givens_and_results();
        let is_last = id.position() + 1 == schema.premises.len() && !premise.for_all;
        let is_plain = premise.failure.is_none() && schema.converted_premise().is_none();
        if !is_last || !is_plain || results != self.results || self.context.kind != Kind::Evaluation
        {
            return None;
        }
        let (mut filter, mut seen, mut waiting) =
            (Fingerprint::default(), Vec::new(), Vec::from_iter(results));
        while let Some(term) = waiting.pop() {
            let is_new = !self.is_known(term)
                && !seen.contains(&term)
                && !givens.iter().flat_map(metavariables).any(|it| it == term);
            filter = filter.then_word(match term.shape() {
                Shape::Meta(meta) if is_new && !meta.is_member() => meta.sort.key,
                Shape::Apply(form, _) if !form.is_function() => form.key,
                _ if !term.is_open() => term.fingerprint().short().into(),
                _ => return None,
            });
            seen.push(term);
            waiting.extend(term.parts());
        }
        let slots = premise.formula.form()?.slots().skip(givens.len());
        let takes_all = slots.zip(results).all(|(slot, result)| {
            result
                .as_meta()
                .is_some_and(|meta| self.context.signature.includes(meta.sort, slot.sort))
        });
        Some(if takes_all { Tail::Unconditional } else { Tail::Filtered(filter) })
    }

    /// `term`, in a place whose terms all have one of `sorts`.
    fn pattern(&mut self, term: &Term, sorts: &[Sort]) -> Pattern {
        let signature = self.context.signature;
        match term.shape() {
            Shape::Hole => Pattern::Anything,
            _ if !term.is_open() => Pattern::Ground(term.clone()),
            Shape::Meta(meta) => Pattern::Metavariable(Metavariable {
                register: self.register(term, meta),
                sort: meta.sort,
                check: sorts.iter().any(|&sort| !signature.includes(meta.sort, sort)).then(|| {
                    Heads {
                        constructors: signature.constructors(meta.sort).map(|it| it.form).collect(),
                        atoms: signature.subsorts.below(meta.sort).collect(),
                    }
                }),
            }),
            Shape::Repeat(member) => Pattern::Repeat(Box::new(self.pattern(member, sorts))),
            Shape::Apply(form, parts) => {
                let part =
                    |(at, part)| self.pattern(part, &signature.argument_sorts(*form, at, sorts));
                let parts = parts.iter().enumerate().map(part).collect();
                if !form.is_function() {
                    let alias = self.aliased.contains(&term).then(|| self.plain_register(term));
                    let is_pop =
                        |it: &Form| it.operation == Some(Operation::Pop) && it.sort == form.sort;
                    let pop = form
                        .operation
                        .and_then(|_| signature.declarations.iter().map(|it| it.form).find(is_pop));
                    return Pattern::Apply { form: *form, parts, alias, pop };
                }
                // Arithmetic may stand where only natural numbers can, and must then give one.
                let is_natural = |sort| {
                    signature.includes(sort, Sort::NUMERAL) && !signature.includes(sort, Sort::INT)
                };
                let narrowed_to =
                    sorts.first().copied().filter(|_| sorts.iter().all(|&sort| is_natural(sort)));
                let keys = term.lone_member().into_iter().flat_map(|(_, key)| metavariables(key));
                let is_new = |key: &Term| !self.is_known(key) || self.givens_have_only(key, term);
                let takes_apart = keys.into_iter().any(is_new);
                Pattern::Call { form: *form, arguments: parts, narrowed_to, takes_apart }
            }
            _ => Pattern::List(
                term.parts().iter().map(|member| self.pattern(member, sorts)).collect(),
            ),
        }
    }

    /// Whether the given slots have `key`, but only within the map or set `collection`.
    fn givens_have_only(&self, key: &Term, collection: &Term) -> bool {
        let has = |enter: &dyn Fn(&Term) -> bool| {
            self.givens.iter().any(|given| given.subterms(enter).any(|it| it == key))
        };
        has(&Term::is_open) && !has(&|term| term.is_open() && term != collection)
    }

    fn register(&mut self, term: &Term, meta: &Meta) -> Register {
        let list = self.lists.iter().position(|&family| family == meta.family);
        match (meta.family, list) {
            (Meta::LENGTH, _) => Register::Length,
            (Meta::POSITION, _) => Register::Position,
            (_, Some(list)) if meta.index != Index::None => Register::Member(list, meta.index),
            _ => Register::Plain(self.plain_register(term)),
        }
    }

    fn plain_register(&mut self, term: &Term) -> usize {
        let next = 1 + self.registers.len();
        *self.registers.entry(term.fingerprint()).or_insert(next)
    }
}
