//! Computing the attributes of an L-attributed grammar while its input is parsed.

pub mod bottom_up;
pub mod left_recursion;
pub mod markers;
pub mod predictive;
pub mod python;
mod substitution;
