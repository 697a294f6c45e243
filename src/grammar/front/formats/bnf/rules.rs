//! Finds where each rule of a text in BNF begins and ends.

use super::lexemes::{ARROWS, Lexeme, OTHER_DEFINERS, Shape};

/// A name without brackets has at most so many words, as in `digit excluding zero`.
pub const MAX_WORDS: usize = 5;

pub struct WrittenRule<'t> {
    /// One name, or its words.
    pub left: &'t [Lexeme<'t>],
    pub right: &'t [Lexeme<'t>],
}

pub struct RuleText<'t> {
    pub rules: Vec<WrittenRule<'t>>,
    /// Whether something stands before the first rule, or in a paragraph of its own.
    pub has_prose: bool,
}

/// A place where a rule may begin. The fields are indices of lexemes.
#[derive(Clone, Copy)]
struct Head {
    /// Its number, or else its name.
    start: usize,
    name: usize,
    definer: usize,
}

pub fn split<'t>(lexemes: &'t [Lexeme<'t>]) -> RuleText<'t> {
    let heads = heads(lexemes);
    let ends = heads.iter().skip(1).map(|head| head.start).chain([lexemes.len()]);
    let mut has_prose = heads.first().is_some_and(|head| head.start > 0);
    let mut rules = Vec::new();
    for (head, end) in heads.iter().zip(ends) {
        let right = &lexemes[head.definer + 1..end];
        let column = lexemes[head.start].indentation.unwrap_or(0);
        let begins_paragraph = |pair: &[Lexeme]| {
            let mut whole_lines = pair[1].gap.split_inclusive('\n').skip(1);
            whole_lines.any(|line| line.ends_with('\n') && line.trim().is_empty())
                && pair[1].indentation.is_some_and(|own| own <= column)
                && pair[1].shape == Shape::Word
                && !pair[0].is_bar()
        };
        let length = right.windows(2).position(begins_paragraph).map_or(right.len(), |at| at + 1);
        has_prose |= length < right.len();
        rules
            .push(WrittenRule { left: &lexemes[head.name..head.definer], right: &right[..length] });
    }
    RuleText { rules, has_prose }
}

/// The rules are those with the text's usual definer, or with any arrow if that is one.
fn heads(lexemes: &[Lexeme]) -> Vec<Head> {
    let candidates = Vec::from_iter((0..lexemes.len()).filter_map(|at| head(lexemes, at)));
    let uses = |definer: &&&str| {
        let begin_lines =
            candidates.iter().filter(|head| lexemes[head.start].indentation.is_some());
        begin_lines.filter(|head| lexemes[head.definer].text == **definer).count()
    };
    let has_arrow = candidates.iter().any(|head| lexemes[head.definer].is_any(&ARROWS));
    let usual = OTHER_DEFINERS.iter().max_by_key(uses).filter(|it| uses(it) > 0);
    let arrows: usize = ARROWS.iter().map(|arrow| uses(&arrow)).sum();
    let definers = match usual {
        Some(usual) if !has_arrow || uses(&usual) > 2 * arrows.max(1) => {
            std::slice::from_ref(usual)
        }
        _ => &ARROWS,
    };
    let has_quotes = lexemes.iter().any(|it| it.shape == Shape::Quoted);
    let mut heads = Vec::<Head>::new();
    for head in candidates.into_iter().filter(|head| lexemes[head.definer].is_any(definers)) {
        let Some(last) = heads.last() else {
            heads.push(head);
            continue;
        };
        let before = &lexemes[head.start - 1];
        let is_new_rule = match lexemes[head.start].indentation {
            // An indented line after a bar is the next alternative, whatever it holds.
            Some(column) => {
                !before.is_bar() || lexemes[last.start].indentation.is_none_or(|it| column <= it)
            }
            None if before.is(",") => lexemes[head.name].text.len() <= 2 && definers.len() > 1,
            None => !before.is(":") && (has_quotes || definers.len() > 1),
        };
        heads.extend((is_new_rule && head.start > last.definer).then_some(head));
    }
    heads
}

/// The head that ends at `definer`. It begins a line, perhaps after a number, or follows a separator.
fn head(lexemes: &[Lexeme], definer: usize) -> Option<Head> {
    if !lexemes[definer].is_any(&ARROWS) && !lexemes[definer].is_any(&OTHER_DEFINERS) {
        return None;
    }
    let is_word = |it: &Lexeme| it.shape == Shape::Word && !it.text.starts_with(char::is_numeric);
    let mut name = definer
        .checked_sub(1)
        .filter(|&at| is_word(&lexemes[at]) || lexemes[at].shape == Shape::Angled)?;
    // A definer that begins a line has no more than a name on the line above, or it adds an alternative.
    let is_on_one_line = lexemes[definer].indentation.is_none();
    // Several words and a colon are a heading.
    while is_on_one_line
        && !lexemes[definer].is(":")
        && definer - name < MAX_WORDS
        && lexemes[name].indentation.is_none()
        && lexemes[name - 1..=name].iter().all(is_word)
    {
        name -= 1;
    }
    let line_start = (name.saturating_sub(3)..=name).rfind(|&at| lexemes[at].indentation.is_some());
    let start = line_start.filter(|&start| is_numbering(&lexemes[start..name]));
    let follows_separator = || lexemes[name - 1].is_any(&[";", ".", ",", ":"]) && is_on_one_line;
    Some(Head { start: start.or_else(|| follows_separator().then_some(name))?, name, definer })
}

/// The length of the `2.` or `(2)` before an alternative that has a line of its own.
pub fn numbering_length(rest: &[Lexeme]) -> Option<usize> {
    rest.first()?.indentation?;
    let is_before_bar =
        |at: &usize| rest.get(*at).is_some_and(|it| it.is_bar() || it.is_any(&ARROWS));
    (2..=3).filter(is_before_bar).find(|&length| is_numbering(&rest[..length]))
}

/// Whether `prefix` is nothing, a bullet, or a number such as `2.` and `(2)`.
fn is_numbering(prefix: &[Lexeme]) -> bool {
    let is_number = |it: &Lexeme| it.text.starts_with(|c: char| c.is_ascii_digit());
    match prefix {
        [] => true,
        [bullet] if bullet.is_any(&["-", "*", "•"]) => true,
        _ => {
            prefix.iter().any(is_number)
                && prefix
                    .iter()
                    .all(|it| is_number(it) || it.is_any(&["(", ")", "[", "]", ".", ":"]))
        }
    }
}

/// Removes the marks that end rules. Where terminals have no quotes, a mark does so only if all have it.
pub fn drop_terminators(rules: &mut [WrittenRule], is_quoted: bool) {
    let ends_in = |rule: &WrittenRule, mark| rule.right.last().is_some_and(|it| it.is(mark));
    let all_end_in = |rules: &[WrittenRule], mark| rules.iter().all(|rule| ends_in(rule, mark));
    let is_list = rules.len() > 1 && all_end_in(&rules[..rules.len() - 1], ",");
    let has_full_stops = is_quoted || is_list || all_end_in(rules, ".");
    let has_semicolons = is_quoted || rules.len() > 1 && all_end_in(rules, ";");
    for at in 0..rules.len() {
        let shares_line = rules.get(at + 1).is_some_and(|next| {
            let last = rules[at].right.last();
            last.is_some_and(|it| {
                it.span.end() + next.left[0].gap.len() == next.left[0].span.start()
            }) && next.left[0].indentation.is_none()
        });
        let rule = &mut rules[at];
        let marks = [(".", has_full_stops), (";", has_semicolons), (",", is_list)];
        if shares_line || marks.iter().any(|&(mark, is_used)| is_used && ends_in(rule, mark)) {
            rule.right = &rule.right[..rule.right.len() - 1];
        }
    }
}
