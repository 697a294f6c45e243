//! `entail exercise`. `variants.rs` makes several tasks of one program.

mod variants;

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::derive::{DerivationFlags, ProgramDerivations};
use super::flags::{self, RenderFlags};
use crate::console::{CommandResult, Console, progress};
use crate::derivation::Derivation;
use crate::render::{self, Blank, Exercise, Format, Style};
use crate::source::wording::count;
use variants::Variants;

/// Print a derivation with holes, for a student to fill in and `verify`
#[derive(Args)]
#[command(mut_arg("format", |format| format.help("The format [default: outline, or by the ending of `-o FILE`]")), after_help = "Examples:
  entail exercise --typing task.cc -o homework.proof
  entail exercise --lang pl0 --env 'n := 3' -e 'n := n * n' -o homework.proof
  entail exercise --evaluation --at 5 --blank results --percent 100 task.cc
  entail exercise --blank rules,derivations --seed 2 task.cc -o task.tex
  entail exercise --blank all --variants 30 task.cc -o tasks --answers solutions")]
pub struct ExerciseArgs {
    #[command(flatten)]
    derivation_flags: DerivationFlags,
    /// What to leave out; `all` leaves only the question
    #[arg(
        long,
        value_name = "WHAT",
        value_delimiter = ',',
        default_value = "rules,results",
        help_heading = "Holes"
    )]
    #[arg(value_parser = flags::one_of([("rules", Blank::Rule), ("results", Blank::Result), ("derivations", Blank::Derivation), ("all", Blank::All)]))]
    blank: Vec<Blank>,
    /// The share of the steps that get each kind of hole
    #[arg(long, value_name = "N", default_value = "30", value_parser = clap::value_parser!(u8).range(1..=100), help_heading = "Holes")]
    percent: u8,
    /// Picks the holes and the variants; the same seed gives the same exercise
    #[arg(long, value_name = "N", default_value = "1", help_heading = "Holes")]
    seed: u64,
    /// Write this many different tasks to the folder `-o DIR`, by changing the program's literals
    #[arg(long, value_name = "N", requires = "output", value_parser = clap::value_parser!(u16).range(1..=10_000), help_heading = "A class")]
    variants: Option<u16>,
    /// Also write a model answer to each task, in this folder
    #[arg(long, value_name = "DIR", alias = "solutions", help_heading = "A class")]
    answers: Option<PathBuf>,
    #[command(flatten)]
    render_flags: RenderFlags,
}

const INSTRUCTIONS: &str =
    "# Replace each ? by a rule's name, a result or, on a line of its own, a derivation.
# Then check your work with `entail verify`.
";

impl ExerciseArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let output = self.render_flags.output.as_deref();
        let style = match self.variants {
            Some(_) => self.render_flags.style_in_folder(console, Format::Outline)?,
            None => self.render_flags.style(console, Format::Outline)?,
        };
        if matches!(style.format, Format::Html | Format::Json) {
            return Err(console.usage_error("an exercise is an outline, a tree, LaTeX or Typst"));
        }
        let style = Style { at: self.derivation_flags.at, ..style };
        let names = self.file_names(style.format);
        let paths = |folder: &Path| Vec::from_iter(names.iter().map(|name| folder.join(name)));
        let tasks =
            output.map(|it| if self.variants.is_some() { paths(it) } else { vec![it.to_owned()] });
        let answers = self.answers.as_deref().map(paths);
        self.ensure_answers_are_apart(console, tasks.as_deref())?;
        for path in tasks.iter().chain(&answers).flatten() {
            self.derivation_flags.ensure_no_input_is(console, Some(path))?;
        }

        let original = self.derivation_flags.derive(console)?;
        console.report(original.program.source(), &original.diagnostics)?;
        let variants = self.variants.map(|_| self.find_variants(console, &original, names.len()));
        let variants = variants.transpose()?;
        for folder in
            self.answers.as_deref().into_iter().chain(output.filter(|_| variants.is_some()))
        {
            fs::create_dir_all(folder)
                .map_err(|cause| console.write_error(folder.display(), &cause))?;
        }
        for position in 0..names.len() {
            let own = variants.as_ref().map(|variants| variants.derivations(position));
            let derivations = Vec::from_iter(own.as_ref().unwrap_or(&original.derivations));
            let task = tasks.as_ref().map(|paths| paths[position].as_path());
            console.write(task, |out| self.write_task(&derivations, &style, out))?;
            if let Some(paths) = &answers {
                let style = Style { colour: false, ..style.clone() };
                console.write(Some(&paths[position]), |out| {
                    render::derivations(&derivations, None, None, &style, out)
                })?;
            }
        }
        Ok(())
    }

    /// The name of each task's file, which its model answer has too.
    fn file_names(&self, format: Format) -> Vec<PathBuf> {
        let ending = Format::ALL.iter().find(|it| it.0 == format).map_or("txt", |it| it.2[0]);
        let Some(variants) = self.variants else {
            let own = self.render_flags.output.as_deref().filter(|path| *path != Path::new("-"));
            return vec![
                own.and_then(Path::file_name)
                    .map_or(format!("task.{ending}").into(), PathBuf::from),
            ];
        };
        let digits = variants.to_string().len();
        (1..=variants).map(|number| format!("task-{number:0digits$}.{ending}").into()).collect()
    }

    fn ensure_answers_are_apart(
        &self,
        console: &Console,
        tasks: Option<&[PathBuf]>,
    ) -> CommandResult {
        let place = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let task = tasks.and_then(<[_]>::first).and_then(|task| std::path::absolute(task).ok());
        let folder = task.as_deref().and_then(Path::parent).and_then(place);
        match folder.is_some() && folder == self.answers.as_deref().and_then(place) {
            true => {
                Err(console
                    .usage_error("`--answers` needs a folder of its own, apart from the tasks"))
            }
            false => Ok(()),
        }
    }

    fn find_variants<'a>(
        &'a self,
        console: &Console,
        original: &'a ProgramDerivations,
        wanted: usize,
    ) -> CommandResult<Variants<'a>> {
        let bar = progress::counted(wanted, "tasks");
        let variants =
            Variants::find(&self.derivation_flags, original, (wanted, self.seed), &|| bar.inc(1));
        bar.finish_and_clear();
        let name = original.program.source().name();
        match variants.len() {
            found if found == wanted => Ok(variants),
            0 => Err(console.usage_error(format!(
                "no other literals in {name} give a task that ends without an error and has about the same size"
            ))),
            found => Err(console.usage_error(format!(
                "the literals in {name} give only {} of about the same size; ask for fewer, or add a literal",
                count(found, "different task")
            ))),
        }
    }

    fn write_task(
        &self,
        derivations: &[&Derivation],
        style: &Style,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let exercise =
            Exercise { kinds: self.blank.clone(), percent: self.percent, seed: self.seed };
        if style.format == Format::Outline {
            writeln!(out, "{INSTRUCTIONS}")?;
        }
        render::derivations(derivations, None, Some(&exercise), style, out)
    }
}
