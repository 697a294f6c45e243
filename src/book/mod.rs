//! The rule book: the files under `rules/`, read into data, and the matching of one step against
//! one rule.
//!
//! Start with [`Schema`] in `schema.rs`, which is one rule. `parse.rs` reads a file of them. A
//! [`RuleSet`] picks those of one edition, and `matcher.rs` decides whether a step is an instance.

pub mod equations;
mod ids;
mod kind;
pub mod matcher;
mod metavariables;
mod parse;
mod rule_set;
mod schema;
mod substitution;
mod tags;
#[cfg(test)]
mod tests;
mod unreadable;

pub use ids::{PremiseId, RuleId};
pub(crate) use ids::{premises, rules};
pub use kind::Kind;
pub use metavariables::Metavariables;
pub use parse::{RuleParser, add_rule, is_bar};
pub use rule_set::{Contents, RuleFile, RuleSet};
pub use schema::{Book, Equation, Equations, Premise, Root, Schema, Steps};
pub use substitution::Substitution;
pub use unreadable::ambiguity;
