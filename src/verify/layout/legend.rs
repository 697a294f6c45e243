//! The lines beside a derivation: definitions after `where` or `Let`, and the list of functions.

use super::excerpt::{Excerpt, offset_in};
use super::labels::split_number;
use super::stack::join_wrapped;
use super::words::{self, defines_environment, definition, is_operator};
use crate::term::literal::word;
use crate::term::read::{is_blank, is_comment};

pub const FUNCTIONS: &str = "functions";
const LEADS: [&str; 4] = ["where", "let", "with", "and"];

type List<'a> = (Excerpt<'a>, Vec<Excerpt<'a>>);

#[derive(Default)]
pub struct Legend<'a> {
    definitions: Vec<Excerpt<'a>>,
    lists: Vec<List<'a>>,
    block: Option<Block>,
    /// Whether a tree has been drawn. Its legend wraps long lines, and indents their rest.
    pub follows_a_tree: bool,
    /// Whether an empty line stands before the next one.
    pub follows_a_gap: bool,
}

/// The lines that are being read.
#[derive(Clone, Copy)]
struct Block {
    is_list: bool,
    /// The column of its members, once it has one.
    column: Option<usize>,
    /// How many brackets its last member has left open.
    open_brackets: isize,
}

/// Whether `name` before a colon begins a legend, and not a sub-derivation.
pub fn is_heading(name: &str) -> bool {
    [FUNCTIONS, "where", "let", "Σ"].iter().any(|known| name.eq_ignore_ascii_case(known))
}

/// What follows `where` or `Let`, if `line` begins with such a word and goes on with definitions.
fn after_lead(line: &str) -> Option<&str> {
    let (lead, rest) = line.split_at(word(line).len());
    let rest = rest.strip_prefix(':').unwrap_or(rest).trim();
    let rest = if is_comment(rest) { &rest[..0] } else { rest };
    let is_where = lead.eq_ignore_ascii_case("where");
    let is_lead = LEADS.iter().any(|known| lead.eq_ignore_ascii_case(known));
    // A language may have a `let` of its own.
    let is_definition = match definition(rest) {
        Some(_) if is_where || lead == "Let" => true,
        Some(_) => defines_environment(rest),
        None => rest.is_empty(),
    };
    (is_lead && is_definition && (is_where || !is_step(rest))).then_some(rest)
}

/// Whether `line` begins a legend, wherever it stands.
pub fn begins_legend(line: &str) -> bool {
    let is_heading = is_heading(word(line)) || word(line) == "Sigma";
    let rest = &line[word(line).len()..];
    after_lead(line).is_some() || is_heading && (rest.is_empty() || rest.starts_with(':'))
}

/// Whether `name` looks like one for a phrase, and not like a variable of the program.
fn is_made_up(name: &str) -> bool {
    words::is_decorated(name) || name.starts_with(char::is_uppercase)
}

fn is_step(line: &str) -> bool {
    let line = words::without_comment(line).trim_end();
    let code = String::from_iter(words::outside_strings(line).map(|(_, c)| c));
    // A program may have a variable `by`.
    words::has_judgment_sign(&code) || words::names_a_rule(&code) && !code.ends_with([';', '}'])
}

impl<'a> Legend<'a> {
    pub fn finish(self) -> (Vec<Excerpt<'a>>, Vec<List<'a>>) {
        (self.definitions.iter().flat_map(split_definitions).collect(), self.lists)
    }

    pub fn close(&mut self) {
        self.block = None;
    }

    pub fn add_definitions(&mut self, text: &Excerpt<'a>) {
        self.definitions.push(text.trimmed());
    }

    /// Takes `line`, which is a part of `whole`, if it belongs to a legend. `is_nested` says that it
    /// is indented below a step, where an equation is a side condition.
    pub fn take(&mut self, whole: &Excerpt<'a>, line: &str, is_nested: bool) -> bool {
        let follows_a_gap = std::mem::take(&mut self.follows_a_gap);
        let (head, after) = line.split_at(word(line).len());
        let listed = after.strip_prefix(':').map(str::trim_start);
        let is_bare = is_blank(listed.unwrap_or(after).trim_start());
        let is_table = listed.is_some_and(|listed| {
            words::is_environment_name(head) || self.follows_a_tree && !defines_environment(listed)
        });
        let is_table = is_table && self.block.is_none_or(|block| !block.is_list);
        if let Some(rest) = after_lead(line) {
            self.open(false, whole, rest);
        } else if head.eq_ignore_ascii_case(FUNCTIONS) && is_bare
            || is_table && !is_step(line) && !is_nested && !self.wraps(whole, line)
        {
            self.lists.push((whole.part(head), Vec::new()));
            self.open(true, whole, listed.filter(|_| !is_bare).unwrap_or(&line[..0]));
        } else if let Some(block) = self.block
            && self.add_to(block, whole, line, follows_a_gap)
        {
            return true;
        } else if let (_, text) = split_number(line)
            && definition(text).is_some()
            && !is_step(text)
            && !is_nested
            && (defines_environment(text) || text == line && is_made_up(word(text)))
        {
            self.open(false, whole, text);
        } else {
            self.close();
            return false;
        }
        true
    }

    /// Begins a block. `first` is its first member, or is empty.
    fn open(&mut self, is_list: bool, whole: &Excerpt<'a>, first: &str) {
        self.block = Some(Block { is_list, column: None, open_brackets: 0 });
        if !first.is_empty() {
            self.add_member(whole, first);
        }
    }

    fn members(&mut self) -> Option<&mut Vec<Excerpt<'a>>> {
        match self.block?.is_list {
            true => self.lists.last_mut().map(|(_, members)| members),
            false => Some(&mut self.definitions),
        }
    }

    fn add_member(&mut self, whole: &Excerpt<'a>, member: &str) {
        self.members().into_iter().for_each(|members| members.push(whole.part(member)));
        if let Some(block) = &mut self.block {
            block.column.get_or_insert(column_of(whole, member));
            block.open_brackets = words::open_brackets(words::without_comment(member));
        }
    }

    /// Whether `line` is indented as the rest of a wrapped line is.
    fn wraps(&self, whole: &Excerpt, line: &str) -> bool {
        let column = self.block.and_then(|block| block.column).filter(|_| self.follows_a_tree);
        column.is_some_and(|column| column_of(whole, line) >= column + 2)
    }

    /// Adds `line` to `block`, unless it ends that.
    fn add_to(
        &mut self,
        block: Block,
        whole: &Excerpt<'a>,
        line: &str,
        follows_a_gap: bool,
    ) -> bool {
        let is_definition = definition(line).is_some();
        let is_wrapped = self.wraps(whole, line);
        let is_indented = block.column.is_some_and(|column| column_of(whole, line) > column);
        let last = self.members().and_then(|members| members.last_mut());
        let last = last.filter(|_| block.column.is_some() && !follows_a_gap);
        let goes_on = |last: &&mut Excerpt| {
            let is_unfinished = last.as_str().ends_with(|c| is_operator(c) && !".>+-".contains(c));
            let is_rest = !is_definition && (is_unfinished || line.starts_with(is_operator));
            (block.open_brackets > 0 && (is_indented || !is_definition) || is_rest || is_wrapped)
                && !(defines_environment(line) && words::is_environment_name(word(line)))
        };
        if is_step(line) && (!is_definition || words::has_judgment_sign(line)) {
            return false;
        } else if let Some(last) = last.filter(goes_on) {
            let rest = words::without_comment(line).trim_end();
            join_wrapped(last, &whole.part(rest));
            let open_brackets = block.open_brackets + words::open_brackets(rest);
            self.block = Some(Block { open_brackets, ..block });
            return true;
        }
        let is_remark = match block.is_list {
            true if self.follows_a_tree => follows_a_gap,
            true => {
                follows_a_gap
                    && block.column.is_some()
                    && words::is_prose(line)
                    && !line.ends_with(')')
            }
            false => !is_definition && (words::is_prose(line) || follows_a_gap),
        };
        if is_remark
            || block.is_list
                && is_definition
                && words::is_environment_name(word(line))
                && !word(line).is_ascii()
            || split_number(line).0.is_some()
        {
            return false;
        }
        self.add_member(whole, line);
        true
    }
}

fn column_of(whole: &Excerpt, part: &str) -> usize {
    whole.as_str()[..offset_in(whole.as_str(), part)].chars().fold(0, words::advance)
}

/// The definitions in a text such as `γ = {x := 1} be the start, and γ′ = γ(x := 2).`
fn split_definitions<'a>(whole: &Excerpt<'a>) -> Vec<Excerpt<'a>> {
    let text = whole.as_str();
    let (mut found, mut start, mut remark) = (Vec::new(), 0, None);
    for (at, _, _) in words::with_depths(text).filter(|&(_, c, depth)| c == ' ' && depth == 0) {
        let (before, rest) = (text[start..at].trim_end(), &text[at + 1..]);
        if rest.starts_with("be ") && before.ends_with([')', ']', '}']) {
            remark.get_or_insert(at);
        }
        let name = word(rest);
        if definition(rest).is_none()
            && !(rest[name.len()..].starts_with('(') && before.ends_with(" and"))
        {
            continue;
        }
        let is_new = words::is_environment_name(name) || !name.is_ascii();
        let ends = [",", ";", ".", " and", " where", " with", " let", " Let", " then"];
        let is_apart = ends.iter().any(|end| before.ends_with(end)) || text[..at].ends_with(' ');
        if is_new && (is_apart || remark.is_some()) && definition(before).is_some() {
            found
                .push(whole.part(without_ending(&text[start..remark.take().unwrap_or(at)], &ends)));
            start = at + 1;
        }
    }
    found.push(whole.part(without_ending(&text[start..remark.unwrap_or(text.len())], &[",", "."])));
    found
}

/// `definition` without the words and marks that tie it to a sentence. A statement keeps its `;`.
fn without_ending<'t>(mut definition: &'t str, ends: &[&str]) -> &'t str {
    let is_environment = words::is_environment_name(word(definition));
    loop {
        definition = definition.trim_end();
        let marks = ends.iter().filter(|end| **end != ";").chain(is_environment.then_some(&";"));
        match marks.filter_map(|end| definition.strip_suffix(end)).next() {
            Some(shorter) => definition = shorter,
            None => return definition,
        }
    }
}
