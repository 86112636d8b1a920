//! Ctrl-C and the other signals to end, and the deadlines that heed them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use cppg::Decimal;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

use crate::failure::Failure;
use crate::solver::Deadline;

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// Whether the next signal ends the process at once.
static IMPATIENT: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(true.into()));
/// Whether the signals are ours to handle. Inside Python they are not, and we must never exit.
static OWNS_SIGNALS: AtomicBool = AtomicBool::new(false);

/// Whether whoever started us, such as `nohup`, wants us to outlive the terminal.
fn hangup_is_ignored() -> bool {
    let listed = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        Some(u128::from_str_radix(mask.trim(), 16).ok()? >> (SIGHUP - 1) & 1 == 1)
    };
    // A child inherits an ignored signal, so where there is no /proc a shell can try it out.
    listed().unwrap_or_else(|| {
        let shell = std::process::Command::new("sh").args(["-c", "kill -HUP $$"]).status();
        shell.is_ok_and(|status| status.success())
    })
}

/// Makes Ctrl-C, SIGTERM, SIGQUIT and a hangup end the process with status 130.
pub fn exit_on_interrupt() -> std::io::Result<()> {
    OWNS_SIGNALS.store(true, Ordering::Relaxed);
    let hangup = (!hangup_is_ignored()).then_some(SIGHUP);
    for signal in [SIGINT, SIGTERM, SIGQUIT].into_iter().chain(hangup) {
        signal_hook::flag::register_conditional_shutdown(signal, 130, Arc::clone(&IMPATIENT))?;
        signal_hook::flag::register(signal, Arc::clone(&INTERRUPTED))?;
    }
    // Past a limit on file size, a write should fail with a message, as on a full disk.
    signal_hook::flag::register(SIGXFSZ, Arc::default()).map(drop)
}

/// From now on a signal only asks the work to wind up. Tools such as `timeout` send theirs twice,
/// so a second signal is no more urgent than the first. Work that cannot be cut short, such
/// as printing a huge path, is ended after a grace period.
pub fn wind_up_on_interrupt() {
    const GRACE: Duration = Duration::from_secs(15);
    if !OWNS_SIGNALS.load(Ordering::Relaxed) {
        return;
    }
    IMPATIENT.store(false, Ordering::Relaxed);
    std::thread::spawn(|| {
        while !interrupted() {
            std::thread::sleep(Duration::from_millis(200));
        }
        std::thread::sleep(GRACE);
        signal_hook::low_level::exit(130);
    });
}

/// From now on a signal ends the process at once again, as there is no partial result to give.
pub fn stop_winding_up() -> anyhow::Result<()> {
    IMPATIENT.store(true, Ordering::Relaxed);
    fail_if_interrupted()
}

/// Forgets any earlier interrupt, and gives the flag by which a caller can make the next.
pub fn fresh_interrupt() -> Arc<AtomicBool> {
    INTERRUPTED.store(false, Ordering::Relaxed);
    Arc::clone(&INTERRUPTED)
}

pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

pub fn fail_if_interrupted() -> anyhow::Result<()> {
    if interrupted() { Err(Failure::Interrupted.into()) } else { Ok(()) }
}

/// A deadline that passes after this many seconds, or at an interrupt.
pub fn deadline(seconds: Option<Decimal>) -> Deadline {
    deadline_or_when(seconds, &INTERRUPTED)
}

/// A deadline that passes after this many seconds, or once `flag` is set.
pub fn deadline_or_when(seconds: Option<Decimal>, flag: &Arc<AtomicBool>) -> Deadline {
    let limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds.to_f64()).ok());
    Deadline::after(limit).or_when(Arc::clone(flag))
}
