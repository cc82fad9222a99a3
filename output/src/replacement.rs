//! A file that is written beside the one that it replaces, and moved there once it is whole.

use crate::lock::{beside, check_replaceable, make_folder, resolve};
use crate::protected::check_output;
use crate::{Error, Result};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Dropping it leaves the earlier file as it was.
pub(crate) struct Replacement {
    pub(crate) path: PathBuf,
    /// Where it is written and where it goes. A device or a pipe is written as it is.
    moves: Option<[PathBuf; 2]>,
}

/// Writes a file that is not a result, and makes its folder. It replaces no result and no deck.
pub fn write_file(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    Replacement::write(path, |file| buffered(file, fill))?.publish()
}

pub(crate) fn buffered(
    file: File,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    fill(&mut out).and_then(|()| out.flush())
}

impl Replacement {
    pub(crate) fn write(path: &Path, fill: impl FnOnce(File) -> io::Result<()>) -> Result<Self> {
        check_output(path)?;
        let mut replacement = Self { path: path.into(), moves: None };
        replacement.create().and_then(fill).map_err(Error::writing(path))?;
        Ok(replacement)
    }

    pub(crate) fn publish(&self) -> Result<()> {
        let Some([temporary, target]) = &self.moves else { return Ok(()) };
        fs::rename(temporary, target).map_err(Error::writing(&self.path))
    }

    fn create(&mut self) -> io::Result<File> {
        let old = fs::metadata(&self.path).ok();
        // `/dev/stdout` may lead to a regular file, which its opener still holds.
        let is_stream = ["/dev/stdout", "/dev/fd"].iter().any(|name| self.path.starts_with(name));
        if is_stream || old.as_ref().is_some_and(|old| !old.is_file()) {
            return File::create(&self.path);
        }
        let target = resolve(&self.path);
        make_folder(&target)?;
        check_replaceable(&target)?;
        let temporary = beside(&target, &format!("{}.new", std::process::id()));
        // A killed process may have left one; if it cannot be removed, creating it says why.
        let _ = fs::remove_file(&temporary);
        let file = File::create_new(&temporary)?;
        self.moves = Some([temporary, target]);
        if let Some(old) = old {
            // Some file systems have no permissions to keep.
            let _ = file.set_permissions(old.permissions());
        }
        Ok(file)
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        if let Some([temporary, _]) = &self.moves {
            let _ = fs::remove_file(temporary);
        }
    }
}
