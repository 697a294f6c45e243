//! One form as it is written, with its lists and its tags.

use super::errors::{Result, ensure_at_most, malformed};
use super::tokens::{Token, TokenKind, literal, span_of};
use crate::source::Span;
use crate::source::wording::quote;
use crate::term::template::{Count, Piece, Slot};
use crate::term::{Index, Meta, Sort, intern};

/// The arguments in which a binder binds are the bits of one word.
const MOST_SLOTS: usize = 30;
const MOST_TOKENS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    Neither,
}

/// `[left 3]`
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Level {
    pub associativity: Associativity,
    pub number: u32,
}

/// A tag of one word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    /// The form puts a map on top of a stack.
    Stack,
    /// The judgment is derived once for each phrase, and cited after that.
    Shared,
    /// A long derivation is cut at the steps of this judgment.
    Section,
}

const MARKS: [(&str, Mark); 3] =
    [("stack", Mark::Stack), ("shared", Mark::Shared), ("section", Mark::Section)];

#[derive(Clone)]
pub struct WrittenForm {
    pub pieces: Vec<Piece>,
    /// The metavariables in each slot. A list such as `x₁ = e₁, …, xₙ = eₙ` has several.
    pub names: Vec<Vec<Meta>>,
    /// Its tokens without the sorts of its slots. Forms of one shape are one constructor.
    pub shape: String,
    pub level: Option<Level>,
    /// A slot that binds, and one in which it does.
    pub binders: Vec<(usize, usize)>,
    /// The slots that `[gives …]` names.
    pub results: Vec<usize>,
    marks: Vec<Mark>,
    /// For each list whose members have more than one token: their sort, and their form.
    pub members: Vec<(Sort, WrittenForm)>,
    pub span: Span,
}

/// Where `e₁, …, eₙ` stands among the tokens of a form.
struct Range {
    start: usize,
    member_length: usize,
    separator_length: usize,
}

impl Range {
    fn end(&self) -> usize {
        self.start + 2 * (self.member_length + self.separator_length) + 1
    }

    /// The range around the ellipsis at `at`, with the shortest member that fits.
    fn around(tokens: &[Token], at: usize) -> Option<Self> {
        let sizes = (1..=at).flat_map(|member| [(member, 1), (member, 0)]);
        let mut ranges = sizes.filter_map(|(member_length, separator_length)| {
            let start = at.checked_sub(member_length + separator_length)?;
            Some(Self { start, member_length, separator_length })
        });
        ranges.find(|range| range.end() <= tokens.len() && range.is_regular(tokens, at))
    }

    fn is_regular(&self, tokens: &[Token], at: usize) -> bool {
        let first = &tokens[self.start..][..self.member_length];
        let last = &tokens[self.end() - self.member_length..self.end()];
        let correspond = |(a, b): (&Token, &Token)| match (a.slot(), b.slot()) {
            (Some(a), Some(b)) => {
                a.family == b.family && (a.index, b.index) == (Index::At(1), Index::Last)
            }
            (None, None) => a.text == b.text && !matches!(a.kind, TokenKind::Ellipsis),
            _ => false,
        };
        let (before, after) = (&tokens[at - 1], &tokens[at + 1]);
        first.iter().any(|token| token.slot().is_some())
            && first.iter().zip(last).all(correspond)
            && (self.separator_length == 0
                || before.slot().is_none() && correspond((before, after)))
    }
}

impl WrittenForm {
    /// Reads `tokens`, which stand at or after `place`.
    pub fn read(tokens: &[Token], place: Span) -> Result<Self> {
        ensure_at_most(tokens.len(), MOST_TOKENS, "tokens in a form", span_of(tokens))?;
        let (mut tokens, mut tags) = (tokens, Vec::new());
        while let Some((before, tag)) = last_tag(tokens) {
            tags.push(tag);
            tokens = before;
        }
        if tokens.is_empty() {
            let fix = "write a form here; a `|` that is part of a form stands in quotes";
            return Err(malformed(place, "a form is missing", fix));
        }
        let mut form = Self::without_tags(tokens)?;
        ensure_at_most(form.names.len(), MOST_SLOTS, "slots in a form", form.span)?;
        tags.into_iter().rev().try_for_each(|tag| form.add_tag(tag))?;
        Ok(form)
    }

    fn without_tags(tokens: &[Token]) -> Result<Self> {
        let (span, shape) = (span_of(tokens), String::new());
        let (pieces, names, level, binders, results, marks, members) = Default::default();
        let mut form = Self { pieces, names, shape, level, binders, results, marks, members, span };
        let (ranges, mut literals, mut at) = (ranges(tokens)?, Vec::new(), 0);
        while let Some(token) = tokens.get(at) {
            let (range, is_spaced) =
                (ranges.iter().find(|it| it.start == at), token.is_spaced && at > 0);
            at = range.map_or(at + 1, Range::end);
            if range.is_none() && token.slot().is_none() {
                form.shape.extend([token.text, " "]);
                literals.push((token.text, is_spaced));
                continue;
            }
            if !literals.is_empty() || !form.pieces.is_empty() {
                let is_spaced = is_spaced || literals.is_empty();
                form.pieces
                    .push(Piece::Literal(literal(&std::mem::take(&mut literals), is_spaced)));
            }
            match (range, token.slot()) {
                (Some(range), _) => form.add_list(&tokens[range.start..], range)?,
                (_, meta) => meta
                    .into_iter()
                    .for_each(|it| form.add_slot(it.sort, Count::One, vec![it.clone()])),
            }
        }
        form.pieces
            .extend((!literals.is_empty()).then(|| Piece::Literal(literal(&literals, false))));
        if let Some(Piece::Literal(first)) = form.pieces.first_mut() {
            first.ascii = first.ascii.trim_start().to_owned();
        }
        if let Some(Piece::Literal(last)) = form.pieces.last_mut() {
            last.ascii.truncate(last.ascii.trim_end().len());
        }
        Ok(form)
    }

    fn add_slot(&mut self, sort: Sort, count: Count, names: Vec<Meta>) {
        let argument = self.names.len() as u8;
        self.pieces.push(Piece::Slot(Slot { count, argument, ..Slot::of(sort) }));
        self.names.push(names);
        self.shape += "\0 ";
    }

    fn add_list(&mut self, tokens: &[Token], range: &Range) -> Result<()> {
        let (member, rest) = tokens.split_at(range.member_length);
        let space = |token: &Token| if token.is_spaced { " " } else { "" };
        let separator = match range.separator_length {
            0 => " ".to_owned(),
            _ => [space(&rest[0]), rest[0].text, " "].concat(),
        };
        let form = Self::without_tags(member)?;
        self.shape += &format!("\0[{}\0{}\0] ", form.shape, separator.trim());
        let names = form.names.concat();
        let sort = match member {
            [_] => names[0].sort,
            // The parentheses tell it from a sort of maps, such as `Id ↦ Type`.
            _ => Sort::new(&format!("({})", form.outline())),
        };
        self.members.extend((member.len() > 1).then_some((sort, form)));
        self.add_slot(
            sort,
            Count::List { separator: intern(&separator), may_be_empty: true },
            names,
        );
        Ok(())
    }

    /// `tag` is without its brackets.
    fn add_tag(&mut self, tag: &[Token]) -> Result<()> {
        let associativity = match tag[0].text {
            "left" => Associativity::Left,
            "right" => Associativity::Right,
            "nonassoc" => Associativity::Neither,
            "gives" => {
                self.results.extend(self.slots_named(&tag[1..], tag)?);
                return Ok(());
            }
            "optional" | "nonempty" => return self.change_counts(tag),
            "binds" => return self.add_binders(tag),
            word => {
                self.marks.extend(MARKS.iter().filter(|it| it.0 == word).map(|it| it.1));
                return Ok(());
            }
        };
        let number = if let [_, number] = tag { number.text.parse().ok() } else { None };
        let Some(number) = number.filter(|_| self.level.is_none()) else {
            let message = "a form has one level, which is a whole number";
            return Err(malformed(span_of(tag), message, "write it as in `[left 2]`"));
        };
        self.level = Some(Level { associativity, number });
        Ok(())
    }

    fn change_counts(&mut self, tag: &[Token]) -> Result<()> {
        let named = self.slots_named(&tag[1..], tag)?;
        for (position, piece) in self.pieces.iter_mut().enumerate() {
            let Piece::Slot(slot) = piece else { continue };
            slot.count = match (slot.count, tag[0].text) {
                _ if !named.contains(&slot.argument.into()) => continue,
                (Count::One, "optional") if position > 0 => {
                    self.shape += &format!("\0optional {position} ");
                    Count::Optional
                }
                (Count::List { separator, .. }, "nonempty") => {
                    Count::List { separator, may_be_empty: false }
                }
                _ => {
                    let fix =
                        "`nonempty` names a list, and `optional` a slot after the first piece";
                    return Err(malformed(span_of(tag), "this tag does not suit that slot", fix));
                }
            };
        }
        Ok(())
    }

    fn add_binders(&mut self, tag: &[Token]) -> Result<()> {
        let at = tag.iter().position(|token| token.is("in")).ok_or_else(|| {
            malformed(span_of(tag), "this does not say where it binds", "write `[binds x in e]`")
        })?;
        let scopes = self.slots_named(&tag[at + 1..], tag)?;
        for binder in self.slots_named(&tag[1..at], tag)? {
            self.binders.extend(scopes.iter().map(|&scope| (binder, scope)));
        }
        Ok(())
    }

    /// The slots of the metavariables among `tokens`, which are part of `tag`.
    fn slots_named(&self, tokens: &[Token], tag: &[Token]) -> Result<Vec<usize>> {
        let is_separator = |token: &&Token| {
            token.is(",") || token.is("and") || matches!(token.kind, TokenKind::Ellipsis)
        };
        let mut slots = Vec::new();
        for token in tokens.iter().filter(|token| !is_separator(token)) {
            let found = token.slot().map(|meta| self.slots_of(meta)).unwrap_or_default();
            let [slot] = found[..] else {
                let problem = if found.is_empty() { "no slot" } else { "several slots" };
                let message = format!("the form has {problem} called {}", quote(token.text));
                let fix =
                    "name a slot exactly as the form does; a `|` within a form stands in quotes";
                return Err(malformed(token.span, message, fix));
            };
            slots.extend(Some(slot).filter(|slot| !slots.contains(slot)));
        }
        match slots.is_empty() {
            true => Err(malformed(span_of(tag), "this tag names no slot", "add a metavariable")),
            false => Ok(slots),
        }
    }

    /// A list goes by any of its metavariables, with any subscript.
    fn slots_of(&self, meta: &Meta) -> Vec<usize> {
        let having = |is_meant: &dyn Fn(Slot, &Meta) -> bool| {
            let slots = self.slots().zip(&self.names).enumerate();
            let own = slots.filter(|(_, (slot, names))| names.iter().any(|it| is_meant(*slot, it)));
            Vec::from_iter(own.map(|(at, _)| at))
        };
        let exact = having(&|_, own| (own.family, own.index) == (meta.family, meta.index));
        if exact.is_empty() {
            having(&|slot, own| slot.is_list() && own.family == meta.family)
        } else {
            exact
        }
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> + Clone {
        self.pieces.iter().filter_map(Piece::slot)
    }

    pub fn has_mark(&self, mark: Mark) -> bool {
        self.marks.contains(&mark)
    }

    /// Its pieces, for arguments that are the given slots, then `subject`, and then the results.
    pub fn pieces_with_results_last(&self, subject: Option<usize>) -> Vec<Piece> {
        let mut order = Vec::from_iter(0..self.names.len());
        order.sort_by_key(|&slot| (self.results.contains(&slot), Some(slot) == subject));
        let mut pieces = self.pieces.clone();
        for piece in &mut pieces {
            if let Piece::Slot(slot) = piece {
                let position = order.iter().position(|&own| own == usize::from(slot.argument));
                slot.argument = position.unwrap_or_default() as u8;
            }
        }
        pieces
    }

    /// The metavariable, if the form is nothing else.
    pub fn lone_metavariable(&self) -> Option<&Meta> {
        let is_lone = matches!(self.pieces[..], [Piece::Slot(slot)] if !slot.is_list());
        self.names.first()?.first().filter(|_| is_lone)
    }

    /// Its text, with each slot as the name of its sort.
    pub fn outline(&self) -> String {
        let text = |piece: &Piece| match piece {
            Piece::Literal(literal) => literal.unicode,
            Piece::Slot(slot) => slot.sort.name,
        };
        self.pieces.iter().map(text).collect()
    }
}

fn ranges(tokens: &[Token]) -> Result<Vec<Range>> {
    let mut ranges = Vec::<Range>::new();
    for (at, token) in
        tokens.iter().enumerate().filter(|it| matches!(it.1.kind, TokenKind::Ellipsis))
    {
        let is_apart = |range: &Range| ranges.last().is_none_or(|last| last.end() <= range.start);
        ranges.push(Range::around(tokens, at).filter(is_apart).ok_or_else(|| {
            let fix = "write a list as `e₁, …, eₙ` or `e1, ..., e_n`, and literal dots in quotes";
            malformed(token.span, "these dots do not stand between a first and a last member", fix)
        })?);
    }
    Ok(ranges)
}

/// The tokens before the tag that ends `tokens`, and those within its brackets.
pub fn last_tag(tokens: &[Token]) -> Option<(&[Token], &[Token])> {
    let (_, inside) = tokens.split_last().filter(|(last, _)| last.is("]"))?;
    let open = inside.iter().rposition(|token| token.is("["))?;
    let tag = &inside[open + 1..];
    let is_level =
        ["left", "right", "nonassoc"].iter().any(|word| tag.first().is_some_and(|it| it.is(word)))
            && tag.iter().all(|token| token.slot().is_none());
    let names_slots = ["binds", "gives", "optional", "nonempty"];
    let names_slots = names_slots.iter().any(|word| tag.first().is_some_and(|it| it.is(word)));
    let is_mark = matches!(tag, [only] if MARKS.iter().any(|(word, _)| only.is(word)));
    (is_level || names_slots || is_mark).then_some((&inside[..open], tag))
}
