//! Shows the tracers an accepted step: each component's volumes, and its rates through the faces,
//! the boundaries and the wells.

use super::Workspace;
use super::halo::for_each_crossing;
use crate::case::Phase;
use crate::flux::FluxInput;
use crate::parameters::Parameters;
use crate::properties::CellProperties;
use crate::report::TracerReport;
use crate::state::State;
use crate::tracer::{self, Network, WellStream};
use permea_solvers::parallel::tabulate;

/// A component that has tracers to move, with its volumes at the start of the step.
pub(super) struct Carrier {
    component: Phase,
    tracers: Vec<usize>,
    before: Vec<f64>,
}

/// `state` is that at the start of the step.
pub(super) fn carriers<const N: usize>(parameters: &Parameters, state: &State) -> Vec<Carrier> {
    let (components, schedule) = (&parameters.outline.traced_components, state.schedule.state());
    let moving = tracer::moving(components, &state.tracers, schedule, &*parameters.ranks);
    let carrier = |(component, tracers)| Carrier {
        component,
        tracers,
        before: volumes::<N>(parameters, state, component),
    };
    moving.into_iter().map(carrier).collect()
}

impl<const N: usize> Workspace<N> {
    /// `state` has the cells at the end of the step. `inflows` are the rates at the boundaries.
    pub(super) fn move_tracers(
        &self,
        parameters: &Parameters,
        state: &mut State,
        carriers: Vec<Carrier>,
        inflows: &[(usize, [f64; 3])],
    ) -> Vec<TracerReport> {
        let Parameters { outline, numbering, ranks, .. } = parameters;
        let (cells, schedule) = (parameters.cells.with::<N>(&self.history), state.schedule.state());
        let mut reports = vec![TracerReport::default(); state.tracers.len()];
        for Carrier { component, tracers, before } in carriers {
            let (parts, after) =
                (outline.phases.parts(component), volumes::<N>(parameters, state, component));
            let mut network = Network::new(parts, self.length, before, after);
            self.add_faces(parameters, component, &mut network);
            let dissolved = |cell| match parts {
                1 => 0.0,
                _ => dissolved_share(&cells.at(&state.cells, cell), component),
            };
            for &(cell, inflow) in inflows {
                network.add_opening(cell, -inflow[component as usize], dissolved(cell));
            }
            let flows = self.facility.well_flows();
            let wells = Vec::from_iter(
                flows.iter().map(|well| WellStream::new(well, component, dissolved)),
            );
            let halo = self.pattern().halo();
            tracer::advance(&mut state.tracers, &tracers, &mut network, (&wells, schedule), halo);

            for index in tracers {
                let (tracer, report) = (&mut state.tracers[index], &mut reports[index]);
                let rates =
                    Vec::from_iter(wells.iter().map(|well| well.rates(index, tracer, schedule)));
                tracer.add_wells(&ranks.all_gather(rates).concat(), schedule, self.length, report);
                report.regions = vec![[0.0; 2]; outline.region_count];
                let region = |cell: usize| cells.rock[cell].reporting_region as usize;
                tracer.add_in_place(&network, region, &mut report.regions);
                let watched = |&at| numbering.find(at).map_or([0.0; 2], |cell| tracer.at(cell));
                report.watched_cells = outline.watched_cells.iter().map(watched).collect();
                ranks.sum(report.regions.as_flattened_mut());
                ranks.sum(report.watched_cells.as_flattened_mut());
            }
        }
        reports
    }

    /// The fluxes are those of the residual, so the tracers keep step with their component.
    fn add_faces(&self, parameters: &Parameters, component: Phase, network: &mut Network) {
        let Parameters { cells, faces, .. } = parameters;
        let (equation, unit) = equation(parameters, component);
        let has_two_parts = cells.phases.parts(component) == 2;
        let mut add = |input: FluxInput<N>, face: usize, sides: [usize; 2], ends: [usize; 2]| {
            let rate = |input: FluxInput<N>| unit * input.rates(face, sides)[equation];
            let free = rate(FluxInput { carried: &[], ..input });
            network.add_face(ends, 0, free);
            if has_two_parts {
                network.add_face(ends, 1, rate(input) - free);
            }
        };
        let input = self.transport.input(parameters);
        for (face, ends) in faces.pairs().enumerate() {
            let ends = ends.map(|cell| cell as usize);
            add(input, face, ends, ends);
        }
        for_each_crossing(parameters, self.pattern(), &self.transport, |input, face, at| {
            let ends = [at.cell as usize, cells.len() + at.ghost as usize];
            let sides = [at.side, 1 - at.side];
            add(input, face, sides, sides.map(|side| ends[side]));
        });
    }
}

/// A component's equation, and the surface volume of one of that equation's scaled volumes.
fn equation(Parameters { cells, .. }: &Parameters, component: Phase) -> (usize, f64) {
    let earlier = cells.phases.present().take_while(|&phase| phase != component);
    (earlier.count(), 1.0 / cells.scale[component as usize])
}

/// The component's surface volume in each part of each cell.
fn volumes<const N: usize>(parameters: &Parameters, state: &State, component: Phase) -> Vec<f64> {
    let (cells, c) = (parameters.cells.with::<N>(&state.history), component as usize);
    let (equation, unit) = equation(parameters, component);
    let whole = |cell: usize| (unit * state.in_place.amounts[N * cell + equation]).max(0.0);
    if cells.phases.parts(component) == 1 {
        return tabulate(cells.len(), whole);
    }
    let parts = |cell| {
        let CellProperties { pore_volume, saturation, shrinkage, .. } =
            cells.at(&state.cells, cell);
        let free = (pore_volume * saturation[c] * shrinkage[c]).max(0.0).min(whole(cell));
        [free, whole(cell) - free]
    };
    tabulate(cells.len(), parts).into_flattened()
}

/// Of what a well or a boundary draws from a cell. A set rate may draw on what cannot flow.
fn dissolved_share(cell: &CellProperties<f64>, component: Phase) -> f64 {
    let c = component as usize;
    let share = |phases: [f64; 3]| {
        let whole = cell.components(phases)[c];
        (whole > 0.0).then(|| 1.0 - phases[c] / whole)
    };
    let held = std::array::from_fn(|phase| cell.saturation[phase] * cell.shrinkage[phase]);
    share(cell.mobility).or(share(held)).unwrap_or(0.0)
}
