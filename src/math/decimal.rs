//! Long multiplication is convolution, followed by carrying.

use realfft::RealFftPlanner;

/// Digits are convolved two at a time. A sum is then below 10⁴ for each pair of digits, so even at
/// a billion digits an f64 transform misses it by far less than the half that rounding forgives.
const BASE: u64 = 100;

/// The exact product of two integers written in decimal, each with an optional sign. `None` if
/// either is anything else.
///
/// The digits are convolved by FFT, so the time grows little faster than their number.
///
/// ```
/// use convelope::math::decimal_product;
///
/// // [1, 2] convolved with [3, 4] is [3, 10, 8], and carrying the ten makes 408.
/// assert_eq!(decimal_product("12", "-34").unwrap(), "-408");
/// assert_eq!(decimal_product("1.5", "2"), None);
/// ```
pub fn decimal_product(a: &str, b: &str) -> Option<String> {
    let mut carry = 0;
    let mut digits = Vec::new();
    for sum in convolve(pairs(a)?, pairs(b)?) {
        carry += sum.round() as u64;
        digits.extend([carry % 10, carry % BASE / 10].map(|digit| b'0' + digit as u8));
        carry /= BASE;
    }
    let Some(highest) = digits.iter().rposition(|&digit| digit != b'0') else {
        return Some("0".into());
    };
    let sign = (a.starts_with('-') != b.starts_with('-')).then_some('-');
    Some(sign.into_iter().chain(digits[..=highest].iter().rev().map(|&d| char::from(d))).collect())
}

/// The digits two at a time, lowest first.
fn pairs(number: &str) -> Option<Vec<f64>> {
    let digits = number.strip_prefix(['-', '+']).unwrap_or(number).as_bytes();
    let value = |pair: &[u8]| pair.iter().fold(0.0, |sum, d| 10.0 * sum + f64::from(d - b'0'));
    (!digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
        .then(|| digits.rchunks(2).map(value).collect())
}

/// Acyclic convolution, with at least one zero after it for the last carry.
fn convolve(a: Vec<f64>, b: Vec<f64>) -> Vec<f64> {
    let size = (a.len() + b.len()).next_power_of_two();
    let mut planner = RealFftPlanner::new();
    let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
    let [mut product, other] = [a, b].map(|mut signal| {
        let mut spectrum = forward.make_output_vec();
        signal.resize(size, 0.0);
        forward.process(&mut signal, &mut spectrum).expect("the buffers are the plan's size");
        spectrum
    });
    product.iter_mut().zip(other).for_each(|(bin, other)| *bin *= other / size as f64);
    let mut sums = inverse.make_output_vec();
    inverse.process(&mut product, &mut sums).expect("it is the spectrum of a real signal");
    sums
}
