//! Match mode: a bank of matched filters.
//!
//! The signal is whitened and convolved with the flipped templates. Each correlation is divided by
//! the signal's level to give a score, and the peaks that stand for a new sound become notes.

mod detector;
mod examiner;
mod learner;
mod monitor;
mod notes;
mod peaks;
mod ring;
mod scorer;
#[cfg(test)]
mod tests;

use super::chunk::{Buffer, Chunk, buffers};
use super::{Message, Setup};
use crate::handoff::{KernelThread, LiveConfig, LiveConvolver, Pace};
use crate::kernel::{Library, MatchRecipe, TEMPLATE_SLOTS};
use crate::settings::{Mode, Monitor, Settings, frames};
use detector::{Detector, Hit};
use learner::Learner;
use monitor::Monitors;
use notes::Notes;
use peaks::Rules;
use std::sync::Arc;
use std::time::Duration;

/// A note lasts this long, unless the next one cuts it short.
const NOTE_MS: f32 = 30.0;
/// One Template Length to hear the sound, and one to see whether a better match follows.
const LATENCY_IN_TEMPLATES: usize = 2;

pub(super) struct Matcher {
    convolver: LiveConvolver<MatchRecipe, Detector>,
    library: Arc<Library>,
    rate_hz: f64,
    /// The recipe whose detector is running, which is never any but the one that the settings call for.
    running: Option<MatchRecipe>,
    /// Some input has gone by since the last reset.
    mid_stream: bool,
    /// The last chunk went to [`Self::process`].
    listening: bool,
    rules: Rules,
    learner: Learner,
    notes: Notes,
    monitors: Monitors,
    correlations: Box<[Buffer; TEMPLATE_SLOTS]>,
}

/// From a sound's start to its hit.
pub(super) fn latency_frames(settings: &Settings, rate_hz: f64) -> usize {
    LATENCY_IN_TEMPLATES * frames(settings.template_length_ms, rate_hz)
}

impl Matcher {
    /// Allocates.
    pub fn new(setup: Setup, thread: &Arc<KernelThread>, library: Arc<Library>) -> Self {
        let (rate_hz, their_library) = (setup.rate_hz, Arc::clone(&library));
        let mut config = LiveConfig::new(rate_hz, 1, setup.block_frames);
        // New templates start afresh, since the past was whitened for the old ones.
        config.past_seconds = 0.0;
        let design = move |recipe: &MatchRecipe| {
            let (kernel, bank) = recipe.design(&their_library.clips(), rate_hz);
            let latency_frames = LATENCY_IN_TEMPLATES * recipe.frames;
            (kernel, Detector::new(recipe, bank, latency_frames, rate_hz))
        };
        Self {
            convolver: LiveConvolver::on_thread(thread, config, design),
            learner: Learner::new(rate_hz, thread, Arc::clone(&library)),
            library,
            rate_hz,
            running: None,
            mid_stream: false,
            listening: false,
            rules: Rules::new(&Settings::default(), rate_hz),
            notes: Notes::default(),
            monitors: Monitors::new(rate_hz),
            correlations: buffers(),
        }
    }

    pub fn reset(&mut self) {
        (self.running, self.mid_stream) = (None, false);
        self.notes.cut();
        self.stop_listening();
    }

    fn stop_listening(&mut self) {
        self.listening = false;
        self.learner.reset();
        self.monitors.clear();
    }

    /// Called whenever the settings change. With `jump`, nothing has played yet, so nothing glides.
    pub fn set(&mut self, settings: &Settings, jump: bool) {
        self.rules = Rules::new(settings, self.rate_hz);
        if settings.mode == Mode::Match {
            self.monitors.choose(settings.monitor, jump);
        } else if jump {
            // This path passes the input on until another mode has its kernel.
            self.monitors.choose(Monitor::Input, true);
        }
    }

    /// Moves the kernel hand-off along ahead of a chunk of at most `frames`, or with `None` gives
    /// up the kernels. Returns how long the chunk may be.
    #[inline]
    pub fn update(&mut self, settings: Option<&Settings>, pace: Pace, frames: usize) -> usize {
        let wanted = settings.map(|settings| {
            MatchRecipe::new(settings, self.rate_hz, self.library.template_revision())
        });
        match wanted {
            Some(recipe) => self.convolver.request(recipe),
            None => self.convolver.release(),
        }
        self.convolver.update(pace, frames);
        let ready = wanted.filter(|recipe| self.convolver.current() == Some(recipe));
        if ready != self.running {
            self.running = ready;
            self.restart();
        }
        frames
    }

    /// A blend of two templates' scores would mean nothing, so this also ends the crossfade.
    fn restart(&mut self) {
        self.convolver.reset();
        if let Some(detector) = self.convolver.notes_mut() {
            detector.restart(self.mid_stream);
        }
    }

    /// Whether no kernel is on its way in or out.
    pub fn is_settled(&self) -> bool {
        self.convolver.is_settled()
    }

    /// The time spent waiting for kernels since the last call.
    pub fn take_waited(&mut self) -> Duration {
        self.convolver.take_waited()
    }

    /// While nothing needs hits: sends any note-off that is still owed.
    #[inline]
    pub fn rest(&mut self, chunk: &Chunk, emit: &mut impl FnMut(usize, Message)) {
        self.mid_stream = true;
        self.notes.finish(chunk.frames, emit);
        if self.listening {
            self.stop_listening();
        }
    }

    /// Looks for the templates in `listened`, which is mono. Emits hits and notes in order of time.
    pub fn process(
        &mut self,
        chunk: &Chunk,
        listened: &[f32],
        emit: &mut impl FnMut(usize, Message),
    ) {
        let settings = chunk.settings;
        (self.mid_stream, self.listening) = (true, true);
        self.learner.process(listened, frames(settings.template_length_ms, self.rate_hz));
        let correlated = self.correlate(listened, chunk.pace);
        let (scores, mut pulse) = self.monitors.begin(chunk.frames);
        if let Some(detector) = self.convolver.notes_mut().filter(|_| correlated) {
            detector.detect(&self.correlations, &self.rules, scores, |frame, hit| {
                let Hit { slot, score, velocity } = hit;
                self.notes.end_before(frame, emit);
                emit(frame, Message::Hit { slot, score, velocity });
                pulse(frame, velocity);
                if !settings.bypass {
                    let span = frame..frame + frames(NOTE_MS, self.rate_hz);
                    self.notes.start(slot, settings.notes()[slot], velocity, span, emit);
                }
            });
        }
        self.notes.finish(chunk.frames, emit);
    }

    /// Fills the correlations, unless there is no template to look for.
    fn correlate(&mut self, listened: &[f32], pace: Pace) -> bool {
        let mut channels = self.correlations.each_mut().map(|buffer| &mut buffer[..listened.len()]);
        match self.convolver.notes_mut() {
            Some(detector) if self.running.is_some() && !detector.is_empty() => {
                channels[0].copy_from_slice(listened);
                detector.whiten(channels[0]);
            }
            _ => return false,
        }
        self.convolver.play(&mut channels, pace);
        true
    }

    /// The best score of any template at each frame of the last chunk.
    pub fn scores(&self) -> &Buffer {
        self.monitors.scores()
    }

    /// Makes one channel of what Monitor asks for from the delayed input.
    pub fn monitor(&self, dry: &[f32], wet: &mut [f32]) {
        self.monitors.apply(dry, wet);
    }

    /// Moves the glide between monitors on, once every channel is done.
    #[inline]
    pub fn finish(&mut self, frames: usize) {
        self.monitors.finish(frames);
    }
}
