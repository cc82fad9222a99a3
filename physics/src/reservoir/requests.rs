//! The parts of a step's report that are computed only if the deck asks for them.

use super::Workspace;
use crate::actions::take_census;
use crate::parameters::Parameters;
use crate::report::{StepReport, WellMode};
use crate::state::State;

impl<const N: usize> Workspace<N> {
    /// `state` has the cells at the end of the step, and `report` the wells' rates.
    pub(super) fn report_on_request(
        &self,
        parameters: &Parameters,
        state: &mut State,
        report: &mut StepReport,
    ) {
        let (Parameters { outline, ranks, .. }, facility) = (parameters, &self.facility);
        let (needs, cells) = (&outline.needs, parameters.cells.with::<N>(&self.history));
        if needs.potentials {
            facility.report_potentials(outline.units, &**ranks, report);
        }
        if needs.census {
            take_census(state.schedule.state(), report);
            for &(group, _, limit) in facility.limiting_groups.iter().filter(|it| it.1.is_none()) {
                report.census[group].mode = WellMode::Rate(limit.kind);
            }
        }
        if needs.well_details {
            let totals = (&mut state.totals, self.length);
            report.well_details =
                facility.well_details(|at| cells.pvt(at), totals, outline.units, &**ranks);
        }
        if needs.block_pressures {
            state.report_block_pressures(parameters, report);
        }
        if needs.region_wells {
            report.region_wells =
                self.region_wells(parameters, &mut state.totals, &report.well_details);
        }
        if needs.region_flows {
            report.region_flows = self.region_flows(parameters, &mut state.totals);
        }
    }
}
