//! Terms, the one shape in which judgments, phrases and environments reach the renderers and the
//! verifier. Nothing here knows a rule or a language.
//!
//! Start with [`Term`] in `tree.rs`. A [`Form`] is a constructor with the way it is written, and a
//! [`Notation`] is all the forms of one rule file. `print.rs` and `read.rs` are driven by those.
//! Sorts and forms are interned and a notation is owned, so all can be made at run time.
//!
//! The notation of a language that a file declares has a [`Signature`]. `chart.rs` reads by that,
//! `binding.rs` substitutes, and `calculate.rs` has the operations that all such languages share.

mod binding;
mod calculate;
mod census;
mod chart;
mod equality;
#[cfg(test)]
pub mod example;
mod fingerprint;
mod form;
mod function;
mod function_table;
pub mod glyph;
pub mod literal;
mod map;
pub mod meta;
mod notation;
mod operation;
pub mod pretty;
pub mod primitive;
pub mod print;
pub mod read;
mod reading;
mod reduce;
mod signature;
mod sort;
mod symbol;
pub mod template;
#[cfg(test)]
mod tests;
pub mod text;
mod tree;
pub mod unknown;

pub use calculate::Undefined;
pub use census::live_terms;
pub use equality::paired_parts;
pub use fingerprint::Fingerprint;
pub(crate) use form::forms;
pub use form::{Direction, EMPTY, Form, FormKind};
pub use function::{Predicate, Primitive};
pub use function_table::FunctionTable;
pub use meta::{Index, Meta};
pub use notation::{Edition, Notation};
pub use operation::Operation;
pub use reduce::map_of_list;
pub use signature::{Declaration, Fixity, IdentifierLength, Signature, Subsorts};
pub use sort::Sort;
pub use symbol::{Symbol, intern};
pub use tree::{Map, Shape, Term};
