//! Pictures of the editor. Its own tests draw them, so they need no display.

use anyhow::{Context, ensure};
use std::path::Path;
use std::process::Command;

pub fn run() -> anyhow::Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().context("xtask has no parent")?;
    let images = root.join("docs").join("images");
    let status = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
        .args(["test", "--package", "convelope", "--lib", "editor::tests::pictures::the_manuals"])
        .current_dir(root)
        .env("CONVELOPE_PICTURES", &images)
        .status()
        .context("could not run cargo")?;
    ensure!(status.success(), "the pictures could not be drawn");
    println!("Wrote {}", images.join("editor-*.png").display());
    Ok(())
}
