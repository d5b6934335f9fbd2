//! Says why nothing is happening, where a beginner could not tell.

use super::model::Model;
use crate::processor::{Column, makes_signal};
use crate::settings::{KernelSource, Mode, Source, Trigger, gain};
use std::sync::atomic::Ordering::Relaxed;

const SILENCE_DB: f32 = -80.0;

/// The first thing that stands between the user and a result.
pub(super) fn advice(model: &Model) -> Option<String> {
    let (settings, meters) = (model.settings(), &model.instance.meters);
    let peak = |trace: fn(&Column) -> [f32; 2]| {
        model.scope.iter().flat_map(trace).map(f32::abs).fold(0.0, f32::max)
    };
    let (input, sidechain) = (peak(|column| column.input), peak(|column| column.sidechain));
    let trigger = (settings.mode == Mode::Envelope).then_some(settings.trigger);
    let source = (settings.mode == Mode::Smooth).then_some(settings.source);
    let matching = model.uses_templates();
    let uses_sidechain = model.uses_sidechain();
    let learning = model.instance.library.learning().filter(|_| matching);
    let gated_by = match trigger {
        Some(Trigger::Audio) => Some(input),
        Some(Trigger::Sidechain) => Some(sidechain),
        _ => None,
    };

    Some(if settings.bypass {
        "Bypass is on, so the input passes unchanged.".into()
    } else if uses_sidechain && sidechain < gain(SILENCE_DB) {
        "The sidechain is silent. In your host, send a track to this plugin's sidechain input."
            .into()
    } else if let Some(slot) = learning {
        format!("Play the sound that template {} is to learn, on its own.", slot + 1)
    } else if matching && model.clips.templates.iter().all(Option::is_none) {
        "No template is loaded. Press Learn and play a sound, or load one from a file.".into()
    } else if trigger == Some(Trigger::Midi) && !meters.note_seen.load(Relaxed) {
        "No MIDI has arrived. Send notes to this plugin, or choose another Trigger.".into()
    } else if source == Some(Source::MidiCc) && !meters.controller_seen.load(Relaxed) {
        format!(
            "No MIDI CC {} has arrived. Send it to this plugin, or change CC In.",
            settings.cc_in
        )
    } else if trigger == Some(Trigger::Gate) && !settings.gate {
        "The gate is closed. Switch Gate on, or automate it.".into()
    } else if (settings.mode, settings.kernel) == (Mode::Convolve, KernelSource::File)
        && model.clips.response.is_none()
    {
        "No file is loaded, so the input passes unchanged. Open a response.".into()
    } else if settings.mix_percent == 0.0 {
        "Mix is 0 %, so only the dry signal is heard.".into()
    } else if input < gain(SILENCE_DB) && !makes_signal(&settings) && !uses_sidechain {
        "The input is silent. Convelope is an effect: play something through it.".into()
    } else if gated_by.is_some_and(|peak| peak < gain(settings.threshold_db)) {
        "The level stays under Threshold, so the gate stays closed. Drag the line down.".into()
    } else {
        return None;
    })
}
