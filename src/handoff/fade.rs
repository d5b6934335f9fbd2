//! The crossfade.

/// Blends `old` into `new`, with `left` frames to go of a fade of `total`. The gains sum to one.
pub(crate) fn crossfade(old: &[f32], new: &mut [f32], left: usize, total: usize) {
    let (left, step) = (left as i32, 1.0 / total as f32);
    for ((new, old), frame) in new.iter_mut().zip(old).zip(1..left) {
        *new += (old - *new) * ((left - frame) as f32 * step);
    }
}
