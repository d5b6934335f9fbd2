use super::*;
use crate::testing::{noise, real_time};

#[test]
fn the_fit_finds_a_copys_level_and_its_delay_to_a_fraction_of_a_frame() {
    let chirp = |frame: f64| {
        let time = (frame / 48_000.0).max(0.0);
        (time * 100.0 * (-100.0 * time).exp() * (400.0 * time + 3e4 * time * time).sin()) as f32
    };
    let mut fitter = Fitter::new(2400, 48_000.0);
    let template = fitter.waveform(|frame| chirp(frame as f64), 1.0).unwrap();
    for (delay, gain) in [(0.0, 1.0), (0.4, 1e-6), (-9.3, 1e9)] {
        let signal = |frame| gain * chirp(frame as f64 - 5000.0 - delay);
        let fit = real_time(|| fitter.fit(&template, signal, 5000, 256.0));
        // The window does not move with the copy, which costs up to a fiftieth of the delay.
        let error = f64::from(fit.delay_frames) - delay;
        assert!(error.abs() < 0.05 + 0.02 * delay.abs(), "{fit:?}");
        assert!((fit.level / gain - 1.0).abs() < 0.01, "{fit:?}");
    }
}

#[test]
fn in_white_noise_the_fit_scores_a_white_template_by_the_normalised_correlation() {
    let (sound, hiss) = (noise(1, 48_000), noise(2, 48_000));
    let at =
        |samples: &[f32], frame: i64| samples.get((frame + 20_000) as usize).map_or(0.0, |x| *x);
    let mut fitter = Fitter::new(24_000, 480_000.0);
    let template = fitter.waveform(|frame| at(&sound, frame), 1.0).unwrap();
    for gain in [3.0_f32, 6.0] {
        let signal = |frame| gain * at(&sound, frame) + at(&hiss, frame);
        let score = fitter.fit(&template, signal, 0, 0.0).score;
        assert!((score - gain / gain.hypot(1.0)).abs() < 0.02, "{score} at {gain}");
    }
    assert_eq!(fitter.fit(&template, |_| 0.0, 0, 0.0).score, 0.0);
}
