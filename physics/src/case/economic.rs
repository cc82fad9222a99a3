//! What closes wells and connections, and the tests that open them again.

use serde::{Deserialize, Serialize};

/// Of a well (WECON) or of a completion (CECON).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct EconomicLimits {
    pub least_oil_rate: Option<f64>,
    pub least_gas_rate: Option<f64>,
    pub least_liquid_rate: Option<f64>,
    pub least_reservoir_rate: Option<f64>,
    /// Whether those four are limits on its potentials.
    pub on_potentials: bool,
    pub greatest_water_cut: Option<f64>,
    pub greatest_gas_oil_ratio: Option<f64>,
    pub greatest_water_gas_ratio: Option<f64>,
    pub greatest_gas_liquid_ratio: Option<f64>,
    /// What passing a limit does. A well that falls under a rate limit always closes.
    pub workover: Workover,
    /// Once that is passed, its workover takes the place of the other.
    pub second_water_cut: Option<(f64, Workover)>,
    /// The well that opens when they close this one.
    pub follow_on: Option<usize>,
    /// Whether the run then ends with the report step.
    pub ends_run: bool,
    /// Whether a completion is judged by its cross-flow while its well is stopped.
    pub holds_while_stopped: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Workover {
    #[default]
    None,
    WorstConnection,
    WorstConnectionAndBelow,
    Well,
}

/// Why the run has closed a well.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum ClosureReason {
    /// It could not flow within its pressure limits.
    Physical,
    Economic,
    /// A group's limit on its rates.
    Group,
}

impl ClosureReason {
    /// In the order of the numbers by which files hold them.
    pub const ALL: [Self; 3] = [Self::Physical, Self::Economic, Self::Group];
}

/// When what the run has closed is tried again (WTEST).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WellTest {
    /// From the closure to the first test, and between tests.
    pub interval: f64,
    /// Whether a well is tested that closed for each [`ClosureReason`].
    pub reasons: [bool; 3],
    /// Whether the completions that workovers have closed are tested one by one.
    pub of_completions: bool,
    /// `None` for any number.
    pub most_tests: Option<usize>,
}

impl WellTest {
    pub fn covers(&self, reason: ClosureReason) -> bool {
        self.reasons[reason as usize]
    }
}
