//! Convelope as an application of its own, on JACK or the system's sound driver.

fn main() -> std::process::ExitCode {
    convelope::standalone_main()
}
