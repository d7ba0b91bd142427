//! The `usrc` command.

fn main() -> std::process::ExitCode {
    usrc::cli::run(std::env::args_os())
}
