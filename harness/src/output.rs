//! Writing to the terminal and to files.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::{Context, Result};
use cppg::Decimal;
use serde::{Serialize, Serializer};

use crate::failure::refuse;

/// The version of every file format that the program writes.
pub const FORMAT: u32 = 1;

/// A reader that has seen enough, as `head` has, is no failure and must not hide the exit status.
fn to_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut stdout = BufWriter::new(io::stdout().lock());
    match write(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(error).context("cannot write the output")
        }
        _ => Ok(()),
    }
}

pub fn print(text: impl Display) -> Result<()> {
    to_stdout(|stdout| writeln!(stdout, "{}", text.to_string().trim_end()))
}

pub fn print_json(document: &impl Serialize) -> Result<()> {
    to_stdout(|stdout| {
        serde_json::to_writer(&mut *stdout, document)?;
        writeln!(stdout)
    })
}

/// Progress or a warning. If standard error is closed there is nowhere left to complain.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn create_folder(folder: &Path) -> Result<()> {
    if let Some(file) = folder.ancestors().find(|path| path.exists() && !path.is_dir()) {
        refuse!("{} is a file, but a folder is needed", file.display());
    }
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))
}

/// Refuses a file name that cannot be written, before any work is done for it.
pub fn prepare(file: &Path) -> Result<()> {
    if file.is_dir() {
        refuse!("{} is a folder, but a file is needed", file.display());
    }
    create_folder(folder_of(file))
}

/// Replaces `file` in one step: a reader, or a crash, meets the old bytes or the new.
pub fn write_file(file: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    prepare(file)?;
    let replace = || -> io::Result<()> {
        // A device or a pipe, such as /dev/stdout, is written to and never replaced.
        if file.exists() && !file.is_file() {
            return fs::write(file, bytes);
        }
        let target = fs::canonicalize(file).unwrap_or_else(|_| file.to_owned());
        let usual = fs::metadata(&target)
            .map_or(fs::Permissions::from_mode(0o666), |old| old.permissions());
        let mut draft =
            tempfile::Builder::new().permissions(usual).tempfile_in(folder_of(&target))?;
        draft.write_all(bytes.as_ref())?;
        draft.as_file().sync_all()?;
        draft.persist(&target)?;
        File::open(folder_of(&target))?.sync_all()
    };
    replace().with_context(|| format!("cannot write {}", file.display()))
}

pub fn write_json(file: &Path, document: &impl Serialize) -> Result<()> {
    write_file(file, serde_json::to_string_pretty(document)? + "\n")
}

pub fn csv<Cell: AsRef<[u8]>>(
    header: &[&str],
    rows: impl IntoIterator<Item = Vec<Cell>>,
) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header)?;
    rows.into_iter().try_for_each(|row| writer.write_record(row))?;
    Ok(writer.into_inner()?)
}

fn starts_a_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// A user's text as a CSV cell: an apostrophe keeps a spreadsheet from running it as a formula.
pub fn guard_cell(text: &str) -> String {
    if starts_a_formula(text) { format!("'{text}") } else { text.to_owned() }
}

pub fn unguard_cell(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| starts_a_formula(text)).unwrap_or(cell)
}

/// A decimal as a JSON number, with every digit.
pub struct Exact(pub Decimal);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.to_integer() {
            Some(whole) => serializer.serialize_i128(whole),
            None => self
                .0
                .to_string()
                .parse::<serde_json::Number>()
                .map_err(serde::ser::Error::custom)?
                .serialize(serializer),
        }
    }
}
