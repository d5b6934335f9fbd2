//! Every other format, through Symphonia. A player skips what it cannot decode. That would move the
//! rest of a response in time, so here it is an error.

use super::{Decoder, Format, Problem, not_audio};
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Take};
use std::panic::{AssertUnwindSafe, catch_unwind};
use symphonia::core::codecs::audio::well_known::{CODEC_ID_MP3, CODEC_ID_VORBIS};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

pub(super) struct Packets {
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track_id: u32,
    format: Format,
    decoded_frames: u64,
}

impl Packets {
    pub fn new(file: File, length: u64) -> Result<Self, Problem> {
        let stream =
            MediaSourceStream::new(Box::new(Untagged::new(file, length)?), Default::default());
        let probe = symphonia::default::get_probe();
        let reader = guarded(|| {
            probe.probe(&Default::default(), stream, Default::default(), Default::default())
        })?;
        let track = reader.default_track(TrackType::Audio).ok_or_else(not_audio)?;
        let codec = track.codec_params.as_ref().and_then(|codec| codec.audio());
        let codec = codec.ok_or_else(not_audio)?;
        let options = AudioDecoderOptions::default().verify(true);
        let decoder =
            guarded(|| symphonia::default::get_codecs().make_audio_decoder(codec, &options))?;
        // Without an encoder's tag, the length of an MP3 is only an estimate.
        let is_exact = codec.codec != CODEC_ID_MP3 || track.delay.is_some();
        let channels = decoder.codec_params().channels.as_ref();
        let format = Format {
            rate_hz: codec.sample_rate.unwrap_or(0),
            channels: channels.map_or(0, |channels| channels.count()),
            frames: track.num_frames.filter(|_| is_exact),
        };
        // Symphonia 0.6 gets the first frames of these wrong, and a response's first frames matter.
        if codec.codec == CODEC_ID_VORBIS && format.channels > 2 {
            return Err(problem(Error::Unsupported("Vorbis with more than two channels")));
        }
        Ok(Self { track_id: track.id, reader, decoder, format, decoded_frames: 0 })
    }

    fn check_complete(&mut self) -> Result<(), Problem> {
        let found = self.decoded_frames;
        if let Some(frames) = self.format.frames.filter(|&frames| found < frames) {
            let detail = format!("only {found} of its {frames} frames can be read");
            return Err(Problem::Truncated(detail));
        }
        if self.decoder.finalize().verify_ok == Some(false) {
            return Err(Problem::Damaged("its audio does not match its checksum".into()));
        }
        Ok(())
    }
}

impl Decoder for Packets {
    fn format(&self) -> Format {
        self.format
    }

    fn decode(&mut self, channels: &mut Vec<Vec<f32>>) -> Result<bool, Problem> {
        channels.iter_mut().for_each(Vec::clear);
        let Some(packet) = guarded(|| self.reader.next_packet())? else {
            return self.check_complete().map(|()| false);
        };
        if packet.track_id == self.track_id {
            let rate_hz = guarded(|| {
                let audio = self.decoder.decode(&packet)?;
                audio.copy_to_vecs_planar(channels);
                Ok(audio.spec().rate())
            })?;
            if (rate_hz, channels.len()) != (self.format.rate_hz, self.format.channels) {
                return Err(problem(Error::ResetRequired));
            }
            self.decoded_frames += channels.first().map_or(0, Vec::len) as u64;
        }
        Ok(true)
    }
}

/// A file without any ID3v1 tag at its end. Symphonia takes one for part of a FLAC's last frame.
struct Untagged {
    content: Take<File>,
    length: u64,
}

impl Untagged {
    fn new(mut file: File, length: u64) -> io::Result<Self> {
        let (tag_at, mut mark) = (length.saturating_sub(128), [0; 3]);
        file.seek(SeekFrom::Start(tag_at))?;
        file.read_exact(&mut mark)?;
        file.rewind()?;
        let length = if &mark == b"TAG" { tag_at } else { length };
        Ok(Self { content: file.take(length), length })
    }
}

impl Read for Untagged {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.content.read(bytes)
    }
}

impl Seek for Untagged {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match to {
            SeekFrom::Start(position) if position > self.length => {
                Err(ErrorKind::UnexpectedEof.into())
            }
            _ => self.content.seek(to),
        }
    }
}

impl MediaSource for Untagged {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length)
    }
}

/// Some damaged files make Symphonia panic, which must not take a host down with it.
pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Problem> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|_| Problem::Damaged("the decoder cannot make sense of it".into()))?
        .map_err(problem)
}

fn problem(error: Error) -> Problem {
    match error {
        Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            Problem::Truncated("it ends in the middle of its data".into())
        }
        // An invalid input is a seek to before the start, on the word of a wrong size.
        Error::IoError(error)
            if error.raw_os_error().is_some() && error.kind() != ErrorKind::InvalidInput =>
        {
            error.into()
        }
        Error::DecodeError(detail) => Problem::Damaged(detail.into()),
        Error::Unsupported(detail) => Problem::Unfit(format!(
            "its encoding is not supported ({detail}); save it as WAV or FLAC"
        )),
        Error::ResetRequired => {
            Problem::Unfit("it joins several streams; save it as WAV or FLAC".into())
        }
        other => Problem::Damaged(other.to_string()),
    }
}
