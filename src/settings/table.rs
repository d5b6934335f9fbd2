//! The parameter table. IDs, ranges and the order of choices are stored in DAW projects: they
//! never change, and new parameters go at the end.

use super::range::CUT_BAND_HZ;
use super::{
    Action, ChannelOrder, Division, KernelSource, ListenTo, Mode, Monitor, Plain, Range, Retrigger,
    Shape, Source, Style, Trigger, Unit,
};

/// The heading that a parameter stands under.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Common,
    Smooth,
    Envelope,
    Match,
    Convolve,
}

struct Row {
    id: &'static str,
    name: &'static str,
    help: &'static str,
    group: Group,
    range: Range,
}

macro_rules! table {
    ($($group:ident { $(
        #[doc = $help:literal]
        $param:ident($id:literal, $name:literal) $field:ident: $type:ty = $default:expr, $range:expr;
    )+ })+) => {
        /// The value of every parameter, in the unit that its field names.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct Settings {
            $($(#[doc = $help] pub $field: $type,)+)+
        }

        /// One parameter.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Param {
            $($(#[doc = $help] $param,)+)+
        }

        const ROWS: &[Row] = &[
            $($(Row { id: $id, name: $name, help: $help, group: Group::$group, range: $range },)+)+
        ];

        impl Param {
            /// Every parameter, in the order that hosts list them.
            pub const ALL: &[Self] = &[$($(Self::$param,)+)+];
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($($field: $default,)+)+ }
            }
        }

        impl Settings {
            /// A parameter as a plain number: its field's value, the position of a choice, or 0
            /// or 1 for a switch.
            pub fn get(&self, param: Param) -> f32 {
                match param {
                    $($(Param::$param => self.$field.to_plain(),)+)+
                }
            }

            /// Sets a parameter to the valid value nearest to a plain number.
            pub fn set(&mut self, param: Param, plain: f32) {
                let plain = param.range().snap(plain);
                match param {
                    $($(Param::$param => self.$field = Plain::from_plain(plain),)+)+
                }
            }
        }
    };
}

const STAGE: Range = Range::time_ms(0.0, 10_000.0);
const CURVE: Range = Range::percent(-100.0, 100.0);
const SHARE: Range = Range::percent(0.0, 100.0);
const MIDI: Range = Range::Midi { off: false };

table! {
    Common {
        /// What the kernel is for: smoothing, an envelope, finding a sound, or convolution.
        Mode("mode", "Mode") mode: Mode = Mode::Envelope, Range::Choice(Mode::NAMES);
        /// Linear blend of dry and wet. In Envelope mode it is the depth.
        Mix("mix", "Mix") mix_percent: f32 = 100.0, SHARE;
        /// Level after the mix.
        OutputGain("output_gain", "Output Gain") output_gain_db: f32 = 0.0, Range::linear(-60.0, 24.0, Unit::Decibels);
        /// Passes the input through, delayed by the latency.
        Bypass("bypass", "Bypass") bypass: bool = false, Range::Switch;
        /// Reports the kernel's delay as latency, so that edges are smoothed in place.
        Centered("centered", "Centered") centered: bool = false, Range::Switch;
    }
    Smooth {
        /// The signal to smooth.
        Source("source", "Source") source: Source = Source::Audio, Range::Choice(Source::NAMES);
        /// The smoothing window.
        Shape("shape", "Shape") shape: Shape = Shape::Box, Range::Choice(Shape::NAMES);
        /// How long a step takes to arrive.
        Length("length", "Length") length_ms: f32 = 20.0, Range::time_ms(0.01, 10_000.0);
        /// Takes Length from the host's tempo, up to 10 s.
        Sync("sync", "Sync") sync: Option<Division> = None, Range::Choice(Division::NAMES_WITH_OFF);
        /// The least time for a rise of 1.0, ahead of the kernel. 0 is off.
        Rise("rise", "Rise") rise_ms: f32 = 0.0, STAGE;
        /// The least time for a fall of 1.0, ahead of the kernel. 0 is off.
        Fall("fall", "Fall") fall_ms: f32 = 0.0, STAGE;
        /// The signal when Source is Value. Automate it in steps.
        Value("value", "Value") value: f32 = 0.0, Range::linear(-1.0, 1.0, Unit::None);
        /// The controller to smooth when Source is MIDI CC.
        CcIn("cc_in", "CC In") cc_in: u8 = 1, MIDI;
        /// Sends the smoothed value as this controller whenever it changes.
        CcOut("cc_out", "CC Out") cc_out: Option<u8> = None, Range::Midi { off: true };
    }
    Envelope {
        /// What opens the gate.
        Trigger("trigger", "Trigger") trigger: Trigger = Trigger::Tempo, Range::Choice(Trigger::NAMES);
        /// Staged has a time and curve for each stage. Classic has one time constant.
        Style("style", "Style") style: Style = Style::Staged, Range::Choice(Style::NAMES);
        /// Shape the input, duck it, or put out the envelope itself.
        Action("action", "Action") action: Action = Action::Multiply, Range::Choice(Action::NAMES);
        /// Time to reach the peak.
        Attack("attack", "Attack") attack_ms: f32 = 5.0, STAGE;
        /// Time at the peak.
        Hold("hold", "Hold") hold_ms: f32 = 0.0, STAGE;
        /// Time from the peak to Sustain.
        Decay("decay", "Decay") decay_ms: f32 = 100.0, STAGE;
        /// The linear level while the gate stays open.
        Sustain("sustain", "Sustain") sustain_percent: f32 = 60.0, SHARE;
        /// Time to reach zero once the gate closes.
        Release("release", "Release") release_ms: f32 = 100.0, STAGE;
        /// 0 is a straight attack. Positive starts fast, negative starts slowly.
        AttackCurve("attack_curve", "Attack Curve") attack_curve_percent: f32 = 0.0, CURVE;
        /// 0 is a straight decay. Positive starts fast, negative starts slowly.
        DecayCurve("decay_curve", "Decay Curve") decay_curve_percent: f32 = 50.0, CURVE;
        /// 0 is a straight release. Positive starts fast, negative starts slowly.
        ReleaseCurve("release_curve", "Release Curve") release_curve_percent: f32 = 50.0, CURVE;
        /// Length of the kernel that rounds every corner of a Staged envelope.
        Soften("soften", "Soften") soften_ms: f32 = 1.0, Range::time_ms(0.0, 1000.0);
        /// Time for a Classic envelope to cover 63 % of a step.
        TimeConstant("time_constant", "Time Constant") time_constant_ms: f32 = 10.0, Range::time_ms(0.1, 1000.0);
        /// How far a note's velocity scales the envelope.
        Velocity("velocity", "Velocity") velocity_percent: f32 = 0.0, SHARE;
        /// Restart on every trigger, only from a closed gate, or play every stage through.
        Retrigger("retrigger", "Retrigger") retrigger: Retrigger = Retrigger::Retrigger, Range::Choice(Retrigger::NAMES);
        /// How often the Tempo trigger opens the gate.
        Rate("rate", "Rate") rate: Division = Division::EIGHTH, Range::Choice(Division::NAMES);
        /// How much of each step the Tempo trigger keeps the gate open.
        GateLength("gate_length", "Gate Length") gate_length_percent: f32 = 50.0, Range::percent(1.0, 100.0);
        /// The peak level at which the Audio and Sidechain triggers open the gate.
        Threshold("threshold", "Threshold") threshold_db: f32 = -24.0, Range::linear(-80.0, 0.0, Unit::Decibels);
        /// The gate itself when Trigger is Gate.
        Gate("gate", "Gate") gate: bool = false, Range::Switch;
    }
    Match {
        /// Where to look for the templates, and to learn them from.
        ListenTo("listen_to", "Listen To") listen_to: ListenTo = ListenTo::Input, Range::Choice(ListenTo::NAMES);
        /// How much of each sound is compared, counted from its onset.
        TemplateLength("template_length", "Template Length") template_length_ms: f32 = 50.0, Range::time_ms(2.0, 2000.0);
        /// The score that counts as a hit.
        MatchThreshold("match_threshold", "Match Threshold") match_threshold_percent: f32 = 25.0, Range::percent(1.0, 100.0);
        /// Flattens the spectrum of signal and template alike. It tells a kick from a tom.
        Whiten("whiten", "Whiten") whiten: bool = true, Range::Switch;
        /// The least time between two hits of one template.
        HoldOff("hold_off", "Hold Off") hold_off_ms: f32 = 40.0, Range::time_ms(5.0, 2000.0);
        /// The note that template 1 sends.
        Note1("note_1", "Note 1") note_1: u8 = 36, MIDI;
        /// The note that template 2 sends.
        Note2("note_2", "Note 2") note_2: u8 = 38, MIDI;
        /// The note that template 3 sends.
        Note3("note_3", "Note 3") note_3: u8 = 42, MIDI;
        /// The note that template 4 sends.
        Note4("note_4", "Note 4") note_4: u8 = 45, MIDI;
        /// What the audio output carries.
        Monitor("monitor", "Monitor") monitor: Monitor = Monitor::Input, Range::Choice(Monitor::NAMES);
    }
    Convolve {
        /// Noise under the ADSR shape, the bare shape, or the loaded file.
        Kernel("kernel", "Kernel") kernel: KernelSource = KernelSource::Noise, Range::Choice(KernelSource::NAMES);
        /// The shape's length at the Sustain level.
        SustainTime("sustain_time", "Sustain Time") sustain_time_ms: f32 = 200.0, STAGE;
        /// Puts the ADSR shape on the file.
        ShapeFile("shape_file", "Shape File") shape_file: bool = false, Range::Switch;
        /// Trims the beginning, with a short fade.
        Start("start", "Start") start_percent: f32 = 0.0, SHARE;
        /// Trims the end, with a short fade.
        End("end", "End") end_percent: f32 = 100.0, SHARE;
        /// Makes the kernel longer and darker, or shorter and brighter, like tape.
        Stretch("stretch", "Stretch") stretch_percent: f32 = 100.0, Range::Continuous { min: 25.0, max: 400.0, power: 2.0, unit: Unit::Percent };
        /// Plays the kernel backwards.
        Reverse("reverse", "Reverse") reverse: bool = false, Range::Switch;
        /// Silence before the kernel.
        PreDelay("pre_delay", "Pre-delay") pre_delay_ms: f32 = 0.0, Range::time_ms(0.0, 1000.0);
        /// Removes lows from the kernel, at 12 dB an octave.
        LowCut("low_cut", "Low Cut") low_cut_hz: f32 = 19.0, Range::cut_hz(19.0, 20_000.0);
        /// Removes highs from the kernel, at 12 dB an octave.
        HighCut("high_cut", "High Cut") high_cut_hz: f32 = 21_000.0, Range::cut_hz(20.0, 21_000.0);
        /// Stereo width of the wet signal. 0 is mono.
        Width("width", "Width") width_percent: f32 = 100.0, Range::percent(0.0, 200.0);
        /// Gives Noise and every file the same loudness. Off keeps a file's taps as stored.
        Normalize("normalize", "Normalize") normalize: bool = true, Range::Switch;
        /// The meaning of a four-channel file's channels.
        ChannelOrder("channel_order", "Channel Order") channel_order: ChannelOrder = ChannelOrder::LlLrRlRr, Range::Choice(ChannelOrder::NAMES);
    }
}

impl Param {
    /// The identifier under which hosts store the parameter.
    pub fn id(self) -> &'static str {
        ROWS[self as usize].id
    }

    /// The name that users see.
    pub fn name(self) -> &'static str {
        ROWS[self as usize].name
    }

    /// What the parameter does, in a line.
    pub fn help(self) -> &'static str {
        ROWS[self as usize].help.trim_start()
    }

    pub(crate) fn group(self) -> Group {
        ROWS[self as usize].group
    }

    pub(crate) fn range(self) -> Range {
        ROWS[self as usize].range
    }

    pub(crate) fn default_plain(self) -> f32 {
        Settings::default().get(self)
    }
}

impl Settings {
    /// These settings with every field brought into its range.
    pub(crate) fn validated(mut self) -> Self {
        for &param in Param::ALL {
            let (min, max) = param.range().bounds();
            if !(min..=max).contains(&self.get(param)) {
                self.set(param, self.get(param));
            }
        }
        self
    }

    /// The low and high cut frequencies, where they are not Off.
    pub(crate) fn cuts_hz(&self) -> [Option<f32>; 2] {
        [self.low_cut_hz, self.high_cut_hz].map(|hz| CUT_BAND_HZ.contains(&hz).then_some(hz))
    }

    /// The note of each template.
    pub(crate) fn notes(&self) -> [u8; 4] {
        [self.note_1, self.note_2, self.note_3, self.note_4]
    }
}
