//! Recorded proof trees, and the two ways to make one.
//!
//! Start with [`Derivation`] in `tree.rs`. A type checker reports its steps to a
//! [`builder::DerivationBuilder`], and an evaluator to a [`recorder::Recorder`]. An evaluation logs
//! only the changes to its environment; `history.rs` rebuilds environments when they are shown.

pub mod builder;
pub mod context;
mod found;
pub mod history;
mod inference;
pub mod lookup;
mod node;
mod packed;
pub mod phrase_terms;
pub mod recorder;
mod tree;
mod undeclared;

pub use found::FoundSteps;
pub use inference::Inference;
pub use node::{ChangeId, JudgmentId};
pub(crate) use node::{Node, NodeDecoder, Status, ids};
pub use tree::Derivation;
pub(crate) use tree::{Transcript, siblings};
