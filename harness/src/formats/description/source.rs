//! A file that is part of an instance: a map, homes or an area.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::path::{self, Path, PathBuf};

use anyhow::Result;
use sha2::{Digest, Sha256};

use crate::failure::Failure;
use crate::formats::text;

/// The checksums of the files that have been read.
pub type Checksums = HashMap<PathBuf, String>;

#[derive(Clone, Debug)]
pub struct Source {
    /// As it was written.
    pub path: PathBuf,
    /// The folder of the file that named it. It is empty for the working folder.
    pub folder: PathBuf,
    /// The SHA-256 that its bytes must have, in hexadecimal.
    pub checksum: Option<String>,
}

fn checksum(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn from_disk(file: &Path) -> Result<Vec<u8>> {
    Ok(text::read_bytes(file)?.1)
}

impl Source {
    /// The file's name without its folders.
    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or(self.path.as_os_str()).to_string_lossy().into()
    }

    /// Where it is looked for first, and where it was found once it has been read.
    pub fn location(&self) -> PathBuf {
        self.folder.join(&self.path)
    }

    /// What tells it from other files: its bytes if they are known, and else its place.
    pub fn identity(&self) -> String {
        self.checksum.clone().unwrap_or_else(|| self.location().to_string_lossy().into())
    }

    /// Its bytes, as `read` gives them. From now on it knows its checksum and its place.
    pub fn open(&mut self, read: &dyn Fn(&Path) -> Result<Vec<u8>>) -> Result<Vec<u8>> {
        self.find(|file| read(file).map(|bytes| (checksum(&bytes), bytes)))
    }

    /// As [`Self::open`], for the checksum alone.
    pub fn pin(&mut self, known: &mut Checksums) -> Result<()> {
        self.find(|file| {
            if !known.contains_key(file) {
                known.insert(file.into(), checksum(&from_disk(file)?));
            }
            Ok((known[file].clone(), ()))
        })
    }

    /// Tries its own folder and then the working folder, for a file with the right checksum.
    fn find<T>(&mut self, mut read: impl FnMut(&Path) -> Result<(String, T)>) -> Result<T> {
        let second = (self.location() != self.path).then(PathBuf::new);
        let (mut unreadable, mut changed) = (None, None);
        for folder in [self.folder.clone()].into_iter().chain(second) {
            let file = folder.join(&self.path);
            match (read(&file), &self.checksum) {
                (Err(error), _) => unreadable = unreadable.or(Some(format!("{error:#}"))),
                (Ok((actual, _)), Some(stated)) if actual != *stated => {
                    let file = file.display();
                    changed = changed.or(Some(format!(
                        "{file} has changed, or is another file: its checksum is {actual}, not {stated}"
                    )));
                }
                (Ok((actual, content)), _) => {
                    (self.folder, self.checksum) = (folder, Some(actual));
                    return Ok(content);
                }
            }
        }
        Err(Failure::Input(changed.or(unreadable).unwrap_or_default()).into())
    }

    /// Makes a relative path lead from `folder`. An absolute one stays.
    pub fn rebase(&mut self, folder: &Path) -> Result<()> {
        if self.path.is_absolute() || self.folder == folder {
            return Ok(());
        }
        let is_in_working_folder = !self.location().exists() && self.path.exists();
        let file = if is_in_working_folder { self.path.clone() } else { self.location() };
        // The file's own name stays even if it is a link, since it gives the format.
        let file = resolved(file.parent().unwrap_or(Path::new("")))?.join(self.name());
        self.path = pathdiff::diff_paths(&file, resolved(folder)?).unwrap_or(file);
        self.folder = folder.into();
        Ok(())
    }
}

/// The absolute path of a folder, with the links followed in as much of it as exists. Through a
/// link, `..` does not lead where it seems to.
fn resolved(folder: &Path) -> Result<PathBuf> {
    let folder = path::absolute(Path::new(".").join(folder))?;
    let existing =
        |part: &Path| Some(part.canonicalize().ok()?.join(folder.strip_prefix(part).ok()?));
    Ok(folder.ancestors().find_map(existing).unwrap_or(folder.clone()))
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Source {}

impl Hash for Source {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}
