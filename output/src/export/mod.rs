//! A result in the formats of other programs.

mod tables;
mod vtk;

use crate::replacement::{Replacement, buffered};
use crate::{Error, Result, ResultFile, eclipse};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Format {
    Eclipse,
    Vtk,
    /// With no names, everything.
    Csv {
        names: Vec<String>,
    },
}

/// Writes into a folder, which is made if need be. Returns the files written. They belong together,
/// so none replaces an earlier one until all are whole.
pub fn export(result: &ResultFile, format: Format, folder: &Path) -> Result<Vec<PathBuf>> {
    std::fs::create_dir_all(folder).map_err(Error::writing(folder))?;
    let mut folder = Folder { path: folder, written: Vec::new() };
    let stem = result.path.file_stem().unwrap_or_default().to_string_lossy();
    match format {
        Format::Eclipse => eclipse::export(result, &stem, |name, fill| folder.write(name, fill))?,
        Format::Vtk => {
            let path = folder.path.join(format!("{stem}.vtkhdf"));
            folder.written.push(Replacement::write(&path, |file| vtk::write(result, file))?);
        }
        Format::Csv { names } => tables::write(result, &names, &mut folder)?,
    }
    folder.written.iter().map(|file| file.publish().map(|()| file.path.clone())).collect()
}

struct Folder<'a> {
    path: &'a Path,
    written: Vec<Replacement>,
}

impl Folder<'_> {
    fn write(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.written.push(Replacement::write(&self.path.join(name), |file| buffered(file, fill))?);
        Ok(())
    }
}
