//! Somebody else's program as a method. Its answer is only a list of stops: we judge and score it.

use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use cppg::{Decimal, Instance};
use rustix::process::{Pid, Signal, kill_process_group};

use super::manifest::digest;
use super::method::{self, Method, Settings};
use super::row::Used;
use crate::input::stops;
use crate::input::text::{MOST_BYTES, Text};
use crate::solution::{Header, Solution};

/// A program that hangs must not hang the run, so there is a limit even if none is given.
const DEFAULT_SECONDS: i64 = 600;

#[derive(Clone)]
pub struct External {
    name: String,
    command: String,
    fingerprint: String,
}

impl FromStr for External {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('=').map(|(name, command)| (name.trim(), command.trim()));
        let (name, command) = parts
            .filter(|(name, command)| !name.is_empty() && !command.is_empty())
            .ok_or("expected NAME=COMMAND")?;
        if method::built_in(name).is_some() {
            return Err(format!("the name {name} belongs to a built-in method"));
        }
        // The files that the command names are part of it, so an edited script is run again.
        let words = shlex::split(command).unwrap_or_default();
        let files = words.iter().flat_map(|word| [Some(word.into()), on_path(word)]).flatten();
        let is_small_file = |file: &std::path::PathBuf| {
            file.metadata().is_ok_and(|m| m.is_file() && m.len() <= MOST_BYTES)
        };
        let contents: String = files
            .filter(is_small_file)
            .filter_map(|file| fs::read(file).ok())
            .map(digest)
            .collect();
        Ok(Self {
            name: name.into(),
            command: command.into(),
            fingerprint: format!("{command} {contents}"),
        })
    }
}

fn on_path(program: &str) -> Option<std::path::PathBuf> {
    std::env::split_paths(&std::env::var_os("PATH")?)
        .map(|folder| folder.join(program))
        .find(|file| file.is_file())
}

impl Method for External {
    fn name(&self) -> &str {
        &self.name
    }

    fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    fn uses(&self, settings: &Settings) -> Used {
        Used { time_limit: settings.time_limit, ..Used::default() }
    }

    fn run(&self, instance: &Instance, settings: &Settings) -> Result<Solution> {
        // Files in place of pipes: a program that never reads, or floods, cannot block us.
        let (mut input, mut output, mut errors) =
            (tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?);
        writeln!(input, "{}", serde_json::to_string(&Header::of(instance))?)?;
        input.rewind()?;
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &self.command])
            .stdin(input)
            .stdout(output.try_clone()?)
            .stderr(errors.try_clone()?);
        let mut child = shell.process_group(0).spawn().context("cannot start the program")?;
        let ended = wait(
            &mut child,
            settings.time_limit.unwrap_or(DEFAULT_SECONDS.into()),
            [&output, &errors],
        );
        // Whatever it started goes with it. The group may be gone already, which is fine.
        let _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
        child.wait()?;
        let status = ended?;
        if !status.success() {
            let errors = String::from_utf8_lossy(&contents(&mut errors)?).into_owned();
            let last: String = errors
                .lines()
                .rfind(|line| !line.trim().is_empty())
                .unwrap_or("")
                .chars()
                .take(200)
                .collect();
            bail!(
                "the program failed with {status}{}{last}",
                if last.is_empty() { "" } else { ": " }
            );
        }
        let stops =
            stops::read(&Text::decode("the program's output".into(), &contents(&mut output)?)?)?;
        Ok(Solution::verified(&self.name, cppg::verify(instance, stops)?))
    }
}

fn wait(child: &mut Child, seconds: Decimal, outputs: [&File; 2]) -> Result<ExitStatus> {
    let (deadline, mut pause) = (method::deadline(Some(seconds)), Duration::from_micros(200));
    loop {
        let status = child.try_wait()?;
        for output in outputs {
            ensure!(
                output.metadata()?.len() <= MOST_BYTES,
                "the program printed more than {} MiB",
                MOST_BYTES >> 20
            );
        }
        if let Some(status) = status {
            return Ok(status);
        }
        ensure!(!deadline.passed(), "the program timed out after {seconds} s");
        std::thread::sleep(pause);
        pause = (pause * 3 / 2).min(Duration::from_millis(20));
    }
}

fn contents(file: &mut File) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(MOST_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}
