//! What the editor shows of the running audio. The audio thread writes it without locks, and only
//! while someone is watching.

use super::chunk::Chunk;
use super::{Message, Stage};
use crate::kernel::TEMPLATE_SLOTS;
use atomic_float::{AtomicF32, AtomicF64};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// The time that one column of the scope covers.
pub(crate) const COLUMN_SECONDS: f64 = 0.004;
pub(crate) const SCOPE_COLUMNS: usize = 1024;

/// The least and greatest value of each trace over one column's time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Column {
    /// Delayed by the latency, so that it lines up with the output.
    pub input: [f32; 2],
    pub output: [f32; 2],
    /// The envelope or the match score. In Smooth mode, the signal that is being smoothed.
    pub control: [f32; 2],
    pub sidechain: [f32; 2],
}

const TRACES: usize = 4;
const EMPTY: [f32; 2] = [f32::INFINITY, f32::NEG_INFINITY];

pub(crate) struct Meters {
    /// Set by the editor while it is open.
    pub watched: AtomicBool,
    pub rate_hz: AtomicF64,
    pub channels: AtomicUsize,
    pub bpm: AtomicF64,
    pub beats_per_bar: AtomicF64,
    /// Whether a note, or the controller that CC In names, has ever arrived.
    pub note_seen: AtomicBool,
    pub controller_seen: AtomicBool,
    /// How many hits each template has had.
    pub hits: [AtomicUsize; TEMPLATE_SLOTS],
    stage: AtomicUsize,
    progress: AtomicF32,
    columns: Box<[[[AtomicF32; 2]; TRACES]]>,
    columns_written: AtomicUsize,
}

impl Default for Meters {
    fn default() -> Self {
        Self {
            watched: false.into(),
            rate_hz: 48_000.0.into(),
            channels: 2.into(),
            bpm: 120.0.into(),
            beats_per_bar: 4.0.into(),
            note_seen: false.into(),
            controller_seen: false.into(),
            hits: Default::default(),
            stage: (Stage::Idle as usize).into(),
            progress: 0.0.into(),
            columns: (0..SCOPE_COLUMNS).map(|_| Default::default()).collect(),
            columns_written: 0.into(),
        }
    }
}

impl Meters {
    /// The envelope's stage, and how far through it it is, from 0 to 1.
    pub fn envelope_position(&self) -> (Stage, f32) {
        (Stage::ALL[self.stage.load(Relaxed)], self.progress.load(Relaxed))
    }

    /// Grows while audio runs and the meters are watched.
    pub fn columns_written(&self) -> usize {
        self.columns_written.load(Acquire)
    }

    /// The last [`SCOPE_COLUMNS`], oldest first.
    pub fn scope(&self) -> impl Iterator<Item = Column> {
        let (newer, older) = self.columns.split_at(self.columns_written() % SCOPE_COLUMNS);
        older.iter().chain(newer).map(|traces| {
            let [input, output, control, sidechain] =
                traces.each_ref().map(|bounds| bounds.each_ref().map(|bound| bound.load(Relaxed)));
            Column { input, output, control, sidechain }
        })
    }
}

/// The audio thread's side of the meters.
pub(super) struct Probe {
    meters: Arc<Meters>,
    column: [[f32; 2]; TRACES],
    column_frames: usize,
    filled: usize,
}

impl Probe {
    pub fn new(meters: Arc<Meters>, rate_hz: f64, channels: usize) -> Self {
        meters.rate_hz.store(rate_hz, Relaxed);
        meters.channels.store(channels, Relaxed);
        let column_frames = ((COLUMN_SECONDS * rate_hz) as usize).max(1);
        Self { meters, column: [EMPTY; TRACES], column_frames, filled: 0 }
    }

    #[inline]
    pub fn is_watched(&self) -> bool {
        self.meters.watched.load(Relaxed)
    }

    #[inline]
    pub fn note_events(&self, chunk: &Chunk) {
        for (_, message) in chunk.events() {
            match message {
                Message::NoteOn { .. } => self.meters.note_seen.store(true, Relaxed),
                Message::Controller { number, .. } if number == chunk.settings.cc_in => {
                    self.meters.controller_seen.store(true, Relaxed);
                }
                _ => {}
            }
        }
    }

    pub fn note_hit(&self, slot: usize) {
        if let Some(hits) = self.meters.hits.get(slot) {
            hits.fetch_add(1, Relaxed);
        }
    }

    /// `traces` are in the order of [`Column`]'s fields. An empty one is silent.
    pub fn record(
        &mut self,
        chunk: &Chunk,
        traces: [&[f32]; TRACES],
        (stage, progress): (Stage, f32),
    ) {
        let meters = &*self.meters;
        meters.bpm.store(chunk.transport.bpm, Relaxed);
        meters.beats_per_bar.store(chunk.transport.beats_per_bar, Relaxed);
        meters.stage.store(stage as usize, Relaxed);
        meters.progress.store(progress, Relaxed);
        let mut done = 0;
        while done < chunk.frames {
            let end = chunk.frames.min(done + self.column_frames - self.filled);
            for ([low, high], trace) in self.column.iter_mut().zip(traces) {
                for &sample in trace.get(done..end).unwrap_or(&[0.0]) {
                    (*low, *high) = (low.min(sample), high.max(sample));
                }
            }
            (self.filled, done) = (self.filled + end - done, end);
            if self.filled == self.column_frames {
                let written = meters.columns_written.load(Relaxed);
                let stored = meters.columns[written % SCOPE_COLUMNS].as_flattened();
                stored
                    .iter()
                    .zip(self.column.as_flattened())
                    .for_each(|(stored, &bound)| stored.store(bound, Relaxed));
                meters.columns_written.store(written.wrapping_add(1), Release);
                (self.column, self.filled) = ([EMPTY; TRACES], 0);
            }
        }
    }
}
