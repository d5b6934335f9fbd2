//! The input's past: written by the audio thread and read by the kernel thread, without a lock.
//!
//! Positions count frames since the stream began. Only [`History::new`] allocates.

use crate::convolver::MAX_WHOLE_FRAMES;
use atomic_float::AtomicF32;
use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

const ALIGNMENT: u64 = MAX_WHOLE_FRAMES as u64;

pub(super) struct History {
    /// By channel: a ring that is `span_frames` and a margin long.
    rings: Vec<Box<[AtomicF32]>>,
    ring_frames: usize,
    span_frames: usize,
    /// Everything before this position is silence. Always aligned.
    floor: AtomicU64,
    end: AtomicU64,
}

impl History {
    /// Keeps `span_frames`. A reader of the oldest of them has `margin_frames` to get ahead.
    pub fn new(channels: usize, span_frames: usize, margin_frames: usize) -> Self {
        let ring_frames =
            (span_frames + margin_frames).next_multiple_of(MAX_WHOLE_FRAMES) + 2 * MAX_WHOLE_FRAMES;
        // Not zero, so that every page is mapped now and not on the audio thread. Nothing is read
        // before it is written.
        let ring = || (0..ring_frames).map(|_| AtomicF32::new(1.0)).collect();
        Self {
            rings: (0..channels).map(|_| ring()).collect(),
            ring_frames,
            span_frames,
            floor: AtomicU64::new(0),
            end: AtomicU64::new(0),
        }
    }

    pub fn span_frames(&self) -> usize {
        self.span_frames
    }

    pub fn end(&self) -> u64 {
        self.end.load(Acquire)
    }

    pub fn floor(&self) -> u64 {
        self.floor.load(Acquire)
    }

    /// The aligned position from which to replay in order to hear the last `frames`, or as many of
    /// them as are kept.
    pub fn start_for(&self, frames: usize) -> u64 {
        let start = self.end().saturating_sub(frames.min(self.span_frames) as u64);
        (start - start % ALIGNMENT).max(self.floor())
    }

    /// Whether the samples from `position` on have escaped being overwritten.
    pub fn holds(&self, position: u64) -> bool {
        self.end() + ALIGNMENT <= position + self.ring_frames as u64
    }

    /// Forgets everything, and carries on from the next aligned position at or after `position`.
    pub fn restart(&self, position: u64) {
        let position = position.next_multiple_of(ALIGNMENT);
        self.floor.store(position, Release);
        self.end.store(position, Release);
    }

    /// The one or two stretches of a ring that hold `frames` from `position`.
    #[inline]
    fn stretches(&self, position: u64, frames: usize) -> (Range<usize>, Range<usize>) {
        let start = (position % self.ring_frames as u64) as usize;
        let first = frames.min(self.ring_frames - start);
        (start..start + first, 0..frames - first)
    }

    /// Appends at most [`MAX_WHOLE_FRAMES`]. Only one thread writes at a time.
    #[inline]
    pub fn write(&self, channels: &[&mut [f32]], frames: usize) {
        let end = self.end.load(Relaxed);
        let (first, second) = self.stretches(end, frames);
        for (ring, channel) in self.rings.iter().zip(channels) {
            store(&ring[first.clone()], channel);
            store(&ring[second.clone()], &channel[first.len()..]);
        }
        self.end.store(end + frames as u64, Release);
    }

    /// Fills `channels` from `position` on.
    pub fn read(&self, position: u64, channels: &mut [&mut [f32]]) {
        for (ring, channel) in self.rings.iter().zip(channels) {
            let (first, second) = self.stretches(position, channel.len());
            let (head, tail) = channel.split_at_mut(first.len());
            for (samples, stored) in [(head, &ring[first]), (tail, &ring[second])] {
                samples
                    .iter_mut()
                    .zip(stored)
                    .for_each(|(sample, stored)| *sample = stored.load(Relaxed));
            }
        }
    }
}

/// Atomic stores do not vectorise, but eight to a turn of the loop go at the store unit's pace.
#[inline]
fn store(ring: &[AtomicF32], samples: &[f32]) {
    let ((ring_eights, ring_rest), (eights, rest)) =
        (ring.as_chunks::<8>(), samples[..ring.len()].as_chunks::<8>());
    for (ring, eight) in ring_eights.iter().zip(eights) {
        ring.iter().zip(eight).for_each(|(stored, &sample)| stored.store(sample, Relaxed));
    }
    ring_rest.iter().zip(rest).for_each(|(stored, &sample)| stored.store(sample, Relaxed));
}
