//! The key `include`: a deck laid over other TOML files.

use super::document::{Document, Layer};
use crate::files::Files;
use crate::limits;
use crate::problem::Result;
use crate::text::Source;
use permea_physics::units::UnitSystem;
use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Each file of the deck once, after those that it includes.
pub(crate) fn layers(source: Rc<Source>, files: &mut Files) -> Result<Vec<Layer>> {
    let root = files.identity(source.name.as_ref());
    let mut walk = Walk { files, open: vec![root], read: HashSet::new(), layers: Vec::new() };
    walk.add(source, PathBuf::new())?;
    Ok(walk.layers)
}

struct Walk<'a> {
    files: &'a mut Files,
    /// The identities of the files that wait for their includes, and of all that were included.
    open: Vec<Rc<OsStr>>,
    read: HashSet<Rc<OsStr>>,
    layers: Vec<Layer>,
}

impl Walk<'_> {
    fn add(&mut self, source: Rc<Source>, folder: PathBuf) -> Result<()> {
        let own = [Layer { source, folder, offset: 0 }];
        // This spares most decks a second parse.
        if own[0].source.text.contains("include") {
            let document = Document::parse(&own)?;
            let named = document.root(UnitSystem::Metric).open()?.get("include");
            for value in named.iter().flat_map(|value| value.one_or_more()) {
                self.include(&value.path()?).map_err(|problem| problem.at(&value.place()))?;
            }
        }
        let offset = self.layers.last().map_or(0, |last| last.offset + last.source.text.len() + 1);
        self.layers.extend(own.map(|layer| Layer { offset, ..layer }));
        Ok(())
    }

    fn include(&mut self, name: &str) -> Result<()> {
        let path = self.files.find(name)?;
        let identity = self.files.identity(&path);
        if self.open.contains(&identity) {
            return Err(format!("an include cycle: {} includes this file", path.display()).into());
        }
        if self.read.insert(identity.clone()) {
            limits::check(self.open.len(), limits::INCLUDE_DEPTH, "includes within includes")?;
            let source = self.files.read(&path)?;
            self.open.push(identity);
            self.add(source, Path::new(name).parent().map(Path::to_owned).unwrap_or_default())?;
            self.open.pop();
        }
        Ok(())
    }
}
