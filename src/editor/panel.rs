//! The rows of controls under the graphs.

use super::model::Model;
use super::sections::{self, Row, Section};
use super::theme::{self, GAP};
use super::widgets;
use crate::settings::{Param, Range};
use egui::{Align2, Rect, Ui, UiBuilder, pos2, vec2};

const ROW_HEIGHT: f32 = 96.0;
/// A section's title runs up its left edge, in a strip this wide.
const SPINE: f32 = 20.0;
const PADDING: f32 = 3.0;

pub(super) fn height(rows: &[Row]) -> f32 {
    rows.len() as f32 * (ROW_HEIGHT + GAP) - GAP
}

/// A control's width, against a knob's.
fn weight(param: Param) -> f32 {
    match (param, param.range()) {
        (Param::ChannelOrder, _) => 1.8,
        (Param::Trigger | Param::Retrigger | Param::ListenTo | Param::Shape, _) => 1.55,
        (_, Range::Choice(_)) => 1.35,
        (Param::TimeConstant | Param::SustainTime, _) => 1.25,
        _ => 1.0,
    }
}

fn total_weight(section: &Section) -> f32 {
    section.params.iter().copied().map(weight).sum()
}

pub(super) fn show(ui: &mut Ui, rect: Rect, model: &mut Model, rows: &[Row]) {
    for (index, row) in rows.iter().enumerate() {
        let trim = row.len() as f32 * (SPINE + 2.0 * PADDING + GAP) - GAP;
        let unit = (rect.width() - trim) / row.iter().map(total_weight).sum::<f32>();
        let mut corner = rect.min + vec2(0.0, index as f32 * (ROW_HEIGHT + GAP));
        for section in row {
            let width = SPINE + 2.0 * PADDING + unit * total_weight(section);
            let card = Rect::from_min_size(corner, vec2(width, ROW_HEIGHT));
            show_section(ui, card, model, section, unit);
            corner.x += width + GAP;
        }
    }
}

fn show_section(ui: &mut Ui, card: Rect, model: &mut Model, section: &Section, unit: f32) {
    ui.painter().rect_filled(card, theme::RADIUS, theme::CARD);
    widgets::spine(ui, card.with_max_x(card.left() + SPINE), section.title);
    let mut left = card.left() + SPINE + PADDING;
    for &param in &section.params {
        let cell = card.with_min_x(left).with_max_x(left + unit * weight(param));
        left = cell.right();
        let ui = &mut ui.new_child(UiBuilder::new().id_salt(param).max_rect(cell));
        if sections::is_dormant(param, &model.settings()) {
            ui.multiply_opacity(0.35);
        }
        let caption = pos2(cell.center().x, cell.top() + 14.0);
        let name = sections::caption(param);
        widgets::text(ui, caption, Align2::CENTER_CENTER, name, theme::BODY - 0.5, theme::LABEL);
        let body = cell.with_min_y(cell.top() + 24.0).with_max_y(cell.bottom() - 5.0);
        match param.range() {
            Range::Switch => widgets::switch(ui, body, &mut model.controls, param),
            Range::Choice(names) => widgets::choice(ui, body, &mut model.controls, param, names),
            Range::Midi { .. } | Range::Continuous { .. } => widgets::knob(ui, body, model, param),
        }
    }
}
