//! Embeds the convolver in another program: an echo whose delay is turned while it plays.
//!
//! `cargo run --example embed --no-default-features`

use convelope::{Kernel, LiveConfig, LiveConvolver, Pace};

const RATE_HZ: usize = 48_000;
const BLOCK_FRAMES: usize = 480;

/// Runs on the convolver's own thread, where it may allocate and take its time.
fn echo(&delay_frames: &usize) -> Kernel {
    let mut taps = vec![0.0; delay_frames + 1];
    (taps[0], taps[delay_frames]) = (1.0, 0.5);
    Kernel::mono(taps)
}

fn main() -> std::io::Result<()> {
    let mut convolver = LiveConvolver::new(LiveConfig::new(RATE_HZ as f64, 1, BLOCK_FRAMES), echo)?;
    let mut audio = vec![0.0; RATE_HZ];
    audio[0] = 1.0;

    // This loop stands for an audio callback, which would pass `Pace::Live` and never wait.
    for (index, block) in audio.chunks_mut(BLOCK_FRAMES).enumerate() {
        // The second kernel is asked for long after the click, and still hears it.
        convolver.request(if index < 40 { RATE_HZ / 4 } else { RATE_HZ * 3 / 4 });
        convolver.process(&mut [block], Pace::Offline);
    }

    for (frame, level) in audio.iter().enumerate().filter(|(_, level)| level.abs() > 0.01) {
        println!("{level:.2} at {} ms", frame * 1000 / RATE_HZ);
    }
    Ok(())
}
