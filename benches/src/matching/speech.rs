//! Synthetic speech from `espeak-ng`: random sentences, full of plosives, in several voices.

use super::{RATE_HZ, frames};
use anyhow::{Result, ensure};
use convelope::tooling::load_clip;
use std::f32::consts::PI;
use std::io::ErrorKind;
use std::process::Command;

const VOICES: [&str; 6] = ["en-us", "en+f3", "de+m3", "fr+f2", "en+m7", "es+f4"];
const WORDS: &str = "pack take keep boat dog good top kick big tap cup paper bottle garden ticket \
                     seven shoes finish choose river morning yellow under about little every open \
                     the a and of with never today because quickly please thank you window street";

/// `None`, with a message, if `espeak-ng` is missing.
pub fn speak(seconds: f64) -> Result<Option<Vec<f32>>> {
    let (folder, words) = (tempfile::tempdir()?, WORDS.split(' ').collect::<Vec<_>>());
    let (path, mut random) = (folder.path().join("speech.wav"), fastrand::Rng::with_seed(2));
    let mut speech = Vec::new();
    for voice in VOICES.iter().cycle() {
        let text: Vec<&str> = (0..30).map(|_| words[random.usize(..words.len())]).collect();
        let text = text.chunks(10).map(|sentence| sentence.join(" ") + ". ").collect::<String>();
        match Command::new("espeak-ng").args(["-v", voice, "-w"]).arg(&path).arg(text).status() {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                println!("Left out, since there is no speech: install espeak-ng.");
                return Ok(None);
            }
            status => ensure!(status?.success(), "espeak-ng failed with the voice {voice}"),
        }
        let clip = load_clip(&path)?;
        ensure!(2 * clip.rate_hz == RATE_HZ, "espeak-ng speaks at {} Hz", clip.rate_hz);
        speech.extend(doubled(&clip.channels[0]));
        if speech.len() >= frames(seconds) {
            break;
        }
    }
    speech.truncate(frames(seconds));
    Ok(Some(speech))
}

/// At twice the rate: a windowed sinc fills in the midpoints.
fn doubled(samples: &[f32]) -> impl Iterator<Item = f32> {
    let taps: [f32; 32] = std::array::from_fn(|index| {
        let x = PI * (index as f32 - 15.5);
        x.sin() / x * (x / 32.0).cos().powi(2)
    });
    samples.windows(32).flat_map(move |window| {
        [window[15], window.iter().zip(taps).map(|(sample, tap)| sample * tap).sum()]
    })
}
