//! The assembly and the update of a local Newton iteration.
//!
//! It moves the worst cells and their neighbours. That changes the residual of one more layer, which
//! is computed again, so the residual stays exact in every cell.

use super::{Model, Workspace};
use permea_solvers::newton::{Errors, LocalSystem};
use permea_solvers::parallel::Runs;
use permea_solvers::sparse::Pattern;

/// A cell costs about twice as much here as in a whole iteration, which also does more good.
const LARGEST_SHARE: f64 = 0.25;

#[derive(Default)]
pub(super) struct Locality<const N: usize> {
    moving: Runs,
    /// Those cells, and then every row of the wells.
    rows: Vec<u32>,
    /// The cells whose residual may change.
    reached: Runs,
    /// Within this series of local iterations.
    last_changes: Vec<[f32; N]>,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Role {
    Moving,
    /// It has a well, an aquifer or a face to another rank, whose terms are always added anew.
    Source,
    Bordering,
    Still,
}

impl<const N: usize> Model<'_, N> {
    pub(super) fn assemble_locally(&mut self, is_first: bool) -> Option<LocalSystem<'_, N>> {
        let (roles, count) = (self.roles()?, self.parameters.cells.len());
        self.assemble_rows::<true>(&Runs::of(&roles, |&role| role <= Role::Source));
        let Workspace { locality, jacobian, residual, has_jacobian, .. } = self.work;
        *has_jacobian = false;
        locality.moving = Runs::of(&roles, |&role| role == Role::Moving);
        locality.reached = Runs::of(&roles, |&role| role != Role::Still);
        let rows = locality.moving.rows().chain(count..jacobian.row_count());
        locality.rows = rows.map(|row| row as u32).collect();
        if is_first {
            locality.last_changes = vec![[0.0; N]; count];
        }
        Some(LocalSystem { jacobian, residual, rows: &locality.rows })
    }

    /// `solution` is by cell, and counts only in those that move.
    pub(super) fn move_locally(&mut self, solution: &[[f64; N]]) -> Errors {
        let Workspace { iterate, history, locality, last_changes, .. } = self.work;
        let change = |cell: usize, _: &_, _| solution[cell].map(|x| -x);
        let cells = self.parameters.cells.with(history);
        cells.update_some(&locality.moving, iterate, &mut locality.last_changes, change);
        // The next whole update is no rebound from one that these have since corrected.
        locality.moving.rows().for_each(|cell| last_changes[cell][1..].fill(0.0));
        let reached = std::mem::take(&mut locality.reached);
        self.assemble_rows::<false>(&reached);
        self.errors()
    }

    /// By cell. `None` on every rank if no cell would move, or too many.
    fn roles(&self) -> Option<Vec<Role>> {
        let (parameters, pattern) = (self.parameters, self.work.pattern());
        let (worst, mut roles) = (self.worst_cells(), vec![Role::Still; parameters.cells.len()]);
        worst.iter().for_each(|&cell| roles[cell as usize] = Role::Moving);
        let halo = surround(&worst, Role::Moving, pattern, &mut roles);
        let mut counts = [worst.len() + halo.len(), roles.len()].map(|count| count as f64);
        parameters.ranks.sum(&mut counts);
        if counts[0] == 0.0 || counts[0] > LARGEST_SHARE * counts[1] {
            return None;
        }
        surround(&halo, Role::Bordering, pattern, &mut roles);

        let connections = self.work.facility.wells.iter().flat_map(|well| &well.connections);
        let inlets = parameters.aquifers.cells(&self.work.aquifers);
        let crossings = parameters.halo.crossings.iter().map(|face| face.cell as usize);
        for cell in connections.map(|at| at.cell).chain(inlets).chain(crossings) {
            if roles[cell] != Role::Moving {
                roles[cell] = Role::Source;
            }
        }
        Some(roles)
    }
}

/// Gives a role to the still neighbours of these cells, and returns them.
fn surround(cells: &[u32], role: Role, pattern: &Pattern, roles: &mut [Role]) -> Vec<u32> {
    let mut found = Vec::new();
    for &other in cells.iter().flat_map(|&cell| pattern.columns(cell as usize)) {
        if let Some(own @ Role::Still) = roles.get_mut(other as usize) {
            *own = role;
            found.push(other);
        }
    }
    found
}
