//! The kernel thread's side of the hand-off, and what travels between the threads.

use super::LiveConfig;
use super::history::History;
use super::scratch::Scratch;
use crate::convolver::{Convolver, Kernel};
use crossbeam_channel::{Receiver, Sender};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Relaxed, Release};

/// How often the builder chases the audio thread before leaving it the rest.
const CHASES: usize = 8;

pub(super) struct Request<R> {
    pub recipe: R,
    pub history: Arc<History>,
    /// Counts the resets, so that a voice primed before one is known to be stale.
    pub epoch: u64,
}

/// A convolver and how far through the history it has listened.
pub(super) struct Voice<R, N> {
    pub recipe: R,
    pub notes: N,
    pub convolver: Convolver,
    pub position: u64,
    pub epoch: u64,
    /// On the way in, a history of the right size for this kernel. On the way out, one to free.
    pub history: Option<Arc<History>>,
}

impl<R, N> Voice<R, N> {
    /// Listens to at most `frames` more of `history`, and says whether it has reached the end.
    /// Does not allocate.
    pub fn listen(&mut self, history: &History, frames: usize, scratch: &mut Scratch) -> bool {
        if !history.holds(self.position) {
            self.start_over(history);
        }
        let end = history.end().min(self.position + frames as u64);
        while self.position < end {
            let frames = frames_to_boundary(self.position, end);
            let mut block = scratch.block(frames);
            history.read(self.position, &mut block);
            self.convolver.process(&mut block);
            self.position += frames as u64;
        }
        self.position >= history.end()
    }

    pub fn start_over(&mut self, history: &History) {
        self.convolver.reset();
        self.position = history.start_for(self.convolver.frames());
    }
}

fn frames_to_boundary(position: u64, end: u64) -> usize {
    (end - position).min(Scratch::FRAMES as u64 - position % Scratch::FRAMES as u64) as usize
}

/// Appends to `copy` what it lacks of `history`. Does not allocate.
pub(super) fn top_up(copy: &History, history: &History, scratch: &mut Scratch) {
    if copy.floor() < history.floor() || !history.holds(copy.end()) {
        copy.restart(history.start_for(copy.span_frames()));
    }
    let end = history.end();
    while copy.end() < end {
        let frames = frames_to_boundary(copy.end(), end);
        let mut block = scratch.block(frames);
        history.read(copy.end(), &mut block);
        copy.write(&block, frames);
    }
}

/// `None` if the design panicked.
pub(super) type Reply<R, N> = Option<Box<Voice<R, N>>>;

pub(super) struct Builder<R, N, D> {
    pub config: LiveConfig,
    pub design: D,
    pub requests: Receiver<Request<R>>,
    pub fresh: Sender<Reply<R, N>>,
    pub retired: Receiver<Box<Voice<R, N>>>,
    /// Set once a reply is wholly in its channel. Until then a `try_recv` could spin.
    pub delivered: Arc<AtomicBool>,
    pub scratch: Scratch,
}

impl<R, N, D: FnMut(&R) -> (Kernel, N)> Builder<R, N, D> {
    /// Frees retired voices and answers a request. Returns whether there was anything to do.
    pub fn serve(&mut self, stopping: &AtomicBool) -> bool {
        let request = self.requests.try_recv().ok();
        let worked = self.retired.try_iter().count() > 0 || request.is_some();
        if let Some(request) = request {
            let reply = catch_unwind(AssertUnwindSafe(|| self.build(request, stopping)));
            // One request is out at a time, so this fails only when the audio side is gone.
            if self.fresh.try_send(reply.ok().flatten()).is_ok() {
                self.delivered.store(true, Release);
            }
        }
        worked
    }

    fn build(&mut self, request: Request<R>, stopping: &AtomicBool) -> Reply<R, N> {
        let Request { recipe, history, epoch } = request;
        let (kernel, notes) = (self.design)(&recipe);
        let convolver = Convolver::new(&kernel, self.config.block_frames);
        drop(kernel);

        let resized = self.resized_history(&history, convolver.frames());
        let position = history.start_for(convolver.frames());
        let mut voice =
            Box::new(Voice { recipe, notes, convolver, position, epoch, history: resized });
        let stride = 16 * Scratch::FRAMES;
        let strides = CHASES * (history.end().saturating_sub(position) as usize / stride + 1);
        for _ in 0..strides {
            if let Some(resized) = &voice.history {
                top_up(resized, &history, &mut self.scratch);
            }
            if stopping.load(Relaxed) || voice.listen(&history, stride, &mut self.scratch) {
                break;
            }
        }
        Some(voice)
    }

    /// A history that suits a kernel of `frames`, unless `history` does already.
    fn resized_history(&self, history: &History, frames: usize) -> Option<Arc<History>> {
        let needed = frames.max(self.config.past_frames());
        let grown = frames > self.config.past_frames();
        let most = if grown { 2 * needed } else { needed };
        if (needed..=most).contains(&history.span_frames()) {
            return None;
        }
        // With room to spare, so that a drag does not copy the history at every step.
        let resized = self.config.history(if grown { needed + needed / 4 } else { needed });
        resized.restart(history.start_for(resized.span_frames()));
        Some(Arc::new(resized))
    }
}
