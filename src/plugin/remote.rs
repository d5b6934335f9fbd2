//! CLAP remote-control pages: the eight knobs of a hardware controller, for each job.

use super::params::{Shared, with_inner};
use crate::settings::Param::{self, *};
use nice_plug::prelude::{RemoteControlsContext, RemoteControlsPage, RemoteControlsSection};

const PAGES: [(&str, &[Param]); 7] = [
    ("Envelope", &[Attack, Hold, Decay, Sustain, Release, Rate, GateLength, Mix]),
    (
        "Envelope Shape",
        &[AttackCurve, DecayCurve, ReleaseCurve, Soften, Style, TimeConstant, Velocity, Retrigger],
    ),
    ("Main", &[Mode, Trigger, Action, Threshold, Gate, Centered, Mix, OutputGain]),
    ("Smooth", &[Source, Shape, Length, Sync, Rise, Fall, Value, Mix]),
    ("Match", &[ListenTo, TemplateLength, MatchThreshold, Whiten, HoldOff, Monitor]),
    ("Convolve", &[Kernel, PreDelay, Stretch, Reverse, LowCut, HighCut, Width, Mix]),
    ("Convolve Shape", &[Start, End, ShapeFile, Attack, Decay, Sustain, SustainTime, Release]),
];

pub(super) fn declare(shared: &Shared, context: &mut impl RemoteControlsContext) {
    context.add_section("Convelope", |section| {
        for (name, params) in PAGES {
            section.add_page(name, |page| {
                for &param in params {
                    with_inner!(shared.param(param), inner => page.add_param(inner));
                }
            });
        }
    });
}
