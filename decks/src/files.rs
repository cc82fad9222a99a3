//! Finds and reads the files that a deck names, and remembers them.

use crate::limits;
use crate::problem::{Result, shortened};
use crate::text::Source;
use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};
use xxhash_rust::xxh3::Xxh3;

/// The bytes of a file up to this size are kept.
const SMALL: usize = 1024;

/// The names in a folder, by their spelling in lower case.
type Listing = HashMap<OsString, Vec<OsString>>;

#[derive(Default)]
pub(crate) struct Files {
    /// The folder of the root deck.
    folder: Option<PathBuf>,
    inputs: Vec<PathBuf>,
    hasher: Xxh3,
    // A deck may name the same files very often, so the file system is asked once.
    found: HashMap<String, PathBuf>,
    listings: HashMap<PathBuf, Listing>,
    canonical: HashMap<PathBuf, Rc<OsStr>>,
    small: HashMap<PathBuf, Vec<u8>>,
}

impl Files {
    pub fn new(folder: Option<&Path>) -> Self {
        Self { folder: folder.map(Path::to_owned), ..Self::default() }
    }

    /// Takes backslashes, and the wrong letter case where just one file fits.
    pub fn find(&mut self, name: &str) -> Result<PathBuf> {
        if let Some(path) = self.found.get(name) {
            return Ok(path.clone());
        }
        let Some(folder) = &self.folder else {
            let name = shortened(name);
            return Err(format!("cannot read {name}: this deck has no folder").into());
        };
        let written = PathBuf::from(name.replace('\\', "/"));
        let mut path = folder.clone();
        for part in &written {
            let respelt = if path.join(part).exists() { None } else { self.respell(&path, part)? };
            path.push(respelt.as_deref().unwrap_or(part));
        }
        self.found.insert(name.to_owned(), path.clone());
        Ok(path)
    }

    fn respell(&mut self, folder: &Path, name: &OsStr) -> Result<Option<OsString>> {
        let listing = self.listings.entry(folder.to_owned()).or_insert_with(|| list(folder));
        let fits = listing.get(&name.to_ascii_lowercase()).map_or(&[][..], Vec::as_slice);
        if let [one, other, ..] = fits {
            let (name, one, other) = (name.display(), one.display(), other.display());
            return Err(
                format!("there is no {name}, and both {one} and {other} could be meant").into()
            );
        }
        Ok(fits.first().cloned())
    }

    /// The same for all the paths that lead to one file.
    pub fn identity(&mut self, path: &Path) -> Rc<OsStr> {
        let resolve = || fs::canonicalize(path).as_deref().unwrap_or(path).as_os_str().into();
        self.canonical.entry(path.to_owned()).or_insert_with(resolve).clone()
    }

    /// Whether one more file would pass the limit.
    pub fn is_full(&self) -> bool {
        self.inputs.len() >= limits::FILES
    }

    pub fn read(&mut self, path: &Path) -> Result<Rc<Source>> {
        Ok(Source::decode(&path.display().to_string(), self.read_bytes(path)?)?)
    }

    pub fn read_bytes(&mut self, path: &Path) -> Result<Vec<u8>> {
        limits::check(self.inputs.len() + 1, limits::FILES, "included files")?;
        let name = path.display().to_string();
        let bytes = self.small.get(path).cloned().map_or_else(|| read_plain_file(path), Ok);
        let bytes = bytes.map_err(|error| format!("cannot read {name}: {error}"))?;
        if bytes.len() <= SMALL {
            self.small.insert(path.to_owned(), bytes.clone());
        }
        self.inputs.push(path.to_owned());
        self.hasher.update(&bytes);
        Ok(bytes)
    }

    /// Counts among the inputs a file that something else reads.
    pub fn note(&mut self, path: &Path) {
        self.inputs.push(path.to_owned());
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

fn list(folder: &Path) -> Listing {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut names: Vec<OsString> = entries.map(|entry| entry.file_name()).collect();
    names.sort();
    let mut listing = Listing::new();
    for name in names {
        listing.entry(name.to_ascii_lowercase()).or_default().push(name);
    }
    listing
}
