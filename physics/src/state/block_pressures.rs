//! The mean pressure of the cells at a well and around it: WBP, WBP4, WBP5 and WBP9.
//!
//! Each cell's pressure is carried to one depth. The cells around a connection are those in the plane
//! across its direction: four beside it, and four at its corners.

use super::State;
use crate::case::{Averaging, DepthCorrection, Well, WellConnection};
use crate::parameters::Parameters;
use crate::report::{StepReport, WellDetails};
use crate::units::GRAVITY;
use std::array::from_fn;
use std::ops::Range;

/// A connection's own cell, those beside it, and those at its corners.
const STENCIL: [[isize; 2]; 9] =
    [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [1, -1], [-1, 1], [-1, -1]];
/// The part of the stencil that each of the four means takes.
const PARTS: [Range<usize>; 4] = [0..1, 1..5, 0..5, 0..9];

/// Its pore volume, pressure, depth and mean density; all zero if it is inactive.
type Cell = [f64; 4];

impl State {
    /// `report` has the wells' details.
    pub(crate) fn report_block_pressures(&self, parameters: &Parameters, report: &mut StepReport) {
        let (methods, depths) = &parameters.outline.averaging;
        let wells = &mut report.well_details;
        let connections = wells.iter().flat_map(|well| well.input.connections.iter());
        let mut cells = Vec::from_iter(connections.map(|at| self.cells_around(parameters, at)));
        parameters.ranks.sum(cells.as_flattened_mut().as_flattened_mut());
        let mut rest = &cells[..];
        for (index, well) in wells.iter_mut().enumerate() {
            let own = rest.split_off(..well.input.connections.len()).unwrap_or_default();
            let method =
                methods.at(self.report_step, Some(index)).map(|it| *it.1).unwrap_or_default();
            let depth = depths.at(self.report_step, Some(index)).and_then(|it| *it.1);
            well.block_pressures = means(well, own, method, depth);
        }
    }

    fn cells_around(&self, parameters: &Parameters, connection: &WellConnection) -> [Cell; 9] {
        let Parameters { numbering, outline, cells, .. } = parameters;
        let find = |offsets: [isize; 2]| {
            let mut position = connection.cell;
            for (axis, offset) in
                [1, 2].map(|turn| (connection.axis + turn) % 3).into_iter().zip(offsets)
            {
                position[axis] = position[axis]
                    .checked_add_signed(offset)
                    .filter(|&at| at < outline.dimensions[axis])?;
            }
            let cell = numbering.find(position)?;
            let it = self.properties(parameters, cell);
            let density = (0..3).map(|phase| it.saturation[phase] * it.density[phase]).sum();
            Some([it.pore_volume, it.reference_pressure, cells.rock[cell].depth, density])
        };
        STENCIL.map(|offsets| find(offsets).unwrap_or_default())
    }
}

/// `cells` is by connection.
fn means(
    well: &WellDetails,
    cells: &[[Cell; 9]],
    method: Averaging,
    depth: Option<f64>,
) -> [f64; 4] {
    let Well { connections, reference_depth, .. } = &*well.input;
    let depth =
        depth.or(*reference_depth).or(cells.first().map(|first| first[0][2])).unwrap_or(0.0);
    let counted =
        connections.iter().zip(cells).filter(|(at, _)| at.open || method.counts_closed_connections);
    let in_reservoir = mean(counted.clone().flat_map(|it| it.1).map(|cell| (cell[0], cell[3])));
    // A shut well holds what is around it.
    let in_wellbore = |at: &WellConnection| {
        let flowing = well.connections.values().map(|it| (it.factor, it.density));
        let own = Some(well.connections[&at.cell]).filter(|it| it.factor > 0.0);
        own.map(|it| it.density).or(mean(flowing)).or(in_reservoir)
    };
    // Each connection's factor, and the pore volume and corrected pressure of each of its cells.
    let corrected = counted.map(|(at, cells)| {
        let density = match method.correction {
            DepthCorrection::Wellbore => in_wellbore(at),
            DepthCorrection::Reservoir => in_reservoir,
            DepthCorrection::None => None,
        };
        let weight = GRAVITY * density.unwrap_or(0.0);
        let factor = at.factor.unwrap_or(0.0) * at.overall_multiplier();
        (
            factor,
            cells.map(|[volume, pressure, own, _]| (volume, pressure - weight * (own - depth))),
        )
    });
    let corrected = Vec::from_iter(corrected);
    from_fn(|kind| {
        let of_connection = |cells: &[(f64, f64); 9]| {
            let part = PARTS[kind].clone();
            if method.inner_weight < 0.0 {
                return mean(cells[part].iter().copied());
            }
            let evenly =
                |cells: &[(f64, f64)]| mean(cells.iter().map(|it| (f64::from(it.0 > 0.0), it.1)));
            match [evenly(&cells[part.start..1]), evenly(&cells[1..part.end])] {
                [Some(inner), Some(outer)] => Some(outer + method.inner_weight * (inner - outer)),
                [inner, outer] => inner.or(outer),
            }
        };
        let by_factor = mean(corrected.iter().filter_map(|it| Some((it.0, of_connection(&it.1)?))));
        let by_volume = mean(corrected.iter().flat_map(|it| &it.1[PARTS[kind].clone()]).copied());
        let (by_factor, by_volume) = (by_factor.unwrap_or(0.0), by_volume.unwrap_or(0.0));
        by_volume + method.factor_weight * (by_factor - by_volume)
    })
}

/// Of weights and values.
fn mean(terms: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let (weights, sum) =
        terms.fold((0.0, 0.0), |sums, (weight, value)| (sums.0 + weight, sums.1 + weight * value));
    (weights > 0.0).then(|| sum / weights)
}
