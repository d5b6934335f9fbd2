//! The presets that come with Convelope, built in from the `presets` folder.

use super::{Preset, document};

macro_rules! documents {
    ($($name:literal,)+) => {
        &[$(include_str!(concat!("../../../presets/", $name, ".json")),)+]
    };
}

const DOCUMENTS: &[&str] = documents![
    "eighth-note-gate",
    "trance-gate",
    "quarter-note-pump",
    "soft-tremolo",
    "sidechain-duck",
    "duck-under-kick",
    "drum-gate",
    "bowed-guitar",
    "midi-pluck",
    "midi-pad",
    "textbook-adsr",
    "envelope-cv",
    "mod-wheel-smoother",
    "automation-glide",
    "cv-de-zipper",
    "cv-slew",
    "take-the-edge-off",
    "kick-trigger",
    "drum-kit-to-midi",
    "cue-finder",
    "small-room",
    "vocal-plate",
    "dark-hall",
    "gated-snare",
    "reverse-swell",
    "endless-wash",
    "stereo-widener",
    "speaker-cabinet",
];

/// Every factory preset, grouped by mode. None holds any audio.
pub fn factory_presets() -> Vec<Preset> {
    DOCUMENTS.iter().map(|text| document::read(text).expect("a test reads each one")).collect()
}
