//! From the schedule's wells to those that take part in a time step.

use super::non_darcy::inertia;
use super::segments::Segments;
use super::thp::Lift;
use super::{ActiveWell, Connection};
use crate::case::{Device, Tubing, VfpTables, Well, WellConnection, WellStatus};
use crate::report::WellMode;
use std::collections::HashMap;
use std::sync::Arc;

/// A connection in an active cell, with the model's number and the depth of that cell.
type Located<'a> = (&'a WellConnection, usize, f64);

pub(in crate::facility) fn located(
    well: &Well,
    locate: impl Fn([usize; 3]) -> Option<(usize, f64)>,
) -> Vec<Located<'_>> {
    let located = well.connections.iter().filter_map(|connection| {
        locate(connection.cell).map(|(cell, depth)| (connection, cell, depth))
    });
    located.collect()
}

/// The well's rows in the Jacobian, from `first` on, each with the columns that it couples to. Every
/// segment comes before its outlet, so that to eliminate it fills nothing in.
pub(in crate::facility) fn rows(well: &Well, located: &[Located], first: usize) -> Vec<Vec<usize>> {
    let segments = well.tubing.as_ref().map_or(&[][..], |tubing| &tubing.segments[1..]);
    let top = first + segments.len();
    let outlets = segments.iter().map(|segment| vec![top - segment.outlet]);
    let mut rows = Vec::from_iter([Vec::new()].into_iter().chain(outlets));
    for (&(_, cell, _), (segment, _)) in located.iter().zip(openings(well, located)) {
        rows[segment].push(cell);
    }
    rows.reverse();
    rows
}

/// For each connection, its segment and the depth at which it opens into that. One that the deck
/// leaves out opens where the one before it does, at the depth of its cell.
fn openings(well: &Well, located: &[Located]) -> Vec<(usize, f64)> {
    let listed = well.tubing.iter().flat_map(|it| it.connections.iter().zip(&it.perforations.0));
    let listed: HashMap<_, _> =
        listed.map(|(&(cell, at), place)| (cell, (at, place.depth))).collect();
    let opening = |segment: &mut usize, &(connection, _, depth): &Located| {
        let found = listed.get(&connection.cell).copied().unwrap_or((*segment, depth));
        *segment = found.0;
        Some(found)
    };
    located.iter().scan(0, opening).collect()
}

/// Whether a shut device lies between each segment and the top.
fn shut_off(tubing: &Tubing) -> Vec<bool> {
    let mut is_shut_off = vec![false];
    for segment in &tubing.segments[1..] {
        is_shut_off.push(is_shut_off[segment.outlet] || segment.device == Some(Device::Shut));
    }
    is_shut_off
}

/// The resistance out to the cell's pressure, over that out to the drainage radius.
fn index_weight(well: &Well, connection: &WellConnection) -> f64 {
    let skin = connection.new_skin.unwrap_or(connection.skin);
    let weight =
        |radius: f64| connection.resistance() / ((2.0 * radius / connection.diameter).ln() + skin);
    let weight = well.index_definition.0.drainage_radius.map(weight);
    weight.filter(|&weight| weight > 0.0 && weight.is_finite()).unwrap_or(1.0)
}

impl ActiveWell {
    /// `None` if the well is shut or has no open connection.
    pub fn new(
        (index, input): (usize, &Arc<Well>),
        efficiency_of_groups: f64,
        row: usize,
        located: &[Located],
        tables: &VfpTables,
        scale: [f64; 3],
    ) -> Option<Self> {
        let (status, first_depth) = (input.status, located.first()?.2);
        let is_shut_off = input.tubing.as_deref().map_or(vec![false], shut_off);
        let factor_of = |it: &WellConnection| Some(it.factor? * it.overall_multiplier());
        let sum: f64 = located.iter().filter_map(|at| factor_of(at.0)).sum();
        let open = |(&(connection, cell, _), (segment, depth)): (&Located, (usize, f64))| {
            let factor = factor_of(connection)?;
            (connection.open && factor > 0.0 && !is_shut_off[segment]).then(|| Connection {
                cell,
                position: connection.cell,
                completion: connection.completion.0,
                factor,
                index_weight: index_weight(input, connection),
                inertia: inertia(input.non_darcy, connection, factor / sum),
                depth,
                segment,
                head: 0.0,
                side: Default::default(),
                has_fixed_injectivity: false,
            })
        };
        let connections: Vec<_> =
            located.iter().zip(openings(input, located)).filter_map(open).collect();
        if status == WellStatus::Shut || connections.is_empty() {
            return None;
        }
        let with_segments = |tubing: &Arc<Tubing>| {
            let depths = HashMap::<_, _>::from_iter(located.iter().map(|at| (at.1, at.2)));
            let below_cells = connections.iter().map(|at| at.depth - depths[&at.cell]);
            Box::new(Segments::new(tubing.clone(), below_cells.collect()))
        };
        let table = tables.get(&(input.control.injects.is_some(), input.wellhead.table));
        Some(Self {
            index,
            row,
            input: input.clone(),
            segments: input.tubing.as_ref().map(with_segments),
            connections,
            efficiency: input.efficiency * efficiency_of_groups,
            conversion: Default::default(),
            point: Default::default(),
            status,
            reference_depth: input.reference_depth.unwrap_or(first_depth),
            scale,
            potential: [0.0; 3],
            gas_term: 1.0,
            reversed_since: None,
            has_given_up: false,
            last_mode: WellMode::Stopped,
            lift: table.cloned().map(Lift::new),
        })
    }
}
