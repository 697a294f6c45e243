//! `entail rules`

use clap::Args;

use super::flags::{self, RenderFlags};
use crate::api::Language;
use crate::book::Kind;
use crate::console::{CommandResult, Console};
use crate::render::{self, Format};
use crate::runtime::Ints;

/// Print the rule book
#[derive(Args)]
#[command(after_help = "Examples:
  entail rules pl0
  entail rules pl0 WellFormedBlock EntryDecl
  entail rules pl0 --evaluation --ascii")]
pub struct RulesArgs {
    /// The language
    #[arg(value_parser = flags::language(), ignore_case = true)]
    lang: Language,
    /// Only these rules
    #[arg(value_name = "RULE")]
    names: Vec<String>,
    /// Only the typing rules
    #[arg(long)]
    typing: bool,
    /// Only the evaluation rules
    #[arg(long)]
    evaluation: bool,
    /// Include the premises that hold only for these integers
    #[arg(long, default_value = "exact", value_parser = flags::ints())]
    ints: Ints,
    #[command(flatten)]
    render_flags: RenderFlags,
}

impl RulesArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let style = self.render_flags.style(console, Format::Tree)?;
        let is_wanted =
            |kind: &Kind| self.typing == self.evaluation || self.typing == (*kind == Kind::Typing);
        let rule_sets: Vec<_> = Kind::ALL
            .into_iter()
            .filter(is_wanted)
            .map(|kind| self.lang.rule_set(kind, self.ints))
            .collect();
        let books: Vec<_> = rule_sets.iter().map(|rule_set| rule_set.book()).collect();
        let selections = render::RuleSelection::select(&rule_sets, &books, &self.names)
            .map_err(|error| console.usage_error(error))?;
        console.write(self.render_flags.output.as_deref(), |out| {
            render::rules(&selections, &style, out)
        })
    }
}
