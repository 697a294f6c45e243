//! The settings of a check or a run.

use std::io::Write;

use crate::runtime::input::Input;
use crate::runtime::{Ints, Limits, Machine};

/// How a program is checked and run.
///
/// ```
/// use entail::{Language, Options, Program, Severity, Source};
///
/// let mut options = Options::default();
/// options.fuel = Some(1000);
/// let source = Source::new("loop.cc", "int main() { while (true) {} }");
/// let program = Program::parse(Language::CMM, source, options)?;
/// let error = program.run(&mut std::io::empty(), &mut std::io::sink()).unwrap_err();
/// assert_eq!(error.severity(), Severity::Limit);
/// # Ok::<(), entail::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What its integers are.
    pub ints: Ints,
    /// The most statements that a run executes. Work on large values counts too.
    pub fuel: Option<u64>,
    /// The most calls that are open at once.
    pub max_depth: usize,
    /// The most nodes that an evaluation records.
    pub max_nodes: usize,
    /// Evaluate in spite of static errors.
    pub unchecked: bool,
    /// In a language that runs in small steps, write each term on a line of the output.
    pub trace: bool,
    /// In a language from a file, the most rule applications of a check.
    pub(crate) typing_fuel: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        let Limits { fuel, calls, steps } = Limits::default();
        Self {
            ints: Ints::Exact,
            fuel,
            max_depth: calls,
            max_nodes: steps,
            unchecked: false,
            trace: false,
            typing_fuel: None,
        }
    }
}

impl Options {
    pub(crate) fn machine<'a>(
        &self,
        input: &'a mut dyn Input,
        output: &'a mut dyn Write,
    ) -> Machine<'a> {
        let limits = Limits { fuel: self.fuel, calls: self.max_depth, steps: self.max_nodes };
        let mut machine = Machine::new(self.ints, limits, input, output);
        machine.is_tracing = self.trace;
        machine
    }
}
