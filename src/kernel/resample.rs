//! Moves an impulse response to another rate, with no delay and the same frequency response.

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler};
use std::f64::consts::PI;

/// The least length of the resampling filter, in frames at the lower rate.
const FILTER_FRAMES: usize = 512;
/// The ratio is a fraction with terms up to this. All the usual rates are exact, and any other is
/// within 0.03 %.
const LARGEST_TERM: f64 = 4000.0;
/// The share of the lower rate's band within which the response is kept.
const BAND: f64 = 0.92;

/// Resamples each of `paths` in place. Equal rates leave them untouched.
pub(crate) fn resample(paths: &mut [Vec<f32>], from_hz: f64, to_hz: f64) {
    let (to, from) = fraction(to_hz / from_hz);
    if to == from {
        return;
    }
    // Even chunks put the filter's centre on a whole frame at both rates.
    let repeats = FILTER_FRAMES.div_ceil(from.min(to)).next_power_of_two().max(2);
    let (chunk_in, chunk_out) = (repeats * from, repeats * to);
    let mut resampler =
        Fft::<f32>::new(from, to, chunk_in, 1, FixedSync::Both).expect("no term is zero");
    let (delay, gain) = (chunk_out / 2, from as f32 / to as f32);
    let folder = Folder::new(BAND * (from as f64 / to as f64).min(1.0));
    let mut chunk = vec![0.0; chunk_in];

    for taps in paths {
        let mut output = vec![0.0; (taps.len().div_ceil(chunk_in) + 1) * chunk_out];
        resampler.reset();
        for (piece, output) in
            taps.chunks(chunk_in).chain([&[][..]]).zip(output.chunks_mut(chunk_out))
        {
            chunk.fill(0.0);
            chunk.iter_mut().zip(piece).for_each(|(scaled, tap)| *scaled = tap * gain);
            let input = InterleavedSlice::new(&chunk, 1, chunk_in).expect("the chunk is that long");
            let mut output =
                InterleavedSlice::new_mut(output, 1, chunk_out).expect("the chunk is that long");
            resampler
                .process_into_buffer(&input, &mut output, None)
                .expect("the chunks are the resampler's size");
        }
        // The filter rings on past the last tap. Keep what is audible of that.
        let (early, causal) = output.split_at_mut(delay);
        let added = folder.fold(early, causal);
        let floor = 1e-5 * causal.iter().fold(0.0, |peak: f32, tap| peak.max(tap.abs()));
        let audible = causal.iter().rposition(|tap| tap.abs() > floor).map_or(1, |last| last + 1);
        let length = audible.max((taps.len() * to).div_ceil(from)).max(added).min(causal.len());
        *taps = causal[..length].to_vec();
    }
}

/// The closest continued fraction to `ratio` whose terms are small enough.
fn fraction(ratio: f64) -> (usize, usize) {
    let (mut last, mut best, mut rest) = ((1.0, 0.0), (ratio.floor(), 1.0), ratio.fract());
    while rest > 1e-9 {
        let term = (rest.recip() + 1e-6).floor();
        let next = (term * best.0 + last.0, term * best.1 + last.1);
        if next.0.max(next.1) > LARGEST_TERM && best.0 > 0.0 {
            break;
        }
        (last, best, rest) = (best, next, rest.recip() - term);
    }
    (best.0 as usize, best.1 as usize)
}

/// A resampling filter rings before the first tap. Dropping that part would change the response of
/// any kernel that starts abruptly, by decibels, and keeping it would add delay. This finds the taps
/// from frame 0 on that have the same response within the band, by least squares.
struct Folder {
    /// The band's edge, as a share of half the output rate.
    band: f64,
    /// The Cholesky factor of the normal equations, by row.
    factor: Vec<Vec<f64>>,
}

impl Folder {
    /// The weight of the error outside the band, which keeps the gain there modest.
    const OUT_OF_BAND: f64 = 1e-5;

    fn new(band: f64) -> Self {
        let mut folder = Self { band, factor: Vec::new() };
        let size = ((64.0 / band) as usize).min(256);
        let products: Vec<f64> = (0..size).map(|lag| folder.inner_product(lag)).collect();
        for i in 0..size {
            let mut row: Vec<f64> = Vec::with_capacity(i + 1);
            for (j, above) in folder.factor.iter().enumerate() {
                row.push((products[i - j] - dot(&row, above)) / above[j]);
            }
            row.push((products[0] + Self::OUT_OF_BAND - dot(&row, &row)).sqrt());
            folder.factor.push(row);
        }
        folder
    }

    /// The inner product, within the band, of two impulses `lag` frames apart.
    fn inner_product(&self, lag: usize) -> f64 {
        if lag == 0 { self.band } else { (PI * self.band * lag as f64).sin() / (PI * lag as f64) }
    }

    /// Adds to `causal` the likeness of `early`, which precedes it. Returns how many taps changed.
    fn fold(&self, early: &[f32], causal: &mut [f32]) -> usize {
        let size = self.factor.len();
        let products: Vec<f64> =
            (1..size + early.len() + 1).map(|lag| self.inner_product(lag)).collect();
        let early: Vec<f64> = early.iter().rev().map(|&tap| tap.into()).collect();
        let mut taps: Vec<f64> = Vec::with_capacity(size);
        for (i, row) in self.factor.iter().enumerate() {
            taps.push((dot(&early, &products[i..]) - dot(&taps, row)) / row[i]);
        }
        for (i, row) in self.factor.iter().enumerate().rev() {
            taps[i] /= row[i];
            (0..i).for_each(|j| taps[j] -= row[j] * taps[i]);
        }
        causal.iter_mut().zip(taps).for_each(|(tap, added)| *tap += added as f32);
        size
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
