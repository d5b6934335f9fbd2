//! The command line.

pub mod plot;

/// Runs the command that the arguments name.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::FAILURE
}
