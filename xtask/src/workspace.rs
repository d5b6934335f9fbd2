//! Where things are, and how they are built.

use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

/// The target folder, wherever cargo has been told to put it.
fn target() -> Result<PathBuf> {
    let metadata = cargo_metadata::MetadataCommand::new().no_deps().exec()?;
    Ok(metadata.target_directory.into())
}

/// A folder for results, made if need be.
pub fn output(name: &str) -> Result<PathBuf> {
    let folder = target()?.join(name);
    std::fs::create_dir_all(&folder)
        .with_context(|| format!("cannot make {}", folder.display()))?;
    Ok(folder)
}

/// What a release consists of.
pub struct Built {
    pub clap: PathBuf,
    pub vst3: PathBuf,
    pub command_line: PathBuf,
}

/// Builds the release bundles and command line.
pub fn build() -> Result<Built> {
    let (target, release) = (target()?, ["--release".to_string()]);
    nice_plug_xtask::build(&["convelope".into()], &release)?;
    nice_plug_xtask::bundle(&target, "convelope", &release, false)?;
    Ok(Built {
        clap: target.join("bundled").join("Convelope.clap"),
        vst3: target.join("bundled").join("Convelope.vst3"),
        command_line: target
            .join("release")
            .join(format!("convelope{}", std::env::consts::EXE_SUFFIX)),
    })
}

/// Runs a program, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().display().to_string();
    let status = command.status().with_context(|| format!("cannot start {program}"))?;
    ensure!(status.success(), "{program} failed: {status}");
    Ok(())
}

/// Copies a file or a folder into `folder`, in place of any there of that name, and returns its new
/// path. The old one is renamed away and not overwritten, so a DAW that has it open carries on.
pub fn copy_into(source: &Path, folder: &Path) -> Result<PathBuf> {
    let destination = folder.join(source.file_name().context("the path has no name")?);
    let replace = || -> std::io::Result<()> {
        std::fs::create_dir_all(folder)?;
        let staging = tempfile::tempdir_in(folder)?;
        let (new, old) = (staging.path().join("new"), staging.path().join("old"));
        copy(source, &new)?;
        if destination.symlink_metadata().is_ok() {
            std::fs::rename(&destination, &old)?;
        }
        std::fs::rename(&new, &destination)
            .inspect_err(|_| drop(std::fs::rename(&old, &destination)))
    };
    replace().with_context(|| format!("cannot write {}", destination.display()))?;
    Ok(destination)
}

fn copy(source: &Path, destination: &Path) -> std::io::Result<()> {
    if !source.is_dir() {
        return std::fs::copy(source, destination).map(drop);
    }
    std::fs::create_dir(destination)?;
    for entry in std::fs::read_dir(source)? {
        let entry = entry?;
        copy(&entry.path(), &destination.join(entry.file_name()))?;
    }
    Ok(())
}
