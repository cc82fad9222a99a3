//! The result file of a steady solve: pressures, the flux through each face, and the wells.

use crate::layout::escape;
use crate::{Provenance, Result, Status, WholeFile};
use permea_physics::case::Case;
use permea_physics::steady::{SteadyCase, SteadyModel, SteadySolution};
use permea_physics::units::Quantity::{Pressure, ReservoirRate};
use std::io;
use std::path::Path;

/// How the solve went.
pub struct SteadyRun<'a> {
    /// The resolved solver settings, as TOML.
    pub settings: String,
    pub provenance: Provenance,
    pub linear_iterations: usize,
    pub seconds: f64,
    /// Or why there is none; the file then holds the grid and that message.
    pub solution: std::result::Result<&'a SteadySolution, String>,
}

/// Replaces any file at `path`.
pub fn write(path: &Path, case: &SteadyCase, model: &SteadyModel, run: &SteadyRun) -> Result<()> {
    let (title, grid) = (case.title.clone(), case.grid.clone());
    let described = Case { title, units: case.units, grid, ..Case::default() };
    let status = if run.solution.is_ok() { Status::Complete } else { Status::Failed };
    WholeFile::write(path, &described, &model.grid, status, |file| {
        run.provenance.attributes().into_iter().for_each(|(name, value)| file.set("", name, value));
        file.set("", "kind", "steady");
        file.set("", "discretisation", case.discretisation.name());
        file.set("solver", "settings", run.settings.as_str());
        file.set("solver", "unknowns", model.right_hand_side.len());
        file.set("solver", "time_steps", 0_usize);
        file.set("solver", "newton_iterations", 0_usize);
        file.set("solver", "linear_iterations", run.linear_iterations);
        file.set("solver", "seconds", run.seconds);
        match &run.solution {
            Ok(solution) => add_solution(file, case, model, solution),
            Err(message) => {
                file.set("", "message", message.as_str());
                Ok(())
            }
        }
    })
}

fn add_solution(
    file: &mut WholeFile,
    case: &SteadyCase,
    model: &SteadyModel,
    solution: &SteadySolution,
) -> io::Result<()> {
    file.cells("pressure", Pressure, &solution.pressure)?;
    file.cells("imbalance", ReservoirRate, &solution.imbalance)?;

    let connections = &model.grid.connections;
    let (inner, outer) = solution.flux.split_at(connections.len());
    for (end, path) in ["faces/first", "faces/second"].into_iter().enumerate() {
        file.whole(path, connections.iter().map(|connection| connection.cells[end] as usize))?;
    }
    file.vector("faces/flux", ReservoirRate, inner)?;
    let boundary = &model.faces[connections.len()..];
    file.whole("boundary/cell", boundary.iter().map(|face| face.cell))?;
    file.whole("boundary/side", boundary.iter().filter_map(|face| Some(face.side? as usize)))?;
    file.vector("boundary/flux", ReservoirRate, outer)?;

    for (index, (well, flow)) in case.wells.iter().zip(&solution.wells).enumerate() {
        let group = format!("wells/{}", escape(&well.name));
        let [i, j, _] = well.connections[0].cell;
        file.set(&group, "number", index + 1);
        file.set(&group, "kind", if flow.rate > 0.0 { "injector" } else { "producer" });
        file.set(&group, "head_i", i + 1);
        file.set(&group, "head_j", j + 1);
        file.vector(&format!("{group}/bhp"), Pressure, &[flow.bhp])?;
        file.vector(&format!("{group}/reservoir_rate"), ReservoirRate, &[flow.rate])?;
    }
    Ok(())
}
