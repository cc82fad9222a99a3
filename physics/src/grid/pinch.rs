//! The connection down a column: to the next layer, or across cells that pinch out (PINCH).

use super::connect::{Connector, Contacts, in_series};
use super::{Grid, index};
use crate::case::{Face, GridInput, Pinch};

impl<C: Contacts> Connector<'_, C> {
    /// The active cell that this one feeds downwards, and the transmissibility to it.
    #[inline]
    pub fn downwards(&self, position: [usize; 3], upper: usize) -> Option<(usize, f64)> {
        let lower = match &self.input.pinch {
            Some(pinch) => self.below_pinch_out(pinch, upper)?,
            None => self.below(upper).next().filter(|&cell| self.cells.active(cell).is_some())?,
        };
        let between_ends = || in_series(self.contacts.downwards(position, [upper, lower]));
        let multiplier = |cells| self.multipliers.between(cells, Face::Z);
        let transmissibility = match self.input.pinch {
            Some(pinch) if pinch.through_all_cells => {
                // Eroded layers are not there at all, and exporters give them no permeability.
                let mut between = self.below(upper).take_while(|&cell| cell < lower);
                if between.all(|cell| self.thickness(cell) == 0.0) {
                    between_ends() * multiplier([upper, lower])
                } else {
                    self.through_all_cells(upper, lower)
                }
            }
            Some(pinch) if pinch.least_multiplier => {
                let multipliers = self.interfaces(upper, lower).map(multiplier);
                between_ends() * multipliers.fold(f64::INFINITY, f64::min)
            }
            _ => between_ends() * multiplier([upper, lower]),
        };
        Some((lower, transmissibility))
    }

    fn layer(&self) -> usize {
        self.input.dimensions[0] * self.input.dimensions[1]
    }

    fn below(&self, cell: usize) -> impl Iterator<Item = usize> {
        let layer = self.layer();
        (cell + layer..layer * self.input.dimensions[2]).step_by(layer)
    }

    /// Each pair of adjacent cells on the way down.
    fn interfaces(&self, upper: usize, lower: usize) -> impl Iterator<Item = [usize; 2]> {
        let layer = self.layer();
        (upper..lower).step_by(layer).map(move |cell| [cell, cell + layer])
    }

    fn thickness(&self, cell: usize) -> f64 {
        let [top, bottom] = self.contacts.corner_levels(cell);
        (0..4).map(|corner| bottom[corner] - top[corner]).sum::<f64>() / 4.0
    }

    /// The next active cell down, unless something too thick lies between.
    fn below_pinch_out(&self, pinch: &Pinch, upper: usize) -> Option<usize> {
        let is_bridged = |cell: usize| {
            self.cells.active(cell).is_none()
                && (self.thickness(cell) <= pinch.thickness
                    || pinch.bridge_gaps && self.cells.is_too_small(cell))
        };
        let lower = self.below(upper).find(|&cell| !is_bridged(cell))?;
        self.cells.active(lower)?;
        let ([_, roof], [floor, _]) =
            (self.contacts.corner_levels(upper), self.contacts.corner_levels(lower));
        (0..4).any(|corner| floor[corner] - roof[corner] <= pinch.largest_gap).then_some(lower)
    }

    /// Every interface on the way resists in series, each with its own multiplier.
    fn through_all_cells(&self, upper: usize, lower: usize) -> f64 {
        let half_resistance = |cell: usize, face: Face| {
            if self.thickness(cell) == 0.0 && self.input.permeability[2].at(cell) > 0.0 {
                return 0.0;
            }
            self.input.half_transmissibility(cell, face).recip()
        };
        let resistance = |cells: [usize; 2]| match self.multipliers.between(cells, Face::Z) {
            0.0 => f64::INFINITY,
            m => (half_resistance(cells[0], Face::Z) + half_resistance(cells[1], Face::ZMinus)) / m,
        };
        self.interfaces(upper, lower).map(resistance).sum::<f64>().recip()
    }
}

impl Grid {
    /// Says so if a pinch-out in series has a cell of no thickness or a gap, where Flow differs.
    pub(super) fn pinch_warning(&self, input: &GridInput) -> Option<String> {
        input.pinch.filter(|pinch| pinch.through_all_cells)?;
        let [i, j, k] = self.connections.iter().find_map(|connection| {
            let [upper @ [i, j, first], lower] =
                connection.cells.map(|c| self.position(c as usize));
            let levels = |k| {
                let cell = index(self.dimensions, [i, j, k]);
                [Face::ZMinus, Face::Z].map(|face| input.face_depth(cell, face))
            };
            // Flow passes over eroded layers that ACTNUM switches off.
            let is_off =
                |k| input.active.as_ref().is_some_and(|on| !on[index(self.dimensions, [i, j, k])]);
            let is_empty = |k| {
                let ([top, bottom], [next, _]) = (levels(k), levels(k + 1));
                top == bottom && !(first..lower[2]).any(is_off) || next - bottom > 1e-6
            };
            let is_bridge = lower[..2] == [i, j] && lower[2] > first + 1;
            (is_bridge && (first..lower[2]).any(is_empty)).then_some(upper.map(|index| index + 1))
        })?;
        Some(format!(
            "with ALL in item 4 of PINCH, a gap or a cell of no thickness adds no resistance, as \
             below cell ({i}, {j}, {k}); OPM Flow fills the gap with rock, and closes such a cell"
        ))
    }
}

#[cfg(test)]
mod tests {
    use crate::case::{CellArray, Face, GridInput, Pinch};
    use crate::grid::Grid;
    use crate::grid::tests::{blocks, shifted};
    use crate::units::{MILLIDARCY, Quantity, UnitSystem};

    /// Nine columns of four layers. Their second layers are: eroded; thin and switched off; thick
    /// and switched off; thin and small; thick and small; as the third layer, thin and switched
    /// off; below an empty gap; thick without porosity; and as the third layer, thin and small.
    fn columns(pinch: Option<Pinch>) -> GridInput {
        let second = [0.0, 0.2, 2.0, 0.2, 2.0, 0.3, 10.0, 2.0, 0.1];
        let third = [10.0, 10.0, 10.0, 10.0, 10.0, 0.3, 10.0, 10.0, 0.1];
        let mut input = shifted(&blocks([9, 1, 4], [10.0; 3]), |[i, _, k], [_, _, z]| {
            let thinning =
                |layer_bottom, thickness| if z >= layer_bottom { thickness - 10.0 } else { 0.0 };
            thinning(120.0, second[i]) + thinning(130.0, third[i]) + f64::from(i == 6 && k > 0)
        });
        let by_layer =
            |values: [f64; 4]| CellArray::Values(values.map(|value| [value; 9]).concat());
        let mut porosity = vec![0.25; 36];
        (porosity[9 + 4], porosity[9 + 7]) = (0.01, 0.0);
        input.porosity = CellArray::Values(porosity);
        input.active = Some((0..36).map(|cell| ![10, 11, 14, 23].contains(&cell)).collect());
        let vertical = by_layer([100.0, 1.0, 50.0, 200.0].map(|k| k * MILLIDARCY));
        input.permeability = [CellArray::Uniform(0.0), CellArray::Uniform(0.0), vertical];
        input.face_multipliers[Face::Z as usize] = Some(by_layer([0.8, 0.5, 0.9, 1.0]));
        GridInput { minimum_pore_volume: CellArray::Uniform(10.0), pinch, ..input }
    }

    /// The metric transmissibility down from each column's top cell.
    #[track_caller]
    fn assert_from_top(pinch: Option<Pinch>, expected: [f64; 9]) {
        let (grid, mut found) = (Grid::build(&columns(pinch)).unwrap(), [0.0; 9]);
        for connection in grid.connections.iter().filter(|connection| connection.cells[0] < 9) {
            found[connection.cells[0] as usize] =
                UnitSystem::Metric.to_deck(Quantity::Transmissibility, connection.transmissibility);
        }
        assert!((0..9).all(|i| (found[i] - expected[i]).abs() <= 1e-4 * expected[i]), "{found:?}");
    }

    const PINCH: Pinch = Pinch {
        thickness: 0.4,
        bridge_gaps: true,
        largest_gap: 1e20,
        through_all_cells: false,
        least_multiplier: false,
    };

    /// The values are those of OPM Flow 2026.4.
    #[test]
    fn each_option_bridges_what_flow_bridges() {
        let (one, two, gap) = (4.5477, 9.0955, 0.13508);
        assert_from_top(None, [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, gap, 0.0, 0.0]);
        assert_from_top(Some(PINCH), [one, one, 0.0, one, one, two, gap, 0.0, two]);
        let no_gap = Pinch { bridge_gaps: false, ..PINCH };
        assert_from_top(Some(no_gap), [one, one, 0.0, one, 0.0, two, gap, 0.0, two]);
        let narrow = Pinch { largest_gap: 0.5, ..PINCH };
        assert_from_top(Some(narrow), [one, one, 0.0, one, 0.0, 0.0, 0.0, 0.0, two]);
        let (one, two) = (2.8423, 5.6847);
        let least = Pinch { least_multiplier: true, ..PINCH };
        assert_from_top(Some(least), [one, one, 0.0, one, one, two, gap, 0.0, two]);
    }

    /// As Flow's, but for the first column, which Flow closes, and the gap, to which it adds rock.
    #[test]
    fn pinched_cells_resist_in_series() {
        let expected = [4.5477, 1.4514, 0.0, 1.4514, 0.24276, 1.4524, 0.13508, 0.0, 3.3323];
        assert_from_top(Some(Pinch { through_all_cells: true, ..PINCH }), expected);
    }

    #[test]
    fn a_tight_cell_closes_the_series_unless_it_is_eroded() {
        let mut input = columns(Some(Pinch { through_all_cells: true, ..PINCH }));
        let CellArray::Values(vertical) = &mut input.permeability[2] else { unreachable!() };
        vertical[9..18].fill(0.0);
        let connections = Grid::build(&input).unwrap().connections;
        let from_top = connections.iter().map(|one| one.cells[0]).filter(|&cell| cell < 9);
        assert_eq!(Vec::from_iter(from_top), [0]);
    }
}
