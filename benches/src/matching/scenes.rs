//! Audio in which every hit's position is known. Each scene is seeded by the name of its sound.

use super::sounds::Sound;
use super::{RATE_HZ, frames};
use fastrand::Rng;
use std::f64::consts::TAU;

const HUM_LEVEL: f32 = 0.05;

#[derive(Clone, Copy)]
pub struct Stroke {
    pub start: usize,
    /// The peak level.
    pub gain: f32,
}

pub struct Scene {
    pub samples: Vec<f32>,
    /// By drum.
    pub strokes: Vec<Vec<Stroke>>,
}

fn random_for(sound: &Sound) -> Rng {
    Rng::with_seed(sound.name.bytes().fold(0, |seed: u64, byte| seed.rotate_left(7) ^ byte as u64))
}

fn gain(db: f32) -> f32 {
    10.0_f32.powf(db / 20.0)
}

/// Gaussian, with an RMS of 1.
fn white(random: &mut Rng) -> f32 {
    ((-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos()) as f32
}

/// Mains hum with its harmonics, and a peak near [`HUM_LEVEL`].
fn hum(frame: usize) -> f32 {
    let seconds = frame as f64 / f64::from(RATE_HZ);
    let harmonic = |k: f64| (TAU * 50.0 * k * seconds + k).sin() / (k * k);
    HUM_LEVEL * (1..8).map(f64::from).map(harmonic).sum::<f64>() as f32
}

fn add(samples: &mut [f32], sound: &Sound, Stroke { start, gain }: Stroke) {
    let place = &mut samples[start - sound.onset..];
    place.iter_mut().zip(&sound.samples).for_each(|(sum, sample)| *sum += gain * sample);
}

/// `sound` at `gain`, once in every `period_seconds` of `background`.
fn scatter(mut background: Vec<f32>, sound: &Sound, gain: f32, period_seconds: f64) -> Scene {
    let (mut random, period) = (random_for(sound), frames(period_seconds));
    let strokes: Vec<Stroke> = (1..background.len() / period)
        .map(|index| Stroke { start: index * period + random.usize(..period / 4), gain })
        .collect();
    strokes.iter().for_each(|&stroke| add(&mut background, sound, stroke));
    Scene { samples: background, strokes: vec![strokes] }
}

/// 50 hits in white noise that is 10 dB louder than the first 50 ms of each.
pub fn in_noise(sound: &Sound) -> Scene {
    let (mut random, level) = (random_for(sound).fork(), 0.1);
    let noise_rms = level * sound.rms(frames(0.05)) * gain(10.0);
    let noise = (0..51 * frames(0.5)).map(|_| noise_rms * white(&mut random)).collect();
    scatter(noise, sound, level, 0.5)
}

/// A ring every 3 s under `speech`, which is `louder_db` above the ring's first second.
pub fn under_speech(ring: &Sound, speech: &[f32], louder_db: f32) -> Scene {
    let speech_rms =
        (speech.iter().map(|x| f64::from(x * x)).sum::<f64>() / speech.len() as f64).sqrt();
    let level = speech_rms as f32 * gain(-louder_db) / ring.rms(frames(1.0));
    scatter(speech.to_vec(), ring, level, 3.0)
}

/// 30 s of sixteenths at 120 BPM. Each drum plays three in ten of them, up to 10 ms off the beat
/// and up to 8 dB down, with any one of its takes. So two hits in three coincide with another drum's.
/// All but the first are a further `others_db` up.
pub fn kit(drums: &[&[Sound]], others_db: f32) -> Scene {
    let mut random = random_for(&drums[0][0]);
    let mut samples: Vec<f32> = (0..frames(32.0)).map(|_| 1e-4 * white(&mut random)).collect();
    let mut strokes = vec![Vec::new(); drums.len()];
    for step in 0..240 {
        for (drum, (takes, strokes)) in drums.iter().zip(&mut strokes).enumerate() {
            if random.f32() < 0.3 {
                let start = frames(0.5 + 0.125 * f64::from(step) + 0.02 * random.f64());
                let db = if drum == 0 { 0.0 } else { others_db } - 8.0 * random.f32();
                let stroke = Stroke { start, gain: 0.4 * gain(db) };
                add(&mut samples, &takes[random.usize(..takes.len())], stroke);
                strokes.push(stroke);
            }
        }
    }
    Scene { samples, strokes }
}

/// The drums in turn, 25 times each, over hum. They peak 0 to 10 dB above it.
pub fn over_hum(drums: &[Sound]) -> Scene {
    let (mut random, turns) = (random_for(&drums[0]), 25 * drums.len());
    let mut samples: Vec<f32> = (0..frames(2.0 + 0.4 * turns as f64)).map(hum).collect();
    let mut strokes = vec![Vec::new(); drums.len()];
    for turn in 0..turns {
        let start = frames(0.5 + 0.4 * turn as f64 + 0.04 * random.f64());
        let stroke = Stroke { start, gain: HUM_LEVEL * gain(10.0 * random.f32()) };
        add(&mut samples, &drums[turn % drums.len()], stroke);
        strokes[turn % drums.len()].push(stroke);
    }
    Scene { samples, strokes }
}

/// A hundred strokes, 58 to 62 ms apart and up to 6 dB down.
pub fn roll(sound: &Sound) -> Scene {
    let (mut random, mut samples) = (random_for(sound), vec![0.0; frames(8.0)]);
    let stroke = |index| Stroke {
        start: frames(0.5 + 0.06 * f64::from(index) + 0.002 * random.f64()),
        gain: 0.4 * gain(-6.0 * random.f32()),
    };
    let strokes: Vec<Stroke> = (0..100).map(stroke).collect();
    strokes.iter().for_each(|&stroke| add(&mut samples, sound, stroke));
    Scene { samples, strokes: vec![strokes] }
}

/// Ten minutes with no drum. For six of them `speech` is heard: bare, over hiss and over hum. Then
/// comes a minute each of white noise, rumble, hum, and noise that switches on and off.
pub fn without_drums(speech: &[f32]) -> Vec<f32> {
    let (mut random, mut rumble) = (Rng::with_seed(1), 0.0);
    let sample = |frame: usize| {
        let (seconds, hiss) = (frame as f64 / f64::from(RATE_HZ), white(&mut random));
        rumble += 0.005 * (hiss - rumble);
        match seconds as usize / 60 {
            0 | 1 => speech[frame],
            2 | 3 => speech[frame] + 0.003 * hiss,
            4 | 5 => speech[frame] + hum(frame),
            6 => 0.1 * hiss,
            7 => rumble,
            8 => hum(frame),
            _ if seconds % 0.5 < 0.2 => 0.1 * hiss,
            _ => 0.0,
        }
    };
    (0..frames(600.0)).map(sample).collect()
}
