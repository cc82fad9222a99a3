//! What a run resumes from: its state and its deck's fingerprint, both as named arrays.

use super::Commit;
use crate::hdf5::{Dataset, Element, Group, Hdf5Writer, Storage};
use crate::layout::{DECK_GROUP, NamedArrays, STATE_GROUP, escape};
use std::io;

#[derive(Default)]
pub(super) struct Checkpoint {
    /// The report step of the state.
    report_step: Option<usize>,
    completed: usize,
    state: Slots,
    fingerprint: Slots,
}

/// Two places in the file that take turns, so that the committed one stays whole.
#[derive(Default)]
struct Slots {
    /// The address and size of each, the latest first.
    places: [(u64, usize); 2],
    /// The path and length of the arrays that lie end to end in the latest.
    arrays: Vec<(String, usize)>,
    is_committed: bool,
}

impl Checkpoint {
    pub(super) fn new(file: &mut Hdf5Writer, fingerprint: &NamedArrays) -> io::Result<Self> {
        let mut checkpoint = Self::default();
        checkpoint.fingerprint.write(file, DECK_GROUP, fingerprint)?;
        Ok(checkpoint)
    }

    /// Writes the state at once, since it may be large.
    pub(super) fn take(&mut self, file: &mut Hdf5Writer, commit: Commit) -> io::Result<()> {
        self.completed = commit.report_step;
        let Some(state) = commit.state else { return Ok(()) };
        self.report_step = Some(commit.report_step);
        self.state.write(file, STATE_GROUP, &state)
    }

    /// A commit of `root` must follow.
    pub(super) fn list<'a>(&'a mut self, root: &mut Group<'a>) {
        self.state.is_committed = true;
        root.group("resume").set("completed", self.completed);
        if let Some(report_step) = self.report_step {
            root.group("resume").set("report_step", report_step);
        }
        self.state.list(root);
        self.fingerprint.list(root);
    }
}

impl Slots {
    fn write(
        &mut self,
        file: &mut Hdf5Writer,
        group: &str,
        arrays: &NamedArrays,
    ) -> io::Result<()> {
        let entry = |(name, values): (&String, &Vec<f64>)| {
            let mut folders = name.match_indices('/').map(|(end, _)| &name[..end]);
            if let Some(other) = folders.find(|&folder| arrays.contains_key(folder)) {
                return Err(io::Error::other(format!("the array `{name}` lies below `{other}`")));
            }
            let steps: Vec<String> = name.split('/').map(escape).collect();
            Ok((format!("{group}{}", steps.join("/")), values.len()))
        };
        self.arrays = arrays.iter().map(entry).collect::<io::Result<_>>()?;
        if std::mem::take(&mut self.is_committed) {
            self.places.swap(0, 1);
        }
        let bytes: usize = arrays.values().map(|values| size_of_val(&values[..])).sum();
        let (address, room) = self.places[0];
        if bytes <= room {
            return file.fill_reals(address, arrays.values().map(Vec::as_slice));
        }
        let spare = bytes / 8 + 64;
        self.places[0] = (file.end(), bytes + spare);
        for values in arrays.values() {
            file.append_each(values.iter().map(|value| value.to_le_bytes()))?;
        }
        file.reserve(spare)
    }

    fn list<'a>(&'a self, root: &mut Group<'a>) {
        let mut address = self.places[0].0;
        for (path, length) in &self.arrays {
            let storage = Storage::Contiguous { address, length: *length };
            root.add(path, Dataset { element: Element::F64, units: "1", storage });
            address += (length * Element::F64.width()) as u64;
        }
    }
}
