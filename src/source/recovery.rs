//! Runs a parser over a [`TokenStream`], and skips past each syntax error to find the later ones.

use chumsky::prelude::*;

use super::diagnostic::Diagnostic;
use super::parsing::{ListTerminator, MAX_ERRORS, Parse, RawParseError, TokenStream};
use super::syntax_error::{Advice, ParseFailure};

impl TokenStream<'_> {
    /// `item`, which must come here. If it does not parse, the error is kept and the tokens up
    /// to the next `;` are skipped, so that one run finds the later errors too.
    pub fn recovering<'a, O: 'a>(
        &'a self,
        item: impl Parse<'a, O>,
        ending: ListTerminator,
    ) -> impl Parse<'a, Option<O>> {
        custom(move |input| {
            let (checkpoint, start) = (input.save(), *input.cursor().inner());
            match input.parse(&item) {
                Ok(item) => Ok(Some(item)),
                Err(error) if self.has_given_up() => Err(error),
                Err(error) => {
                    self.errors.borrow_mut().push((start, error));
                    input.rewind(checkpoint);
                    (start..self.synchronization_point(start, error.at, ending))
                        .for_each(|_| input.skip());
                    Ok(None)
                }
            }
        })
    }

    /// The token at which to go on, after the item that begins at `start` failed at `error`.
    fn synchronization_point(&self, start: usize, error: usize, ending: ListTerminator) -> usize {
        let (open, close) = self.lexicon.braces;
        let (mut braces, mut parentheses) = (0, 0);
        let ends_item = |at: usize, braces: i32| {
            braces == 0
                && at >= error
                && !matches!((self.text(start), self.text(at + 1)), (_, "else") | ("do", "while"))
        };
        for at in start..self.kinds.len() {
            match self.text(at) {
                "(" => parentheses += 1,
                ")" => parentheses -= 1,
                word if word.eq_ignore_ascii_case(open) => braces += 1,
                word if word == close
                    && braces == 0
                    && (at > start || ending == ListTerminator::Separated) =>
                {
                    return at;
                }
                word if word.eq_ignore_ascii_case(close) => {
                    braces = 0.max(braces - 1);
                    if ending == ListTerminator::Closed && ends_item(at, braces) {
                        return at + 1 + usize::from(self.text(at + 1) == ";");
                    }
                }
                // The semicolons of `for (…; …; …)` end nothing.
                ";" if ends_item(at, braces) && (parentheses <= 0 || self.starts_line(at + 1)) => {
                    return at + usize::from(ending != ListTerminator::Separated);
                }
                _ => {}
            }
        }
        self.kinds.len()
    }

    /// Runs `parser` over all the tokens. `advise` explains the mistakes that it recognises.
    pub fn parse<'a, O>(
        &'a self,
        parser: impl Parse<'a, O>,
        advise: impl Fn(&ParseFailure) -> Option<Advice>,
    ) -> Result<O, Vec<Diagnostic>> {
        let (output, last) = parser.parse(&self.kinds).into_output_errors();
        if let Some(limit) = self.limit.take() {
            return Err(vec![limit]);
        }
        let mut errors = self.errors.take();
        // Recovery may have skipped a closing brace, which causes a false error at the end.
        let is_follow_on =
            |error: &RawParseError| error.at >= self.kinds.len() || errors.len() >= MAX_ERRORS;
        let last: Vec<_> =
            last.into_iter().filter(|e| errors.is_empty() || !is_follow_on(e)).collect();
        errors.extend(last.into_iter().map(|error| (0, error)));
        errors.sort_by_key(|(_, error)| error.at);
        errors.dedup_by_key(|(_, error)| error.at);
        if errors.len() > 1 {
            errors.retain(|(_, error)| error.at < self.kinds.len());
        }
        match output {
            Some(output) if errors.is_empty() => Ok(output),
            _ => {
                let failures =
                    errors.into_iter().map(|(start, error)| ParseFailure::new(self, start, error));
                Err(failures.map(|failure| failure.explain(&advise)).collect())
            }
        }
    }
}
