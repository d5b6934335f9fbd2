//! Independent answers and signals for the tests.

use realfft::RealFftPlanner;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

/// Runs `work` and fails the test if it allocates or frees.
#[track_caller]
pub fn real_time<T>(work: impl FnOnce() -> T) -> T {
    assert_no_alloc::reset_violation_count();
    let result = assert_no_alloc::assert_no_alloc(work);
    assert_eq!(assert_no_alloc::violation_count(), 0, "the audio thread allocated or freed");
    result
}

/// Seeded white noise between −1 and 1.
pub fn noise(seed: u64, frames: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..frames).map(|_| 2.0 * random.f32() - 1.0).collect()
}

/// One output sample of the convolution, by its definition, in f64.
pub fn direct_at(input: &[f32], taps: &[f32], frame: usize) -> f64 {
    input[..=frame].iter().rev().zip(taps).map(|(&x, &h)| f64::from(x) * f64::from(h)).sum()
}

/// The convolution by its definition, in f64, as long as the input.
pub fn direct(input: &[f32], taps: &[f32]) -> Vec<f64> {
    (0..input.len()).map(|frame| direct_at(input, taps, frame)).collect()
}

/// The same as [`direct`] to about 1e-15, by one large f64 transform, for long kernels.
pub fn by_f64_fft(input: &[f32], taps: &[f32]) -> Vec<f64> {
    let size = (input.len() + taps.len()).next_power_of_two();
    let (a, b) = (spectrum(input, size), spectrum(taps, size));
    let mut product: Vec<_> = a.iter().zip(&b).map(|(a, b)| a * b / size as f64).collect();
    let mut output = vec![0.0; size];
    RealFftPlanner::new().plan_fft_inverse(size).process(&mut product, &mut output).unwrap();
    output.truncate(input.len());
    output
}

/// The f64 spectrum of `samples` padded to `size`.
pub fn spectrum(samples: &[f32], size: usize) -> Vec<realfft::num_complex::Complex64> {
    let fft = RealFftPlanner::new().plan_fft_forward(size);
    let (mut padded, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
    padded.iter_mut().zip(samples).for_each(|(wide, &sample)| *wide = sample.into());
    fft.process(&mut padded, &mut bins).unwrap();
    bins
}

/// The gain of `taps` at one frequency, in decibels.
pub fn response_db(taps: &[f32], hz: f64, rate_hz: f64) -> f64 {
    let step = -std::f64::consts::TAU * hz / rate_hz;
    let term = |(n, &tap): (usize, &f32)| {
        realfft::num_complex::Complex64::from_polar(tap.into(), step * n as f64)
    };
    20.0 * taps.iter().enumerate().map(term).sum::<realfft::num_complex::Complex64>().norm().log10()
}

/// The largest difference, as a share of the expected peak. NaN counts as infinite.
#[track_caller]
pub fn error_of_peak<T: Copy + Into<f64>>(actual: &[f32], expected: &[T]) -> f64 {
    assert_eq!(actual.len(), expected.len());
    let peak = expected.iter().fold(f64::MIN_POSITIVE, |peak, &x| peak.max(x.into().abs()));
    let errors = actual.iter().zip(expected).map(|(&a, &e)| (f64::from(a) - e.into()).abs());
    errors.fold(0.0, |worst: f64, e| if e.is_nan() { f64::INFINITY } else { worst.max(e) }) / peak
}

/// The largest change from one sample to the next.
pub fn largest_step(samples: &[f32]) -> f32 {
    samples.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max)
}
