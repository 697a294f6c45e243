//! Whether the trees of a part without a `language` line are typing or evaluation.

use super::definitions::{Setting, Undefined};
use super::layout::header::Header;
use super::layout::words::{evaluates, has_turnstile};
use super::layout::{Entry, Part};
use super::steps::formula_reader;
use crate::book::{Kind, RuleSet};

/// `part`, as one part for each kind that its judgments have. `rule_sets` are those that the
/// language has rules in.
pub fn split<'a>(part: &Part<'a>, rule_sets: &[RuleSet], setting: Setting) -> Vec<Part<'a>> {
    let setting = Setting { undefined: Undefined::IsHole, ..setting };
    let mut readers =
        Vec::from_iter(rule_sets.iter().map(|it| formula_reader(part, it, &Vec::new, setting)));
    let mut kind_of = |entry| {
        // Both kinds may have a judgment, so the one that its signs suggest is tried first.
        readers.sort_by_key(|reader| reader.rule_set.rule_file.kind != by_signs(entry));
        let is_late = setting.deadline.has_passed();
        let reader = readers
            .iter_mut()
            .filter(|_| !is_late)
            .find_map(|it| it.is_judgment(entry).then_some(it));
        let has_sign = has_turnstile(entry.text.as_str()) && !entry.premises.is_empty();
        reader.map(|it| it.rule_set.rule_file.kind).or(has_sign.then(|| by_signs(entry)))
    };
    let mut kinds = Vec::from_iter(part.tops.iter().map(|&top| kind_of(&part.entries[top])));
    // A side condition or a remark goes with the next judgment, or else with the last one.
    let guess = part.entries.iter().map(by_signs).find(|&kind| kind == Kind::Evaluation);
    let mut next = kinds.iter().rev().find_map(|kind| *kind).or(guess).unwrap_or(Kind::Typing);
    for kind in kinds.iter_mut().rev() {
        next = *kind.get_or_insert(next);
    }
    let shares_definitions = kinds.iter().any(|kind| *kind != kinds[0]);
    let own = |kind: Kind| {
        let tops = part.tops.iter().zip(&kinds).filter(|(_, own)| **own == Some(kind));
        let tops = Vec::from_iter(tops.map(|(&top, _)| top));
        let header = Header { kind, ..part.header.clone() };
        let span = part.entries[*tops.first()?].text.span();
        Some(Part {
            header,
            tops,
            span,
            shares_definitions,
            is_kind_guessed: false,
            ..part.clone()
        })
    };
    Kind::ALL.into_iter().filter_map(own).collect()
}

fn by_signs(entry: &Entry) -> Kind {
    let text = entry.text.as_str();
    let steps = !has_turnstile(text) && text.contains(['→', '⟶', '>']);
    if evaluates(text) || steps { Kind::Evaluation } else { Kind::Typing }
}
