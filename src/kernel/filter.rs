//! The kernel that the audio itself goes through, in Smooth and in Convolve mode.

use super::{Clips, Response, Smoothing};
use crate::convolver::Kernel;

/// Both modes share one convolver, so a change between them is a kernel swap like any other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FilterRecipe {
    Smooth(Smoothing),
    Convolve(Response),
}

impl FilterRecipe {
    /// The kernel for one or two `channels`.
    pub fn kernel(&self, clips: &Clips, rate_hz: f64, channels: usize) -> Kernel {
        match self {
            Self::Smooth(smoothing) => Kernel::shared(smoothing.taps(), channels),
            Self::Convolve(response) => {
                response.kernel(clips.response.as_deref(), rate_hz, channels)
            }
        }
    }
}
