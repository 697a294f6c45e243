//! `entail verify`

use std::path::{Path, PathBuf};

use clap::Args;

use super::flags::{self, LanguageFlags};
use super::language_name::{LanguageName, LanguageParser};
use crate::api::{Language, Verifier, VerifyError};
use crate::book::Kind;
use crate::console::{CommandResult, Console, Exit};
use crate::runtime::Ints;
use crate::source::Source;
use crate::source::decode::{PROOF_LIMIT, SOURCE_LIMIT};
use crate::source::wording::count;
use crate::verify::Verification;

/// Check a derivation against the rule book: an outline, numbered lines, a tree or LaTeX
#[derive(Args)]
#[command(after_help = "Examples:
  entail verify homework.proof
  entail verify homework.proof --against task.proof
  entail verify homework.proof --against task.cc --lang cmm --evaluation --input numbers.txt
  entail verify --lang pl0 homework.tex
  entail derive gcd.pl0 | entail verify -")]
pub struct VerifyArgs {
    /// The derivation, or `-` for standard input
    proof: PathBuf,
    /// Also demand that the derivation is about this program, or answers this exercise
    #[arg(long, value_name = "FILE", help_heading = "The question")]
    against: Option<PathBuf>,
    #[command(flatten)]
    question_flags: QuestionFlags,
}

/// What a derivation must answer, besides its task.
#[derive(Args)]
pub struct QuestionFlags {
    /// Take the rule files from this folder
    #[arg(long, value_name = "DIR")]
    rules: Option<PathBuf>,
    /// The language that was asked for, or its `.rules` file; it stands in for a missing `language` line
    #[arg(long, value_parser = LanguageParser, ignore_case = true, help_heading = "The question")]
    lang: Option<LanguageName>,
    /// The integers that were asked for
    #[arg(long, value_parser = flags::ints(), help_heading = "The question")]
    ints: Option<Ints>,
    /// A typing derivation was asked for
    #[arg(long, help_heading = "The question")]
    typing: bool,
    /// An evaluation derivation was asked for
    #[arg(long, help_heading = "The question")]
    evaluation: bool,
    /// The input that the evaluation must read, in order
    #[arg(long, value_name = "FILE", help_heading = "The question")]
    input: Option<PathBuf>,
}

impl VerifyArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let proof = flags::read(console, &self.proof, PROOF_LIMIT)?;
        if Language::of_file(&self.proof).is_some_and(|own| own.parse(&proof).is_ok()) {
            let name = proof.name();
            return Err(console.usage_error(format!(
                "{name} is a program, not a derivation; try `entail derive --verify {name}`"
            )));
        }
        let files = [Some(&self.proof), self.against.as_ref(), self.question_flags.input.as_ref()];
        if files.into_iter().flatten().filter(|file| *file == Path::new("-")).count() > 1 {
            return Err(console.usage_error("only one file can be `-`, for standard input"));
        }
        let verifier =
            self.question_flags.verifier(console, &self.proof, self.against.as_deref())?;
        let verification = verifier.verify(&proof).map_err(|error| verify_error(console, error))?;
        let outcome = report(console, &proof, &verification);
        console.print(|out| writeln!(out, "{}", summary(&verification)))?;
        outcome
    }
}

pub fn verify_error(console: &Console, error: VerifyError) -> Exit {
    match error {
        VerifyError::Unreadable(error) => console.read_error(error),
        VerifyError::Syntax { text, errors } => console.report_errors(&text, &errors),
    }
}

impl QuestionFlags {
    /// A verifier for answers to `task`. It looks for rule files beside the file `neighbour`.
    pub fn verifier(
        &self,
        console: &Console,
        neighbour: &Path,
        task: Option<&Path>,
    ) -> CommandResult<Verifier> {
        let mut verifier = self.rules.iter().fold(Verifier::new(), Verifier::with_rules);
        verifier = neighbour.parent().into_iter().fold(verifier, Verifier::with_languages_in);
        let against = task.filter(|file| Language::of_file(file).is_none());
        let language =
            LanguageFlags { lang: self.lang, ..LanguageFlags::default() }.find(console, against)?;
        verifier = language.into_iter().fold(verifier, Verifier::with_language);
        verifier = self.ints.into_iter().fold(verifier, Verifier::with_ints);
        if self.typing {
            verifier = verifier.with_kind(Kind::Typing);
        }
        if self.evaluation {
            verifier = verifier.with_kind(Kind::Evaluation);
        }
        if let Some(file) = task {
            let is_program = Language::of_file(file).is_some();
            let limit = if is_program { SOURCE_LIMIT } else { PROOF_LIMIT };
            verifier = verifier.against(&*flags::read(console, file, limit)?);
        }
        if let Some(file) = &self.input {
            verifier = verifier.with_input(&*flags::read(console, file, PROOF_LIMIT)?);
        }
        Ok(verifier)
    }
}

fn report(console: &Console, source: &Source, verification: &Verification) -> CommandResult {
    let outcome = console.report(source, &verification.mistakes);
    console.report_briefly(source, &verification.open_goals);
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
