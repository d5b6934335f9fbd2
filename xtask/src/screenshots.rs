//! Pictures of the editor. Its own tests draw them, so they need no display.

use crate::workspace;
use std::process::Command;

pub fn run() -> anyhow::Result<()> {
    let images = workspace::root().join("docs").join("images");
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(["test", "--package", "convelope", "--lib", "editor::tests::pictures::the_manuals"]);
    workspace::run(cargo.env("CONVELOPE_PICTURES", &images))?;
    println!("Wrote {}", images.join("editor-*.png").display());
    Ok(())
}
