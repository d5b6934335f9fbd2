//! What is in a folder. All of this waits for the disk, so it runs on a worker.

use std::path::{Path, PathBuf};

/// Without hidden entries, in the order that a person would put them in.
#[derive(Default)]
pub(super) struct Listing {
    pub folders: Vec<PathBuf>,
    pub files: Vec<PathBuf>,
}

pub(super) fn home() -> PathBuf {
    dirs::home_dir().unwrap_or_else(|| std::path::MAIN_SEPARATOR_STR.into())
}

pub(super) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
}

pub(super) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    extensions.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted))
}

/// Ignores letter case, and puts "Hall 2" ahead of "Hall 10".
fn order(path: &Path) -> (String, PathBuf) {
    let name: Vec<_> = name_of(path).to_lowercase().chars().collect();
    let runs = name.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    let padded = runs.map(String::from_iter).map(|run| {
        if run.starts_with(|c: char| c.is_ascii_digit()) { format!("{run:0>12}") } else { run }
    });
    (padded.collect(), path.into())
}

/// With `extensions`, lists only the files that have one of them.
pub(super) fn list(folder: &Path, extensions: Option<&[&str]>) -> Result<Listing, String> {
    let entries = std::fs::read_dir(folder).map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound => format!("There is no folder {}.", folder.display()),
        kind => format!("Could not open {}: {kind}.", folder.display()),
    })?;
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| !name_of(path).starts_with('.'));
    paths.sort_by_cached_key(|path| order(path));
    let (folders, mut files): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.is_dir());
    files.retain(|path| extensions.is_none_or(|extensions| has_extension(path, extensions)));
    Ok(Listing { folders, files })
}

/// The file after `file` in its folder, or with a negative `step` the one before, going round at
/// the ends. `file` itself need not be there any more.
pub(super) fn neighbour(file: &Path, extensions: &[&str], step: isize) -> Result<PathBuf, String> {
    let folder = file.parent().unwrap_or(file);
    let mut files = list(folder, Some(extensions))?.files;
    files.retain(|other| other != file);
    let after = files.partition_point(|other| order(other) < order(file)) as isize;
    (after + step.min(0))
        .checked_rem_euclid(files.len() as isize)
        .map(|index| files.swap_remove(index as usize))
        .ok_or_else(|| format!("There is no other audio file in {}.", folder.display()))
}

/// The folders from which a search usually starts, and on Windows the drives.
pub(super) fn places() -> Vec<(String, PathBuf)> {
    let usual = [
        ("Home", dirs::home_dir()),
        ("Desktop", dirs::desktop_dir()),
        ("Documents", dirs::document_dir()),
        ("Downloads", dirs::download_dir()),
        ("Music", dirs::audio_dir()),
        ("Volumes", Some("/Volumes".into()).filter(|_| cfg!(target_os = "macos"))),
        ("Computer", Some("/".into()).filter(|_| cfg!(unix))),
    ];
    let drives = ('C'..='Z').filter(|_| cfg!(windows));
    let drives = drives.map(|letter| (format!("{letter}:"), PathBuf::from(format!("{letter}:\\"))));
    let usual = usual.into_iter().filter_map(|(name, path)| Some((name.into(), path?)));
    usual.chain(drives).filter(|(_, path)| path.is_dir()).collect()
}
