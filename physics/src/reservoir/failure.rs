//! Where a step that has failed is worst.

use super::Model;
use crate::report::Failure;

impl<const N: usize> Model<'_, N> {
    /// Says where and in which equation the last residual is worst.
    pub fn describe_failure(&self, cause: &str) -> Failure {
        let unsettled = self.parameters.ranks.all_gather(self.work.facility.unsettled_well());
        if let Some(well) = unsettled.into_iter().flatten().min() {
            let name = &self.parameters.outline.schedule.well_names[well];
            let cause = format!("{cause}; the segments of well {name} have no solution");
            return Failure { cause, cell: None };
        }
        let all =
            self.parameters.ranks.all_gather(self.describe_worst(cause)).into_iter().flatten();
        all.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1
    }

    /// The worst residual of this rank's cells, with its size.
    fn describe_worst(&self, cause: &str) -> Option<(f64, Failure)> {
        let weights = self.error_weights();
        let error = |&at: &usize| {
            let cells = &self.parameters.cells;
            let volume = cells.rock[at / N].judged_volume(cells.largest_volume);
            let error = weights[at % N] * self.work.residual[at].abs() / volume;
            if error.is_nan() { f64::INFINITY } else { error }
        };
        let worst =
            (0..N * self.parameters.cells.len()).max_by(|a, b| error(a).total_cmp(&error(b)))?;
        let position = self.parameters.numbering.position(worst / N);
        let [i, j, k] = position.map(|index| index + 1);
        let names = &self.parameters.outline.schedule.well_names;
        let well = self.work.facility.well_in(worst / N);
        let well = well.map(|index| format!(", at well {}", names[index]));
        let (equation, well) =
            (self.cells().components()[worst % N].name(), well.unwrap_or_default());
        let cause = format!(
            "{cause}; the worst residual, {:.1e} pore volumes, is in the {equation} equation of cell ({i}, {j}, {k}){well}",
            error(&worst)
        );
        Some((error(&worst), Failure { cause, cell: Some(position) }))
    }
}
