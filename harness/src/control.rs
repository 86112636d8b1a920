//! The stopping rule: a time limit, and Ctrl-C or SIGTERM.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

use crate::failure::Failure;

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// Whether the next signal ends the process at once.
static IMPATIENT: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(true.into()));

/// Makes Ctrl-C and SIGTERM end the process with status 130.
pub fn exit_on_interrupt() -> std::io::Result<()> {
    for signal in [SIGINT, SIGTERM, SIGHUP, SIGQUIT] {
        signal_hook::flag::register_conditional_shutdown(signal, 130, Arc::clone(&IMPATIENT))?;
        signal_hook::flag::register(signal, Arc::clone(&INTERRUPTED))?;
    }
    // Past a limit on file size, a write should fail with a message, as on a full disk.
    signal_hook::flag::register(SIGXFSZ, Arc::default()).map(drop)
}

/// From now on a signal only asks the work to wind up. Tools such as `timeout` send theirs twice,
/// so a second signal is no more urgent than the first. Work that does not heed the request, such
/// as a local search at great effort, is ended after a grace period.
pub fn wind_up_on_interrupt() {
    const GRACE: Duration = Duration::from_secs(15);
    IMPATIENT.store(false, Ordering::Relaxed);
    std::thread::spawn(|| {
        while !interrupted() {
            std::thread::sleep(Duration::from_millis(200));
        }
        std::thread::sleep(GRACE);
        std::process::exit(130);
    });
}

pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

pub fn fail_if_interrupted() -> anyhow::Result<()> {
    if interrupted() { Err(Failure::Interrupted.into()) } else { Ok(()) }
}

/// When a search must stop.
#[derive(Clone, Copy, Debug, Default)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub fn after(limit: Option<Duration>) -> Self {
        Self(limit.and_then(|limit| Instant::now().checked_add(limit)))
    }

    pub fn passed(self) -> bool {
        interrupted() || self.0.is_some_and(|end| Instant::now() >= end)
    }

    pub fn seconds_left(self) -> f64 {
        self.0.map_or(f64::INFINITY, |end| {
            end.saturating_duration_since(Instant::now()).as_secs_f64()
        })
    }
}
