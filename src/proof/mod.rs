//! Judgments, derivations and the rule book, for any language.

pub mod book;
pub mod derivation;
pub mod notation;
pub mod primitive;
pub mod render;
pub mod term;
pub mod verify;

pub use book::{Book, RuleFile, RuleSet};
pub use derivation::{Derivation, Kind};
pub use notation::{Form, Notation};
pub use term::Term;
