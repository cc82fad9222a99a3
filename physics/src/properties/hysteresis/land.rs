//! How much of a non-wetting phase stays trapped once the wetting phase has come back.
//!
//! Land, "Calculation of imbibition relative permeability for two- and three-phase flow from rock
//! properties" (1968).

use super::{Bounds, Pair};

/// Non-wetting saturations, all on the drainage curve's axis.
pub(super) struct Trapping {
    /// Where the imbibition curve ends.
    pub most_trapped: f64,
    /// Where it meets the drainage curve.
    pub maximum: f64,
    /// Where the scanning curve ends.
    pub trapped: f64,
}

impl Bounds<'_> {
    /// After the non-wetting phase has reached the saturation `turn`.
    pub(super) fn trapping(&self, pair: Pair, turn: f64) -> Trapping {
        let [critical, _, maximum] = self.drainage.end_points().anchors(pair.non_wetting());
        let most_trapped =
            self.imbibition.end_points().anchors(pair.non_wetting())[0] - self.shift(pair);
        let mut trapped = critical;
        if turn > critical && most_trapped > critical && maximum > critical {
            let land = 1.0 / (most_trapped - critical) - 1.0 / (maximum - critical);
            let modified = 1.0 + self.model.trapping_modifier * (maximum - turn);
            trapped += (turn - critical) / (modified + land * (turn - critical)).max(1.0);
        }
        Trapping { most_trapped, maximum, trapped }
    }
}
