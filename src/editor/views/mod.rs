//! The graphs: a large page for the mode, and the scope under it.

mod convolve;
mod envelope;
mod examples;
mod lesson;
mod scope;
mod shape;
mod smooth;
mod templates;
mod waveform;

use super::model::Model;
use super::storage::Storage;
use super::theme::{self, GAP};
use super::widgets::{Button, Strip};
use crate::settings::Mode;
use egui::{Rect, Ui, vec2};

#[derive(Clone, Copy, Default, PartialEq)]
enum Page {
    #[default]
    Kernel,
    Templates,
    Lesson,
}

#[derive(Default)]
pub(super) struct Views {
    /// The page that was chosen, and the mode that it was chosen in.
    chosen: Option<(Page, Mode)>,
    envelope: envelope::EnvelopeView,
    smooth: smooth::SmoothView,
    convolve: convolve::ConvolveView,
    templates: templates::TemplatesView,
    lesson: lesson::Lesson,
}

fn pages(model: &Model) -> Vec<(Page, &'static str)> {
    let kernel = match model.settings().mode {
        Mode::Smooth | Mode::Convolve => Some((Page::Kernel, "Kernel")),
        Mode::Envelope => Some((Page::Kernel, "Envelope")),
        Mode::Match => None,
    };
    let templates = model.uses_templates().then_some((Page::Templates, "Templates"));
    [kernel, templates, Some((Page::Lesson, "How it works"))].into_iter().flatten().collect()
}

impl Views {
    fn page(&self, model: &Model) -> Page {
        let pages = pages(model);
        let chosen =
            pages.iter().find(|(page, _)| self.chosen == Some((*page, model.settings().mode)));
        chosen.unwrap_or(&pages[0]).0
    }

    pub fn show(&mut self, ui: &mut Ui, stage: Rect, model: &mut Model, storage: &mut Storage) {
        let (page, mode) = (self.page(model), model.settings().mode);
        let mut card = stage;
        if page != Page::Lesson {
            let scope = stage.with_min_y(stage.bottom() - (0.26 * stage.height()).round());
            card.max.y = scope.top() - GAP;
            scope::show(ui, scope, model);
        }
        ui.painter().rect_filled(card, theme::RADIUS, theme::WELL);
        let (bar, pane) = card.split_top_bottom_at_y(card.top() + 38.0);
        let mut bar = Strip::new(bar.shrink2(vec2(GAP, 0.0)), 26.0);
        for (tab, title) in pages(model) {
            let width = 28.0 + 6.0 * title.len() as f32;
            if Button::text(title)
                .named(&format!("{title} page"))
                .flat()
                .lit(tab == page)
                .show(ui, bar.left(width))
                .clicked()
            {
                self.chosen = Some((tab, mode));
                ui.ctx().request_repaint();
            }
        }
        match (page, mode) {
            (Page::Lesson, _) => self.lesson.show(ui, bar, pane, model),
            (Page::Templates, _) | (_, Mode::Match) => {
                self.templates.show(ui, pane, model, storage)
            }
            (Page::Kernel, Mode::Smooth) => self.smooth.show(ui, pane, model),
            (Page::Kernel, Mode::Envelope) => self.envelope.show(ui, pane, model),
            (Page::Kernel, Mode::Convolve) => self.convolve.show(ui, bar, pane, model, storage),
        }
    }

    /// What can be done on the page.
    pub fn hint(&self, model: &Model) -> &'static str {
        match (self.page(model), model.settings().mode) {
            (Page::Lesson, _) => "Drag sideways to slide the flipped kernel along the signal.",
            (Page::Templates, _) | (_, Mode::Match) => {
                "A template hits when its score reaches Threshold, and sends its note."
            }
            (_, Mode::Smooth) => {
                "Drag the kernel's end. Shift drags finely, and a double-click resets."
            }
            (_, Mode::Envelope) => {
                "Drag the corners and curves. Shift drags finely, and a double-click resets."
            }
            (_, Mode::Convolve) => {
                "Drag the tabs to trim. Shift drags finely, and a double-click resets."
            }
        }
    }
}
