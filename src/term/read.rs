//! From text to a term of a given sort.
//!
//! The grammar is a language's table of templates, whose alternatives share prefixes at will.
//! So this reader takes the longest match and remembers each answer, which chumsky does not do.
//! For the forms that a rule file declares, it asks `chart.rs` for all the readings instead.

use super::chart::Chart;
use super::form::{EMPTY, FormKind};
use super::glyph;
use super::literal::{self, continues_word, word};
use super::meta::Index;
use super::notation::{Edition, Notation, Production, Productions};
use super::print::reindex;
use super::reading::{DEEPEST, Expectations, Expected, WrongSort};
pub use super::reading::{NameResolver, NoNames};
use super::sort::Sort;
use super::symbol::Symbol;
use super::template::{Count, Piece, Slot};
use super::tree::Term;
use crate::runtime::FastMap;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::{join_list, quote};

#[derive(Clone)]
pub struct Match {
    pub term: Term,
    pub end: usize,
    level: u8,
}

pub struct Reader<'a> {
    notation: &'a Notation,
    /// A rule file has none, because it holds the rules of every edition.
    edition: Option<Edition>,
    text: &'a str,
    resolver: &'a mut dyn NameResolver,
    memo: FastMap<(u64, usize), Option<Match>>,
    depth: usize,
    expectations: Expectations,
}

/// Where the reader got no further.
#[derive(Clone)]
pub struct ReadFailure {
    pub at: usize,
    pub message: String,
    /// Whether a name could have stood there.
    pub wants_term: bool,
    pub wants_identifier: bool,
    /// Whether a term of another sort stands there.
    pub has_wrong_sort: bool,
    pub is_too_deep: bool,
}

impl<'a> Reader<'a> {
    pub fn new(
        notation: &'a Notation,
        edition: Option<Edition>,
        text: &'a str,
        resolver: &'a mut dyn NameResolver,
    ) -> Self {
        Self {
            notation,
            edition,
            text,
            resolver,
            memo: FastMap::default(),
            depth: 0,
            expectations: Expectations::default(),
        }
    }

    /// The whole text, as a term of `sort`.
    pub fn whole(&mut self, sort: Sort) -> Option<Term> {
        self.whole_readings(sort).into_iter().next()
    }

    /// Each way to read the whole text as a term of `sort`.
    pub fn whole_readings(&mut self, sort: Sort) -> Vec<Term> {
        let mut readings = self.readings(sort, 0);
        if self.notation.signature().is_none() {
            readings.extend(self.term(Slot::of(sort), 0));
        }
        readings.retain(|reading| self.is_end(reading.end));
        readings.into_iter().map(|reading| reading.term).collect()
    }

    /// Each way to read a term of `sort` from `at` that does not begin with another.
    pub fn readings(&mut self, sort: Sort, at: usize) -> Vec<Match> {
        if let Some(signature) = self.notation.signature() {
            let (is_rule, expectations) = (self.edition.is_none(), &mut self.expectations);
            let mut chart = Chart::new(signature, self.text, is_rule, self.resolver, expectations);
            let readings = chart.best_readings(sort, at).into_iter();
            return readings
                .map(|it| Match { term: it.term, end: it.end, level: u8::MAX })
                .collect();
        }
        let Some(productions) = self.notation.productions(sort) else { return Vec::new() };
        let read = |production| self.production(production, Vec::new(), at);
        productions.prefix.iter().filter_map(read).collect()
    }

    /// Whether nothing but a comment follows `at`.
    pub fn is_end(&mut self, at: usize) -> bool {
        let at = self.skip(at);
        let is_end = at == self.text.len() || is_comment(&self.text[at..]);
        if !is_end {
            self.expectations.note(at, Expected::End);
        }
        is_end
    }

    /// The offset after `token`, if it stands at `at`.
    pub fn token(&mut self, spellings: &[Symbol], at: usize) -> Option<usize> {
        let at = self.skip(at);
        let is_here = |spelling: &&&str| {
            let rest = self.text[at..].strip_prefix(**spelling);
            rest.is_some_and(|rest| !self.continues_token(spelling, rest))
        };
        let end = spellings.iter().find(is_here).map(|spelling| at + spelling.len());
        if end.is_none() {
            self.expectations.note(at, Expected::Token(spellings[0]));
        }
        end
    }

    /// A token is as long as it can be, as in a program: `x+++y` holds no `++y`.
    fn continues_token(&self, token: &str, rest: &str) -> bool {
        if token.ends_with(char::is_alphanumeric) {
            return rest.starts_with(continues_word);
        }
        let plain = |c: char| if c == '−' { '-' } else { c };
        let longer = token.chars().chain(rest.chars().next()).map(plain);
        let symbols = self.edition.map_or(&[][..], |edition| edition.lexicon.symbols);
        !rest.is_empty() && symbols.iter().any(|symbol| symbol.chars().eq(longer.clone()))
    }

    pub fn failure(&self) -> ReadFailure {
        let wrong_sort = self.expectations.wrong_sort.as_ref().filter(|it| {
            self.skip(it.place.end) >= self.expectations.furthest && !self.expectations.is_too_deep
        });
        if let Some(WrongSort { place, found, wanted }) = wrong_sort {
            let (text, wanted) =
                (quote(&self.text[place.clone()]), self.notation.describe(*wanted));
            return ReadFailure {
                at: place.start,
                message: format!("expected {wanted}, but {text} has the sort {}", found.name),
                wants_term: false,
                wants_identifier: false,
                has_wrong_sort: true,
                is_too_deep: false,
            };
        }
        let rest = &self.text[self.expectations.furthest..];
        let found = match (word(rest), rest.chars().next()) {
            (_, None) => "the end of the line".into(),
            ("", Some(_)) => quote(rest.split_whitespace().next().unwrap_or_default()),
            (word, _) => quote(word),
        };
        let describe = |expected: &Expected| match expected {
            Expected::Token(token) if !token.is_ascii() => {
                format!("`{token}` (`{}`)", glyph::spell(token, true))
            }
            Expected::Token(token) => format!("`{token}`"),
            Expected::Sort(sort) => self.notation.describe(*sort),
            Expected::End => "the end of the line".into(),
        };
        // The operators that could prolong a phrase are tried first, and matter least.
        let mut expected: Vec<_> =
            self.expectations.expected.iter().rev().take(4).map(describe).collect();
        expected.dedup();
        let message = match self.expectations.is_too_deep {
            true => "this term is nested past the limit".into(),
            false => format!("expected {}, found {found}", join_list(&expected, "or")),
        };
        let wants_term =
            self.expectations.expected.iter().any(|expected| matches!(expected, Expected::Sort(_)));
        let wants_identifier = self.expectations.expected.iter().any(
            |expected| matches!(expected, Expected::Sort(sort) if self.notation.begins_with_id(*sort)),
        );
        let (at, is_too_deep) = (self.expectations.furthest, self.expectations.is_too_deep);
        ReadFailure {
            at,
            message,
            wants_term,
            wants_identifier,
            has_wrong_sort: false,
            is_too_deep,
        }
    }

    fn skip(&self, at: usize) -> usize {
        let rest = match self.edition {
            Some(edition) => edition.lexicon.skip_inline_layout(&self.text[at..]),
            None => self.text[at..].trim_start(),
        };
        self.text.len() - rest.len()
    }

    /// Runs `read` without noting what it misses at `at` itself.
    fn without_expectations<T>(&mut self, at: usize, read: impl FnOnce(&mut Self) -> T) -> T {
        let known =
            if self.expectations.furthest == at { self.expectations.expected.len() } else { 0 };
        let result = read(self);
        if self.expectations.furthest == at {
            self.expectations.expected.truncate(known);
        }
        result
    }

    fn term(&mut self, slot: Slot, at: usize) -> Option<Match> {
        let at = self.skip(at);
        let key = (slot.sort.key.wrapping_add(slot.level.into()), at);
        let found = match self.memo.get(&key) {
            Some(known) => known.clone(),
            None => {
                self.expectations.is_too_deep |= self.depth > DEEPEST;
                let productions = self
                    .notation
                    .productions(slot.sort)
                    .filter(|_| !self.expectations.is_too_deep)?;
                // Until the answer is known, a left recursion through other sorts fails here.
                self.memo.insert(key, None);
                self.depth += 1;
                let first = self.without_expectations(at, |reader| {
                    ensure_sufficient_stack(|| reader.read_prefix(slot, productions, at))
                });
                let found = first.map(|first| self.read_infix(first, slot, productions));
                self.depth -= 1;
                self.memo.insert(key, found.clone());
                found
            }
        };
        if found.is_none() {
            self.expectations.note(at, Expected::Sort(slot.sort));
        }
        found
    }

    fn read_prefix(&mut self, slot: Slot, productions: &Productions, at: usize) -> Option<Match> {
        let mut best = self.atom(slot.sort, &productions.sorts, at);
        for production in productions.prefix.iter().filter(|it| it.form.level >= slot.level) {
            best = longer(best, self.production(production, Vec::new(), at));
        }
        best
    }

    fn read_infix(&mut self, mut left: Match, slot: Slot, productions: &Productions) -> Match {
        loop {
            let mut best = None;
            let rest = &self.text[self.skip(left.end)..];
            for (first, production) in &productions.infix {
                let begins = |piece: &Piece| match piece {
                    Piece::Literal(literal) => literal.tokens.first().is_none_or(|spellings| {
                        spellings.iter().any(|spelling| rest.starts_with(spelling))
                    }),
                    Piece::Slot(_) => true,
                };
                if production.form.level >= slot.level
                    && left.level >= first.level
                    && production.pieces.first().is_some_and(begins)
                    && self.notation.admits(first.sort, &left.term)
                {
                    let arguments = vec![left.term.clone()];
                    best = longer(best, self.production(production, arguments, left.end));
                }
            }
            match best {
                Some(longer) => left = longer,
                None => return left,
            }
        }
    }

    fn atom(&mut self, sort: Sort, sorts: &[Sort], at: usize) -> Option<Match> {
        let rest = &self.text[at..];
        let (term, length) = if rest.starts_with('?') {
            (Term::hole(), 1)
        } else if let Some(named) = self.resolver.lookup(rest, sort) {
            named
        } else if let Some((value, after)) = literal::value(rest, sorts) {
            let has_strings = self.edition.is_none_or(|edition| edition.lexicon.strings);
            if Sort::of(&value) == Sort::STRING && !has_strings {
                return None;
            }
            (Term::value(value), rest.len() - after.len())
        } else {
            let name = word(rest);
            let fits = sorts.contains(&Sort::ID) && self.is_identifier(name);
            (fits && !self.resolver.is_phrase(name)).then(|| (Term::name(name), name.len()))?
        };
        Some(Match { term, end: at + length, level: u8::MAX })
    }

    fn is_identifier(&self, word: &str) -> bool {
        match self.edition {
            Some(edition) => edition.lexicon.is_identifier(word),
            None => {
                let is_plain = word.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
                is_plain && !word.is_empty() && !self.notation.keywords.contains(&word)
            }
        }
    }

    /// Reads the rest of `production`, whose first `arguments` are read already.
    fn production(
        &mut self,
        &Production { form, pieces, editions }: &Production,
        mut arguments: Vec<Term>,
        mut at: usize,
    ) -> Option<Match> {
        if !editions.include(self.edition.map(|edition| edition.name)) {
            return None;
        }
        for piece in pieces {
            match piece {
                Piece::Literal(literal) => {
                    at = literal
                        .tokens
                        .iter()
                        .try_fold(at, |at, spellings| self.token(spellings, at))?;
                }
                Piece::Slot(slot) => {
                    let (argument, end) = match slot.count {
                        Count::One => self.term(*slot, at).map(|found| (found.term, found.end))?,
                        Count::Optional => self
                            .term(*slot, at)
                            .map_or((EMPTY.apply([]), at), |found| (found.term, found.end)),
                        Count::Separated(_) => self.list(*slot, at)?,
                        Count::NonEmptyCommas => {
                            self.list(*slot, at).filter(|(list, _)| !list.parts().is_empty())?
                        }
                    };
                    arguments.push(argument);
                    at = end;
                }
            }
        }
        let term = if matches!(form.kind, FormKind::Parentheses) {
            arguments.pop()?
        } else {
            Term::apply(form, arguments)
        };
        Some(Match { term, end: at, level: form.level })
    }

    fn list(&mut self, slot: Slot, mut at: usize) -> Option<(Term, usize)> {
        let separator = |reader: &mut Self, at| match slot.separator().trim() {
            "" => Some(at),
            separator => reader.token(&[separator], at),
        };
        let (mut members, mut next) = (Vec::new(), Some(at));
        while let Some(member) = next.and_then(|next| self.term(slot, next)) {
            members.push(member.term);
            at = member.end;
            next = separator(self, at);
        }
        if let ([first], Some(next)) = (members.as_slice(), next)
            && first.is_open()
            && let Some(after) = self.without_expectations(self.skip(next), |reader| {
                reader.token(&glyph::spellings("…"), next)
            })
        {
            let last = separator(self, after).and_then(|at| self.term(slot, at))?;
            let each = reindex(&last.term, Index::Last, Index::Each);
            let is_regular =
                each != last.term && reindex(&each, Index::Each, Index::At(1)) == *first;
            return is_regular.then(|| (Term::list([Term::repeat(each)]), last.end));
        }
        Some((Term::list(members), at))
    }
}

fn longer(first: Option<Match>, second: Option<Match>) -> Option<Match> {
    match (first, second) {
        (Some(first), Some(second)) => Some(if second.end > first.end { second } else { first }),
        (first, second) => first.or(second),
    }
}

pub fn is_comment(text: &str) -> bool {
    text.starts_with('#') || text.starts_with("//")
}
