//! Points on a graph that can be dragged.

use super::gesture::{sense, travel};
use crate::editor::controls::Controls;
use crate::editor::theme;
use crate::settings::Param;
use egui::{
    Align2, CursorIcon, FontId, LayerId, Order, Pos2, Rect, Role, Sense, Shape, Ui, Vec2, vec2,
};

#[derive(Clone, Copy)]
pub enum Grip {
    /// Moves sideways, or every way if it has two parameters.
    Corner,
    /// Moves up and down.
    Level,
    /// Bends a stage, up and down.
    Bend,
    /// The head of an upright line.
    Tab,
    /// A level line, this long, to the left of the point.
    Line(f32),
}

/// A handle for `params`, which shows their values, and resets them at a double-click. Returns how
/// far it has just been dragged.
pub fn handle(
    ui: &Ui,
    at: Pos2,
    grip: Grip,
    controls: &mut Controls,
    params: &[Param],
) -> Option<Vec2> {
    let rect = match grip {
        Grip::Line(length) => Rect::from_min_max(at - vec2(length, 6.0), at + vec2(8.0, 6.0)),
        _ => Rect::from_center_size(at, Vec2::splat(16.0)),
    };
    let cursor = match grip {
        _ if params.len() > 1 => CursorIcon::Move,
        Grip::Corner | Grip::Tab => CursorIcon::ResizeHorizontal,
        Grip::Level | Grip::Bend | Grip::Line(_) => CursorIcon::ResizeVertical,
    };
    let name = format!("{} handle", params[0].name());
    let response = sense(ui, rect, Sense::CLICK | Sense::DRAG, Role::Slider, &name)
        .on_hover_and_drag_cursor(cursor);
    if response.double_clicked() {
        params.iter().for_each(|&param| controls.set(param, param.default_plain()));
    }

    let (painter, accent) = (ui.painter(), theme::accent(ui));
    let awake = response.hovered() || response.dragged();
    if awake {
        painter.circle_filled(at, 12.0, accent.gamma_multiply(0.22));
        read_out(ui, at, controls, params);
    }
    if let Grip::Line(length) = grip {
        let stroke = (1.0, if awake { theme::TEXT } else { theme::LABEL });
        painter.extend(Shape::dashed_line(&[at - vec2(length, 0.0), at], stroke, 5.0, 4.0));
    }
    match grip {
        Grip::Corner | Grip::Level | Grip::Line(_) => {
            painter.circle(at, 5.0, theme::TEXT, (2.0, theme::WELL))
        }
        Grip::Bend => painter.circle(at, 3.5, theme::WELL, (1.5, accent)),
        Grip::Tab => {
            painter.rect_filled(Rect::from_center_size(at, vec2(9.0, 14.0)), 3.0, theme::TEXT)
        }
    };
    travel(ui, &response)
}

fn read_out(ui: &Ui, at: Pos2, controls: &Controls, params: &[Param]) {
    let line = |&param: &Param| format!("{}  {}", param.name(), controls.settings.text(param));
    let text = params.iter().map(line).collect::<Vec<_>>().join("\n");
    let painter =
        ui.ctx().layer_painter(LayerId::new(Order::Tooltip, ui.scope_id().with("read-out")));
    let galley = painter.layout_no_wrap(text, FontId::proportional(theme::BODY), theme::TEXT);
    let mut bubble =
        Align2::CENTER_BOTTOM.anchor_size(at - vec2(0.0, 16.0), galley.size() + vec2(16.0, 10.0));
    let room = ui.ctx().content_rect().shrink(8.0);
    let nudge = (room.left() - bubble.left()).max(0.0) + (room.right() - bubble.right()).min(0.0);
    bubble = bubble.translate(vec2(nudge, 0.0));
    painter.rect_filled(bubble, 5.0, theme::RAISED);
    painter.galley(bubble.min + vec2(8.0, 5.0), galley, theme::TEXT);
}
