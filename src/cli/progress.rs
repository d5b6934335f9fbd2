//! A progress bar, shown only on a terminal and only once the work has proved slow.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::time::Duration;

const QUIET: Duration = Duration::from_millis(400);
/// Small blocks would otherwise spend their time reading the clock.
const STEP_FRAMES: u64 = 4096;

pub(super) struct Progress {
    bar: ProgressBar,
    started: bool,
}

impl Progress {
    /// Without a total it shows only that the work goes on.
    pub fn new(total_frames: Option<u64>) -> Self {
        let template = match total_frames {
            Some(_) => "{wide_bar} {percent:>3} %, {eta} left",
            None => "{spinner} {elapsed}",
        };
        let bar = ProgressBar::with_draw_target(total_frames, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        Self { bar, started: false }
    }

    pub fn set(&mut self, done_frames: u64) {
        if done_frames < self.bar.position() + STEP_FRAMES {
            return;
        }
        if !self.started && self.bar.elapsed() > QUIET {
            // This target draws nothing unless it is a terminal.
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
            self.started = true;
        }
        self.bar.set_position(done_frames);
    }

    /// Moves the bar aside while `print` writes to the terminal.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}
