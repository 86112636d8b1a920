//! A process between us and one run of an external program, which leaves nothing of the run behind.
//!
//! The supervisor is this program, started again. On Linux it adopts every orphan below it, so a
//! new process group or session is no way out. It holds one end of a socket, and ends the run when
//! our end closes, which the kernel sees to even if we are killed.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::net::Shutdown;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use rustix::process::{self, Pid, Signal, WaitId, WaitIdOptions, WaitOptions};
use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use super::host;

/// The first argument of a supervisor. The command follows.
const FLAG: &str = "--as-supervisor";

/// Our side of a running supervisor.
pub struct Supervisor {
    process: Child,
    socket: UnixStream,
}

impl Supervisor {
    /// Runs `command` in `sh`, with the line `input` on its standard input.
    pub fn start(command: &str, input: &str, output: &File, errors: &File) -> io::Result<Self> {
        let (mut socket, other_end) = UnixStream::pair()?;
        let process = host::start_again()?
            .args([FLAG, command])
            .stdin(OwnedFd::from(other_end))
            .stdout(output.try_clone()?)
            .stderr(errors.try_clone()?)
            // It must outlive a SIGKILL that is sent to our whole group.
            .process_group(0)
            .spawn()?;
        // A map is too long for an argument. If the supervisor has ended, `finish` says why.
        let _ = writeln!(socket, "{input}");
        Ok(Self { process, socket })
    }

    pub fn has_ended(&mut self) -> io::Result<bool> {
        Ok(self.process.try_wait()?.is_some())
    }

    /// Ends what is left of the run, and gives the command's exit status.
    pub fn finish(mut self) -> Result<ExitStatus> {
        // The other end may be closed already.
        let _ = self.socket.shutdown(Shutdown::Write);
        let (own_status, mut report) = (self.process.wait()?, String::new());
        self.socket.read_to_string(&mut report)?;
        match report.parse() {
            Ok(status) => Ok(ExitStatus::from_raw(status)),
            Err(_) if report.is_empty() => {
                bail!("the program's supervisor ended with {own_status}")
            }
            Err(_) => bail!("{report}"),
        }
    }
}

/// Does a supervisor's work if this process was started as one, and otherwise gives `None`.
pub fn run_if_asked() -> Option<Result<()>> {
    let arguments: Vec<_> = host::command_line().into_iter().skip(1).collect();
    let [flag, command] = &arguments[..] else { return None };
    (flag == FLAG).then(|| {
        let mut socket = File::from(io::stdin().as_fd().try_clone_to_owned()?);
        let report = match supervise(command) {
            Ok(status) => status.into_raw().to_string(),
            Err(error) => format!("{error:#}"),
        };
        Ok(socket.write_all(report.as_bytes())?)
    })
}

fn supervise(command: &OsStr) -> Result<ExitStatus> {
    let mut signals = Signals::new([SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    // Where this is refused, the run's process group is still ended.
    #[cfg(target_os = "linux")]
    let _ = process::set_child_subreaper(Some(process::getpid()));
    let mut input = String::new();
    io::stdin().read_line(&mut input)?;
    ensure!(input.ends_with('\n'), "the instance was cut short");
    let handle = signals.handle();
    std::thread::spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        handle.close();
    });

    let scratch = tempfile::tempdir().context("cannot create a scratch folder")?;
    let mut stdin = tempfile::tempfile()?;
    stdin.write_all(input.as_bytes())?;
    stdin.rewind()?;
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(command).stdin(stdin).env("CPPG_SCRATCH", scratch.path());
    // A user's own TMPDIR may hold files that the command needs.
    if std::env::var_os("TMPDIR").is_none() {
        shell.env("TMPDIR", scratch.path());
    }
    let mut shell = shell.process_group(0).spawn().context("cannot start the program")?;
    let leader = Pid::from_child(&shell);

    for signal in signals.forever() {
        if signal != SIGCHLD || has_exited(leader) {
            break;
        }
        // An orphan that has exited must be reaped, or the program would take it for alive.
        for orphan in children().filter(|&child| child != leader) {
            let _ = process::waitpid(Some(orphan), WaitOptions::NOHANG);
        }
    }
    // The shell is not yet reaped, so its number cannot have passed to a stranger.
    let _ = process::kill_process_group(leader, Signal::KILL);
    let _ = shell.kill();
    let status = shell.wait();
    end_orphans();
    Ok(status?)
}

/// Leaves the child unreaped.
fn has_exited(child: Pid) -> bool {
    let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    !matches!(process::waitid(WaitId::Pid(child), options), Ok(None))
}

/// Whether this is a running child of ours, and so safe to signal. One that has exited is reaped.
fn still_runs(child: Pid) -> bool {
    matches!(process::waitpid(Some(child), WaitOptions::NOHANG), Ok(None))
}

/// Kills our children until there are none. The children of each become ours as it dies.
fn end_orphans() {
    // A child of another user, as under sudo, cannot be killed and must not hold us for ever.
    let mut fruitless_rounds = 0;
    while fruitless_rounds < 20 {
        match process::wait(WaitOptions::NOHANG) {
            Err(_) => return,
            Ok(Some(_)) => continue,
            Ok(None) => {}
        }
        let killed: Vec<Pid> = children()
            .filter(|&child| {
                still_runs(child) && process::kill_process(child, Signal::KILL).is_ok()
            })
            .collect();
        if killed.is_empty() {
            fruitless_rounds += 1;
            std::thread::sleep(Duration::from_millis(5));
        }
        for child in killed {
            let _ = process::waitpid(Some(child), WaitOptions::empty());
        }
    }
}

fn children() -> impl Iterator<Item = Pid> {
    let us = std::process::id();
    fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(move |entry| {
        let pid = Pid::from_raw(entry.file_name().to_str()?.parse().ok()?)?;
        // The file reads "pid (name) state parent …", and the name may hold any byte.
        let stat = fs::read(entry.path().join("stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        let parent: u32 = stat.rsplit_once(')')?.1.split_whitespace().nth(1)?.parse().ok()?;
        (parent == us).then_some(pid)
    })
}
