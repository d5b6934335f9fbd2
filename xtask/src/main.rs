//! `cargo xtask`: builds, demonstrates, measures and installs Convelope.

mod screenshots;

fn main() -> anyhow::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.split_first() {
        Some((command, rest)) if command == "bench-match" => convelope_bench::matching::run(rest),
        Some((command, rest)) if command == "bench" => {
            convelope_bench::run(rest, "target/bench".as_ref(), || {
                Ok("target/bundled/Convelope.clap".into())
            })
        }
        Some((command, _)) if command == "screenshots" => screenshots::run(),
        _ => nice_plug_xtask::main(),
    }
}
