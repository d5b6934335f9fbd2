//! The pieces into which the processor cuts a block.

use super::{Event, Message, Transport};
use crate::convolver::MAX_WHOLE_FRAMES;
use crate::handoff::Pace;
use crate::settings::Settings;

pub(super) const CHUNK_FRAMES: usize = MAX_WHOLE_FRAMES;
pub(super) const MAX_CHANNELS: usize = 2;

pub(super) type Buffer = [f32; CHUNK_FRAMES];

/// Allocates room for a chunk of `N` channels.
pub(super) fn buffers<const N: usize>() -> Box<[Buffer; N]> {
    Box::new([[0.0; CHUNK_FRAMES]; N])
}

/// All that a mode needs to know about one to [`CHUNK_FRAMES`] frames, besides their audio.
pub(super) struct Chunk<'a> {
    pub settings: &'a Settings,
    pub frames: usize,
    /// Where the chunk begins in its block.
    pub offset: usize,
    /// At the start of the block.
    pub transport: Transport,
    pub pace: Pace,
    /// The chunk's events, with frames counted from the start of the block.
    pub block_events: &'a [Event],
}

impl Chunk<'_> {
    /// The chunk's events, with frames counted from its own start that never go backwards.
    pub fn events(&self) -> impl Iterator<Item = (usize, Message)> {
        self.block_events.iter().scan(0, |latest, event| {
            *latest = event.frame.saturating_sub(self.offset).clamp(*latest, self.frames - 1);
            Some((*latest, event.message))
        })
    }
}

/// `value` within 0…1, with NaN as 0.
pub(super) fn unit(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}
