//! Apple Lossless in a CAF file. Symphonia decodes the packets, but cannot find them if their table
//! is padded, as libsndfile's is. Numbers are big-endian.

use super::caf::{find_chunk, find_data};
use super::packets::guarded;
use super::{Decoder, Format, Problem};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Take};
use symphonia::core::codecs::audio::well_known::CODEC_ID_ALAC;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

pub(super) struct Alac {
    audio: Take<File>,
    decoder: Box<dyn AudioDecoder>,
    format: Format,
    /// The packets' sizes in bytes. Each takes seven bits a byte, until one has no top bit.
    sizes: std::vec::IntoIter<u8>,
    /// The frames that precede the sound, and those of the sound, that are still to come.
    priming_frames: u64,
    frames_left: u64,
}

impl Alac {
    pub fn new(mut file: File, length: u64) -> Result<Self, Problem> {
        let mut chunk = |id, name| {
            let missing = || Problem::Damaged(format!("it has no {name}"));
            let (_, size) = find_chunk(&mut file, length, id)?.ok_or_else(missing)?;
            let mut body = Vec::new();
            file.by_ref().take(size).read_to_end(&mut body)?;
            Ok::<_, Problem>(body)
        };
        let (cookie, table) = (chunk(b"kuki", "codec settings")?, chunk(b"pakt", "packet table")?);
        let Some((counts, sizes)) = table.split_first_chunk::<24>() else {
            return Err(Problem::Truncated("it ends in its packet table".into()));
        };
        let number = |bytes: &[u8]| bytes.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
        let (frames, priming_frames) = (number(&counts[8..16]), number(&counts[16..20]));

        let mut codec = AudioCodecParameters::new();
        codec.for_codec(CODEC_ID_ALAC).with_extra_data(cookie.into());
        let codecs = symphonia::default::get_codecs();
        let decoder = guarded(|| codecs.make_audio_decoder(&codec, &Default::default()))?;
        let codec = decoder.codec_params();
        let format = Format {
            rate_hz: codec.sample_rate.unwrap_or(0),
            channels: codec.channels.as_ref().map_or(0, |channels| channels.count()),
            frames: Some(frames),
        };
        if format.channels > 2 {
            return Err(Problem::Unfit(
                "programs disagree on the order of more than two channels in Apple Lossless; \
                 save it as WAV or FLAC"
                    .into(),
            ));
        }
        let (start, size) = find_data(&mut file, length)?;
        file.seek(SeekFrom::Start(start))?;
        let (audio, sizes) = (file.take(size), Vec::from(sizes).into_iter());
        Ok(Self { audio, decoder, format, sizes, priming_frames, frames_left: frames })
    }

    fn next_packet(&mut self) -> Result<Packet, Problem> {
        let (mut size, mut bytes) = (0, Vec::new());
        for byte in self.sizes.by_ref() {
            size = size << 7 | u64::from(byte & 0x7F);
            if byte < 0x80 {
                break;
            }
        }
        if size == 0 || size > self.audio.limit() {
            return Err(Problem::Truncated(format!(
                "its last {} frames are missing",
                self.frames_left
            )));
        }
        self.audio.by_ref().take(size).read_to_end(&mut bytes)?;
        Ok(Packet::new(0, Timestamp::ZERO, Duration::ZERO, bytes))
    }
}

impl Decoder for Alac {
    fn format(&self) -> Format {
        self.format
    }

    fn decode(&mut self, channels: &mut Vec<Vec<f32>>) -> Result<bool, Problem> {
        channels.iter_mut().for_each(Vec::clear);
        if self.frames_left == 0 {
            return Ok(false);
        }
        let packet = self.next_packet()?;
        guarded(|| self.decoder.decode(&packet).map(|audio| audio.copy_to_vecs_planar(channels)))?;
        let decoded = channels.first().map_or(0, Vec::len) as u64;
        let skipped = decoded.min(self.priming_frames);
        let kept = (decoded - skipped).min(self.frames_left);
        for channel in channels {
            channel.drain(..skipped as usize);
            channel.truncate(kept as usize);
        }
        self.priming_frames -= skipped;
        self.frames_left -= kept;
        Ok(true)
    }
}
