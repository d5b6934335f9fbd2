//! Room for one block of every channel.

use crate::convolver::{MAX_CHANNELS, MAX_WHOLE_FRAMES};

pub(super) struct Scratch(Box<[[f32; Self::FRAMES]; MAX_CHANNELS]>);

impl Scratch {
    pub const FRAMES: usize = MAX_WHOLE_FRAMES;

    /// Allocates.
    pub fn new() -> Self {
        Self(Box::new([[0.0; Self::FRAMES]; MAX_CHANNELS]))
    }

    pub fn block(&mut self, frames: usize) -> [&mut [f32]; MAX_CHANNELS] {
        self.0.each_mut().map(|channel| &mut channel[..frames])
    }
}
