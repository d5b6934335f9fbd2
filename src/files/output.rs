//! Output that appears whole or not at all: it is written beside its place and then renamed.

use super::error::ordinary_length;
use super::{At, FileError, Problem};
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A file on its way to a path. Dropping it leaves that path as it was.
pub(super) struct Output {
    temporary: NamedTempFile,
    destination: PathBuf,
}

impl Output {
    pub fn create(path: &Path) -> Result<Self, Problem> {
        let existing = std::fs::metadata(path).ok().map(|found| found.permissions());
        let destination = match &existing {
            Some(permissions) if permissions.readonly() => {
                return Err(Problem::Unfit("the file is read-only".into()));
            }
            // Through any link, so that the link stays one.
            Some(_) => ordinary_length(path).and_then(|_| Ok(path.canonicalize()?))?,
            None => std::path::absolute(path)?,
        };
        // `File::create_new` gives the usual permissions, where a temporary file's are private.
        let temporary = tempfile::Builder::new()
            .prefix(".convelope-")
            .suffix(".part")
            .make_in(destination.parent().unwrap_or(&destination), |path| File::create_new(path))?;
        if let Some(permissions) = existing {
            // Some file systems have none to set.
            let _ = temporary.as_file().set_permissions(permissions);
        }
        Ok(Self { temporary, destination })
    }

    pub fn file(&mut self) -> &mut File {
        self.temporary.as_file_mut()
    }

    pub fn commit(mut self) -> Result<(), Problem> {
        self.file().sync_all()?;
        self.temporary.persist(&self.destination).map_err(|failure| failure.error)?;
        Ok(())
    }
}

/// Makes `bytes` the content of `path`, or leaves it as it was.
pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let mut output = Output::create(path).at(path)?;
    output.file().write_all(bytes).at(path)?;
    output.commit().at(path)
}

/// Finds out ahead of long work whether its result could be saved. Leaves nothing behind.
pub(crate) fn check_writable(path: &Path) -> Result<(), FileError> {
    Output::create(path).map(drop).at(path)
}
