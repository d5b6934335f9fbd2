//! MIDI between the host and the processor. Nothing here allocates after [`Events::new`].

use crate::processor::{Event, Message};
use crate::settings::{Mode, Settings, Source};
use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::NoteEvent;
use std::collections::VecDeque;

type HostEvent = NoteEvent<()>;

/// VST3 has no controller events, so the framework stands 2,080 parameters in for them. Some hosts
/// send every one's value when the plugin loads.
pub(super) const CAPACITY: usize = 8192;
/// More controllers at zero than this, on one frame, are that flood and no performance. Passed on,
/// they would mute and detune the next instrument.
const FLOOD: usize = 512;

pub(super) struct Events {
    received: Vec<HostEvent>,
    /// What the processor understands of `received`.
    pub incoming: Vec<Event>,
    /// What the processor made in this block.
    pub made: Vec<Event>,
    /// Incoming events on their way out, delayed like the audio, each with the frame it is due.
    passing: VecDeque<(u64, HostEvent)>,
    /// Frames since activation.
    clock: u64,
}

impl Events {
    pub fn new() -> Self {
        Self {
            received: Vec::with_capacity(CAPACITY),
            incoming: Vec::with_capacity(CAPACITY),
            made: Vec::with_capacity(CAPACITY),
            passing: VecDeque::with_capacity(2 * CAPACITY),
            clock: 0,
        }
    }

    /// Events still in the delay leave at once, so that no note is left without its note-off.
    pub fn reset(&mut self) {
        self.passing.iter_mut().for_each(|(due, _)| *due = 0);
    }

    #[inline]
    pub fn receive(&mut self, events: impl Iterator<Item = HostEvent>) {
        self.received.clear();
        self.received.extend(events.take(CAPACITY));
        if self.received.iter().filter(|event| is_blank_controller(event)).count() > FLOOD {
            self.received.retain(|event| !is_blank_controller(event));
        }
        self.incoming.clear();
        self.incoming.extend(self.received.iter().filter_map(from_host));
    }

    /// Sends what was made and what is being passed on, in order of time.
    #[inline]
    pub fn send(
        &mut self,
        settings: &Settings,
        frames: usize,
        latency_frames: usize,
        mut send: impl FnMut(HostEvent),
    ) {
        for event in self.received.iter().filter(|event| !is_replaced(event, settings)) {
            let due = self.clock + u64::from(event.timing()) + latency_frames as u64;
            if self.passing.len() == self.passing.capacity()
                && let Some((_, oldest)) = self.passing.pop_front()
            {
                send(retimed(oldest, 0));
            }
            self.passing.push_back((due, *event));
        }
        // Notes and controllers are each in order already, and mix only while the mode changes.
        for sorted in 1..self.made.len() {
            let place =
                self.made[..sorted].partition_point(|event| event.frame <= self.made[sorted].frame);
            self.made[place..=sorted].rotate_right(1);
        }
        let mut made = self.made.drain(..).filter_map(to_host).peekable();
        let mut timing = 0;
        while let Some((due, event)) =
            self.passing.pop_front_if(|(due, _)| *due < self.clock + frames as u64)
        {
            timing = timing.max(due.saturating_sub(self.clock) as u32);
            while let Some(earlier) = made.next_if(|made| made.timing() < timing) {
                send(earlier);
            }
            send(retimed(event, timing));
        }
        made.for_each(send);
        self.clock += frames as u64;
    }
}

fn is_blank_controller(event: &HostEvent) -> bool {
    matches!(
        event,
        NoteEvent::MidiCC { timing: 0, value: 0.0, .. }
            | NoteEvent::MidiPitchBend { timing: 0, value: 0.0, .. }
            | NoteEvent::MidiChannelPressure { timing: 0, pressure: 0.0, .. }
    )
}

/// A controller that is smoothed onto its own number would fight with its raw form.
fn is_replaced(event: &HostEvent, settings: &Settings) -> bool {
    let smoothing =
        (settings.mode, settings.source, settings.bypass) == (Mode::Smooth, Source::MidiCc, false);
    smoothing
        && matches!(*event, NoteEvent::MidiCC { cc, .. } if cc == settings.cc_in && Some(cc) == settings.cc_out)
}

fn from_host(event: &HostEvent) -> Option<Event> {
    let message = match *event {
        NoteEvent::NoteOn { channel, key, velocity, .. } => Message::NoteOn {
            channel: channel.number().unwrap_or(0),
            key: key.number_or_middle_c(),
            velocity,
        },
        NoteEvent::NoteOff { channel, key, .. } => {
            Message::NoteOff { channel: channel.number(), key: key.number() }
        }
        NoteEvent::Choke { channel, key, .. } => {
            Message::Choke { channel: channel.number(), key: key.number() }
        }
        NoteEvent::MidiCC { channel, cc, value, .. } => {
            Message::Controller { channel, number: cc, value }
        }
        _ => return None,
    };
    Some(Event { frame: event.timing() as usize, message })
}

fn to_host(Event { frame, message }: Event) -> Option<HostEvent> {
    let (timing, voice_id) = (frame as u32, VoiceID::Wildcard);
    Some(match message {
        Message::NoteOn { channel, key, velocity } => NoteEvent::NoteOn {
            timing,
            voice_id,
            channel: Channel::Number(channel),
            key: Key::Number(key),
            velocity,
        },
        Message::NoteOff { channel, key } => {
            let (channel, key) = (Channel::Number(channel?), Key::Number(key?));
            NoteEvent::NoteOff { timing, voice_id, channel, key, velocity: 0.0 }
        }
        Message::Controller { channel, number, value } => {
            NoteEvent::MidiCC { timing, channel, cc: number, value }
        }
        Message::Choke { .. } | Message::Hit { .. } => return None,
    })
}

fn retimed(mut event: HostEvent, frame: u32) -> HostEvent {
    use NoteEvent::*;
    match &mut event {
        NoteOn { timing, .. }
        | NoteOff { timing, .. }
        | Choke { timing, .. }
        | PolyPressure { timing, .. }
        | PolyVolume { timing, .. }
        | PolyPan { timing, .. }
        | PolyTuning { timing, .. }
        | PolyVibrato { timing, .. }
        | PolyExpression { timing, .. }
        | PolyBrightness { timing, .. }
        | MidiChannelPressure { timing, .. }
        | MidiPitchBend { timing, .. }
        | MidiCC { timing, .. }
        | MidiProgramChange { timing, .. } => *timing = frame,
        _ => {}
    }
    event
}
