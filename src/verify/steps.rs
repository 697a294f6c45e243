//! Reading the entries of one part as steps.

use std::collections::HashSet;

use super::definitions::{Definitions, Fragment, Setting};
use super::formulas::{Formula, FormulaReader};
use super::function_list::{self, defined_table};
use super::justification::Names;
use super::layout::words::{self, plain_name};
use super::layout::{Part, error};
use super::links::{Draft, Linked};
use super::proof::{By, ParsedProof};
use crate::book::RuleSet;
use crate::source::Source;
use crate::source::wording::quote;
use crate::term::literal::{continues_word, word};

/// A reader for the formulas of `part`. `others` are the other editions of the language.
pub fn formula_reader<'a, 'o>(
    part: &'a Part,
    rule_set: &'a RuleSet,
    others: &'o dyn Fn() -> Vec<RuleSet>,
    setting: Setting<'a>,
) -> FormulaReader<'a, 'o> {
    let mut definitions = Definitions::new(definition_lines(part, rule_set), rule_set, setting);
    definitions.expect_formulas(part.entries.len());
    let numbers = part.entries.iter().filter_map(|entry| entry.number.as_deref());
    let mut names = Names::new(rule_set.borrowed_book(), numbers.collect());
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
    FormulaReader {
        definitions,
        names,
        rule_set,
        others,
        assumed_empty: Vec::new(),
        remarks: Vec::new(),
    }
}

/// The definitions of `part`. A side condition such as `γ₁ = γ₀(x := 1)` is one too, if its name
/// has no other.
fn definition_lines<'a>(part: &'a Part, rule_set: &RuleSet) -> Vec<Fragment<'a>> {
    let is_definition = |it: &Fragment| {
        words::definition(it.text).is_some() && defined_table(it.text, rule_set).is_none()
    };
    let mut lines =
        Vec::from_iter(part.definitions.iter().map(Fragment::whole).filter(is_definition));
    let texts = part.entries.iter().flat_map(|entry| [Some(&entry.text), entry.label.as_deref()]);
    let mut defined = None::<HashSet<String>>;
    for whole in texts.flatten().map(Fragment::whole) {
        let text = whole.part(
            whole
                .text
                .split_once(" where ")
                .map_or(whole.text, |(_, rest)| rest.trim_end_matches('.')),
        );
        let Some((name, body)) = words::definition(text.text).filter(|_| is_definition(&text))
        else {
            continue;
        };
        let is_name = words::is_environment_name(name) || words::is_decorated(name);
        let is_step = words::has_judgment_sign(body) || words::names_a_rule(body);
        let mentions_itself = body.split(|c| !continues_word(c)).any(|it| it == name);
        let all = || lines.iter().map(|line| plain_name(word(line.text))).collect();
        if is_name
            && !is_step
            && !mentions_itself
            && defined.get_or_insert_with(all).insert(plain_name(name))
        {
            lines.push(text);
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
        let own = match reader.read(entry, below.is_some()) {
            Formula::Step(step) => Some(draft.add_step(position, below, step)),
            Formula::Justification(step) => draft.add_justification(below, step),
            Formula::Conditions(conditions) => {
                draft.add_conditions(entry.number.as_deref(), below, conditions)
            }
            Formula::Section(first) => draft.add_section_name(below, first),
            Formula::Nothing => None,
        };
        waiting.extend(entry.premises.iter().rev().map(|&premise| (premise, own.or(below))));
    }
    // A side condition may stand among the definitions.
    for line in part.definitions.iter().filter(|it| words::definition(it.as_str()).is_none()) {
        match reader.any_conditions(Fragment::whole(line)) {
            Some(conditions) => _ = draft.add_conditions(None, None, conditions),
            None => reader
                .definitions
                .errors
                .push(error(line.span(), "expected a definition, such as `γ₁ = γ₀(x := 1)`")),
        }
    }
    let FormulaReader { mut definitions, assumed_empty, remarks, .. } = reader;
    // An environment that a sentence describes in words is surely not empty.
    let is_described =
        |name: &str| remarks.iter().any(|it| it.split(|c| !continues_word(c)).any(|it| it == name));
    if let Some(&(name, span)) = assumed_empty.iter().find(|(name, _)| is_described(name)) {
        let help = format!("define it as in `Let {name} = {{…}}`");
        definitions.errors.push(
            error(span, format!("{} has no definition that entail can read", quote(name)))
                .with_help(help),
        );
    }
    let Linked { lines, roots, sections, conditions } = draft.link(&mut definitions, rule_set);
    if lines.iter().all(|it| it.by == By::Remark) && definitions.errors.is_empty() {
        let note = format!("a step looks like\n  {}", rule_set.notation().example);
        definitions.errors.push(error(part.span, "no step follows this line").with_note(note));
    }
    let functions = function_list::read(part, &mut definitions, rule_set);
    if !part.shares_definitions {
        definitions.read_unused();
    }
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
