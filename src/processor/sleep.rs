//! The short way through a chunk, for when nothing moves: the output stays where it is.
//!
//! A sleeping processor still records the passing time, so it has nothing to make up when it wakes.

use super::chunk::MAX_CHANNELS;
use super::{Processor, timing};
use crate::convolver::all_equal;
use crate::settings::frames;
use std::ops::Range;

/// Outlasts every glide, a level trigger's hold and a hit's note. The parts that can take longer
/// are asked.
const CALM_MS: f32 = 100.0;

/// For how long nothing has happened.
#[derive(Default)]
pub(super) struct Calm {
    /// The last frame of the input, of the sidechain if a trigger hears it, and of the output.
    input: [f32; MAX_CHANNELS],
    sidechain: [f32; MAX_CHANNELS],
    output: [f32; MAX_CHANNELS],
    frames: usize,
    /// How many chunks in a row have ended with every part at rest. The first can have begun
    /// before that, so it is the second whose output lasts.
    resting_chunks: u8,
}

impl Calm {
    pub fn disturb(&mut self) {
        (self.frames, self.resting_chunks) = (0, 0);
    }
}

impl Processor {
    /// Whether the inputs hold their last values throughout `span`. Notes the values that they
    /// end on.
    #[inline]
    pub(super) fn inputs_hold(
        &mut self,
        audio: &[&mut [f32]],
        sidechain: &[&[f32]],
        span: Range<usize>,
    ) -> bool {
        let mut all = true;
        for (channel, held) in audio.iter().zip(&mut self.calm.input) {
            all &= holds(&channel[span.clone()], held);
        }
        if timing::is_gated_by_sidechain(&self.settings) {
            all &= sidechain.len() <= MAX_CHANNELS;
            for (index, held) in self.calm.sidechain.iter_mut().enumerate() {
                let samples = sidechain.get(index).and_then(|channel| channel.get(span.start..));
                let samples = samples.unwrap_or_default();
                all &= holds(&samples[..samples.len().min(span.len())], held);
                if samples.len() < span.len() {
                    all &= holds(&[0.0], held);
                }
            }
        }
        all
    }

    /// The editor's scope needs the long way.
    #[inline]
    pub(super) fn is_asleep(&self) -> bool {
        self.calm.resting_chunks >= 2 && !self.probe.is_watched()
    }

    /// Stands in for [`Self::process_chunk`] while nothing disturbs the calm.
    #[inline]
    pub(super) fn sleep(&mut self, audio: &mut [&mut [f32]], span: Range<usize>) {
        self.delay.repeat(span.len());
        self.filter.sleep(span.len());
        self.envelope.sleep(span.len());
        for (channel, output) in audio.iter_mut().zip(self.calm.output) {
            channel[span.clone()].fill(output);
        }
    }

    /// Counts an undisturbed chunk that went the long way and gave `output`.
    pub(super) fn grow_calm(&mut self, output: &[&mut [f32]]) {
        let convolvers = [
            self.filter.convolver.is_settled(),
            self.envelope.convolver.is_settled(),
            self.matcher.is_settled(),
        ];
        if convolvers != [true; 3] || timing::listens(&self.settings) {
            return self.calm.disturb();
        }
        let calm = &mut self.calm;
        calm.frames = calm.frames.saturating_add(output[0].len());
        let at_rest = calm.frames > self.latency_frames + frames(CALM_MS, self.setup.rate_hz)
            && self.filter.is_at_rest()
            && self.envelope.is_at_rest();
        calm.resting_chunks = if at_rest { calm.resting_chunks.saturating_add(1) } else { 0 };
        for (held, channel) in calm.output.iter_mut().zip(output) {
            *held = channel.last().copied().unwrap_or(*held);
        }
    }
}

/// Whether all `samples` equal `held`, which then becomes the last of them.
#[inline]
fn holds(samples: &[f32], held: &mut f32) -> bool {
    all_equal(samples, std::mem::replace(held, samples.last().copied().unwrap_or(*held)))
}
