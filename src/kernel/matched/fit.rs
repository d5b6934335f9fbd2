//! Takes a template out of the signal, and sees how much quieter each frequency gets.
//!
//! A whitened correlation counts every band alike, so a kick with a few cycles of bass has little
//! to show. But where a copy is really there, taking it out leaves its bands far quieter, and no
//! chance likeness does that.
//!
//! Real-time contract: only making a [`Fitter`] or a [`Waveform`] allocates.

use super::analyser::Analyser;
use realfft::num_complex::Complex32;
use std::f32::consts::{PI, TAU};

/// Each round weights the bins by what the last one left in them.
const ROUNDS: usize = 3;
/// Bins count alike up to here, and octaves alike above.
const CORNER_HZ: f64 = 500.0;
/// Nothing above this counts, so that a high rate does not dilute the result.
const TOP_HZ: f64 = 20_000.0;
/// No bin is credited with a drop of more than 30 dB.
const DEEPEST_DROP: f32 = 1e-3;
/// Below this share of the strongest bin's power there is only the window's leakage.
const FLOOR: f32 = 1e-7;

/// A template's spectrum, scaled so that its strongest bin has a size of 1.
pub(crate) struct Waveform {
    bins: Vec<Complex32>,
    /// The sound's peak level on that scale.
    peak: f32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fit {
    /// From 0 to 1. If every bin drops alike, it is the normalised correlation.
    pub score: f32,
    /// How much of the signal the copy accounts for where the template is loudest, from 0 to 1.
    pub explained: f32,
    /// The peak level of the copy that fits best, and how much later than asked it starts.
    pub level: f32,
    pub delay_frames: f32,
}

#[derive(Clone, Copy, Default)]
struct Bin {
    weight: f32,
    power: f32,
    template_power: f32,
    /// The signal times the template's conjugate.
    cross: Complex32,
    /// The signal's power and the residue's, each summed with the neighbours'.
    before: f32,
    after: f32,
}

pub(crate) struct Fitter {
    analyser: Analyser,
    /// A sine that is highest just after the sound's start. The stretch before the start makes it
    /// long enough to part a kick from the tail of a tom.
    window: Vec<f32>,
    lead_frames: i64,
    bins: Vec<Bin>,
}

impl Fitter {
    /// Looks at a sound's first `frames`, an eighth as many after them, and three quarters as many
    /// before them.
    pub(super) fn new(frames: usize, rate_hz: f64) -> Self {
        let lead_frames = frames - frames / 4;
        let length = lead_frames + frames + frames / 8;
        let analyser = Analyser::new(length, rate_hz);
        let weights = (0..analyser.bins_below(TOP_HZ))
            .map(|bin| (1.0 + bin as f64 * analyser.bin_hz() / CORNER_HZ).recip() as f32);
        let total: f32 = weights.clone().sum();
        Self {
            window: (0..length).map(|n| (PI * (n as f32 + 0.5) / length as f32).sin()).collect(),
            lead_frames: lead_frames as i64,
            bins: weights.map(|weight| Bin { weight: weight / total, ..Bin::default() }).collect(),
            analyser,
        }
    }

    /// How far before a sound's start it reads.
    pub fn lead_frames(&self) -> usize {
        self.lead_frames as usize
    }

    /// Of a `sound` that starts at frame 0 and has a `peak` level.
    pub(super) fn waveform(&mut self, sound: impl Fn(i64) -> f32, peak: f32) -> Option<Waveform> {
        let spectrum = self.analyser.spectrum(sound, -self.lead_frames, &self.window);
        let bins = &mut spectrum[..self.bins.len()];
        let size = normalize(bins)?;
        Some(Waveform { bins: bins.to_vec(), peak: peak / size })
    }

    /// Fits a copy of `template` to `signal`, with a start within `slack_frames` of `start`.
    pub fn fit(
        &mut self,
        template: &Waveform,
        signal: impl Fn(i64) -> f32,
        start: i64,
        slack_frames: f32,
    ) -> Fit {
        let spectrum = self.analyser.spectrum(signal, start - self.lead_frames, &self.window);
        let Some(size) = normalize(&mut spectrum[..self.bins.len()]) else { return Fit::default() };
        for ((bin, signal), template) in self.bins.iter_mut().zip(&*spectrum).zip(&template.bins) {
            (bin.power, bin.template_power) = (signal.norm_sqr(), template.norm_sqr());
            (bin.cross, bin.before) = (signal * template.conj(), 0.0);
        }
        self.subtract(0.0);
        self.bins.iter_mut().for_each(|bin| bin.before = bin.after);

        let (mut gain, mut delay_frames) = (0.0, 0.0);
        for round in 0..ROUNDS {
            let later_frames;
            (gain, later_frames) = self.least_squares();
            // The first round's weights are the signal's own, which are too rough to time it by.
            if round > 0 && later_frames.is_finite() {
                let later_frames =
                    later_frames.clamp(-slack_frames - delay_frames, slack_frames - delay_frames);
                self.delay_template(later_frames);
                delay_frames += later_frames;
            }
            self.subtract(gain);
        }
        let (score, explained) = self.judge();
        Fit { score, explained, level: gain * size * template.peak, delay_frames }
    }

    /// The fit's score, and the share that it explains.
    fn judge(&self) -> (f32, f32) {
        let [mut drop, mut present, mut explained, mut power] = [0.0_f32; 4];
        for bin in &self.bins {
            let ratio = bin.before / bin.after;
            drop += bin.weight * ratio.ln();
            present += bin.template_power * ratio.min(1.0);
            explained += bin.template_power * (1.0 - ratio.recip()).max(0.0);
            power += bin.template_power;
        }
        // Two drums can share their click, which fills many bins. So the mean drop counts only as
        // far as the template's loudest bins have not risen.
        let drop = drop * (present / power).powi(4);
        ((1.0 - (-drop).exp()).max(0.0).sqrt(), explained / power)
    }

    /// The template's best gain, and a Newton step towards its best delay.
    fn least_squares(&self) -> (f32, f32) {
        let [mut cross, mut power, mut slope, mut curve] = [0.0_f32; 4];
        for (index, bin) in self.bins.iter().enumerate() {
            let (index, trust) = (index as f32, bin.after.recip());
            cross += bin.weight * trust * bin.cross.re;
            power += bin.weight * trust * bin.template_power;
            slope += index * trust * bin.cross.im;
            curve += index * index * trust * bin.template_power;
        }
        let gain = (cross / power).max(0.0);
        (gain, -slope / (gain * curve) * self.analyser.size() as f32 / TAU)
    }

    fn delay_template(&mut self, frames: f32) {
        let step = Complex32::cis(TAU * frames / self.analyser.size() as f32);
        let mut turn = Complex32::ONE;
        for bin in &mut self.bins {
            bin.cross *= turn;
            turn *= step;
        }
    }

    /// Works out what is left of the signal without the template at `gain`. One bin alone can
    /// cancel by luck, so each is summed with its neighbours.
    fn subtract(&mut self, gain: f32) {
        let residue = |bin: &Bin| {
            (bin.power - 2.0 * gain * bin.cross.re + gain * gain * bin.template_power).max(0.0)
        };
        let residue_at = |bins: &[Bin], index| bins.get(index).map_or(0.0, residue);
        let (mut below, mut here) = (residue_at(&self.bins, 1), residue_at(&self.bins, 0));
        for index in 0..self.bins.len() {
            let above = residue_at(&self.bins, index + 1);
            let bin = &mut self.bins[index];
            bin.after = below + here + above + DEEPEST_DROP * bin.before + FLOOR;
            (below, here) = (here, above);
        }
    }
}

/// Scales the strongest bin to a size of 1 and returns the size that it had, unless all are silent.
fn normalize(bins: &mut [Complex32]) -> Option<f32> {
    let strongest = bins.iter().map(Complex32::norm_sqr).fold(0.0, f32::max);
    let size = strongest.is_normal().then(|| strongest.sqrt())?;
    bins.iter_mut().for_each(|bin| *bin *= size.recip());
    Some(size)
}
