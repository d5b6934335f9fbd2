//! Removes the FFT's rounding noise where the answer is known.
//!
//! A unit-sum kernel whose whole span holds one value gives that value. So a closed gate is exactly
//! 0, and a held pitch voltage does not wobble.

use crate::convolver::all_equal;

#[derive(Clone, Copy)]
pub(super) struct Settle {
    held: f32,
    held_frames: usize,
}

impl Settle {
    /// After a reset, the whole past is zero.
    pub const SILENT: Self = Self { held: 0.0, held_frames: usize::MAX };
    /// After input that was not watched.
    pub const UNKNOWN: Self = Self { held: 0.0, held_frames: 0 };

    /// Takes `input` if it holds the value that a kernel of `kernel_frames` has settled on, and
    /// returns that value.
    #[inline]
    pub fn hold(&mut self, input: &[f32], kernel_frames: usize) -> Option<f32> {
        (self.held_frames >= kernel_frames && all_equal(input, self.held)).then(|| {
            self.extend(input.len());
            self.held
        })
    }

    /// Whether it has watched a value for less time than a kernel of `kernel_frames` needs.
    pub fn is_settling(&self, kernel_frames: usize) -> bool {
        (1..kernel_frames).contains(&self.held_frames)
    }

    /// Counts `frames` more of the value that is being held, if that is known.
    #[inline]
    pub fn extend(&mut self, frames: usize) {
        if self.held_frames > 0 {
            self.held_frames = self.held_frames.saturating_add(frames);
        }
    }

    /// For input that [`Self::hold`] did not take. Corrects `output`, which is `input` through
    /// unit-sum kernels of at most `kernel_frames`.
    #[inline]
    pub fn apply(&mut self, input: &[f32], output: &mut [f32], kernel_frames: usize) {
        for (&sample, output) in input.iter().zip(output) {
            self.held_frames =
                if sample == self.held { self.held_frames.saturating_add(1) } else { 1 };
            self.held = sample;
            if self.held_frames >= kernel_frames {
                *output = sample;
            }
        }
    }
}
