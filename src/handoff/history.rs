//! The input's past: written by the audio thread and read by the kernel thread, without a lock.
//!
//! Positions count frames since the stream began. Only [`History::new`] allocates.

use crate::convolver::{MAX_WHOLE_FRAMES, prefetch};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

const ALIGNMENT: u64 = MAX_WHOLE_FRAMES as u64;

pub(super) struct History {
    /// By channel: a ring that is `span_frames` and a margin long. Atomic stores do not vectorise,
    /// so each word takes two samples.
    rings: Vec<Box<[AtomicU64]>>,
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
        let ring = || (0..ring_frames / 2).map(|_| AtomicU64::new(1)).collect();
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

    /// Where `position` lies in a ring, and how many of `frames` fit before it wraps.
    #[inline]
    fn place(&self, position: u64, frames: usize) -> (usize, usize) {
        let start = (position % self.ring_frames as u64) as usize;
        (start, frames.min(self.ring_frames - start))
    }

    /// Appends at most [`MAX_WHOLE_FRAMES`]. Only one thread writes at a time.
    #[inline]
    pub fn write(&self, channels: &[&mut [f32]], frames: usize) {
        let end = self.end.load(Relaxed);
        let (start, before_wrap) = self.place(end, frames);
        for (ring, channel) in self.rings.iter().zip(channels) {
            store(ring, start, &channel[..before_wrap]);
            // The ring is larger than the cache, so fetch the next block's place in good time.
            prefetch(ring.get((start + frames) / 2..start / 2 + frames).unwrap_or_default());
            if before_wrap < frames {
                store(ring, 0, &channel[before_wrap..frames]);
            }
        }
        self.end.store(end + frames as u64, Release);
    }

    /// Appends the last frame at most [`MAX_WHOLE_FRAMES`] more times.
    #[inline]
    pub fn repeat(&self, frames: usize) {
        let end = self.end.load(Relaxed);
        let (start, before_wrap) = self.place(end, frames);
        let last = start.checked_sub(1).unwrap_or(self.ring_frames - 1);
        for ring in &self.rings {
            // Whole words will do. The half before an odd start is the last frame itself, and the
            // half after an odd end is not yet in use.
            let word = pack([unpack(&ring[last / 2])[last % 2]; 2]);
            fill(&ring[start / 2..(start + before_wrap).div_ceil(2)], word);
            fill(&ring[..(frames - before_wrap).div_ceil(2)], word);
        }
        self.end.store(end + frames as u64, Release);
    }

    /// Fills `channels` from `position` on.
    pub fn read(&self, position: u64, channels: &mut [&mut [f32]]) {
        for (ring, channel) in self.rings.iter().zip(channels) {
            let (start, before_wrap) = self.place(position, channel.len());
            let (first, second) = channel.split_at_mut(before_wrap);
            load(ring, start, first);
            load(ring, 0, second);
        }
    }
}

#[inline]
fn pack(pair: [f32; 2]) -> u64 {
    bytemuck::cast(pair)
}

#[inline]
fn unpack(word: &AtomicU64) -> [f32; 2] {
    bytemuck::cast(word.load(Relaxed))
}

#[inline(always)]
fn store_pairs(words: &[AtomicU64], pairs: &[[f32; 2]]) {
    words.iter().zip(pairs).for_each(|(word, &pair)| word.store(pack(pair), Relaxed));
}

#[inline]
fn store(ring: &[AtomicU64], start: usize, samples: &[f32]) {
    let (odd, samples) = samples.split_at((start % 2).min(samples.len()));
    if let &[second] = odd {
        ring[start / 2].store(pack([unpack(&ring[start / 2])[0], second]), Relaxed);
    }
    let (words, (pairs, rest)) = (&ring[start.div_ceil(2)..], samples.as_chunks());
    // The compiler does not unroll a loop of atomics by itself.
    let ((word_lines, last_words), (lines, last_pairs)) =
        (words[..pairs.len()].as_chunks::<8>(), pairs.as_chunks::<8>());
    word_lines.iter().zip(lines).for_each(|(words, pairs)| store_pairs(words, pairs));
    store_pairs(last_words, last_pairs);
    if let &[first] = rest {
        words[pairs.len()].store(pack([first, 0.0]), Relaxed);
    }
}

#[inline]
fn fill(words: &[AtomicU64], word: u64) {
    let (lines, rest) = words.as_chunks::<8>();
    lines.iter().for_each(|line| line.iter().for_each(|each| each.store(word, Relaxed)));
    rest.iter().for_each(|each| each.store(word, Relaxed));
}

fn load(ring: &[AtomicU64], start: usize, samples: &mut [f32]) {
    let (odd, samples) = samples.split_at_mut((start % 2).min(samples.len()));
    if let [second] = odd {
        *second = unpack(&ring[start / 2])[1];
    }
    let (words, (pairs, rest)) = (&ring[start.div_ceil(2)..], samples.as_chunks_mut());
    pairs.iter_mut().zip(words).for_each(|(pair, word)| *pair = unpack(word));
    if let [first] = rest {
        *first = unpack(&words[pairs.len()])[0];
    }
}
