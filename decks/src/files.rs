//! Finds and reads the files that a deck names, and remembers them.

use crate::limits;
use crate::problem::{Result, shortened};
use crate::text::Source;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};
use xxhash_rust::xxh3::Xxh3;

#[derive(Default)]
pub(crate) struct Files {
    /// The folder of the root deck.
    folder: Option<PathBuf>,
    inputs: Vec<PathBuf>,
    hasher: Xxh3,
}

impl Files {
    pub fn new(folder: Option<&Path>) -> Self {
        Self { folder: folder.map(Path::to_owned), ..Self::default() }
    }

    /// Takes backslashes, and the wrong letter case where just one file fits.
    pub fn find(&self, name: &str) -> Result<PathBuf> {
        let Some(folder) = &self.folder else {
            let name = shortened(name);
            return Err(format!("cannot read {name}: this deck has no folder").into());
        };
        let written = PathBuf::from(name.replace('\\', "/"));
        let mut path = folder.clone();
        for part in &written {
            let respelt = if path.join(part).exists() { None } else { respell(&path, part)? };
            path.push(respelt.as_deref().unwrap_or(Path::new(part)));
        }
        Ok(path)
    }

    pub fn read(&mut self, path: &Path) -> Result<Rc<Source>> {
        limits::check(self.inputs.len() + 1, limits::FILES, "included files")?;
        let name = path.display().to_string();
        let bytes =
            read_plain_file(path).map_err(|error| format!("cannot read {name}: {error}"))?;
        self.inputs.push(path.to_owned());
        self.decode(&name, bytes)
    }

    pub fn decode(&mut self, name: &str, bytes: Vec<u8>) -> Result<Rc<Source>> {
        self.hasher.update(&bytes);
        Ok(Source::decode(name, bytes)?)
    }

    /// Of all the bytes so far.
    pub fn hash(&self) -> u64 {
        self.hasher.digest()
    }

    pub fn into_inputs(mut self) -> Vec<PathBuf> {
        let mut seen = std::collections::HashSet::new();
        self.inputs.retain(|path| seen.insert(path.clone()));
        self.inputs
    }
}

/// A device or a pipe might never end.
fn read_plain_file(path: &Path) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    fs::read(path)
}

fn respell(folder: &Path, name: &OsStr) -> Result<Option<PathBuf>> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut fits: Vec<PathBuf> = entries
        .map(|entry| entry.file_name())
        .filter(|other| other.eq_ignore_ascii_case(name))
        .map(PathBuf::from)
        .collect();
    fits.sort();
    if let [one, other, ..] = &fits[..] {
        let (name, one, other) = (name.display(), one.display(), other.display());
        return Err(format!("there is no {name}, and both {one} and {other} could be meant").into());
    }
    Ok(fits.pop())
}
