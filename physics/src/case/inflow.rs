//! What shapes the flow into a well, beyond its connection factors.

use super::{Phase, WellConnection};
use serde::{Deserialize, Serialize};

/// What a well's productivity index measures.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct IndexDefinition {
    /// While it produces. An injector's is the phase that it injects.
    pub preferred_phase: Phase,
    /// Where the drawdown is measured from; `None` for the pressure of the cells.
    pub drainage_radius: Option<f64>,
}

impl Default for IndexDefinition {
    fn default() -> Self {
        Self { preferred_phase: Phase::Oil, drainage_radius: None }
    }
}

/// Where a well's connections take their D-factors from. Gas at the surface rate q adds D q to the skin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum NonDarcy {
    #[default]
    ByConnection,
    /// For the rate of the whole well (WDFAC).
    Well(f64),
    /// coefficient × (K / 1 mD)^b × φ^c × K γ / (h μ r_w), with `exponents` b and c (WDFACCOR).
    Correlation { coefficient: f64, exponents: [f64; 2] },
}

/// The terms of a connection's factor, 2π K h / resistance. They are zero until a run is set up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RadialFlow {
    /// ln(r₀ / r_w) + skin, with the skin that the connection was made with.
    pub resistance: f64,
    pub permeability: f64,
    pub thickness: f64,
    pub porosity: f64,
}

impl WellConnection {
    /// With the skin that it has now.
    pub fn resistance(&self) -> f64 {
        self.radial_flow.resistance + self.new_skin.map_or(0.0, |skin| skin - self.skin)
    }

    /// What multiplies the factor that it was made with. A skin that leaves no resistance does not.
    pub fn overall_multiplier(&self) -> f64 {
        let (old, new) = (self.radial_flow.resistance, self.resistance());
        self.multiplier * if old > 0.0 && new > 0.0 { old / new } else { 1.0 }
    }
}
