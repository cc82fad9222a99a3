//! What no time step changes. Runs that differ only in their state share one copy.

mod domain;
mod equilibrium;
mod numbering;

pub(crate) use domain::{Crossing, HaloFaces, select};
pub use domain::{Domain, Outline};

use crate::actions::Readings;
use crate::aquifer::Aquifers;
use crate::case::{GAS, OIL};
use crate::flux::Faces;
use crate::properties::{CellParameters, Imbibition, Rock, ScaledCells};
use numbering::Numbering;
use permea_solvers::parallel::Communicator;
use std::sync::Arc;

/// Of one rank's cells, in the model's order. Whatever takes them must be called on every rank.
pub struct Parameters {
    pub ranks: Arc<dyn Communicator>,
    pub outline: Outline,
    pub(crate) numbering: Numbering,
    pub(crate) cells: CellParameters,
    /// The sum over all ranks of the volumes by which the cells are judged.
    pub(crate) volume: f64,
    /// As they are before the schedule changes any; a workspace has those in force.
    pub(crate) faces: Faces,
    pub(crate) halo: HaloFaces,
    /// By crossing of the halo.
    pub(crate) halo_faces: Faces,
    pub(crate) aquifers: Aquifers,
    pub(crate) readings: Readings,
}

impl Parameters {
    pub fn new(domain: Domain, ranks: Arc<dyn Communicator>) -> Self {
        let Domain { outline, mut connections, mut halo, .. } = domain;
        let numbering = Numbering::new(outline.dimensions, domain.global_index);
        let connected = connections.iter_mut().flat_map(|connection| &mut connection.cells);
        let sent = halo.neighbours.iter_mut().flat_map(|neighbour| &mut neighbour.send);
        let bordering = halo.crossings.iter_mut().map(|crossing| &mut crossing.cell);
        connected.chain(sent).chain(bordering).for_each(|cell| numbering.renumber(cell));
        let scale = outline.volume_factors;
        let largest_volume = outline.largest_judged_volume;
        let judged = |rock: &Rock| rock.judged_volume(largest_volume);
        let mut volume = [domain.rock.iter().map(judged).sum()];
        ranks.sum(&mut volume);
        let fluid = outline.fluid();
        let scaled = numbering.order.iter().filter_map(|&cell| {
            Some((domain.rock[cell as usize].saturation_region, domain.scaling.get(cell as usize)?))
        });
        let imbibition = select(&domain.imbibition, &numbering.order);
        Self {
            volume: volume[0],
            cells: CellParameters {
                largest_volume,
                rock: select(&domain.rock, &numbering.order),
                phases: outline.phases,
                scale,
                ratio_units: [scale[OIL] / scale[GAS], scale[GAS] / scale[OIL]],
                scaling: ScaledCells::new(&fluid.saturation, scaled),
                imbibition: Imbibition::new(&fluid.saturation, &imbibition),
                fluid,
            },
            faces: Faces::new(&connections, &domain.thresholds, &domain.links, domain.rock.len()),
            halo_faces: Faces {
                transmissibility: halo.crossings.iter().map(|at| at.transmissibility).collect(),
                threshold: halo.thresholds.clone(),
                links: halo.links.clone(),
                ..Faces::default()
            },
            aquifers: domain.aquifers.part(|cell| Some(numbering.numbers[cell] as usize)),
            readings: outline.summary.as_ref().map_or_else(Readings::default, |summary| {
                Readings::new(summary, &outline.schedule.rules.vectors, outline.units)
            }),
            ranks,
            outline,
            numbering,
            halo,
        }
    }

    /// The (i, j, k) of each cell, in the deck's order.
    pub fn positions(&self) -> impl Iterator<Item = [usize; 3]> {
        self.numbering.numbers.iter().map(|&cell| self.numbering.position(cell as usize))
    }

    /// Values by cell, from the model's order to the deck's.
    pub fn in_deck_order(&self, values: &[f64]) -> Vec<f64> {
        select(values, &self.numbering.numbers)
    }

    /// The reverse of [`Self::in_deck_order`].
    pub fn in_model_order(&self, values: &[f64]) -> Vec<f64> {
        select(values, &self.numbering.order)
    }

    /// The lowest and the highest pressure that the PVT tables cover.
    pub fn tabulated_pressures(&self) -> [f64; 2] {
        let ranges = self.cells.fluid.pvt.iter().map(|pvt| pvt.pressure_range());
        ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
    }
}
