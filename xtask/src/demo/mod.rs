//! Loads the built CLAP in a host, and plays three scenes through it.

mod envelope;
mod matching;
mod smooth;

use crate::workspace;
use anyhow::Result;
use convelope::tooling::plot::{self, Panel, Trace};
use convelope::tooling::write_wav;
use convelope_host::Bundle;
use std::path::Path;

const RATE: usize = 48_000;
const BLOCK_FRAMES: usize = 256;

/// What a scene played and saw.
struct Scene {
    name: &'static str,
    input: Vec<f32>,
    output: Vec<f32>,
    panels: Vec<Panel>,
}

pub fn run() -> Result<()> {
    let built = workspace::build()?;
    let (bundle, folder) = (Bundle::load(&built.clap)?, workspace::output("demo")?);
    for play in [envelope::play, smooth::play, matching::play] {
        println!();
        save(play(&bundle)?, &folder)?;
    }
    println!("\nWAV files and plots:  {}", folder.display());
    println!("CLAP:                 {}", built.clap.display());
    println!("VST3:                 {}", built.vst3.display());
    println!("Command line:         {}", built.command_line.display());
    println!("`cargo xtask install` puts the bundles where your DAW looks.");
    Ok(())
}

fn save(Scene { name, input, output, panels }: Scene, folder: &Path) -> Result<()> {
    for (side, samples) in [("in", input), ("out", output)] {
        write_wav(&folder.join(format!("{name}-{side}.wav")), RATE as u32, &[samples])?;
    }
    Ok(plot::save(&folder.join(format!("{name}.png")), &panels)?)
}

fn trace(name: &str, samples: &[f32]) -> Trace {
    Trace::sampled(name, samples, 1.0 / RATE as f64)
}

/// The largest difference between `output` and the convolution by its definition, in f64.
fn error_against_definition(
    output: &[f32],
    input: &[f32],
    taps: &[f64],
    gain: impl Fn(usize) -> f64,
) -> f64 {
    let input: Vec<f64> = input.iter().copied().map(f64::from).collect();
    let expected = convelope::math::acyclic(&input, taps);
    let errors = output
        .iter()
        .zip(expected)
        .enumerate()
        .map(|(n, (&actual, expected))| (f64::from(actual) - gain(n) * expected).abs());
    errors.fold(0.0, f64::max)
}
