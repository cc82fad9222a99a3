//! What enters and leaves each reporting region: through wells, and across its boundaries.

use super::Workspace;
use super::halo::for_each_crossing;
use crate::facility::{Owner, Totals};
use crate::flux::FluxInput;
use crate::parameters::Parameters;
use crate::report::{Flows, RegionFlow, Volumes, WellDetails};
use std::array::from_fn;
use std::collections::BTreeMap;

impl<const N: usize> Workspace<N> {
    /// A connection counts by the way that it flows, whatever its well does.
    pub(super) fn region_wells(
        &self,
        Parameters { outline, .. }: &Parameters,
        totals: &mut Totals,
        wells: &[WellDetails],
    ) -> BTreeMap<[usize; 2], Flows> {
        let mut regions = BTreeMap::<[usize; 2], Flows>::new();
        for (index, well) in wells.iter().enumerate() {
            for (&cell, connection) in &well.connections {
                let Volumes { produced, injected, .. } = connection.flows.rate;
                let [produced, injected] = [1.0, -1.0]
                    .map(|way| from_fn(|c| (way * (produced[c] - injected[c])).max(0.0)));
                let rate = Volumes { produced, injected, ..Volumes::default() };
                for family in 0..outline.families.len() {
                    let Some(region) = outline.region(family, cell) else { continue };
                    regions
                        .entry([family, region])
                        .or_default()
                        .rate
                        .add(self.facility.efficiency(index), &rate);
                }
            }
        }
        for (&region, flows) in &mut regions {
            flows.total = totals.add_volumes(Owner::Region(region), self.length, &flows.rate);
        }
        regions
    }

    /// The fluxes are those of the residual. Each face counts for the way that it flows.
    pub(super) fn region_flows(
        &self,
        parameters: &Parameters,
        totals: &mut Totals,
    ) -> BTreeMap<[usize; 3], RegionFlow> {
        let Parameters { outline, numbering, faces, ranks, .. } = parameters;
        let cells = parameters.cells.with::<N>(&self.history);
        let mut rates = BTreeMap::<[usize; 3], [f64; 6]>::new();
        for family in 0..outline.families.len() {
            let region = |cell| outline.region(family, numbering.position(cell));
            let regions = Vec::from_iter((0..cells.len()).map(region));
            let mut add = |input: FluxInput<N>, face, sides, ends: [Option<usize>; 2]| {
                let [Some(from), Some(to)] = ends else { return };
                let inputs = [input, FluxInput { carried: &[], ..input }];
                for (part, input) in inputs.into_iter().enumerate().filter(|_| from != to) {
                    for (rate, component) in
                        input.rates(face, sides).into_iter().zip(cells.components())
                    {
                        let way = if rate > 0.0 { [family, from, to] } else { [family, to, from] };
                        let c = component as usize;
                        rates.entry(way).or_default()[3 * part + c] += rate.abs() / cells.scale[c];
                    }
                }
            };
            let input = self.transport.input(parameters);
            for (face, ends) in faces.pairs().enumerate() {
                let ends = ends.map(|cell| cell as usize);
                add(input, face, ends, ends.map(|cell| regions[cell]));
            }
            let ghosts =
                self.pattern().halo().fetch(|cell| [regions[cell].map_or(0, |it| it as u64 + 1)]);
            for_each_crossing(parameters, self.pattern(), &self.transport, |input, face, at| {
                // Both ranks have the face, and that of its first cell counts it.
                if at.side == 0 {
                    let beyond = (ghosts[at.ghost as usize] as usize).checked_sub(1);
                    add(input, face, [0, 1], [regions[at.cell as usize], beyond]);
                }
            });
        }
        let mut flows = BTreeMap::from_iter(
            totals.region_pairs().into_iter().map(|way| (way, RegionFlow::default())),
        );
        for (way, rate) in ranks.all_gather(Vec::from_iter(rates)).into_iter().flatten() {
            let sum = &mut flows.entry(way).or_default().rate;
            *sum = from_fn(|k| sum[k] + rate[k]);
        }
        for (&way, flow) in &mut flows {
            flow.total = totals.add(Owner::RegionPair(way), self.length, flow.rate);
        }
        flows
    }
}
