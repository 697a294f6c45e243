//! `entail prove`

use std::io;
use std::rc::Rc;

use clap::Args;

use super::flags::{self, LanguageFlags, LimitFlags};
use super::printout::PrintoutFlags;
use crate::api::{Conjecture, Options, Proofs};
use crate::book::Kind;
use crate::console::{CommandResult, Console, Exit, stop_runs_on_interrupt};
use crate::runtime::arithmetic::MAX_STRING_BYTES;
use crate::runtime::input::WordReader;
use crate::source::Source;
use crate::source::wording::escape_controls;
use crate::term::print::{InFull, print_at_most};

/// Find a derivation of a judgment, in which `?` stands for what is asked
#[derive(Args)]
#[command(mut_arg("lang", |lang| lang.required(true).help("The language, or its `.rules` file")), after_help = "Examples:
  entail prove --lang cmm '{x := 1} |- x++ * x ==> ?'
  entail prove --lang tiny '{x |-> 4} |- x * x ==> ?'
  entail prove --lang refs --brief '{} |- fn r => !r : ?'
  entail prove --lang tiny --brief --answers 3 '{} |- ? : bool'")]
pub struct ProveArgs {
    /// The judgment, as the language's rules write it
    #[arg(allow_hyphen_values = true)]
    judgment: String,
    /// Print only the judgment, with its holes filled
    #[arg(long, conflicts_with_all = ["stats", "verify", "format"])]
    brief: bool,
    /// Find up to this many different ways to fill the holes
    #[arg(long, value_name = "N", default_value = "1", value_parser = flags::parse_positive)]
    answers: usize,
    /// Use the typing rules
    #[arg(long, conflicts_with = "evaluation")]
    typing: bool,
    /// Use the evaluation rules
    #[arg(long)]
    evaluation: bool,
    #[command(flatten)]
    language_flags: LanguageFlags,
    #[command(flatten)]
    limit_flags: LimitFlags,
    /// Stop when this many nodes are recorded [default: 3000000]
    #[arg(long, value_name = "N", value_parser = flags::parse_positive, help_heading = "Limits")]
    max_nodes: Option<usize>,
    #[command(flatten)]
    printout_flags: PrintoutFlags,
}

impl ProveArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let output = self.printout_flags.output();
        let style = self.printout_flags.style(console)?;
        self.language_flags.ensure_is_not(console, output)?;
        let source = Rc::new(Source::new("<judgment>", &self.judgment));
        let Proofs { derivation, instances } = self.prove(console, &source)?;
        let failure = Vec::from_iter(instances.as_ref().err().cloned());
        match &instances {
            _ if !self.brief => {
                self.printout_flags.write(console, style, &[derivation], &failure)?
            }
            Ok(instances) => console.write(output, |out| {
                instances.iter().try_for_each(|instance| {
                    let text = print_at_most(instance, style.ascii, &InFull, MAX_STRING_BYTES);
                    writeln!(out, "{}", escape_controls(text.as_str()))
                })
            })?,
            Err(_) => {}
        }
        console
            .report(&source, &failure)
            .map_err(|exit| if exit == Exit::Limit { exit } else { Exit::Fault })
    }

    fn prove(&self, console: &Console, source: &Rc<Source>) -> CommandResult<Proofs> {
        let language = self.language_flags.find(console, None)?;
        let language =
            language.ok_or_else(|| console.usage_error("give the language with `--lang`"))?;
        let options = self.language_flags.options(self.limit_flags);
        let options = Options { max_nodes: self.max_nodes.unwrap_or(options.max_nodes), ..options };
        let is_allowed = |kind: &Kind| match kind {
            _ if !self.typing && !self.evaluation => language.has_rules(*kind),
            Kind::Typing => self.typing,
            Kind::Evaluation => self.evaluation,
        };
        let kinds = Vec::from_iter(Kind::ALL.into_iter().filter(is_allowed));
        let conjecture = Conjecture::parse(language, source.clone(), &kinds, options)
            .map_err(|error| console.report_errors(source, &[error]))?;
        stop_runs_on_interrupt();
        Ok(conjecture.prove(self.answers, options, &mut WordReader::new(io::stdin().lock())))
    }
}
