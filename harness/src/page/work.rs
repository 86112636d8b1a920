//! The work in progress: how much of it there may be, and what cancels it.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use cppg::Decimal;
use oxhttp::model::StatusCode;
use serde::Deserialize;
use serde_json::{Value, json};

use super::refusal::Refusal;

const MOST_JOBS: usize = 4;
/// The latest turn is remembered for this many pages.
const MOST_PAGES: usize = 64;

/// Each open page has a random number, and counts its user's changes.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Turn {
    page: u64,
    number: u64,
}

impl Turn {
    fn is_before(self, other: Self) -> bool {
        self.page == other.page && self.number < other.number
    }
}

struct Running {
    turn: Turn,
    is_cancelled: Arc<AtomicBool>,
    /// The best cost and the bound so far.
    progress: Option<(Decimal, Decimal)>,
}

#[derive(Default)]
struct Jobs {
    running: Vec<Running>,
    /// Requests may arrive out of order, and so after the one that cancels them.
    latest: VecDeque<Turn>,
}

impl Jobs {
    fn is_outdated(&self, turn: Turn) -> bool {
        self.latest.iter().any(|&latest| turn.is_before(latest))
    }
}

#[derive(Default)]
pub struct Work {
    jobs: Mutex<Jobs>,
    changed: Condvar,
}

/// One of the places for work. It is free again when this is dropped.
pub struct Job<'a> {
    work: &'a Work,
    pub is_cancelled: Arc<AtomicBool>,
}

impl Work {
    fn jobs(&self) -> MutexGuard<'_, Jobs> {
        self.jobs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Cancels the work of the same page's earlier turns.
    pub fn cancel_before(&self, turn: Turn) {
        let mut jobs = self.jobs();
        if jobs.is_outdated(turn) {
            return;
        }
        jobs.latest.retain(|latest| latest.page != turn.page);
        jobs.latest.push_front(turn);
        jobs.latest.truncate(MOST_PAGES);
        for job in jobs.running.iter().filter(|job| job.turn.is_before(turn)) {
            job.is_cancelled.store(true, Ordering::Relaxed);
        }
        self.changed.notify_all();
    }

    /// Takes a place. It waits only for work that is cancelled, and so about to end.
    pub fn begin(&self, turn: Turn) -> Result<Job<'_>, Refusal> {
        self.cancel_before(turn);
        let must_wait = |jobs: &mut Jobs| {
            jobs.running.len() >= MOST_JOBS
                && jobs.running.iter().any(|job| job.is_cancelled.load(Ordering::Relaxed))
                && !jobs.is_outdated(turn)
        };
        let mut jobs =
            self.changed.wait_while(self.jobs(), must_wait).unwrap_or_else(PoisonError::into_inner);
        if jobs.is_outdated(turn) {
            return Err(Refusal::cancelled());
        }
        if jobs.running.len() >= MOST_JOBS {
            let message = format!(
                "{MOST_JOBS} searches are running, which is the limit: stop one in another window, and try again"
            );
            return Err(Refusal::new(StatusCode::SERVICE_UNAVAILABLE, message));
        }
        let is_cancelled = Arc::<AtomicBool>::default();
        jobs.running.push(Running { turn, is_cancelled: is_cancelled.clone(), progress: None });
        Ok(Job { work: self, is_cancelled })
    }

    /// Whether work of this turn is running, and how far it has come.
    pub fn progress(&self, turn: Turn) -> Value {
        let jobs = self.jobs();
        let of_turn = || jobs.running.iter().filter(|job| job.turn == turn);
        let progress = of_turn().find_map(|job| job.progress);
        json!({
            "is_running": of_turn().next().is_some(),
            "cost": progress.map(|(cost, _)| cost.to_string()),
            "lower_bound": progress.map(|(_, bound)| bound.to_string()),
        })
    }
}

impl Job<'_> {
    fn is(&self, running: &Running) -> bool {
        Arc::ptr_eq(&self.is_cancelled, &running.is_cancelled)
    }

    pub fn report(&self, cost: Decimal, bound: Decimal) {
        if let Some(running) = self.work.jobs().running.iter_mut().find(|job| self.is(job)) {
            running.progress = Some((cost, bound));
        }
    }
}

impl Drop for Job<'_> {
    fn drop(&mut self) {
        self.work.jobs().running.retain(|job| !self.is(job));
        self.work.changed.notify_all();
    }
}
