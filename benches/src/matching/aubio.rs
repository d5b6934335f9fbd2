//! The yardstick: `aubioonset`, which finds onsets without knowing the sound.

use super::scenes::Stroke;
use super::tally::Tally;
use super::{RATE_HZ, frames};
use anyhow::{Result, ensure};
use convelope::tooling::write_wav;
use std::process::Command;

const METHODS: [&str; 6] = ["energy", "hfc", "complex", "kl", "mkl", "specflux"];
const THRESHOLDS: [&str; 4] = ["0.1", "0.3", "0.8", "2"];
/// Window and hop.
const SIZES: [[&str; 2]; 2] = [["512", "256"], ["512", "64"]];
/// The tolerance that onset detectors are made for.
const LOOSE_SECONDS: f64 = 0.025;

pub fn is_installed() -> bool {
    Command::new("aubioonset").arg("--help").output().is_ok()
}

/// The onsets of one scene at each of the settings.
pub struct Onsets(Vec<Vec<i64>>);

impl Onsets {
    pub fn new(samples: &[f32]) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let (path, mut runs) = (folder.path().join("scene.wav"), Vec::new());
        write_wav(&path, RATE_HZ, &[samples.to_vec()])?;
        for method in METHODS {
            for threshold in THRESHOLDS {
                for [window, hop] in SIZES {
                    let output = Command::new("aubioonset")
                        .args(["-O", method, "-t", threshold, "-B", window, "-H", hop])
                        .args(["-M", "0.04", "-T", "samples", "-i"])
                        .arg(&path)
                        .output()?;
                    ensure!(output.status.success(), "aubioonset failed with method {method}");
                    let text = String::from_utf8(output.stdout)?;
                    runs.push(text.split_whitespace().map(str::parse).collect::<Result<_, _>>()?);
                }
            }
        }
        Ok(Self(runs))
    }

    /// The tallies of the best settings within `tolerance_frames`, and within 25 ms. Each run is
    /// first relieved of its median delay.
    pub fn best(&self, strokes: &[Stroke], tolerance_frames: usize) -> [Tally; 2] {
        [tolerance_frames, frames(LOOSE_SECONDS)].map(|tolerance| {
            let tally = |starts: &Vec<i64>| {
                let delay =
                    Tally::new(strokes, starts, frames(LOOSE_SECONDS)).median_error_frames();
                let starts: Vec<i64> = starts.iter().map(|start| start - delay).collect();
                Tally::new(strokes, &starts, tolerance)
            };
            self.0.iter().map(tally).max_by(|a, b| a.f1().total_cmp(&b.f1())).unwrap_or_default()
        })
    }
}
