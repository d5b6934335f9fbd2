//! The MIDI trigger: which keys are down, or held by a pedal.

use super::Edge;
use crate::processor::Message;
use crate::processor::chunk::unit;

const SUSTAIN_PEDAL: u8 = 64;
const ALL_SOUND_OFF: u8 = 120;
const RESET_CONTROLLERS: u8 = 121;
/// MIDI's mode messages, up to 127, imply it too.
const ALL_NOTES_OFF: u8 = 123;

/// A bit for each key.
#[derive(Clone, Copy, Default)]
struct Channel {
    down: u128,
    /// Let go while the pedal was down.
    sustained: u128,
    pedal: bool,
}

impl Channel {
    fn release(&mut self, keys: u128) {
        if self.pedal {
            self.sustained |= self.down & keys;
        }
        self.down &= !keys;
    }

    fn choke(&mut self, keys: u128) {
        self.down &= !keys;
        self.sustained &= !keys;
    }

    fn set_pedal(&mut self, down: bool) {
        self.pedal = down;
        if !down {
            self.sustained = 0;
        }
    }
}

#[derive(Default)]
pub(super) struct Keys {
    channels: [Channel; 16],
    velocity: f32,
}

impl Keys {
    /// The velocity of the last note, if any note is sounding.
    pub fn sounding(&self) -> Option<f32> {
        self.channels
            .iter()
            .any(|channel| channel.down | channel.sustained != 0)
            .then_some(self.velocity)
    }

    pub fn apply(&mut self, message: Message) -> Option<Edge> {
        let bit = |key: Option<u8>| key.map_or(u128::MAX, |key| 1 << (key & 127));
        let mut each = |channel: Option<u8>, change: &dyn Fn(&mut Channel)| match channel {
            Some(channel) => change(&mut self.channels[usize::from(channel & 15)]),
            None => self.channels.iter_mut().for_each(change),
        };
        let mut cut = false;
        match message {
            Message::NoteOn { channel, key, velocity } if velocity > 0.0 => {
                each(Some(channel), &|channel| channel.down |= bit(Some(key)));
                self.velocity = unit(velocity);
                return Some(Edge::Open { velocity: self.velocity });
            }
            Message::NoteOn { channel, key, .. } => {
                each(Some(channel), &|channel| channel.release(bit(Some(key))))
            }
            Message::NoteOff { channel, key } => {
                each(channel, &|channel| channel.release(bit(key)))
            }
            Message::Choke { channel, key } => {
                each(channel, &|channel| channel.choke(bit(key)));
                cut = true;
            }
            Message::Controller { channel, number, value } => match number {
                SUSTAIN_PEDAL => each(Some(channel), &|channel| channel.set_pedal(value >= 0.5)),
                RESET_CONTROLLERS => each(Some(channel), &|channel| channel.set_pedal(false)),
                ALL_NOTES_OFF.. => each(Some(channel), &|channel| channel.release(u128::MAX)),
                ALL_SOUND_OFF => {
                    each(Some(channel), &|channel| channel.choke(u128::MAX));
                    cut = true;
                }
                _ => return None,
            },
            Message::Hit { .. } => return None,
        }
        self.sounding().is_none().then_some(if cut { Edge::Cut } else { Edge::Close })
    }
}
