//! Envelope and Smooth over long stretches, jumps, rests and careless playing.

use crate::*;

/// The bare gate, as a control voltage.
const GATE: &str = "Action=CV, Attack=0, Decay=0, Sustain=100, Release=0, Soften=0";

fn openings(gate: &[f32]) -> Vec<usize> {
    (1..gate.len()).filter(|&frame| gate[frame - 1] < 0.5 && gate[frame] > 0.5).collect()
}

#[test]
fn the_tempo_gate_is_on_the_frame_through_a_whole_hour() {
    let session = Session::new();
    let mut plugin = session.inactive(GATE);
    plugin.declare_offline(true).unwrap().activate(8000.0, 1000).unwrap().locate(0, 133.0).unwrap();
    for minute in 0..60 {
        // A minute holds 266 eighth notes exactly.
        let expected: Vec<usize> = (1..266_usize).map(|n| (n * 480_000).div_ceil(266)).collect();
        let gate = plugin.play_left(&[0.0; 480_000]).unwrap();
        assert_eq!((gate[0], openings(&gate)), (1.0, expected), "minute {minute}");
    }
}

#[test]
fn the_first_beat_after_a_loop_jump_is_played() {
    let session = Session::new();
    let mut plugin = session.active("Action=CV, Gate Length=100, Soften=0");
    // The gate never closes, so only a new attack can lift the envelope from its Sustain level.
    for loop_frames in [48_000, 47_001, 9000] {
        let envelope = plugin.locate(96_000, 120.0).unwrap().play_left(&vec![0.0; loop_frames]);
        let envelope = envelope.unwrap();
        assert_eq!([envelope[239], envelope[loop_frames - 1]], [1.0, 0.6], "{loop_frames}");
    }
}

#[test]
fn a_ten_second_slew_at_192_khz_arrives_on_time() {
    let session = Session::new();
    let mut plugin = session.inactive("Mode=Smooth, Length=0.01 ms, Rise=10 s");
    plugin.declare_offline(true).unwrap().activate(192_000.0, 512).unwrap();
    let output = plugin.play_left(&vec![1.0; 1_930_000]).unwrap();
    let line: Vec<f32> = (0..1_930_000).map(|n| (n as f32 / 1_920_000.0).min(1.0)).collect();
    assert_close(&output, &line, 5e-6);
    assert_eq!(output.last(), Some(&1.0));
}

#[test]
fn after_a_rest_a_step_comes_out_as_the_formula_says() {
    let session = Session::new();
    let mut plugin = session.active("Mode=Smooth, Length=1 s, Centered=On, Mix=50");
    plugin.play_left(&[noise(1, 9000), vec![0.25; 600_077]].concat()).unwrap();
    let level = |n: usize| {
        let wet = 0.25 + 0.5 * (n.saturating_sub(99) as f32 / 48_000.0).min(1.0);
        0.5 * wet + if n < 100 + 23_999 { 0.125 } else { 0.375 }
    };
    let output = plugin.play_left(&[vec![0.25; 100], vec![0.75; 59_900]].concat()).unwrap();
    assert_close(&output, &(0..60_000).map(level).collect::<Vec<_>>(), 5e-6);
}

#[test]
fn random_playing_stays_in_range_never_jumps_and_ends_at_zero() {
    let session = Session::new();
    let controls = ["Attack", "Hold", "Decay", "Release", "Sustain", "Decay Curve", "Velocity"];
    for seed in 0..4 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut plugin = session.active("Trigger=MIDI, Action=CV");
        let mut envelope = vec![0.0];
        for _ in 0..200 {
            let (frames, channel, key) = (random.usize(1..900), random.u8(0..2), random.u8(60..63));
            let message = match random.u8(0..5) {
                0 | 1 => [0x90 | channel, key, random.u8(0..128)],
                2 | 3 => [0x80 | channel, key, 0],
                _ => [0xB0 | channel, 64, random.u8(0..128)],
            };
            let control = controls[random.usize(..controls.len())];
            plugin.set(&format!("{control}={}", random.u8(5..100))).unwrap();
            let midi = [(random.usize(..frames), message)];
            envelope.extend(&plugin.play(&vec![0.0; frames], &midi).unwrap().0[0]);
        }
        let let_go = [[0xB0, 64, 0], [0xB1, 64, 0], [0xB0, 123, 0], [0xB1, 123, 0]];
        envelope.extend(&plugin.play(&[0.0; 6000], &let_go.map(|midi| (0, midi))).unwrap().0[0]);
        assert!(envelope.iter().all(|level| (0.0..=1.0).contains(level)), "seed {seed}");
        // The steepest stage here, 5 ms at a curve of 100 %, moves 8/240 in a frame.
        assert!(envelope.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.04), "seed {seed}");
        assert!(envelope.iter().any(|&level| level > 0.5) && envelope.last() == Some(&0.0));
    }
}
