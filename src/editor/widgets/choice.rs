//! The controls of parameters that have a few named values.

use super::button::{Icon, focus_ring};
use super::gesture::control;
use super::knob::{dial_centre, value_rect};
use super::text::fitted;
use crate::editor::controls::Controls;
use crate::editor::theme;
use crate::settings::Param;
use egui::{Align2, Layout, Popup, Rect, Role, Sense, Ui, lerp, pos2, vec2};

pub fn switch(ui: &Ui, rect: Rect, controls: &mut Controls, param: Param) {
    let track = Rect::from_center_size(dial_centre(rect), vec2(36.0, 20.0));
    let target = Rect::from_center_size(rect.center(), vec2(48.0, rect.height()));
    let response = control(ui, target, Sense::click(), Role::Switch, controls, param);
    if response.clicked() {
        controls.set(param, 1.0 - controls.get(param));
    }
    let on = ui.ctx().animate_bool(response.id, controls.get(param) != 0.0);
    ui.painter().rect_filled(track, 10.0, theme::WELL.lerp_to_gamma(theme::accent(ui), on));
    let thumb = pos2(lerp(track.left() + 10.0..=track.right() - 10.0, on), track.center().y);
    let idle = if response.hovered() { theme::TEXT } else { theme::FAINT };
    ui.painter().circle_filled(thumb, 7.0, idle.lerp_to_gamma(theme::WINDOW, on));
    focus_ring(ui, &response, target);
    let text = controls.settings.text(param);
    fitted(ui, value_rect(rect), Align2::CENTER_CENTER, &text, theme::BODY, theme::TEXT);
}

pub fn choice(ui: &Ui, rect: Rect, controls: &mut Controls, param: Param, names: &[&str]) {
    let field =
        Rect::from_center_size(dial_centre(rect), vec2((rect.width() - 4.0).min(112.0), 28.0));
    let response = control(ui, field, Sense::click(), Role::ComboBox, controls, param);
    let fill = if response.hovered() { theme::HOVERED } else { theme::RAISED };
    ui.painter().rect_filled(field, 5.0, fill);
    focus_ring(ui, &response, field);
    let current = controls.get(param) as usize;
    let room = field.with_min_x(field.left() + 4.0).with_max_x(field.right() - 15.0);
    fitted(ui, room, Align2::CENTER_CENTER, names[current], theme::BODY, theme::TEXT);
    Icon::Down.paint(ui, field.right_center() - vec2(10.0, 0.0), theme::accent(ui));

    // Note values stand in three columns: straight, dotted and triplet.
    let column_of = |name: &str| [" D", " T"].iter().position(|end| name.ends_with(end));
    let columns = [None, Some(0), Some(1)];
    let columns =
        columns.iter().filter(|&&column| names.iter().any(|name| column_of(name) == column));
    let mut item = |ui: &mut Ui, index: usize| {
        if ui.selectable_label(index == current, names[index]).clicked() {
            controls.set(param, index as f32);
        }
    };
    Popup::menu(&response).show(|ui| {
        let skipped = usize::from(param == Param::Sync);
        (0..skipped).for_each(|off| item(ui, off));
        ui.horizontal_top(|ui| {
            for &column in columns {
                let layout = Layout::top_down_justified(egui::Align::Min);
                ui.allocate_ui_with_layout(
                    vec2(field.width().max(96.0) - 12.0, 0.0),
                    layout,
                    |ui| {
                        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
                        (skipped..names.len())
                            .filter(|&index| column_of(names[index]) == column)
                            .for_each(|index| item(ui, index));
                    },
                );
            }
        });
    });
}
