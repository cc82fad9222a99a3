//! The faces in force: those of the parameters, until the schedule multiplies some.

use crate::flux::Faces;
use crate::parameters::Parameters;
use crate::schedule::ScheduleState;

/// It follows from the schedule alone, so a resumed run makes the very same again.
#[derive(Default)]
pub(super) struct ChangedFaces {
    /// Those within this rank, and those of its halo.
    faces: Option<[Faces; 2]>,
    /// How many of the schedule's changes they have had.
    count: usize,
}

impl ChangedFaces {
    pub fn follow(&mut self, parameters: &Parameters, schedule: &ScheduleState) {
        let changes = &schedule.transmissibility_changes;
        if changes.len() < self.count {
            *self = Self::default();
        }
        for change in &changes[self.count..] {
            let at_first = || [parameters.faces.clone(), parameters.halo_faces.clone()];
            for faces in self.faces.get_or_insert_with(at_first) {
                faces.change(change, parameters.outline.dimensions);
            }
        }
        self.count = changes.len();
    }

    /// Those within this rank, and those of its halo.
    pub fn in_force<'a>(&'a self, parameters: &'a Parameters) -> [&'a Faces; 2] {
        self.faces.as_ref().map_or([&parameters.faces, &parameters.halo_faces], <[_; 2]>::each_ref)
    }
}
