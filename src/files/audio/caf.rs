//! The header of a CAF file. Symphonia refuses one that was streamed or ends in a byte of padding,
//! so it is left only the compressed kinds other than Apple Lossless. Numbers are big-endian.

use super::pcm::{Layout, Sample};
use super::{Format, Problem};
use std::io::{Read, Seek, SeekFrom};

/// The file's mark and version, and the ID and size of the description, which comes first.
const DESCRIPTION_AT: usize = 20;
const IS_FLOAT: u32 = 1;
const IS_LITTLE_ENDIAN: u32 = 2;

/// Where and how the samples are stored, or `None` if they are compressed.
pub(super) fn read_header(
    mut file: impl Read + Seek,
    length: u64,
) -> Result<Option<Layout>, Problem> {
    let mut start = [0; DESCRIPTION_AT + 32];
    file.read_exact(&mut start)?;
    let words = start[DESCRIPTION_AT..].as_chunks().0;
    let word = |index: usize| u32::from_be_bytes(words[index]);
    let rate_hz = f64::from_bits(u64::from(word(0)) << 32 | u64::from(word(1))).round() as u32;
    let [flags, frame_bytes, channels, bits] = [3, 4, 6, 7].map(word);
    let sample = match (&words[2], flags & IS_FLOAT != 0, bits) {
        (b"lpcm", false, 8 | 16 | 24 | 32 | 64) => Sample::Signed { has_padding: false },
        (b"lpcm", true, 32) => Sample::Single,
        (b"lpcm", true, 64) => Sample::Double,
        (b"alaw", _, 8) => Sample::ALaw,
        (b"ulaw", _, 8) => Sample::MuLaw,
        _ => return Ok(None),
    };
    let (start, size) = find_data(file, length)?;
    let format = Format { rate_hz, channels: channels as usize, frames: None };
    let (sample_bytes, big_endian) = (bits as usize / 8, flags & IS_LITTLE_ENDIAN == 0);
    Layout { format, start, sample, sample_bytes, big_endian }
        .sized(size, frame_bytes.into())
        .map(Some)
}

/// Whether a file that begins with `start` holds Apple Lossless.
pub(super) fn is_alac(start: &[u8]) -> bool {
    start.starts_with(b"caff")
        && start.get(DESCRIPTION_AT + 8..DESCRIPTION_AT + 12) == Some(b"alac")
}

/// The position and size of the samples.
pub(super) fn find_data(file: impl Read + Seek, length: u64) -> Result<(u64, u64), Problem> {
    let missing = || Problem::Truncated("it ends before any audio".into());
    let (body, size) = find_chunk(file, length, b"data")?.ok_or_else(missing)?;
    let left = length.saturating_sub(body);
    if size > left && size != u64::MAX {
        return Err(super::short_of(left, size));
    }
    // A count of edits comes before the samples.
    Ok((body + 4, size.min(left).saturating_sub(4)))
}

/// The position of a chunk's body, where `file` is left, and the size that it claims.
pub(super) fn find_chunk(
    mut file: impl Read + Seek,
    length: u64,
    wanted: &[u8; 4],
) -> Result<Option<(u64, u64)>, Problem> {
    let mut position = 8;
    for _ in 0..super::MOST_CHUNKS {
        if position >= length {
            break;
        }
        let (mut id, mut size) = ([0; 4], [0; 8]);
        file.seek(SeekFrom::Start(position))?;
        file.read_exact(&mut id).and_then(|()| file.read_exact(&mut size))?;
        let (body, size) = (position + 12, u64::from_be_bytes(size));
        if &id == wanted {
            return Ok(Some((body, size)));
        }
        position = body.saturating_add(size);
    }
    Ok(None)
}
