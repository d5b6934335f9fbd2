//! A file browser inside the window. A system dialog would need a desktop portal on Linux, and a
//! thread that could outlive the plugin.

mod view;

use super::folder::{self, Listing};
use super::presets;
use crate::editor::workers::{Cached, Pending, Workers};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Response,
    Template(usize),
    OpenPreset,
    SavePreset,
}

pub enum Outcome {
    Chosen(PathBuf),
    Cancelled,
}

/// What a name turns out to be.
enum Found {
    Folder(PathBuf),
    File(PathBuf),
    Nothing(PathBuf),
}

pub(super) struct Browser {
    pub purpose: Purpose,
    folder: PathBuf,
    preset_folder: PathBuf,
    /// A name in `folder`, or a whole path.
    name: String,
    all_files: bool,
    listing: Cached<(PathBuf, bool), (PathBuf, Result<Listing, String>)>,
    places: Cached<(), Vec<(String, PathBuf)>>,
    lookup: Option<Pending<Found>>,
    /// The file that saving would replace, once the user has been asked.
    replacing: Option<PathBuf>,
    complaint: String,
    wants_focus: bool,
}

impl Browser {
    pub fn new(purpose: Purpose, folder: PathBuf, preset_folder: &Path, name: String) -> Self {
        Self {
            purpose,
            folder,
            preset_folder: preset_folder.into(),
            name,
            all_files: false,
            listing: Cached::default(),
            places: Cached::default(),
            lookup: None,
            replacing: None,
            complaint: String::new(),
            wants_focus: true,
        }
    }

    fn is_for_audio(&self) -> bool {
        matches!(self.purpose, Purpose::Response | Purpose::Template(_))
    }

    fn enter(&mut self, folder: PathBuf) {
        (self.folder, self.replacing, self.wants_focus) = (folder, None, true);
        self.complaint.clear();
        if self.purpose != Purpose::SavePreset {
            self.name.clear();
        }
    }

    /// The file to use, if there is nothing left to ask.
    fn accept(&mut self, found: Found) -> Option<PathBuf> {
        self.wants_focus = true;
        match (found, self.purpose == Purpose::SavePreset) {
            (Found::File(path), false) | (Found::Nothing(path), true) => return Some(path),
            (Found::Folder(path), _) => {
                self.name.clear();
                self.enter(path);
            }
            (Found::File(path), true) => {
                self.complaint =
                    format!("{} is already there. Replace it?", folder::name_of(&path));
                self.replacing = Some(path);
            }
            (Found::Nothing(path), false) => {
                self.complaint = format!("There is no {}.", path.display())
            }
        }
        None
    }

    fn look_up(&mut self, workers: &mut Workers) {
        let name = self.name.trim();
        let mut path = match name.strip_prefix("~/") {
            Some(name) => folder::home().join(name),
            None => self.folder.join(name),
        };
        let saving = self.purpose == Purpose::SavePreset;
        self.lookup = Some(workers.spawn(move || {
            if path.is_dir() {
                return Found::Folder(path);
            }
            if saving && !folder::has_extension(&path, presets::EXTENSIONS) {
                path.add_extension(presets::EXTENSIONS[0]);
            }
            if path.symlink_metadata().is_ok() { Found::File(path) } else { Found::Nothing(path) }
        }));
    }
}
