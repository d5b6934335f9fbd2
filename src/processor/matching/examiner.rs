//! Takes a closer look at the moments that may be hits, and gives each its final score.
//!
//! Real-time contract: only [`Examiner::new`] allocates.

use super::peaks::{Ground, Peak, Peaks};
use super::ring::Ring;
use crate::kernel::{ATTACK_AHEAD_CELLS, ATTACK_SPAN_CELLS, Lenses, Template};
use crate::kernel::{cell_energy, is_attack};

/// A peak of the normalised correlation is examined if it is this high.
const WORTH_A_LOOK: f32 = 0.1;
/// A ringing tail never fits this well, because it lacks the attack.
const SURE_FIT: f32 = 0.6;
/// The score of a stroke that has a template's timbre and none of its waveform. It is under the
/// default Match Threshold, which so asks for the waveform.
const TIMBRE_SCORE: f32 = 0.24;

pub(super) struct Examiner {
    lenses: Lenses,
    cell_frames: usize,
    /// From a sound's start to the peak of its score.
    peak_frames: i64,
    /// Of the input, by cell.
    energies: Ring<f32>,
}

impl Examiner {
    pub fn new(lenses: Lenses, cell_frames: usize, peak_frames: usize) -> Self {
        let energies = Ring::new(ATTACK_SPAN_CELLS as usize);
        Self { lenses, cell_frames, peak_frames: peak_frames as i64, energies }
    }

    pub fn reset(&mut self) {
        self.energies.clear();
    }

    /// Called as each cell begins, at `now`. Adds what it finds to `peaks` and `best_scores`.
    pub fn examine<'a>(
        &mut self,
        now: i64,
        input: &Ring<f32>,
        templates: impl Iterator<Item = (usize, &'a Template)>,
        peaks: &mut Peaks,
        best_scores: &mut Ring<f32>,
    ) {
        let attack = self.find_attack(now, input);
        for (slot, template) in templates {
            let fitted = peaks.summit(slot, now).and_then(|peak| self.fit(peak, template, input));
            let heard = attack.and_then(|attack| self.compare(attack, template, peaks, slot));
            for peak in fitted.into_iter().chain(heard) {
                best_scores[peak.position] = best_scores[peak.position].max(peak.score);
                peaks.offer(slot, peak);
            }
        }
    }

    /// `peak`, with the score, start and level that the template's fit gives it.
    fn fit(&mut self, peak: Peak, template: &Template, input: &Ring<f32>) -> Option<Peak> {
        let (waveform, share) = (template.waveform.as_ref()?, template.fit_share());
        if peak.correlation <= WORTH_A_LOOK * peak.scale {
            return None;
        }
        let correlated = (peak.correlation / peak.scale).min(1.0);
        let start = peak.position - self.peak_frames;
        let slack_frames = template.examined_share * self.cell_frames as f32;
        let fit = self.lenses.fitter.fit(waveform, |frame| input[frame], start, slack_frames);
        Some(Peak {
            position: peak.position + fit.delay_frames.round() as i64,
            // Near 0 this is the weighted mean of the two scores, and it is 1 where either is.
            score: 1.0 - (1.0 - correlated).powf(1.0 - share) * (1.0 - fit.score).powf(share),
            level: (template.examined_share == 1.0).then_some(fit.level),
            ground: if fit.score > SURE_FIT { Ground::SureFit } else { Ground::Correlation },
            ..peak
        })
    }

    /// The frame of an attack whose sounds' peaks have just gone by, with its timbre measured.
    fn find_attack(&mut self, now: i64, input: &Ring<f32>) -> Option<i64> {
        let cell = (now - self.peak_frames).div_euclid(self.cell_frames as i64) - 2;
        let newest = cell + ATTACK_AHEAD_CELLS - 1;
        self.energies[newest] = cell_energy(|frame| input[frame], newest, self.cell_frames);
        let attack = cell * self.cell_frames as i64;
        let found = is_attack(|cell| self.energies[cell], cell)
            && self.lenses.meter.measure(|frame| input[frame], attack);
        found.then_some(attack)
    }

    /// The peak that the timbre at `attack` earns.
    fn compare(
        &self,
        attack: i64,
        template: &Template,
        peaks: &Peaks,
        slot: usize,
    ) -> Option<Peak> {
        let timbre = template.timbre.as_ref()?;
        let (likeness, level) = self.lenses.meter.compare(timbre);
        let position = attack - timbre.attack_frames + self.peak_frames;
        Some(Peak {
            position,
            score: TIMBRE_SCORE * template.examined_share.sqrt() * likeness,
            level: Some(level),
            ground: Ground::Timbre,
            ..peaks.at(slot, position)
        })
    }
}
