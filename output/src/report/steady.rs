//! What the report shows of a steady solve, which has no curves: its wells and its one solve.

use crate::layout::unescape;
use crate::{Result, ResultFile};
use serde::Serialize;
use serde_json::{Value, json};

#[derive(Serialize)]
pub(super) struct Well {
    pub(super) name: String,
    pub(super) kind: &'static str,
    /// From 0. The file does not record the connections.
    pub(super) head: [usize; 2],
    /// The value and the units of each.
    bhp: (f64, String),
    rate: (f64, String),
}

/// Whether the file says that it is of a steady solve. Lacking time steps does not make it so.
pub(super) fn is_steady(result: &ResultFile) -> bool {
    result.has_attribute("/", "discretisation")
}

pub(super) fn wells(result: &ResultFile) -> Result<Vec<Well>> {
    let well = |path: &String| {
        let head = |name| result.count(path, name).map(|number| number.saturating_sub(1));
        let value = |name: &str| -> Result<_> {
            let path = format!("{path}/{name}");
            Ok((result.sized::<f64>(&path, 1)?[0], result.units_of(&path)?))
        };
        let rate = value("reservoir_rate")?;
        Ok(Well {
            name: unescape(&path["wells/".len()..]),
            kind: if rate.0 > 0.0 { "injector" } else { "producer" },
            head: [head("head_i")?, head("head_j")?],
            bhp: value("bhp")?,
            rate,
        })
    };
    result.owners("wells").iter().map(well).collect()
}

pub(super) fn describe(result: &ResultFile) -> Result<Value> {
    Ok(json!({
        "wells": wells(result)?,
        "settings": result.text("solver", "settings")?,
        "discretisation": result.text("/", "discretisation")?,
        "unknowns": result.count("solver", "unknowns")?,
        "linear": result.count("solver", "linear_iterations")?,
        "seconds": result.number("solver", "seconds")?,
    }))
}
