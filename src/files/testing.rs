//! Damage for the parsers' tests.

/// `count` copies of `sound`, each with a few seeded faults. `CONVELOPE_FUZZ=100` makes a hundred
/// times as many.
pub fn damaged(sound: &[u8], count: usize) -> impl Iterator<Item = Vec<u8>> {
    let times = std::env::var("CONVELOPE_FUZZ").map_or(1, |times| times.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(sound.len() as u64);
    (0..count * times).map(move |_| {
        let mut bytes = sound.to_vec();
        for _ in 0..random.usize(1..4) {
            // Headers are where the decisions are.
            let reach = if random.bool() { 100 } else { usize::MAX };
            let at = random.usize(..=bytes.len().min(reach));
            let end = bytes.len().min(at + [1, 1, 2, 4, 8][random.usize(..5)]);
            match random.u8(..10) {
                0 => bytes.truncate(at),
                1 => drop(bytes.drain(at..end)),
                2 => bytes.insert(at, random.u8(..)),
                3 => bytes[at..end].fill(0),
                4 => bytes[at..end].fill(0xFF),
                5 => bytes[at..end].fill_with(|| random.alphanumeric() as u8),
                6 => bytes[at..end].fill_with(|| random.u8(..)),
                _ => bytes[at..end].iter_mut().for_each(|byte| *byte ^= 1 << random.u8(..8)),
            }
        }
        bytes
    })
}
