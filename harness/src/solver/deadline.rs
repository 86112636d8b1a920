//! The stopping rule.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// Each thread of [`Deadline::wait_for`] holds a copy while it works.
static WORKING: LazyLock<Arc<()>> = LazyLock::new(Arc::default);

/// When a search must stop: after a time, once a flag is set, or by default never.
#[derive(Clone, Debug, Default)]
pub struct Deadline {
    end: Option<Instant>,
    flag: Option<Arc<AtomicBool>>,
}

impl Deadline {
    /// This long from now, or never for `None`.
    pub fn after(limit: Option<Duration>) -> Self {
        Self { end: limit.and_then(|limit| Instant::now().checked_add(limit)), flag: None }
    }

    /// The same deadline, which also passes once another thread sets `flag`.
    #[must_use]
    pub fn or_when(self, flag: Arc<AtomicBool>) -> Self {
        Self { flag: Some(flag), ..self }
    }

    /// Whether the search must stop now.
    pub fn passed(&self) -> bool {
        self.flag.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.end.is_some_and(|end| Instant::now() >= end)
    }

    pub(super) fn has_time_limit(&self) -> bool {
        self.end.is_some()
    }

    pub(super) fn seconds_left(&self) -> f64 {
        let left = |end: Instant| end.saturating_duration_since(Instant::now()).as_secs_f64();
        self.end.map_or(f64::INFINITY, left)
    }

    /// Whether any work of [`Self::wait_for`] still runs, watched or not.
    pub(crate) fn has_workers() -> bool {
        Arc::strong_count(&WORKING) > 1
    }

    /// Runs `work` on a thread of its own, and waits for it only until just after the deadline.
    /// This is for work with phases that heed no deadline. If it is late, it ends unwatched.
    pub(crate) fn wait_for<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Option<T> {
        const POLL: Duration = Duration::from_millis(50);
        const GRACE: Duration = Duration::from_millis(300);
        let (finished, result) = mpsc::channel();
        let working = Arc::clone(&WORKING);
        let worker = std::thread::spawn(move || {
            let _working = working;
            drop(finished.send(work()));
        });
        loop {
            let late = self.passed();
            match result.recv_timeout(if late { GRACE } else { POLL }) {
                Ok(result) => return Some(result),
                Err(RecvTimeoutError::Timeout) if late => return None,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    std::panic::resume_unwind(worker.join().err()?)
                }
            }
        }
    }
}
