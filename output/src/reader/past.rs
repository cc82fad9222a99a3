//! A stored state, as one that a run can go on from.

use crate::layout::CellQuantity;
use crate::layout::packed::{past_path, unpack};
use crate::{NamedArrays, Result, ResultFile};
use permea_physics::case::{Case, GIVEN_CELLS};

impl ResultFile {
    /// None if the file lacks them.
    pub(crate) fn packed(&self, path: &str) -> Result<NamedArrays> {
        let bytes = if self.has(path) { self.array(path)? } else { Vec::new() };
        unpack(&bytes).ok_or_else(|| self.damaged(path, "its arrays are cut short"))
    }

    /// All of a stored state but its cell quantities.
    pub(crate) fn past(&self, state: usize) -> Result<NamedArrays> {
        self.packed(&past_path(state))
    }

    /// With its cells, in SI units.
    pub(crate) fn whole_state(&self, state: usize, case: &Case) -> Result<NamedArrays> {
        let mut arrays = self.past(state)?;
        if arrays.is_empty() {
            return Err(self.lacks(
                "all that a run needs to go on from that date; an earlier release wrote it",
            ));
        }
        for quantity in CellQuantity::of(case)
            .into_iter()
            .filter(|it| self.has(&format!("cells/{}", it.name())))
        {
            let name = match quantity {
                CellQuantity::Tracer { index, part, .. } => {
                    format!("cells/tracers/{index}/{}", ["free", "dissolved"][part])
                }
                _ => format!("cells/given/{}", quantity.name()),
            };
            if GIVEN_CELLS.contains(&&*name) || name.starts_with("cells/tracers/") {
                let (size, values) = (quantity.unit(case).0, self.state(&quantity.name(), state)?);
                arrays.insert(
                    name,
                    values.into_iter().map(|value| size * f64::from(value)).collect(),
                );
            }
        }
        Ok(arrays)
    }
}
