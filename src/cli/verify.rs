//! `entail verify`

use std::path::PathBuf;

use clap::Args;

use super::flags;
use crate::console::{Console, Exit, Outcome};
use crate::source::decode::{PROOF_LIMIT, SOURCE_LIMIT};
use crate::source::wording::count;
use crate::{Language, Source, Verification, Verifier, VerifyError};

/// Check a derivation, written as an outline, against the rule book
#[derive(Args)]
#[command(after_help = "Examples:
  entail verify homework.proof
  entail verify homework.proof --against task.cc
  entail derive --format outline gcd.pl0 | entail verify -")]
pub struct Verify {
    /// The outline, or `-` for standard input
    proof: PathBuf,
    /// Take the rule files from this folder
    #[arg(long, value_name = "DIR")]
    rules: Option<PathBuf>,
    /// Also demand that the derivation is about this program, or answers this exercise
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
}

impl Verify {
    pub fn execute(self, console: &Console) -> Outcome {
        let proof = flags::read(console, &self.proof, PROOF_LIMIT)?;
        if Language::of_file(&self.proof).is_some() {
            let name = proof.name();
            return Err(console.usage(format!(
                "{name} is a program, not a derivation; try `entail derive --verify {name}`"
            )));
        }
        let mut verifier = self.rules.iter().fold(Verifier::new(), Verifier::with_rules);
        if let Some(program) = &self.against {
            verifier = verifier.against(&*flags::read(console, program, SOURCE_LIMIT)?);
        }
        let verification = verifier.verify(&proof).map_err(|error| match error {
            VerifyError::Unreadable(error) => console.unreadable(error),
            VerifyError::Syntax { text, errors } => console.fail(&text, &errors),
        })?;
        let outcome = report(console, &proof, &verification);
        console.print(|out| writeln!(out, "{}", summary(&verification)))?;
        outcome
    }
}

fn report(console: &Console, source: &Source, verification: &Verification) -> Outcome {
    let outcome = console.report(source, &verification.mistakes);
    console.list(source, &verification.open_goals);
    outcome.and(if verification.is_valid() { Ok(()) } else { Err(Exit::Fault) })
}

pub fn summary(verification: &Verification) -> String {
    let Verification { steps, mistakes, open_goals, .. } = verification;
    match verification.is_valid() {
        true => format!("verified: {}", count(*steps, "step")),
        false => format!(
            "not verified: {}, {}, {}",
            count(*steps, "step"),
            count(mistakes.len(), "error"),
            count(open_goals.len(), "open goal")
        ),
    }
}
