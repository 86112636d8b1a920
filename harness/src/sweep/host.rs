//! Which program we are. Usually it is the running executable. In the Python package that is the
//! interpreter, and our code is a module which it has loaded.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;

/// This link still leads to our own build after a new one has taken its name.
const RUNNING: &str = "/proc/self/exe";

/// Set if our code runs inside an interpreter.
pub static HOST: OnceLock<Host> = OnceLock::new();
/// Set if the interpreter runs the `cppg` command. Its own command line has other words first.
pub static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

pub struct Host {
    /// The file of our code. It is held open, since an upgrade may give its name to another build.
    pub module: File,
    pub interpreter: OsString,
    /// What makes the interpreter run the `cppg` command on the arguments that follow.
    pub launch: Vec<OsString>,
}

/// The command's name and its arguments.
pub fn command_line() -> Vec<OsString> {
    match ARGUMENTS.get() {
        Some(arguments) => ["cppg".into()].into_iter().chain(arguments.clone()).collect(),
        None => std::env::args_os().collect(),
    }
}

/// The running command, as one would type it.
pub fn command_text() -> String {
    if HOST.get().is_some() && ARGUMENTS.get().is_none() {
        return "a call from Python".into();
    }
    let quoted = command_line().into_iter().skip(1).map(|argument| {
        shlex::try_quote(&argument.to_string_lossy()).map(String::from).unwrap_or_default()
    });
    ["cppg".to_owned()].into_iter().chain(quoted).collect::<Vec<_>>().join(" ")
}

/// The bytes of the file that holds our code.
pub fn program() -> io::Result<Vec<u8>> {
    let Some(Host { module, .. }) = HOST.get() else {
        return fs::read(RUNNING).or_else(|_| std::env::current_exe().and_then(fs::read));
    };
    // Forked processes share the file's position, so this reads without it.
    let mut bytes = vec![0; module.metadata()?.len() as usize];
    module.read_exact_at(&mut bytes, 0)?;
    Ok(bytes)
}

/// The `cppg` command in a new process, still without arguments.
pub fn start_again() -> io::Result<Command> {
    if let Some(host) = HOST.get() {
        let mut command = Command::new(&host.interpreter);
        command.args(&host.launch);
        return Ok(command);
    }
    let running = Path::new(RUNNING);
    let mut command =
        Command::new(if running.exists() { running.into() } else { std::env::current_exe()? });
    command.arg0("cppg");
    Ok(command)
}
