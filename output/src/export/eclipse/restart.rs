//! The UNRST file: the wells and the cells of each stored state.

use super::records::{Arrays, items};
use super::{LONGEST_KEYWORD, Source, fitted_names};
use crate::layout::TRACER_PARTS;
use crate::reader::wells::{Connection, Well};
use crate::{Result, ResultFile};
use std::io;

const WELL_ITEMS: usize = 155;
const NAME_ITEMS: usize = 3;
const CONNECTION_ITEMS: usize = 25;
const PRODUCER: usize = 1;
/// Each injected phase, and ECLIPSE's number for such a well.
const INJECTORS: [(&str, usize); 3] = [("oil", 2), ("water", 3), ("gas", 4)];

pub(super) fn write(source: &Source, out: &mut Arrays) -> io::Result<()> {
    let result = source.result;
    let (wells, times, report_steps) = (result.wells()?, result.times()?, result.report_steps()?);
    let names = fitted_names(wells.iter().map(|well| well.name.as_str()), 8);
    let roles = wells.iter().map(|well| roles(result, well)).collect::<Result<Vec<_>>>()?;
    for (state, day) in result.state_times()?.into_iter().enumerate() {
        let row = times.partition_point(|&time| time <= day).checked_sub(1);
        let report_step = row.and_then(|row| report_steps.get(row).copied()).unwrap_or(0);
        let present = wells.iter().zip(&names).zip(&roles).filter_map(|((well, name), roles)| {
            let (kind, open) = *roles.get(row?)?;
            let inside = |each: &&Connection| source.lattice.active_cell(each.cell).is_some();
            let connections: Vec<_> = well.connections(report_step).iter().filter(inside).collect();
            (!connections.is_empty()).then_some(WellState {
                name,
                head: well.head,
                kind,
                open,
                connections,
            })
        });
        out.integers("SEQNUM", &[report_step as i32])?;
        headers_and_wells(source, out, day, &present.collect::<Vec<_>>())?;
        out.marker("STARTSOL")?;
        for name in result.cell_quantities() {
            let keyword = match &*name {
                "water_saturation" => "SWAT".into(),
                "oil_saturation" => "SOIL".into(),
                "gas_saturation" => "SGAS".into(),
                _ => match TRACER_PARTS.map(|start| name.strip_prefix(start)) {
                    [Some(tracer), _] => format!("{tracer}F"),
                    [_, Some(tracer)] => format!("{tracer}S"),
                    _ => name.to_uppercase(),
                },
            };
            if keyword.len() <= LONGEST_KEYWORD {
                out.reals(&keyword, &result.state(&name, state)?)?;
            }
        }
        out.marker("ENDSOL")?;
    }
    Ok(())
}

struct WellState<'a> {
    name: &'a str,
    head: [usize; 2],
    kind: usize,
    open: bool,
    connections: Vec<&'a Connection>,
}

/// A well's type, and whether it is open, at each time step. What flows tells the type, since a
/// producer may become an injector.
fn roles(result: &ResultFile, well: &Well) -> Result<Vec<(usize, bool)>> {
    let declared = INJECTORS.into_iter().find(|(phase, _)| well.kind.starts_with(phase));
    let controls = result.numbers(&format!("{}/control", well.path))?;
    let mut roles: Vec<_> = controls
        .iter()
        .map(|&control| (declared.map_or(PRODUCER, |(_, kind)| kind), control != 0.0))
        .collect();
    let injected = INJECTORS.map(|(phase, kind)| (format!("{phase}_injection_rate"), kind));
    for (name, kind) in [("reservoir_rate".into(), PRODUCER)].into_iter().chain(injected) {
        let path = format!("{}/{name}", well.path);
        if result.has(&path) {
            let flowing =
                roles.iter_mut().zip(result.numbers(&path)?).filter(|(_, rate)| *rate > 0.0);
            flowing.for_each(|(role, _)| role.0 = kind);
        }
    }
    Ok(roles)
}

fn headers_and_wells(
    source: &Source,
    out: &mut Arrays,
    day: f64,
    wells: &[WellState],
) -> io::Result<()> {
    let most = wells.iter().map(|well| well.connections.len()).max().unwrap_or(0);
    let sizes =
        [(16, wells.len()), (17, most), (24, WELL_ITEMS), (27, NAME_ITEMS), (32, CONNECTION_ITEMS)];
    source.headers(out, day, &sizes)?;
    if wells.is_empty() {
        return Ok(());
    }
    let (mut well_items, mut names, mut connection_items) = (Vec::new(), Vec::new(), Vec::new());
    for (index, WellState { name, head: [i, j], kind, open, connections }) in
        wells.iter().enumerate()
    {
        let top = connections[0].cell[2];
        let given = [
            (0, i + 1),
            (1, j + 1),
            (2, top + 1),
            (4, connections.len()),
            (6, *kind),
            (10, (*open).into()),
        ];
        well_items.extend(items(WELL_ITEMS, &given));
        names.extend([name, "", ""]);
        for (number, Connection { cell: [i, j, k], axis, open, .. }) in (1..).zip(connections) {
            let given =
                [(0, number), (1, i + 1), (2, j + 1), (3, k + 1), (5, (*open).into()), (13, *axis)];
            connection_items.extend(items(CONNECTION_ITEMS, &given));
        }
        connection_items.resize((index + 1) * most * CONNECTION_ITEMS, 0);
    }
    out.integers("IWEL", &well_items)?;
    out.texts("ZWEL", &names)?;
    out.integers("ICON", &connection_items)
}
