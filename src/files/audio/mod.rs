//! Audio files in, told by their content, and WAV files out.

mod alac;
mod caf;
mod clip;
mod packets;
mod pcm;
#[cfg(test)]
mod tests;
mod wav;
mod writer;

pub(super) use clip::check_clip;
pub use clip::load_clip;
pub use writer::write_wav;
pub(crate) use writer::{Encoding, WavWriter};

use super::error::open;
use super::{At, FileError, Problem};
use alac::Alac;
use packets::Packets;
use pcm::Pcm;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

/// What a file dialog should offer, in lower case. Loading itself ignores the extension.
pub const AUDIO_EXTENSIONS: &[&str] = &[
    "wav", "wave", "bwf", "rf64", "amb", "aif", "aiff", "aifc", "flac", "caf", "ogg", "oga", "mp3",
];

/// Far more than any real file has ahead of its audio.
const MOST_CHUNKS: usize = 10_000;

/// What a file's header says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Format {
    pub rate_hz: u32,
    pub channels: usize,
    /// Not every file gives its length, and no memory is set aside on its word.
    pub frames: Option<u64>,
}

trait Decoder {
    fn format(&self) -> Format;
    /// Replaces the content of `channels` with the next few frames. False at the end.
    fn decode(&mut self, channels: &mut Vec<Vec<f32>>) -> Result<bool, Problem>;
}

/// Reads a file of any length a piece at a time.
pub(crate) struct AudioReader {
    path: PathBuf,
    decoder: Box<dyn Decoder>,
    decoded: Vec<Vec<f32>>,
    /// How much of `decoded` has been handed out.
    used_frames: usize,
    ended: bool,
}

impl AudioReader {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let decoder = decoder_for(path).at(path)?;
        Ok(Self { path: path.into(), decoder, decoded: Vec::new(), used_frames: 0, ended: false })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn format(&self) -> Format {
        self.decoder.format()
    }

    /// Appends up to `frames` to each of `channels`. Returns how many, which is fewer only at the
    /// end of the file.
    pub fn read(&mut self, channels: &mut [Vec<f32>], frames: usize) -> Result<usize, FileError> {
        let mut done = 0;
        while done < frames && !self.ended {
            let ready = self.decoded.first().map_or(0, Vec::len) - self.used_frames;
            let count = ready.min(frames - done);
            for (channel, decoded) in channels.iter_mut().zip(&self.decoded) {
                channel.extend_from_slice(&decoded[self.used_frames..][..count]);
            }
            (done, self.used_frames) = (done + count, self.used_frames + count);
            if ready == 0 {
                self.used_frames = 0;
                self.ended = !self.decoder.decode(&mut self.decoded).at(&self.path)?;
            }
        }
        Ok(done)
    }
}

fn decoder_for(path: &Path) -> Result<Box<dyn Decoder>, Problem> {
    let (mut file, length) = open(path)?;
    let mut start = Vec::new();
    file.by_ref().take(4096).read_to_end(&mut start)?;
    file.rewind()?;
    if caf::is_alac(&start) {
        return Ok(Box::new(Alac::new(file, length)?));
    }
    let begins = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark.as_bytes()));
    // Symphonia would search on, and can take stray bytes in any file for an MP3 frame.
    let padding = start.iter().take_while(|&&byte| byte == 0).count();
    let is_mpeg = matches!(start[padding..], [0xFF, 0xE0..=0xFD, ..]);
    let layout = if begins(&["RIFF", "RIFX", "RF64", "BW64"]) {
        wav::read_header(&mut file, length)?
    } else if begins(&["caff"]) {
        caf::read_header(&mut file, length)?
    } else if is_mpeg || begins(&["FORM", "fLaC", "OggS", "ID3"]) {
        None
    } else {
        return Err(not_audio());
    };
    Ok(match layout {
        Some(layout) => Box::new(Pcm::new(file, layout)?),
        None => Box::new(Packets::new(file, length)?),
    })
}

fn short_of(found_bytes: u64, declared_bytes: u64) -> Problem {
    Problem::Truncated(format!("it has {found_bytes} of its {declared_bytes} bytes of audio"))
}

fn not_audio() -> Problem {
    Problem::Unfit("it is not a WAV, AIFF, FLAC, CAF, Ogg Vorbis or MP3 file".into())
}
