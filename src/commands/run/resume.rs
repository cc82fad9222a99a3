//! Opens the result file: afresh, to go on where it stopped, or as a branch of another.

use crate::commands::Failure;
use crate::commands::options::say;
use crate::restart::{Restart, fingerprint};
use permea::internal::Leader;
use permea_output::{Provenance, ResultFile, ResultWriter, Resumable, RunInfo, Status};
use permea_physics::prepared::PreparedCase;
use permea_solvers::SolverSettings;
use std::path::Path;

fn info(prepared: &PreparedCase, provenance: Provenance, simulator: &Leader) -> RunInfo {
    let (settings, threads) =
        (simulator.own().settings().to_toml(), simulator.own().team().threads());
    RunInfo {
        settings,
        threads,
        fingerprint: fingerprint(&prepared.case),
        provenance,
        equilibrium: prepared.equilibrium(),
    }
}

/// A new file, which holds the initial state.
pub(crate) fn create(
    path: &Path,
    prepared: &PreparedCase,
    provenance: Provenance,
    simulator: &Leader,
) -> Result<ResultWriter, Failure> {
    let (PreparedCase { case, grid, .. }, info) = (prepared, info(prepared, provenance, simulator));
    let mut writer = ResultWriter::create(path, case, grid, info)?;
    let initial = simulator.standing_report();
    writer.initial(initial.in_place, initial.regions).map_err(Failure::computation)?;
    writer.state(simulator.own().time(), simulator.cell_state()).map_err(Failure::computation)?;
    writer.past(simulator.past(&[])).map_err(Failure::computation)?;
    Ok(writer)
}

/// Brings the simulator to the stored state. `None` if nothing is left to do.
pub(super) fn resume(
    path: &Path,
    prepared: &PreparedCase,
    provenance: Provenance,
    simulator: &mut Leader,
) -> Result<Option<ResultWriter>, Failure> {
    let Some(old) = Resumable::read(path).map_err(Failure::input)? else {
        let cause = if path.exists() { "holds no checkpoint" } else { "does not exist" };
        say(format!("Nothing to resume: {} {cause}, so the run starts afresh.", path.display()));
        return create(path, prepared, provenance, simulator).map(Some);
    };
    go_on(path, (&old, &format!("resume {}", path.display())), prepared, provenance, simulator)
}

/// Brings the simulator to a day or a date of another result, and copies its past.
pub(super) fn branch(
    path: &Path,
    (earlier, when): (&Path, &str),
    prepared: &PreparedCase,
    provenance: Provenance,
    simulator: &mut Leader,
) -> Result<ResultWriter, Failure> {
    let result = ResultFile::open(earlier)?;
    let day = when.parse().ok().or_else(|| Some(result.day_of(when.parse().ok()?)));
    let day = day.ok_or_else(|| {
        Failure::input(format!("--at {when}: give a day, or a date such as 2020-09-01"))
    })?;
    let (old, what) = (
        Resumable::read_at(&result, day, &prepared.case)?,
        format!("branch from {}", earlier.display()),
    );
    let writer = match old.report_step == prepared.case.schedule.steps.len() {
        true => None,
        false => go_on(path, (&old, &what), prepared, provenance, simulator)?,
    };
    writer.ok_or_else(|| {
        Failure::input(format!("cannot {what}: the deck has no report step after day {day}"))
    })
}

fn go_on(
    path: &Path,
    (old, what): (&Resumable, &str),
    prepared: &PreparedCase,
    provenance: Provenance,
    simulator: &mut Leader,
) -> Result<Option<ResultWriter>, Failure> {
    let (PreparedCase { case, grid, .. }, info) = (prepared, info(prepared, provenance, simulator));
    let refuse = |cause: &str| Failure::input(format!("cannot {what}: {cause}"));
    let Restart { state, completed, differences } =
        Restart::new(&old.stored, case, &info.fingerprint)
            .ok_or_else(|| refuse("its stored state is damaged"))?;
    if !differences.is_empty() {
        let differences = differences.join("; ");
        return Err(refuse(&format!("the deck differs from the stored run in {differences}")));
    }
    let report_steps = case.schedule.steps.len();
    if old.status == Status::Complete && completed == report_steps {
        return Ok(None);
    }
    simulator.restore(&state).map_err(|error| refuse(&error.to_string()))?;
    // Read again, so that a setting which that release lacked counts as its default.
    if SolverSettings::from_toml(&old.settings).as_ref() != Ok(simulator.own().settings()) {
        say(
            "warning: the solver settings differ from those of the stored run; the new ones hold from here",
        );
    }
    say(format!("Resuming after report step {} of {report_steps}.", old.report_step));
    Ok(Some(ResultWriter::resume(path, case, grid, info, old, state)?))
}
