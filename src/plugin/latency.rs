//! Decides when to tell the host of a new latency. Most hosts restart the plugin to take it in, so
//! it waits for the control to rest.

const REST_SECONDS: f64 = 0.2;

pub(super) struct Announcer {
    announced: usize,
    /// The latest latency, and for how long it must still hold.
    candidate: (usize, usize),
    rest_frames: usize,
    started: bool,
}

impl Announcer {
    /// The host already knows of `announced`.
    pub fn new(announced: usize, rate_hz: f64) -> Self {
        let rest_frames = (REST_SECONDS * rate_hz) as usize;
        Self { announced, candidate: (announced, 0), rest_frames, started: false }
    }

    /// Whether `latency_frames` is to be announced after this block of `frames`.
    pub fn is_due(&mut self, latency_frames: usize, frames: usize) -> bool {
        // Some hosts deliver a project's values only with the first block. That is no drag.
        let rest_frames =
            if std::mem::replace(&mut self.started, true) { self.rest_frames } else { 0 };
        let left = if self.candidate.0 == latency_frames {
            self.candidate.1.saturating_sub(frames)
        } else {
            rest_frames
        };
        self.candidate = (latency_frames, left);
        left == 0 && std::mem::replace(&mut self.announced, latency_frames) != latency_frames
    }
}
