//! A derivation as the library's users walk through it.

use std::fmt;

use super::node::Status;
use super::tree::Derivation;
use crate::source::Span;
use crate::term::print::{brief, in_full};

/// One step of a [`Derivation`]: a judgment, the rule that concludes it, and its premises.
///
/// ```
/// use entail::{Language, Options, Program, Source};
///
/// let source = Source::new("sum.cc", "int main() { return 1 + 2; }");
/// let typing = Program::parse(Language::CMM, source, Options::default())?.typing();
/// let sum = typing.inferences().find(|step| step.rule() == Some("Plus")).unwrap();
/// assert_eq!(sum.conclusion(), "{return : int} ⊢ 1 + 2 : int");
/// assert_eq!(sum.premises().count(), 2);
/// # Ok::<(), entail::ParseError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Inference<'d> {
    derivation: &'d Derivation,
    index: usize,
}

impl Derivation {
    /// Each step once, before its premises. The first is the root. A derivation can be a million
    /// steps deep, so prefer this to recursion.
    pub fn inferences(&self) -> impl Iterator<Item = Inference<'_>> {
        let own = (0..self.nodes.len()).filter(|&index| self.nodes[index].status != Status::Cites);
        own.map(|index| Inference { derivation: self, index })
    }
}

impl<'d> Inference<'d> {
    /// The rule's name, unless no rule applies or the run ended before one did.
    pub fn rule(&self) -> Option<&'d str> {
        self.derivation.rule_name(self.index)
    }

    /// The judgment, with its phrase and environments written out in full.
    pub fn conclusion(&self) -> String {
        in_full(&self.derivation.conclusion(self.index), false).as_str().to_owned()
    }

    /// The premises that are judgments, in the rule's order.
    pub fn premises(&self) -> impl Iterator<Item = Inference<'d>> + use<'d> {
        let derivation = self.derivation;
        derivation
            .premises(self.index)
            .map(|index| Inference { derivation, index: derivation.resolve(index) })
    }

    /// Where its phrase stands in the program.
    pub fn span(&self) -> Span {
        self.derivation.span(self.index)
    }

    /// Whether it and all steps above it hold.
    pub fn holds(&self) -> bool {
        self.derivation.nodes[self.index].status == Status::Holds
    }
}

impl fmt::Debug for Inference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}  by {}",
            brief(&self.derivation.conclusion(self.index), 200),
            self.rule().unwrap_or("?")
        )
    }
}

impl fmt::Debug for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Derivation")
            .field("root", &self.inferences().next())
            .finish_non_exhaustive()
    }
}
