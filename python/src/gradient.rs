//! An objective's value and its derivatives.

use crate::case::Case;
use crate::error::{of_library, of_run};
use crate::recording::Recording;
use crate::result::Parts;
use crate::run::Options;
use crate::worker::{Stop, or_all_cores, perform};
use numpy::PyArray1;
use permea::internal::{Follower, Simulator};
use permea::{Error, Gradient, GradientOptions, Misfit, Npv, Objective, Observation, Parameter};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Instant;

/// A key, or the attributes of one of Python's `Npv` and `Misfit`.
#[derive(FromPyObject)]
pub(crate) enum GivenObjective {
    Last(String),
    Npv { terms: BTreeMap<String, f64> },
    Misfit { rows: Option<Vec<Row>>, file: Option<PathBuf>, sigmas: BTreeMap<String, f64> },
}

/// A key, a day, a value and its sigma.
type Row = (String, f64, f64, Option<f64>);
/// The value, the linear iterations of the backward pass, and the warnings.
type Figures = (f64, usize, Vec<String>);

impl GivenObjective {
    fn objective(self) -> Result<Objective, Error> {
        let observation = |(key, day, value, sigma): Row| {
            let mut observation = Observation::new(key, day, value);
            observation.sigma = sigma;
            observation
        };
        Ok(match self {
            Self::Last(key) => Objective::Last(key),
            Self::Npv { terms } => {
                let mut npv = Npv::default();
                terms.iter().try_for_each(|(name, &value)| npv.set(name, value))?;
                Objective::Npv(npv)
            }
            Self::Misfit { rows, file, sigmas } => {
                let misfit = match (rows, file) {
                    (Some(rows), _) => Misfit::to(rows.into_iter().map(observation).collect()),
                    (_, Some(file)) => Misfit::read(file)?,
                    _ => Misfit::to_history(),
                };
                Objective::Misfit(
                    sigmas.iter().fold(misfit, |it, (key, &sigma)| it.with_sigma(key, sigma)),
                )
            }
        })
    }
}

/// Returns the figures, the derivatives by the names of the parameters, and the forward run.
#[pyfunction]
pub(crate) fn gradient<'py>(
    py: Python<'py>,
    case: &Case,
    objective: GivenObjective,
    parameters: Vec<String>,
    options: Options,
    approximate: bool,
) -> PyResult<(Figures, Bound<'py, PyDict>, Parts<'py>)> {
    let parameters =
        parameters.iter().map(|name| name.parse()).collect::<Result<Vec<Parameter>, _>>();
    let (parameters, objective) =
        (parameters.map_err(of_library)?, objective.objective().map_err(of_library)?);
    let (started, stop, mut how) = (Instant::now(), Stop::default(), GradientOptions::default());
    (how.threads, how.approximate) = (or_all_cores(options.threads), approximate);
    let (found, recording) = perform(py, how.threads, &stop, || {
        let (prepared, settings) = options.prepare(case)?;
        case.require_its_cells(&prepared)?;
        let mut simulator = Simulator::new(&prepared, &settings, how.threads).map_err(of_run)?;
        let mut recording = Recording::new(&prepared, &settings, 1, stop.clone());
        recording.report_time(&simulator);
        let found = Gradient::of_run(
            &prepared,
            &mut simulator,
            (&objective, &parameters, &how),
            &mut recording,
        );
        recording.report_time(&simulator);
        recording.account(started, &Ok(()));
        Ok((found.map_err(of_library)?, recording))
    })?;

    let (derivatives, array) = (PyDict::new(py), |values| PyArray1::from_slice(py, values));
    for parameter in parameters {
        let name = parameter.name();
        if let Some(slopes) = found.cells(parameter) {
            derivatives.set_item(name, array(slopes))?;
        } else if parameter == Parameter::Faults {
            derivatives.set_item(name, BTreeMap::from_iter(found.faults().iter().cloned()))?;
        } else {
            let [controls, limits] = [(); 2].map(|()| PyDict::new(py));
            for well in found.wells() {
                controls.set_item(well, found.controls(well).map(array))?;
                let own = found.limits(well).map(|(limit, slopes)| (limit.name(), array(slopes)));
                limits.set_item(well, BTreeMap::from_iter(own))?;
            }
            derivatives.set_item(name, controls)?;
            derivatives.set_item("limits", limits)?;
        }
    }
    let figures = (found.value, found.adjoint_iterations, found.warnings.clone());
    Ok((figures, derivatives, recording.parts(py)?))
}
