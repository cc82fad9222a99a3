//! The right to write one result file, and the replacement of an earlier one in a single step.
//!
//! The lock is on a hidden file beside the result, because an exclusive lock on the result itself
//! would keep HDF5's readers out. The system releases it when its process ends, however that ends.

use crate::{Error, Result};
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

pub(crate) struct Lock {
    target: PathBuf,
    _lock: File,
}

impl Lock {
    pub(crate) fn take(path: &Path) -> Result<Self> {
        let target = resolve(path);
        crate::check_result_output(path)?;
        make_folder(&target)
            .and_then(|()| check_replaceable(&target))
            .map_err(Error::writing(path))?;
        let lock_path = beside(&target, "lock");
        loop {
            let lock = File::options().create(true).append(true).open(&lock_path);
            let lock = lock.map_err(Error::writing(path))?;
            // Any other failure is a file system without locks, where the run goes on unguarded.
            if let Err(TryLockError::WouldBlock) = lock.try_lock() {
                return Err(Error::Busy(path.into()));
            }
            // A run that ended just now may have removed the file that we opened.
            if is_at(&lock, &lock_path) {
                return Ok(Self { target, _lock: lock });
            }
        }
    }

    /// Makes the file that `publish` moves into place.
    pub(crate) fn temporary_file(&self) -> io::Result<File> {
        let path = beside(&self.target, "new");
        // A killed run may have left one; if it cannot be removed, creating it says why.
        let _ = fs::remove_file(&path);
        let file = File::create_new(path)?;
        // Where it can be had, a shared lock keeps out HDF5's writers and lets in its readers.
        let _ = file.try_lock_shared();
        Ok(file)
    }

    pub(crate) fn publish(&self) -> io::Result<()> {
        let replaced = File::open(&self.target).ok().filter(|_| cfg!(unix));
        fs::rename(beside(&self.target, "new"), &self.target)?;
        // Freeing the old file waits for the disk, which can take as long as a small run. That
        // happens when its last handle closes: on another thread, or here if none can be had.
        if let Some(replaced) = replaced {
            let _ = std::thread::Builder::new().spawn(move || drop(replaced));
        }
        Ok(())
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Whatever stays behind is harmless, and the next run clears it.
        for suffix in ["new", "lock"] {
            let _ = fs::remove_file(beside(&self.target, suffix));
        }
    }
}

/// Whether a live run holds the lock of this result.
pub(crate) fn is_locked(path: &Path) -> bool {
    File::open(beside(&resolve(path), "lock"))
        .is_ok_and(|lock| matches!(lock.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

/// Follows symbolic links, so that all names of a file share one lock and a link stays a link.
pub(crate) fn resolve(path: &Path) -> PathBuf {
    let mut path = path.to_path_buf();
    for _ in 0..40 {
        let Ok(next) = fs::read_link(&path) else { break };
        path.pop();
        path.push(next);
    }
    path
}

pub(crate) fn make_folder(file: &Path) -> io::Result<()> {
    file.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => {
            io::Error::other("a file stands where its folder should be")
        }
        _ => error,
    })
}

pub(crate) fn beside(target: &Path, suffix: &str) -> PathBuf {
    let name = target.file_name().unwrap_or_default().to_string_lossy();
    target.with_file_name(format!(".{name}.{suffix}"))
}

/// Renaming would replace a device or a protected file as readily as an old result.
pub(crate) fn check_replaceable(target: &Path) -> io::Result<()> {
    match fs::metadata(target) {
        Ok(found) if !found.is_file() => Err(io::Error::other("it is not a regular file")),
        Ok(_) => File::options().write(true).open(target).map(drop),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        Err(error) => Err(error),
    }
}

#[cfg(unix)]
pub(crate) fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let number = |found: io::Result<fs::Metadata>| found.ok().map(|found| found.ino());
    number(file.metadata()) == number(fs::metadata(path))
}

#[cfg(not(unix))]
pub(crate) fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}
