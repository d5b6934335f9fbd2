//! Match mode's kernels: each template, whitened and flipped, and what it takes to read their output.

mod analyser;
mod fit;
mod likeness;
mod sound;
#[cfg(test)]
mod tests;
mod timbre;
mod whitener;

pub(crate) use likeness::Likeness;
pub(crate) use sound::{template, trimmed_to_template};
pub(crate) use timbre::{ATTACK_AHEAD_CELLS, ATTACK_SPAN_CELLS, cell_energy, is_attack};
pub(crate) use whitener::Whitener;

use super::{Clips, TEMPLATE_SLOTS};
use crate::convolver::Kernel;
use crate::settings::{Settings, frames};
use fit::{Fitter, Waveform};
use sound::Sound;
use timbre::{Timbre, TimbreMeter};

/// The template is flattened less than the signal. That leaves more weight on its strong parts,
/// which are the last to drown in noise, but lowers a clean copy's correlation. So the less of a
/// template is fitted, which makes up for that, the nearer it comes to the second figure.
const TEMPLATE_FLATNESS: [f64; 2] = [0.6, 0.87];
/// The fit and the timbre cover at most this much of a sound, which bounds their time in a callback.
const EXAMINED_MS: f32 = 50.0;
/// The fit's share of the score, if it covers the whole window.
const FIT_SHARE: f32 = 0.6;
const PLACES_IN_HOP: usize = 4;
/// A sound that ends early is compared over its own length, or this, whichever is more. Over less,
/// noise scores high by chance.
const LEAST_WINDOW_MS: f32 = 50.0;
/// How much of a sound its level is measured on.
const LEVEL_MS: f32 = 250.0;

/// All that the templates' kernels depend on, besides the rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MatchRecipe {
    /// Template Length.
    pub frames: usize,
    pub whiten: bool,
    revision: u64,
}

/// What the detector knows about one template.
pub(crate) struct Template {
    /// How many frames from a sound's start are compared.
    pub window_frames: usize,
    /// The energy of a clean copy within the window, once whitened. Without Whiten it depends on
    /// the level, so it is zero.
    pub whitened_energy: f64,
    /// The same for a sound that fills every band.
    pub broadband_energy: f64,
    /// The share of the signal's energy that counts against the score. Whitening fills the bands
    /// that a tonal template leaves empty, which would hide a ring tone under any other sound. A
    /// long window scores less by chance, so it can afford to overlook some of that.
    pub energy_share: f64,
    /// The inner product of these with a copy of the sound is that copy's peak level.
    pub level_taps: Vec<f32>,
    /// The share of the window that the [`Lenses`] cover, which is none without Whiten.
    pub examined_share: f32,
    /// What they see in a clean copy.
    pub waveform: Option<Waveform>,
    pub timbre: Option<Timbre>,
}

impl Template {
    /// The fit's share of the score. The correlation has the rest.
    pub fn fit_share(&self) -> f32 {
        FIT_SHARE * self.examined_share
    }
}

/// The two closer looks at a possible hit.
pub(crate) struct Lenses {
    pub fitter: Fitter,
    pub meter: TimbreMeter,
}

/// The templates, by slot.
pub(crate) struct Bank {
    pub templates: [Option<Template>; TEMPLATE_SLOTS],
    pub likeness: Likeness,
    /// Only with Whiten.
    pub lenses: Option<Lenses>,
}

impl MatchRecipe {
    pub fn new(settings: &Settings, rate_hz: f64, revision: u64) -> Self {
        let frames = frames(settings.template_length_ms, rate_hz).max(1);
        Self { frames, whiten: settings.whiten, revision }
    }

    /// What the signal has to pass through on its way to the kernels.
    pub fn whitener(&self, rate_hz: f64) -> Option<Whitener> {
        self.whiten.then(|| Whitener::new(rate_hz, self.frames, 1.0))
    }

    /// A kernel with an output a slot, up to the last one in use. Each has unit energy, and peaks
    /// as the last frame of Template Length comes in.
    pub fn design(&self, clips: &Clips, rate_hz: f64) -> (Kernel, Bank) {
        let mut taps: [Vec<f32>; TEMPLATE_SLOTS] = Default::default();
        let mut copies = taps.clone();
        let examined_frames = self.frames.min(frames(EXAMINED_MS, rate_hz));
        let cell_frames = likeness::cell_frames(self.frames, rate_hz);
        let mut lenses = self.whiten.then(|| Lenses {
            fitter: Fitter::new(examined_frames, rate_hz),
            meter: TimbreMeter::new(examined_frames, cell_frames, rate_hz),
        });
        let attack_power = self.whitener(rate_hz).map_or(0.0, |whitener| whitener.attack_power());
        let templates = std::array::from_fn(|slot| {
            // Twice the length, since what follows a template can resemble it too.
            let sound = Sound::new(clips.templates[slot].as_ref()?, 2 * self.frames, rate_hz)?;
            let least = frames(LEAST_WINDOW_MS, rate_hz);
            let window_frames = sound.audible_frames().max(least).min(self.frames);
            let examined_share =
                if self.whiten { examined_frames as f64 / window_frames as f64 } else { 0.0 };
            let [fitted, unfitted] = TEMPLATE_FLATNESS;
            let flatness = unfitted + examined_share * (fitted - unfitted);
            let (peak, at) = (sound::peak(sound.body()), |frame| sound.at(frame));
            // A later attack would be heard too late to be judged.
            let attack_cells = (examined_frames / 4 / cell_frames) as i64;
            taps[slot] =
                flipped(&self.flattened(&sound, rate_hz, flatness)[..window_frames], self.frames)?;
            copies[slot] = self.flattened(&sound, rate_hz, 1.0);
            let whitened = if self.whiten { &copies[slot][..window_frames] } else { &[] };
            let level_frames = window_frames.min(frames(LEVEL_MS, rate_hz));
            let shortness = (least as f64 / window_frames as f64).min(1.0);
            Some(Template {
                window_frames,
                whitened_energy: energy(whitened),
                broadband_energy: attack_power * window_frames as f64,
                energy_share: if self.whiten { shortness.sqrt() } else { 1.0 },
                level_taps: level_taps(sound.body(), level_frames),
                examined_share: examined_share as f32,
                waveform: lenses.as_mut().and_then(|lenses| lenses.fitter.waveform(at, peak)),
                timbre: lenses
                    .as_mut()
                    .and_then(|lenses| lenses.meter.timbre(at, peak, attack_cells)),
            })
        });
        let kernel = bank(taps);
        let likeness = Likeness::new(&kernel, &copies, self.frames, cell_frames);
        (kernel, Bank { templates, likeness, lenses })
    }

    /// `sound` from its onset, whitened if Whiten is on. What the whitener makes of an attack
    /// depends a little on where in a hop it falls, so this is the mean over several places.
    fn flattened(&self, sound: &Sound, rate_hz: f64, flatness: f64) -> Vec<f32> {
        if !self.whiten {
            return sound.body().to_vec();
        }
        let mut whitener = Whitener::new(rate_hz, self.frames, flatness);
        let (delay, mut mean) = (whitener.delay_frames(), vec![0.0; sound.body().len()]);
        for place in 0..PLACES_IN_HOP {
            let shift = place * whitener.hop_frames() / PLACES_IN_HOP;
            let mut samples = [&vec![0.0; shift][..], &sound.samples, &vec![0.0; delay]].concat();
            whitener.reset();
            whitener.process(&mut samples);
            for (mean, sample) in mean.iter_mut().zip(&samples[shift + sound.onset + delay..]) {
                *mean += sample / PLACES_IN_HOP as f32;
            }
        }
        mean
    }
}

fn energy(samples: &[f32]) -> f64 {
    samples.iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

/// The matched filter for `window`, with unit energy, delayed to a length of `frames`.
fn flipped(window: &[f32], frames: usize) -> Option<Vec<f32>> {
    let norm = energy(window).sqrt();
    let mut taps = vec![0.0; frames - window.len()];
    taps.extend(window.iter().rev().map(|&sample| (f64::from(sample) / norm) as f32));
    (norm > 0.0).then_some(taps)
}

/// The least-squares gain of the first `frames` of `sound`, times its peak, as an inner product.
fn level_taps(sound: &[f32], frames: usize) -> Vec<f32> {
    let scale = f64::from(sound::peak(sound)) / energy(&sound[..frames]).max(f64::MIN_POSITIVE);
    sound[..frames].iter().map(|&sample| (f64::from(sample) * scale) as f32).collect()
}

/// Leaves out the empty slots at the end, each of which would cost an inverse transform.
fn bank(taps: [Vec<f32>; TEMPLATE_SLOTS]) -> Kernel {
    let last = taps.iter().rposition(|taps| !taps.is_empty());
    let [a, b, c, d] = taps;
    match last {
        None | Some(0) => Kernel::bank([a]),
        Some(1) => Kernel::bank([a, b]),
        Some(2) => Kernel::bank([a, b, c]),
        Some(_) => Kernel::bank([a, b, c, d]),
    }
}
