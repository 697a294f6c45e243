//! The `entail` command.

fn main() -> std::process::ExitCode {
    entail::command_line()
}
