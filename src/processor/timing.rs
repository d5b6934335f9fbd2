//! What follows from the settings alone: the latency, and what is listened to.

use super::{Transport, matching};
use crate::kernel::{EnvelopeRecipe, Smoothing};
use crate::settings::{Action, Mode, Settings, Source, Trigger};

/// Whether the settings need Match's hits.
pub(crate) fn listens(settings: &Settings) -> bool {
    settings.mode == Mode::Match
        || settings.mode == Mode::Envelope && settings.trigger == Trigger::Match
}

/// Whether the sidechain's level moves the envelope.
#[inline]
pub(crate) fn is_gated_by_sidechain(settings: &Settings) -> bool {
    (settings.mode, settings.trigger) == (Mode::Envelope, Trigger::Sidechain)
}

/// How late the output is. The dry signal is delayed as much. Does not allocate.
pub(crate) fn latency_frames(settings: &Settings, rate_hz: f64, transport: &Transport) -> usize {
    let centering = match settings.mode {
        Mode::Smooth if settings.centered => {
            Smoothing::new(settings, rate_hz, transport.bpm, transport.beats_per_bar).delay_frames()
        }
        Mode::Envelope if settings.centered => {
            EnvelopeRecipe::new(settings, rate_hz).delay_frames()
        }
        _ => 0,
    };
    centering + if listens(settings) { matching::latency_frames(settings, rate_hz) } else { 0 }
}

/// Whether there can be output with no audio input at all.
pub(crate) fn makes_signal(settings: &Settings) -> bool {
    match settings.mode {
        Mode::Smooth => settings.source != Source::Audio,
        Mode::Envelope => settings.action == Action::Cv,
        Mode::Match | Mode::Convolve => false,
    }
}
