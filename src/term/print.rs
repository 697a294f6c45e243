//! From a term to its text.

use super::form::Form;
use super::glyph;
use super::meta::{Index, Meta};
use super::sort::Sort;
use super::template::{Count, Piece, Slot};
use super::text::{Class, Text};
use super::tree::{Shape, Term};
use crate::runtime::Value;
use crate::runtime::arithmetic::MAX_STRING_BYTES;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::clip;

/// Decides which terms are shown by a name.
pub trait Abbreviations {
    /// The name of `term`, where it fills a place of `sort`, `depth` constructors down.
    fn name(&self, term: &Term, sort: Sort, depth: usize) -> Option<String>;

    /// A term to print in place of `term`, with the same parts under another constructor.
    fn respelled(&self, _term: &Term) -> Option<Term> {
        None
    }

    /// Appends the text of an argument of the whole term to `line`, if that is known already.
    fn recall(&self, _argument: &Term, _slot: Slot, _line: &mut Text) -> bool {
        false
    }

    /// Is told that such an argument has been printed, from byte `start` of `line` on.
    fn remember(&self, _argument: &Term, _slot: Slot, _line: &Text, _start: usize) {}
}

pub struct InFull;

impl Abbreviations for InFull {
    fn name(&self, _: &Term, _: Sort, _: usize) -> Option<String> {
        None
    }
}

pub fn in_full(term: &Term, ascii: bool) -> Text {
    print(term, ascii, &InFull)
}

/// Like [`in_full`], but a list has the separators of `slot`.
pub fn in_slot(term: &Term, slot: Slot, ascii: bool) -> Text {
    let mut printer =
        Printer { text: Text::default(), ascii, abbreviations: &InFull, most: usize::MAX };
    printer.slot(term, Slot { level: 0, ..slot }, 0);
    printer.text
}

/// `term` with parentheses around each part that has parts, in about `most` columns.
pub fn with_all_parentheses(term: &Term, most: usize) -> String {
    struct Grouping(usize);
    impl Abbreviations for Grouping {
        fn name(&self, term: &Term, _: Sort, depth: usize) -> Option<String> {
            let has_parts = term.form().is_some() && !term.parts().is_empty();
            let room = self.0.checked_sub(depth + 1).filter(|_| has_parts)?;
            let inner = print_at_most(term, false, &Grouping(room), room);
            Some(format!("({})", inner.as_str()))
        }
    }
    clip(print_at_most(term, false, &Grouping(most), 4 * most).as_str(), most)
}

/// What a program writes for `term`: its text, unless it is a value. `None` if that is too long.
pub fn as_output(term: &Term) -> Option<Value> {
    match term.as_value() {
        Some(value) => Some(value.clone()),
        None => (term.width() as usize <= MAX_STRING_BYTES)
            .then(|| in_full(term, false).as_str().to_owned().into()),
    }
}

/// `term` for a message, in about `most` columns.
pub fn brief(term: &Term, most: usize) -> String {
    brief_with(term, most, &InFull)
}

/// If a judgment is too long even with `names`, each of its arguments is cut to a share.
pub fn brief_with(term: &Term, most: usize, names: &dyn Abbreviations) -> String {
    struct Clipping<'a>(usize, &'a dyn Abbreviations);
    impl Abbreviations for Clipping<'_> {
        fn name(&self, term: &Term, sort: Sort, depth: usize) -> Option<String> {
            let cut = || clip(print_at_most(term, false, self.1, 4 * self.0).as_str(), self.0);
            self.1.name(term, sort, depth).or_else(|| (term.width() as usize > self.0).then(cut))
        }

        fn respelled(&self, term: &Term) -> Option<Term> {
            self.1.respelled(term)
        }
    }
    let whole = print_at_most(term, false, names, 4 * most);
    match term.sort() {
        _ if whole.width() <= most => whole.as_str().to_owned(),
        Some(sort) if sort == Sort::JUDGMENT || sort == Sort::CONDITION => clip(
            print_at_most(term, false, &Clipping(most / 3, names), 8 * most).as_str(),
            2 * most,
        ),
        _ => clip(whole.as_str(), most),
    }
}

pub fn print(term: &Term, ascii: bool, abbreviations: &dyn Abbreviations) -> Text {
    print_at_most(term, ascii, abbreviations, usize::MAX)
}

/// Stops soon after `most` bytes, however large the term is.
pub fn print_at_most(
    term: &Term,
    ascii: bool,
    abbreviations: &dyn Abbreviations,
    most: usize,
) -> Text {
    let mut printer = Printer { text: Text::for_a_line(), ascii, abbreviations, most };
    printer.unfolded(abbreviations.respelled(term).as_ref().unwrap_or(term), 0);
    printer.text
}

struct Printer<'a> {
    text: Text,
    ascii: bool,
    abbreviations: &'a dyn Abbreviations,
    most: usize,
}

impl Printer<'_> {
    fn notation(&mut self, text: &str) {
        if !text.is_empty() {
            self.text.push(Class::Notation, &glyph::spell(text, self.ascii));
        }
    }

    fn is_full(&self) -> bool {
        self.text.as_str().len() > self.most
    }

    fn slot(&mut self, term: &Term, slot: Slot, depth: usize) {
        if let Shape::List(members) = term.shape() {
            return self.list(members, slot, depth);
        }
        if let Some(name) = self.abbreviations.name(term, slot.sort, depth) {
            return self.text.push(Class::Name, &name);
        }
        let respelled = self.abbreviations.respelled(term);
        let term = respelled.as_ref().unwrap_or(term);
        let is_loose = term.form().is_some_and(|form| form.level < slot.level);
        self.notation(if is_loose { "(" } else { "" });
        ensure_sufficient_stack(|| self.unfolded(term, depth));
        self.notation(if is_loose { ")" } else { "" });
    }

    fn list(&mut self, members: &[Term], slot: Slot, depth: usize) {
        let separator = slot.separator();
        for (at, member) in members.iter().enumerate() {
            if self.is_full() {
                return;
            }
            self.notation(if at > 0 { separator } else { "" });
            match member.shape() {
                Shape::Repeat(each) => {
                    self.slot(&reindex(each, Index::Each, Index::At(1)), slot, depth);
                    self.notation(&format!("{separator}…{separator}"));
                    self.slot(&reindex(each, Index::Each, Index::Last), slot, depth);
                }
                // The members of a list are never its subject, so they may always be named.
                _ => self.slot(member, slot, depth + 1),
            }
        }
    }

    fn unfolded(&mut self, term: &Term, depth: usize) {
        match term.shape() {
            _ if self.is_full() => {}
            // A literal can be too large for a double, and `Infinity` would read as a variable.
            Shape::Value(Value::Double(d)) if d.get().is_infinite() => {
                self.notation(if d.get() < 0.0 { "-∞" } else { "∞" })
            }
            Shape::Value(value @ Value::String(_)) => {
                self.text.push(Class::Quoted, &value.to_string())
            }
            Shape::Value(Value::Int(n)) => {
                self.text.push(Class::Program, itoa::Buffer::new().format(*n))
            }
            Shape::Value(value) => self.text.push(Class::Program, &value.to_string()),
            Shape::Name(name) => self.text.push(Class::Program, name),
            Shape::Hole | Shape::Variable(_) => self.notation("?"),
            Shape::Meta(meta) => self.text.push(Class::Name, &meta.spelling(self.ascii)),
            Shape::Apply(form, arguments) => self.template(*form, arguments, depth),
            // Ordering a large map for each of many messages would cost its size squared.
            Shape::Map(_, map) if map.len() > self.most.max(200) => self.notation("{…}"),
            Shape::Map(form, _) => {
                self.template(*form, &[Term::list(term.members().take(self.most))], depth)
            }
            Shape::List(..) | Shape::Repeat(_) => {
                self.list(term.parts(), Slot::of(Sort::ID), depth)
            }
        }
    }

    fn template(&mut self, form: Form, arguments: &[Term], depth: usize) {
        let pieces = form.pieces();
        let argument = |slot: Slot| arguments.get(usize::from(slot.argument));
        let is_left_out = |slot: Slot| {
            slot.count == Count::Optional && argument(slot).is_some_and(Term::is_empty_sequence)
        };
        for (at, piece) in pieces.iter().enumerate() {
            match piece {
                Piece::Literal(literal) => {
                    let text = if self.ascii { &literal.ascii } else { literal.unicode };
                    let is_last = pieces.get(at + 1).and_then(Piece::slot).is_some_and(is_left_out);
                    self.text.push(Class::Notation, if is_last { text.trim_end() } else { text });
                }
                Piece::Slot(slot) => {
                    if let Some(argument) = argument(*slot).filter(|_| !is_left_out(*slot)) {
                        self.argument(argument, *slot, depth);
                    }
                }
            }
        }
    }

    fn argument(&mut self, argument: &Term, slot: Slot, depth: usize) {
        if depth > 0 {
            self.slot(argument, slot, depth + 1);
        } else if !self.abbreviations.recall(argument, slot, &mut self.text) {
            let start = self.text.as_str().len();
            self.slot(argument, slot, 1);
            self.abbreviations.remember(argument, slot, &self.text, start);
        }
    }
}

/// `pattern`, with each subscript `from` changed to `to`.
pub fn reindex(pattern: &Term, from: Index, to: Index) -> Term {
    match pattern.shape() {
        Shape::Meta(meta) if meta.index == from => {
            Term::meta(Meta { index: to, ..(**meta).clone() })
        }
        _ if !pattern.is_open() => pattern.clone(),
        _ => ensure_sufficient_stack(|| {
            pattern.with_parts(pattern.parts().iter().map(|part| reindex(part, from, to)).collect())
        }),
    }
}
