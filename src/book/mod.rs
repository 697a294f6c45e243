//! The rule book: rules as data, and the matching of one step against one rule.
//!
//! Start with [`Schema`] in `schema.rs`, which is one rule. `parse.rs` reads one. A [`RuleSet`]
//! is the rules of one part of a language, and `matcher.rs` decides whether a step is an instance.

mod call_cache;
pub mod equations;
mod ids;
mod kind;
pub mod matcher;
mod metavariables;
mod parse;
mod rule_set;
mod rules_only;
mod schema;
mod substitution;
mod tags;
mod unreadable;

pub use call_cache::CallCache;
pub use ids::{PremiseId, RuleId};
pub(crate) use ids::{premises, rules};
pub use kind::Kind;
pub use metavariables::Metavariables;
pub use parse::{RuleParser, add_rule, is_bar};
pub use rule_set::{Books, Part, RuleFile, RuleSet};
pub use schema::{Book, Equation, Equations, Premise, Root, Schema, Steps};
pub use substitution::Substitution;
pub use tags::Tags;
pub use unreadable::ambiguity;
