//! One chunk's way from input to output.

use super::chunk::Chunk;
use super::{ENVELOPE, FILTER, MATCH, MOST_HITS, Message, Processor, side, timing};
use crate::settings::{ListenTo, Mode, Trigger};

impl Processor {
    #[inline]
    pub(super) fn process_chunk(
        &mut self,
        chunk: &Chunk,
        audio: &mut [&mut [f32]],
        sidechain: &[&[f32]],
        emit: &mut impl FnMut(usize, Message),
    ) {
        let (frames, channels) = (chunk.frames, audio.len());
        self.untouched = false;
        let watched = self.probe.is_watched();
        let needs_dry = watched || self.mixer.needs_dry() || !self.path.is_alone(FILTER);
        self.delay.write(audio, frames);
        self.delay.read(&mut self.dry[..if needs_dry { channels } else { 0 }], frames);
        self.probe.note_events(chunk);

        self.listen(chunk, audio, sidechain, emit);
        self.filter.process(chunk, audio, emit);
        self.blend_paths(audio, frames);
        self.envelope.finish(frames);
        self.matcher.finish(frames);
        self.path.skip(frames);
        self.mixer.process(audio, &self.dry[..], frames);
        if watched {
            self.meter(chunk, audio[0], sidechain);
        }
    }

    /// Runs the detector and the envelope, which hear the input before it is delayed.
    #[inline]
    fn listen(
        &mut self,
        chunk: &Chunk,
        audio: &[&mut [f32]],
        sidechain: &[&[f32]],
        emit: &mut impl FnMut(usize, Message),
    ) {
        let (settings, side) = (chunk.settings, &mut self.side[0][..chunk.frames]);
        self.hits.clear();
        if timing::listens(settings) {
            side::mean(
                side::channels(settings.listen_to == ListenTo::Sidechain, audio, sidechain, chunk),
                side,
            );
            self.matcher.process(chunk, side, &mut |frame, message| {
                if let Message::Hit { slot, .. } = message {
                    self.probe.note_hit(slot);
                    if self.hits.len() < MOST_HITS {
                        self.hits.push((frame, message));
                    }
                }
                emit(frame, message);
            });
        } else {
            self.matcher.rest(chunk, emit);
        }
        if self.envelope.convolver.current().is_none() {
            return self.envelope.rest(chunk);
        }
        if matches!(settings.trigger, Trigger::Audio | Trigger::Sidechain) {
            side::peak(
                side::channels(settings.trigger == Trigger::Sidechain, audio, sidechain, chunk),
                side,
            );
        }
        self.envelope.process(chunk, side, &self.hits);
    }

    /// Turns the filter's output in `audio` into the wet signal. The other paths work on the
    /// delayed input.
    #[inline]
    fn blend_paths(&mut self, audio: &mut [&mut [f32]], frames: usize) {
        if self.path.is_alone(FILTER) {
            return;
        }
        for (channel, dry) in audio.iter_mut().zip(self.dry.iter()) {
            let (dry, wet) = (&dry[..frames], &mut self.wet[0][..frames]);
            if self.path.is_alone(ENVELOPE) {
                self.envelope.act(dry, channel);
                continue;
            }
            self.path.scale(FILTER, channel);
            if self.path.is_heard(ENVELOPE) {
                self.envelope.act(dry, wet);
                self.path.add(ENVELOPE, wet.iter().copied(), channel);
            }
            if self.path.is_heard(MATCH) {
                self.matcher.monitor(dry, wet);
                self.path.add(MATCH, wet.iter().copied(), channel);
            }
        }
    }

    fn meter(&mut self, chunk: &Chunk, output: &[f32], sidechain: &[&[f32]]) {
        let side = &mut self.side[0][..chunk.frames];
        side::peak(side::channels(true, &[], sidechain, chunk), side);
        let control: &[f32] = match chunk.settings.mode {
            Mode::Smooth => self.filter.smoothed_input(),
            Mode::Envelope => self.envelope.levels(),
            Mode::Match => self.matcher.scores(),
            Mode::Convolve => &[],
        };
        self.probe.record(chunk, [&self.dry[0], output, control, side], self.envelope.position());
    }
}
