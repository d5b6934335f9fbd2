//! One instance, as the host's audio thread sees it.

use crate::plugin::{Host, Plugin};
use anyhow::{Context, Result};
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::events::event_types::{MidiEvent, TransportEvent, TransportFlags};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, EventHeader, Match};
use clack_host::prelude::*;
use clack_host::process::StartedPluginAudioProcessor;
use clack_host::utils::{BeatTime, SecondsTime};

pub type Stereo = [Vec<f32>; 2];
/// A frame and a MIDI message.
pub type Midi = (usize, [u8; 3]);

pub(crate) struct Stream {
    pub processor: StartedPluginAudioProcessor<Host>,
    rate_hz: f64,
    block_frames: usize,
    /// The transport plays in 4/4 from activation.
    bpm: f64,
    position: usize,
    input: Stereo,
    sidechain: Stereo,
    input_ports: AudioPorts,
    output_ports: AudioPorts,
    sent: EventBuffer,
}

impl Stream {
    pub fn new(
        processor: StartedPluginAudioProcessor<Host>,
        rate_hz: f64,
        block_frames: usize,
    ) -> Self {
        let silence = || [vec![0.0; block_frames], vec![0.0; block_frames]];
        Self {
            processor,
            rate_hz,
            block_frames,
            bpm: 120.0,
            position: 0,
            input: silence(),
            sidechain: silence(),
            input_ports: AudioPorts::with_capacity(4, 2),
            output_ports: AudioPorts::with_capacity(2, 1),
            sent: EventBuffer::with_capacity(16_384),
        }
    }

    fn transport(&self) -> TransportEvent {
        let (beats, seconds) = (BeatTime::from_int(0), SecondsTime::from_int(0));
        TransportEvent {
            header: EventHeader::new_core(0, EventFlags::empty()),
            flags: TransportFlags::HAS_TEMPO
                | TransportFlags::HAS_BEATS_TIMELINE
                | TransportFlags::IS_PLAYING,
            song_pos_beats: BeatTime::from_float(
                self.position as f64 / self.rate_hz * self.bpm / 60.0,
            ),
            song_pos_seconds: seconds,
            tempo: self.bpm,
            tempo_inc: 0.0,
            loop_start_beats: beats,
            loop_end_beats: beats,
            loop_start_seconds: seconds,
            loop_end_seconds: seconds,
            bar_start: beats,
            bar_number: 0,
            time_signature_numerator: 4,
            time_signature_denominator: 4,
        }
    }
}

impl Plugin {
    fn stream(&mut self) -> Result<&mut Stream> {
        self.stream.as_mut().context("the plugin is not active")
    }

    /// Moves the transport to a frame of a song that has one tempo throughout.
    pub fn locate(&mut self, frame: usize, bpm: f64) -> Result<&mut Self> {
        let stream = self.stream()?;
        (stream.position, stream.bpm) = (frame, bpm);
        Ok(self)
    }

    /// Fills the sidechain of every block from now on with one value.
    pub fn hold_sidechain(&mut self, value: f32) -> Result<&mut Self> {
        self.stream()?.sidechain.iter_mut().for_each(|channel| channel.fill(value));
        Ok(self)
    }

    /// Sends a MIDI message at a frame of the next block. Calls must come in order of time.
    pub fn send(&mut self, frame: u32, message: [u8; 3]) {
        self.events.push(&MidiEvent::new(frame, 0, message));
    }

    /// Processes one block in place, without allocating. Returns whether the plugin must be called
    /// again even if it has gone quiet.
    pub fn process(&mut self, audio: [&mut [f32]; 2]) -> Result<bool> {
        let stream = self.stream.as_mut().context("the plugin is not active")?;
        let (frames, transport) = (audio[0].len(), stream.transport());
        for (input, channel) in stream.input.iter_mut().zip(&audio) {
            input[..frames].copy_from_slice(channel);
        }
        let inputs = [&mut stream.input, &mut stream.sidechain].map(|port| AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_input_only(
                port.iter_mut().map(|channel| InputChannel::variable(&mut channel[..frames])),
            ),
        });
        let output = AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(audio.into_iter()),
        };
        stream.sent.clear();
        let status = stream.processor.process(
            &stream.input_ports.with_input_buffers(inputs),
            &mut stream.output_ports.with_output_buffers([output]),
            &self.events.as_input(),
            &mut stream.sent.as_output(),
            None,
            Some(&transport),
        )?;
        self.events.clear();
        stream.position += frames;
        Ok(status == ProcessStatus::Continue)
    }

    /// Plays `input` on both channels as fast as it will go, with `midi` in order of time. Returns
    /// the audio and MIDI that come out.
    pub fn play(&mut self, input: &[f32], midi: &[Midi]) -> Result<(Stereo, Vec<Midi>)> {
        let (block_frames, mut sent) = (self.stream()?.block_frames, Vec::new());
        let [mut left, mut right] = [input.to_vec(), input.to_vec()];
        let blocks = left.chunks_mut(block_frames).zip(right.chunks_mut(block_frames));
        for ((left, right), start) in blocks.zip((0..).step_by(block_frames)) {
            for &(frame, message) in
                midi.iter().filter(|(frame, _)| (start..start + left.len()).contains(frame))
            {
                self.send((frame - start) as u32, message);
            }
            self.process([left, right])?;
            let events = self.stream()?.sent.iter();
            sent.extend(events.filter_map(|event| {
                Some((start + event.header().time() as usize, as_midi(event)?))
            }));
        }
        Ok(([left, right], sent))
    }

    /// The left channel of [`Self::play`] with no MIDI.
    pub fn play_left(&mut self, input: &[f32]) -> Result<Vec<f32>> {
        let ([left, _], _) = self.play(input, &[])?;
        Ok(left)
    }

    /// Clears the plugin's memory of its input, and returns the transport to the start.
    pub fn reset(&mut self) -> Result<()> {
        let stream = self.stream()?;
        stream.processor.reset();
        stream.position = 0;
        Ok(())
    }

    /// The reported tail, or `None` if it is endless.
    pub fn tail_frames(&mut self) -> Result<Option<usize>> {
        let tail: PluginTail = self.extension()?;
        Ok(match tail.get(&self.stream()?.processor.plugin_handle()) {
            TailLength::Finite(frames) => Some(frames as usize),
            TailLength::Infinite => None,
        })
    }
}

fn as_midi(event: &UnknownEvent) -> Option<[u8; 3]> {
    let note = |status: u8, pckn: Pckn, velocity: f64| match (pckn.channel, pckn.key) {
        (Match::Specific(channel), Match::Specific(key)) => {
            Some([status | channel as u8, key as u8, (velocity * 127.0).round() as u8])
        }
        _ => None,
    };
    match event.as_core_event()? {
        CoreEventSpace::NoteOn(on) => note(0x90, on.pckn(), on.velocity()),
        CoreEventSpace::NoteOff(off) => note(0x80, off.pckn(), off.velocity()),
        CoreEventSpace::Midi(midi) => Some(midi.data()),
        _ => None,
    }
}
