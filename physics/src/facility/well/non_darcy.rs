//! The rate-dependent skin of gas: inertia near the well adds D q to a connection's resistance.
//!
//! Dake, "Fundamentals of Reservoir Engineering" (1978). The rate is then the root of a quadratic, so
//! it is as implicit as the rest of the well.

use super::{ActiveWell, Connection};
use crate::case::{GAS, NonDarcy, WellConnection};
use crate::dual::Scalar;
use crate::properties::Pvt;
use crate::units::{ATMOSPHERE, MILLIDARCY};

/// At surface conditions.
const AIR_DENSITY: f64 = 1.225;

/// D over the connection's resistance. By the correlation it is yet to be multiplied by γ / μ.
/// `share` is the connection's of the well's factors, and so of a rate that D is given for.
pub(super) fn inertia(model: NonDarcy, connection: &WellConnection, share: f64) -> f64 {
    let rock = connection.radial_flow;
    let d_factor = match model {
        NonDarcy::ByConnection if connection.d_factor < 0.0 => -connection.d_factor,
        NonDarcy::ByConnection => connection.d_factor / share,
        NonDarcy::Well(d_factor) => d_factor / share,
        NonDarcy::Correlation { coefficient, exponents: [b, c] } => {
            let beta = (rock.permeability / MILLIDARCY).powf(b) * rock.porosity.powf(c);
            coefficient * beta * rock.permeability / (rock.thickness * connection.diameter / 2.0)
        }
    };
    let inertia = d_factor / connection.resistance();
    if inertia.is_finite() { inertia.max(0.0) } else { 0.0 }
}

impl ActiveWell {
    /// The correlation's γ / μ, which is fixed during a step.
    pub(super) fn set_gas_term(&mut self, pvt: &Pvt, bhp: f64) {
        if matches!(self.input.non_darcy, NonDarcy::Correlation { .. }) {
            let (gas, _) = pvt.saturated_gas(bhp.max(ATMOSPHERE));
            let gravity = pvt.surface_density[GAS] / AIR_DENSITY;
            self.gas_term = gravity * gas.shrinkage_over_viscosity / gas.shrinkage;
        }
    }

    /// The share that flows of the gas rate that Darcy's law gives.
    pub(super) fn non_darcy_share<T: Scalar>(&self, connection: &Connection, darcy: T) -> T {
        let inertia = connection.inertia * self.gas_term;
        let root = (1.0 + 4.0 * inertia * darcy.value().max(0.0)).sqrt();
        let share = 2.0 / (1.0 + root);
        darcy.chain(share, -inertia * share * share / root)
    }
}
