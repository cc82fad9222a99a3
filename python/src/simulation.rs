//! The library's `Simulation`, with a record of its results.

use crate::case::Case;
use crate::error::{input, of_library, of_run};
use crate::jacobians::Captured;
use crate::recording::Recording;
use crate::result::Parts;
use crate::run::Options;
use crate::worker::{Stop, complete, or_all_cores, perform};
use numpy::{IntoPyArray, PyArray1};
use permea::internal::{Follower, targets as controls};
use permea::{Control, FieldState, Phase, PhaseValues, Rate, WellState};
use permea_physics::schedule::ScheduleState;
use permea_physics::units::Quantity;
use pyo3::prelude::*;
use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;

const PHASES: [(&str, Phase); 3] =
    [("water", Phase::Water), ("oil", Phase::Oil), ("gas", Phase::Gas)];
const RATES: [(&str, Rate); 5] = [
    ("water_rate", Rate::Water),
    ("oil_rate", Rate::Oil),
    ("gas_rate", Rate::Gas),
    ("liquid_rate", Rate::Liquid),
    ("reservoir_rate", Rate::Reservoir),
];

#[pyclass(frozen, module = "permea._core")]
pub(crate) struct Simulation(Mutex<Inner>);

struct Inner {
    simulation: permea::Simulation,
    recording: Recording,
    /// What the deck puts in force in each report step.
    planned: Arc<[ScheduleState]>,
}

/// Of water, oil and gas.
type Triple = [f64; 3];

fn triple(PhaseValues { water, oil, gas, .. }: PhaseValues) -> Triple {
    [water, oil, gas]
}

fn named<T: Copy>(known: &[(&str, T)], name: &str) -> PyResult<T> {
    known.iter().find(|it| it.0 == name).map(|it| it.1).ok_or_else(|| {
        let names = Vec::from_iter(known.iter().map(|it| it.0)).join(", ");
        input(format!("`{name}` is none of {names}"))
    })
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(py: Python, case: &Case, options: Options) -> PyResult<Self> {
        let threads = or_all_cores(options.threads);
        complete(py, threads, || {
            let (prepared, settings) = options.prepare(case)?;
            let simulation = permea::Simulation::of_prepared(&prepared, &settings, threads);
            let simulation = simulation.map_err(of_run)?;
            let mut recording =
                Recording::new(&prepared, &settings, options.store_every, Stop::default());
            recording.report_time(simulation.simulator());
            let planned = prepared.case.schedule.states().collect();
            Ok(Self(Mutex::new(Inner { simulation, recording, planned })))
        })
    }

    /// After Ctrl-C it stands at the end of a time step, and can go on from there.
    fn advance(&self, py: Python) -> PyResult<bool> {
        let Inner { simulation, recording, .. } = &mut *self.inner()?;
        if simulation.simulator().is_finished() {
            return Ok(false);
        }
        let (started, stop) = (Instant::now(), Stop::default());
        recording.stop = stop.clone();
        perform(py, 1, &stop, || {
            let outcome = simulation.advance_observed(recording);
            recording.account(started, &outcome);
            outcome.map_err(of_run)?;
            recording.report_time(simulation.simulator());
            Ok(true)
        })
    }

    fn fork(&self, py: Python) -> PyResult<Self> {
        let Inner { simulation, recording, planned } = &mut *self.inner()?;
        let simulation = complete(py, 1, || simulation.fork().map_err(of_library))?;
        let inner = Inner { simulation, recording: recording.clone(), planned: planned.clone() };
        Ok(Self(Mutex::new(inner)))
    }

    /// What the deck has a well inject in the next report step, and its pressure limit.
    fn planned_control(&self, well: &str) -> PyResult<(Option<&'static str>, f64)> {
        let Inner { simulation, planned, .. } = &*self.inner()?;
        let (simulator, last) = (simulation.simulator(), planned.len().saturating_sub(1));
        let outline = &simulator.parameters().outline;
        let index = controls::index(&outline.schedule, well).map_err(input)?;
        let state = planned.get(simulator.completed().min(last));
        let Some(found) = state.and_then(|state| state.wells.get(index)) else {
            return Err(input(format!("well {well} comes later in the schedule")));
        };
        let bhp = outline.units.to_deck(Quantity::Pressure, found.control.bhp);
        Ok((found.control.injects.map(|phase| phase.name()), bhp))
    }

    /// With no `bhp` it shuts the well.
    fn set_control(
        &self,
        well: &str,
        injects: Option<&str>,
        bhp: Option<f64>,
        rates: HashMap<String, f64>,
    ) -> PyResult<()> {
        let control = match (bhp, injects) {
            (None, _) => Control::shut(),
            (Some(bhp), None) => Control::producer(bhp),
            (Some(bhp), Some(phase)) => Control::injector(named(&PHASES, phase)?, bhp),
        };
        let limits = RATES.iter().filter_map(|&(name, rate)| Some((rate, *rates.get(name)?)));
        let control = limits.fold(control, |control, (rate, most)| control.limit(rate, most));
        self.inner()?.simulation.set_control(well, control).map_err(of_library)
    }

    fn clear_control(&self, well: &str) -> PyResult<()> {
        self.inner()?.simulation.clear_control(well).map_err(of_library)
    }

    /// The day, the report steps that are complete, and whether they are all.
    fn progress(&self) -> PyResult<(f64, usize, bool)> {
        let simulation = &self.inner()?.simulation;
        let simulator = simulation.simulator();
        Ok((simulation.day(), simulator.completed(), simulator.is_finished()))
    }

    fn field(&self) -> PyResult<(f64, [Triple; 5])> {
        let FieldState {
            pressure,
            in_place,
            production_rate,
            injection_rate,
            produced,
            injected,
            ..
        } = self.inner()?.simulation.field();
        Ok((pressure, [in_place, production_rate, injection_rate, produced, injected].map(triple)))
    }

    fn well(&self, name: &str) -> PyResult<(f64, [Triple; 4])> {
        let WellState { bhp, production_rate, injection_rate, produced, injected, .. } =
            self.inner()?.simulation.well(name).map_err(of_library)?;
        Ok((bhp, [production_rate, injection_rate, produced, injected].map(triple)))
    }

    fn cells<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<usize>>> {
        Ok(self.inner()?.simulation.cells().into_flattened().into_pyarray(py))
    }

    /// The saturation of a phase, or with none the pressure.
    fn state<'py>(
        &self,
        py: Python<'py>,
        phase: Option<&str>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let phase = phase.map(|name| named(&PHASES, name)).transpose()?;
        let simulation = &mut self.inner()?.simulation;
        let values = py.detach(|| match phase {
            Some(phase) => simulation.saturation(phase),
            None => simulation.pressure(),
        });
        Ok(values.into_pyarray(py))
    }

    fn work(&self) -> PyResult<[usize; 4]> {
        let work = self.inner()?.simulation.work();
        Ok([
            work.time_steps,
            work.newton_iterations,
            work.linear_iterations,
            work.wasted_newton_iterations,
        ])
    }

    fn events(&self) -> PyResult<Vec<(f64, &'static str, String, String)>> {
        let events = self.inner()?.simulation.events().to_vec();
        Ok(events.into_iter().map(|it| (it.day, it.kind, it.name, it.message)).collect())
    }

    fn warnings(&self) -> PyResult<Vec<String>> {
        Ok(self.inner()?.simulation.warnings().to_vec())
    }

    fn result<'py>(&self, py: Python<'py>) -> PyResult<Parts<'py>> {
        self.inner()?.recording.parts(py)
    }

    /// From now on, keeps the linear systems of these Newton iterations, or with `None` of all.
    fn collect_jacobians(&self, numbers: Option<BTreeSet<usize>>) -> PyResult<()> {
        self.inner()?.recording.jacobians.wanted = numbers;
        Ok(())
    }

    fn take_jacobians<'py>(&self, py: Python<'py>) -> PyResult<Vec<Captured<'py>>> {
        Ok(self.inner()?.recording.jacobians.take(py))
    }
}

impl Simulation {
    /// To wait for the lock while holding the interpreter's could stop both threads for good.
    fn inner(&self) -> PyResult<MutexGuard<'_, Inner>> {
        let cause = "another thread is using this simulation; give each thread a `fork()`";
        self.0.try_lock().map_err(|_| input(cause))
    }
}
