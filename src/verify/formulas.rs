//! What one entry of a written derivation says: a judgment with its justification, side conditions,
//! or nothing.

use super::definitions::{Definitions, Fragment, Spelling};
use super::justification::{Justification, Name, Names};
use super::layout::words::{self, evaluates, has_judgment_sign, has_turnstile, names_a_rule};
use super::layout::{self, Entry, error};
use crate::book::{Kind, RuleSet};
use crate::source::wording::quote;
use crate::term::literal::word;
use crate::term::print::with_all_parentheses;
use crate::term::read::{ReadFailure, is_comment};
use crate::term::{Sort, Term};

const SPELLINGS: [Spelling; 2] = [Spelling::Declared, Spelling::Informal];

/// A side condition as it is written.
pub struct WrittenCondition<'a> {
    pub readings: Vec<Term>,
    pub text: Fragment<'a>,
}

#[derive(Default)]
pub struct Step<'a> {
    /// Each way to read its judgment. It has none if it is a hole or cannot be read.
    pub readings: Vec<Term>,
    pub name: Option<Name<'a>>,
    pub cited: Vec<(u32, Fragment<'a>)>,
    pub conditions: Vec<WrittenCondition<'a>>,
    /// Whether an error in it is reported already.
    pub is_unreadable: bool,
}

pub enum Formula<'a> {
    Step(Step<'a>),
    Conditions(Vec<WrittenCondition<'a>>),
    /// Only the name of the sub-derivation that this entry begins.
    Section(usize),
    /// A remark, or a line that is reported already.
    Nothing,
}

pub struct FormulaReader<'a, 'o> {
    pub definitions: Definitions<'a>,
    pub names: Names<'a>,
    pub rule_set: &'a RuleSet,
    /// The other editions of the language, for a message about a phrase of theirs.
    pub others: &'o dyn Fn() -> Vec<RuleSet>,
}

/// A judgment that begins a text, with what follows it.
struct Parsed<'a> {
    readings: Vec<Term>,
    justification: Justification<'a>,
    spelling: Spelling,
}

enum Unparsed<'a> {
    Judgment,
    TooDeep,
    /// The judgment is followed by this.
    Justification(&'a str),
}

/// How sure it is that a judgment ends at some place, the surest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    /// `by` or `from` follows.
    Announced,
    /// A rule's name follows in brackets or after a gap.
    Named,
    /// Nothing follows.
    Last,
    /// What follows could also be an argument or an update.
    Doubtful,
}

impl<'a> FormulaReader<'a, '_> {
    /// `is_nested` says that `entry` stands among the premises of a step.
    pub fn read(&mut self, entry: &'a Entry, is_nested: bool) -> Formula<'a> {
        let text = Fragment::whole(&entry.text);
        let has_bar = entry.label.is_some();
        if is_hole(text.text) {
            return Formula::Step(Step { name: Some(Name::Hole), ..Step::default() });
        } else if let Some(section) =
            self.names.section(text.text).filter(|_| is_nested && !has_bar)
        {
            return Formula::Section(section);
        }
        let may_be_condition = !has_bar && (is_nested || entry.number.is_some());
        let is_likely_step = names_a_rule(text.text) && has_judgment_sign(text.text);
        let mut failure = Unparsed::Judgment;
        for spelling in SPELLINGS {
            if may_be_condition
                && !is_likely_step
                && let Some(found) = self.conditions(text, spelling)
            {
                return Formula::Conditions(found);
            }
            failure = match self.judgment(entry, spelling) {
                Ok(parsed) => return Formula::Step(self.step(entry, parsed)),
                Err(Unparsed::Judgment) => failure,
                Err(own) => own,
            };
            if matches!(failure, Unparsed::TooDeep) {
                break;
            }
        }
        let is_remark = match entry.is_in_prose {
            true => {
                let is_alone = !is_nested && entry.number.is_none() && entry.premises.is_empty();
                let is_quoted = is_alone && !names_a_rule(text.text);
                is_quoted || words::is_prose(text.text) || !has_judgment_sign(text.text)
            }
            false => !is_nested && entry.number.is_none() && words::is_prose(text.text),
        };
        let is_clipped = text.text.ends_with(" …") && self.definitions.defines(word(text.text));
        if is_remark && !has_bar || is_clipped {
            return Formula::Nothing;
        }
        let is_step = has_bar || !entry.premises.is_empty() || has_turnstile(text.text);
        if may_be_condition
            && !is_step
            && !names_a_rule(text.text)
            && !text.text.contains('?')
            && !evaluates(text.text)
        {
            let help = "side conditions need not be written; a definition stands under `where`";
            let error = error(text.span(), "this line is no step or side condition");
            self.definitions.errors.push(error.with_help(help));
            return Formula::Nothing;
        }
        self.report(text, failure);
        Formula::Step(Step { is_unreadable: true, ..Step::default() })
    }

    /// Whether `entry` is a judgment of this rule set.
    pub fn is_judgment(&mut self, entry: &'a Entry) -> bool {
        SPELLINGS.into_iter().any(|it| self.judgment(entry, it).is_ok())
    }

    /// The side conditions on a line that holds nothing else.
    fn conditions(
        &mut self,
        line: Fragment<'a>,
        spelling: Spelling,
    ) -> Option<Vec<WrittenCondition<'a>>> {
        let text = ["✗", "FAILS:", "×"].iter().find_map(|mark| line.text.strip_prefix(mark));
        let text = text.unwrap_or(line.text).trim_start();
        let (readings, length) =
            self.definitions.condition(text, spelling).filter(|_| !text.contains('?'))?;
        let rest = self.justification(&text[length..]).ok()?;
        if matches!(rest.name, Some(Name::Rules(_) | Name::Section(_)))
            || rest.name.is_some()
                && ending(&text[length..], &rest) != Some(Ending::Announced)
                && !is_set_apart(&text[length..])
        {
            return None;
        }
        let all = [(readings, &text[..length])].into_iter().chain(rest.conditions);
        Some(
            all.map(|(readings, text)| WrittenCondition { readings, text: line.part(text) })
                .collect(),
        )
    }

    fn justification(&mut self, text: &'a str) -> Result<Justification<'a>, &'a str> {
        let mut condition = |text: &str| {
            let may_be = text.contains(|c: char| "=<>:(".contains(c) || !c.is_ascii())
                || text.contains(" in ");
            SPELLINGS
                .into_iter()
                .filter(|_| may_be)
                .find_map(|it| self.definitions.condition(text, it))
        };
        self.names.justification(text, &mut condition)
    }

    /// Finds where the judgment of `entry` ends, and reads what follows it.
    fn judgment(
        &mut self,
        entry: &'a Entry,
        spelling: Spelling,
    ) -> Result<Parsed<'a>, Unparsed<'a>> {
        let text = entry.text.as_str();
        let has_label = entry.label.as_ref().is_some_and(|label| !label.is_blank());
        let matches =
            self.definitions.readings(text, Sort::JUDGMENT, spelling).ok_or(Unparsed::TooDeep)?;
        let (mut best, mut failure) = (None::<(Ending, Parsed)>, Unparsed::Judgment);
        for alike in matches.chunk_by(|a, b| a.end == b.end) {
            let (judgment, rest) = text.split_at(alike[0].end);
            // A full stop ends a sentence, and opens no block.
            if spelling == Spelling::Informal && judgment.ends_with('.') && rest.is_empty() {
                continue;
            }
            let justification = match self.justification(rest) {
                Ok(justification) => justification,
                Err(unread) => {
                    failure =
                        if is_announced(rest) { Unparsed::Justification(unread) } else { failure };
                    continue;
                }
            };
            // The informal spellings may yet read a doubtful rest as a part of the judgment.
            let is_better = |own: &Ending| {
                best.as_ref().is_none_or(|(known, _)| own < known)
                    && (*own != Ending::Doubtful || spelling == Spelling::Informal)
            };
            if let Some(ending) = ending(rest, &justification).filter(is_better) {
                let readings = alike.iter().map(|it| it.term.clone()).collect();
                best = Some((ending, Parsed { readings, justification, spelling }));
            }
            if matches!(best, Some((Ending::Announced, _))) || best.is_some() && has_label {
                break;
            }
        }
        best.map(|(_, parsed)| parsed).ok_or(failure)
    }

    fn step(
        &mut self,
        entry: &'a Entry,
        Parsed { readings, justification, spelling }: Parsed<'a>,
    ) -> Step<'a> {
        let (text, reported) = (Fragment::whole(&entry.text), self.definitions.errors.len());
        let mut step = Step::default();
        for reading in &readings {
            let value = self.definitions.reduce(reading, text.span());
            step.readings.extend(Some(value).filter(|value| !step.readings.contains(value)));
        }
        if let [first, second, ..] = &step.readings[..]
            && spelling == Spelling::Informal
            && first.form() == second.form()
        {
            let shown = [first, second].map(|it| with_all_parentheses(it, 200));
            self.definitions.errors.push(layout::ambiguity(
                text.span(),
                shown,
                "add braces or parentheses",
            ));
        }
        step.add(justification, text);
        if let Some(label) = entry.label.as_deref().map(Fragment::whole) {
            match self.justification(label.text) {
                Ok(justification) => step.add(justification, label),
                Err(unread) => self.report(label, Unparsed::Justification(unread)),
            }
        }
        Step { is_unreadable: self.definitions.errors.len() > reported, ..step }
    }

    fn report(&mut self, text: Fragment<'a>, failure: Unparsed<'a>) {
        if let Unparsed::Justification(rest) = failure {
            let found = text.part(rest.split_whitespace().next().unwrap_or(rest));
            let message = format!(
                "expected one rule's name, the numbers of lines or a side condition, found {}",
                quote(found.text)
            );
            let help = "a remark stands after `#`";
            return self.definitions.errors.push(error(found.span(), message).with_help(help));
        }
        let failure = self.definitions.failure(text.text);
        let has_it = |other: &RuleSet| {
            let matches = self.definitions.in_edition(other).readings(
                text.text,
                Sort::JUDGMENT,
                Spelling::Declared,
            );
            matches
                .into_iter()
                .flatten()
                .any(|it| it.end == text.text.len() || is_announced(&text.text[it.end..]))
        };
        // Reading the definitions again is costly, and one such hint is enough.
        let others = if self.definitions.errors.is_empty() { (self.others)() } else { Vec::new() };
        let foreign = others.into_iter().find(has_it).map(|other| {
            format!("{} has this phrase, but {} does not", other.language, self.rule_set.language)
        });
        match foreign.or_else(|| usual_fix(text.text, &failure, self.rule_set).map(str::to_owned)) {
            Some(help) => self.definitions.report_once(text, &failure, help),
            None => self.definitions.report_unreadable(text, failure),
        }
    }
}

impl<'a> Step<'a> {
    /// Adds a justification that was read in `text`.
    fn add(&mut self, justification: Justification<'a>, text: Fragment<'a>) {
        self.name = justification.name.or(self.name.take());
        self.cited
            .extend(justification.cited.into_iter().map(|(line, own)| (line, text.part(own))));
        let conditions = justification.conditions.into_iter();
        self.conditions.extend(
            conditions.map(|(readings, own)| WrittenCondition { readings, text: text.part(own) }),
        );
    }
}

/// Whether `text` stands for a derivation that is left out, as `?` and `⋮ 3 more steps` do.
fn is_hole(text: &str) -> bool {
    let after = ["?", "⋮", "…", "...", ":"].iter().find_map(|sign| text.strip_prefix(sign));
    after.map(str::trim_start).is_some_and(|rest| {
        rest.is_empty() || is_comment(rest) || rest.contains(" more ") && !has_judgment_sign(rest)
    })
}

fn is_announced(rest: &str) -> bool {
    let first = word(rest.trim_start_matches(|c: char| c.is_whitespace() || ",([-–—".contains(c)));
    !rest.starts_with(['(', '[', '-'])
        && ["by", "from"].iter().any(|it| first.eq_ignore_ascii_case(it))
}

fn is_set_apart(rest: &str) -> bool {
    let is_marked = rest.trim_start().starts_with(['(', '[', '-', '–', '—']);
    rest.starts_with("  ") || rest.starts_with('\t') || rest.starts_with(' ') && is_marked
}

/// Whether a judgment can end where `rest` begins, which reads as `justification`.
fn ending(rest: &str, justification: &Justification) -> Option<Ending> {
    let is_known = !matches!(justification.name, None | Some(Name::Unknown(_)));
    let unmarked = rest.trim_start_matches(|c: char| c.is_whitespace() || ".,✓".contains(c));
    match justification.is_empty() {
        true => (unmarked.is_empty() || is_comment(unmarked)).then_some(Ending::Last),
        false if is_announced(rest) => Some(Ending::Announced),
        false if is_set_apart(rest) && is_known => Some(Ending::Named),
        false if is_set_apart(rest) => Some(Ending::Doubtful),
        false => {
            let is_plausible = is_known || justification.name.is_none();
            (is_plausible && unmarked.len() < rest.len()).then_some(Ending::Doubtful)
        }
    }
}

/// The fix for a step that cannot be read, if it is one of the usual ones.
fn usual_fix(text: &str, failure: &ReadFailure, rule_set: &RuleSet) -> Option<&'static str> {
    let kind = rule_set.rule_file.kind;
    // A rule file may write its judgments with any arrows.
    let mut judgments = rule_set.notation().judgments.iter();
    if failure.is_too_deep || judgments.any(|it| evaluates(it) != (kind == Kind::Evaluation)) {
        return None;
    }
    match (kind, evaluates(text)) {
        (Kind::Typing, true) => {
            Some("this is a step of an evaluation, but the `language` line says `typing`")
        }
        (Kind::Evaluation, false)
            if text.contains("=>") || text.contains("->") && !text.contains("|->") =>
        {
            Some("the arrow of an evaluation is `⇓` (`==>`)")
        }
        (Kind::Evaluation, false) => Some(
            "an evaluation has `⇓` (`==>`) in each step; for typing, change the `language` line",
        ),
        _ => None,
    }
}
