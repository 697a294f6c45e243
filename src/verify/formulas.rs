//! What one entry of a written derivation says: a judgment with its justification, side conditions,
//! or nothing.

use std::borrow::Cow;

use super::definitions::{Definitions, Fragment, Spelling};
use super::justification::{Justification, Name, Names};
use super::layout::words::{self, evaluates, has_judgment_sign, names_a_rule};
use super::layout::{self, Entry, error, offset_in};
use crate::book::{Kind, RuleSet};
use crate::source::Span;
use crate::source::wording::quote;
use crate::term::literal::word;
use crate::term::print::with_all_parentheses;
use crate::term::read::{ReadFailure, is_comment};
use crate::term::{FormKind, Sort, Symbol, Term};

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
    pub cited: Vec<(Cow<'a, str>, Fragment<'a>)>,
    pub conditions: Vec<WrittenCondition<'a>>,
    /// Whether an error in it is reported already.
    pub is_unreadable: bool,
    /// Whether it stands in a sentence, which may only quote it.
    pub is_quoted: bool,
}

pub enum Formula<'a> {
    Step(Step<'a>),
    Conditions(Vec<WrittenCondition<'a>>),
    /// The rest of the step on the line before.
    Justification(Step<'a>),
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
    /// Each use of an environment that has no definition, and was taken to be empty.
    pub assumed_empty: Vec<(Symbol, Span)>,
    /// The sentences without a formula that have been passed over.
    pub remarks: Vec<&'a str>,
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
        let is_listed = is_nested || entry.number.is_some();
        let failure = match self.formula(entry, text, is_listed) {
            Ok(formula) => return formula,
            Err(failure) => failure,
        };
        if !has_bar
            && !matches!(failure, Unparsed::TooDeep)
            && let Some(formula) = self.within_words(entry, is_nested)
        {
            return formula;
        }
        // A condition that is too long for the page ends in dots, and the legend has it whole.
        let is_clipped = text.text.ends_with(" …") && self.definitions.defines(word(text.text));
        if is_clipped || !has_bar && is_remark(entry, is_nested) {
            self.remarks.extend((!has_judgment_sign(text.text)).then_some(text.text));
            return Formula::Nothing;
        }
        let is_step = has_bar
            || !entry.premises.is_empty()
            || has_judgment_sign(text.text)
            || names_a_rule(text.text);
        if is_listed && !is_step && !text.text.contains('?') {
            let help = "side conditions need not be written; a remark stands after `#`";
            let error = error(text.span(), "this line is no step or side condition");
            self.definitions.errors.push(error.with_help(help));
            return Formula::Nothing;
        }
        self.report(text, failure);
        Formula::Step(Step { is_unreadable: true, ..Step::default() })
    }

    /// The step or the side conditions in `text`, which is all of `entry` or its end.
    fn formula(
        &mut self,
        entry: &'a Entry,
        text: Fragment<'a>,
        is_listed: bool,
    ) -> Result<Formula<'a>, Unparsed<'a>> {
        let is_likely_step = names_a_rule(text.text) && has_judgment_sign(text.text);
        let may_be_condition = entry.label.is_none() && !is_likely_step;
        let mut failure = Unparsed::Judgment;
        for spelling in SPELLINGS {
            // In a sentence, `x = 1` speaks of a variable's value, and is no equation of terms.
            let is_meant = |all: &Vec<WrittenCondition>| {
                is_listed || all.iter().all(WrittenCondition::has_environment)
            };
            if may_be_condition
                && let Some(found) = self.conditions(text, spelling).filter(is_meant)
            {
                return Ok(Formula::Conditions(found));
            }
            self.definitions.assumed_empty = None;
            failure = match self.judgment(entry, text.text, spelling) {
                Ok(parsed) => return Ok(Formula::Step(self.step(entry, text, parsed))),
                Err(Unparsed::Judgment) => failure,
                Err(Unparsed::TooDeep) => return Err(Unparsed::TooDeep),
                Err(own) => own,
            };
        }
        Err(failure)
    }

    /// What `entry` says after some words such as `Therefore` or `because`, or what it adds to the
    /// step on the line before.
    fn within_words(&mut self, entry: &'a Entry, is_nested: bool) -> Option<Formula<'a>> {
        let (text, is_listed) = (Fragment::whole(&entry.text), is_nested || entry.number.is_some());
        if is_nested
            && entry.number.is_none()
            && entry.premises.is_empty()
            && (is_announced(text.text) || text.text.starts_with(['(', '[']))
            && let Ok(justification) = self.justification(text.text)
        {
            let mut step = Step::default();
            step.add(justification, text);
            return Some(Formula::Justification(step));
        }
        after_words(text.text).find_map(|rest| {
            let lead = &text.text[..text.text.len() - rest.len()];
            let mut step = match self.formula(entry, text.part(rest), is_listed).ok()? {
                Formula::Step(step) => step,
                conditions => return Some(conditions),
            };
            // The words may name the rule, as in `So by Plus we get`.
            let named = lead
                .split_whitespace()
                .find(|it| is_announced(it))
                .map(|by| &lead[offset_in(lead, by)..]);
            let mut ends = named
                .into_iter()
                .flat_map(|it| it.rmatch_indices(' ').map(move |(end, _)| &it[..end]));
            if let Some(justification) = ends.find_map(|it| self.justification(it).ok()) {
                step.add(justification, text);
            }
            Some(Formula::Step(Step { is_quoted: true, ..step }))
        })
    }

    /// Whether `entry` is a judgment of this rule set.
    pub fn is_judgment(&mut self, entry: &'a Entry) -> bool {
        let mut texts = [entry.text.as_str()].into_iter().chain(after_words(entry.text.as_str()));
        texts.any(|text| SPELLINGS.into_iter().any(|it| self.judgment(entry, text, it).is_ok()))
    }

    pub fn any_conditions(&mut self, line: Fragment<'a>) -> Option<Vec<WrittenCondition<'a>>> {
        SPELLINGS.into_iter().find_map(|spelling| self.conditions(line, spelling))
    }

    /// The side conditions on a line that holds nothing else.
    fn conditions(
        &mut self,
        line: Fragment<'a>,
        spelling: Spelling,
    ) -> Option<Vec<WrittenCondition<'a>>> {
        let text = ["✗", "FAILS:", "×"].iter().find_map(|mark| line.text.strip_prefix(mark));
        let text =
            Some(text.unwrap_or(line.text).trim_start()).filter(|text| !text.contains('?'))?;
        let (readings, length) = self.definitions.condition(text, spelling)?;
        let after = &text[length..];
        let rest = self.justification(after).ok()?;
        let may_follow = match rest.name {
            Some(Name::Unknown(_)) => is_announced(after) || is_set_apart(after),
            other => other.is_none(),
        };
        let all = [(readings, &text[..length])].into_iter().chain(rest.conditions);
        let written = |(readings, text)| WrittenCondition { readings, text: line.part(text) };
        may_follow.then(|| all.map(written).collect())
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

    /// Finds where the judgment in `text` ends, and reads what follows it.
    fn judgment(
        &mut self,
        entry: &Entry,
        text: &'a str,
        spelling: Spelling,
    ) -> Result<Parsed<'a>, Unparsed<'a>> {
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
        text: Fragment<'a>,
        Parsed { readings, justification, spelling }: Parsed<'a>,
    ) -> Step<'a> {
        let reported = self.definitions.errors.len();
        self.assumed_empty
            .extend(self.definitions.assumed_empty.map(|name| (name, entry.text.span())));
        let mut step = Step { is_quoted: entry.is_in_prose, ..Step::default() };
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

impl WrittenCondition<'_> {
    fn has_environment(&self) -> bool {
        let is_map = |term: &Term| {
            term.form().is_some_and(|form| matches!(form.kind, FormKind::Map(_)))
                || term.as_meta().is_some()
        };
        self.readings.iter().all(|reading| reading.subterms(|_| true).any(is_map))
    }
}

/// Each end of `text` that follows nothing but words, as the judgment in `So we get ⊢ 1 : int` does.
fn after_words(text: &str) -> impl Iterator<Item = &str> {
    const MOST_WORDS: usize = 12;
    const OPENERS: [&str; 11] = [
        "so",
        "hence",
        "thus",
        "then",
        "therefore",
        "and",
        "finally",
        "since",
        "because",
        "as",
        "if",
    ];
    let text = text.strip_prefix('(').unwrap_or(text);
    let is_sentence = text.starts_with(|c: char| c.is_ascii_uppercase())
        && !words::is_environment_name(word(text))
        || OPENERS.contains(&word(text))
        || text.starts_with(['∴', '⇒', '*']);
    let is_word =
        |it: &&str| it.chars().all(|c| c.is_ascii_alphanumeric() || ",.:)'’-∴⇒*".contains(c));
    let lead =
        text.split_whitespace().take(if is_sentence { MOST_WORDS } else { 0 }).take_while(is_word);
    // A context before the turnstile is no word of the sentence.
    let may_end = |last: &&str| {
        !words::is_environment_name(word(last))
            && (word(last).len() > 1 || !last.starts_with(char::is_alphabetic))
            && !last.trim_end_matches([':', ',']).contains(':')
    };
    lead.filter(may_end)
        .map(move |last| text[offset_in(text, last) + last.len()..].trim_start())
        .filter(|rest| !rest.is_empty())
}

/// Whether an `entry` that cannot be read is a sentence or a piece of the program, and no failed step.
fn is_remark(entry: &Entry, is_nested: bool) -> bool {
    let text = entry.text.as_str();
    let has_sign = has_judgment_sign(text) || text.contains(['→', '⟶', ':']) || text.contains("->");
    let is_justified = has_judgment_sign(text)
        && text.rsplit_once(" by ").is_some_and(|(_, rest)| {
            rest.contains(|c: char| c.is_ascii_digit()) && !has_judgment_sign(rest)
        });
    match (is_nested, entry.number.is_some(), entry.is_in_prose) {
        _ if is_justified => false,
        (false, false, true) if entry.premises.is_empty() && !names_a_rule(text) => true,
        (.., true) => words::is_prose(text) || !has_judgment_sign(text),
        (false, true, _) => words::is_sentence(text),
        (false, false, _) => words::is_prose(text) || !has_sign && !names_a_rule(text),
        (true, ..) => false,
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
        true if unmarked.is_empty() || is_comment(unmarked) => Some(Ending::Last),
        true => {
            (is_set_apart(rest) && rest.contains(char::is_alphabetic)).then_some(Ending::Doubtful)
        }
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
            Some("this is a step of an evaluation, but the derivation is one of typing")
        }
        (Kind::Evaluation, false)
            if text.contains("=>") || text.contains("->") && !text.contains("|->") =>
        {
            Some("the arrow of an evaluation is `⇓` (`==>`)")
        }
        (Kind::Evaluation, false) => Some(
            "an evaluation has `⇓` (`==>`) in each step; a typing needs a `language` line of its own",
        ),
        _ => None,
    }
}
