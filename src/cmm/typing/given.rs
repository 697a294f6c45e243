//! The context that a phrase is given.

use std::rc::Rc;

use super::{Context, Declared};
use crate::cmm::notation::typ;
use crate::cmm::notation::typing::{BLOCK, PUSH, returned};
use crate::cmm::syntax::Type;
use crate::term::Term;

/// Γ, with its outermost block first. The variables have their slots in this order.
#[derive(Clone, Default)]
pub struct GivenContext {
    pub blocks: Vec<Vec<(Rc<str>, Type)>>,
    pub returns: Option<Type>,
}

impl GivenContext {
    pub(super) fn context(&self) -> Context {
        let mut returns = self.returns.map(|t| (returned(), typ(t)));
        let block_term = |block: &Vec<(Rc<str>, Type)>| {
            let typings = block.iter().map(|(x, t)| (Term::name(x.clone()), typ(*t)));
            BLOCK.map_of(returns.take().into_iter().chain(typings))
        };
        let term = self.blocks.iter().map(block_term).reduce(|below, top| PUSH.apply([below, top]));
        let mut gamma = Context::new(self.returns.unwrap_or(Type::Void), term);
        for (depth, block) in (0..).zip(&self.blocks) {
            gamma.depth = depth;
            for (x, t) in block {
                let declared = Declared { t: Some(*t), slot: gamma.free, depth, span: None };
                gamma.variables.insert(x.clone(), declared);
                gamma.free += 1;
            }
        }
        gamma
    }
}
