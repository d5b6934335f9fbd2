//! Which controls matter, given the settings, and how they are grouped.

use crate::kernel::Clips;
use crate::settings::{self, KernelSource, Param, Param::*, Settings};

pub(super) struct Section {
    pub title: &'static str,
    pub params: Vec<Param>,
}

pub(super) type Row = Vec<Section>;

fn section(title: &'static str, parts: &[&[Param]]) -> Section {
    Section { title, params: parts.concat() }
}

fn when(matters: bool, params: &[Param]) -> &[Param] {
    if matters { params } else { &[] }
}

const DETECTOR: &[Param] = &[ListenTo, TemplateLength, MatchThreshold, Whiten, HoldOff];
const CURVES: &[Param] = &[AttackCurve, DecayCurve, ReleaseCurve];
const LEVELS: &[Param] = &[Mix, OutputGain];

pub(super) fn rows(settings: &Settings, clips: &Clips) -> Vec<Row> {
    let mut rows = match settings.mode {
        settings::Mode::Smooth => smooth(settings),
        settings::Mode::Envelope => envelope(settings),
        settings::Mode::Match => {
            vec![vec![section("Detector", &[DETECTOR]), section("Output", &[&[Monitor], LEVELS])]]
        }
        settings::Mode::Convolve => convolve(settings, clips),
    };
    rows.iter_mut().for_each(|row| row.retain(|section| !section.params.is_empty()));
    rows
}

fn smooth(settings: &Settings) -> Vec<Row> {
    let source: &[Param] = match settings.source {
        settings::Source::Audio => &[],
        settings::Source::MidiCc => &[CcIn],
        settings::Source::Value => &[Value],
    };
    vec![vec![
        section("Input", &[&[Source], source]),
        section("Slew", &[&[Rise, Fall]]),
        section("Kernel", &[&[Shape, Length, Sync, Centered]]),
        section("Output", &[&[CcOut], LEVELS]),
    ]]
}

/// Whether a note leaves the Sustain level without waiting for the gate.
pub(super) fn is_one_shot(settings: &Settings) -> bool {
    settings.retrigger == settings::Retrigger::OneShot
        || settings.trigger == settings::Trigger::Match
}

fn envelope(settings: &Settings) -> Vec<Row> {
    let staged = settings.style == settings::Style::Staged;
    let stages: &[&[Param]] = &[
        &[Style, Attack, Hold],
        when(staged || is_one_shot(settings), &[Decay]),
        &[Sustain, if staged { Release } else { TimeConstant }],
        when(
            matches!(settings.trigger, settings::Trigger::Midi | settings::Trigger::Match),
            &[Velocity],
        ),
    ];
    let trigger: &[Param] = match settings.trigger {
        settings::Trigger::Midi | settings::Trigger::Match => &[],
        settings::Trigger::Audio | settings::Trigger::Sidechain => &[Threshold],
        settings::Trigger::Tempo => &[Rate, GateLength],
        settings::Trigger::Gate => &[Gate],
    };
    vec![
        vec![
            section("Shape", stages),
            section("Curves", &[when(staged, CURVES), when(staged, &[Soften])]),
        ],
        vec![
            section("Gate", &[&[Trigger, Retrigger], trigger]),
            section("Detector", &[when(settings.trigger == settings::Trigger::Match, DETECTOR)]),
            section("Output", &[&[Action, Centered], LEVELS]),
        ],
    ]
}

fn convolve(settings: &Settings, clips: &Clips) -> Vec<Row> {
    let staged = settings.style == settings::Style::Staged;
    let file = settings.kernel == KernelSource::File;
    let four = file && clips.response.as_ref().is_some_and(|clip| clip.channels.len() == 4);
    let source: &[&[Param]] = &[
        &[Kernel],
        when(four, &[ChannelOrder]),
        when(file, &[ShapeFile]),
        when(settings.kernel != KernelSource::Adsr, &[Normalize]),
    ];
    let stages: &[&[Param]] = &[
        &[Style, Attack, Hold],
        when(staged, &[Decay]),
        &[Sustain, SustainTime, if staged { Release } else { TimeConstant }],
    ];
    vec![
        vec![
            section("Source", source),
            section("Time", &[&[Start, End, Stretch, Reverse, PreDelay]]),
            section("Tone", &[&[LowCut, HighCut, Width]]),
        ],
        vec![
            section("Shape", stages),
            section("Curves", &[when(staged, CURVES)]),
            section("Output", &[LEVELS]),
        ],
    ]
}

/// Whether the ADSR shape is on Convolve mode's kernel.
pub(super) fn is_shaped(settings: &Settings) -> bool {
    settings.kernel != KernelSource::File || settings.shape_file
}

/// Whether a control is one switch away from mattering. It is dimmed, and keeps its place.
pub(super) fn is_dormant(param: Param, settings: &Settings) -> bool {
    match param {
        Length => settings.sync.is_some(),
        _ if param == SustainTime || param.group() == settings::Group::Envelope => {
            settings.mode == settings::Mode::Convolve && !is_shaped(settings)
        }
        _ => false,
    }
}

/// A control's name, less what the title of its section already says.
pub(super) fn caption(param: Param) -> &'static str {
    match param {
        AttackCurve => "Attack",
        DecayCurve => "Decay",
        ReleaseCurve => "Release",
        TemplateLength => "Length",
        MatchThreshold => "Threshold",
        OutputGain => "Gain",
        _ => param.name(),
    }
}
