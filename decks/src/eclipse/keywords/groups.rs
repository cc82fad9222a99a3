//! Groups: their tree, their targets, and the guide rates by which wells share those.

use super::controls::{
    GAS, Mode, OIL, RATE_MODES, WATER, injected_phase, mode, rate_limits, read_guide_rate,
};
use super::wells::change;
use super::{Data, Family, Reader, Record, Section};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{GroupEvent, RateKind, WellEvent};

pub(super) const GROUPS: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[
        ("GRUPTREE", Data::List(2, tree)),
        ("GEFAC", Data::List(3, efficiency)),
        ("GCONPROD", Data::List(21, production)),
        ("GCONINJE", Data::List(14, injection)),
        ("WGRUPCON", Data::List(5, guide_rate)),
    ],
};

const FREE_MODES: [(&str, Mode); 2] = [("NONE", Mode::Free), ("FLD", Mode::Free)];

fn tree(reader: &mut Reader, record: &Record) -> Result<()> {
    reader.schedule.set_parent(record.name(1)?, record.text(2).unwrap_or("FIELD"))
}

fn change_groups(reader: &mut Reader, record: &Record, event: GroupEvent) -> Result<()> {
    let groups = reader.schedule.matching_groups(record.pattern(1)?);
    for group in groups.map_err(|problem| problem.at(&record.place_of(1)))? {
        reader.schedule.change_group(group, event.clone())?;
    }
    Ok(())
}

fn efficiency(reader: &mut Reader, record: &Record) -> Result<()> {
    let efficiency = record.get(2, FRACTION)?.unwrap_or(1.0);
    change_groups(reader, record, GroupEvent::Efficiency(efficiency))
}

/// The rate of the mode is a target. Each other rate is a limit if passing it is to cut the rates.
fn production(reader: &mut Reader, record: &Record) -> Result<()> {
    let balancing = [("PRBL", Mode::Refused("balancing by pressure"))];
    let mode = mode(reader, record, 2, &[&RATE_MODES, &FREE_MODES, &balancing])?;
    reader
        .refuse_positive(record, &[(9, "a group's guide rate"), (15, "balancing by pressure")])?;
    if record.text(10).is_some() {
        reader.refuse(record, 10, "a group's guide rate");
    }
    let actions = ["NONE", "RATE", "CON", "+CON", "WELL", "PLUG"].map(|name| (name, name));
    let mut items = Vec::new();
    let all = [
        (3, OIL, 7),
        (4, WATER, 11),
        (5, GAS, 12),
        (6, RateKind::Liquid, 13),
        (14, RateKind::Reservoir, 7),
    ];
    for (n, kind, own_action) in all {
        let action_item = if record.text(own_action).is_some() { own_action } else { 7 };
        let action = record.choice(action_item, &actions)?.unwrap_or("NONE");
        match record.number(n)? {
            None | Some(..0.0) => {}
            _ if mode == Mode::Rate(kind) || action == "RATE" || kind == RateKind::Reservoir => {
                items.push((n, kind))
            }
            _ if action != "NONE" => {
                reader.refuse(record, action_item, "a workover at a group's limit")
            }
            _ => {}
        }
    }
    let (limits, follows_parent) =
        (rate_limits(reader, record, &items)?, record.yes(8)?.unwrap_or(true));
    change_groups(reader, record, GroupEvent::Production { limits, follows_parent })
}

fn injection(reader: &mut Reader, record: &Record) -> Result<()> {
    let phase = injected_phase(reader, record)?;
    let items = [(4, RateKind::Surface(phase)), (5, RateKind::Reservoir)];
    let modes = [
        ("RATE", Mode::Rate(items[0].1)),
        ("RESV", Mode::Rate(items[1].1)),
        ("REIN", Mode::Refused("reinjection")),
        ("VREP", Mode::Refused("voidage replacement")),
    ];
    mode(reader, record, 3, &[&modes, &FREE_MODES])?;
    reader.refuse_positive(
        record,
        &[(6, "reinjection"), (7, "voidage replacement"), (9, "a group's guide rate")],
    )?;
    if record.text(10).is_some() {
        reader.refuse(record, 10, "a group's guide rate");
    }
    let (limits, follows_parent) =
        (rate_limits(reader, record, &items)?, record.yes(8)?.unwrap_or(true));
    change_groups(reader, record, GroupEvent::Injection { phase, limits, follows_parent })
}

fn guide_rate(reader: &mut Reader, record: &Record) -> Result<()> {
    let kinds = [
        ("OIL", Some(OIL)),
        ("WATER", Some(WATER)),
        ("GAS", Some(GAS)),
        ("LIQUID", Some(RateKind::Liquid)),
        ("RESV", Some(RateKind::Reservoir)),
        ("RATE", None),
    ];
    let mut guide_rate = read_guide_rate(record, record.choice(4, &kinds)?.flatten())?;
    match (&mut guide_rate, record.get(5, FACTOR)?.filter(|&factor| factor != 1.0)) {
        (Some(guide_rate), Some(factor)) => guide_rate.rate *= factor,
        (None, Some(_)) => reader.refuse(record, 5, "a factor on the well's potential"),
        _ => {}
    }
    let follows = record.yes(2)?.unwrap_or(true);
    change(reader, record, &[WellEvent::FollowsGroup(follows), WellEvent::GuideRate(guide_rate)])
}
