//! What an iterate with small errors may still have, and no later step would mend.

use super::Model;
use permea_solvers::newton::Errors;
use permea_solvers::parallel::Parts;
use std::array::from_fn;

/// The most that a cell may lose of what is immobile, as a share of the local tolerance.
const IMMOBILE_LOSS: f64 = 0.3;

impl<const N: usize> Model<'_, N> {
    /// A well that has gone past its pressure limit will close for good. In a stiff rock a small
    /// residual is a large pressure, so the test of misplaced flow is never waived then.
    pub(super) fn stops_a_well_by_its_error(&self, errors: &Errors) -> bool {
        errors.misplaced >= self.work.settings.flow_tolerance
            && self.parameters.ranks.any(self.work.facility.has_one_past_its_limit())
    }

    /// Whether a cell has lost some of a component that cannot leave it. No solution does that,
    /// so it is not let pass however small the cell.
    pub(super) fn loses_what_is_immobile(&self) -> bool {
        let (cells, iterate, weights) = (self.cells(), &self.work.iterate, self.error_weights());
        let residual = self.work.residual.as_chunks::<N>().0;
        let (old, length) = (self.state.in_place.amounts.as_chunks::<N>().0, self.work.length);
        let tolerance = IMMOBILE_LOSS * self.work.settings.local_tolerance;
        let loses = |cell: usize| {
            let most = tolerance * cells.rock[cell].judged_volume(cells.largest_volume);
            // Such a loss is in the residual too, so few cells need a closer look.
            (0..N).any(|k| weights[k] * residual[cell][k] < -most) && {
                let properties = cells.at(iterate, cell);
                let mobility = cells.by_equation(properties.components(properties.mobility));
                let (amounts, scale) = (properties.amounts(), cells.scale);
                let amount = cells.by_equation(from_fn(|c| amounts[c] * scale[c]));
                let loss = |k: usize| weights[k] / length * (old[cell][k] - amount[k]);
                (0..N).any(|k| mobility[k] == 0.0 && loss(k) > most)
            }
        };
        let own =
            Parts::of_rows(cells.len()).reduce((), |mut part, ()| part.any(loses), |a, b| a || b);
        self.parameters.ranks.any(own)
    }
}
