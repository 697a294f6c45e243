//! The `entail` command.

/// Terms and texts are small and short-lived, and this serves them faster than the system does.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    entail::command_line()
}
