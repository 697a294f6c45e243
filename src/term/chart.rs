//! Every reading of a text by the forms that a rule file declares.
//!
//! A lecturer's forms can overlap in any way, so the longest match is not always the right one. At
//! each offset this reader finds all the terms that begin there: first those that begin with a token,
//! then those that begin with a term that it has found. It remembers them, as a chart parser does.

use std::rc::Rc;

use super::declaration::{Declaration, Fixity};
use super::form::FormKind;
use super::glyph;
use super::left_corners::LeftCorners;
use super::literal::{self, continues_word, word};
use super::meta::Index;
use super::print::reindex;
use super::reading::{DEEPEST, Expectations, Expected, NameResolver, TextKind, WrongSort};
use super::signature::Signature;
use super::sort::Sort;
use super::symbol::{Symbol, intern};
use super::template::{Count, Piece, Slot};
use super::tree::{Shape, Term};
use super::unknown;
use crate::runtime::{FastMap, Ints, Value, arithmetic};
use crate::source::Span;
use crate::source::stack::ensure_sufficient_stack;

/// A chain of operators costs the square of its length, and an ambiguous one the cube.
const MOST_WORK: usize = 20_000_000;
/// The cost of one token. A reading with fewer is preferred, whatever its penalties.
const TOKEN: u32 = 16;
/// Two readings show an ambiguity as well as more would.
const MOST_READINGS: usize = 2;

/// A term, from a given offset to `end`.
#[derive(Clone)]
pub struct Reading<'a> {
    pub term: Term,
    pub end: usize,
    pub cost: u32,
    /// A hole has none, and fits any slot.
    sort: Option<Sort>,
    edges: Edges,
    shadowed_in: &'a [Sort],
    /// That of its outermost form.
    declaration: Option<&'a Declaration>,
}

/// How loosely the forms at the two ends of a term bind.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Edges {
    left: u8,
    right: u8,
    dangles: bool,
}

const CLOSED: Edges = Edges { left: u8::MAX, right: u8::MAX, dangles: false };

/// A declaration that is read up to `end`.
#[derive(Clone)]
struct Partial {
    arguments: Vec<Argument>,
    end: usize,
    cost: u32,
    edges: Edges,
}

#[derive(Clone)]
enum Argument {
    Term(Term),
    /// The last member, among the chart's. Lists share their beginnings, so none is copied.
    List(Option<usize>),
}

/// The terms that begin at one offset.
#[derive(Default)]
struct Found<'a> {
    all: Vec<Reading<'a>>,
    alike: FastMap<(usize, Option<Sort>, Edges, usize), Vec<usize>>,
}

pub struct Chart<'a, 'r> {
    signature: &'a Signature,
    text: &'a str,
    kind: TextKind,
    /// Whether a function may give a part of a phrase.
    pub may_compute: bool,
    resolver: &'r mut dyn NameResolver,
    expectations: &'r mut Expectations,
    memo: FastMap<(Sort, usize), Rc<[Reading<'a>]>>,
    /// Each member of a list, with the one before it.
    members: Vec<(Term, Option<usize>)>,
    depth: usize,
    work: usize,
}

impl<'a> Found<'a> {
    fn add(&mut self, reading: Reading<'a>) {
        let key = (reading.end, reading.sort, reading.edges, reading.shadowed_in.len());
        let alike = self.alike.entry(key).or_default();
        let mut rivals = alike.iter().map(|&at| &self.all[at]).filter(|it| it.cost <= reading.cost);
        if rivals.clone().count() < MOST_READINGS
            && rivals.all(|it| it.cost == reading.cost && it.term != reading.term)
        {
            alike.push(self.all.len());
            self.all.push(reading);
        }
    }
}

impl<'a> Reading<'a> {
    fn atom(term: Term, sort: Option<Sort>, end: usize, penalty: u32) -> Self {
        let cost = TOKEN + penalty;
        Self { term, end, cost, sort, edges: CLOSED, shadowed_in: &[], declaration: None }
    }
}

impl<'a, 'r> Chart<'a, 'r> {
    pub fn new(
        signature: &'a Signature,
        text: &'a str,
        kind: TextKind,
        resolver: &'r mut dyn NameResolver,
        expectations: &'r mut Expectations,
    ) -> Self {
        let (may_compute, memo, members, depth, work) = Default::default();
        Self {
            signature,
            text,
            kind,
            may_compute,
            resolver,
            expectations,
            memo,
            members,
            depth,
            work,
        }
    }

    /// The terms of `sort` that begin at `at`. For each end, those with the lowest cost.
    pub fn best_readings(&mut self, sort: Sort, at: usize) -> Vec<Reading<'a>> {
        let mut readings = self.fitting(sort, at);
        readings.sort_by_key(|reading| (std::cmp::Reverse(reading.end), reading.cost));
        let mut best = Vec::<Reading>::new();
        for reading in readings {
            let mut rivals = best.iter().rev().take_while(|it| it.end == reading.end);
            if rivals.all(|it| it.cost == reading.cost && it.term != reading.term) {
                best.push(reading);
            }
        }
        if self.expectations.is_too_deep { Vec::new() } else { best }
    }

    fn skip(&self, at: usize) -> usize {
        self.kind.skip(self.text, at)
    }

    fn fits(&self, sort: Sort, reading: &Reading) -> bool {
        let has_sort = match reading.declaration {
            Some(declaration) => self.signature.gives(declaration, sort, self.may_compute),
            None => reading.sort.is_none_or(|own| self.signature.includes(sort, own)),
        };
        has_sort && !reading.shadowed_in.contains(&sort)
    }

    fn fitting(&mut self, sort: Sort, at: usize) -> Vec<Reading<'a>> {
        let at = self.skip(at);
        let all = self.beginning_at(sort, at);
        self.work += all.len();
        let fitting = Vec::from_iter(all.iter().filter(|it| self.fits(sort, it)).cloned());
        if fitting.is_empty() {
            self.note_missing(sort, at, &all);
        }
        fitting
    }

    /// Notes that a term of `sort` should begin at `at`, where only `others` do.
    fn note_missing(&mut self, sort: Sort, at: usize, others: &[Reading]) {
        // The parts that a judgment can begin with say more than the word "judgment".
        let beginning = (sort == Sort::JUDGMENT && !self.kind.is_rule()).then(|| {
            let mut judgments = self.signature.declarations.iter().filter(|it| it.sort == sort);
            judgments.find_map(|it| Some(it.pieces[0].slot()?.sort))
        });
        self.expectations.note(at, Expected::Sort(beginning.flatten().unwrap_or(sort)));
        let longest = others.iter().rev().filter(|it| it.sort.is_some()).max_by_key(|it| it.end);
        // In a derivation, a message that quotes a single token is clear without its sort.
        let is_told = |it: &&Reading| at > 0 && (self.kind.is_rule() || it.declaration.is_some());
        if let Some(Reading { end, sort: Some(found), .. }) = longest.filter(is_told) {
            let wrong = WrongSort { place: at..*end, found: *found, wanted: sort };
            let known = &mut self.expectations.wrong_sort;
            *known = known.take().filter(|it| it.place.end >= *end).or(Some(wrong));
        }
    }

    /// The terms at `at` that are of `sort`, or that one of `sort` can begin with.
    fn beginning_at(&mut self, sort: Sort, at: usize) -> Rc<[Reading<'a>]> {
        if let Some(known) = self.memo.get(&(sort, at)) {
            return known.clone();
        }
        self.memo.insert((sort, at), Rc::default());
        self.expectations.is_too_deep |= self.depth > DEEPEST || self.work > MOST_WORK;
        if self.expectations.is_too_deep {
            return Rc::default();
        }
        self.depth += 1;
        let found: Rc<[_]> = ensure_sufficient_stack(|| self.find(sort, at)).into();
        self.depth -= 1;
        self.memo.insert((sort, at), found.clone());
        found
    }

    fn find(&mut self, sort: Sort, at: usize) -> Vec<Reading<'a>> {
        let declarations = &self.signature.declarations;
        let corners = self.signature.left_corners(sort, self.may_compute);
        let mut found = Found::default();
        self.atoms(&corners, at).into_iter().for_each(|atom| found.add(atom));
        self.parenthesised(sort, at).into_iter().for_each(|group| found.add(group));
        for position in corners.prefix.before(&self.text[at..]) {
            self.complete(&declarations[position], None, at, &mut found);
        }
        let mut next = 0;
        while let Some(first) = found.all.get(next).cloned().filter(|_| self.work <= MOST_WORK) {
            next += 1;
            for position in corners.infix.before(&self.text[self.skip(first.end)..]) {
                self.complete(&declarations[position], Some(&first), at, &mut found);
            }
        }
        self.expectations.is_too_deep |= self.work > MOST_WORK;
        found.all
    }

    fn atoms(&mut self, corners: &LeftCorners, at: usize) -> Vec<Reading<'a>> {
        let (rest, mut atoms) = (&self.text[at..], Vec::new());
        if rest.starts_with('?') {
            return vec![Reading::atom(Term::hole(), None, at + 1, 4)];
        }
        let sorts = corners.sorts.iter().filter(|&&it| self.signature.includes(Sort::ANY, it));
        for &sort in sorts.clone() {
            if let Some((term, length)) = self.resolver.lookup(rest, sort) {
                let own = if let Shape::Meta(meta) = term.shape() { meta.sort } else { sort };
                let penalty = u32::from(self.resolver.is_computed(&rest[..length], &term));
                atoms.push(Reading::atom(term, Some(own), at + length, penalty));
            }
        }
        let penalty = if atoms.is_empty() { 1 } else { 4 };
        atoms.extend(self.value(at));
        if !self.resolver.excludes_identifier(rest) {
            atoms.extend(self.identifier(at, penalty));
        }
        if let TextKind::Derivation { has_unknowns: true, .. } = self.kind
            && let Some((term, length)) = unknown::read(rest)
        {
            // Where a program could have it as a name, it is one.
            let is_name = self.signature.identifier_length(rest) > 0;
            let without_names =
                sorts.filter(|&&sort| !is_name || !self.signature.includes(sort, Sort::ID));
            let read = |&sort| Reading::atom(term.clone(), Some(sort), at + length, 8);
            atoms.extend(without_names.map(read));
        }
        atoms
    }

    fn value(&self, at: usize) -> Option<Reading<'a>> {
        let rest = &self.text[at..];
        let marked = rest.strip_prefix('~');
        let (value, after) = literal::value(marked.unwrap_or(rest), &Sort::PREDEFINED)?;
        let value = match marked {
            Some(_) => arithmetic::negate(&value, Ints::Exact).ok()?,
            None => value,
        };
        // `Infinity` is a value, but no program has it as a literal.
        let is_word = rest.starts_with(['I', 'N', '∞']);
        let has_sign = rest.starts_with(['-', '−']);
        let sort = match Sort::of(&value) {
            _ if is_word => Sort::DOUBLE,
            // Nor is `-0` a numeral.
            sort if has_sign && sort == Sort::NUMERAL => Sort::INT,
            sort => sort,
        };
        let end = self.text.len() - after.len();
        let atom = Reading::atom(self.resolver.value(rest, Term::value(value)), Some(sort), end, 0);
        let shadowed_in = if has_sign { &self.signature.sorts_with_negation[..] } else { &[] };
        Some(Reading { shadowed_in, ..atom })
    }

    /// A rule writes an identifier in quotes or declares it, because another word is likely a slip.
    fn identifier(&self, at: usize, penalty: u32) -> Option<Reading<'a>> {
        let rest = &self.text[at..];
        let (name, length) = match literal::value(rest, &[Sort::STRING]) {
            Some((Value::String(name), after)) if self.kind.is_rule() => {
                (name.to_string(), rest.len() - after.len())
            }
            _ if self.kind.is_rule() && !self.signature.literal_names.contains(&word(rest)) => {
                return None;
            }
            _ => {
                let length = self.signature.identifier_length(rest);
                (rest[..length].to_owned(), length)
            }
        };
        let is_whole = !rest[length..].starts_with(|c| matches!(c, '₀'..='₉' | '′' | '″'));
        let is_name = !name.is_empty() && self.signature.identifier_length(&name) == name.len();
        (is_whole && is_name && !self.signature.keywords.contains(name.as_str())).then(|| {
            let term = Term::name(name).with_span(self.span(at, at + length));
            Reading::atom(term, Some(Sort::ID), at + length, penalty)
        })
    }

    fn parenthesised(&mut self, sort: Sort, at: usize) -> Vec<Reading<'a>> {
        if !self.text[at..].starts_with('(') {
            return Vec::new();
        }
        let (signature, is_rule) = (self.signature, self.kind.is_rule());
        let inner = self.beginning_at(sort, self.skip(at + 1));
        let close = |reading: &Reading<'a>| {
            let end = self.token(&[")"], reading.end, true)?;
            // `(x)` is an expression, and cannot stand where only a name can.
            let is_name = reading.sort == Some(Sort::ID) && !is_rule;
            let shadowed_in = if is_name { &[Sort::ID] } else { reading.shadowed_in };
            let cost = reading.cost + 2 * TOKEN;
            Some(Reading { end, cost, edges: CLOSED, shadowed_in, ..reading.clone() })
        };
        // `(double) x` declares nothing: productions put no lone keyword in parentheses.
        let is_keyword = |it: &Declaration| {
            it.fixity.in_productions.is_some()
                && it.form.word().is_some()
                && !signature.includes(it.sort, Sort::ID)
        };
        let can_be_grouped = |it: &&Reading| {
            it.sort != Some(Sort::JUDGMENT) && (is_rule || !it.declaration.is_some_and(is_keyword))
        };
        inner.iter().filter(can_be_grouped).filter_map(close).collect()
    }

    /// The offset after the token with these `spellings`, if it stands at `at`.
    fn token(&mut self, spellings: &[Symbol], at: usize, is_needed: bool) -> Option<usize> {
        let at = self.skip(at);
        let end = token_length(&self.text[at..], spellings).map(|length| at + length);
        if end.is_none() && is_needed {
            self.expectations.note(at, Expected::Token(spellings[0]));
        }
        end
    }

    /// Adds each way to read `declaration` from `at`, with `first` as the first term in it.
    fn complete(
        &mut self,
        declaration: &'a Declaration,
        first: Option<&Reading<'a>>,
        at: usize,
        found: &mut Found<'a>,
    ) {
        let can_begin = match (declaration.pieces[0].slot(), first) {
            (Some(slot), Some(first)) => self.fits(slot.sort, first),
            (Some(slot), None) => slot.is_list(),
            (None, first) => first.is_none(),
        };
        if !can_begin || !self.has_first_token(declaration, first.map_or(at, |first| first.end)) {
            return;
        }
        let left = declaration.fixity.left.or(declaration.fixity.in_productions);
        let edges = Edges { left: left.unwrap_or(u8::MAX), ..CLOSED };
        let start = Partial { arguments: Vec::new(), end: at, cost: 0, edges };
        let mut partials = vec![start];
        let mut is_needed = declaration.is_expected;
        for (position, piece) in declaration.pieces.iter().enumerate() {
            let given = (position == 0).then(|| Vec::from_iter(first.cloned()));
            match piece {
                Piece::Literal(literal) => {
                    for spellings in &literal.tokens {
                        partials.retain_mut(|partial| {
                            let end = self.token(spellings, partial.end, is_needed);
                            let Some(end) = end else { return false };
                            let is_cut = self.cuts_a_token(spellings[0], end);
                            (partial.end, partial.cost) =
                                (end, partial.cost + TOKEN + u32::from(is_cut));
                            // Signs that are printed without a space, as in `**p`, must be read back.
                            !is_cut || !literal.unicode.ends_with(' ')
                        });
                        is_needed = true;
                    }
                }
                Piece::Slot(slot) if slot.is_list() => {
                    let lists = |partial| self.lists(*slot, partial, given.clone());
                    partials = partials.into_iter().flat_map(lists).collect();
                }
                Piece::Slot(slot) => {
                    let mut longer = Vec::new();
                    for partial in &partials {
                        let operands = match &given {
                            Some(given) => given.clone(),
                            None if is_needed => self.fitting(slot.sort, partial.end),
                            None => self.quietly(|chart| chart.fitting(slot.sort, partial.end)),
                        };
                        if slot.count == Count::Optional && operands.is_empty() {
                            longer.extend(self.without_operand(slot.sort, partial));
                        }
                        let each = |it| with_operand(declaration, position, partial, it);
                        longer.extend(operands.into_iter().filter_map(each));
                    }
                    partials = longer;
                }
            }
            self.work += partials.len();
            if partials.is_empty() || self.work > MOST_WORK {
                return;
            }
        }
        for partial in partials {
            self.finish(declaration, partial, at).into_iter().for_each(|it| found.add(it));
        }
    }

    /// Whether a program would have a longer token than the one that ends at `end`. So `x+++y` is
    /// read as `x++ + y`.
    fn cuts_a_token(&self, token: Symbol, end: usize) -> bool {
        let is_sign = |text: &str| {
            text.chars().all(|c| c.is_ascii_punctuation()) && self.signature.keywords.contains(text)
        };
        let longer = end.checked_sub(token.len()).and_then(|start| self.text.get(start..=end));
        longer.is_some_and(|it| it.starts_with(token) && is_sign(token) && is_sign(it))
    }

    /// `partial` with the empty sequence in an optional slot. A sequence is as long as it can be, so
    /// this is tried only where no term follows.
    fn without_operand(&self, sort: Sort, partial: &Partial) -> Option<Partial> {
        let empty = Argument::Term(self.signature.empty_sequence(sort)?);
        let arguments = [&partial.arguments[..], &[empty]].concat();
        Some(Partial { arguments, cost: partial.cost + 1, ..*partial })
    }

    /// Whether the token that `declaration` needs after its first term, or at its start, is at `at`.
    /// Most declarations fail here, before anything is allocated for them.
    fn has_first_token(&mut self, declaration: &Declaration, at: usize) -> bool {
        match &declaration.pieces[..] {
            [Piece::Slot(slot), ..] if slot.is_list() => true,
            [Piece::Literal(literal), ..] | [Piece::Slot(_), Piece::Literal(literal), ..] => {
                let is_needed = declaration.is_expected;
                literal
                    .tokens
                    .first()
                    .is_none_or(|first| self.token(first, at, is_needed).is_some())
            }
            _ => true,
        }
    }

    /// Runs `read`, and takes back what it has noted unless it has found something.
    fn quietly(&mut self, read: impl FnOnce(&mut Self) -> Vec<Reading<'a>>) -> Vec<Reading<'a>> {
        let Expectations { furthest, ref expected, ref wrong_sort, .. } = *self.expectations;
        let before = (furthest, expected.clone(), wrong_sort.clone());
        let readings = read(self);
        if readings.is_empty() {
            let now = &mut *self.expectations;
            (now.furthest, now.expected, now.wrong_sort) = before;
        }
        readings
    }

    /// `partial` with each list that can follow it. `given` holds the first member, if that is read.
    fn lists(&mut self, slot: Slot, partial: Partial, given: Option<Vec<Reading>>) -> Vec<Partial> {
        let separator = glyph::spellings(intern(slot.separator().trim()));
        let is_read = given.as_ref().is_some_and(|given| !given.is_empty());
        let step = if slot.separator().trim().is_empty() { 1 } else { TOKEN };
        let mut lists = vec![(None, partial.end, 0)];
        let mut next = 0;
        while let Some(&(last, end, cost)) = lists.get(next).filter(|_| self.work <= MOST_WORK) {
            next += 1;
            let start = if last.is_some() { self.token(&separator, end, false) } else { Some(end) };
            let is_cheaper = |list: &(_, usize, u32)| list.1 == end && list.2 < cost;
            let is_beaten = lists[next..].iter().take(16).any(is_cheaper);
            let Some(start) = start.filter(|_| !is_beaten) else { continue };
            let members = match &given {
                Some(given) if last.is_none() => given.clone(),
                _ => self.fitting(slot.sort, start),
            };
            let plain = members.into_iter().map(|it| ((it.term, last), it.end, it.cost));
            let ranges = self.ellipses(slot, &separator, last, start);
            for (member, longer, more) in plain.chain(ranges).filter(|it| it.1 > end) {
                let (recent, total) = (lists.iter().rev().take(16), cost + more + step);
                let mut rivals = recent.filter(|list| list.1 == longer && list.2 <= total);
                if rivals.clone().count() < MOST_READINGS && rivals.all(|list| list.2 == total) {
                    self.members.push(member);
                    lists.push((Some(self.members.len() - 1), longer, total));
                }
                self.work += 1;
            }
        }
        let with_list = |(last, end, cost): (_, _, u32)| {
            let arguments = [&partial.arguments[..], &[Argument::List(last)]].concat();
            Partial { arguments, end, cost: partial.cost + cost, ..partial }
        };
        let may_be_empty = matches!(slot.count, Count::List { may_be_empty: true, .. });
        lists.into_iter().skip(usize::from(is_read || !may_be_empty)).map(with_list).collect()
    }

    /// If `…, eₙ` stands at `at` after the member `e₁`: one member in place of all those, its end
    /// and its cost.
    fn ellipses(
        &mut self,
        slot: Slot,
        separator: &[Symbol],
        last: Option<usize>,
        at: usize,
    ) -> Vec<((Term, Option<usize>), usize, u32)> {
        let Some((first, before)) =
            last.filter(|_| self.kind.is_rule()).map(|it| self.members[it].clone())
        else {
            return Vec::new();
        };
        let dots = self.token(&glyph::spellings("…"), at, false);
        let Some(start) = dots.and_then(|end| self.token(separator, end, true)) else {
            return Vec::new();
        };
        let range = |last: Reading| {
            let each = reindex(&last.term, Index::Last, Index::Each);
            let is_regular =
                each != last.term && reindex(&each, Index::Each, Index::At(1)) == first;
            is_regular.then(|| ((Term::repeat(each), before), last.end, last.cost))
        };
        self.fitting(slot.sort, start).into_iter().filter_map(range).collect()
    }

    fn finish(
        &mut self,
        declaration: &'a Declaration,
        Partial { arguments, end, cost, edges }: Partial,
        at: usize,
    ) -> Option<Reading<'a>> {
        let mut parts = vec![Term::omitted(); declaration.form.slots().count()];
        for (slot, argument) in declaration.pieces.iter().filter_map(Piece::slot).zip(arguments) {
            parts[usize::from(slot.argument)] = match argument {
                Argument::Term(term) => term,
                Argument::List(last) => {
                    let backwards = std::iter::successors(last, |&it| self.members[it].1);
                    let members = Vec::from_iter(backwards.map(|it| self.members[it].0.clone()));
                    self.work += members.len();
                    if members.len() == 1
                        && !matches!(members[0].shape(), Shape::Repeat(_))
                        && declaration.is_tuple()
                    {
                        return None;
                    }
                    Term::list(members.into_iter().rev())
                }
            };
        }
        Some(Reading {
            term: Term::apply(declaration.form, parts).with_span(self.span(at, end)),
            end,
            cost: cost + declaration.penalty,
            sort: Some(declaration.sort),
            edges,
            shadowed_in: &declaration.shadowed_in,
            declaration: Some(declaration),
        })
    }

    /// The terms of a rule have no place, since a span always points into a program.
    fn span(&self, start: usize, end: usize) -> Span {
        if self.kind.is_rule() { Span::default() } else { Span::new(start, end) }
    }
}

/// The length of the longest of `spellings` that begins `text`.
pub fn token_length(text: &str, spellings: &[Symbol]) -> Option<usize> {
    let is_here = |spelling: &&Symbol| {
        let after = text.strip_prefix(**spelling);
        after.is_some_and(|after| !after.starts_with(continues_word) || !is_word(spelling))
    };
    let begins_alike = |spelling: &&Symbol| {
        spelling.bytes().next().is_none_or(|it| text.as_bytes().first() == Some(&it))
    };
    spellings.iter().filter(begins_alike).filter(is_here).map(|spelling| spelling.len()).max()
}

/// Whether a letter after `token` would make it a longer word. One Greek letter is a symbol: `λx`.
fn is_word(token: &str) -> bool {
    token.ends_with(char::is_alphanumeric) && (token.is_ascii() || token.chars().count() > 1)
}

/// `partial` with `operand` in the slot at `position`, unless the binding powers forbid that.
fn with_operand(
    declaration: &Declaration,
    position: usize,
    partial: &Partial,
    operand: Reading,
) -> Option<Partial> {
    let (fixity, mut edges) = (declaration.fixity, partial.edges);
    if fixity.guarded == Some(position) && operand.edges.dangles {
        return None;
    }
    if let Some(power) = fixity.left.filter(|_| position == 0) {
        edges.left = Some(operand.edges.left.min(power))
            .filter(|_| operand.edges.right > Fixity::bound(power))?;
    }
    if let Some(power) = fixity.right.filter(|_| position + 1 == declaration.pieces.len()) {
        edges.right = Some(operand.edges.right.min(power))
            .filter(|_| operand.edges.left > Fixity::bound(power))?;
        edges.dangles = fixity.dangles || operand.edges.dangles;
    }
    // An equation is read at the sort of its left side, and failing that at its right side's.
    let slot = declaration.pieces[position].slot()?;
    let own = operand.sort.map(|own| if own == Sort::NUMERAL { Sort::INT } else { own });
    let is_widened = declaration.form.kind == FormKind::Equation && own != Some(slot.sort);
    let penalty = if !is_widened {
        0
    } else if position == 0 {
        4
    } else {
        2
    };
    let arguments = [&partial.arguments[..], &[Argument::Term(operand.term)]].concat();
    Some(Partial {
        arguments,
        end: operand.end,
        cost: partial.cost + operand.cost + penalty,
        edges,
    })
}
