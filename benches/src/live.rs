//! Runs paced in real time, where caches go cold between callbacks and the kernel thread has the
//! time that it would have in a DAW.

use crate::engines::{Convelope, Tuning};
use crate::timing::{CYCLE_FRAMES, Engine, Metronome, Subject, mean, paced, quantile};
use crate::{RATE_HZ, Target, report};
use anyhow::Result;
use convelope::Pace;
use convelope::tooling::{
    Block, KernelSource, Library, Mode, Processor, Settings, Setup, Transport,
};
use std::time::Instant;

const BLOCK: usize = 64;
const BLOCK_NS: f64 = BLOCK as f64 / RATE_HZ * 1e9;
/// Subjects take turns of this long, and each figure is the median of its turns.
const TURN_SECONDS: f64 = 1.4;
const TURNS: usize = 7;

/// Asks for a new kernel at every block.
struct Dragged(Convelope, usize);

impl Engine for Dragged {
    fn process(&mut self, input: &[f32], output: &mut [f32]) {
        self.1 += 1;
        self.0.convolver.request(self.1);
        self.0.process(input, output);
    }
}

/// For each group of instances that share a callback: its mean and its 99.9th percentile, in
/// nanoseconds.
fn take_turns<const N: usize>(mut groups: [Vec<Subject>; N], taps: usize) -> [(f64, f64); N] {
    let mut turns = [(); N].map(|()| (Vec::new(), Vec::new()));
    for subject in groups.iter_mut().flatten() {
        subject.play(taps + CYCLE_FRAMES);
    }
    for _ in 0..TURNS {
        for (group, (means, worsts)) in groups.iter_mut().zip(&mut turns) {
            let mut times = paced(BLOCK, TURN_SECONDS, || {
                group.iter_mut().for_each(|subject| _ = subject.call())
            });
            means.push(mean(&times));
            worsts.push(quantile(&mut times, 0.999));
        }
    }
    turns.map(|(mut means, mut worsts)| (quantile(&mut means, 0.5), quantile(&mut worsts, 0.5)))
}

pub fn run() -> Result<()> {
    let ours = |taps| Ok(Subject::new(Convelope::mono(taps, BLOCK)?, BLOCK));
    let dragged = Subject::new(Dragged(Convelope::mono(48_000, BLOCK)?, 0), BLOCK);
    let [swapping, steady] = take_turns([vec![dragged], vec![ours(48_000)?]], 48_000);
    report(
        "Swapping without pause against steady, 48000 × 64: audio thread's CPU",
        swapping.0 / steady.0,
        "×",
        Target::AtMost(2.2),
    );
    report("  99.9th percentile callback", swapping.1 / steady.1, "×", Target::AtMost(2.5));

    for (taps, instances) in [(480_000, 1), (48_000, 32)] {
        let tuning = Tuning::best(taps, BLOCK)?;
        let groups = [
            (0..instances).map(|_| ours(taps)).collect::<Result<_>>()?,
            (0..instances).map(|_| tuning.subject(taps, BLOCK)).collect::<Result<_>>()?,
        ];
        for (engine, (mean, worst)) in
            ["convelope", "fft-convolver"].into_iter().zip(take_turns(groups, taps))
        {
            let measure = format!("Paced, {instances} of {taps} × 64, {engine}: cost a sample");
            report(&measure, mean / (instances * BLOCK) as f64, "ns", Target::None);
            report(
                "  99.9th percentile callback, of the block's time",
                100.0 * worst / BLOCK_NS,
                "%",
                Target::None,
            );
        }
    }

    for (seconds, most_ms) in [(1.0, 50.0), (10.0, 300.0)] {
        let measure =
            format!("From a request to an audible change, {seconds} s stereo room: slowest of 9");
        report(&measure, slowest_change_ms(seconds)?, "ms", Target::AtMost(most_ms));
    }
    Ok(())
}

/// Two processors play the same noise, one changes its kernel, and the clock stops when their
/// outputs part. Shaped, normalised and filtered noise is the slowest kind of kernel to design.
fn slowest_change_ms(seconds: f32) -> Result<f64> {
    let mut settings = Settings {
        mode: Mode::Convolve,
        kernel: KernelSource::Noise,
        low_cut_hz: 80.0,
        ..Settings::default()
    };
    settings.sustain_time_ms =
        1000.0 * seconds - (settings.attack_ms + settings.decay_ms + settings.release_ms);
    let setup = Setup { rate_hz: RATE_HZ, channels: 2, block_frames: BLOCK };
    let start = || Processor::new(setup, &settings, Library::new(Default::default()));
    let (mut changed, mut unchanged) = (start()?, start()?);
    let mut random = fastrand::Rng::with_seed(4);
    let mut parted = |processors: [&mut Processor; 2], pace| {
        let input: [f32; BLOCK] = std::array::from_fn(|_| random.f32() - 0.5);
        let [a, b] = processors.map(|processor| {
            let (mut left, mut right) = (input, input);
            let block = Block {
                audio: &mut [&mut left, &mut right],
                sidechain: &[],
                events: &[],
                transport: Transport::default(),
                pace,
            };
            processor.process(block, |_| {});
            left
        });
        a.iter().zip(b).any(|(a, b)| (a - b).abs() > 1e-3)
    };
    let mut slowest_ms: f64 = 0.0;
    for _ in 0..9 {
        for _ in 0..(f64::from(seconds) * RATE_HZ) as usize / BLOCK {
            parted([&mut changed, &mut unchanged], Pace::Offline);
        }
        settings.reverse ^= true;
        changed.set(&settings);
        let (asked, mut metronome) = (Instant::now(), Metronome::new(BLOCK));
        while !parted([&mut changed, &mut unchanged], Pace::Live) {
            anyhow::ensure!(asked.elapsed().as_secs() < 10, "the change never came");
            metronome.wait();
        }
        slowest_ms = slowest_ms.max(asked.elapsed().as_secs_f64() * 1000.0);
        unchanged.set(&settings);
    }
    Ok(slowest_ms)
}
