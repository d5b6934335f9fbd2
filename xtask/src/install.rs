//! Puts the bundles where hosts look, for this user alone.

use crate::workspace;
use anyhow::{Context, Result};
use std::path::PathBuf;

pub fn run() -> Result<()> {
    let [clap_folder, vst3_folder] = folders()?;
    let built = workspace::build()?;
    for (bundle, folder) in [(built.clap, clap_folder), (built.vst3, vst3_folder)] {
        println!("Installed {}", workspace::copy_into(&bundle, &folder)?.display());
    }
    println!("Rescan the plugins in your DAW.");
    Ok(())
}

/// The user's CLAP and VST3 folders, as each format defines them.
fn folders() -> Result<[PathBuf; 2]> {
    let home = || std::env::home_dir().context("cannot find the home folder");
    let (parent, names) = match std::env::consts::OS {
        "windows" => {
            let local = std::env::var_os("LOCALAPPDATA").context("LOCALAPPDATA is not set")?;
            (PathBuf::from(local).join("Programs").join("Common"), ["CLAP", "VST3"])
        }
        "macos" => (home()?.join("Library/Audio/Plug-Ins"), ["CLAP", "VST3"]),
        _ => (home()?, [".clap", ".vst3"]),
    };
    Ok(names.map(|name| parent.join(name)))
}
