//! `entail parse`

use clap::Args;

use super::concrete_syntax::{ConcreteSyntax, Wanted};
use super::flags::{self, LanguageFlags, LimitFlags, RenderFlags};
use super::language_name::parse_program;
use super::subject::{SubjectFlags, SubjectText};
use crate::console::{CommandResult, Console};
use crate::language::PhrasePart;
use crate::render::{Format, Style};
use crate::source::wording::count;
use crate::source::{Diagnostic, Severity, Source};
use crate::term::Term;
use crate::term::pretty::pretty;

/// Print a program's abstract syntax, its concrete syntax tree or its shift/reduce steps
#[derive(Args)]
#[command(mut_arg("format", |format| format.hide_possible_values(true).help("`latex` and `typst` draw the concrete syntax tree [default: text, or by the ending of `-o FILE`]")), after_help = "Examples:
  entail parse gcd.pl0
  entail parse --tree gcd.pl0
  entail parse --trace --lang cmm-book exam.cc
  entail parse --tree --lang cmm -e 'a = b + 2 * c' -o tree.tex")]
pub struct ParseArgs {
    #[command(flatten)]
    subject_flags: SubjectFlags,
    /// Print the concrete syntax tree
    #[arg(long)]
    tree: bool,
    /// Print the steps of an LALR(1) parser
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    language_flags: LanguageFlags,
    /// Fold nothing, however large
    #[arg(long, help_heading = "Output")]
    all: bool,
    #[command(flatten)]
    render_flags: RenderFlags,
}

impl ParseArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let (style, output) = (self.style(console)?, self.render_flags.output.as_deref());
        self.subject_flags.ensure_is_not(console, output)?;
        self.language_flags.ensure_is_not(console, output)?;
        let options = self.language_flags.options(LimitFlags::default());
        let SubjectText { language, source, scope } =
            self.subject_flags.read(console, self.language_flags, options)?;
        let wanted = Wanted {
            trace: self.trace,
            tree: self.tree || style.format != Format::Tree,
            folds: !self.all,
            max_lines: flags::max_lines(self.all || !self.render_flags.is_on_terminal()),
            style: &style,
            output,
        };
        let concrete = ConcreteSyntax { language, console, wanted };
        let parsed = match &scope {
            Some(scope) => scope.parse_phrase(&source).map(|entry| {
                let part =
                    |part: PhrasePart| (Some(part.symbol), Source::new(source.name(), part.text));
                (entry.abstract_syntax(), entry.parts(&source).into_iter().map(part).collect())
            }),
            None => parse_program(language, &source, options)
                .map(|program| (program.abstract_syntax(), vec![(None, Source::clone(&source))])),
        };
        let (abstract_syntax, parts) = parsed.map_err(|errors| {
            let is_syntax = |error: &Diagnostic| error.severity() == Severity::Syntax;
            // The trace shows where the parser gets stuck, and the language's own message says why.
            if self.trace && errors.iter().all(is_syntax) {
                concrete.write_failed_trace(&source, scope.is_some());
            }
            console.report_errors(&source, &errors)
        })?;
        match wanted.tree || wanted.trace {
            true => concrete.write(&parts),
            false => write_abstract_syntax(console, &abstract_syntax, wanted),
        }
    }

    fn style(&self, console: &Console) -> CommandResult<Style> {
        let style = self.render_flags.style(console, Format::Tree)?;
        match style.format {
            Format::Latex | Format::Typst if self.trace => {
                Err(console.usage_error("`--trace` is plain text; only `--tree` can be drawn"))
            }
            Format::Tree | Format::Latex | Format::Typst => Ok(style),
            _ => Err(console.usage_error("`parse` writes plain text, LaTeX or Typst")),
        }
    }
}

fn write_abstract_syntax(console: &Console, term: &Term, wanted: Wanted) -> CommandResult {
    let lines = pretty(term, wanted.style.ascii, wanted.style.width);
    console.write(wanted.output, |out| {
        lines.iter().take(wanted.max_lines).try_for_each(|line| writeln!(out, "{line}"))?;
        match lines.len().saturating_sub(wanted.max_lines) {
            0 => Ok(()),
            rest => writeln!(out, "... and {}; see them with --all", count(rest, "more line")),
        }
    })
}
