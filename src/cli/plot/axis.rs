//! From values to pixels, and round numbers to mark along the way.

pub(super) struct Axis {
    /// The values at the two ends, or their logarithms.
    ends: (f64, f64),
    pixels: (i32, i32),
    log: bool,
}

impl Axis {
    /// Spans `values`, with a share of that span to spare at each end.
    pub fn new(
        values: impl Iterator<Item = f64>,
        spare: f64,
        log: bool,
        pixels: (i32, i32),
    ) -> Self {
        let values = values.map(|value| if log { value.log10() } else { value });
        let (least, greatest) = values
            .filter(|value| value.is_finite())
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0.0, 1.0));
        let (span, size) = (greatest - least, least.abs().max(greatest.abs()));
        let spare = if span > 1e-9 * size { spare * span } else { size.max(1.0) / 2.0 };
        Self { ends: (least - spare, greatest + spare), pixels, log }
    }

    /// May lie beyond the ends.
    pub fn pixel(&self, value: f64) -> f64 {
        let value = if self.log { value.log10() } else { value };
        let share = (value - self.ends.0) / (self.ends.1 - self.ends.0);
        f64::from(self.pixels.0) + share * f64::from(self.pixels.1 - self.pixels.0)
    }

    /// Up to about `most` pixels with their labels, no less than `least_step` apart in value.
    pub fn ticks(&self, most: u32, least_step: f64) -> Vec<(i32, String)> {
        let (from, to) = self.ends;
        let tick = |value: f64, step: f64| (self.pixel(value).round() as i32, label(value, step));
        if self.log {
            let multiples: &[f64] = if to - from > 5.0 { &[1.0] } else { &[1.0, 2.0, 5.0] };
            return (from.floor() as i32..=to.ceil() as i32)
                .flat_map(|power| multiples.iter().map(move |times| times * 10f64.powi(power)))
                .filter(|value| (from - 1e-9..=to + 1e-9).contains(&value.log10()))
                .map(|value| tick(value, value))
                .collect();
        }
        let rough = ((to - from) / f64::from(most)).max(least_step);
        let decade = 10f64.powf(rough.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|times| times * decade);
        let step = steps.find(|&step| step >= rough).unwrap_or(10.0 * decade);
        let indices = (from / step - 1e-9).ceil() as i64..=(to / step + 1e-9).floor() as i64;
        indices.take(2 * most as usize).map(|index| tick(index as f64 * step, step)).collect()
    }
}

/// `value` with the decimals that `step` calls for.
fn label(value: f64, step: f64) -> String {
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let text = match value.abs() {
        0.0 => "0".into(),
        size if size >= 1e7 || decimals > 6 => format!("{value:.1e}"),
        _ => format!("{value:.decimals$}"),
    };
    text.replace('-', "−")
}
