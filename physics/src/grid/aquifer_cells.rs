//! The cells of numerical aquifers (AQUNUM), and their connections (AQUCON).
//!
//! Such a cell keeps only its place among the grid's indices. It is active whatever the grid says,
//! and has a volume, a depth and connections of its own.

use super::connect::in_series;
use super::regions::{Kind, RegionFactors};
use super::{Connection, Grid, index, position};
use crate::case::{AquiferCell, GridInput, NumericalAquifer, NumericalFaces};
use crate::error::CaseError;
use std::collections::{BTreeMap, BTreeSet};

impl Grid {
    pub(crate) fn add_numerical_aquifers(
        &mut self,
        input: &GridInput,
        aquifers: &[NumericalAquifer],
    ) -> Result<(), CaseError> {
        let all = || aquifers.iter().flat_map(|aquifer| &aquifer.cells);
        if all().next().is_none() {
            return Ok(());
        }
        self.activate(input, all().map(|cell| index(input.dimensions, cell.position) as u32));
        let mut taken = BTreeSet::new();
        for cell in all() {
            let number = self.aquifer_cell(cell);
            self.pore_volume[number] = cell.porosity * cell.area * cell.length;
            self.depth[number] = cell.depth.unwrap_or(self.depth[number]);
            taken.insert(number);
        }
        let is_apart =
            |cells: [u32; 2]| cells.iter().all(|&cell| !taken.contains(&(cell as usize)));
        self.connections.retain(|connection| is_apart(connection.cells));
        // Those that the deck gives outright stay.
        let kept = self.given.extract_if(.., |connection| !is_apart(connection.cells));
        let mut own = BTreeMap::from_iter(kept.map(|it| (it.cells, it.transmissibility)));

        let regions = RegionFactors::new(&input.region_multipliers);
        let mut join = |[a, b]: [usize; 2], transmissibility: f64| {
            let kind = Kind { axis: None, joins_neighbours: false, joins_aquifer: true };
            let cells = [a, b].map(|cell| self.global_index[cell] as usize);
            let factor = regions.as_ref().map_or(1.0, |regions| regions.between(cells, kind));
            *own.entry([a.min(b) as u32, a.max(b) as u32]).or_insert(0.0) +=
                factor * transmissibility;
        };
        for aquifer in aquifers {
            for pair in aquifer.cells.windows(2) {
                let pair = [&pair[0], &pair[1]];
                join(
                    pair.map(|cell| self.aquifer_cell(cell)),
                    in_series(pair.map(|cell| cell.half(cell.area))),
                );
            }
            let first = &aquifer.cells[0];
            let faces = aquifer.faces.iter().flat_map(|faces| {
                self.reservoir_cells(faces, &taken).map(move |cell| (cell, faces))
            });
            let faces = Vec::from_iter(faces);
            if faces.is_empty() {
                let cause = "touches no outer face of an active cell";
                return Err(CaseError(format!("numerical aquifer {} {cause}", aquifer.number)));
            }
            for (cell, faces) in faces {
                let transmissibility =
                    first.towards(input, self.global_index[cell] as usize, faces);
                join([self.aquifer_cell(first), cell], transmissibility);
            }
        }
        let own =
            own.into_iter().map(|(cells, transmissibility)| Connection { cells, transmissibility });
        let own = Vec::from_iter(own.filter(|connection| connection.transmissibility > 0.0));
        for list in [&mut self.connections, &mut self.given] {
            list.extend(&own);
            list.sort_by_key(|connection| connection.cells);
        }
        Ok(())
    }

    /// Its number among the active cells, once the aquifers are added.
    pub(crate) fn aquifer_cell(&self, cell: &AquiferCell) -> usize {
        self.active_cell(cell.position).expect("the cells of aquifers are active")
    }

    /// Gives each of these cells a number, if it has none, and renumbers the rest.
    fn activate(&mut self, input: &GridInput, cells: impl Iterator<Item = u32>) {
        let new = BTreeSet::from_iter(
            cells.filter(|cell| self.global_index.binary_search(cell).is_err()),
        );
        let new = Vec::from_iter(new);
        for cell in self
            .connections
            .iter_mut()
            .chain(&mut self.given)
            .flat_map(|connection| &mut connection.cells)
        {
            *cell += new.partition_point(|&added| added < self.global_index[*cell as usize]) as u32;
        }
        for cell in new {
            let place = self.global_index.partition_point(|&known| known < cell);
            self.global_index.insert(place, cell);
            self.pore_volume.insert(place, 0.0);
            self.depth.insert(place, input.shape(cell as usize).centre().z);
        }
    }

    /// The reservoir's cells behind some faces. The cell of an aquifer covers no face.
    fn reservoir_cells(
        &self,
        faces: &NumericalFaces,
        taken: &BTreeSet<usize>,
    ) -> impl Iterator<Item = usize> {
        let positions =
            faces.cells.cells(self.dimensions).map(|cell| position(self.dimensions, cell));
        let is_outer =
            |cell| self.neighbour(cell, faces.face).is_none_or(|next| taken.contains(&next));
        let active = positions.filter_map(|position| self.active_cell(position));
        active.filter(move |&cell| {
            !taken.contains(&cell) && (faces.include_interior || is_outer(cell))
        })
    }
}

impl AquiferCell {
    fn half(&self, area: f64) -> f64 {
        2.0 * self.permeability * area / self.length
    }

    /// The transmissibility to a cell of the reservoir, which is taken for a box. As in OPM Flow,
    /// net-to-gross counts on its top and bottom too.
    fn towards(&self, input: &GridInput, cell: usize, faces: &NumericalFaces) -> f64 {
        let (sizes, axis) = (input.shape(cell).extents(), faces.face.axis());
        let area = sizes[(axis + 1) % 3] * sizes[(axis + 2) % 3];
        let of_face =
            input.face_multipliers[faces.face as usize].as_ref().map_or(1.0, |it| it.at(cell));
        let permeability = input.permeability[axis].at(cell) * input.net_share(cell) * of_face;
        let own = self.half(if faces.takes_face_area { area } else { self.area });
        faces.multiplier * in_series([own, 2.0 * permeability * area / sizes[axis]])
    }
}
