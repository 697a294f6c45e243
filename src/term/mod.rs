//! Terms, the one shape in which judgments, phrases and environments reach the renderers and the
//! verifier. Nothing here knows a rule or a language.
//!
//! Start with [`Term`] in `tree.rs`. A [`Form`] is a constructor with the way it is written. A
//! [`Signature`] has all the sorts and forms of one part of a rule file, and a [`Notation`] adds its
//! functions. `print.rs` writes terms, and `read.rs` reads them with the help of `chart.rs`.
//! `informal.rs` adds the spellings that students use. `binding.rs` substitutes, and `calculate.rs` has the operations that all languages share.

mod binding;
mod calculate;
mod census;
mod chart;
mod collections;
mod declaration;
mod equality;
mod fingerprint;
mod form;
mod function_table;
pub mod glyph;
mod informal;
mod left_corners;
pub mod literal;
mod map;
pub mod meta;
mod notation;
mod operation;
pub mod pretty;
pub mod print;
pub mod read;
pub mod read_memo;
mod reading;
mod reduce;
mod relation;
mod signature;
mod sort;
mod symbol;
pub mod template;
pub mod text;
mod tree;
pub mod unknown;

pub use calculate::Undefined;
pub use census::live_terms;
pub use declaration::{Declaration, Fixity};
pub use equality::paired_parts;
pub use fingerprint::Fingerprint;
pub use form::{Direction, Form, FormKind};
pub use meta::{Index, Meta};
pub use notation::{Functions, Notation, Rewrite, SortNames, TableDefinition};
pub use operation::Operation;
pub use reading::TextKind;
pub use signature::{IdentifierLength, Signature, Subsorts};
pub use sort::Sort;
pub use symbol::{Symbol, intern};
pub use tree::{Map, Shape, Term};
