//! Terms, the one shape in which judgments, phrases and environments reach the renderers and the
//! verifier. Nothing here knows a rule or a language.
//!
//! Start with [`Term`] in `tree.rs`. A [`Form`] is a constructor with the way it is written, and a
//! [`Notation`] is all the forms of one rule file. `print.rs` and `read.rs` are driven by those.
//! Sorts and forms are interned and a notation is owned, so all can be made at run time.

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
pub mod pretty;
pub mod primitive;
pub mod print;
pub mod read;
mod reduce;
mod sort;
mod symbol;
mod template;
#[cfg(test)]
mod tests;
pub mod text;
mod tree;

pub use fingerprint::Fingerprint;
pub(crate) use form::forms;
pub use form::{Direction, EMPTY, Form, FormKind};
pub use function::{Predicate, Primitive};
pub use function_table::FunctionTable;
pub use meta::{Index, Meta};
pub use notation::{Edition, Notation};
pub use reduce::map_of_list;
pub use sort::Sort;
pub use symbol::Symbol;
pub use tree::{Map, Shape, Term};
