//! The `convelope` command.

fn main() -> std::process::ExitCode {
    convelope::command_line_main()
}
