//! The wells and groups of a restart file.

use super::file::RestartFile;
use crate::builder::grid_index;
use crate::eclipse::Reader;
use crate::problem::Result;
use crate::records::restart_items::{
    INJECTED, OWN_FEATURES, RATES, connection, group, intehead, well,
};
use crate::text::Place;
use permea_physics::case::{
    ConnectionFilter, ConnectionOrder, GroupEvent, HistoryTarget, Observed, Phase, RateKind,
    RateLimit, WellConnection, WellEvent, WellStatus,
};
use permea_physics::grid::connection_factor;
use permea_physics::schedule::Decision;
use permea_physics::units::Quantity::*;

/// Of the file's well with this number, each with its entry in the arrays of connections.
pub(super) fn connections(
    file: &RestartFile,
    number: usize,
    dimensions: [usize; 3],
) -> Result<Vec<(usize, WellConnection)>> {
    let most = file.header().count(intehead::MOST_CONNECTIONS);
    let read = |entry: usize| {
        let (whole, real) = (file.entry("ICON", entry), file.entry("SCON", entry));
        let index = |axis| grid_index(whole.at(connection::CELL + axis) as i64, axis, dimensions);
        let positive =
            |place, quantity| Some(real.in_si(place, quantity)).filter(|&value| value > 0.0);
        let plain = WellConnection::new([index(0)?, index(1)?, index(2)?]);
        let connection = WellConnection {
            open: whole.at(connection::STATUS) > 0.0,
            axis: whole.count(connection::DIRECTION).wrapping_sub(1).min(2),
            factor: positive(connection::FACTOR, Transmissibility),
            diameter: positive(connection::DIAMETER, Length).unwrap_or(plain.diameter),
            permeability_thickness: positive(
                connection::PERMEABILITY_THICKNESS,
                PermeabilityThickness,
            ),
            skin: real.at(connection::SKIN),
            ..plain
        };
        Ok((entry, connection))
    };
    (number * most..)
        .take(file.entry("IWEL", number).count(well::CONNECTIONS).min(most))
        .map(read)
        .collect()
}

/// What makes the deck's well with this index the file's with this number.
pub(super) fn decisions(
    reader: &Reader,
    file: &RestartFile,
    number: usize,
    well: usize,
) -> Result<Vec<Decision>> {
    let (scheduled, mut decisions) = (reader.schedule.well(well), Vec::new());
    let (mut factors, mut opened) = ([0.0; 2], Vec::new());
    for (_, stored) in connections(file, number, reader.dimensions()?)? {
        let filter = ConnectionFilter::between(stored.cell, stored.cell);
        let Some(own) = scheduled.picked_connections(filter).next() else { continue };
        match (own.open, stored.open) {
            (true, false) => decisions.push(Decision::CloseConnection(well, own.cell)),
            (false, true) => opened.push(own.cell),
            _ => {}
        }
        if let Some((stored, factor)) =
            stored.factor.zip(connection_factor(&reader.builder.case.grid, own).ok())
        {
            factors = [factors[0] + stored, factors[1] + factor * own.multiplier];
        }
    }
    if !opened.is_empty() {
        decisions.push(Decision::Test { well, time: file.time, reopens: false, cells: opened });
    }
    if scheduled.stated().productivity_target.is_some() && factors[1] > 0.0 {
        decisions.push(Decision::ScaleToProductivity { well, factor: factors[0] / factors[1] });
    }
    match (scheduled.stated().status, file.entry("IWEL", number).at(well::STATUS)) {
        (WellStatus::Open, ..0.0) => decisions.push(Decision::CloseWell(well)),
        (WellStatus::Shut | WellStatus::Stopped, 1.0) => decisions.push(Decision::OpenWell(well)),
        _ => {}
    }
    Ok(decisions)
}

/// Gives the schedule the file's groups and wells, and refuses what those arrays do not tell in full.
pub(super) fn declare(reader: &mut Reader, file: &RestartFile, place: &Place) -> Result<()> {
    let (wells, groups) = (file.names("ZWEL"), file.names("ZGRP"));
    if !wells.is_empty() && file.numbers("SWEL").is_empty() {
        return Err(format!(
            "{} has no controls of its wells; give the whole schedule, with SKIPREST",
            file.name
        )
        .into());
    }
    let name_of = |number: usize| {
        groups.get(number.wrapping_sub(1)).copied().filter(|it| !it.is_empty()).unwrap_or("FIELD")
    };
    let members = file.header().count(intehead::MOST_MEMBERS);
    for (number, &name) in groups.iter().enumerate().filter(|it| !["", "FIELD"].contains(it.1)) {
        reader
            .schedule
            .set_parent(name, name_of(file.entry("IGRP", number).count(members + group::PARENT)))?;
        let (index, efficiency) = (
            reader.schedule.declare_group(name)?,
            file.entry("SGRP", number).at(group::EFFICIENCY),
        );
        if efficiency > 0.0 && efficiency < 1.0 {
            reader.schedule.change_group(index, GroupEvent::Efficiency(efficiency))?;
        }
    }
    for (number, name) in wells.iter().enumerate() {
        let index = reader
            .schedule
            .declare_well(name, name_of(file.entry("IWEL", number).count(well::GROUP)))?;
        declare_well(reader, file, number, index)?;
    }
    let is_set = |array, count, places: &[usize]| {
        let has = |entry, place| {
            file.entry(array, entry).limit(place, Dimensionless).is_some_and(|it| it > 0.0)
        };
        (0..count).any(|entry| places.iter().any(|&place| has(entry, place)))
    };
    let signs = [
        ("segments", is_set("IWEL", wells.len(), &[well::SEGMENTED])),
        ("economic limits", is_set("SWEL", wells.len(), &well::ECONOMIC_LIMITS)),
        ("limits of groups", is_set("SGRP", groups.len(), &group::LIMITS)),
        ("actions", !file.texts("ZACT").is_empty()),
        ("UDQs", !file.texts("ZUDN").is_empty()),
    ];
    let features = signs.into_iter().filter(|sign| sign.1).map(|sign| sign.0);
    for feature in features.chain(file.texts(OWN_FEATURES).iter().map(String::as_str)) {
        reader.unsupported.refuse(
            format!("RESTART without SKIPREST ({feature} of the earlier run)"),
            place.clone(),
        );
    }
    Ok(())
}

fn declare_well(
    reader: &mut Reader,
    file: &RestartFile,
    number: usize,
    index: usize,
) -> Result<()> {
    let (whole, real, dimensions) =
        (file.entry("IWEL", number), file.entry("SWEL", number), reader.dimensions()?);
    let head = |axis| grid_index(whole.at(well::HEAD + axis) as i64, axis, dimensions);
    let mut events = vec![
        WellEvent::Head([head(0)?, head(1)?]),
        WellEvent::ReferenceDepth(real.limit(well::DATUM, Length)),
        WellEvent::CrossFlow(whole.at(well::CROSS_FLOW) > 0.0),
        WellEvent::Efficiency(
            Some(real.at(well::EFFICIENCY)).filter(|&it| it > 0.0).unwrap_or(1.0),
        ),
        WellEvent::Order(ConnectionOrder::Input),
    ];
    events.drain(..).try_for_each(|event| reader.schedule.change_well(index, event))?;
    for (entry, connection) in connections(file, number, dimensions)? {
        reader.schedule.connect(index, connection, &reader.builder.case.grid)?;
        let completion = file.entry("ICON", entry).count(connection::COMPLETION);
        let filter = ConnectionFilter::between(connection.cell, connection.cell);
        events.extend((completion > 0).then_some(WellEvent::Lump(filter, completion)));
    }
    let injects = INJECTED.get(whole.count(well::TYPE).wrapping_sub(2)).copied();
    let is_its_own = |kind| match (kind, injects) {
        (RateKind::Surface(phase), _) if !reader.builder.case.phases.has(phase) => false,
        (_, Some(phase)) => kind == RateKind::Surface(phase) || kind == RateKind::Reservoir,
        (_, None) => true,
    };
    let limit = |(place, (kind, quantity))| {
        let rate = real
            .limit(place, quantity)
            .filter(|&rate| is_its_own(kind) && (rate > 0.0 || injects.is_none() || place < 4));
        Some(RateLimit { kind, rate: rate? })
    };
    let rates = Vec::from_iter(RATES.into_iter().enumerate().filter_map(limit));
    let bhp = real.limit(well::BHP_LIMIT, Pressure).filter(|&bhp| bhp > 0.0);
    match whole.count(well::HISTORY_CONTROL) {
        0 => events.push(WellEvent::Predict { injects, bhp, rates }),
        control => {
            let rate = |phase| {
                rates
                    .iter()
                    .find(|it| it.kind == RateKind::Surface(phase))
                    .map_or(0.0, |it| it.rate)
            };
            let observed_bhp = real.limit(well::HISTORY_BHP, Pressure).filter(|&bhp| bhp > 0.0);
            let observed = Observed { rates: Phase::ALL.map(rate), bhp: observed_bhp };
            let target = match RATES.get(control - 1).map(|it| it.0) {
                Some(RateKind::Reservoir) => HistoryTarget::Rate(RateKind::ObservedReservoir),
                kind => kind.map_or(HistoryTarget::Pressure, HistoryTarget::Rate),
            };
            events.push(WellEvent::FollowHistory { injects, observed, target });
            events.extend(bhp.map(WellEvent::PressureLimit));
        }
    }
    let table = whole.count(well::VFP_TABLE);
    let thp = real.limit(well::THP_LIMIT, Pressure).filter(|&thp| thp > 0.0 && table > 0);
    if reader.schedule.running().state().vfp_tables.contains_key(&(injects.is_some(), table)) {
        let lift = WellEvent::ArtificialLift(real.at(well::LIFT));
        events.extend([WellEvent::VfpTable(table), lift, WellEvent::ThpLimit(thp)]);
    } else if thp.is_some() {
        let name = reader.schedule.well_names.name(index);
        return Err(format!(
            "well {name} of {} needs VFP table {table} at the start of the schedule",
            file.name
        )
        .into());
    }
    let status = whole.at(well::STATUS);
    let closed = if status < 0.0 { WellStatus::Shut } else { WellStatus::Stopped };
    events.push(WellEvent::Status(if status > 0.0 { WellStatus::Open } else { closed }));
    events.into_iter().try_for_each(|event| reader.schedule.change_well(index, event))
}
