//! The holes in the printout of an exercise.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blank {
    Rule,
    Result,
    Derivation,
    /// All but the question.
    All,
}

/// Each item with a hole, and the kind of hole, in the order of the items.
#[derive(Default)]
pub struct Blanks(pub Vec<(usize, Blank)>);

impl Blanks {
    pub fn has(&self, item: usize, blank: Blank) -> bool {
        let first = self.0.partition_point(|&(at, _)| at < item);
        self.0[first..].iter().take_while(|(at, _)| *at == item).any(|&(_, own)| own == blank)
    }
}
