//! The worked examples of J. O. Smith's *Mathematics of the DFT*, and the laws behind them.

use super::*;

const PULSE: [f64; 14] = [0., 0., 0., 0., 1., 1., 1., 1., 1., 1., 0., 0., 0., 0.];
const AVERAGED_THIRDS: [f64; 14] = [0., 0., 0., 0., 1., 2., 3., 3., 3., 3., 2., 1., 0., 0.];

#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64]) {
    assert_eq!(actual.len(), expected.len());
    assert!(actual.iter().zip(expected).all(|(a, e)| (a - e).abs() < 1e-12), "{actual:?}");
}

fn integers(random: &mut fastrand::Rng, length: usize) -> Vec<i64> {
    (0..length).map(|_| random.i64(-99..100)).collect()
}

#[test]
fn moving_average_and_its_centered_form() {
    let expected = AVERAGED_THIRDS.map(|thirds| thirds / 3.0);
    let mut kernel = [0.0; 14];
    kernel[..3].fill(1.0 / 3.0);
    assert_close(&cyclic(&PULSE, &kernel), &expected);
    assert_close(&cyclic(&PULSE, &shift(&kernel, -1)), &shift(&expected, -1));
}

#[test]
fn two_rectangles_and_an_exponential_make_an_adsr() {
    let ratio: f64 = 0.8;
    let gate = [[1.0; 40], [0.6; 40], [0.0; 40]].concat();
    let kernel: Vec<f64> = (0..120).map(|k| (1.0 - ratio) * ratio.powi(k)).collect();
    let mut expected = Vec::new();
    for target in [1.0, 0.6, 0.0] {
        let start = expected.last().copied().unwrap_or(0.0);
        expected.extend((1..=40).map(|n| target + (start - target) * ratio.powi(n)));
    }
    assert_close(&acyclic(&gate, &kernel)[..120], &expected);
}

#[test]
fn matched_filter_peaks_at_zero() {
    let pulse = [1, 1, 1, 1, 0, 0, 0, 0];
    assert_eq!(flip(&pulse), [1, 0, 0, 0, 0, 1, 1, 1]);
    assert_eq!(cyclic(&pulse, &flip(&pulse)), [4, 3, 2, 1, 0, 1, 2, 3]);
}

#[test]
fn convolving_coefficients_multiplies_polynomials() {
    let value = |p: &[i64], z: i64| p.iter().rev().fold(0, |sum, c| sum * z + c);
    let mut random = fastrand::Rng::with_seed(2);
    let (p, q) = (integers(&mut random, 5), integers(&mut random, 7));
    for z in -6..=6 {
        assert_eq!(value(&acyclic(&p, &q), z), value(&p, z) * value(&q, z));
    }
}

#[test]
fn cyclic_is_commutative_an_inner_product_and_acyclic_when_padded() {
    let mut random = fastrand::Rng::with_seed(3);
    for length in 1..20 {
        let (x, h) = (integers(&mut random, length), integers(&mut random, length));
        let y = cyclic(&x, &h);
        assert_eq!(y, cyclic(&h, &x));
        for (n, &y) in y.iter().enumerate() {
            assert_eq!(
                y,
                x.iter().zip(shift(&flip(&h), n as isize)).map(|(x, h)| x * h).sum::<i64>()
            );
        }
        let padded = [x.clone(), vec![0; length - 1]].concat();
        assert_eq!(cyclic(&padded, &h), acyclic(&x, &h));
    }
}

#[test]
fn complex_convolution_multiplies_spectra() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut signal =
        || (0..12).map(|_| Complex::new(random.f64(), random.f64())).collect::<Vec<_>>();
    let (x, h) = (signal(), signal());
    let mut all = [cyclic(&x, &h), x, h];
    let fft = rustfft::FftPlanner::new().plan_fft_forward(12);
    all.iter_mut().for_each(|signal| fft.process(signal));
    let [y, x, h] = all;
    assert!((0..12).all(|bin| (y[bin] - x[bin] * h[bin]).norm() < 1e-12));
}

#[test]
fn empty_signals_give_empty_results() {
    let none: [i32; 0] = [];
    assert_eq!(
        [flip(&none), shift(&none, 3), cyclic(&none, &none), acyclic(&none, &[1])],
        [none; 4]
    );
}

#[test]
fn decimal_products_agree_with_big_integers() {
    let mut random = fastrand::Rng::with_seed(5);
    for most_digits in (1..200).chain([20_000]) {
        let [a, b] = [(); 2].map(|()| {
            let digits: String =
                (0..random.usize(1..=most_digits)).map(|_| random.digit(10)).collect();
            ["", "-", "+"][random.usize(..3)].to_owned() + &digits
        });
        let [big_a, big_b] = [&a, &b].map(|text| text.parse::<num_bigint::BigInt>().unwrap());
        assert_eq!(decimal_product(&a, &b).unwrap(), (big_a * big_b).to_string());
    }
    assert_eq!(decimal_product("-000", "17").unwrap(), "0");
}

#[test]
fn a_million_nines_squared_is_exact() {
    // (10ⁿ − 1)² = 10²ⁿ − 2·10ⁿ + 1, and no digits make larger sums.
    let nines = "9".repeat(1_000_000);
    let expected = format!("{}8{}1", &nines[1..], "0".repeat(999_999));
    assert!(decimal_product(&nines, &nines).unwrap() == expected);
}

#[test]
fn only_integers_have_a_decimal_product() {
    for text in ["", "-", "--1", "1e3", "1 000", "٣"] {
        assert_eq!((decimal_product(text, "1"), decimal_product("1", text)), (None, None));
    }
}
