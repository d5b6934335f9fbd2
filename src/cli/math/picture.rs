//! The textbook's picture of one output sample: flip, shift, multiply and sum.

use super::Kind;
use crate::cli::plot::{self, Panel, Trace};
use crate::math::{flip, shift};
use anyhow::{Result, ensure};
use std::path::Path;

/// `y` is `x` convolved with `h`. Draws its sample `at`, or its largest.
pub(super) fn save(
    path: &Path,
    kind: Kind,
    [x, h, y]: [Vec<f64>; 3],
    at: Option<usize>,
) -> Result<()> {
    let largest = (0..y.len()).min_by(|&a, &b| y[b].abs().total_cmp(&y[a].abs()));
    let n = at.or(largest).unwrap_or(0);
    ensure!(n < y.len(), "--at is {n}, but the result has only samples 0 to {}", y.len() - 1);
    // Each with the index of its first sample.
    let ((flipped_from, flipped), (shifted_from, shifted)) = match kind {
        Kind::Acyclic => {
            let (from, reversed) =
                (1 - h.len() as isize, h.iter().rev().copied().collect::<Vec<_>>());
            ((from, reversed.clone()), (from + n as isize, reversed))
        }
        Kind::Cyclic => {
            let flipped = flip(&[h.clone(), vec![0.0; y.len() - h.len()]].concat());
            ((0, flipped.clone()), (0, shift(&flipped, n as isize)))
        }
    };
    let under = |m: isize| usize::try_from(m - shifted_from).ok().and_then(|m| shifted.get(m));
    let products: Vec<f64> = x.iter().zip(0..).map(|(x, m)| x * under(m).unwrap_or(&0.0)).collect();

    let stems = |name: &str, from: isize, values: &[f64]| {
        Trace::line(name, (0..).map(f64::from).zip(values.to_vec())).shifted(from as f64).stems()
    };
    let panel = |title: &str, index: &str| {
        Panel::new(title, index, "").x_range(flipped_from as f64 - 0.5, y.len() as f64 - 0.5)
    };
    let sum = if y[n].abs() < 1e-3 { y[n] } else { (y[n] * 1e6).round() / 1e6 };
    let panels = [
        panel("The signal", "m").with(stems("x[m]", 0, &x)),
        panel("Flip the kernel", "m").with(stems("h[m]", 0, &h).faint()).with(stems(
            "h[−m]",
            flipped_from,
            &flipped,
        )),
        panel(&format!("Shift it by {n}"), "m").with(stems(
            &format!("h[{n} − m]"),
            shifted_from,
            &shifted,
        )),
        panel("Multiply", "m").with(stems(&format!("x[m] · h[{n} − m]"), 0, &products)),
        panel("Sum", "n").with(stems("y[n]", 0, &y).faint()).with(stems(
            &format!("y[{n}] = {sum}"),
            n as isize,
            &y[n..=n],
        )),
    ];
    Ok(plot::save(path, &panels)?)
}
