//! Plots as PNG files: titled panels, one above another, each with any number of named traces.
//!
//! ```ignore
//! let panel = Panel::new("Step response", "Time (ms)", "Level")
//!     .with(Trace::sampled("Input", &input, 1000.0 / rate_hz).faint())
//!     .with(Trace::sampled("Output", &output, 1000.0 / rate_hz));
//! plot::save(Path::new("step.png"), &[panel])?;
//! ```

mod axis;
mod draw;
mod outline;

pub(crate) use outline::Outline;

use crate::files::{At, FileError, write_file};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mark {
    Line,
    Stems,
}

/// A named series. One with an empty name is left out of the legend.
#[derive(Clone, Debug)]
pub struct Trace {
    name: String,
    points: Vec<(f64, f64)>,
    mark: Mark,
    faint: bool,
}

impl Trace {
    /// A line through `(x, y)` points in order of x. Points that are not finite are left out.
    pub fn line(name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        Self { name: name.into(), points, mark: Mark::Line, faint: false }
    }

    /// A signal that starts at x = 0, with `x_step` between samples. A long one is reduced to the
    /// least and greatest sample of each stretch, so that no peak is lost.
    pub fn sampled(name: &str, samples: &[f32], x_step: f64) -> Self {
        let mut outline = Outline::default();
        outline.extend(samples);
        outline.trace(name, x_step)
    }

    /// Draws each point as a dot on a stem, for short sequences and for events.
    pub fn stems(self) -> Self {
        Self { mark: Mark::Stems, ..self }
    }

    /// Draws it in grey, as a backdrop to the other traces.
    pub fn faint(self) -> Self {
        Self { faint: true, ..self }
    }

    /// Moves it to the right.
    pub fn shifted(mut self, x_offset: f64) -> Self {
        self.points.iter_mut().for_each(|(x, _)| *x += x_offset);
        self
    }
}

/// One pair of axes. They fit the traces unless given a range.
#[derive(Clone, Debug, Default)]
pub struct Panel {
    title: String,
    x_label: String,
    y_label: String,
    x_range: Option<(f64, f64)>,
    y_range: Option<(f64, f64)>,
    log_x: bool,
    traces: Vec<Trace>,
}

impl Panel {
    /// An empty panel.
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        let [title, x_label, y_label] = [title, x_label, y_label].map(String::from);
        Self { title, x_label, y_label, ..Self::default() }
    }

    /// Adds a trace on top of the others.
    pub fn with(mut self, trace: Trace) -> Self {
        self.traces.push(trace);
        self
    }

    /// Shows only this stretch of x.
    pub fn x_range(self, from: f64, to: f64) -> Self {
        Self { x_range: Some((from, to)), ..self }
    }

    /// Shows only this stretch of y.
    pub fn y_range(self, from: f64, to: f64) -> Self {
        Self { y_range: Some((from, to)), ..self }
    }

    /// Makes the x axis logarithmic, as for frequency.
    pub fn log_x(self) -> Self {
        Self { log_x: true, ..self }
    }
}

/// Writes `panels` as one picture, whole or not at all.
pub fn save(path: &Path, panels: &[Panel]) -> Result<(), FileError> {
    write_file(path, &encode(panels).at(path)?)
}

fn encode(panels: &[Panel]) -> std::io::Result<Vec<u8>> {
    let (pixels, (width, height)) = draw::picture(panels)?;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(bytes)
}
