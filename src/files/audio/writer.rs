//! WAV files of any length. One that outgrows 4 GiB becomes RF64.

use super::wav::{TAG_EXTENSIBLE, TAG_FLOAT, TAG_INTEGER};
use crate::files::output::Output;
use crate::files::{At, FileError, Problem};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

const PIECE_BYTES: usize = 1 << 16;
/// What follows the format tag in an extensible header.
const GUID_REST: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xAA, 0, 0x38, 0x9B, 0x71];

/// How a sample is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Integer16,
    Integer24,
    Float32,
}

impl Encoding {
    pub fn bytes(self) -> usize {
        match self {
            Self::Integer16 => 2,
            Self::Integer24 => 3,
            Self::Float32 => 4,
        }
    }

    /// Appends the nearest value that can be stored, little-endian.
    pub fn append(self, sample: f32, bytes: &mut Vec<u8>) {
        if self == Self::Float32 {
            return bytes.extend(sample.to_le_bytes());
        }
        let scale = (1 << (8 * self.bytes() - 1)) as f32;
        let whole = (sample * scale).round().clamp(-scale, scale - 1.0) as i32;
        bytes.extend(&whole.to_le_bytes()[..self.bytes()]);
    }

    /// The sample that [`Self::append`] stored as `bytes`.
    pub fn value(self, bytes: &[u8]) -> f32 {
        let mut word = [0; 4];
        word[4 - bytes.len()..].copy_from_slice(bytes);
        match self {
            Self::Float32 => f32::from_le_bytes(word),
            _ => i32::from_le_bytes(word) as f32 / -(i32::MIN as f32),
        }
    }
}

/// Nothing appears at the path until [`Self::finish`].
pub(crate) struct WavWriter {
    path: PathBuf,
    output: Output,
    rate_hz: u32,
    channels: usize,
    encoding: Encoding,
    frames: u64,
    pending: Vec<u8>,
}

impl WavWriter {
    pub fn create(
        path: &Path,
        rate_hz: u32,
        channels: usize,
        encoding: Encoding,
    ) -> Result<Self, FileError> {
        let output = Output::create(path).at(path)?;
        let pending = header(rate_hz, channels, encoding, 0);
        Ok(Self { path: path.into(), output, rate_hz, channels, encoding, frames: 0, pending })
    }

    /// Appends as many frames as the longest channel has. The others are padded with silence.
    pub fn write(&mut self, channels: &[impl AsRef<[f32]>]) -> Result<(), FileError> {
        debug_assert_eq!(channels.len(), self.channels);
        let frames = channels.iter().map(|channel| channel.as_ref().len()).max().unwrap_or(0);
        for frame in 0..frames {
            for channel in channels {
                let sample = channel.as_ref().get(frame).copied().unwrap_or(0.0);
                self.encoding.append(sample, &mut self.pending);
            }
            if self.pending.len() >= PIECE_BYTES {
                self.output.file().write_all(&self.pending).at(&self.path)?;
                self.pending.clear();
            }
        }
        self.frames += frames as u64;
        Ok(())
    }

    pub fn finish(mut self) -> Result<(), FileError> {
        if self.frames * (self.channels * self.encoding.bytes()) as u64 % 2 == 1 {
            self.pending.push(0);
        }
        let header = header(self.rate_hz, self.channels, self.encoding, self.frames);
        let file = self.output.file();
        file.write_all(&self.pending).at(&self.path)?;
        file.rewind().and_then(|()| file.write_all(&header)).at(&self.path)?;
        self.output.commit().at(&self.path)
    }
}

/// Writes a 32-bit float WAV file, whole or not at all. Short channels are padded with silence.
pub fn write_wav(path: &Path, rate_hz: u32, channels: &[Vec<f32>]) -> Result<(), FileError> {
    if channels.is_empty() {
        return Err(Problem::Unfit("there are no channels to write".into())).at(path);
    }
    let mut writer = WavWriter::create(path, rate_hz, channels.len(), Encoding::Float32)?;
    writer.write(channels)?;
    writer.finish()
}

/// All that precedes the samples. Its length does not depend on `frames`: a small file keeps the
/// room for RF64's sizes as a chunk of junk.
pub(super) fn header(rate_hz: u32, channels: usize, encoding: Encoding, frames: u64) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| [id, &(body.len() as u32).to_le_bytes(), body].concat();
    let (frame_bytes, bits) = ((channels * encoding.bytes()) as u16, 8 * encoding.bytes() as u16);
    let tag = if encoding == Encoding::Float32 { TAG_FLOAT } else { TAG_INTEGER };
    let mut format = Vec::new();
    format.extend(if channels > 2 { TAG_EXTENSIBLE } else { tag }.to_le_bytes());
    format.extend((channels as u16).to_le_bytes());
    format.extend(
        [rate_hz, rate_hz.saturating_mul(frame_bytes.into())].map(u32::to_le_bytes).concat(),
    );
    format.extend([frame_bytes, bits].map(u16::to_le_bytes).concat());
    if channels > 2 {
        // The size of the extension, the valid bits, and no speaker positions.
        format.extend([22, bits, 0, 0, tag].map(u16::to_le_bytes).concat());
        format.extend(GUID_REST);
    } else if tag == TAG_FLOAT {
        format.extend([0, 0]);
    }
    let mut chunks = chunk(b"fmt ", &format);
    if tag == TAG_FLOAT {
        chunks.extend(chunk(b"fact", &u32::try_from(frames).unwrap_or(u32::MAX).to_le_bytes()));
    }

    let data_bytes = frames * u64::from(frame_bytes);
    // "WAVE", the chunk of sizes, the chunks above and the data chunk.
    let riff_bytes = 4 + 36 + chunks.len() as u64 + 8 + data_bytes.next_multiple_of(2);
    let (mark, sizes, [riff_size, data_size]) = if riff_bytes < u32::MAX.into() {
        (b"RIFF", chunk(b"JUNK", &[0; 28]), [riff_bytes as u32, data_bytes as u32])
    } else {
        let mut sizes = [riff_bytes, data_bytes, frames].map(u64::to_le_bytes).concat();
        sizes.resize(28, 0);
        (b"RF64", chunk(b"ds64", &sizes), [u32::MAX; 2])
    };
    let (riff_size, data_size) = (riff_size.to_le_bytes(), data_size.to_le_bytes());
    [&mark[..], &riff_size, b"WAVE", &sizes, &chunks, b"data", &data_size].concat()
}
