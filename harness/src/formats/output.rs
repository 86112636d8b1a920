//! Writing to the terminal and to files.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once};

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

/// As [`note`], for what many rows of a sweep may have to say.
pub fn note_once(text: impl Display) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if SAID.lock().is_ok_and(|mut said| said.insert(text.to_string())) {
        note(text);
    }
}

/// The folder from which the paths inside `file` lead. For a stream it is the working folder,
/// which is the empty path.
pub fn base_of(file: &Path) -> &Path {
    match Destination::of(file) {
        Destination::File(_) => file.parent().unwrap_or(Path::new("")),
        Destination::Standard(_) | Destination::Stream => Path::new(""),
    }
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

/// What a file is, by whichever name: its device and inode.
fn identity(metadata: &fs::Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
}

static INPUTS: Mutex<Vec<(u64, u64)>> = Mutex::new(Vec::new());

/// From now on no output may replace `file`.
pub fn protect_input(file: &Path) {
    if let (Ok(metadata), Ok(mut inputs)) = (file.metadata(), INPUTS.lock()) {
        inputs.extend(metadata.is_file().then(|| identity(&metadata)));
    }
}

/// For a process that runs one command after another: the inputs of one may be outputs of the next.
pub fn forget_inputs() {
    INPUTS.lock().into_iter().for_each(|mut inputs| inputs.clear());
}

fn is_input(file: &Path) -> bool {
    file.metadata().is_ok_and(|metadata| {
        INPUTS.lock().is_ok_and(|inputs| inputs.contains(&identity(&metadata)))
    })
}

/// Refuses a file name that cannot be written, before any work is done for it.
pub fn prepare(file: &Path) -> Result<()> {
    if file.is_dir() {
        refuse!("{} is a folder, but a file is needed", file.display());
    }
    if is_input(file) {
        refuse!("the output would replace the input {}: choose another name", file.display());
    }
    create_folder(folder_of(file))
}

/// As [`prepare`], for the files of one command, each with its flag. No two may be the same.
pub fn prepare_all<'a>(files: impl IntoIterator<Item = (&'a str, Option<&'a Path>)>) -> Result<()> {
    let files: Vec<_> = files.into_iter().filter_map(|(flag, file)| Some((flag, file?))).collect();
    for (index, (flag, file)) in files.iter().enumerate() {
        prepare(file)?;
        if let Some((earlier, _)) = files[..index].iter().find(|other| would_replace(other.1, file))
        {
            refuse!("{earlier} and {flag} both name {}", file.display());
        }
    }
    Ok(())
}

/// Where the bytes for a file name go.
enum Destination {
    /// The file, pipe or terminal that is our standard output or standard error.
    Standard(File),
    /// A device, a pipe, or a descriptor such as /dev/fd/3. What it holds is not ours to replace.
    Stream,
    /// An ordinary file, with its links followed. It may not exist yet.
    File(PathBuf),
}

impl Destination {
    fn of(file: &Path) -> Self {
        const MOST_LINKS: usize = 40;
        if let Ok(metadata) = file.metadata() {
            let same = |stream: BorrowedFd| {
                let stream = File::from(stream.try_clone_to_owned().ok()?);
                (identity(&stream.metadata().ok()?) == identity(&metadata)).then_some(stream)
            };
            if let Some(stream) = same(io::stdout().as_fd()).or_else(|| same(io::stderr().as_fd()))
            {
                return Self::Standard(stream);
            }
            if !metadata.is_file() {
                return Self::Stream;
            }
        }
        // One link at a time, since a descriptor is itself a link to the file that it has open.
        let mut target = file.to_owned();
        for _ in 0..MOST_LINKS {
            let folder = folder_of(&target);
            let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
            if folder == Path::new("/dev/fd") || folder.starts_with("/proc") {
                return Self::Stream;
            }
            match fs::read_link(&target) {
                Ok(link) => target = folder.join(link),
                Err(_) => return Self::File(folder.join(target.file_name().unwrap_or_default())),
            }
        }
        // Opening a loop of links fails with the right message.
        Self::Stream
    }
}

/// Whether to write one of these would undo the writing of the other.
fn would_replace(one: &Path, other: &Path) -> bool {
    matches!([one, other].map(Destination::of), [Destination::File(a), Destination::File(b)] if a == b)
}

/// Replaces `file` in one step: a reader, or a crash, meets the old bytes or the new. A stream,
/// such as /dev/stdout, is appended to.
pub fn write_file(file: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    prepare(file)?;
    update_file(file, bytes)
}

/// As [`write_file`], for an input that the user asked us to change.
pub fn update_file(file: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let bytes = bytes.as_ref();
    let written = match Destination::of(file) {
        Destination::Standard(mut stream) => stream.write_all(bytes),
        // Its rows would be there twice.
        Destination::Stream if is_input(file) => {
            refuse!("{} cannot be updated: give the file's own name", file.display())
        }
        Destination::Stream => {
            File::options().append(true).open(file).and_then(|mut stream| stream.write_all(bytes))
        }
        Destination::File(target) => replace(&target, bytes),
    };
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.with_context(|| format!("cannot write {}", file.display())),
    }
}

fn replace(target: &Path, bytes: &[u8]) -> io::Result<()> {
    let usual =
        fs::metadata(target).map_or(fs::Permissions::from_mode(0o666), |old| old.permissions());
    let mut draft = tempfile::Builder::new().permissions(usual).tempfile_in(folder_of(target))?;
    draft.write_all(bytes)?;
    tolerate_no_sync(draft.as_file().sync_all())?;
    draft.persist(target)?;
    tolerate_no_sync(File::open(folder_of(target)).and_then(|folder| folder.sync_all()))
}

/// A file system that cannot force data to the disk earns one warning. A failed write is an error.
pub fn tolerate_no_sync(synced: io::Result<()>) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    static WARNING: Once = Once::new();
    match synced {
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported | PermissionDenied) => {
            WARNING.call_once(|| {
                note(format_args!(
                    "warning: cannot force files to the disk: {error}; a power cut may lose the latest"
                ))
            });
            Ok(())
        }
        synced => synced,
    }
}

pub fn write_json(file: &Path, document: &impl Serialize) -> Result<()> {
    write_file(file, serde_json::to_string_pretty(document)? + "\n")
}

pub fn csv<Cell: AsRef<[u8]>>(
    header: &[&str],
    rows: impl IntoIterator<Item = Vec<Cell>>,
) -> Result<Vec<u8>> {
    try_csv(header, rows.into_iter().map(Ok))
}

/// As [`csv`], for rows that may fail to be made.
pub fn try_csv<Cell: AsRef<[u8]>>(
    header: &[&str],
    rows: impl Iterator<Item = Result<Vec<Cell>>>,
) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header)?;
    for row in rows {
        writer.write_record(row?)?;
    }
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
