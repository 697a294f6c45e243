//! `entail rules`

use clap::Args;

use super::flags::{self, RenderFlags};
use super::language_name::{LanguageName, LanguageParser};
use crate::book::Kind;
use crate::console::{CommandResult, Console};
use crate::render::{self, Format};
use crate::runtime::Ints;
use crate::source::wording::escape_controls_in_lines;

/// Print the rule book
#[derive(Args)]
#[command(after_help = "Examples:
  entail rules pl0
  entail rules pl0 WellFormedBlock EntryDecl
  entail rules pl0 --evaluation --ascii
  entail rules imp --source -o mine.rules
  entail rules mine.rules -o mine.tex")]
pub struct RulesArgs {
    /// The language, or its `.rules` file, which is then also checked for slips
    #[arg(value_parser = LanguageParser, ignore_case = true)]
    lang: LanguageName,
    /// Only these rules
    #[arg(value_name = "RULE")]
    names: Vec<String>,
    /// Only the typing rules
    #[arg(long)]
    typing: bool,
    /// Only the evaluation rules
    #[arg(long)]
    evaluation: bool,
    /// Print the text of its rule file, to start a language of your own from
    #[arg(long, conflicts_with_all = ["names", "typing", "evaluation", "format"])]
    source: bool,
    /// Include the premises that hold only for these integers
    #[arg(long, default_value = "exact", value_parser = flags::ints())]
    ints: Ints,
    #[command(flatten)]
    render_flags: RenderFlags,
}

impl RulesArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let (language, output) = (self.lang.load(console)?, self.render_flags.output.as_deref());
        self.lang
            .path()
            .map_or(Ok(()), |path| flags::ensure_output_is_not_input(console, path, output))?;
        if self.source {
            let source = language.text().source();
            return console
                .write(output, |out| write!(out, "{}", escape_controls_in_lines(source.text())));
        }
        let style = self.render_flags.style(console, Format::Tree)?;
        let is_wanted =
            |kind: &Kind| self.typing == self.evaluation || self.typing == (*kind == Kind::Typing);
        let rule_sets: Vec<_> = Kind::ALL
            .into_iter()
            .filter(|kind| is_wanted(kind) && language.has_rules(*kind))
            .map(|kind| language.rule_set(kind, self.ints))
            .collect();
        let books: Vec<_> = rule_sets.iter().map(|rule_set| rule_set.book()).collect();
        let selections = render::RuleSelection::select(&rule_sets, &books, &self.names)
            .map_err(|error| console.usage_error(error))?;
        console.write(output, |out| render::rules(&selections, &style, out))?;
        let warnings = language.declared().map(|declared| declared.warnings());
        warnings.map_or(Ok(()), |(source, warnings)| console.report(&source, &warnings))
    }
}
