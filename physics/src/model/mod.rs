//! The discrete model: one conservation law for each of `N` components in every cell, fully
//! implicit in time. Single-phase, two-phase and black-oil models are all this one.

mod accounts;
mod assembly;
mod border;
mod cells;
mod flux;
mod flux_pass;
mod inventory;
mod layout;
mod memory;
mod packed;
mod problem;
mod reports;
mod stepping;
#[cfg(test)]
mod tests;
mod update;

pub(crate) use cells::CellProperties;
pub use memory::Memory;

use crate::aquifer::{AquiferState, AquiferStep, Aquifers};
use crate::case::ReportStep;
use crate::domain::{Border, Domain, Outline};
use crate::management::Closures;
use crate::report::Volumes;
use crate::well::ActiveWell;
use accounts::Accounts;
use assembly::Transport;
use cells::Cells;
use inventory::Inventory;
use layout::{Faces, Numbering};
use permea_solvers::newton::NewtonSettings;
use permea_solvers::parallel::Communicator;
use permea_solvers::sparse::{Block, Matrix, Pattern, block};
use std::sync::Arc;
use update::State;

/// One rank's cells and wells. Every rank must call the same methods in the same order.
pub struct Model<const N: usize> {
    ranks: Arc<dyn Communicator>,
    outline: Outline,
    numbering: Numbering,
    cells: Cells<N>,
    faces: Faces,
    border: Border,
    border_faces: Faces,
    aquifers: Aquifers,
    aquifer_cells: Vec<usize>,
    local_tolerance: f64,
    balance_tolerance: f64,

    // What the past leaves.
    time: f64,
    /// At the start of this step, and of the one before, which had this length.
    start: State<N>,
    before: State<N>,
    last_length: Option<f64>,
    /// The rates of the field in that step.
    last_rates: Volumes,
    start_rs: Vec<f64>,
    inventory: Inventory<N>,
    accounts: Accounts,
    closures: Closures,
    aquifer_state: AquiferState,

    // What holds during a step.
    report_number: usize,
    report_step: ReportStep,
    /// For each well that has connections here, the cells for which its row has room.
    well_cells: Vec<Vec<usize>>,
    wells: Vec<ActiveWell>,
    aquifer_step: AquiferStep,
    step_length: f64,

    // The Newton iterate, and what was last computed from it.
    state: State<N>,
    updates: usize,
    /// How far the next update may move the pressures, in the 2-norm.
    trust_radius: f64,
    remembered: State<N>,
    last_changes: Vec<[f32; N]>,
    transport: Transport<N>,
    residual: Vec<f64>,
    imbalance: [f64; N],
    jacobian: Matrix<N>,
    has_jacobian: bool,
    /// Whether all of these cells are incompressible.
    is_rigid: bool,
    /// How the summed wells and aquifers answer an even shift of each unknown.
    source_response: Block<N>,
}

impl<const N: usize> Model<N> {
    /// The model at its initial state. `N` is the case's number of phases.
    pub fn new(domain: Domain, ranks: Arc<dyn Communicator>, newton: &NewtonSettings) -> Self {
        let numbering = Numbering::new(domain.outline.dimensions, domain.global_index.clone());
        let cells = Cells::new(&domain, &numbering.order);
        let state = State::initial(&cells, &domain.initial, &numbering.order);
        let Domain {
            outline, mut connections, thresholds, mut border, aquifers, first_step, ..
        } = domain;
        let connected = connections.iter_mut().flat_map(|connection| &mut connection.cells);
        let sent = border.neighbours.iter_mut().flat_map(|neighbour| &mut neighbour.send);
        let bordering = border.crossings.iter_mut().map(|crossing| &mut crossing.cell);
        connected.chain(sent).chain(bordering).for_each(|cell| numbering.renumber(cell));
        let well_cells = numbering.well_cells(&first_step);
        let pairs = connections.iter().map(|connection| connection.cells);
        let pattern = numbering.pattern(pairs, &well_cells, &border, ranks.clone());
        let mut inventory = Inventory::new(cells.len(), outline.region_count);
        inventory.take(&cells, &state, &*ranks);
        let mut model = Self {
            faces: Faces::new(&connections, &thresholds, cells.len(), &pattern),
            border_faces: Faces {
                transmissibility: border.crossings.iter().map(|at| at.transmissibility).collect(),
                threshold: border.thresholds.clone(),
                ..Faces::default()
            },
            aquifer_cells: aquifers.cells().map(|cell| numbering.numbers[cell] as usize).collect(),
            local_tolerance: newton.local_tolerance,
            balance_tolerance: newton.mass_balance_tolerance,
            time: 0.0,
            start: state.clone(),
            before: State::default(),
            last_length: None,
            last_rates: Volumes::default(),
            start_rs: Vec::new(),
            accounts: Accounts::new(inventory.field.in_place().amount),
            inventory,
            closures: Closures::default(),
            aquifer_state: aquifers.initial_state(),
            report_number: 0,
            report_step: first_step,
            well_cells,
            wells: Vec::new(),
            aquifer_step: AquiferStep::default(),
            step_length: 0.0,
            state,
            updates: 0,
            trust_radius: f64::INFINITY,
            remembered: State::default(),
            last_changes: vec![[0.0; N]; cells.len()],
            transport: Transport::new(&cells),
            residual: Vec::new(),
            imbalance: [0.0; N],
            jacobian: Matrix::from_entries(0, &[]),
            has_jacobian: false,
            is_rigid: false,
            source_response: block::zero(),
            ranks,
            outline,
            numbering,
            cells,
            border,
            aquifers,
        };
        model.set_pattern(pattern);
        model
    }

    /// The Jacobian's pattern. It is replaced when the schedule adds wells or connections.
    pub fn pattern(&self) -> &Arc<Pattern> {
        self.jacobian.pattern()
    }

    pub fn time(&self) -> f64 {
        self.time
    }

    /// The lowest and the highest pressure that the PVT tables cover.
    pub fn tabulated_pressures(&self) -> [f64; 2] {
        let ranges = self.cells.fluid.pvt.iter().map(|pvt| pvt.pressure_range());
        ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
    }

    fn set_pattern(&mut self, pattern: Pattern) {
        self.residual = vec![0.0; N * pattern.row_count()];
        // Freed first, so that two Jacobians never coexist.
        self.jacobian = Matrix::from_entries(0, &[]);
        self.jacobian = Matrix::zeros(Arc::new(pattern));
        self.jacobian.accumulation = vec![block::zero(); self.cells.len()];
    }
}
