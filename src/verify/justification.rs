//! What justifies a step: the name of its rule, the lines that it cites, and its side conditions.
//! They stand after its judgment or beside its bar, in any order and with any of the usual words.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use smallvec::SmallVec;

use super::layout::words::{is_environment_name, is_operator, plain_name};
use super::layout::{number_length, offset_in};
use crate::book::Book;
use crate::term::Term;
use crate::term::literal::{continues_word, is_alphanumeric, word};
use crate::term::read::is_comment;

const MARKS: &str = ",;:.()[]&-–—✓✗×";
/// The words that only tie the others together.
const LINKS: &[&str] = &[
    "we",
    "have",
    "that",
    "holds",
    "given",
    "definition",
    "def",
    "by",
    "from",
    "and",
    "on",
    "with",
    "using",
    "via",
    "rule",
    "rules",
    "the",
    "line",
    "lines",
    "step",
    "steps",
    "of",
    "to",
    "applied",
    "axiom",
    "premise",
    "premises",
    "since",
    "because",
    "as",
    "where",
    "if",
];
/// After one of these, plain words are a remark.
const BEFORE_REMARK: [&str; 6] = ["since", "because", "as", "(", "--", "—"];
/// The prefixes of more than two letters that a rule's name may have.
const PREFIXES: [&str; 9] = ["typ", "type", "eval", "exp", "expr", "stm", "stmt", "big", "rule"];
const MOST_WORDS: usize = 5;
/// A range such as `1-3` cites at most this many lines.
const LONGEST_RANGE: u32 = 1000;

#[derive(Clone)]
pub enum Name<'t> {
    /// The positions in the book of the rules that it may mean.
    Rules(SmallVec<[usize; 2]>),
    /// The entry that begins the sub-derivation.
    Section(usize),
    Hole,
    Unknown(&'t str),
}

#[derive(Default)]
pub struct Justification<'t> {
    pub name: Option<Name<'t>>,
    /// Each cited line, with the text that cites it.
    pub cited: Vec<(Cow<'t, str>, &'t str)>,
    /// The readings of each side condition, with its text.
    pub conditions: Vec<(Vec<Term>, &'t str)>,
}

/// The names that a step can give.
pub struct Names<'a> {
    exact: HashMap<&'a str, usize>,
    /// By their letters and digits, in lower case.
    loose: HashMap<String, SmallVec<[usize; 2]>>,
    /// The same, for the names in the book that have a prefix, without it.
    unprefixed: HashMap<String, SmallVec<[usize; 2]>>,
    sections: HashMap<String, usize>,
    /// The first section of each [`plain_name`], once a name is not found as it is spelt.
    plain_sections: OnceCell<HashMap<String, usize>>,
    /// The numbers of the lines. If there are none, a number can only be meant as a rule's name.
    numbers: HashSet<&'a str>,
}

/// Reads the side condition that begins a text, and gives its readings and its length.
pub type ConditionReader<'r> = &'r mut dyn FnMut(&str) -> Option<(Vec<Term>, usize)>;

fn loosely(name: &str) -> String {
    let kept = name.chars().filter(|&c| c.is_alphanumeric() || "′″'".contains(c));
    kept.flat_map(char::to_lowercase).collect()
}

/// `name` without a prefix such as `T-`.
fn without_prefix(name: &str) -> Option<&str> {
    let (prefix, rest) = name.split_once(['-', '_', '–', ' ']).unwrap_or_default();
    let is_prefix = prefix.chars().count() == 1
        || prefix.chars().count() == 2 && !name[prefix.len()..].starts_with(' ')
        || PREFIXES.iter().any(|known| prefix.eq_ignore_ascii_case(known));
    let is_capital = |text: &&str| text.starts_with(|c: char| c.is_ascii_uppercase());
    let joined = Some(name).filter(is_capital).map(|name| &name[1..]).filter(is_capital);
    is_prefix.then_some(rest).or(joined.filter(|rest| rest.contains(char::is_lowercase)))
}

impl<'a> Names<'a> {
    pub fn new(book: &'a Book, numbers: HashSet<&'a str>) -> Self {
        let (exact, loose, unprefixed, sections, plain_sections) = Default::default();
        let mut names = Self { exact, loose, unprefixed, sections, plain_sections, numbers };
        for (position, schema) in book.rules.iter().enumerate() {
            names.exact.entry(&schema.name).or_insert(position);
        }
        for (position, schema) in book.rules.iter().enumerate() {
            for name in schema.names() {
                names.exact.entry(name).or_insert(position);
                if name.starts_with(char::is_alphabetic) {
                    names.loose.entry(loosely(name)).or_default().push(position);
                }
                if let Some(rest) = without_prefix(name) {
                    names.unprefixed.entry(loosely(rest)).or_default().push(position);
                }
            }
        }
        names
    }

    /// Gives whether the name is new.
    pub fn add_section(&mut self, name: &str, entry: usize) -> bool {
        self.sections.insert(name.to_owned(), entry).is_none()
    }

    pub fn section(&self, name: &str) -> Option<usize> {
        if self.sections.is_empty() || word(name) != name {
            return None;
        }
        self.sections.get(name).or_else(|| self.plain_sections().get(&plain_name(name))).copied()
    }

    fn plain_sections(&self) -> &HashMap<String, usize> {
        self.plain_sections.get_or_init(|| {
            let mut all = Vec::from_iter(
                self.sections.iter().map(|(name, &entry)| (entry, plain_name(name))),
            );
            all.sort_unstable_by(|a, b| b.cmp(a));
            all.into_iter().map(|(entry, name)| (name, entry)).collect()
        })
    }

    fn find<'t>(&self, name: &str) -> Option<Name<'t>> {
        let loose = |name: &str| {
            let key = loosely(name);
            self.loose.get(&key).or_else(|| self.unprefixed.get(&key)).cloned()
        };
        if let Some(&position) = self.exact.get(name).filter(|_| !self.sections.contains_key(name))
        {
            return Some(Name::Rules(SmallVec::from_slice(&[position])));
        }
        // A textbook's `T-Var` is the rule Variable, if no other begins so.
        let shortened = |short: String| {
            let mut longer =
                self.loose.iter().filter(|(name, _)| name.starts_with(&short) && short.len() >= 3);
            longer.next().filter(|_| longer.next().is_none()).map(|(_, rules)| rules.clone())
        };
        let unprefixed = || {
            without_prefix(name).and_then(|rest| loose(rest).or_else(|| shortened(loosely(rest))))
        };
        let rules = || loose(name).or_else(unprefixed);
        self.section(name).map(Name::Section).or_else(|| rules().map(Name::Rules))
    }

    /// The longest name that begins `text`, and its length. A number belongs to it only if the words
    /// before that are no name.
    fn longest<'t>(&self, text: &str) -> Option<(Name<'t>, usize)> {
        let mut found = None;
        for end in word_ends(text).take(MOST_WORDS) {
            let is_number =
                text[..end].rsplit(' ').next().is_some_and(|it| it.parse::<u32>().is_ok());
            if found.is_some() && is_number && !self.numbers.is_empty() {
                break;
            }
            found = self.find(&text[..end]).map(|name| (name, end)).or(found);
        }
        found
    }

    /// Adds the line or the range of lines that begins `text`, and gives its length.
    fn cite<'t>(&self, text: &'t str, cited: &mut Vec<(Cow<'t, str>, &'t str)>) -> Option<usize> {
        let (first, rest) = text.split_at(number_length(text));
        let is_number = first.parse::<u32>().is_ok() && !self.numbers.is_empty();
        if !is_number && !self.numbers.contains(first) || rest.starts_with(continues_word) {
            return None;
        }
        let end = ["--", "-", "–", ".."].iter().find_map(|dash| rest.strip_prefix(dash));
        let last = end.map(|end| &end[..number_length(end)]).unwrap_or_default();
        let range = first.parse::<u32>().ok().zip(last.parse::<u32>().ok());
        let Some((from, to)) = range.filter(|&(from, to)| from < to && to - from < LONGEST_RANGE)
        else {
            cited.push((first.into(), first));
            return Some(first.len());
        };
        let whole = &text[..offset_in(text, last) + last.len()];
        cited.extend((from..=to).map(|line| (line.to_string().into(), whole)));
        Some(whole.len())
    }

    /// Reads all of `text`. The error is the rest of it that cannot be read.
    pub fn justification<'t>(
        &self,
        text: &'t str,
        condition: ConditionReader,
    ) -> Result<Justification<'t>, &'t str> {
        let (mut found, mut rest, mut previous) = (Justification::default(), text.trim_start(), "");
        while !rest.is_empty() && !is_comment(rest) {
            let length = self.read_part(rest, previous, &mut found, condition).ok_or(rest)?;
            (previous, rest) = (&rest[..length], rest[length..].trim_start());
        }
        Ok(found)
    }

    /// Adds the part that begins `text` to `found`, and gives its length. It follows `previous`.
    fn read_part<'t>(
        &self,
        text: &'t str,
        previous: &str,
        found: &mut Justification<'t>,
        condition: ConditionReader,
    ) -> Option<usize> {
        let first = word(text);
        let after = text[first.len()..].trim_start();
        let is = |known: &[&str], own: &str| known.iter().any(|it| it.eq_ignore_ascii_case(own));
        // In `1 and 2`, the word is not the rule And.
        let joins_numbers = !found.cited.is_empty() && after.contains(|c: char| c.is_ascii_digit());
        let is_link = is(&["by", "from"], first) || is(&["and"], first) && joins_numbers;
        let may_be_name =
            found.name.is_none() && !is_link && !(is(&["from"], previous) && first.is_empty());
        let name = may_be_name.then(|| self.longest(text)).flatten();
        let is_applied = |length: usize| {
            text[length..].trim_start().starts_with(|c| is_operator(c) && !",.:-".contains(c))
        };
        if let Some((name, length)) = name.filter(|(_, length)| !is_applied(*length)) {
            found.name = Some(name);
            return Some(length);
        } else if is_link {
            return Some(first.len());
        } else if let Some((readings, length)) = condition(text) {
            found.conditions.push((readings, &text[..length]));
            return Some(length);
        } else if let Some(length) = self.cite(text, &mut found.cited) {
            return Some(length);
        }
        // A remark that names an environment states something, and so must be checked.
        let is_plain = |c: char| c.is_ascii_alphanumeric() || " ,.;'’-()".contains(c);
        let has_reason = found.name.is_some() || !found.conditions.is_empty();
        let mark = ["FAILS:", "--"].into_iter().find(|mark| text.starts_with(mark));
        match text.chars().next()? {
            '?' if found.name.is_none() => found.name = Some(Name::Hole),
            _ if let Some(mark) = mark => return Some(mark.len()),
            c if MARKS.contains(c) => return Some(c.len_utf8()),
            _ if is(LINKS, first) => return Some(first.len()),
            _ if is(&["of"], previous) && is_environment_name(first) => return Some(first.len()),
            _ if has_reason && is(&BEFORE_REMARK, previous) && text.chars().all(is_plain) => {
                return Some(text.len());
            }
            c if found.name.is_none() && c.is_alphanumeric() => {
                let is_own = |&end: &usize| {
                    let last = text[..end].rsplit(' ').next().unwrap_or_default();
                    last.len() == end || last.starts_with(char::is_alphabetic) && !is(LINKS, last)
                };
                let length = word_ends(text).take(MOST_WORDS).take_while(is_own).last()?;
                found.name = Some(Name::Unknown(&text[..length]));
                return Some(length);
            }
            _ => return None,
        }
        Some(1)
    }
}

/// The end of each of the words that begin `text`. Hyphens join words, as points join digits.
fn word_ends(text: &str) -> impl Iterator<Item = usize> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let mut rest = if end == 0 { text } else { text[end..].strip_prefix(' ')? };
        rest.starts_with(is_alphanumeric).then_some(())?;
        loop {
            let is_number = rest.starts_with(|c: char| c.is_ascii_digit());
            rest = rest.trim_start_matches(continues_word);
            let joined =
                rest.strip_prefix(['-', '–']).or(rest.strip_prefix('.').filter(|_| is_number));
            match joined.filter(|next| next.starts_with(continues_word)) {
                Some(next) => rest = next,
                None => break,
            }
        }
        end = offset_in(text, rest);
        Some(end)
    })
}

impl Justification<'_> {
    pub fn is_empty(&self) -> bool {
        self.name.is_none() && self.cited.is_empty() && self.conditions.is_empty()
    }
}
