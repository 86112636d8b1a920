//! The record from which a sweep resumes: a line of JSON for each finished row.

use std::collections::HashMap;
use std::fs::{File, OpenOptions, TryLockError};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use serde::{Deserialize, Serialize};

use crate::failure::refuse;
use crate::formats::fields::Fields;
use crate::formats::output::{self, FORMAT, create_folder, note};
use crate::formats::row::Row;

/// A written row survives the death of the process at once. Forcing it to the disk, against a
/// power cut, is too slow for every tiny row, so rows this close together share one.
const SYNC_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Serialize, Deserialize)]
struct Line {
    format: u32,
    key: String,
    row: std::collections::BTreeMap<String, String>,
}

impl Fields for Line {
    fn text(&self, name: &str) -> Option<&str> {
        self.row.get(name).map(String::as_str)
    }

    fn place(&self, _: Option<&str>) -> String {
        "the journal".into()
    }

    fn decimal_mark(&self, _: &str) -> Option<char> {
        Some('.')
    }
}

pub struct Journal {
    path: PathBuf,
    /// The rows that were there at the start. The last one under a key counts.
    stored: HashMap<String, Row>,
    file: File,
    /// When the file was last forced to disk. `None` after a failed write, which may be torn.
    synced: Mutex<Option<Instant>>,
}

impl Journal {
    /// Opens the folder's journal, and holds the folder until it is dropped or the process dies.
    pub fn open(folder: &Path) -> Result<Self> {
        create_folder(folder)?;
        let path = folder.join("journal.jsonl");
        output::prepare(&path)?;
        let cannot = |action: &str| format!("cannot {action} {}", path.display());
        let file = OpenOptions::new()
            .read(true)
            .append(true)
            .create(true)
            .open(&path)
            .with_context(|| cannot("open"))?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                refuse!("{} is busy: another sweep is writing to it", folder.display())
            }
            // Many network file systems have no locks, and each says so with another error.
            Err(TryLockError::Error(error)) => note(format_args!(
                "warning: {}: {error}; take care that no other sweep writes to this folder",
                cannot("lock")
            )),
            Ok(()) => {}
        }
        let (mut stored, mut whole, mut damaged) = (HashMap::new(), 0, 0);
        let (mut reader, mut line) = (BufReader::new(&file), Vec::new());
        while reader.read_until(b'\n', &mut line).with_context(|| cannot("read"))? > 0
            && line.ends_with(b"\n")
        {
            whole += line.len() as u64;
            match serde_json::from_slice(&line)
                .ok()
                .and_then(|line: Line| Some((Row::read(&line, Path::new("")).ok()?, line.key)))
            {
                Some((row, key)) => drop(stored.insert(key, row)),
                None => damaged += 1,
            }
            line.clear();
        }
        if damaged > 0 {
            note(format_args!(
                "warning: {} has {damaged} damaged lines; their rows are run again",
                path.display()
            ));
        }
        // A last line with no end was torn by a crash or a full disk.
        if !line.is_empty() {
            file.set_len(whole).with_context(|| cannot("repair"))?;
        }
        Ok(Self { path, stored, file, synced: Mutex::new(Some(Instant::now())) })
    }

    pub fn stored(&self, key: &str) -> Option<&Row> {
        self.stored.get(key)
    }

    /// Withdraws the stored rows of `method`, and says how many there were. They are recorded as
    /// failed, so that no later run mixes them with the rows that are made from now on.
    pub fn withdraw(&mut self, method: &str) -> Result<usize> {
        let withdrawn: Vec<(String, Row)> =
            self.stored.extract_if(|_, row| row.method == method && row.outcome.is_ok()).collect();
        for (key, row) in &withdrawn {
            self.append(key, &Row { outcome: Err("withdrawn".into()), ..row.clone() })?;
        }
        Ok(withdrawn.len())
    }

    pub fn append(&self, key: &str, row: &Row) -> Result<()> {
        let cells = row.cells(Path::new(""))?.into_iter();
        let line =
            serde_json::to_string(&Line { format: FORMAT, key: key.into(), row: cells.collect() })?
                + "\n";
        let mut synced = self.synced.lock().map_err(|_| anyhow!("a worker failed"))?;
        let mut write = || -> Result<()> {
            let mut last = synced.take().context("an earlier write failed")?;
            (&self.file).write_all(line.as_bytes())?;
            if last.elapsed() >= SYNC_INTERVAL {
                output::tolerate_no_sync(self.file.sync_data())?;
                last = Instant::now();
            }
            *synced = Some(last);
            Ok(())
        };
        write().with_context(|| {
            format!("cannot write {}; the same command goes on from there", self.path.display())
        })
    }
}
