//! Context-free and attribute grammars: one engine that knows no language.
//!
//! Start at [`Grammar`] in `model`. `front` loads one from text, `parsing` analyses it and parses
//! inputs with it, and `attributes` evaluates its semantic rules on a tree. `translation` does
//! that during the parse instead, and `show` prints the results.
//!
//! Throughout, `p` is the index of a production, `i` a position in it and `a` an attribute's index.

pub mod attributes;
mod budget;
mod errors;
mod expression;
mod front;
mod model;
mod occurrence;
mod origin;
pub mod parsing;
mod precedence;
pub mod show;
pub mod translation;
mod value;

pub use budget::DEFAULT_FUEL;
pub use front::ast::{ParsedGrammar, ParsedProduction, ParsedSymbol};
pub use front::notation::parse as parse_notation;
pub use front::print::print_grammar;
pub use front::resolve_symbols::base_symbol;
pub use model::{Grammar, SymbolId};
pub use origin::GrammarFormat;
