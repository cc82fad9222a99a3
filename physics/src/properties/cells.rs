//! From a cell's primary variables to its properties.

use super::{CellProperties, Fluid, History, Hydrocarbons, PhaseProperties};
use super::{CellsOf, Imbibition, Indices, Number, PrimaryVariables, Pvt, ScaledCells, Values};
use crate::case::{GAS, OIL, Phase, Phases, WATER};
use crate::dual::Dual;
use serde::{Deserialize, Serialize};
use std::array::from_fn;

/// What stays the same in a cell.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Rock {
    pub pore_volume: f64,
    pub depth: f64,
    pub pvt_region: u32,
    pub saturation_region: u32,
    pub rock_region: u32,
    pub reporting_region: u32,
}

impl Rock {
    #[inline(always)]
    pub fn judged_volume(&self, largest: f64) -> f64 {
        judged_volume(self.pore_volume, largest)
    }
}

/// The volume against which a cell's errors are judged. A huge cell, such as stands in for an
/// aquifer, counts only as a large one, or it would hide every error. Rounding sets the limit to that.
#[inline(always)]
pub(crate) fn judged_volume<V: Values>(pore_volume: V, largest: f64) -> V {
    pore_volume.at_most(V::from(largest).larger(pore_volume * 1e-8))
}

/// The cells in the model's order, with their fluids.
pub(crate) struct CellParameters {
    pub rock: Vec<Rock>,
    /// See [`judged_volume`].
    pub largest_volume: f64,
    pub phases: Phases,
    /// The initial mean volume factors. They turn surface volumes into scaled ones, in which all
    /// equations and unknowns are of a size. 0 for an absent phase.
    pub scale: [f64; 3],
    /// Rs and Rv for each unit of their scaled forms.
    pub ratio_units: [f64; 2],
    pub fluid: Fluid,
    pub scaling: ScaledCells,
    pub imbibition: Imbibition,
}

/// The cells of a model of `N` phases, as their past has left them.
#[derive(Clone, Copy)]
pub(crate) struct Cells<'a, const N: usize> {
    parameters: &'a CellParameters,
    pub history: &'a History,
    /// A copy of the parameters', for [`Self::specialised`].
    pub phases: Phases,
    /// Whether the mobilities are of no interest, and need not be right.
    pub(super) is_at_rest: bool,
}

impl CellParameters {
    pub fn with<'a, const N: usize>(&'a self, history: &'a History) -> Cells<'a, N> {
        Cells { parameters: self, history, phases: self.phases, is_at_rest: false }
    }

    pub fn len(&self) -> usize {
        self.rock.len()
    }
}

impl<const N: usize> std::ops::Deref for Cells<'_, N> {
    type Target = CellParameters;

    #[inline(always)]
    fn deref(&self) -> &CellParameters {
        self.parameters
    }
}

impl<const N: usize> Cells<'_, N> {
    /// The component of each equation.
    pub fn components(&self) -> [Phase; N] {
        self.by_equation(Phase::ALL)
    }

    #[inline(always)]
    pub fn pvt(&self, cell: usize) -> &Pvt {
        &self.fluid.pvt[self.rock[cell].pvt_region as usize]
    }

    /// With three phases this is known when compiling, which removes the tests from the kernels.
    #[inline(always)]
    pub fn has(&self, phase: Phase) -> bool {
        N == 3 || self.phases.has(phase)
    }

    /// Has `work` compiled apart for oil and water, the commonest two phases, to the same end.
    #[inline(always)]
    pub fn specialised<R>(self, work: impl FnOnce(Self) -> R) -> R {
        let phases = Phases { water: true, oil: true, ..Phases::default() };
        if const { N == 2 } && self.phases == phases {
            let result = work(Self { phases, ..self });
            // Or the compiler may join the two calls again before it inlines them.
            std::hint::black_box(());
            return result;
        }
        work(self)
    }

    /// For a pass that needs what the cells hold, and not how it flows.
    #[inline(always)]
    pub fn at_rest(self) -> Self {
        Self { is_at_rest: true, ..self }
    }

    #[inline(always)]
    pub fn has_oil_and_gas(&self) -> bool {
        N > 1 && self.has(Phase::Oil) && self.has(Phase::Gas)
    }

    /// From an array by phase to one by equation.
    #[inline(always)]
    pub fn by_equation<T: Copy>(&self, [water, oil, gas]: [T; 3]) -> [T; N] {
        let first = if self.has(Phase::Water) {
            water
        } else if self.has(Phase::Oil) {
            oil
        } else {
            gas
        };
        let last = if self.has(Phase::Gas) { gas } else { oil };
        from_fn(|k| {
            if k == 0 {
                first
            } else if k == N - 1 {
                last
            } else {
                oil
            }
        })
    }

    #[inline(always)]
    pub fn saturations<T: Number>(&self, x: &[T; N], holds: Hydrocarbons) -> [T; 3] {
        let zero = T::from(0.0);
        let water = if !self.has(Phase::Water) {
            zero
        } else if N > 1 {
            x[1]
        } else {
            T::from(1.0)
        };
        let rest = -water + 1.0;
        match holds {
            Hydrocarbons::Both if self.has_oil_and_gas() => [water, rest - x[N - 1], x[N - 1]],
            Hydrocarbons::GasOnly => [water, zero, rest],
            _ if self.has(Phase::Oil) => [water, rest, zero],
            _ => [water, zero, rest],
        }
    }

    /// Of one cell, or of a [batch](super::batches).
    #[inline(always)]
    pub fn properties<T: Number>(
        &self,
        cells: CellsOf<T>,
        x: [T; N],
        holds: Hydrocarbons,
    ) -> CellProperties<T> {
        let (first, zero) = (cells.lane(0), T::from(0.0));
        let (rock, pvt) =
            (&self.fluid.rock[self.rock[first].rock_region as usize], self.pvt(first));
        let saturation = self.saturations(&x, holds);
        let curves = self.saturation_functions(cells, saturation[WATER], saturation[GAS]);
        let pressure =
            [x[0] - curves.water_capillary_pressure, x[0], x[0] + curves.gas_capillary_pressure];

        let absent = PhaseProperties { shrinkage: T::from(1.0), shrinkage_over_viscosity: zero };
        let water = if self.has(Phase::Water) { pvt.water(pressure[WATER]) } else { absent };
        let (oil, rs) = match holds {
            _ if !self.has(Phase::Oil) => (absent, zero),
            Hydrocarbons::OilOnly => {
                let rs = x[N - 1] * self.ratio_units[0];
                (pvt.oil(pressure[OIL], rs), rs)
            }
            _ => {
                let saturated = pvt.saturated_oil(pressure[OIL]);
                match self.history.mixing.held_rs(cells, saturated.1, saturation[OIL]) {
                    Some(rs) => held(saturated, (pvt.oil(pressure[OIL], rs), rs)),
                    None => saturated,
                }
            }
        };
        let (gas, rv) = match holds {
            _ if !self.has(Phase::Gas) => (absent, zero),
            Hydrocarbons::GasOnly => {
                let rv = x[N - 1] * self.ratio_units[1];
                (pvt.gas(pressure[GAS], rv), rv)
            }
            _ => {
                let saturated = pvt.saturated_gas(pressure[GAS]);
                match self.history.mixing.held_rv(cells, saturated.1, saturation[OIL]) {
                    Some(rv) => held(saturated, (pvt.gas(pressure[GAS], rv), rv)),
                    None => saturated,
                }
            }
        };

        let ([krw, kro, krg], surface) = (curves.permeability, pvt.surface_density);
        let compressed = rock.pore_volume_factor(x[0]);
        let (compressed, transmissibility_multiplier) = match self.compaction(cells, x[0]) {
            Some([pores, transmissibility]) => (compressed * pores, transmissibility),
            None => (compressed, T::from(1.0)),
        };
        CellProperties {
            reference_pressure: x[0],
            pressure,
            saturation,
            shrinkage: [water.shrinkage, oil.shrinkage, gas.shrinkage],
            mobility: [
                krw * water.shrinkage_over_viscosity,
                kro * oil.shrinkage_over_viscosity,
                krg * gas.shrinkage_over_viscosity,
            ],
            density: [
                water.shrinkage * surface[WATER],
                oil.shrinkage * (rs * surface[GAS] + surface[OIL]),
                gas.shrinkage * (rv * surface[OIL] + surface[GAS]),
            ],
            rs,
            rv,
            pore_volume: compressed
                .times(Values::gather(cells, |cell| self.rock[cell].pore_volume)),
            transmissibility_multiplier,
        }
    }

    /// [`Self::properties`] out of line, for the few cells that wells and aquifers touch.
    #[inline(never)]
    pub fn values(&self, cell: usize, x: [f64; N], holds: Hydrocarbons) -> CellProperties<f64> {
        self.properties(cell, x, holds)
    }

    pub fn at(&self, variables: &PrimaryVariables, cell: usize) -> CellProperties<f64> {
        self.values(cell, variables.unknowns()[cell], variables.holds[cell])
    }

    #[inline(never)]
    pub fn derivatives(
        &self,
        cell: usize,
        x: [f64; N],
        holds: Hydrocarbons,
    ) -> CellProperties<Dual<N>> {
        self.properties(cell, from_fn(|k| Dual::unknown(x[k], k)), holds)
    }

    #[inline]
    pub fn rs(&self, cell: usize, x: &[f64; N], holds: Hydrocarbons) -> f64 {
        match holds {
            Hydrocarbons::OilOnly => x[N - 1] * self.ratio_units[0],
            _ => self.most_rs(cell, x[0], self.saturations(x, holds)[OIL]),
        }
    }

    /// The most gas that the cell's oil can hold at this pressure and oil saturation.
    #[inline(always)]
    pub fn most_rs(&self, cell: usize, pressure: f64, oil: f64) -> f64 {
        let saturated = self.pvt(cell).saturated_rs(pressure);
        self.history.mixing.held_rs(cell, saturated, oil).unwrap_or(saturated)
    }

    pub fn rv(&self, cell: usize, x: &[f64; N], holds: Hydrocarbons) -> f64 {
        match holds {
            Hydrocarbons::GasOnly => x[N - 1] * self.ratio_units[1],
            _ => self.most_rv(cell, x, holds),
        }
    }

    /// The most oil that the cell's gas can hold, were the cell to hold these hydrocarbons.
    #[inline(never)]
    pub fn most_rv(&self, cell: usize, x: &[f64; N], holds: Hydrocarbons) -> f64 {
        let [_, oil, gas] = self.saturations(x, holds);
        let pressure = x[0] + self.gas_capillary_pressure(cell, gas);
        let saturated = self.pvt(cell).saturated_rv(pressure);
        self.history.mixing.held_rv(cell, saturated, oil).unwrap_or(saturated)
    }
}

/// Of two fluids with their Rs or Rv, the saturated one unless the other has less.
#[inline(always)]
fn held<T: Number>(
    (saturated, most): (PhaseProperties<T>, T),
    (lean, ratio): (PhaseProperties<T>, T),
) -> (PhaseProperties<T>, T) {
    (PhaseProperties::choose(ratio.value() - most.value(), saturated, lean), ratio)
}
