//! Recursion as deep as the input, on a stack that grows.

/// Runs one level of a recursion over user input.
#[inline]
pub fn ensure_sufficient_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
