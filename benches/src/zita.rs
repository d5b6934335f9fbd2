//! zita-convolver, where its development package is installed. It is a C++ library, so a small
//! program of its own times it.

use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

/// It has latency at smaller blocks.
const LEAST_BLOCK_FRAMES: usize = 64;

pub struct Zita(PathBuf);

impl Zita {
    pub fn build(folder: &Path) -> Result<Self> {
        let (source, program) =
            (Path::new(env!("CARGO_MANIFEST_DIR")).join("zita.cpp"), folder.join("zita"));
        let mut compiler = Command::new("c++");
        compiler.arg("-O2").arg(source).arg("-o").arg(&program).arg("-lzita-convolver");
        let built = compiler.output().context("there is no C++ compiler")?;
        ensure!(built.status.success(), "it needs libzita-convolver-dev and libfftw3-dev");
        Ok(Self(program))
    }

    /// At its best tuning, with all its threads counted.
    pub fn ns_per_sample(&self, taps: usize, block_frames: usize) -> Result<Option<f64>> {
        if block_frames < LEAST_BLOCK_FRAMES {
            return Ok(None);
        }
        let output = Command::new(&self.0)
            .args([taps, block_frames].map(|number| number.to_string()))
            .output()?;
        Ok(Some(String::from_utf8(output.stdout)?.trim().parse().context("zita-convolver failed")?))
    }
}
