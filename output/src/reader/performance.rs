//! The vectors of the run and the calendar, from the solver's tables.

use crate::layout::solver::PHASES;
use crate::{Result, ResultFile};
use permea_physics::summary::Effort;
use permea_physics::units::Quantity::Time;

impl ResultFile {
    /// One for each time step.
    pub(crate) fn efforts(&self) -> Result<Vec<Effort>> {
        let column = |name: &str| self.numbers(&format!("solver/attempts/{name}"));
        let columns = ["start_time", "length", "accepted", "newton_iterations"].map(column);
        let seconds = PHASES.map(|phase| column(&format!("{phase}_seconds")));
        let columns = columns.into_iter().chain(seconds).collect::<Result<Vec<_>>>()?;
        let solves: Vec<usize> = self.array("solver/iterations/linear_iterations")?;
        let (mut effort, mut efforts, mut rest) =
            (Effort::new(self.start, self.units), Vec::new(), &solves[..]);
        for row in 0..columns.iter().map(Vec::len).min().unwrap_or(0) {
            let [start, length, accepted, count, seconds @ ..]: [f64; 8] =
                std::array::from_fn(|k| columns[k][row]);
            let times = [start, start + length].map(|time| self.units.to_si(Time, time));
            effort.add(
                times,
                accepted != 0.0,
                rest.split_off(..count as usize).unwrap_or_default(),
                seconds.iter().sum(),
            );
            efforts.extend((accepted != 0.0).then_some(effort));
        }
        efforts.resize(self.times()?.len(), effort);
        Ok(efforts)
    }
}
