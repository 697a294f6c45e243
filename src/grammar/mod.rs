//! Context-free and attribute grammars: one engine that knows no language.

pub mod attributes;
mod expression;
mod front;
mod model;
pub mod parsing;
pub mod show;
pub mod translation;
mod value;
mod work;

pub use front::print::text_of;
pub use model::Grammar;
pub use work::DEFAULT_FUEL;
