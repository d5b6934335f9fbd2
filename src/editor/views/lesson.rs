//! Graphical convolution: flip, shift, multiply and sum, one output sample at a time.

use super::examples::{Example, Topic};
use crate::editor::model::Model;
use crate::editor::theme;
use crate::editor::widgets::{self, Button, Plot, Strip};
use crate::editor::workers::Cached;
use crate::math::{cyclic, flip, shift};
use crate::settings::Settings;
use egui::{Align2, Color32, CursorIcon, Rect, Role, Sense, Ui, pos2, vec2};

const CAPTION_WIDTH: f32 = 170.0;
/// How long Play takes over a whole signal.
const PASS_SECONDS: f32 = 7.0;

pub(super) struct Lesson {
    topic: Topic,
    /// A share of the signal's length.
    position: f32,
    playing: bool,
    example: Cached<(Topic, Settings, [u64; 2]), Example>,
}

impl Default for Lesson {
    fn default() -> Self {
        Self { topic: Topic::default(), position: 0.4, playing: false, example: Cached::default() }
    }
}

impl Lesson {
    pub fn show(&mut self, ui: &Ui, mut bar: Strip, pane: Rect, model: &mut Model) {
        for (topic, name) in Topic::ALL.into_iter().rev() {
            let rect = bar.right(18.0 + 6.0 * name.len() as f32);
            if Button::text(name)
                .named(&format!("{name} example"))
                .flat()
                .lit(topic == self.topic)
                .show(ui, rect)
                .clicked()
            {
                self.topic = topic;
            }
        }
        let (topic, settings, clips, rate_hz) =
            (self.topic, model.settings(), model.clips.clone(), model.rate_hz());
        let make = move || topic.example(&settings, &clips, rate_hz);
        let Some(example) =
            self.example.get(&mut model.workers, (topic, settings, model.revisions), make)
        else {
            return;
        };
        let (top, lanes) = pane.shrink2(vec2(18.0, 0.0)).split_top_bottom_at_y(pane.top() + 30.0);
        let mut strip = Strip::new(top, 24.0);
        let play = Button::text(if self.playing { "Pause" } else { "Play" }).lit(self.playing);
        self.playing ^= play.show(ui, strip.left(64.0)).clicked();
        let note = top.with_min_x(top.left() + CAPTION_WIDTH);
        widgets::label(ui, note, Align2::LEFT_CENTER, example.note, theme::BODY + 0.5, theme::TEXT);

        let graphs =
            Rect::from_min_max(lanes.min + vec2(CAPTION_WIDTH, 4.0), lanes.max - vec2(0.0, 26.0));
        let count = example.signal.len() as f32;
        let scrub = widgets::sense(ui, graphs, Sense::drag(), Role::Slider, "Position")
            .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
        if let Some(pointer) = scrub.interact_pointer_pos() {
            self.position = ((pointer.x - graphs.left()) / graphs.width()).clamp(0.0, 0.999);
            self.playing = false;
        }
        if self.playing {
            self.position += ui.input(|input| input.stable_dt).min(0.1) / PASS_SECONDS;
            ui.ctx().request_repaint_after_secs(0.04);
        }
        self.position = (self.position + widgets::notches(ui, &scrub) / count).rem_euclid(1.0);
        paint(
            ui,
            graphs,
            example,
            ((self.position * count) as usize).min(example.signal.len() - 1),
        );
    }
}

fn number(value: f32) -> String {
    ((value * 100.0).round() / 100.0 + 0.0).to_string()
}

/// The three lanes, for output sample `n`.
fn paint(ui: &Ui, graphs: Rect, Example { signal, kernel, .. }: &Example, n: usize) {
    let slid = shift(&flip(kernel), n as isize);
    let products: Vec<_> = signal.iter().zip(&slid).map(|(x, h)| x * h).collect();
    let output = cyclic(signal, kernel);
    let (accent, count) = (theme::accent(ui), signal.len());
    let every_product: Vec<_> =
        signal.iter().flat_map(|x| kernel.iter().map(move |h| x * h)).collect();
    // A kernel that sums to 1 would be lost beside its signal, so it is drawn larger.
    let peak = |values: &[f32]| values.iter().map(|value| value.abs()).fold(1e-9, f32::max);
    let enlarged = (0.7 * peak(signal) / peak(kernel)).max(1.0);

    let lane = |index: usize, values: &[f32], title: &str, formula: &str| {
        let height = graphs.height() / 3.0;
        let top = graphs.top() + index as f32 * height;
        let left = pos2(graphs.left() - CAPTION_WIDTH, top + height / 2.0);
        widgets::text(ui, left, Align2::LEFT_BOTTOM, title, theme::BODY + 0.5, theme::TEXT);
        let room = Rect::from_min_size(left + vec2(0.0, 3.0), vec2(CAPTION_WIDTH, 16.0));
        widgets::label(ui, room, Align2::LEFT_TOP, formula, theme::BODY, accent);
        let low = values.iter().copied().fold(0.0, f32::min);
        let rect = graphs
            .with_min_y(top + if index == 1 { 6.0 } else { 18.0 })
            .with_max_y(top + height - if index == 2 { 4.0 } else { 14.0 });
        let plot = Plot {
            rect,
            x: -0.5..=count as f32 - 0.5,
            y: low..=values.iter().copied().fold(1e-9, f32::max),
        };
        plot.line(ui, &[[-0.5, 0.0], [count as f32 - 0.5, 0.0]], (1.0, theme::RAISED));
        plot
    };
    let width = graphs.width() / count as f32;
    let column =
        Rect::from_min_size(graphs.min + vec2(n as f32 * width, 0.0), vec2(width, graphs.height()));
    ui.painter().rect_filled(column, 4.0, theme::WINDOW);

    let shown: Vec<_> = slid.iter().map(|tap| tap * enlarged).collect();
    let plot = lane(
        0,
        &[signal.as_slice(), &shown].concat(),
        "Flip the kernel, slide it",
        &format!("x[m] and h[{n} − m]"),
    );
    bars(ui, &plot, &shown, accent, &slid);
    stems(ui, &plot, signal, |_| theme::TEXT);
    let plot = lane(1, &every_product, "Multiply", &format!("x[m] · h[{n} − m]"));
    bars(ui, &plot, &products, accent.lerp_to_gamma(theme::TEXT, 0.45), &products);
    let plot = lane(2, &output, "Add up the products", &format!("y[{n}] = {}", number(output[n])));
    stems(ui, &plot, &output, |m| match m.cmp(&n) {
        std::cmp::Ordering::Less => theme::TEXT,
        std::cmp::Ordering::Equal => accent,
        std::cmp::Ordering::Greater => theme::HOVERED,
    });
    for m in (0..count).step_by(if count > 16 { 4 } else { 1 }) {
        let at = pos2(plot.at(m as f32, 0.0).x, graphs.bottom() + 6.0);
        widgets::text(ui, at, Align2::CENTER_TOP, &m.to_string(), theme::SMALL, theme::FAINT);
    }
}

/// Whether there is room to write each value.
fn is_roomy(plot: &Plot) -> bool {
    plot.x_per_point() < 1.0 / 36.0
}

fn bars(ui: &Ui, plot: &Plot, heights: &[f32], colour: Color32, values: &[f32]) {
    for (m, (&height, &value)) in
        heights.iter().zip(values).enumerate().filter(|(_, (height, _))| **height != 0.0)
    {
        let bar =
            Rect::from_two_pos(plot.at(m as f32 - 0.44, 0.0), plot.at(m as f32 + 0.44, height));
        ui.painter().rect_filled(bar, 0.0, colour.gamma_multiply(0.35));
        ui.painter().hline(bar.x_range(), plot.at(0.0, height).y, (1.5, colour));
        if is_roomy(plot) {
            widgets::text(
                ui,
                bar.center_bottom() + vec2(0.0, 3.0),
                Align2::CENTER_TOP,
                &number(value),
                theme::SMALL,
                colour,
            );
        }
    }
}

fn stems(ui: &Ui, plot: &Plot, values: &[f32], colour: impl Fn(usize) -> Color32) {
    for (m, &value) in values.iter().enumerate() {
        let (foot, head) = (plot.at(m as f32, 0.0), plot.at(m as f32, value));
        ui.painter().line_segment([foot, head], (1.5, colour(m)));
        ui.painter().circle_filled(head, if value == 0.0 { 2.0 } else { 3.5 }, colour(m));
        if is_roomy(plot) && value != 0.0 {
            widgets::text(
                ui,
                head - vec2(0.0, 5.0),
                Align2::CENTER_BOTTOM,
                &number(value),
                theme::SMALL,
                colour(m),
            );
        }
    }
}
