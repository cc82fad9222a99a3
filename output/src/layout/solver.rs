//! The solver's tables: every attempt at a time step, every Newton iteration, and every cut.

use super::{Columns, Source};
use permea_physics::report::{Attempt, Failure, NewtonIteration, Seconds};
use permea_physics::units::Quantity::{Dimensionless, Time};
use permea_physics::units::UnitSystem;

/// The phases whose wall time is recorded.
pub(crate) const PHASES: [&str; 4] = ["assembly", "linear_setup", "linear_solve", "update"];

pub(crate) fn linear_iterations(attempt: &Attempt) -> usize {
    attempt.iterations.iter().map(|iteration| iteration.linear_iterations).sum()
}

/// Ordered as [`PHASES`].
pub(crate) fn seconds(attempt: &Attempt) -> [f64; 4] {
    let Seconds { assembly, linear_setup, linear_solve, update } = attempt.seconds;
    [assembly, linear_setup, linear_solve, update]
}

pub(crate) fn attempts(units: UnitSystem) -> Columns<Attempt> {
    let mut columns = Columns::<Attempt>::new(units);
    let path = |name: &str| format!("solver/attempts/{name}");
    columns.real(path("start_time"), Time, |attempt| attempt.start_time);
    columns.real(path("length"), Time, |attempt| attempt.length);
    columns.whole(path("accepted"), |attempt| attempt.failure.is_none().into());
    columns.whole(path("newton_iterations"), |attempt| attempt.iterations.len());
    columns.whole(path("linear_iterations"), linear_iterations);
    columns.whole(path("local_iterations"), |attempt| attempt.local_iterations);
    columns.real(path("local_error"), Dimensionless, |attempt| attempt.local_error);
    columns.real(path("balance_error"), Dimensionless, |attempt| attempt.balance_error);
    for (index, phase) in PHASES.into_iter().enumerate() {
        let seconds = Box::new(move |attempt: &Attempt| seconds(attempt)[index]);
        columns.push(path(&format!("{phase}_seconds")), "s", Source::Real(seconds, 1.0));
    }
    columns
}

/// Each record comes with its attempt's row.
pub(crate) fn iterations(units: UnitSystem) -> Columns<(usize, NewtonIteration)> {
    let mut columns = Columns::<(usize, NewtonIteration)>::new(units);
    let path = |name: &str| format!("solver/iterations/{name}");
    columns.whole(path("attempt"), |(attempt, _)| *attempt);
    columns.real(path("residual"), Dimensionless, |(_, newton)| newton.residual);
    columns.real(path("local_error"), Dimensionless, |(_, newton)| newton.local_error);
    columns.real(path("balance_error"), Dimensionless, |(_, newton)| newton.balance_error);
    columns.real(path("forcing_term"), Dimensionless, |(_, newton)| newton.forcing_term);
    columns.whole(path("linear_iterations"), |(_, newton)| newton.linear_iterations);
    columns.whole(path("fallbacks"), |(_, newton)| newton.fallbacks);
    columns
}

/// Each record comes with its attempt's row.
pub(crate) fn cuts(units: UnitSystem) -> Columns<(usize, Failure)> {
    let mut columns = Columns::<(usize, Failure)>::new(units);
    columns.whole("solver/cuts/attempt", |(attempt, _)| *attempt);
    for (axis, name) in ["i", "j", "k"].into_iter().enumerate() {
        let path = format!("solver/cuts/{name}");
        columns.whole(path, move |(_, cut)| cut.cell.map_or(0, |cell| cell[axis] + 1));
    }
    columns.push("solver/cuts/cause", "1", Source::Text(|(_, cut)| &cut.cause));
    columns
}
