//! Where the files of a running simulation lie, and how they grow.

use super::records::Arrays;
use crate::{Error, Result};
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub(super) struct RunFiles {
    /// Their path, without an ending.
    pub base: PathBuf,
    pub is_formatted: bool,
    pub is_unified: bool,
}

impl RunFiles {
    /// The ending of the file that holds a report step.
    pub fn of_step(&self, unified: &str, letters: [char; 2], step: usize) -> String {
        if self.is_unified {
            unified.into()
        } else {
            format!("{}{step:04}", letters[usize::from(self.is_formatted)])
        }
    }

    pub fn path(&self, ending: &str) -> PathBuf {
        let is_marked = self.is_formatted && !ending.ends_with(|last: char| last.is_ascii_digit());
        let mut path = self.base.clone().into_os_string();
        path.push(format!(".{}{ending}", if is_marked { "F" } else { "" }));
        path.into()
    }

    /// With one write, so that a reader seldom meets half of it.
    pub fn append(
        &self,
        ending: &str,
        fill: impl FnOnce(&mut Arrays) -> io::Result<()>,
    ) -> Result<()> {
        let (path, mut bytes) = (self.path(ending), Vec::new());
        fill(&mut Arrays { out: &mut bytes, is_formatted: self.is_formatted })
            .and_then(|()| match bytes.is_empty() {
                true => Ok(()),
                false => File::options().create(true).append(true).open(&path)?.write_all(&bytes),
            })
            .map_err(Error::writing(&path))
    }
}

/// Readers would take what an earlier run has left for a part of this one.
pub(super) fn remove_earlier(base: &Path, inputs: &[PathBuf]) -> Result<()> {
    let is_ours = |ending: &str| {
        let is_numbered = ending.len() >= 5
            && ending.starts_with(['X', 'F', 'S', 'A'])
            && ending[1..].bytes().all(|it| it.is_ascii_digit());
        let named = ["EGRID", "INIT", "SMSPEC", "UNSMRY", "UNRST", "RFT", "ESMRY"];
        is_numbered || named.iter().any(|&it| it == ending || Some(it) == ending.strip_prefix('F'))
    };
    let folder = Path::new(".").join(base.parent().unwrap_or(Path::new("")));
    let paths =
        fs::read_dir(&folder).map_err(Error::writing(&folder))?.flatten().map(|entry| entry.path());
    let paths = paths.filter(|it| {
        it.file_stem() == base.file_name()
            && it.extension().and_then(|it| it.to_str()).is_some_and(is_ours)
    });
    let inputs = BTreeSet::from_iter(inputs.iter().filter_map(|input| input.canonicalize().ok()));
    let (read, earlier): (Vec<_>, Vec<_>) =
        paths.partition(|path| path.canonicalize().is_ok_and(|it| inputs.contains(&it)));
    if let Some(path) = read.iter().find(|it| !it.to_string_lossy().ends_with("EGRID")) {
        return Err(Error::writing(path)(io::Error::other(
            "the deck reads it; choose another name or --output-dir",
        )));
    }
    earlier.iter().try_for_each(|path| fs::remove_file(path).map_err(Error::writing(path)))
}
