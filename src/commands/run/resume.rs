//! Opens the result file: afresh, or to go on where it stopped.

use super::fingerprint::Fingerprint;
use crate::commands::Failure;
use crate::commands::options::say;
use permea::internal::{Checkpoint, Simulator};
use permea_output::{Commit, ResultWriter, Resumable, RunInfo, Status};
use std::path::Path;
use std::sync::Arc;

pub(crate) struct OpenFile {
    pub(crate) writer: ResultWriter,
    fingerprint: Arc<[u8]>,
}

impl OpenFile {
    /// Ends a report step. The count goes with the fingerprint, since the checkpoint may be older.
    pub(crate) fn commit(
        &mut self,
        report_step: usize,
        checkpoint: Option<Vec<u8>>,
    ) -> Result<(), permea_output::Error> {
        let fingerprint = (encoded(&report_step), self.fingerprint.clone());
        self.writer.commit(Commit { report_step, checkpoint, fingerprint })
    }
}

/// Brings the simulator to the stored state when resuming. `None` if nothing is left to do.
pub(crate) fn open(
    path: &Path,
    simulator: &mut Simulator,
    info: RunInfo,
    resume: bool,
) -> Result<Option<OpenFile>, Failure> {
    let reservoir = simulator.reservoir().clone();
    let (case, grid) = (&reservoir.case, &reservoir.grid);
    let stored = if resume { Resumable::read(path).map_err(Failure::input)? } else { None };
    let Some(stored) = stored else {
        let (writer, fingerprint) =
            rayon::join(|| ResultWriter::create(path, case, grid, info), || Fingerprint::new(case));
        let mut writer = writer.map_err(Failure::input)?;
        let initial = simulator.standing_report();
        writer.initial(initial.in_place, initial.regions).map_err(Failure::computation)?;
        writer.state(0.0, simulator.cell_state()).map_err(Failure::computation)?;
        return Ok(Some(OpenFile { writer, fingerprint: encoded(&fingerprint).into() }));
    };

    let refuse =
        |cause: String| Failure::input(format!("cannot resume {}: {cause}", path.display()));
    let (completed, past) = postcard::from_bytes(&stored.fingerprint)
        .map_err(|_| refuse("its record of the deck is damaged".into()))?;
    let fingerprint = Fingerprint::new(case);
    let differences = fingerprint.differences(&past, completed);
    if !differences.is_empty() {
        return Err(refuse(format!(
            "the deck differs from the stored run in {}",
            differences.join("; ")
        )));
    }
    if stored.status == Status::Complete && completed == case.schedule.steps.len() {
        return Ok(None);
    }
    let restored = Checkpoint::from_bytes(&stored.checkpoint)
        .and_then(|checkpoint| simulator.restore(stored.report_step, checkpoint));
    restored.map_err(|error| refuse(error.to_string()))?;
    if stored.settings != info.settings {
        say(
            "warning: the solver settings differ from those of the stored run; the new ones hold from here",
        );
    }
    say(format!(
        "Resuming after report step {} of {}.",
        stored.report_step,
        case.schedule.steps.len()
    ));
    let writer = ResultWriter::resume(path, case, grid, info, &stored).map_err(Failure::input)?;
    Ok(Some(OpenFile { writer, fingerprint: encoded(&fingerprint).into() }))
}

fn encoded(value: &impl serde::Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("a fingerprint is plain data")
}
