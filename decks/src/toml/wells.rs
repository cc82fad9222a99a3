//! One well of `[wells]`, or one change to it in `[[schedule]]`: both have the same keys.

use super::controls::{CONTROL_KEYS, read_control};
use super::value::{Table, Value};
use crate::builder::{box_sizes, whole_grid};
use crate::limits;
use crate::measure::*;
use crate::problem::Result;
use crate::schedule::ScheduleBuilder;
use permea_physics::case::{
    Case, CellBox, ConnectionFilter, ConnectionOrder, EconomicLimits, GridInput, GuideRate,
    WellConnection, WellEvent, WellStatus, Workover,
};
use permea_physics::units::DAY;

const WELL_KEYS: &str = "group reference_depth cross_flow efficiency status follows_group guide_rate \
    retry economic_limits open_connections shut_connections factor_multiplier tracers";
/// Those that [`connections`] reads.
pub(crate) const PATH_KEYS: &str = "at layers connections diameter skin";
const CONNECTION_KEYS: &str = "i j k direction diameter skin factor kh";
const ECONOMIC_KEYS: &str = "oil_rate gas_rate water_cut gas_oil_ratio water_gas_ratio workover";

/// A name that is new, with a place for the well, declares it. Any other must match a well.
pub(super) fn read_well(
    schedule: &mut ScheduleBuilder,
    case: &Case,
    name: &str,
    value: &Value,
) -> Result<()> {
    let is_placed = value.open().is_ok_and(|table| table.has("at") || table.has("connections"));
    let is_new =
        is_placed && schedule.well_names.index(name).is_none() && !name.contains(['*', '?']);
    if is_new && name.trim().is_empty() {
        return Err(value.problem("needs a name"));
    } else if is_new {
        schedule.declare_well(name, "FIELD")?;
    }
    let table = value.table(&format!("{PATH_KEYS} {CONTROL_KEYS} {WELL_KEYS}"))?;
    let wells = schedule.well_names.matching(name).map_err(|mut problem| {
        problem.message += "\na new well needs `at` or `connections`";
        problem
    })?;
    for index in wells {
        if let Some(group) = table.read("group", Value::text)? {
            let group = schedule.declare_group(group)?;
            schedule.change_well(index, WellEvent::Group(group))?;
        }
        read_connections(schedule, index, &table, is_new, &case.grid)?;
        read_control(schedule, index, &table, case.phases)?;
        options(&table)?.try_for_each(|event| schedule.change_well(index, event))?;
    }
    Ok(())
}

fn read_connections(
    schedule: &mut ScheduleBuilder,
    well: usize,
    table: &Table,
    is_new: bool,
    grid: &GridInput,
) -> Result<()> {
    let (dimensions, head) = (grid.dimensions, schedule.well(well).stated().head);
    let new = connections(table, (!is_new).then_some(head), dimensions)?;
    if is_new && let Some(&WellConnection { cell: [i, j, _], .. }) = new.first() {
        let head = table.read("at", |at| at.indices(dimensions))?.unwrap_or([i, j]);
        schedule.change_well(well, WellEvent::Head(head))?;
        // A list of connections is the path of the well, from its heel to its toe.
        if table.has("connections") {
            schedule.change_well(well, WellEvent::Order(ConnectionOrder::Input))?;
        }
    }
    new.into_iter().try_for_each(|connection| schedule.connect(well, connection, grid))?;
    for (key, open) in [("shut_connections", false), ("open_connections", true)] {
        for value in table.get(key).iter().flat_map(Value::one_or_more) {
            let CellBox { first, last } =
                value.table("i j k")?.cell_box(whole_grid(dimensions), dimensions)?;
            let filter = ConnectionFilter::between(first, last);
            if !schedule.well(well).has_connection(filter) {
                return Err(value.problem("picks no connection of the well"));
            }
            schedule.change_well(well, WellEvent::SetConnections { filter, open })?;
        }
    }
    if let Some(factor) = table.measure("factor_multiplier", FACTOR)? {
        schedule.change_well(well, WellEvent::MultiplyAllFactors(factor))?;
    }
    Ok(())
}

/// The connections that a table gives to a well, which has its `head` already unless it is new.
pub(crate) fn connections(
    table: &Table,
    head: Option<[usize; 2]>,
    dimensions: [usize; 3],
) -> Result<Vec<WellConnection>> {
    let default = WellConnection::new([0; 3]);
    let common = WellConnection {
        diameter: table.measure("diameter", LENGTH)?.unwrap_or(default.diameter),
        skin: table.measure("skin", NUMBER)?.unwrap_or(default.skin),
        ..default
    };
    let at = table.read("at", |at| at.indices::<2>(dimensions))?;
    let column =
        at.or(head).map(|[i, j]| CellBox { first: [i, j, 0], last: [i, j, dimensions[2] - 1] });
    let mut connections = Vec::new();
    if let Some(list) = table.get("connections") {
        table.forbid("layers", "beside `connections`")?;
        for value in list.one_or_more() {
            stretch(&value.table(CONNECTION_KEYS)?, common, column, dimensions, &mut connections)?;
        }
        if connections.is_empty() {
            return Err(list.problem("is empty"));
        }
    } else if let Some(column) = column.filter(|_| at.is_some() || table.has("layers")) {
        let layers = table.read("layers", |layers| layers.range(2, dimensions))?;
        let [first, last] = layers.unwrap_or([0, column.last[2]]);
        let [i, j, _] = column.first;
        let cells = crate::builder::cell_box([i, j, first], [i, j, last])?;
        extend(&mut connections, cells, common)?;
    } else {
        table.forbid("layers diameter skin", "without `at`, `layers` or `connections`")?;
    }
    Ok(connections)
}

/// A straight run of connections. It crosses its cells along the axis on which it is longest.
fn stretch(
    table: &Table,
    common: WellConnection,
    column: Option<CellBox>,
    dimensions: [usize; 3],
    connections: &mut Vec<WellConnection>,
) -> Result<()> {
    if column.is_none() {
        table.require("i")?;
        table.require("j")?;
    }
    let cells = table.cell_box(column.unwrap_or(whole_grid(dimensions)), dimensions)?;
    let sizes = box_sizes(cells);
    if sizes.iter().filter(|&&size| size > 1).count() > 1 {
        return Err(table
            .value
            .problem("must be a straight line: only one of `i`, `j` and `k` can be a range"));
    }
    let along = (0..3).find(|&axis| sizes[axis] > 1).unwrap_or(2);
    let pattern = WellConnection {
        axis: table.choice("direction", &[("x", 0), ("y", 1), ("z", 2)])?.unwrap_or(along),
        diameter: table.measure("diameter", LENGTH)?.unwrap_or(common.diameter),
        skin: table.measure("skin", NUMBER)?.unwrap_or(common.skin),
        factor: table.measure("factor", TRANSMISSIBILITY)?,
        permeability_thickness: table.measure("kh", PERMEABILITY_THICKNESS)?,
        ..common
    };
    extend(connections, cells, pattern)
}

fn extend(
    connections: &mut Vec<WellConnection>,
    cells: CellBox,
    pattern: WellConnection,
) -> Result<()> {
    let (sizes, first) = (box_sizes(cells), cells.first);
    let count: usize = sizes.iter().product();
    limits::check(connections.len() + count, limits::CONNECTIONS_OF_WELL, "connections in a well")?;
    let cell = |n: usize| [0, 1, 2].map(|axis| first[axis] + n.min(sizes[axis] - 1));
    connections.extend((0..count).map(|n| WellConnection { cell: cell(n), ..pattern }));
    Ok(())
}

fn options(table: &Table) -> Result<impl Iterator<Item = WellEvent> + use<>> {
    let statuses =
        [("open", WellStatus::Open), ("stopped", WellStatus::Stopped), ("shut", WellStatus::Shut)];
    let guide_rate = |rate: f64| Some(GuideRate { rate: rate / DAY, kind: None });
    let limits = table.read("economic_limits", economic_limits)?;
    let events = [
        table.choice("status", &statuses)?.map(WellEvent::Status),
        table.read("retry", Value::flag)?.map(WellEvent::Tested),
        table.measure("reference_depth", DEPTH)?.map(Some).map(WellEvent::ReferenceDepth),
        table.read("cross_flow", Value::flag)?.map(WellEvent::CrossFlow),
        table.measure("efficiency", FRACTION)?.map(WellEvent::Efficiency),
        table.read("follows_group", Value::flag)?.map(WellEvent::FollowsGroup),
        table.measure("guide_rate", POSITIVE)?.map(guide_rate).map(WellEvent::GuideRate),
        limits.map(Box::new).map(WellEvent::EconomicLimits),
    ];
    Ok(events.into_iter().flatten())
}

fn economic_limits(value: &Value) -> Result<EconomicLimits> {
    let table = value.table(ECONOMIC_KEYS)?;
    let workovers = [
        ("well", Workover::Well),
        ("connection", Workover::WorstConnection),
        ("connection-and-below", Workover::WorstConnectionAndBelow),
    ];
    Ok(EconomicLimits {
        least_oil_rate: table.measure("oil_rate", LIQUID_RATE)?,
        least_gas_rate: table.measure("gas_rate", GAS_RATE)?,
        greatest_water_cut: table.measure("water_cut", FRACTION)?,
        greatest_gas_oil_ratio: table.measure("gas_oil_ratio", GAS_OIL_RATIO)?,
        greatest_water_gas_ratio: table.measure("water_gas_ratio", OIL_GAS_RATIO)?,
        workover: table.choice("workover", &workovers)?.unwrap_or(Workover::Well),
        ..EconomicLimits::default()
    })
}
