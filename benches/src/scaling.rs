//! How the convolver's cost grows with odd blocks, channels and taps.

use crate::engines::Convelope;
use crate::timing::{CYCLE_FRAMES, ROUNDS, Subject, race};
use crate::{Target, noise, report};
use anyhow::Result;
use convelope::{Convolver, Kernel};
use convelope_host::process_stats::data_bytes;

const TAPS: usize = 48_000;

pub fn run() -> Result<()> {
    let mut random = fastrand::Rng::with_seed(3);
    let random_blocks = (0..1000).map(|_| random.usize(1..=512)).collect();
    let true_stereo = Kernel::true_stereo([1, 2, 3, 4].map(|seed| noise(seed, TAPS)));
    let cases = [
        ("Blocks of 48 against 64, 48000 taps", 1.4, Subject::new(Convelope::mono(TAPS, 48)?, 48)),
        ("Blocks of 441 against 64", 1.4, Subject::new(Convelope::mono(TAPS, 441)?, 441)),
        (
            "Random blocks of 1 to 512 against 64",
            1.4,
            Subject::with_blocks(Convelope::mono(TAPS, 512)?, random_blocks),
        ),
        (
            "True stereo against mono, 48000 × 64",
            3.0,
            Subject::new(Convelope::new(true_stereo, 2, 64)?, 64),
        ),
        (
            "Ten times the taps, block 64: CPU",
            2.0,
            Subject::new(Convelope::mono(10 * TAPS, 64)?, 64),
        ),
    ];
    for (measure, most, subject) in cases {
        let base = Subject::new(Convelope::mono(TAPS, 64)?, 64);
        let cost = race(&mut [subject, base], 10 * TAPS + CYCLE_FRAMES, 4 * ROUNDS);
        report(measure, cost[0] / cost[1], "×", Target::AtMost(most));
    }
    if let (Some(long), Some(short)) = (convolver_bytes(10 * TAPS), convolver_bytes(TAPS)) {
        report(
            "  memory, without the history that both share",
            long / short,
            "×",
            Target::AtMost(11.0),
        );
    }
    Ok(())
}

fn convolver_bytes(taps: usize) -> Option<f64> {
    let kernel = Kernel::mono(noise(1, taps));
    let before = data_bytes()?;
    let _convolver = Convolver::new(&kernel, 64);
    Some((data_bytes()? - before) as f64)
}
