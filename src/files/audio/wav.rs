//! The header of a WAV file. Symphonia reads neither RF64 nor big-endian files, and refuses headers
//! that recorders do write, so it is left only the compressed kinds.

use super::pcm::{Layout, Sample};
use super::{Format, MOST_CHUNKS, Problem, not_audio, short_of};
use std::io::{BufReader, Read, Seek, SeekFrom};

pub(super) const TAG_INTEGER: u16 = 1;
pub(super) const TAG_FLOAT: u16 = 3;
const TAG_A_LAW: u16 = 6;
const TAG_MU_LAW: u16 = 7;
pub(super) const TAG_EXTENSIBLE: u16 = 0xFFFE;

/// What programs put for the data's size when they cannot go back to fill it in.
const UNKNOWN_SIZES: [u64; 4] = [0xFFFF_FFFF, 0x8000_0000, 0x7FFF_FFFF, 0x7FFF_F000];

/// Where and how the samples are stored, or `None` if they are compressed.
pub(super) fn read_header(file: impl Read + Seek, length: u64) -> Result<Option<Layout>, Problem> {
    let mut riff = Riff { file: BufReader::new(file), big_endian: false };
    let start = riff.bytes(0, 12)?;
    match start.get(8..) {
        Some(b"WAVE") => riff.big_endian = start.starts_with(b"RIFX"),
        Some([_, _, _, _]) => return Err(not_audio()),
        _ => return Err(Problem::Truncated("it ends inside its header".into())),
    }
    let (mut position, mut description, mut data, mut long_size) = (12, None, None, None);
    for _ in 0..MOST_CHUNKS {
        let header = riff.bytes(position, 8)?;
        if header.len() < 8 || description.is_some() && data.is_some() {
            break;
        }
        let (body, mut size) = (position + 8, riff.number(&header[4..]));
        match &header[..4] {
            b"fmt " => description = Some(riff.bytes(body, size.min(40))?),
            b"ds64" => long_size = riff.bytes(body, 16)?.get(8..).map(|size| riff.number(size)),
            b"data" => {
                size = long_size.filter(|_| size == 0xFFFF_FFFF).unwrap_or(size);
                let left = length.saturating_sub(body);
                let unfinished = size == 0 && !riff.is_chunk(body, length)?;
                let is_placeholder = |unknown: &u64| unknown.abs_diff(size) < 64 && size > left;
                if unfinished || size == 0xFFFF_FFFF || UNKNOWN_SIZES.iter().any(is_placeholder) {
                    size = left;
                } else if size > left {
                    return Err(short_of(left, size));
                }
                data = Some((body, size));
            }
            _ => {}
        }
        position = body + size;
        // An odd chunk is followed by a byte of padding, which some programs leave out.
        if size % 2 == 1 && (riff.is_chunk(position + 1, length)? || !riff.is_id(position)?) {
            position += 1;
        }
    }
    match (description, data) {
        (Some(description), Some(data)) => riff.layout(&description, data),
        (None, Some(_)) => Err(Problem::Damaged("it has no format chunk".into())),
        (_, None) => Err(Problem::Truncated("it ends before any audio".into())),
    }
}

struct Riff<R> {
    file: BufReader<R>,
    big_endian: bool,
}

impl<R: Read + Seek> Riff<R> {
    /// Fewer than `count` at the end of the file.
    fn bytes(&mut self, position: u64, count: u64) -> Result<Vec<u8>, Problem> {
        let mut bytes = Vec::new();
        self.file.seek(SeekFrom::Start(position))?;
        self.file.by_ref().take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn number(&self, bytes: &[u8]) -> u64 {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
    }

    fn is_id(&mut self, position: u64) -> Result<bool, Problem> {
        let id = self.bytes(position, 4)?;
        Ok(id.len() == 4 && id.iter().all(|byte| (b' '..=b'~').contains(byte)))
    }

    /// Whether a chunk that fits in the file begins at `position`.
    fn is_chunk(&mut self, position: u64, length: u64) -> Result<bool, Problem> {
        let size = self.bytes(position + 4, 4)?;
        Ok(self.is_id(position)? && position + 8 + self.number(&size) <= length)
    }

    fn layout(&self, chunk: &[u8], (start, size): (u64, u64)) -> Result<Option<Layout>, Problem> {
        let field = |offset: usize, bytes: usize| {
            let short = || Problem::Damaged("its format chunk is too short".into());
            chunk.get(offset..offset + bytes).map(|bytes| self.number(bytes)).ok_or_else(short)
        };
        let (channels, frame_bytes, bits) = (field(2, 2)?, field(12, 2)?, field(14, 2)?);
        let (tag, valid_bits) = match field(0, 2)? as u16 {
            TAG_EXTENSIBLE => (field(24, 4)? as u16, field(18, 2)?),
            tag => (tag, bits),
        };
        let sample = match (tag, bits) {
            (TAG_INTEGER, 1..=8) => Sample::Unsigned,
            (TAG_INTEGER, 9..=64) => {
                Sample::Signed { has_padding: valid_bits > 0 && valid_bits + 8 <= bits }
            }
            (TAG_FLOAT, 32) => Sample::Single,
            (TAG_FLOAT, 64) => Sample::Double,
            (TAG_A_LAW, 8) => Sample::ALaw,
            (TAG_MU_LAW, 8) => Sample::MuLaw,
            (TAG_INTEGER | TAG_FLOAT, _) => {
                return Err(Problem::Damaged(format!("its header gives {bits} bits a sample")));
            }
            _ => return Ok(None),
        };
        let format =
            Format { rate_hz: field(4, 4)? as u32, channels: channels as usize, frames: None };
        let (sample_bytes, big_endian) = (bits.div_ceil(8) as usize, self.big_endian);
        Layout { format, start, sample, sample_bytes, big_endian }
            .sized(size, frame_bytes)
            .map(Some)
    }
}
