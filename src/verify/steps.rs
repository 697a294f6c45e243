//! The steps of a written derivation, as terms that rest on each other.

use std::collections::HashSet;

use smallvec::SmallVec;

use super::definitions::{DefinedNames, Definitions, Fragment, Setting, Spelling};
use super::formulas::{Formula, FormulaReader, Step, WrittenCondition};
use super::justification::Names;
use super::layout::words::{self, plain_name};
use super::layout::{FUNCTIONS, Part, error};
use super::links::{self, Draft};
use crate::book::RuleSet;
use crate::source::wording::quote;
use crate::source::{Diagnostic, Severity, Source, Span};
use crate::term::{Symbol, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum By<'a> {
    /// The name that the book gives the rule, or the one that is written if the book has none like it.
    Rule(&'a str),
    /// No rule is named, so any will do.
    AnyRule,
    /// The sub-derivation whose first step has this index.
    Citation(usize),
    Hole,
    /// The line is reported already.
    Unreadable,
}

/// How a step shows which its premises are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Indented,
    Numbered,
    Drawn,
}

pub struct Line<'a> {
    pub span: Span,
    pub conclusion: Term,
    pub by: By<'a>,
    pub premises: SmallVec<[usize; 2]>,
    /// Whether it begins a tree or has a number, so that any other step could rest on it.
    pub is_top: bool,
    pub style: Style,
}

/// A side condition that is written out.
pub struct Condition {
    /// The step that it belongs to. A numbered one may belong to none.
    pub step: Option<usize>,
    pub readings: Vec<Term>,
    pub span: Span,
}

pub struct ParsedProof<'a> {
    pub lines: Vec<Line<'a>>,
    /// The steps on which no other rests.
    pub roots: Vec<usize>,
    /// The first step of each sub-derivation, in order.
    pub sections: Vec<usize>,
    pub conditions: Vec<Condition>,
    /// The number of a line that is indented with a tab, if others are indented with spaces.
    pub stray_tab: Option<usize>,
    /// The table that the `functions` section gives, and the place of its first line.
    pub functions: Option<(Term, Span)>,
    pub names: DefinedNames<'a>,
    /// The name of an environment that has no definition, and was taken to be empty.
    pub assumed_empty: Option<Symbol>,
    pub errors: Vec<Diagnostic>,
}

impl ParsedProof<'_> {
    pub fn premises(&self, index: usize) -> impl Iterator<Item = usize> {
        self.lines[index].premises.iter().copied()
    }

    /// The steps that step `index` rests on: the one that it cites, and its premises.
    pub fn above(&self, index: usize) -> Vec<usize> {
        self.lines[index].above().collect()
    }
}

impl Line<'_> {
    pub fn cited(&self) -> Option<usize> {
        if let By::Citation(first) = self.by { Some(first) } else { None }
    }

    pub fn above(&self) -> impl Iterator<Item = usize> {
        self.cited().into_iter().chain(self.premises.iter().copied())
    }

    /// Whether it is a `?` that stands for a whole derivation.
    pub fn is_missing(&self) -> bool {
        self.by == By::Hole && self.conclusion.is_hole()
    }
}

/// A reader for the formulas of `part`. `others` are the other editions of the language.
pub fn formula_reader<'a, 'o>(
    part: &'a Part,
    rule_set: &'a RuleSet,
    others: &'o dyn Fn() -> Vec<RuleSet>,
    setting: Setting<'a>,
) -> FormulaReader<'a, 'o> {
    let mut definitions = Definitions::new(definition_lines(part), rule_set, setting);
    let has_numbers = part.entries.iter().any(|entry| entry.number.is_some());
    let mut names = Names::new(rule_set.borrowed_book(), has_numbers);
    for (name, first) in &part.sections {
        // A heading such as `Proof:` looks like the name of a section.
        let is_meant = words::is_decorated(name.as_str());
        let message = match first {
            Some(first) if names.add_section(name.as_str(), *first) => continue,
            Some(_) => format!("there are two sections called {}", quote(name.as_str())),
            None => "no step follows this line".to_owned(),
        };
        definitions.errors.extend(is_meant.then(|| error(name.span(), message)));
    }
    FormulaReader { definitions, names, rule_set, others }
}

/// The definitions of `part`. A side condition such as `γ₁ = γ₀(x := 1)` is one too, if its name
/// has no other.
fn definition_lines<'a>(part: &'a Part) -> Vec<Fragment<'a>> {
    let mut lines = Vec::from_iter(part.definitions.iter().map(Fragment::whole));
    let leaves =
        part.entries.iter().filter(|entry| entry.label.is_none() && entry.premises.is_empty());
    let labels = part.entries.iter().filter_map(|entry| entry.label.as_deref());
    let mut defined = None::<HashSet<String>>;
    for text in leaves.map(|entry| &entry.text).chain(labels) {
        let Some((name, body)) = words::definition(text.as_str()) else { continue };
        let is_name = words::is_environment_name(name) || words::is_decorated(name);
        let is_step = words::has_judgment_sign(body) || words::names_a_rule(body);
        let mentions_itself =
            body.split(|c| !crate::term::literal::continues_word(c)).any(|it| it == name);
        let all =
            || lines.iter().map(|line| plain_name(crate::term::literal::word(line.text))).collect();
        if is_name
            && !is_step
            && !mentions_itself
            && defined.get_or_insert_with(all).insert(plain_name(name))
        {
            lines.push(Fragment::whole(text));
        }
    }
    lines
}

pub fn read<'a>(
    source: &Source,
    part: &'a Part,
    rule_set: &'a RuleSet,
    others: &dyn Fn() -> Vec<RuleSet>,
    setting: Setting<'a>,
) -> ParsedProof<'a> {
    let mut reader = formula_reader(part, rule_set, others, setting);
    let mut draft = Draft::new(part);
    // Each entry that is yet to be read, with the step that it stands under.
    let mut waiting = Vec::from_iter(part.tops.iter().rev().map(|&entry| (entry, None)));
    while let Some((position, below)) = waiting.pop() {
        let entry = &part.entries[position];
        if let Some(error) = setting.deadline.error(entry.text.span()) {
            reader.definitions.errors = vec![error];
            break;
        }
        let is_claim = |step: &Step| {
            let is_justified =
                step.name.is_some() || !step.cited.is_empty() || !entry.premises.is_empty();
            !is_justified && entry.is_in_prose && entry.number.is_none() && below.is_none()
        };
        let own = match reader.read(entry, below.is_some()) {
            // A sentence may quote a judgment without deriving it.
            Formula::Step(step) if is_claim(&step) && part.tops.len() > 1 => None,
            Formula::Step(step) => Some(draft.add_step(position, below, step)),
            Formula::Conditions(conditions) => draft.add_conditions(position, below, conditions),
            Formula::Section(first) => draft.add_section_name(below, first),
            Formula::Nothing => None,
        };
        waiting.extend(entry.premises.iter().rev().map(|&premise| (premise, own.or(below))));
    }
    let mut definitions = reader.definitions;
    let links::Linked { lines, roots, sections, conditions } =
        draft.link(&mut definitions, rule_set);
    if lines.is_empty() && definitions.errors.is_empty() {
        let note = format!("a step looks like\n  {}", rule_set.notation().example);
        definitions.errors.push(error(part.span, "no step follows this line").with_note(note));
    }
    let functions = functions(part, &mut definitions, rule_set);
    if !part.shares_definitions {
        definitions.read_unused();
    }
    let assumed_empty = definitions.assumed_empty;
    let (names, errors) = definitions.finish();
    let stray_tab = part.stray_tab.map(|line| source.position(line.start()).line);
    ParsedProof {
        lines,
        roots,
        sections,
        conditions,
        functions,
        names,
        assumed_empty,
        stray_tab,
        errors,
    }
}

impl Condition {
    pub fn new(step: Option<usize>, written: &WrittenCondition) -> Self {
        Self { step, readings: written.readings.clone(), span: written.text.span() }
    }
}

/// The table that the `functions` section of `part` gives, and the place of its first line.
fn functions<'a>(
    part: &'a Part,
    definitions: &mut Definitions<'a>,
    rule_set: &RuleSet,
) -> Option<(Term, Span)> {
    let table = rule_set.notation().function_table();
    let is_heading = |name: &str| {
        name.eq_ignore_ascii_case(FUNCTIONS)
            || table.is_some_and(|it| plain_name(it.definition.name) == plain_name(name))
    };
    let mut lists =
        part.lists.iter().filter(|(heading, _)| is_heading(heading.as_str())).peekable();
    let place = lists.peek()?.1.first().map_or(part.span, |line| line.span());
    let Some(function_table) = table else {
        definitions.errors.push(error(place, "this language has no `functions` section"));
        return None;
    };
    let (mut entries, mut keys) = (Vec::new(), HashSet::new());
    for text in lists.flat_map(|(_, lines)| lines).map(Fragment::whole) {
        let line = text.span();
        let term = match definitions.whole(
            text.text,
            function_table.definition.line,
            Spelling::Informal,
        ) {
            Ok(term) => definitions.reduce(&term, line),
            Err(_) if part.shares_definitions => continue,
            Err(failure) => {
                definitions.report_unreadable(text, failure);
                continue;
            }
        };
        let fault = match function_table.entry_of_line(&term) {
            None => "a line of `functions` cannot hold a hole",
            Some((key, _)) if function_table.is_reserved(&key) => {
                "this function is built in, so `functions` cannot define it"
            }
            Some((key, _)) if !keys.insert(key.fingerprint()) => {
                definitions.errors.push(error(line, "this function is listed twice"));
                continue;
            }
            Some(entry) => {
                entries.push(entry);
                continue;
            }
        };
        definitions.errors.push(wrong_functions(line, fault));
    }
    Some((function_table.of_entries(entries), place))
}

pub fn wrong_functions(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Proof, "proof::functions", message).at(span, "")
}
