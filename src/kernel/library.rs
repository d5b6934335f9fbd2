//! The audio that an instance has loaded or learned.
//!
//! The audio thread reads only the revisions and the learning slot, which are atomics.

use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) const TEMPLATE_SLOTS: usize = 4;

/// Audio at its original rate.
#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    /// What the editor calls it: a file's name, without its folder.
    pub name: String,
    /// Frames a second.
    pub rate_hz: u32,
    /// One, two or four channels of equal length, not empty, with finite samples.
    pub channels: Vec<Vec<f32>>,
}

impl Clip {
    /// The length of each channel.
    pub fn frames(&self) -> usize {
        self.channels.first().map_or(0, Vec::len)
    }
}

/// Everything loaded, at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Clips {
    /// Convolve mode's file.
    pub response: Option<Arc<Clip>>,
    /// Match mode's sounds.
    pub templates: [Option<Arc<Clip>>; TEMPLATE_SLOTS],
}

/// Loaded audio, shared between the host's threads, the editor and the kernel thread.
#[derive(Default)]
pub struct Library {
    clips: Mutex<Clips>,
    response_revision: AtomicU64,
    template_revision: AtomicU64,
    /// The slot that is to learn the next sound, plus one, or 0.
    learning: AtomicUsize,
}

impl Library {
    /// A library that starts with `clips`.
    pub fn new(clips: Clips) -> Arc<Self> {
        Arc::new(Self { clips: Mutex::new(clips), ..Self::default() })
    }

    fn lock(&self) -> MutexGuard<'_, Clips> {
        self.clips.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What is loaded now. Locks.
    pub fn clips(&self) -> Clips {
        self.lock().clone()
    }

    /// Changes what is loaded. The processor notices at its next block. Locks.
    pub fn edit(&self, change: impl FnOnce(&mut Clips)) {
        let mut clips = self.lock();
        let before = clips.clone();
        change(&mut clips);
        if clips.response != before.response {
            self.response_revision.fetch_add(1, Release);
        }
        if clips.templates != before.templates {
            self.template_revision.fetch_add(1, Release);
        }
    }

    /// Changes whenever the response does.
    pub(crate) fn response_revision(&self) -> u64 {
        self.response_revision.load(Acquire)
    }

    /// Changes whenever a template does.
    pub(crate) fn template_revision(&self) -> u64 {
        self.template_revision.load(Acquire)
    }

    /// Has `slot` learn the next sound, or with `None` calls that off.
    pub fn set_learning(&self, slot: Option<usize>) {
        self.learning
            .store(slot.filter(|&slot| slot < TEMPLATE_SLOTS).map_or(0, |slot| slot + 1), Release);
    }

    /// The slot that is waiting for a sound, or recording one.
    pub fn learning(&self) -> Option<usize> {
        self.learning.load(Acquire).checked_sub(1)
    }
}
