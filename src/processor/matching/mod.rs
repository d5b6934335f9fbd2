//! Match mode.

use super::chunk::{Buffer, Chunk, buffers};
use super::{Message, Setup};
use crate::handoff::{KernelThread, Pace};
use crate::kernel::Library;
use crate::settings::{Settings, frames};
use std::sync::Arc;
use std::time::Duration;

pub(super) struct Matcher {
    scores: Box<[Buffer; 1]>,
}

/// From a sound's start to its hit. At most twice Template Length.
pub(super) fn latency_frames(settings: &Settings, rate_hz: f64) -> usize {
    2 * frames(settings.template_length_ms, rate_hz)
}

impl Matcher {
    /// Allocates.
    pub fn new(_: Setup, _: &Arc<KernelThread>, _: Arc<Library>) -> Self {
        Self { scores: buffers() }
    }

    pub fn reset(&mut self) {}

    /// Called whenever the settings change. With `jump`, nothing has played yet, so nothing glides.
    pub fn set(&mut self, _: &Settings, _jump: bool) {}

    /// Moves the kernel hand-off along ahead of a chunk of at most `frames`, or with `None` gives
    /// up the kernels. Returns how long the chunk may be.
    pub fn update(&mut self, _: Option<&Settings>, _: Pace, frames: usize) -> usize {
        frames
    }

    /// The time spent waiting for kernels since the last call.
    pub fn take_waited(&mut self) -> Duration {
        Duration::ZERO
    }

    /// While nothing needs hits: sends any note-off that is still owed.
    pub fn rest(&mut self, _: &Chunk, _emit: &mut impl FnMut(usize, Message)) {}

    /// Looks for the templates in `listened`, which is mono. Emits hits and notes in order of time.
    pub fn process(
        &mut self,
        _: &Chunk,
        _listened: &[f32],
        _emit: &mut impl FnMut(usize, Message),
    ) {
    }

    /// The best score of any template at each frame of the last chunk.
    pub fn scores(&self) -> &Buffer {
        &self.scores[0]
    }

    /// Replaces each channel of the delayed input with what Monitor asks for.
    pub fn monitor(&mut self, _channels: &mut [Buffer], _frames: usize) {}
}
