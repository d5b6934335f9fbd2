//! Changes to parameters, wrapped in the gestures from which hosts record automation.

use crate::processor::COLUMN_SECONDS;
use crate::settings::{Param, Range, Settings, Unit};
use egui::Context;
use std::collections::HashMap;
use std::sync::{Arc, MutexGuard};
use std::time::Duration;

/// A host that has not applied a value after this much audio has turned it down.
const PATIENCE: Duration = Duration::from_millis(250);

/// What the editor needs of a plugin host. Values are plain.
pub(crate) trait Host: Send + Sync {
    fn settings(&self) -> Settings;
    fn begin(&self, param: Param);
    /// Only between `begin` and `end`. The value may reach `settings` a block later.
    fn set(&self, param: Param, plain: f32);
    fn end(&self, param: Param);
    /// Why a saved state was refused, until the editor takes it.
    fn refusal(&self) -> MutexGuard<'_, Option<String>>;
}

/// A value on its way through the host.
struct Sent {
    plain: f32,
    host_had: f32,
    at_column: usize,
}

pub(super) struct Controls {
    host: Arc<dyn Host>,
    /// The host's values, with those that are on their way in place.
    pub settings: Settings,
    host_has: Settings,
    /// The open gestures, and where the hand has taken each.
    held: HashMap<Param, f32>,
    sent: HashMap<Param, Sent>,
    /// The audio's clock, in columns of the scope.
    column: usize,
    fine: bool,
    changed: bool,
}

impl Controls {
    pub fn new(host: Arc<dyn Host>) -> Self {
        let (settings, held, sent) = (host.settings(), HashMap::new(), HashMap::new());
        Self {
            host,
            settings,
            host_has: settings,
            held,
            sent,
            column: 0,
            fine: false,
            changed: false,
        }
    }

    pub fn begin_frame(&mut self, context: &Context, column: usize) {
        (self.host_has, self.column) = (self.host.settings(), column);
        self.fine = context.input(|input| input.modifiers.shift);
        self.sent.retain(|&param, sent| {
            let waited_seconds = column.wrapping_sub(sent.at_column) as f64 * COLUMN_SECONDS;
            let unanswered = self.host_has.get(param) == sent.host_had;
            self.held.contains_key(&param) || unanswered && waited_seconds < PATIENCE.as_secs_f64()
        });
        self.settings = self.host_has;
        self.sent.iter().for_each(|(&param, sent)| self.settings.set(param, sent.plain));
    }

    /// Gestures end here and not in their widgets, which may vanish in the middle of a drag.
    pub fn end_frame(&mut self, context: &Context) {
        if !context.input(|input| input.pointer.primary_down()) {
            self.let_go();
        }
        if std::mem::take(&mut self.changed) {
            context.request_repaint();
        }
    }

    fn let_go(&mut self) {
        self.held.drain().for_each(|(param, _)| self.host.end(param));
    }

    pub fn take_refusal(&self) -> Option<String> {
        self.host.refusal().take()
    }

    pub fn get(&self, param: Param) -> f32 {
        self.settings.get(param)
    }

    /// A whole gesture, if the value is new.
    pub fn set(&mut self, param: Param, plain: f32) {
        if param.range().snap(plain) != self.get(param) {
            self.send(param, plain);
        }
    }

    /// A whole gesture, even if the value is not new. That is the one way that the framework has
    /// to tell a host that the project has changed.
    pub fn send(&mut self, param: Param, plain: f32) {
        let alone = !self.held.contains_key(&param);
        self.settings.set(param, plain);
        let (plain, host_had) = (self.get(param), self.host_has.get(param));
        if alone {
            self.host.begin(param);
        }
        self.host.set(param, plain);
        if alone {
            self.host.end(param);
        }
        self.sent.insert(param, Sent { plain, host_had, at_column: self.column });
        self.changed = true;
    }

    /// One frame of a drag, on a scale of the caller's: the hand began at `from`, has just moved
    /// `by`, and `plain_at` tells the value at any place.
    pub fn drag(&mut self, param: Param, from: f32, by: f32, plain_at: impl Fn(f32) -> f32) {
        let place = self.held.entry(param).or_insert_with(|| {
            self.host.begin(param);
            from
        });
        if by != 0.0 {
            *place += by;
            let plain = plain_at(*place);
            self.set_by_hand(param, plain);
        }
    }

    /// A drag in plain units.
    pub fn slide(&mut self, param: Param, by: f32) {
        self.drag(param, self.get(param), by, |plain| plain);
    }

    /// A drag in shares of a knob's travel. It turns back as soon as the hand does.
    pub fn turn(&mut self, param: Param, by: f32) {
        let range = param.range();
        self.drag(param, range.normalize(self.get(param)), by, |knob| range.unnormalize(knob));
        self.held.entry(param).and_modify(|knob| *knob = knob.clamp(0.0, 1.0));
    }

    /// So many notches of the wheel.
    pub fn step(&mut self, param: Param, notches: f32) {
        let (range, before) = (param.range(), self.get(param));
        if !matches!(range, Range::Continuous { .. }) {
            return self.set(param, before + notches);
        }
        // Near the foot of a steep range, one notch may be too little to show.
        let mut share = notches * if self.fine { 0.002 } else { 0.02 };
        while self.get(param) == before && share != 0.0 && share.abs() < 1.0 {
            self.set_by_hand(param, range.unnormalize(range.normalize(before) + share));
            share *= 2.0;
        }
    }

    /// A hand means a round number, unless it holds Shift.
    fn set_by_hand(&mut self, param: Param, plain: f32) {
        let decimals = match param.range() {
            Range::Continuous { unit: Unit::None, .. } => 2,
            Range::Continuous { power: 1.0, .. } => 1,
            _ => 2 - plain.max(1.0).log10() as i32,
        };
        let scale = 10f32.powi(decimals + if self.fine { 2 } else { 0 });
        self.set(param, (plain * scale).round() / scale);
    }
}

impl Drop for Controls {
    fn drop(&mut self) {
        self.let_go();
    }
}
