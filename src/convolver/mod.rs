//! Zero-latency partitioned convolution with one fixed kernel.
//!
//! Real-time contract: [`Convolver::new`] and dropping allocate and free. Nothing else here
//! allocates, locks or waits.

mod chain;
mod complex;
mod denormals;
mod fft;
mod head;
mod input;
mod kernel;
mod plan;
mod samples;
mod schedule;
mod spectra;
mod stage;
mod store;
#[cfg(test)]
mod tests;
mod vector;

use chain::Chain;
pub use denormals::FlushDenormals;
use head::HEAD_TAPS;
pub use kernel::Kernel;
pub(crate) use kernel::MAX_CHANNELS;
use kernel::Route;
pub(crate) use plan::MAX_WHOLE_FRAMES;
pub(crate) use samples::{LOUDEST, all_equal, sanitize_and_copy, sanitized, shortest};
use vector::Isa;
pub(crate) use vector::prefetch;

/// A convolver with no latency and one kernel for life. To change kernels while it plays, use a
/// [`LiveConvolver`](crate::LiveConvolver).
///
/// ```
/// use convelope::{Convolver, Kernel};
///
/// let mut convolver = Convolver::new(&Kernel::mono(vec![0.5, 0.5]), 4);
/// let mut block = [2.0, 4.0, 0.0, 0.0];
/// convolver.process(&mut [&mut block]);
/// assert_eq!(block, [1.0, 3.0, 2.0, 0.0]);
/// ```
pub struct Convolver {
    chain: Chain,
    frames: usize,
    inputs: usize,
    outputs: usize,
    /// Each route with the sum of its taps.
    gains: Vec<(Route, f64)>,
    /// The newest sample of each input.
    held: [f32; MAX_CHANNELS],
    /// For how long every input has been at its `held` value, counted up to the kernel's length.
    held_frames: usize,
    /// Frames answered without the chain, modulo its period.
    slept_frames: usize,
}

impl Convolver {
    /// Plans the partitions and transforms the kernel. Allocates, so keep it off the audio thread.
    ///
    /// `block_frames` is the usual length of a block. It affects only the speed.
    pub fn new(kernel: &Kernel, block_frames: usize) -> Self {
        Self::with_isa(kernel, block_frames, Isa::best())
    }

    fn with_isa(kernel: &Kernel, block_frames: usize, isa: Isa) -> Self {
        let _flush = FlushDenormals::new();
        let sum = |route: &Route| kernel.filters[route.filter].iter().copied().map(f64::from).sum();
        Self {
            chain: Chain::new(kernel, &plan::plan(kernel, block_frames), isa),
            frames: kernel.frames(),
            inputs: kernel.inputs(),
            outputs: kernel.outputs(),
            gains: kernel.routes.iter().map(|route| (*route, sum(route))).collect(),
            held: [0.0; MAX_CHANNELS],
            held_frames: usize::MAX,
            slept_frames: 0,
        }
    }

    /// The kernel's length.
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// Forgets the input so far.
    pub fn reset(&mut self) {
        self.chain.reset();
        (self.held, self.held_frames, self.slept_frames) = ([0.0; MAX_CHANNELS], usize::MAX, 0);
    }

    /// Convolves a block of any length in place: the kernel's inputs are read from the first
    /// channels, and its outputs are written over them. A NaN or infinite sample counts as zero.
    ///
    /// The block is as long as its shortest channel. If it has fewer channels than the kernel has
    /// inputs or outputs, it is silenced.
    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        let Some(channels) = channels.get_mut(..self.inputs.max(self.outputs)) else {
            return channels.iter_mut().for_each(|channel| channel.fill(0.0));
        };
        let frames = shortest(channels);
        if frames == 0 {
            return;
        }
        let inputs = &channels[..self.inputs];
        if inputs.iter().zip(self.held).all(|(input, held)| all_equal(&input[..frames], held)) {
            if self.is_asleep() {
                self.sleep(frames);
                return self.answer_held(channels, frames);
            }
            self.held_frames += frames;
        } else {
            self.wake();
            self.held_frames = frames;
            for (input, held) in inputs.iter().zip(&mut self.held) {
                *held = input[frames - 1];
                let run = input[..frames].iter().rev().take_while(|&sample| sample == held).count();
                self.held_frames = self.held_frames.min(run);
            }
        }
        self.chain.process(channels, frames);
    }

    /// Whether the input has been constant for the kernel's length, so that the output is too.
    #[inline]
    pub(crate) fn is_asleep(&self) -> bool {
        self.held_frames >= self.frames
    }

    /// While it is asleep: takes `frames` more of the same input. The chain can stand still. To it,
    /// the constant stretch will merely seem shorter.
    #[inline]
    pub(crate) fn sleep(&mut self, frames: usize) {
        self.slept_frames = (self.slept_frames + frames) & (self.chain.period() - 1);
    }

    fn answer_held(&self, channels: &mut [&mut [f32]], frames: usize) {
        for (output, channel) in channels[..self.outputs].iter_mut().enumerate() {
            let routes = self.gains.iter().filter(|(route, _)| route.output == output);
            let level = routes.fold(0.0, |sum, (route, gain)| {
                sum + gain * f64::from(sanitized(self.held[route.input]))
            });
            channel[..frames].fill(level as f32);
        }
    }

    /// Brings the chain back in step with the caller's blocks.
    #[inline]
    fn wake(&mut self) {
        while self.slept_frames > 0 {
            let frames = self.slept_frames.min(HEAD_TAPS);
            let mut block = self.held.map(|held| [held; HEAD_TAPS]);
            self.chain.process(&mut block.each_mut().map(|channel| &mut channel[..]), frames);
            self.slept_frames -= frames;
        }
    }
}
