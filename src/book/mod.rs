//! The rule book: the files under `rules/`, read into data, and the matching of one step against
//! one rule.
//!
//! Start with [`Schema`] in `schema.rs`, which is one rule. `parse.rs` reads a file of them. A
//! [`RuleSet`] picks those of one edition, and `matcher.rs` decides whether a step is an instance.

mod ids;
mod kind;
pub mod matcher;
mod parse;
mod rule_set;
mod schema;
mod substitution;
mod tags;
#[cfg(test)]
mod tests;

pub use ids::{PremiseId, RuleId};
pub(crate) use ids::{premises, rules};
pub use kind::Kind;
pub use rule_set::{RuleFile, RuleSet};
pub use schema::{Book, Schema};
