//! The outline of a signal of any length, in a fixed amount of memory.

use super::Trace;

/// Even, and several to a pixel.
const MOST_STRETCHES: usize = 16_384;

/// The least and greatest sample of each stretch. When there are too many, neighbours merge.
#[derive(Default)]
pub(crate) struct Outline {
    stretches: Vec<(f32, f32)>,
    /// Each stretch is 2 to this power frames long.
    merges: u32,
    frames: u64,
}

impl Outline {
    pub fn extend(&mut self, samples: &[f32]) {
        let join = |a: (f32, f32), b: (f32, f32)| (a.0.min(b.0), a.1.max(b.1));
        for &sample in samples {
            if (self.frames >> self.merges) as usize == MOST_STRETCHES {
                self.stretches = self.stretches.chunks(2).map(|two| join(two[0], two[1])).collect();
                self.merges += 1;
            }
            match self.stretches.get_mut((self.frames >> self.merges) as usize) {
                Some(stretch) => *stretch = join(*stretch, (sample, sample)),
                None => self.stretches.push((sample, sample)),
            }
            self.frames += 1;
        }
    }

    /// `x_step` is the distance between two samples.
    pub fn trace(&self, name: &str, x_step: f64) -> Trace {
        let ends = if self.merges == 0 { 1 } else { 2 };
        let points = self.stretches.iter().zip(0u64..).flat_map(|(&(least, greatest), index)| {
            let x = (index << self.merges) as f64 * x_step;
            [(x, least.into()), (x, greatest.into())].into_iter().take(ends)
        });
        Trace::line(name, points)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_signal_keeps_its_peaks_in_place_in_bounded_memory() {
        let mut samples = vec![0.0; 1_000_000];
        (samples[123_456], samples[999_999]) = (0.75, -0.5);
        let points = Trace::sampled("", &samples, 1.0).points;
        assert!(points.len() <= 2 * MOST_STRETCHES);
        let peaks: Vec<_> = points.into_iter().filter(|&(_, y)| y != 0.0).collect();
        assert_eq!(peaks, [(123_456.0, 0.75), (999_936.0, -0.5)]);
    }
}
