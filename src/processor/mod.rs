//! The whole effect, with no host: the plugin and the command line both run this.
//!
//! Real-time contract: making and dropping a [`Processor`] allocate, free and wait. Its other
//! methods never allocate, free or lock, and wait only at [`Pace::Offline`].

mod block;
mod chunk;
mod controller;
mod delay;
mod envelope;
mod filter;
mod matching;
mod meters;
mod mixer;
mod ramp;
mod settle;
mod side;
mod signal;
mod sleep;
mod slew;
#[cfg(test)]
pub(crate) mod tests;
mod timing;

pub use block::{Block, Event, Message, Setup, Transport};
pub(crate) use envelope::Stage;
pub(crate) use meters::{COLUMN_SECONDS, Column, Meters, SCOPE_COLUMNS};
pub(crate) use timing::{is_gated_by_sidechain, latency_frames, listens, makes_signal};

use crate::convolver::{FlushDenormals, shortest};
use crate::handoff::{KernelThread, Pace};
use crate::kernel::{EnvelopeRecipe, FilterRecipe, Library, Response, Smoothing};
use crate::settings::{Action, Mode, Settings, frames};
use chunk::{Buffer, CHUNK_FRAMES, Chunk, MAX_CHANNELS, buffers};
use delay::Delay;
use envelope::Envelope;
use filter::Filter;
use matching::Matcher;
use meters::Probe;
use mixer::Mixer;
use ramp::Selector;
use sleep::Calm;
use std::sync::Arc;
use std::time::Duration;

/// The ways to make the wet signal. A change of mode fades from one to another.
const MATCH: usize = 0;
const FILTER: usize = 1;
const ENVELOPE: usize = 2;

/// More than the four templates can hit in one chunk at the shortest Hold Off and lowest rate.
const MOST_HITS: usize = 256;

/// Convelope's audio engine.
pub struct Processor {
    setup: Setup,
    library: Arc<Library>,
    settings: Settings,
    /// What the kernels and the latency were last worked out from, besides the settings: the tempo,
    /// the bar and the response's revision. `None` after a change of settings.
    worked_out_for: Option<(f64, f64, u64)>,
    latency_frames: usize,
    /// Nothing has played since the last reset, so changes need no glide.
    untouched: bool,
    calm: Calm,
    path: Selector<3>,
    filter: Filter,
    envelope: Envelope,
    matcher: Matcher,
    delay: Delay,
    mixer: Mixer,
    probe: Probe,
    hits: Vec<(usize, Message)>,
    dry: Box<[Buffer; MAX_CHANNELS]>,
    wet: Box<[Buffer; 1]>,
    side: Box<[Buffer; 1]>,
}

impl Processor {
    /// Starts a kernel thread, which is the only thing that can fail.
    pub fn new(setup: Setup, settings: &Settings, library: Arc<Library>) -> std::io::Result<Self> {
        Self::with_meters(setup, settings, library, Arc::default())
    }

    pub(crate) fn with_meters(
        mut setup: Setup,
        settings: &Settings,
        library: Arc<Library>,
        meters: Arc<Meters>,
    ) -> std::io::Result<Self> {
        setup.channels = setup.channels.clamp(1, MAX_CHANNELS);
        let (thread, rate_hz) = (KernelThread::spawn()?, setup.rate_hz);
        Ok(Self {
            setup,
            settings: settings.validated(),
            worked_out_for: None,
            latency_frames: 0,
            untouched: true,
            calm: Calm::default(),
            path: Selector::new(rate_hz),
            filter: Filter::new(setup, &thread, Arc::clone(&library)),
            envelope: Envelope::new(setup, &thread),
            matcher: Matcher::new(setup, &thread, Arc::clone(&library)),
            library,
            delay: Delay::new(rate_hz, setup.channels),
            mixer: Mixer::new(rate_hz),
            probe: Probe::new(meters, rate_hz, setup.channels),
            hits: Vec::with_capacity(MOST_HITS),
            dry: buffers(),
            wet: buffers(),
            side: buffers(),
        })
    }

    /// What it was made for.
    pub fn setup(&self) -> Setup {
        self.setup
    }

    /// Takes effect from the next block.
    pub fn set(&mut self, settings: &Settings) {
        if *settings != self.settings {
            (self.settings, self.worked_out_for) = (settings.validated(), None);
        }
    }

    /// Forgets all input, notes and glides. The kernels stay.
    pub fn reset(&mut self) {
        self.filter.reset();
        self.envelope.reset();
        self.matcher.reset();
        self.delay.reset();
        (self.untouched, self.worked_out_for) = (true, None);
    }

    /// Waits for the kernels of the current settings, so that the latency and the tail are known
    /// and the first block need not wait.
    pub fn prepare(&mut self, transport: Transport) {
        self.work_out(transport.validated());
        self.route(Pace::Offline, 1);
        self.take_waited();
    }

    /// As [`Self::prepare`], but waits for as long as it takes, where no host is being held up.
    /// Returns whether the mode has its kernel.
    pub(crate) fn prepare_patiently(&mut self, transport: Transport) -> bool {
        self.prepare(transport);
        // No other kernel can be large enough to outlast the usual wait.
        while self.filter.convolver.is_building() {
            std::thread::sleep(Duration::from_millis(10));
            self.prepare(transport);
        }
        self.path.is_alone(self.wanted_path())
    }

    /// How late the output is, as of the last block or [`Self::prepare`].
    pub fn latency_frames(&self) -> usize {
        self.latency_frames
    }

    /// For how long the output can go on after the input stops, latency included.
    pub fn tail_frames(&self) -> usize {
        let (settings, rate_hz) = (&self.settings, self.setup.rate_hz);
        let kernel_tail = self.filter.convolver.tail_frames().saturating_sub(1);
        match settings.mode {
            Mode::Smooth => kernel_tail + frames(settings.rise_ms.max(settings.fall_ms), rate_hz),
            Mode::Convolve => kernel_tail,
            Mode::Envelope if settings.action == Action::Cv => self.busy_frames(),
            Mode::Envelope | Mode::Match => self.latency_frames,
        }
    }

    /// For how long after its last input the envelope, or a note, may still be moving.
    fn busy_frames(&self) -> usize {
        let Settings { mode, attack_ms, hold_ms, decay_ms, release_ms, .. } = self.settings;
        // The last term covers a level trigger's hold and the length of a hit's note.
        let stages_ms = attack_ms + hold_ms + decay_ms + release_ms;
        let busy_ms = if mode == Mode::Envelope { stages_ms } else { 0.0 } + 100.0;
        self.latency_frames
            + self.envelope.convolver.tail_frames()
            + frames(busy_ms, self.setup.rate_hz)
    }

    /// For how long after its last input a host must keep calling.
    pub(crate) fn awake_frames(&self) -> usize {
        match self.settings.mode {
            Mode::Smooth | Mode::Convolve => self.tail_frames(),
            Mode::Envelope | Mode::Match => self.busy_frames(),
        }
    }

    /// The time spent waiting for kernels since the last call.
    pub(crate) fn take_waited(&mut self) -> Duration {
        self.filter.convolver.take_waited()
            + self.envelope.convolver.take_waited()
            + self.matcher.take_waited()
    }

    /// Processes a block of any length. `emit` receives hits, notes and controllers. Each of those
    /// kinds comes in order of time.
    pub fn process(&mut self, block: Block, mut emit: impl FnMut(Event)) {
        let Block { audio, sidechain, mut events, transport, pace } = block;
        let Some(audio) = audio.get_mut(..self.setup.channels) else { return };
        let _flush = FlushDenormals::new();
        let (total, transport) = (shortest(audio), transport.validated());
        self.work_out(transport);
        let mut offset = 0;
        while offset < total {
            let span = offset..total.min(offset + CHUNK_FRAMES);
            let calm = self.inputs_hold(audio, sidechain, span.clone()) && events.is_empty();
            if calm && self.is_asleep() {
                offset = span.end;
                self.sleep(audio, span);
                continue;
            }
            let frames = self.route(pace, span.len());
            let end = offset + frames;
            let due = events.iter().take_while(|event| event.frame < end || end == total).count();
            let block_events;
            (block_events, events) = events.split_at(due);
            let mut part: [&mut [f32]; MAX_CHANNELS] = Default::default();
            for (part, channel) in part.iter_mut().zip(audio.iter_mut()) {
                *part = &mut channel[offset..end];
            }
            let settings = &self.settings.clone();
            self.process_chunk(
                &Chunk { settings, frames, offset, transport, pace, block_events },
                &mut part[..self.setup.channels],
                sidechain,
                &mut |frame, message| emit(Event { frame: offset + frame, message }),
            );
            if calm {
                self.grow_calm(&part[..self.setup.channels])
            } else {
                self.calm.disturb()
            }
            offset = end;
        }
    }

    /// Passes any change on to the parts, and asks for the kernels that it calls for.
    #[inline]
    fn work_out(&mut self, transport: Transport) {
        let inputs = (transport.bpm, transport.beats_per_bar, self.library.response_revision());
        if self.worked_out_for.replace(inputs) == Some(inputs) {
            return;
        }
        self.calm.disturb();
        let (settings, rate_hz, jump) = (&self.settings, self.setup.rate_hz, self.untouched);
        self.latency_frames = latency_frames(settings, rate_hz, &transport);
        self.delay.set(self.latency_frames, jump);
        self.mixer.set(settings, jump);
        self.filter.set(settings, jump);
        self.envelope.set(settings, jump);
        self.matcher.set(settings, jump);
        match settings.mode {
            Mode::Smooth => {
                let smoothing =
                    Smoothing::new(settings, rate_hz, transport.bpm, transport.beats_per_bar);
                self.filter.convolver.request(FilterRecipe::Smooth(smoothing));
            }
            Mode::Convolve => self
                .filter
                .convolver
                .request(FilterRecipe::Convolve(Response::new(settings, inputs.2))),
            Mode::Envelope => {
                self.envelope.convolver.request(EnvelopeRecipe::new(settings, rate_hz))
            }
            Mode::Match => {}
        }
    }

    #[inline]
    fn wanted_path(&self) -> usize {
        match self.settings.mode {
            Mode::Smooth | Mode::Convolve => FILTER,
            Mode::Envelope => ENVELOPE,
            Mode::Match => MATCH,
        }
    }

    /// Takes in new kernels, and turns to the mode's path once that has one. Returns how many of
    /// the next `frames` may form a chunk.
    #[inline]
    fn route(&mut self, pace: Pace, frames: usize) -> usize {
        let wanted = self.wanted_path();
        if self.untouched {
            // Match needs no kernel to pass the input on, so it stands in while one is on its way.
            self.path.choose(MATCH, true);
        }
        let (filter, envelope) = (&mut self.filter.convolver, &mut self.envelope.convolver);
        if wanted != FILTER && !self.path.is_heard(FILTER) {
            filter.release();
        }
        if wanted != ENVELOPE && !self.path.is_heard(ENVELOPE) {
            envelope.release();
        }
        filter.update(pace, frames);
        envelope.update(pace, frames);
        if [true, filter.current().is_some(), envelope.current().is_some()][wanted] {
            self.path.choose(wanted, self.untouched);
        }
        let frames =
            frames.min(filter.frames_until_update(pace)).min(envelope.frames_until_update(pace));
        self.matcher.update(timing::listens(&self.settings).then_some(&self.settings), pace, frames)
    }
}
