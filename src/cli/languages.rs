//! `entail languages`

use clap::Args;

use crate::api::Language;
use crate::api::rule_files::{endings, title};
use crate::console::{CommandResult, Console};

/// List the languages that come with entail
#[derive(Args)]
#[command(after_help = "Examples:
  entail languages
  entail rules pl0-arrays                     show the rules of one
  entail run --lang pl0-arrays sieve.pl0      run a program in it")]
pub struct LanguagesArgs {}

impl LanguagesArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let width = Language::known_names().map(str::len).max().unwrap_or(0);
        console.print(|out| {
            Language::known_names().try_for_each(|name| {
                let ending = endings(name).first().map_or(String::new(), |it| format!(".{it}"));
                writeln!(out, "{name:width$}  {ending:5}  {}", console.spell(&title(name)))
            })
        })
    }
}
