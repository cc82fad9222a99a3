//! What a result file holds for resuming: the state, and a fingerprint of the deck that led to it.

mod fingerprint;
mod tagged_hash;
mod version1;

pub(crate) use fingerprint::fingerprint;

use permea_output::Stored;
use permea_physics::case::Case;
use permea_physics::state::NamedArrays;
use permea_physics::units::DAY;

/// A stored run, in whichever format version, held against a deck.
pub(crate) struct Restart {
    pub state: NamedArrays,
    /// How many report steps the run has completed. Its state may be from an earlier one.
    pub completed: usize,
    /// What the deck has that differs from the run's past.
    pub differences: Vec<String>,
}

impl Restart {
    /// `own` is the case's [`fingerprint`]. `None` if what is stored is damaged.
    pub fn new(stored: &Stored, case: &Case, own: &NamedArrays) -> Option<Self> {
        match stored {
            Stored::Arrays { state, fingerprint, completed } => Some(Self {
                state: state.clone(),
                completed: *completed,
                differences: fingerprint::differences(own, fingerprint, *completed),
            }),
            Stored::Version1 { checkpoint, fingerprint } => {
                let (completed, differences) = version1::compare(fingerprint, case)?;
                Some(Self {
                    state: version1::state(checkpoint, case.phases)?,
                    completed,
                    differences,
                })
            }
        }
    }
}

/// The first report step that differs. Each is its end, and hashes of its wells and of the rest.
fn differing_step<H: PartialEq>(steps: &[(f64, H, H)], stored: &[(f64, H, H)]) -> Option<String> {
    stored.iter().enumerate().find_map(|(number, old)| {
        let what = match steps.get(number) {
            None => "the schedule, which now ends before",
            Some(new) if new.0 != old.0 => "the date of",
            Some(new) if new.1 != old.1 => "the wells in",
            Some(new) if new.2 != old.2 => "the groups, limits or boundaries in",
            Some(_) => return None,
        };
        Some(format!("{what} report step {} (day {})", number + 1, old.0 / DAY))
    })
}
