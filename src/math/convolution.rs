//! Flip, shift and the two kinds of convolution.

use std::iter::Sum;
use std::ops::Mul;

/// Reverses a cyclic signal about its first sample: `y[n] = x[−n mod N]`.
///
/// ```
/// assert_eq!(convelope::math::flip(&[1, 2, 3, 4]), [1, 4, 3, 2]);
/// ```
pub fn flip<T: Clone>(signal: &[T]) -> Vec<T> {
    let length = signal.len();
    (0..length).map(|n| signal[(length - n) % length].clone()).collect()
}

/// Delays a cyclic signal: `y[n] = x[(n − delay) mod N]`. A negative delay is an advance.
///
/// ```
/// assert_eq!(convelope::math::shift(&[1, 2, 3, 4], 1), [4, 1, 2, 3]);
/// assert_eq!(convelope::math::shift(&[1, 2, 3, 4], -1), [2, 3, 4, 1]);
/// ```
pub fn shift<T: Clone>(signal: &[T], delay: isize) -> Vec<T> {
    let mut shifted = signal.to_vec();
    shifted.rotate_right(delay.checked_rem_euclid(signal.len() as isize).unwrap_or(0) as usize);
    shifted
}

/// Cyclic convolution of real or complex signals: `y[n] = Σ x[m]·h[(n − m) mod N]`.
///
/// N is the longer of the two lengths, and the shorter signal is padded with zeros.
///
/// ```
/// use convelope::math::{Complex, cyclic, flip};
///
/// // A pulse convolved with its flip peaks at 0: the matched filter.
/// let pulse = [1, 1, 1, 1, 0, 0, 0, 0];
/// assert_eq!(cyclic(&pulse, &flip(&pulse)), [4, 3, 2, 1, 0, 1, 2, 3]);
///
/// let (one, i) = (Complex::new(1.0, 0.0), Complex::new(0.0, 1.0));
/// assert_eq!(cyclic(&[one, i], &[i, one]), [i + i, one - one]);
/// ```
pub fn cyclic<T: Clone + Mul<Output = T> + Sum>(x: &[T], h: &[T]) -> Vec<T> {
    let length = x.len().max(h.len());
    let sample = |n: usize| {
        let product =
            |(m, x): (usize, &T)| Some(x.clone() * h.get((n + length - m) % length)?.clone());
        x.iter().enumerate().filter_map(product).sum()
    };
    (0..length).map(sample).collect()
}

/// Ordinary convolution, one sample shorter than the two signals together. It is also the product
/// of two polynomials, given their coefficients. With a big-integer type it is exact at any size.
///
/// ```
/// // (1 + 2z)(3 + 4z) = 3 + 10z + 8z²
/// assert_eq!(convelope::math::acyclic(&[1, 2], &[3, 4]), [3, 10, 8]);
/// ```
pub fn acyclic<T: Clone + Mul<Output = T> + Sum>(x: &[T], h: &[T]) -> Vec<T> {
    if x.is_empty() || h.is_empty() {
        return Vec::new();
    }
    let sample = |n: usize| {
        (n.saturating_sub(h.len() - 1)..=n.min(x.len() - 1))
            .map(|m| x[m].clone() * h[n - m].clone())
            .sum()
    };
    (0..x.len() + h.len() - 1).map(sample).collect()
}
