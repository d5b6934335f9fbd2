//! Work that would hold up a frame: reading files and designing long kernels.

use crossbeam_channel::{Receiver, TryRecvError, bounded};
use egui::Context;
use std::task::Poll;
use std::thread::{Builder, JoinHandle};

/// A thread a job. All are joined when the window closes, since the host may then unload the code
/// that they run.
pub(super) struct Workers {
    context: Context,
    threads: Vec<JoinHandle<()>>,
}

/// A job's result to come. Dropping it does not wait.
pub(super) struct Pending<T>(Receiver<T>);

impl Workers {
    pub fn new(context: &Context) -> Self {
        Self { context: context.clone(), threads: Vec::new() }
    }

    /// Starts `job`, and repaints when it is done.
    pub fn spawn<T: Send + 'static>(
        &mut self,
        job: impl FnOnce() -> T + Send + 'static,
    ) -> Pending<T> {
        for finished in self.threads.extract_if(.., |thread| thread.is_finished()) {
            let _ = finished.join();
        }
        let (context, (sender, receiver)) = (self.context.clone(), bounded(1));
        let thread = Builder::new().name("convelope-editor".into()).spawn(move || {
            // Nobody may want the result any more.
            let _ = sender.send(job());
            context.request_repaint();
        });
        self.threads.extend(thread.ok());
        Pending(receiver)
    }

    /// Waits for every job, and says whether there was one.
    pub fn join(&mut self) -> bool {
        self.threads.drain(..).map(JoinHandle::join).count() > 0
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.join();
    }
}

impl<T> Pending<T> {
    /// Ready with `None` if the job's thread could not start, or died.
    pub fn poll(&self) -> Poll<Option<T>> {
        match self.0.try_recv() {
            Err(TryRecvError::Empty) => Poll::Pending,
            result => Poll::Ready(result.ok()),
        }
    }
}

/// A value that a worker makes anew when its key changes. One job runs at a time, so during a drag
/// the newest key wins.
pub(super) struct Cached<K, V> {
    key: Option<K>,
    value: Option<V>,
    job: Option<Pending<V>>,
}

impl<K, V> Default for Cached<K, V> {
    fn default() -> Self {
        Self { key: None, value: None, job: None }
    }
}

impl<K: PartialEq, V: Send + 'static> Cached<K, V> {
    /// The latest value, which may be that of an earlier key.
    pub fn get(
        &mut self,
        workers: &mut Workers,
        key: K,
        make: impl FnOnce() -> V + Send + 'static,
    ) -> Option<&V> {
        if let Some(Poll::Ready(value)) = self.job.as_ref().map(Pending::poll) {
            (self.value, self.job) = (value, None);
        }
        if self.job.is_none() && self.key.as_ref() != Some(&key) {
            (self.key, self.job) = (Some(key), Some(workers.spawn(make)));
        }
        self.value.as_ref()
    }
}
