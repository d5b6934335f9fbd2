//! Smooth and Convolve modes: the signal itself goes through the convolver.

use super::chunk::{Buffer, Chunk, MAX_CHANNELS, buffers};
use super::controller::Controller;
use super::ramp::Selector;
use super::settle::Settle;
use super::slew::Slew;
use super::{Message, Setup};
use crate::handoff::{KernelThread, LiveConfig, LiveConvolver};
use crate::kernel::{FilterRecipe, Library};
use crate::settings::{Mode, Settings, Source};
use std::sync::Arc;

pub(super) struct Filter {
    pub convolver: LiveConvolver<FilterRecipe>,
    rate_hz: f64,
    /// By [`Source`].
    source: Selector<3>,
    controller: Controller,
    slew: Slew,
    settle: [Settle; MAX_CHANNELS],
    controller_signal: Box<[Buffer; 1]>,
    /// The last chunk's input to the smoothing kernel: one value if it was held, or else a copy.
    held: [Option<f32>; MAX_CHANNELS],
    inputs: Box<[Buffer; MAX_CHANNELS]>,
}

impl Filter {
    /// Allocates.
    pub fn new(setup: Setup, thread: &Arc<KernelThread>, library: Arc<Library>) -> Self {
        let Setup { rate_hz, channels, block_frames } = setup;
        let design =
            move |recipe: &FilterRecipe| (recipe.kernel(&library.clips(), rate_hz, channels), ());
        Self {
            convolver: LiveConvolver::on_thread(
                thread,
                LiveConfig::new(rate_hz, channels, block_frames),
                design,
            ),
            rate_hz,
            source: Selector::new(rate_hz),
            controller: Controller::default(),
            slew: Slew::new(rate_hz),
            settle: [Settle::SILENT; MAX_CHANNELS],
            controller_signal: buffers(),
            held: [None; MAX_CHANNELS],
            inputs: buffers(),
        }
    }

    pub fn reset(&mut self) {
        self.convolver.reset();
        self.slew.reset();
        self.controller = Controller::default();
        self.settle = [Settle::SILENT; MAX_CHANNELS];
    }

    pub fn set(&mut self, settings: &Settings, jump: bool) {
        let smooth = settings.mode == Mode::Smooth;
        self.source.choose(if smooth { settings.source } else { Source::Audio } as usize, jump);
        self.slew.set(if smooth { [settings.rise_ms, settings.fall_ms] } else { [0.0; 2] }, jump);
        self.controller.send_on(settings.cc_out.filter(|_| smooth && !settings.bypass));
    }

    /// The first channel of what went into the smoothing kernel in the last chunk.
    pub fn smoothed_input(&mut self) -> &Buffer {
        if let Some(held) = self.held[0] {
            self.inputs[0].fill(held);
        }
        &self.inputs[0]
    }

    /// Replaces `audio` with the wet signal. With no kernel it only records the input, so that the
    /// first kernel has a past to hear.
    #[inline]
    pub fn process(
        &mut self,
        chunk: &Chunk,
        audio: &mut [&mut [f32]],
        emit: &mut impl FnMut(usize, Message),
    ) {
        let Some(recipe) = self.convolver.current() else {
            self.controller.receive(chunk, &mut []);
            self.source.skip(chunk.frames);
            self.settle = [Settle::UNKNOWN; MAX_CHANNELS];
            self.slew.follow(audio);
            return self.convolver.record(audio);
        };
        let is_smoothing = |recipe: &FilterRecipe| matches!(recipe, FilterRecipe::Smooth(_));
        let smoothing = is_smoothing(recipe);
        self.select_source(chunk, audio);
        self.slew.process(audio);
        if !smoothing {
            self.settle = [Settle::UNKNOWN; MAX_CHANNELS];
            return self.convolver.play(audio, chunk.pace);
        }

        let unit_sum = self.convolver.audible_recipes().all(is_smoothing);
        let kernel_frames = if unit_sum { self.convolver.tail_frames() } else { usize::MAX - 1 };
        for (index, channel) in audio.iter().enumerate() {
            self.held[index] = self.settle[index].hold(channel, kernel_frames);
            if self.held[index].is_none() {
                self.inputs[index][..chunk.frames].copy_from_slice(channel);
            }
        }
        self.convolver.play(audio, chunk.pace);
        for (index, channel) in audio.iter_mut().enumerate() {
            match self.held[index] {
                Some(held) => channel.fill(held),
                None => self.settle[index].apply(&self.inputs[index], channel, kernel_frames),
            }
        }
        self.controller.send(chunk, audio[0], self.rate_hz, emit);
    }

    /// Whether the output stays as it is for as long as the input does.
    pub fn is_at_rest(&self) -> bool {
        let kernel_frames = self.convolver.tail_frames();
        self.convolver.is_asleep()
            && self.slew.has_landed()
            && self.controller.is_at_rest()
            && !self.settle.iter().any(|settle| settle.is_settling(kernel_frames))
    }

    /// Lets `frames` go by at rest.
    #[inline]
    pub fn sleep(&mut self, frames: usize) {
        self.convolver.sleep(frames);
        self.settle.iter_mut().for_each(|settle| settle.extend(frames));
    }

    #[inline]
    fn select_source(&mut self, chunk: &Chunk, audio: &mut [&mut [f32]]) {
        if self.source.is_alone(Source::Audio as usize) {
            return self.controller.receive(chunk, &mut []);
        }
        let controller = &mut self.controller_signal[0][..chunk.frames];
        self.controller.receive(chunk, controller);
        for channel in audio {
            self.source.scale(Source::Audio as usize, channel);
            self.source.add(Source::MidiCc as usize, controller.iter().copied(), channel);
            self.source.add(
                Source::Value as usize,
                (0..chunk.frames).map(|_| chunk.settings.value),
                channel,
            );
        }
        self.source.skip(chunk.frames);
    }
}
