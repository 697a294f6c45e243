//! What a running program needs in any language: values, limits, input and output.
//!
//! Start at [`Value`] and [`Machine`]. `arithmetic` has the operators, and `stop` the ways in
//! which a run ends early. `persistent_map` and `versioned` are persistent data structures.

pub mod arithmetic;
pub mod hash;
pub mod input;
pub mod machine;
pub mod output;
pub mod persistent_map;
pub mod rng;
pub mod stop;
pub mod value;
pub mod versioned;

pub use arithmetic::{Ints, Operator};
pub use hash::{FastMap, FastSet};
pub use machine::{Limits, Machine};
pub use persistent_map::PersistentMap;
pub use stop::{Halt, Stop};
pub use value::Value;
