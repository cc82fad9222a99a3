//! What drives a steady flow: `[[boundaries]]`, `[[sources]]` and `[wells]`.

use crate::builder::whole_grid;
use crate::measure::{Bounds, Measure, PRESSURE_DIFFERENCE};
use crate::problem::Result;
use crate::toml::Reader;
use crate::toml::value::{Table, Value};
use crate::toml::wells::{PATH_KEYS, connections};
use permea_physics::steady::{Boundary, Condition, Source, SteadyWell, WellTarget};
use permea_physics::units::Quantity;
use std::collections::BTreeSet;

/// Into the reservoir.
const RATE: Measure = Measure { quantity: Quantity::ReservoirRate, bounds: Bounds::Any };

pub(super) fn boundary(reader: &Reader, value: &Value) -> Result<Boundary> {
    let table = value.table("face i j k pressure gradient rate")?;
    let (cells, face) = reader.faces(&table)?;
    let condition = if holds_rate(&table, "pressure")? {
        table.forbid("gradient", "beside `rate`")?;
        Condition::Rate(table.need("rate", RATE)?)
    } else {
        let length = value.units.unit(Quantity::Length).0;
        let mut gradient = [0.0; 3];
        for (slope, given) in
            gradient.iter_mut().zip(table.read("gradient", Value::exactly::<3>)?.iter().flatten())
        {
            *slope = given.measure(PRESSURE_DIFFERENCE)? / length;
        }
        Condition::Pressure { at_origin: table.need("pressure", PRESSURE_DIFFERENCE)?, gradient }
    };
    Ok(Boundary { cells, face, condition })
}

pub(super) fn source(value: &Value, dimensions: [usize; 3]) -> Result<Source> {
    let table = value.table("i j k rate")?;
    let cells = table.cell_box(whole_grid(dimensions), dimensions)?;
    Ok(Source { cells, rate: table.need("rate", RATE)? })
}

pub(super) fn well(name: &str, value: &Value, dimensions: [usize; 3]) -> Result<SteadyWell> {
    let table = value.table(&format!("{PATH_KEYS} bhp rate"))?;
    let mut connections = connections(&table, None, dimensions)?;
    if name.trim().is_empty() {
        return Err(value.problem("needs a name"));
    } else if connections.is_empty() {
        return Err(value.problem("needs `at` or `connections`"));
    }
    // As in any deck, a later connection replaces an earlier one in the same cell.
    let mut seen = BTreeSet::new();
    connections.reverse();
    connections.retain(|connection| seen.insert(connection.cell));
    connections.reverse();
    let target = match holds_rate(&table, "bhp")? {
        true => WellTarget::Rate(table.need("rate", RATE)?),
        false => WellTarget::Bhp(table.need("bhp", PRESSURE_DIFFERENCE)?),
    };
    Ok(SteadyWell { name: name.into(), connections, target })
}

/// Whether the table has `rate` rather than the key of a pressure; it must have just one of them.
fn holds_rate(table: &Table, pressure: &str) -> Result<bool> {
    if table.has("rate") == table.has(pressure) {
        return Err(table.value.problem(&format!("needs either `{pressure}` or `rate`")));
    }
    Ok(table.has("rate"))
}
