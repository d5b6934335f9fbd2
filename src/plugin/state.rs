//! The saved state.

use super::params::Shared;
use nice_plug::prelude::PluginState;
use std::collections::BTreeMap;

pub(super) fn save(_: &Shared) -> BTreeMap<String, String> {
    BTreeMap::new()
}

pub(super) fn vet(_: &mut PluginState) {}

pub(super) fn restore(_: &Shared, _: &BTreeMap<String, String>) {}
