//! `entail exercise`

use std::path::PathBuf;

use clap::Args;

use super::derive::{Derived, Subject};
use super::flags;
use crate::console::{Console, Outcome};
use crate::proof::render::{self, exercise, exercise::Blank};
use crate::{Format, Style};

/// Print a derivation with holes, for a student to fill in and `verify`
#[derive(Args)]
#[command(after_help = "Examples:
  entail exercise --typing task.cc -o homework.proof
  entail exercise --evaluation --at 5 --blank results --percent 100 task.cc
  entail exercise --blank rules,derivations --seed 2 task.cc")]
pub struct Exercise {
    #[command(flatten)]
    subject: Subject,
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
    /// Write to this file, which is replaced only when the new one is whole
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Spell every symbol in ASCII
    #[arg(long, help_heading = "Output")]
    ascii: bool,
}

impl Exercise {
    pub fn execute(self, console: &Console) -> Outcome {
        flags::keep_apart(console, &self.subject.file, self.output.as_deref())?;
        let Derived { program, derivations, diagnostics } = self.subject.derive(console)?;
        console.report(program.source(), &diagnostics)?;
        let style = Style { ascii: self.ascii, at: self.subject.at, ..Format::Outline.into() };
        let exercise =
            exercise::Exercise { kinds: self.blank, percent: self.percent, seed: self.seed };
        console.write(self.output.as_deref(), |out| {
            render::exercise(&derivations, &exercise, &style, out)
        })
    }
}
