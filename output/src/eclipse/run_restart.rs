//! What a running simulation puts into its restart file, and at which report steps.

use super::header::Header;
use super::well_records::{ConnectionRecord, GroupRecord, WellRecord};
use chrono::Datelike;
use permea_physics::case::{Case, Group, Restarts, Schedule, WellConnection, WellStatus};
use permea_physics::report::{ConnectionReport, StepReport, WellDetails};

/// A mnemonic of RPTRST, and each array that it asks for: its keyword, and its block vector.
const ARRAYS: [(&str, &str); 21] = [
    ("DEN", "OIL_DEN:BODEN WAT_DEN:BWDEN GAS_DEN:BGDEN"),
    ("DENO", "OIL_DEN:BODEN"),
    ("DENW", "WAT_DEN:BWDEN"),
    ("DENG", "GAS_DEN:BGDEN"),
    ("VISC", "OIL_VISC:BOVIS WAT_VISC:BWVIS GAS_VISC:BGVIS"),
    ("VOIL", "OIL_VISC:BOVIS"),
    ("VWAT", "WAT_VISC:BWVIS"),
    ("VGAS", "GAS_VISC:BGVIS"),
    ("KRO", "OILKR:BOKR"),
    ("KRW", "WATKR:BWKR"),
    ("KRG", "GASKR:BGKR"),
    ("BO", "1OVERBO:B1BO"),
    ("BW", "1OVERBW:B1BW"),
    ("BG", "1OVERBG:B1BG"),
    ("PCOW", "PCOW:BWPC"),
    ("PCOG", "PCOG:BGPC"),
    ("RSSAT", "RSSAT:BRSSAT"),
    ("RVSAT", "RVSAT:BRVSAT"),
    ("PBPD", "PBUB:BPBUB PDEW:BPDEW"),
    ("RPORV", "RPORV:BRPV"),
    ("RFIP", "RFIPOIL:BOPV RFIPWAT:BWPV RFIPGAS:BGPV"),
];
/// Those that stand for others, or for several.
const SETS: [(&str, &str); 4] = [
    ("ALLPROPS", "DEN VISC KRO KRW KRG BO BW BG"),
    ("DENSITY", "DEN"),
    ("PORV", "RPORV"),
    ("PB", "PBPD"),
];
const IN_PLACE: [(&str, &str); 2] = [
    ("FIP", "FIPOIL:BOIP FIPWAT:BWIP FIPGAS:BGIP"),
    ("SFIP", "SFIPOIL:BOIP SFIPWAT:BWIP SFIPGAS:BGIP"),
];
/// These are always there.
const STANDING: &str = "PRES PRESSURE SOIL SWAT SGAS RS RV TRAS";

/// The keyword and the block vector of each array that a mnemonic asks for. `None` if it is not written.
pub(super) fn arrays_of(mnemonic: &str) -> Option<Vec<(&'static str, &'static str)>> {
    if let Some((_, members)) = SETS.iter().find(|set| set.0 == mnemonic) {
        return Some(members.split(' ').filter_map(arrays_of).flatten().collect());
    }
    match ARRAYS.iter().chain(&IN_PLACE).find(|it| it.0 == mnemonic) {
        Some((_, arrays)) => arrays.split(' ').map(|array| array.split_once(':')).collect(),
        None => STANDING.split(' ').any(|it| it == mnemonic).then(Vec::new),
    }
}

/// By report time, from 0. The first is the initial state.
pub(super) fn restart_times(Case { schedule, reporting, .. }: &Case, header: &Header) -> Vec<bool> {
    let month = |time| {
        let date = header.date(time);
        12 * i64::from(date.year()) + i64::from(date.month0())
    };
    let (mut are_due, mut last) = (vec![true], month(0.0));
    for (before, step) in schedule.steps.iter().enumerate() {
        let (now, previous) = (
            month(step.end_time),
            before.checked_sub(1).map_or(month(0.0), |it| month(schedule.steps[it].end_time)),
        );
        let is_due =
            match reporting.files.restarts.at(before, None).map(|it| *it.1).unwrap_or_default() {
                Restarts::None => false,
                Restarts::ReportSteps(every) => (before + 1).is_multiple_of(every),
                Restarts::Months(every) => now != previous && now - last >= every as i64,
                Restarts::Years(every) => {
                    now / 12 != previous / 12 && now / 12 - last / 12 >= every as i64
                }
            };
        last = if is_due { now } else { last };
        are_due.push(is_due);
    }
    are_due
}

pub(super) fn wells(
    schedule: &Schedule,
    report: &StepReport,
    depth: impl Fn([usize; 3]) -> Option<f64>,
) -> Vec<WellRecord> {
    let record = |(index, WellDetails { input, connections, .. }): (usize, &WellDetails)| {
        let connection = |it: &WellConnection| {
            let factor = it.factor.unwrap_or(0.0) * it.overall_multiplier();
            let report =
                ConnectionReport { factor, depth: depth(it.cell)?, ..connections[&it.cell] };
            let thickness = it.radial_flow.permeability * it.radial_flow.thickness;
            let shape = [it.diameter, thickness, it.new_skin.unwrap_or(it.skin)];
            Some(ConnectionRecord { cell: it.cell, axis: it.axis, open: it.open, report, shape })
        };
        WellRecord {
            name: schedule.well_names[index].clone(),
            group: input.group,
            head: input.head,
            injects: input.control.injects,
            status: if input.is_idle.0 { WellStatus::Open } else { input.status },
            report: report.wells[index],
            connections: input.connections.iter().filter_map(connection).collect(),
            input: Some(input.clone()),
        }
    };
    report.well_details.iter().enumerate().map(record).collect()
}

/// Those that are declared so far.
pub(super) fn groups(
    schedule: &Schedule,
    report: &StepReport,
    in_force: &[Group],
) -> Vec<GroupRecord> {
    let record = |((name, group), &flows): ((&String, &Group), _)| {
        let replaces =
            group.replacement.iter().any(|it| it.voidage.is_some() || it.reinjection.is_some());
        let has_rates =
            group.injection.iter().chain([&group.production]).any(|limits| !limits.is_empty());
        let has_limits = replaces
            || has_rates
            || !group.workover_limits.is_empty()
            || group.economic_limits.is_some();
        GroupRecord { name: name.clone(), parent: group.parent, flows, has_limits }
    };
    schedule.group_names.iter().zip(in_force).zip(&report.groups).map(record).collect()
}
