//! Vertical flow performance: the pressure that the tubing needs to carry a well's rates.

use super::RateKind;
use serde::{Deserialize, Serialize, Serializer};
use std::collections::BTreeMap;
use std::sync::Arc;

/// By whether they are for injectors, and by their number.
pub type VfpTables = BTreeMap<(bool, usize), Arc<VfpTable>>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VfpTable {
    pub datum_depth: f64,
    /// What its first axis measures.
    pub rate: RateKind,
    /// What its third and fourth do, each as the ratio of two rates. An injector's are single points.
    pub ratios: [[RateKind; 2]; 2],
    /// Rate, tubing-head pressure, water ratio, gas ratio and artificial lift; each rises. The last
    /// is in the deck's own unit.
    pub axes: [Vec<f64>; 5],
    /// At the datum, with the first axis fastest.
    pub pressures: Vec<f64>,
    /// The rate of lift gas for each unit of the last axis; 0 if that measures something else.
    pub lift_gas: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Wellhead {
    /// The least tubing-head pressure of a producer, or the greatest of an injector.
    pub thp: Option<f64>,
    /// The number of its table; 0 for none.
    pub table: usize,
    pub artificial_lift: f64,
    pub observed_thp: Option<f64>,
}

/// For the hash of a deck. Without a limit the rest only serves reports.
impl Serialize for Wellhead {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.thp.map(|thp| (thp, self.table, self.artificial_lift)).serialize(serializer)
    }
}
