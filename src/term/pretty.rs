//! A large term over several lines, indented by its structure.

use super::print::in_slot;
use super::sort::Sort;
use super::template::{Piece, Slot};
use super::text::{Class, Text, columns};
use super::tree::{Shape, Term};
use crate::source::stack::ensure_sufficient_stack;

struct PrettyPrinter {
    lines: Vec<String>,
    line: Text,
    ascii: bool,
    width: usize,
}

/// The lines of `term`. Each part that does not fit has its own parts on lines of their own.
pub fn pretty(term: &Term, ascii: bool, width: usize) -> Vec<String> {
    let mut page = PrettyPrinter { lines: Vec::new(), line: Text::default(), ascii, width };
    page.term(term, Slot::of(Sort::ANY), 0);
    page.new_line(0);
    page.lines
}

impl PrettyPrinter {
    fn new_line(&mut self, depth: usize) {
        // Past half the width, more indentation would leave no room.
        let indent = Text::new(Class::Program, &" ".repeat((2 * depth).min(self.width / 2)));
        let lines = std::mem::replace(&mut self.line, indent).wrap(self.width, columns);
        self.lines.extend(
            lines
                .iter()
                .map(|line| line.as_str().trim_end().to_owned())
                .filter(|line| !line.is_empty()),
        );
    }

    fn argument(&mut self, term: &Term, slot: Slot, depth: usize) {
        let needs_parentheses = term.form().is_some_and(|form| form.level < slot.level);
        self.line.push(Class::Notation, if needs_parentheses { "(" } else { "" });
        ensure_sufficient_stack(|| self.term(term, slot, depth));
        self.line.push(Class::Notation, if needs_parentheses { ")" } else { "" });
    }

    fn term(&mut self, term: &Term, slot: Slot, depth: usize) {
        /// For the comma or brackets that follow.
        const SPARE: usize = 2;
        let room = self.width.saturating_sub(self.line.width() + SPARE);
        let flat = (term.width() as usize <= room || term.parts().is_empty())
            .then(|| in_slot(term, slot, self.ascii));
        match (flat.filter(|flat| flat.width() <= room || term.parts().is_empty()), term.shape()) {
            (Some(flat), _) => self.line = std::mem::take(&mut self.line).followed_by(&flat),
            (None, Shape::Apply(form, arguments)) => {
                let pieces = form.pieces();
                let is_bracketed = matches!(pieces.last(), Some(Piece::Literal(_)));
                let breaks = is_bracketed && arguments.len() > 1;
                let mut arguments = arguments.iter();
                for (at, piece) in pieces.iter().enumerate() {
                    match piece {
                        Piece::Literal(literal) => {
                            if breaks && at + 1 == pieces.len() {
                                self.new_line(depth);
                            }
                            self.line.push(
                                Class::Notation,
                                if self.ascii { &literal.ascii } else { literal.unicode },
                            );
                        }
                        Piece::Slot(slot) => {
                            let Some(argument) = arguments.next() else { continue };
                            let is_broken = breaks && !self.line.as_str().ends_with('[');
                            if is_broken {
                                self.new_line(depth + 1);
                            }
                            self.argument(argument, *slot, depth + usize::from(breaks));
                        }
                    }
                }
            }
            (None, _) => {
                for (at, member) in term.parts().iter().enumerate() {
                    self.line.push(Class::Notation, if at > 0 { slot.separator() } else { "" });
                    self.new_line(depth + 1);
                    ensure_sufficient_stack(|| self.term(member, slot, depth + 1));
                }
                self.new_line(depth);
            }
        }
    }
}
