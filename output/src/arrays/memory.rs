//! Keeps a run's reports in memory, by the layout of a result file and with its bits.

use super::derived::derived;
use super::{Array, Values};
use crate::layout::{CellQuantity, Columns, Source, events, solver, vectors};
use permea_physics::case::Case;
use permea_physics::grid::Grid;
use permea_physics::report::{Attempt, CellState, Failure, LogEntry, NewtonIteration, StepReport};
use permea_physics::summary::Summary;
use permea_physics::units::{Quantity, UnitSystem};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Times and values come in SI units. A copy shares the cell states so far.
#[derive(Clone)]
pub struct MemoryWriter {
    units: UnitSystem,
    dimensions: [usize; 3],
    active_cells: Arc<[u32]>,
    initial: Table<StepReport>,
    steps: Table<StepReport>,
    attempts: Table<Attempt>,
    iterations: Table<(usize, NewtonIteration)>,
    cuts: Table<(usize, Failure)>,
    events: Table<LogEntry>,
    states: Table<f64>,
    cells: Vec<CellMatrix>,
}

#[derive(Clone)]
struct Table<Record> {
    /// The lock only makes its functions shareable.
    columns: Arc<Mutex<Columns<Record>>>,
    values: Vec<Values>,
    rows: usize,
}

#[derive(Clone)]
struct CellMatrix {
    quantity: CellQuantity,
    unit: (f64, String),
    states: Vec<Arc<[f32]>>,
}

impl MemoryWriter {
    pub fn new(case: &Case, grid: &Grid) -> Self {
        let (summary, units) = (Summary::new(case), case.units);
        let mut states = Columns::new(units);
        states.real("cells/time", Quantity::Time, |&time| time);
        let matrix = |quantity| CellMatrix { quantity, unit: quantity.unit(case), states: vec![] };
        Self {
            units,
            dimensions: grid.dimensions,
            active_cells: grid.global_index.as_slice().into(),
            initial: Table::new(vectors::initial(case, &summary)),
            steps: Table::new(vectors::steps(case, &summary)),
            attempts: Table::new(solver::attempts(units)),
            iterations: Table::new(solver::iterations(units)),
            cuts: Table::new(solver::cuts(units)),
            events: Table::new(events::columns(units)),
            states: Table::new(states),
            cells: CellQuantity::of(case).into_iter().map(matrix).collect(),
        }
    }

    /// The fluids in place at time 0.
    pub fn initial(&mut self, report: &StepReport) {
        self.initial.push(report);
    }

    pub fn step(&mut self, report: &StepReport) {
        self.steps.push(report);
    }

    pub fn attempt(&mut self, attempt: Attempt) {
        let row = self.attempts.rows;
        self.attempts.push(&attempt);
        attempt.iterations.into_iter().for_each(|newton| self.iterations.push(&(row, newton)));
        attempt.failure.into_iter().for_each(|cut| self.cuts.push(&(row, cut)));
    }

    pub fn log(&mut self, entry: &LogEntry) {
        self.events.push(entry);
    }

    pub fn state(&mut self, time: f64, state: &CellState) {
        for CellMatrix { quantity, unit, states } in &mut self.cells {
            // A tracer that is nowhere yet has no values.
            let (values, per_unit) = (quantity.values(state), 1.0 / unit.0);
            let value = |cell| values.get(cell).map_or(0.0, |value| (value * per_unit) as f32);
            states.push((0..self.active_cells.len()).map(value).collect());
        }
        self.states.push(&time);
    }

    /// All so far, with the derived vectors. The grid is there only beside cell states.
    pub fn arrays(&self) -> Vec<Array> {
        let mut arrays = self.steps.arrays();
        arrays.extend(derived(&arrays, self.units));
        let others = [self.initial.arrays(), self.attempts.arrays(), self.iterations.arrays()];
        arrays
            .extend(others.into_iter().chain([self.cuts.arrays(), self.events.arrays()]).flatten());
        if self.states.rows > 0 {
            let whole = |path, values| Array::new(path, "1", Values::Whole(values));
            arrays.push(whole("grid/dimensions", self.dimensions.map(|n| n as i32).into()));
            let active = self.active_cells.iter().map(|&cell| cell as i32);
            arrays.push(whole("grid/active_cells", active.collect()));
            arrays.extend(self.states.arrays());
            arrays.extend(self.cells.iter().map(|CellMatrix { quantity, unit, states }| Array {
                path: format!("cells/{}", quantity.name()),
                units: unit.1.clone(),
                values: Values::Single(states.concat()),
                columns: Some(self.active_cells.len()),
            }));
        }
        arrays
    }
}

impl<Record> Table<Record> {
    fn new(columns: Columns<Record>) -> Self {
        let values = columns.list.iter().map(|column| match column.source {
            Source::Real(..) => Values::Real(Vec::new()),
            Source::Whole(_) => Values::Whole(Vec::new()),
            Source::Text(_) => Values::Text(Vec::new()),
        });
        Self { values: values.collect(), columns: Arc::new(Mutex::new(columns)), rows: 0 }
    }

    fn push(&mut self, record: &Record) {
        for (column, values) in lock(&self.columns).list.iter().zip(&mut self.values) {
            match (&column.source, values) {
                (Source::Real(value, unit), Values::Real(all)) => all.push(value(record) / unit),
                (Source::Whole(value), Values::Whole(all)) => all.push(value(record) as i32),
                (Source::Text(text), Values::Text(all)) => all.push(text(record).into()),
                _ => unreachable!("the values were made for their column"),
            }
        }
        self.rows += 1;
    }

    fn arrays(&self) -> Vec<Array> {
        let columns = lock(&self.columns);
        let pairs = columns.list.iter().zip(&self.values);
        pairs.map(|(it, values)| Array::new(&it.path, &it.units, values.clone())).collect()
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
