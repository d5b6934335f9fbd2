//! Steinberg's preset file: a header, the plugin's state, and a list of chunks that points to it.
//! Numbers are little-endian.

use crate::files::Problem;

pub(super) const MARK: &[u8] = b"VST3";
/// `ConvelopeConvolv` in hexadecimal. On Windows the framework swaps the ID's bytes into COM order
/// and hosts swap them back to print it, so this text is the same on every platform.
pub(super) const CLASS_ID: &[u8; 32] = b"436F6E76656C6F7065436F6E766F6C76";
/// The mark, the version, the class ID and the position of the list.
const HEADER_BYTES: u64 = 48;
/// A chunk's ID, position and size.
const ENTRY_BYTES: usize = 20;

pub(super) fn wrap(state: &[u8]) -> Vec<u8> {
    let (size, one) = (state.len() as u64, 1u32.to_le_bytes());
    let header = [MARK, &one, CLASS_ID, &(HEADER_BYTES + size).to_le_bytes()].concat();
    let entry = [&b"Comp"[..], &HEADER_BYTES.to_le_bytes(), &size.to_le_bytes()].concat();
    [&header, state, b"List", &one, &entry].concat()
}

/// The plugin's state.
pub(super) fn unwrap(file: &[u8]) -> Result<&[u8], Problem> {
    if file.get(8..40).is_some_and(|id| !id.eq_ignore_ascii_case(CLASS_ID)) {
        return Err(Problem::Unfit("it is a preset for another plugin".into()));
    }
    let position = |bytes: &[u8]| usize::try_from(u64::from_le_bytes(*bytes.first_chunk()?)).ok();
    let component = || {
        let list = file.get(position(file.get(40..)?)?..)?.strip_prefix(b"List")?;
        let mut entries = list.get(4..)?.chunks_exact(ENTRY_BYTES);
        let entry = entries.find(|entry| entry.starts_with(b"Comp"))?;
        file.get(position(&entry[4..])?..)?.get(..position(&entry[12..])?)
    };
    component().ok_or_else(|| Problem::Truncated("the plugin's state is not all there".into()))
}
