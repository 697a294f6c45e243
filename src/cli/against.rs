//! The flags with which `test` and `fuzz` judge someone else's implementation.

use std::sync::atomic::Ordering;
use std::time::Duration;

use clap::Args;

use super::flags::one_of;
use crate::console::{CommandResult, Console, Exit, signals};
use crate::testing::command_line;
use crate::testing::external::ExternalInterpreter;
use crate::testing::process::CANCELLED;
use crate::testing::protocol::Protocol;

#[derive(Args)]
#[command(next_help_heading = "Another implementation")]
pub struct ExternalFlags {
    /// Judge this command, which gets a program's path as its last argument
    #[arg(long, value_name = "COMMAND")]
    against: Option<String>,
    /// How it reports [default: lab2 for C, comp4403 for PL0]
    #[arg(long, requires = "against", value_parser = one_of(Protocol::ALL))]
    protocol: Option<Protocol>,
    /// How long it may take for one program
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = super::flags::seconds)]
    timeout: Duration,
}

impl ExternalFlags {
    pub fn external(&self, console: &Console) -> CommandResult<Option<ExternalInterpreter>> {
        let Some(command) = &self.against else { return Ok(None) };
        let words = command_line::split(command).filter(|words| !words.is_empty());
        let words = words.ok_or_else(|| {
            console.usage_error("`--against` needs a command, with its quotes closed")
        })?;
        Ok(Some(ExternalInterpreter { words, protocol: self.protocol, timeout: self.timeout }))
    }
}

/// Lets Ctrl-C end the tests with a report of those so far.
pub fn cancel_tests_on_interrupt() {
    signals::on_interrupt(|| CANCELLED.store(true, Ordering::Relaxed));
}

/// How the tests end. A fault that was found counts for more than an interruption.
pub fn exit_status(console: &Console, failed: usize) -> CommandResult {
    let interruption =
        CANCELLED.load(Ordering::Relaxed).then(|| console.error(Exit::Limit, "interrupted"));
    if failed > 0 { Err(Exit::Fault) } else { interruption.map_or(Ok(()), Err) }
}
