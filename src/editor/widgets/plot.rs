//! A rectangle with axes, and the ways to draw in it.

use super::{text, time_text};
use crate::editor::theme;
use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Stroke, Ui, pos2, remap, vec2};
use std::ops::RangeInclusive;

#[derive(Clone)]
pub struct Plot {
    pub rect: Rect,
    pub x: RangeInclusive<f32>,
    /// From the bottom up.
    pub y: RangeInclusive<f32>,
}

impl Plot {
    /// Between a plot and each side of its pane.
    pub const MARGIN: f32 = 18.0;

    /// A plot in `pane`, with room for the labels of the x axis and for `title` above it.
    pub fn titled(
        ui: &Ui,
        pane: Rect,
        title: &str,
        x: RangeInclusive<f32>,
        y: RangeInclusive<f32>,
    ) -> Self {
        let corner = pane.min + vec2(Self::MARGIN, 4.0);
        text(ui, corner, Align2::LEFT_TOP, title, theme::BODY - 0.5, theme::LABEL);
        let top = if title.is_empty() { 14.0 } else { 28.0 };
        Self {
            rect: Rect::from_min_max(
                pane.min + vec2(Self::MARGIN, top),
                pane.max - vec2(Self::MARGIN, 26.0),
            ),
            x,
            y,
        }
    }

    pub fn at(&self, x: f32, y: f32) -> Pos2 {
        pos2(
            remap(x, self.x.clone(), self.rect.left()..=self.rect.right()),
            remap(y, self.y.clone(), self.rect.bottom()..=self.rect.top()),
        )
    }

    pub fn x_per_point(&self) -> f32 {
        (self.x.end() - self.x.start()) / self.rect.width()
    }

    /// Negative, since points count downwards.
    pub fn y_per_point(&self) -> f32 {
        (self.y.start() - self.y.end()) / self.rect.height()
    }

    fn painter(&self, ui: &Ui) -> Painter {
        ui.painter_at(self.rect.expand(2.0))
    }

    /// An upright grid line, labelled under the plot.
    pub fn tick(&self, ui: &Ui, x: f32, label: &str) {
        let x = self.at(x, 0.0).x;
        ui.painter().vline(x, self.rect.y_range(), Stroke::new(1.0, theme::GRID));
        let anchor =
            if x > self.rect.right() - 8.0 { Align2::RIGHT_TOP } else { Align2::CENTER_TOP };
        text(ui, pos2(x, self.rect.bottom() + 8.0), anchor, label, theme::SMALL, theme::FAINT);
    }

    /// A level grid line, labelled at its right end.
    pub fn level(&self, ui: &Ui, y: f32, label: &str) {
        let y = self.at(0.0, y).y;
        ui.painter().hline(self.rect.x_range(), y, Stroke::new(1.0, theme::GRID));
        let corner = pos2(self.rect.right() - 2.0, y + 1.0);
        text(ui, corner, Align2::RIGHT_TOP, label, theme::SMALL, theme::FAINT);
    }

    /// Ticks at round times, for an x axis in milliseconds.
    pub fn time_grid(&self, ui: &Ui) {
        let least_ms = 54.0 * self.x_per_point();
        let decade = 10f32.powf(least_ms.log10().floor());
        let steps = [1.0, 2.0, 5.0, 10.0].map(|factor| factor * decade);
        let Some(step_ms) = steps.into_iter().find(|&step| step >= least_ms && step > 0.0) else {
            return;
        };
        self.tick(ui, 0.0, "0");
        for time_ms in (1..).map(|n| n as f32 * step_ms).take_while(|time| time < self.x.end()) {
            self.tick(ui, time_ms, &time_text(time_ms));
        }
        self.level(ui, 0.0, "");
    }

    pub fn line(&self, ui: &Ui, points: &[[f32; 2]], stroke: impl Into<Stroke>) {
        let mut points: Vec<_> = points.iter().map(|&[x, y]| self.at(x, y)).collect();
        // Points closer than the line is wide make its edges ragged.
        points.dedup_by(|a, b| a.distance_sq(*b) < 1.0);
        self.painter(ui).line(points, stroke.into());
    }

    /// Fills between the low and the high value at each x. `shade` gives the colour at a value.
    pub fn band(
        &self,
        ui: &Ui,
        columns: impl Iterator<Item = [f32; 3]>,
        shade: impl Fn(f32) -> Color32,
    ) {
        let mut mesh = Mesh::default();
        for ([x, low, high], index) in columns.zip((0..).step_by(2)) {
            [low, high].into_iter().for_each(|y| mesh.colored_vertex(self.at(x, y), shade(y)));
            if index > 0 {
                mesh.add_triangle(index - 2, index - 1, index);
                mesh.add_triangle(index - 1, index, index + 1);
            }
        }
        self.painter(ui).add(mesh);
    }

    /// A line, over a glow that fades towards the foot of the plot.
    pub fn curve(&self, ui: &Ui, points: &[[f32; 2]], colour: Color32) {
        let shade = |y| colour.gamma_multiply(egui::remap_clamp(y, self.y.clone(), 0.03..=0.34));
        self.band(ui, points.iter().map(|&[x, y]| [x, *self.y.start(), y]), shade);
        self.line(ui, points, (2.0, colour));
    }
}
