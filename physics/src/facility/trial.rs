//! A well solved apart from the run, with the reservoir held still: to test one that is closed, or
//! to find its productivity index.

use super::limits::{passed, ratio_readings};
use super::{ActiveWell, FieldConditions, LastHeads, VolumeConversion};
use crate::case::{Phase, VfpTables, Well, WellStatus};
use crate::properties::{CellProperties, Pvt};
use crate::units::UnitSystem;
use std::sync::Arc;

/// This rank's cells as they stand. The three functions are as for a [`super::Facility`].
pub(crate) struct Trial<'a> {
    pub locate: &'a dyn Fn([usize; 3]) -> Option<(usize, f64)>,
    pub cell: &'a dyn Fn(usize) -> CellProperties<f64>,
    pub pvt: &'a dyn Fn(usize) -> &'a Pvt,
    pub conditions: FieldConditions,
    pub tables: &'a VfpTables,
    pub scale: [f64; 3],
    pub units: UnitSystem,
}

/// The cells of the connections that a test opens, or why it fails.
pub(crate) type Verdict = Result<Vec<[usize; 3]>, String>;

impl Trial<'_> {
    /// A closed well passes if it flows within its economic limits, after any workovers that they call
    /// for. `cells` are those of its connections that are on trial too. `None` for another rank's well.
    pub fn test_well(
        &self,
        index: usize,
        mut well: Well,
        mut cells: Vec<[usize; 3]>,
    ) -> Option<Verdict> {
        let mut active = self.solve(index, &well)?;
        loop {
            if !active.is_flowing() || active.is_stalled() {
                return Some(Err(active.why_dead(self.units)));
            }
            let closures = active.economic_closures(self.units);
            if closures.is_empty() {
                return Some(Ok(cells));
            }
            for (closure, why) in closures {
                let Some(cell) = closure.cell else { return Some(Err(why)) };
                cells.retain(|&other| other != cell);
                let connections = Arc::make_mut(&mut well.connections).iter_mut();
                connections.filter(|it| it.cell == cell).for_each(|it| it.open = false);
            }
            active = self.solve(index, &well)?;
        }
    }

    /// In a well that is open, each completion passes if its own flow is within all limits on it, and
    /// within the well's on ratios.
    pub fn test_completions(
        &self,
        index: usize,
        well: Well,
        mut cells: Vec<[usize; 3]>,
    ) -> Option<Verdict> {
        let (active, mut why) = (self.solve(index, &well)?, "nothing flows from them".to_owned());
        for completion in active.completions() {
            let of_well = well
                .economic_limits
                .into_iter()
                .flat_map(|it| ratio_readings(it, completion.rates));
            let reading = passed(of_well.chain(active.completion_readings(&completion)));
            if reading.is_some() || completion.rates.iter().sum::<f64>() <= 0.0 {
                let is_in = |cell| {
                    completion.connections.iter().any(|&at| active.connections[at].position == cell)
                };
                let count = cells.len();
                cells.retain(|&cell| !is_in(cell));
                why = reading
                    .filter(|_| cells.len() < count)
                    .map_or(why, |it| it.describe(self.units));
            }
        }
        Some(if cells.is_empty() { Err(why) } else { Ok(cells) })
    }

    /// With the phase that it is of, whether the well is open or not.
    pub fn productivity_index(&self, index: usize, well: &Well) -> Option<(Phase, f64)> {
        let active = self.connect(index, &Well { status: WellStatus::Open, ..well.clone() })?;
        let phase = active.preferred_phase();
        Some((phase, active.productivity_indices()[phase as usize]))
    }

    fn connect(&self, index: usize, well: &Well) -> Option<ActiveWell> {
        let located = super::located(well, self.locate);
        let well = Arc::new(well.clone());
        let mut active =
            ActiveWell::new((index, &well), 1.0, 0, &located, self.tables, self.scale)?;
        active.set_cells(self.cell);
        Some(active)
    }

    /// Under its own limits alone.
    fn solve(&self, index: usize, well: &Well) -> Option<ActiveWell> {
        let mut active = self.connect(index, well)?;
        let pvt = (self.pvt)(active.connections[0].cell);
        let conversion = VolumeConversion::new(pvt, self.conditions);
        active.begin_step(self.cell, pvt, conversion, &LastHeads::default());
        active.solve();
        Some(active)
    }
}
