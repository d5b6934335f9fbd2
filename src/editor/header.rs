//! The top bar: the window's zoom, the modes, presets and Bypass.

use super::memory::ZOOMS;
use super::model::Model;
use super::storage::{Entry, Purpose, Storage};
use super::theme::{self, GAP};
use super::widgets::{self, Button, Icon, Strip};
use crate::kernel::Adsr;
use crate::settings::{Mode, Param, Settings};
use egui::{
    Align, Align2, Layout, Popup, Rect, RectAlign, Role, ScrollArea, Sense, Stroke, Ui, pos2, vec2,
};

/// Of the preset menu.
const COLUMN_WIDTH: f32 = 156.0;
const COLUMN_HEIGHT: f32 = 364.0;

pub(super) fn show(ui: &mut Ui, rect: Rect, model: &mut Model, storage: &mut Storage) {
    let mut strip = Strip::new(rect, 30.0);
    logo(ui, strip.left(146.0));
    modes(ui, strip.left(336.0), model);
    let bypass = model.settings().bypass;
    if Button::text("Bypass")
        .lit(bypass)
        .help(Param::Bypass.help())
        .show(ui, strip.right(66.0))
        .clicked()
    {
        model.controls.set(Param::Bypass, f32::from(!bypass));
    }
    let undo = storage.undoable();
    let help = undo.map_or(String::new(), |what| format!("Takes back {what}."));
    if Button::text("Undo")
        .enabled(undo.is_some())
        .help(&help)
        .show(ui, strip.right(54.0))
        .clicked()
    {
        storage.undo(model);
    }
    let width = (strip.rest().width() - GAP).min(300.0);
    presets(ui, strip.right(width), model, storage);
}

/// The mark is the default envelope.
fn logo(ui: &mut Ui, rect: Rect) {
    let response = widgets::sense(ui, rect, Sense::click(), Role::Button, "Zoom");
    let settings = Settings { attack_ms: 60.0, sustain_time_ms: 50.0, ..Settings::default() };
    let levels = [vec![0.0], Adsr::new(&settings).levels(100.0)].concat();
    let step = 26.0 / levels.len() as f32;
    let foot = rect.left_center() + vec2(3.0, 8.0);
    let points =
        levels.iter().zip(0..).map(|(level, n)| foot + vec2(n as f32 * step, -16.0 * level));
    ui.painter().line(points.collect(), Stroke::new(2.0, theme::accent(ui)));
    let name = pos2(rect.left() + 36.0, rect.center().y);
    let name = widgets::text(ui, name, Align2::LEFT_CENTER, "Convelope", 18.0, theme::TEXT);
    let colour = if response.hovered() { theme::TEXT } else { theme::FAINT };
    Icon::Down.paint(ui, name.right_center() + vec2(11.0, 1.0), colour);
    Popup::menu(&response).show(|ui| {
        for zoom in ZOOMS {
            let label = format!("Zoom {} %", zoom * 100.0);
            if ui.selectable_label(ui.ctx().zoom_factor() == zoom, label).clicked() {
                ui.ctx().set_zoom_factor(zoom);
            }
        }
        ui.separator();
        ui.weak(concat!("Version ", env!("CARGO_PKG_VERSION")));
    });
}

fn modes(ui: &mut Ui, rect: Rect, model: &mut Model) {
    ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
    let width = (rect.width() - 4.0) / Mode::ALL.len() as f32;
    for (index, &mode) in Mode::ALL.iter().enumerate() {
        let corner = rect.min + vec2(2.0 + index as f32 * width, 2.0);
        let tab = Rect::from_min_size(corner, vec2(width, rect.height() - 4.0));
        let name = Param::Mode.format(index as f32);
        let button = Button::text(&name).size(theme::LARGE).flat().help(purpose(mode));
        let label = format!("{name} mode");
        if button.named(&label).lit(model.settings().mode == mode).show(ui, tab).clicked() {
            model.controls.set(Param::Mode, index as f32);
        }
    }
}

fn purpose(mode: Mode) -> &'static str {
    match mode {
        Mode::Smooth => "Smooth a control signal, or audio.",
        Mode::Envelope => "Put an envelope on the input.",
        Mode::Match => "Find a known sound, and send a note for it.",
        Mode::Convolve => "Convolve with shaped noise, an envelope or a file.",
    }
}

fn presets(ui: &mut Ui, rect: Rect, model: &mut Model, storage: &mut Storage) {
    let current = model.instance.memory().preset.clone();
    let (step, response) =
        widgets::stepper(ui, rect, "preset", current.as_deref().unwrap_or("Presets"), true);
    if let Some(step) = step {
        storage.step_preset(model, step);
    }
    if response.clicked() {
        storage.list_presets(model);
    }
    let menu = Popup::menu(&response).align(RectAlign::BOTTOM).align_alternatives(&[]).gap(6.0);
    menu.show(|ui| {
        let mut chosen = None;
        ui.horizontal_top(|ui| {
            let modes = Mode::ALL.iter().copied().map(Some);
            for mode in modes.chain([None]) {
                let entries = storage.presets().iter().filter(|entry| entry.mode() == mode);
                let layout = Layout::top_down_justified(Align::Min);
                ui.allocate_ui_with_layout(vec2(COLUMN_WIDTH, 0.0), layout, |ui| {
                    ui.set_width(COLUMN_WIDTH);
                    chosen = column(ui, mode, entries, current.as_deref()).or(chosen.take());
                });
            }
        });
        if let Some(entry) = chosen {
            storage.choose_preset(model, entry);
        }
        ui.separator();
        ui.horizontal(|ui| {
            for (label, purpose) in
                [("Open…", Purpose::OpenPreset), ("Save As…", Purpose::SavePreset)]
            {
                let rect = ui.allocate_space(vec2(96.0, 28.0)).1;
                if Button::text(label).show(ui, rect).clicked() {
                    storage.browse(model, purpose);
                }
            }
        });
    });
}

/// The factory presets of a mode, or with `None` the user's. Returns the one that was clicked.
fn column<'a>(
    ui: &mut Ui,
    mode: Option<Mode>,
    entries: impl Iterator<Item = &'a Entry>,
    current: Option<&str>,
) -> Option<Entry> {
    let (title, colour) = mode.map_or(("Yours".into(), theme::LABEL), |mode| {
        (Param::Mode.format(f32::from(mode as u8)), theme::colour_of(mode))
    });
    let heading = ui.allocate_space(vec2(COLUMN_WIDTH, 24.0)).1.shrink2(vec2(3.0, 0.0));
    widgets::fitted(ui, heading, Align2::LEFT_CENTER, &title.to_uppercase(), theme::SMALL, colour);
    let mut chosen = None;
    let list = ScrollArea::vertical().id_salt(title).auto_shrink([false, true]);
    list.max_height(COLUMN_HEIGHT).min_scrolled_height(COLUMN_HEIGHT).show(ui, |ui| {
        for entry in entries {
            let name = entry.name();
            if ui.add(egui::Button::selectable(current == Some(&name), name).truncate()).clicked() {
                chosen = Some(entry.clone());
            }
        }
    });
    chosen
}
