//! `entail exercise`

use clap::Args;

use super::derive::{DerivationFlags, ProgramDerivations};
use super::flags::{self, RenderFlags};
use crate::console::{CommandResult, Console};
use crate::render::{self, Blank, Format, Style};

/// Print a derivation with holes, for a student to fill in and `verify`
#[derive(Args)]
#[command(mut_arg("format", |format| format.help("The format [default: outline, or by the ending of `-o FILE`]")), after_help = "Examples:
  entail exercise --typing task.cc -o homework.proof
  entail exercise --lang pl0 --env 'n := 3' -e 'n := n * n' -o homework.proof
  entail exercise --evaluation --at 5 --blank results --percent 100 task.cc
  entail exercise --blank rules,derivations --seed 2 task.cc -o task.tex")]
pub struct ExerciseArgs {
    #[command(flatten)]
    derivation_flags: DerivationFlags,
    /// What to leave out
    #[arg(
        long,
        value_name = "WHAT",
        value_delimiter = ',',
        default_value = "rules,results",
        help_heading = "Holes"
    )]
    #[arg(value_parser = flags::one_of([("rules", Blank::Rule), ("results", Blank::Result), ("derivations", Blank::Derivation)]))]
    blank: Vec<Blank>,
    /// The share of the steps that get each kind of hole
    #[arg(long, value_name = "N", default_value = "30", value_parser = clap::value_parser!(u8).range(1..=100), help_heading = "Holes")]
    percent: u8,
    /// Picks the holes; the same seed gives the same exercise
    #[arg(long, value_name = "N", default_value = "1", help_heading = "Holes")]
    seed: u64,
    #[command(flatten)]
    render_flags: RenderFlags,
}

const INSTRUCTIONS: &str =
    "# Replace each ? by a rule's name, a result or, on a line of its own, a derivation.
# Then check your work with `entail verify`.
";

impl ExerciseArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let (style, output) = (
            self.render_flags.style(console, Format::Outline)?,
            self.render_flags.output.as_deref(),
        );
        if matches!(style.format, Format::Html | Format::Json) {
            return Err(console.usage_error("an exercise is an outline, a tree, LaTeX or Typst"));
        }
        self.derivation_flags.ensure_no_input_is(console, output)?;
        let ProgramDerivations { program, derivations, diagnostics } =
            self.derivation_flags.derive(console)?;
        console.report(program.source(), &diagnostics)?;
        let style = Style { at: self.derivation_flags.at, ..style };
        let exercise =
            render::Exercise { kinds: self.blank, percent: self.percent, seed: self.seed };
        console.write(output, |out| {
            if style.format == Format::Outline {
                writeln!(out, "{INSTRUCTIONS}")?;
            }
            render::derivations(&Vec::from_iter(&derivations), None, Some(&exercise), &style, out)
        })
    }
}
