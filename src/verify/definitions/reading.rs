//! Reading terms, steps and side conditions in which the defined names may occur.

use super::{Definitions, Spelling};
use crate::term::literal::word;
use crate::term::read::{Match, ReadFailure, Reader, is_blank};
use crate::term::read_memo::TemplateRecorder;
use crate::term::{Sort, Term};
use crate::verify::layout::words;

impl Definitions<'_> {
    /// Runs `read` with a reader of `text` that knows these names.
    fn with_reader<T>(
        &mut self,
        text: &str,
        spelling: Spelling,
        read: impl FnOnce(&mut Reader) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.spelling, spelling);
        let reader = Reader::new(self.notation, self.rule_set.text_kind, text, self);
        let result = read(&mut match spelling {
            Spelling::Declared => reader,
            Spelling::Informal => reader.informal(),
            Spelling::Computing => reader.computing(),
        });
        self.spelling = outer;
        result
    }

    fn formal(&self, term: Term, spelling: Spelling) -> Term {
        if spelling == Spelling::Informal { self.notation.formal(&term) } else { term }
    }

    /// All of `text` as a term of `sort`, in the declared spelling or else in the `last` one.
    pub fn whole(&mut self, text: &str, sort: Sort, last: Spelling) -> Result<Term, ReadFailure> {
        let read = |reader: &mut Reader| reader.whole(sort).ok_or_else(|| reader.failure());
        match self.with_reader(text, Spelling::Declared, read) {
            Err(first)
                if last == Spelling::Informal && !first.is_too_deep && self.wanted.is_none() =>
            {
                let term =
                    self.with_reader(text, last, read).map_err(|it| further(text, first, it))?;
                Ok(self.formal(term, last))
            }
            outcome => outcome,
        }
    }

    /// The readings of `text` in the declared spelling, if earlier texts of its shape tell them.
    fn remembered_readings(&mut self, text: &str, sort: Sort) -> Option<Vec<Match>> {
        // The names in a side condition can have other meanings.
        let memo = self.memo.as_ref().filter(|_| !self.is_condition || self.depth > 0)?;
        let shape = memo.shape(text, sort, |name| self.defines(name))?;
        let mut templates = self.memo.as_mut()?.take(&shape)?;
        let outer = std::mem::replace(&mut self.spelling, Spelling::Declared);
        let mut matches = templates.iter().find_map(|template| template.apply(&shape, self));
        if matches.is_none() {
            let (notation, kind) = (self.notation, self.rule_set.text_kind);
            let mut recorder = TemplateRecorder::new(&shape, self);
            let mut reader = Reader::new(notation, kind, text, &mut recorder);
            let readings = Some(reader.readings(sort, 0)).filter(|_| !reader.is_too_deep());
            let template = readings.and_then(|readings| recorder.finish(readings));
            matches = template.as_ref().and_then(|template| template.apply(&shape, self));
            templates.extend(template);
        }
        self.spelling = outer;
        self.memo.as_mut()?.put_back(&shape, templates);
        matches
    }

    /// The reading of all of `text` among those, or that there is none.
    pub(super) fn remembered_whole(&mut self, text: &str, sort: Sort) -> Option<Option<Term>> {
        let kind = self.rule_set.text_kind;
        let mut matches = self.remembered_readings(text, sort)?.into_iter();
        Some(matches.find(|it| is_blank(&text[kind.skip(text, it.end)..])).map(|it| it.term))
    }

    /// The terms of `sort` that begin `text`, the longest first, unless it is nested too deeply.
    pub fn readings(&mut self, text: &str, sort: Sort, spelling: Spelling) -> Option<Vec<Match>> {
        if spelling == Spelling::Declared
            && let Some(matches) = self.remembered_readings(text, sort)
        {
            return Some(matches);
        }
        let read =
            |reader: &mut Reader| Some(reader.readings(sort, 0)).filter(|_| !reader.is_too_deep());
        let matches = self.with_reader(text, spelling, read)?.into_iter();
        Some(matches.map(|it| Match { term: self.formal(it.term, spelling), ..it }).collect())
    }

    /// The readings of the side condition that begins `text`, and its length. It may also be one of
    /// the intermediate results that a rule shows.
    pub fn condition(&mut self, text: &str, spelling: Spelling) -> Option<(Vec<Term>, usize)> {
        let premises = self.rule_set.borrowed_book().rules.iter().flat_map(|it| &it.premises);
        let signature = &self.notation.signature;
        let member = |set: &Term| Some(signature.collection(set.sort()?)?.slots().next()?.sort);
        let shown = premises.filter_map(|premise| member(premise.working.as_ref()?));
        let ends = |it: &&Match| {
            let rest = &text[it.end..];
            let goes_on =
                rest.trim_start().starts_with(|c| words::is_operator(c) && !",.&".contains(c));
            !rest.starts_with(['(', '[']) && (!goes_on || rest.trim_start().starts_with("//"))
        };
        self.is_condition = true;
        let computing =
            (spelling == Spelling::Informal).then_some((Sort::CONDITION, Spelling::Computing));
        let tries = [Sort::CONDITION].into_iter().chain(shown).map(|sort| (sort, spelling));
        let found = tries.chain(computing).find_map(|(sort, spelling)| {
            let matches = self.readings(text, sort, spelling)?;
            let end = matches.first().filter(ends)?.end;
            Some((matches.into_iter().filter(|it| it.end == end).map(|it| it.term).collect(), end))
        });
        self.is_condition = false;
        found
    }

    /// Why `text` is no step.
    pub fn failure(&mut self, text: &str) -> ReadFailure {
        let read = |reader: &mut Reader| {
            for reading in reader.readings(Sort::JUDGMENT, 0) {
                reader.is_end(reading.end);
                if let Some(after) = reader.token(&["by"], reading.end) {
                    reader.token(&["?"], after);
                }
            }
            reader.failure()
        };
        match self.with_reader(text, Spelling::Declared, read) {
            first if first.is_too_deep => first,
            first => further(text, first, self.with_reader(text, Spelling::Informal, read)),
        }
    }
}

/// The informal spellings expect more at each place, and take any word for the key of a binding.
/// So their failure counts only if it comes more than a word later.
fn further(text: &str, declared: ReadFailure, informal: ReadFailure) -> ReadFailure {
    let gained = text.get(declared.at..informal.at).unwrap_or_default().trim();
    let is_level = gained.is_empty() || declared.wants_term && gained == word(gained);
    if is_level || declared.has_wrong_sort { declared } else { informal }
}
