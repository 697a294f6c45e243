//! The result of asking for a line, which all sources of lines share.

pub enum InputEvent {
    Text(String),
    /// Ctrl-C.
    Interrupted,
    /// The end of the input.
    End,
}
