//! The bytes to resume from.

use super::Commit;
use crate::container::{Container, Dataset, Element, Group, Storage};
use std::io;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Checkpoint {
    report_step: Option<usize>,
    state: Slots,
    fingerprint: Slots,
    /// It changes with every report step, so only a commit writes it.
    new_fingerprint: Option<(Vec<u8>, Arc<[u8]>)>,
}

/// Two places in the file that take turns, so that the committed one stays whole.
#[derive(Default)]
struct Slots {
    /// The address and size of each, the latest first.
    places: [(u64, usize); 2],
    length: usize,
    is_committed: bool,
}

impl Checkpoint {
    /// Writes the state at once, since it may be large.
    pub(super) fn take(&mut self, file: &mut Container, commit: Commit) -> io::Result<()> {
        if let Some(state) = commit.checkpoint {
            self.report_step = Some(commit.report_step);
            self.state.write(file, &state)?;
        }
        self.new_fingerprint = self.report_step.map(|_| commit.fingerprint);
        Ok(())
    }

    /// A commit must follow.
    pub(super) fn flush(&mut self, file: &mut Container) -> io::Result<()> {
        if let Some((head, rest)) = self.new_fingerprint.take() {
            self.fingerprint.write(file, &[&head[..], &rest].concat())?;
        }
        (self.state.is_committed, self.fingerprint.is_committed) = (true, true);
        Ok(())
    }

    pub(super) fn list(&self, root: &mut Group) {
        let Some(report_step) = self.report_step else { return };
        let resume = root.group("resume");
        resume.set("report_step", report_step);
        for (name, slots) in [("checkpoint", &self.state), ("fingerprint", &self.fingerprint)] {
            let storage = Storage::Contiguous { address: slots.places[0].0, length: slots.length };
            resume.add(name, Dataset { element: Element::Byte, units: "1", storage });
        }
    }
}

impl Slots {
    fn write(&mut self, file: &mut Container, bytes: &[u8]) -> io::Result<()> {
        if std::mem::take(&mut self.is_committed) {
            self.places.swap(0, 1);
        }
        self.length = bytes.len();
        let (address, room) = self.places[0];
        if bytes.len() <= room {
            return file.fill(address, bytes);
        }
        let spare = bytes.len() / 8 + 64;
        self.places[0] = (file.end(), bytes.len() + spare);
        file.append(bytes)?;
        file.reserve(spare)
    }
}
