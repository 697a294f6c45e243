//! Terms, the one shape in which judgments, phrases and environments reach the renderers and the
//! verifier. Nothing here knows a rule or a language.
//!
//! Start with [`Term`] in `tree.rs`. A [`Form`] is a constructor with the way it is written, and a
//! [`Notation`] is all the forms of one rule file. `print.rs` and `read.rs` are driven by those.

mod fingerprint;
mod form;
pub mod glyph;
pub mod literal;
mod map;
pub mod meta;
mod notation;
pub mod pretty;
pub mod primitive;
pub mod print;
pub mod read;
mod sort;
pub mod text;
mod tree;

pub use fingerprint::{FastMap, FastSet, Fingerprint};
pub use form::{Direction, EMPTY, Form, FormKind};
pub use map::Map;
pub use meta::{Index, Meta};
pub use notation::{Edition, FunctionTable, Notation};
pub use sort::Sort;
pub use tree::{Shape, Term};
