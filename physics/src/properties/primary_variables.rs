//! The unknowns of the cells.
//!
//! They are the pressure; then Sw if water has company; then, if oil and gas are both there,
//! whichever of Sg, Rs and Rv is free to vary.

use permea_solvers::parallel::Parts;

/// With less hydrocarbon than this, Rs and Rv would hardly show in the equations.
pub(crate) const TRACE: f64 = 1e-6;

/// Which hydrocarbon phases a cell holds, and so what its last unknown is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Hydrocarbons {
    /// Sg. Also wherever oil and gas do not mix.
    #[default]
    Both,
    /// Rs, in scaled volumes.
    OilOnly,
    /// Rv, in scaled volumes.
    GasOnly,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PrimaryVariables {
    /// Cell by cell, one for each phase.
    pub values: Vec<f64>,
    pub holds: Vec<Hydrocarbons>,
}

impl PrimaryVariables {
    #[inline(always)]
    pub fn unknowns<const N: usize>(&self) -> &[[f64; N]] {
        self.values.as_chunks().0
    }

    #[inline(always)]
    pub fn of<const N: usize>(&self, cell: usize) -> ([f64; N], Hydrocarbons) {
        (self.unknowns()[cell], self.holds[cell])
    }

    pub fn copy_from<const N: usize>(&mut self, other: &Self) {
        self.values.resize(other.values.len(), 0.0);
        self.holds.clone_from(&other.holds);
        let own = self.values.as_chunks_mut::<N>().0;
        Parts::of_rows(own.len()).for_each(own, |range, unknowns| {
            unknowns.copy_from_slice(&other.unknowns()[range]);
        });
    }
}

/// Evaluates an expression with `N` as a constant that is the number of phases.
macro_rules! with_phase_count {
    ($count:expr, $N:ident => $body:expr) => {
        match $count {
            1 => {
                const $N: usize = 1;
                $body
            }
            2 => {
                const $N: usize = 2;
                $body
            }
            _ => {
                const $N: usize = 3;
                $body
            }
        }
    };
}
pub(crate) use with_phase_count;
