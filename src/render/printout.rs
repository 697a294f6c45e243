//! A derivation made ready for any format: the steps that are shown, as text, with a legend.

use super::blanks::{Blank, Blanks};
use super::compact::{Omissions, compact};
use super::exercise::Exercise;
use super::names::{Definition, NameAllocator, Subscripts};
use super::revealing::RevealingBindings;
use super::style::{Format, Style};
use super::view::{GapUnit, View, ViewItem};
use crate::book::{Book, RuleId};
use crate::derivation::lookup::RuleLookup;
use crate::derivation::{Derivation, Status};
use crate::runtime::{FastSet, Ints};
use crate::source::Span;
use crate::source::wording::group_digits;
use crate::term::meta::subscript;
use crate::term::text::{Class, Text};
use crate::term::{Term, glyph};

/// Where steps are left out, an environment cannot be given by its last change. So it is clipped.
const CLIPPED_DEFINITION: usize = 400;
/// With more steps than this, nobody reads the names in order, and everybody waits for them.
const STREAMED: usize = 50_000;
const SUB_DERIVATION: &str = "D";

pub struct Printout<'a> {
    pub derivation: &'a Derivation,
    pub view: View,
    pub ascii: bool,
    /// Whether names are made up only as the steps are written, so that output can begin at once.
    pub is_streamed: bool,
    /// The lines of the `functions` section.
    pub functions: Vec<Text>,
    /// What an exercise leaves out.
    pub blanks: Blanks,
    steps: RuleLookup<'a>,
    names: NameAllocator<'a>,
    has_conditions: bool,
    /// What is left out, if it is compact.
    omissions: Option<Omissions>,
    is_concrete: bool,
    /// The number of its first step. The steps of a document are numbered through.
    first_number: usize,
}

pub struct PrintedStep<'a> {
    pub conclusion: Text,
    pub rule: Option<&'a str>,
    /// Each side condition, and whether it fails.
    pub conditions: Vec<(Text, bool)>,
    /// How many premises stand before each side condition in the rule.
    pub condition_places: Vec<usize>,
    pub status: Status,
    pub is_statement_level: bool,
    pub span: Span,
}

impl<'a> Printout<'a> {
    pub fn new(
        derivation: &'a Derivation,
        book: &'a Book,
        style: &Style,
        exercise: Option<&Exercise>,
        subscripts: &Subscripts,
    ) -> Option<Self> {
        let mut view = View::new(derivation, style)?;
        let omissions = style.compact.then(|| compact(&mut view, derivation));
        let notation = derivation.rule_set.notation();
        let steps = RuleLookup::new(derivation, book);
        let table = notation.function_table().zip(derivation.function_table.as_ref());
        let mut table =
            table.filter(|(table, _)| mentions(table.definition.name, &view, derivation, &steps));
        let blanks = match exercise {
            Some(exercise) if exercise.is_only_question() => {
                // The functions of a whole program follow from the question.
                let ViewItem::Step(root) = view.item(0) else { return None };
                let question = derivation.conclusion(root as usize);
                let subject = question.givens_and_results().0.last();
                table = table.filter(|(table, _)| {
                    subject.and_then(|it| table.of_program(it)).is_none() || root > 0
                });
                Exercise::keep_question(&mut view, book.steps().is_some() && style.at.is_none())
            }
            Some(exercise) => exercise.blanks(&view, derivation, style.format != Format::Outline),
            None => Blanks::default(),
        };
        let is_streamed = view.len() > STREAMED
            && matches!(style.format, Format::Outline | Format::Json | Format::Html);
        let most = if view.has_gaps { CLIPPED_DEFINITION } else { usize::MAX };
        let mut names = NameAllocator::new(derivation, style, subscripts.clone(), most);
        names.is_streamed = is_streamed;
        names.revealing = RevealingBindings::find(&view, derivation, &blanks);
        let mut printout = Self {
            derivation,
            view,
            ascii: style.spells_ascii(),
            is_streamed,
            functions: Vec::new(),
            blanks,
            steps,
            names,
            has_conditions: style.format != Format::Outline && !style.compact,
            omissions,
            is_concrete: style.concrete && notation.concrete_syntax.get().is_some(),
            first_number: subscripts.reserve(SUB_DERIVATION, 0, derivation.nodes.len()),
        };
        if !is_streamed {
            printout.name_everything();
        }
        if let Some((function_table, table)) = table {
            printout.functions = function_table
                .lines(table)
                .iter()
                .map(|line| printout.names.show_line(line))
                .collect();
        }
        Some(printout)
    }

    /// The definitions that are ready, and were not taken before.
    pub fn take_definitions(&self) -> Vec<Definition> {
        self.names.take_definitions()
    }

    /// All the definitions that were not taken before. If it is streamed, they follow its steps.
    pub fn last_definitions(&self) -> Vec<Definition> {
        self.names.finish();
        self.names.take_definitions()
    }

    /// An environment without reference to others.
    pub fn by_value(&self, environment: &Term) -> Text {
        self.names.by_value(environment)
    }

    pub fn is_compact(&self) -> bool {
        self.omissions.is_some()
    }

    /// Visits what each step is given on the way up, and what it gives on the way back, so that
    /// each environment is named after the one that it comes from.
    fn name_everything(&self) {
        let mut open: Vec<usize> = Vec::new();
        for index in 0..=self.view.len() {
            while let Some(finished) = open.pop_if(|item| self.view.end(*item) <= index) {
                match self.view.len() > STREAMED && self.blanks.0.is_empty() {
                    // Side conditions seldom need a name of their own, and can get it later.
                    true => _ = self.names.show(&self.conclusion(finished), finished),
                    false => _ = self.step(finished),
                }
            }
            if index < self.view.len() && matches!(self.view.item(index), ViewItem::Step(_)) {
                // A step without premises is finished at once, which names the same in the same order.
                let has_premises = self.view.size(index) > 1;
                if has_premises && self.question(index).is_none() {
                    self.names.show(&self.conclusion(index), index);
                }
                open.push(index);
            }
        }
    }

    fn conclusion(&self, index: usize) -> Term {
        if let ViewItem::Step(node) = self.view.item(index) {
            self.derivation.conclusion(node as usize)
        } else {
            Term::hole()
        }
    }

    /// The conclusion of a step with a hole for its result, if it has one.
    pub fn question(&self, index: usize) -> Option<Text> {
        Some(self.names.show(&self.conclusion(index).question()?, index))
    }

    /// Item `index`, or the step that it cites. A gap is no step.
    pub fn step(&self, index: usize) -> Option<PrintedStep<'a>> {
        let node = match self.view.item(index) {
            ViewItem::Step(node) => node as usize,
            ViewItem::Cites(earlier) => return self.step(earlier as usize),
            ViewItem::Gap(..) => return None,
        };
        let (term, schema) = (self.derivation.conclusion(node), self.steps.rule(node));
        let status = self.derivation.nodes[node].status;
        let question =
            self.blanks.has(index, Blank::Result).then(|| self.question(index)).flatten();
        let hides_rule = self.blanks.has(index, Blank::Rule);
        // Side conditions would give the answer away.
        let shows_all = question.is_none() && !hides_rule;
        let conclusion = question.unwrap_or_else(|| self.names.show(&term, index));
        let has_conditions = self.has_conditions && shows_all || matches!(status, Status::Fails(_));
        let conditions = schema
            .filter(|_| has_conditions)
            .map(|schema| self.steps.conditions(node, schema, &term));
        let mut conditions = conditions.unwrap_or_default();
        conditions.retain(|condition| condition.fails || !self.is_compact());
        conditions.retain(|condition| !self.names.revealing.are_in(&condition.formula));
        Some(PrintedStep {
            conclusion,
            rule: schema.map(|schema| if hides_rule { "?" } else { schema.name.as_str() }),
            conditions: (conditions.iter())
                .map(|condition| (self.names.show(&condition.formula, index), condition.fails))
                .collect(),
            condition_places: conditions.iter().map(|condition| condition.place).collect(),
            status,
            is_statement_level: term.form().is_some_and(|form| form.is_statement_level()),
            span: self.derivation.span(node),
        })
    }

    /// Whether `premise` goes on with the loop that `item` is about.
    pub fn is_next_round(&self, item: usize, premise: usize) -> bool {
        match (self.view.item(item), self.view.item(premise)) {
            (ViewItem::Step(node), ViewItem::Step(next)) => {
                self.derivation.repeats(node as usize, next as usize)
            }
            (_, above) => matches!(above, ViewItem::Gap(_, GapUnit::Iteration)),
        }
    }

    /// If `item` stands for several rounds of a loop: the premises that each round has.
    pub fn premises_per_round(&self, item: usize) -> Option<usize> {
        let ViewItem::Step(node) = self.view.item(item) else { return None };
        let premises = self.derivation.premises(node as usize);
        let is_loop = |next: usize| self.derivation.repeats(node as usize, next);
        let is_flattened = self.view.premises(item).count() > premises.clone().count()
            && premises.clone().last().is_some_and(is_loop);
        is_flattened.then(|| premises.count().saturating_sub(1).max(1))
    }

    /// What a gap says.
    pub fn gap(&self, index: usize) -> Text {
        let ViewItem::Gap(count, unit) = self.view.item(index) else { return Text::default() };
        if self.blanks.has(index, Blank::Derivation) {
            return Text::new(Class::Notation, "?");
        }
        Text::new(Class::Notation, &glyph::spell("⋮ ", self.ascii))
            .then(Class::Remark, &unit.counted(count))
    }

    /// The name of the sub-derivation that ends in `item`. It holds the number of that step, so it
    /// does not depend on where a format cuts, or on what is folded.
    pub fn citation(&self, item: usize) -> String {
        let number = match self.view.item(item) {
            ViewItem::Step(node) => self.first_number + node as usize,
            ViewItem::Cites(earlier) => return self.citation(earlier as usize),
            ViewItem::Gap(..) => return String::new(),
        };
        let number = if self.ascii { number.to_string() } else { subscript(number) };
        format!("{SUB_DERIVATION}{number}")
    }

    /// `language pl0 typing`, and a word for each way in which it differs from the usual.
    pub fn header(&self) -> String {
        let rule_set = &self.derivation.rule_set;
        let mut words = vec!["language", rule_set.language, self.derivation.kind().name()];
        words.extend((rule_set.ints != Ints::Exact).then(|| rule_set.ints.name()));
        words.extend(self.is_compact().then_some("compact"));
        words.extend(self.is_concrete.then_some("concrete"));
        words.join(" ")
    }

    /// What a reader must know about the parts that are left out.
    pub fn remarks(&self) -> Vec<String> {
        let steps = group_digits(self.derivation.nodes.len());
        let folded = format!(
            "Folded: the whole derivation has {steps} steps. See them with --all, or one phrase's with --at LINE."
        );
        let first = format!(
            "This is the first of {} evaluations of the phrase.",
            group_digits(self.view.occurrences)
        );
        let compact = self.omissions.as_ref().map(|omissions| omissions.remark(self.derivation));
        [
            compact,
            self.view.is_folded.then_some(folded),
            (self.view.occurrences > 1).then_some(first),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}

/// Whether the rule of a step that is shown has this metavariable.
fn mentions(metavariable: &str, view: &View, derivation: &Derivation, steps: &RuleLookup) -> bool {
    let mut seen = FastSet::default();
    (0..view.len()).any(|index| {
        let ViewItem::Step(node) = view.item(index) else { return false };
        let is_new = seen.insert(derivation.nodes[node as usize].rule.map(RuleId::position));
        is_new
            && steps
                .rule(node as usize)
                .is_none_or(|schema| derivation.rule_set.drawing(schema).contains(metavariable))
    })
}

impl PrintedStep<'_> {
    pub fn fails(&self) -> bool {
        matches!(self.status, Status::Fails(_) | Status::Underivable | Status::Stopped)
    }

    /// Why it fails, where no side condition says so.
    pub fn failure_reason(&self) -> Option<&'static str> {
        match self.status {
            Status::Underivable => Some("no rule applies"),
            Status::Stopped => Some("limit reached"),
            _ => None,
        }
    }
}

impl Definition {
    pub fn text(&self) -> Text {
        Text::new(Class::Name, &self.name).then(Class::Notation, " = ").followed_by(&self.value)
    }
}
