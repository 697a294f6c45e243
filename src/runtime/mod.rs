//! What a running program needs in any language: values, limits, input and output.
//!
//! Start at [`Value`] and [`Machine`]. `arithmetic` has the operators, and `stop` the ways in
//! which a run ends early. `table` and `versioned` are persistent data structures.

pub mod arithmetic;
pub mod input;
pub mod machine;
pub mod output;
pub mod rng;
pub mod stop;
pub mod table;
pub mod value;
pub mod versioned;

pub use arithmetic::{Ints, Operator};
pub use machine::{Limits, Machine};
pub use stop::{Halt, Stop};
pub use table::PersistentMap;
pub use value::Value;
