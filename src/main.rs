//! The `usrc` command.

fn main() -> std::process::ExitCode {
    usrc::cli::main()
}
