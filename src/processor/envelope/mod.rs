//! Envelope mode: a trigger moves the gate, the gate moves the stages, and the convolver rounds
//! them.

mod contour;
mod keys;
mod level;
mod tempo;

use super::chunk::{Buffer, Chunk, buffers};
use super::ramp::Selector;
use super::settle::Settle;
use super::{Message, Setup};
use crate::convolver::Kernel;
use crate::handoff::{KernelThread, LiveConfig, LiveConvolver};
use crate::kernel::{EnvelopeRecipe, StageCurves};
use crate::settings::{Action, Settings, Style, Trigger, gain};
use contour::Contour;
pub(crate) use contour::Stage;
use keys::Keys;
use level::LevelGate;
use std::sync::Arc;
use tempo::TempoGate;

/// The longest Classic kernel.
const PAST_SECONDS: f64 = 7.0;

/// A move of the gate.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Edge {
    Open {
        velocity: f32,
    },
    /// A trigger with no length, which plays as a one-shot.
    Strike {
        velocity: f32,
    },
    Close,
    /// Releases a one-shot too.
    Cut,
}

pub(super) struct Envelope {
    pub convolver: LiveConvolver<EnvelopeRecipe, StageCurves>,
    rate_hz: f64,
    contour: Contour,
    /// The recipe and style that the contour was last told of.
    shaped_for: Option<(EnvelopeRecipe, Style)>,
    /// The trigger that has the gate, once the envelope runs.
    trigger: Option<Trigger>,
    keys: Keys,
    level_gate: LevelGate,
    threshold: f32,
    tempo_gate: TempoGate,
    gate: bool,
    /// By [`Action`].
    action: Selector<3>,
    settle: Settle,
    /// The stages, and the envelope that the convolver makes of them.
    buffers: Box<[Buffer; 2]>,
}

impl Envelope {
    /// Allocates.
    pub fn new(Setup { rate_hz, block_frames, .. }: Setup, thread: &Arc<KernelThread>) -> Self {
        let mut config = LiveConfig::new(rate_hz, 1, block_frames);
        config.past_seconds = PAST_SECONDS;
        let design = |recipe: &EnvelopeRecipe| (Kernel::mono(recipe.taps()), recipe.curves());
        Self {
            convolver: LiveConvolver::on_thread(thread, config, design),
            rate_hz,
            contour: Contour::new(rate_hz),
            shaped_for: None,
            trigger: None,
            keys: Keys::default(),
            level_gate: LevelGate::new(rate_hz),
            threshold: 1.0,
            tempo_gate: TempoGate::default(),
            gate: false,
            action: Selector::new(rate_hz),
            settle: Settle::SILENT,
            buffers: buffers(),
        }
    }

    pub fn reset(&mut self) {
        self.keys = Keys::default();
        self.stop();
    }

    fn stop(&mut self) {
        self.convolver.reset();
        self.contour.reset();
        (self.trigger, self.shaped_for, self.settle) = (None, None, Settle::SILENT);
    }

    pub fn set(&mut self, settings: &Settings, jump: bool) {
        self.action.choose(settings.action as usize, jump || self.trigger.is_none());
        self.threshold = gain(settings.threshold_db);
        if let Some((_, style)) = self.shaped_for {
            self.contour.set(settings, style, jump);
        }
    }

    pub fn position(&self) -> (Stage, f32) {
        self.contour.position()
    }

    /// The envelope of the last chunk.
    pub fn levels(&self) -> &Buffer {
        &self.buffers[1]
    }

    /// In another mode: keeps track of the keys, so that a held note is known on return.
    #[inline]
    pub fn rest(&mut self, chunk: &Chunk) {
        for (_, message) in chunk.events() {
            self.keys.apply(message);
        }
        if self.trigger.is_some() {
            self.stop();
        }
    }

    /// Makes the chunk's envelope. The level triggers read `peaks`, and the Match trigger `hits`.
    pub fn process(&mut self, chunk: &Chunk, peaks: &[f32], hits: &[(usize, Message)]) {
        self.follow_kernel(chunk.settings);
        self.render_stages(chunk, peaks, hits);
        let [stages, levels] = self.buffers.each_mut().map(|buffer| &mut buffer[..chunk.frames]);
        let kernel_frames = self.convolver.tail_frames();
        if let Some(held) = self.settle.hold(stages, kernel_frames) {
            self.convolver.play(&mut [stages], chunk.pace);
            return levels.fill(held.clamp(0.0, 1.0));
        }
        levels.copy_from_slice(stages);
        self.convolver.play(&mut [levels], chunk.pace);
        self.settle.apply(stages, levels, kernel_frames);
        levels.iter_mut().for_each(|level| *level = level.clamp(0.0, 1.0));
    }

    /// Whether the envelope stays as it is for as long as the input does and no note comes.
    pub fn is_at_rest(&self) -> bool {
        self.trigger != Some(Trigger::Tempo)
            && self.contour.is_waiting()
            && self.convolver.is_asleep()
    }

    /// Lets `frames` go by at rest.
    #[inline]
    pub fn sleep(&mut self, frames: usize) {
        if self.trigger.is_some() {
            self.convolver.sleep(frames);
            self.settle.extend(frames);
        }
    }

    /// Makes one channel of the wet signal from the delayed input.
    pub fn act(&self, dry: &[f32], wet: &mut [f32]) {
        let frames = wet.iter_mut().zip(dry).zip(&self.buffers[1]);
        let [mut multiply, mut duck, mut cv] = self.action.weights;
        if self.action.is_alone(Action::Multiply as usize) {
            frames.for_each(|((wet, dry), level)| *wet = dry * level);
        } else if self.action.is_alone(Action::Duck as usize) {
            frames.for_each(|((wet, dry), level)| *wet = dry * (1.0 - level));
        } else if self.action.is_alone(Action::Cv as usize) {
            frames.for_each(|((wet, _), level)| *wet = *level);
        } else {
            for ((wet, dry), level) in frames {
                let gain = multiply.advance() * level + duck.advance() * (1.0 - level);
                *wet = dry * gain + cv.advance() * level;
            }
        }
    }

    /// Moves the glide between actions on, once every channel is done.
    #[inline]
    pub fn finish(&mut self, frames: usize) {
        self.action.skip(frames);
    }

    /// The gate may have bare steps only while every audible kernel is a Classic one.
    fn follow_kernel(&mut self, settings: &Settings) {
        let Some(&recipe) = self.convolver.current() else { return };
        let classic = self.convolver.audible_recipes().all(|recipe| recipe.style == Style::Classic);
        let style = if classic { Style::Classic } else { Style::Staged };
        if self.shaped_for != Some((recipe, style)) {
            self.contour.set(settings, style, self.shaped_for.is_none());
            self.contour.curves_changed();
            self.shaped_for = Some((recipe, style));
        }
    }

    fn render_stages(&mut self, chunk: &Chunk, peaks: &[f32], hits: &[(usize, Message)]) {
        let Some(curves) = self.convolver.notes_mut() else { return };
        let (trigger, stages) = (chunk.settings.trigger, &mut self.buffers[0][..chunk.frames]);
        let mut done = 0;
        let mut edge = |frame: usize, edge: Edge| {
            let frame = frame.clamp(done, chunk.frames);
            self.contour.render(curves, &mut stages[done..frame]);
            self.contour.apply(edge);
            done = frame;
        };
        if self.trigger.replace(trigger) != Some(trigger) {
            edge(0, Edge::Close);
            self.level_gate.reset();
            (self.tempo_gate, self.gate) = (TempoGate::default(), false);
            if let (Trigger::Midi, Some(velocity)) = (trigger, self.keys.sounding()) {
                edge(0, Edge::Open { velocity });
            }
        }
        for (frame, message) in chunk.events() {
            if let (Some(moved), Trigger::Midi) = (self.keys.apply(message), trigger) {
                edge(frame, moved);
            }
        }
        match trigger {
            Trigger::Midi => {}
            Trigger::Audio | Trigger::Sidechain => {
                self.level_gate.process(peaks, self.threshold, &mut edge)
            }
            Trigger::Tempo => self.tempo_gate.process(chunk, self.rate_hz, &mut edge),
            Trigger::Match => {
                for &(frame, message) in hits {
                    if let Message::Hit { velocity, .. } = message {
                        edge(frame, Edge::Strike { velocity });
                    }
                }
            }
            Trigger::Gate if self.gate == chunk.settings.gate => {}
            Trigger::Gate => {
                self.gate = chunk.settings.gate;
                edge(0, if self.gate { Edge::Open { velocity: 1.0 } } else { Edge::Close });
            }
        }
        self.contour.render(curves, &mut stages[done..]);
    }
}
