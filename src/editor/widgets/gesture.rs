//! Reading the pointer, the wheel and the keys in the same way for every control.

use crate::editor::controls::Controls;
use crate::settings::Param;
use egui::{
    Event, EventFilter, Key, MouseWheelUnit, PointerButton, Rect, Response, Role, Sense, Ui, Vec2,
    WidgetInfo,
};

/// How much slower a drag is with Shift.
const FINE: f32 = 0.1;
/// On a touchpad.
const POINTS_PER_NOTCH: f32 = 24.0;

/// Makes `rect` a widget. No other in `ui` may have the same `name`.
pub fn sense(ui: &Ui, rect: Rect, sense: Sense, role: Role, name: &str) -> Response {
    let response = ui.interact(rect, ui.scope_id().with(name), sense);
    response.widget_info(|| WidgetInfo::labeled(role, ui.is_enabled(), name));
    response
}

/// Makes `rect` the control of `param`, with its tooltip, and the wheel and arrow keys to step it.
pub fn control(
    ui: &Ui,
    rect: Rect,
    how: Sense,
    role: Role,
    controls: &mut Controls,
    param: Param,
) -> Response {
    let response = sense(ui, rect, how, role, param.name()).on_hover_text(param.help());
    ui.ctx()
        .accesskit_node_builder(response.id, |node| node.set_value(controls.settings.text(param)));
    let notches = notches(ui, &response);
    if notches != 0.0 {
        controls.step(param, notches);
    }
    response
}

/// How far the pointer has moved since the last frame while it holds a widget, or `None` if it
/// does not. egui's own drags begin only after a few points, which a knob cannot spare.
pub fn travel(ui: &Ui, response: &Response) -> Option<Vec2> {
    let (held, dropped) =
        (response.is_pointer_button_down_on(), response.drag_stopped_by(PointerButton::Primary));
    ui.input(|input| {
        let pointer = &input.pointer;
        let since_press = pointer.total_drag_delta().filter(|_| pointer.primary_pressed());
        let moved = since_press.unwrap_or(pointer.delta());
        let speed = if input.modifiers.shift { FINE } else { 1.0 };
        (held && pointer.primary_down() || dropped).then_some(moved * speed)
    })
}

/// Whole notches of the wheel over a widget, and presses of the arrow keys while it has the focus.
pub fn notches(ui: &Ui, response: &Response) -> f32 {
    let focused = response.has_focus();
    if focused {
        let arrows =
            EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    }
    let notches = |event: &Event| match *event {
        // Some systems turn the wheel sideways while Shift is down.
        Event::MouseWheel { unit, delta, .. } if response.hovered() => {
            (delta.x + delta.y) / if unit == MouseWheelUnit::Point { POINTS_PER_NOTCH } else { 1.0 }
        }
        Event::Key { key: Key::ArrowUp | Key::ArrowRight, pressed: true, .. } if focused => 1.0,
        Event::Key { key: Key::ArrowDown | Key::ArrowLeft, pressed: true, .. } if focused => -1.0,
        _ => 0.0,
    };
    let turned: f32 = ui.input(|input| input.events.iter().map(notches).sum());
    ui.data_mut(|data| {
        let part = data.get_temp_mut_or_default::<f32>(response.id.with("wheel"));
        let total = *part + turned;
        *part = total.fract();
        total.trunc()
    })
}
