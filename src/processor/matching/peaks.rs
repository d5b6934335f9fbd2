//! Decides which peaks of the scores are hits.
//!
//! Time is cut into short cells, and each keeps its best frame for each template. A cell is judged
//! only when its note is due, by which time most of a Template Length after it is known too.

use super::ring::Ring;
use crate::kernel::{Likeness, TEMPLATE_SLOTS};
use crate::settings::{Settings, frames};

/// A peak has to be this much higher than a better match would make it, to be a sound of its own.
const LIKENESS_MARGIN: f32 = 1.5;
/// Ahead of a new sound the correlation is below this share of its peak, for as long as half a
/// cycle of the lowest drum. Ahead of a peak in a ringing tail, it only gets higher.
const LULL_SHARE: f32 = 0.8;
const LULL_MS: f32 = 12.5;
/// A sound's own side lobes stay below this multiple of its peak.
const LOBE_LIMIT: f32 = 1.25;

/// What the settings ask of a hit.
pub(super) struct Rules {
    threshold: f32,
    hold_off_frames: i64,
    lull_frames: i64,
}

impl Rules {
    pub fn new(settings: &Settings, rate_hz: f64) -> Self {
        Self {
            threshold: settings.match_threshold_percent / 100.0,
            hold_off_frames: frames(settings.hold_off_ms, rate_hz) as i64,
            lull_frames: frames(LULL_MS.min(settings.hold_off_ms / 2.0), rate_hz) as i64,
        }
    }
}

/// One template's best frame in one cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Peak {
    pub position: i64,
    pub score: f32,
    correlation: f32,
    /// The largest size of the correlation anywhere in the cell.
    swing: f32,
}

impl Peak {
    /// Ranks rival peaks. The score alone would not do: a fading tone scores as well a cycle late.
    #[inline]
    fn merit(&self) -> f32 {
        self.score * self.correlation
    }
}

pub(super) struct Peaks {
    likeness: Likeness,
    /// A position shifted right by this is its cell.
    cell_shift: u32,
    /// How many whole cells follow the one being judged.
    ahead_cells: i64,
    /// By slot, then cell.
    cells: [Ring<Peak>; TEMPLATE_SLOTS],
    last_hits: [Option<i64>; TEMPLATE_SLOTS],
    /// The first position that can be a hit, and the first that can be part of a lull.
    first_hit: i64,
    first_lull: i64,
}

impl Peaks {
    /// Each cell will be judged `wait_frames` after it begins. Allocates.
    pub fn new(likeness: Likeness, wait_frames: usize, rate_hz: f64) -> Self {
        let lull_cells = frames(LULL_MS, rate_hz) / likeness.cell_frames;
        Self {
            cell_shift: likeness.cell_frames.ilog2(),
            ahead_cells: (wait_frames / likeness.cell_frames) as i64 - 1,
            cells: std::array::from_fn(|_| Ring::new(2 * likeness.reach_cells + lull_cells + 8)),
            last_hits: [None; TEMPLATE_SLOTS],
            first_hit: 0,
            first_lull: 0,
            likeness,
        }
    }

    pub fn reset(&mut self) {
        self.cells.iter_mut().for_each(Ring::clear);
        self.last_hits = [None; TEMPLATE_SLOTS];
    }

    /// Rules out hits before `position`. Unless the stream begins there `after_silence`, it cuts
    /// into whatever was playing, and the cut must not pass for an attack.
    pub fn begin_at(&mut self, position: i64, after_silence: bool) {
        self.first_hit = position;
        self.first_lull = if after_silence { i64::MIN } else { position };
    }

    #[inline]
    pub fn begins_cell(&self, position: i64) -> bool {
        position.trailing_zeros() >= self.cell_shift
    }

    #[inline]
    pub fn record(&mut self, slot: usize, position: i64, correlation: f32, score: f32) {
        let first = self.begins_cell(position);
        let peak = &mut self.cells[slot][position >> self.cell_shift];
        let swing = if first { 0.0 } else { peak.swing }.max(correlation.abs());
        let new = Peak { position, score, correlation, swing };
        if first || new.merit() > peak.merit() {
            *peak = new;
        }
        peak.swing = swing;
    }

    /// The hit of `slot`, if it has one in the cell that begins at `position`.
    pub fn judge(&mut self, slot: usize, position: i64, rules: &Rules) -> Option<Peak> {
        let cell = position >> self.cell_shift;
        let peak = self.cells[slot][cell];
        let is_hit = peak.score >= rules.threshold
            && peak.position >= self.first_hit
            && self.last_hits[slot].is_none_or(|at| peak.position - at >= rules.hold_off_frames)
            && self.is_best(slot, cell, rules)
            && self.follows_lull(slot, cell, rules)
            && !self.is_side_effect(slot, cell, rules);
        if is_hit {
            self.last_hits[slot] = Some(peak.position);
        }
        is_hit.then_some(peak)
    }

    /// Whether a hit here would not hold off a better one.
    fn is_best(&self, slot: usize, cell: i64, rules: &Rules) -> bool {
        let (cells, peak) = (&self.cells[slot], self.cells[slot][cell]);
        (cell - 1..=cell + self.ahead_cells)
            .map(|other| cells[other])
            .take_while(|other| other.position - peak.position < rules.hold_off_frames)
            .all(|other| other.score < rules.threshold || other.merit() <= peak.merit())
    }

    /// Whether the correlation rose to this peak, as it does for a new sound and not for a tail.
    fn follows_lull(&self, slot: usize, cell: i64, rules: &Rules) -> bool {
        let (cells, height) = (&self.cells[slot], self.cells[slot][cell].correlation);
        let needed = (rules.lull_frames >> self.cell_shift).max(1);
        let since = self.last_hits[slot].unwrap_or(self.first_lull) >> self.cell_shift;
        let earliest = since.max(cell - self.likeness.reach_cells as i64 - needed);
        let mut quiet = 0;
        for swing in (earliest..cell).rev().map(|earlier| cells[earlier].swing) {
            quiet = if swing < LULL_SHARE * height { quiet + 1 } else { 0 };
            if quiet == needed || swing > LOBE_LIMIT * height {
                break;
            }
        }
        quiet == needed
    }

    /// Whether a better match nearby, of this template or another, accounts for this peak.
    fn is_side_effect(&self, slot: usize, cell: i64, rules: &Rules) -> bool {
        let peak = self.cells[slot][cell];
        self.cells.iter().enumerate().any(|(sound, cells)| {
            (-self.ahead_cells..=self.likeness.reach_cells as i64).any(|later| {
                let other = cells[cell - later];
                // Between equals, such as one file in two slots, the first slot wins.
                let better =
                    other.score >= rules.threshold && (other.merit(), slot) > (peak.merit(), sound);
                let share = self.likeness.share(sound, slot, later as isize);
                better && peak.correlation <= LIKENESS_MARGIN * share * other.correlation
            })
        })
    }
}
