//! What Newton's method works on. It can be thrown away between time steps, and made again.

use super::assembly::Transport;
use super::local::Locality;
use crate::aquifer::AquiferStep;
use crate::facility::Facility;
use crate::parameters::Parameters;
use crate::properties::{History, PrimaryVariables};
use crate::state::State;
use permea_solvers::newton::NewtonSettings;
use permea_solvers::parallel::{Halo, Neighbour, tabulate};
use permea_solvers::sparse::{Block, GridPositions, Matrix, Pattern, block};
use std::sync::Arc;

pub struct Workspace<const N: usize> {
    pub(super) settings: NewtonSettings,

    // What holds during a step.
    pub(super) length: f64,
    pub(super) history: History,
    pub(super) facility: Facility,
    pub(super) aquifers: AquiferStep,

    // The Newton iterate, and the way to it.
    pub(super) iterate: PrimaryVariables,
    pub(super) remembered: PrimaryVariables,
    pub(super) updates: usize,
    pub(super) last_changes: Vec<[f32; N]>,
    /// How far the next update may move the pressures, in the 2-norm.
    pub(super) trust_radius: f64,
    pub(super) locality: Locality<N>,

    // What was last computed from it.
    pub(super) transport: Transport<N>,
    pub(super) residual: Vec<f64>,
    /// Its sum over all cells.
    pub(super) imbalance: [f64; N],
    pub(super) jacobian: Matrix<N>,
    pub(super) has_jacobian: bool,
    /// Whether all of these cells are incompressible.
    pub(super) is_rigid: bool,
    /// How the summed wells and aquifers answer an even shift of each unknown.
    pub(super) source_response: Block<N>,
}

impl<const N: usize> Workspace<N> {
    /// `N` is the case's number of phases.
    pub fn new(parameters: &Parameters, state: &State, settings: &NewtonSettings) -> Self {
        let mut work = Self {
            settings: settings.clone(),
            length: 0.0,
            history: History::default(),
            facility: facility(parameters, state),
            aquifers: AquiferStep::default(),
            iterate: PrimaryVariables::default(),
            remembered: PrimaryVariables::default(),
            updates: 0,
            last_changes: vec![[0.0; N]; parameters.cells.len()],
            trust_radius: f64::INFINITY,
            locality: Locality::default(),
            transport: Transport::new(&parameters.cells),
            residual: Vec::new(),
            imbalance: [0.0; N],
            jacobian: Matrix::from_entries(0, &[]),
            has_jacobian: false,
            is_rigid: false,
            source_response: block::zero(),
        };
        work.lay_out(parameters);
        work
    }

    /// The Jacobian's pattern. It is replaced when the schedule adds wells or connections.
    pub fn pattern(&self) -> &Arc<Pattern> {
        self.jacobian.pattern()
    }

    /// Takes the faces, wells and groups that are now in force.
    pub(super) fn follow_schedule(&mut self, parameters: &Parameters, state: &State) {
        self.transport.faces.follow(parameters, state.schedule.state());
        if !self.facility.is_for(state.schedule.state()) {
            let old = std::mem::replace(&mut self.facility, facility(parameters, state));
            if parameters.ranks.any(old.row_columns != self.facility.row_columns) {
                self.lay_out(parameters);
            }
        }
    }

    fn lay_out(&mut self, parameters: &Parameters) {
        // Freed first, so that two Jacobians never coexist.
        self.jacobian = Matrix::from_entries(0, &[]);
        let pattern = pattern(parameters, &self.facility.row_columns);
        self.residual = vec![0.0; N * pattern.row_count()];
        self.jacobian = Matrix::zeros(Arc::new(pattern));
        self.jacobian.accumulation = vec![block::zero(); parameters.cells.len()];
    }
}

fn facility(Parameters { numbering, cells, .. }: &Parameters, state: &State) -> Facility {
    let locate = |position| numbering.find(position).map(|cell| (cell, cells.rock[cell].depth));
    Facility::new(state.schedule.state(), locate, cells.len(), cells.scale)
}

/// The cells, then a row for each well or segment, coupled to the columns listed for it, and then columns for
/// the ghosts.
pub(super) fn pattern(parameters: &Parameters, wells: &[Vec<usize>]) -> Pattern {
    let Parameters { numbering, faces, halo, ranks, outline, .. } = parameters;
    let (cells, size) = (numbering.order.len(), numbering.order.len() + wells.len());
    let connections = (cells as u32..)
        .zip(wells)
        .flat_map(|(row, cells)| cells.iter().map(move |&cell| [row, cell as u32]));
    let crossings = halo.crossings.iter().map(|face| (face.cell, size as u32 + face.ghost));
    let couplings = faces.pairs().chain(connections).flat_map(|[a, b]| [(a, b), (b, a)]);
    let after_rows = |neighbour: &Neighbour| Neighbour {
        receive: size + neighbour.receive.start..size + neighbour.receive.end,
        ..neighbour.clone()
    };
    let neighbours = halo.neighbours.iter().map(after_rows).collect();
    let cells = tabulate(cells, |cell| numbering.position(cell).map(|index| index as u32));
    let halo = Halo { communicator: ranks.clone(), neighbours };
    Pattern::distributed(size, couplings.chain(crossings), halo)
        .with_positions(GridPositions { dimensions: outline.dimensions, cells })
}
