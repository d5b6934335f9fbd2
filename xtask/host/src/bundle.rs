//! A loaded plugin library.
#![allow(unsafe_code)]

use crate::Plugin;
use anyhow::{Context, Result};
use clack_host::entry::EntryDescriptor;
use clack_host::prelude::PluginEntry;
use std::path::Path;

/// The library is unloaded when this and its last instance are dropped.
pub struct Bundle(PluginEntry);

impl Bundle {
    /// Loads a build of Convelope.
    pub fn load(path: &Path) -> Result<Self> {
        // SAFETY: loading runs the library's code, and the callers pass only Convelope's own.
        let entry = unsafe { PluginEntry::load(path) };
        Ok(Self(entry.with_context(|| format!("cannot load {}", path.display()))?))
    }

    /// The plugin that is linked into this program, and so shares its allocator. A program that
    /// calls this must link the `convelope` crate with its `plugin` feature.
    #[inline]
    pub fn linked() -> Result<Self> {
        unsafe extern "C" {
            static clap_entry: EntryDescriptor;
        }
        // SAFETY: CLAP defines `clap_entry` as an immutable static of this layout.
        Ok(Self(unsafe { PluginEntry::load_from_raw(&clap_entry, c"Convelope.clap") }?))
    }

    /// A new instance, not yet active.
    pub fn instance(&self) -> Result<Plugin> {
        Plugin::new(&self.0)
    }
}
