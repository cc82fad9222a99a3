//! Groups: their tree, their targets, and the guide rates by which wells share those.

use super::controls::{
    GAS, Mode, OIL, RATE_MODES, WATER, injected_phase, mode, rate_limits, read_guide_rate,
};
use super::wells::change;
use super::{Data, Family, Reader, Record, Section};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{
    GroupEvent, GroupGuide, GuideRate, Phase, RateKind, RateLimit, WellEvent,
};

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

/// The mode FLD, in item `n`, puts a group under its parent's control whatever item 8 says.
fn follows_parent(record: &Record, n: usize) -> Result<bool> {
    let is_field_mode = record.text(n).is_some_and(|mode| mode.starts_with(['F', 'f']));
    Ok(record.yes(8)?.unwrap_or(true) || is_field_mode)
}

/// Items 9 and 10. Among the `kinds`, the free mode stands for the group's potential.
fn group_guide(
    reader: &mut Reader,
    record: &Record,
    injects: Option<Phase>,
    kinds: &[(&str, Mode)],
) -> Result<GroupEvent> {
    let is_defined = record.text(10).is_some_and(|kind| !kind.trim().is_empty());
    if !is_defined && record.is_positive(9)? {
        reader.warn(record.problem(9, "is ignored, since item 10 does not say what it measures"));
    }
    let guide = match is_defined.then(|| mode(reader, record, 10, &[kinds])).transpose()? {
        Some(Mode::Rate(kind)) => match record.positive(9, Measure::rate(kind))? {
            Some(rate) => Some(GroupGuide::Rate(GuideRate { rate, kind: Some(kind) })),
            None => Some(GroupGuide::Potential),
        },
        Some(Mode::Free) => Some(GroupGuide::Potential),
        _ => None,
    };
    Ok(GroupEvent::Guide(injects, guide))
}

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
    reader.refuse_positive(record, &[(15, "balancing by pressure")])?;
    let kinds = [
        ("OIL", Mode::Rate(OIL)),
        ("WATER", Mode::Rate(WATER)),
        ("GAS", Mode::Rate(GAS)),
        ("LIQUID", Mode::Rate(RateKind::Liquid)),
        ("RESV", Mode::Rate(RateKind::Reservoir)),
        ("POTN", Mode::Free),
        ("FORM", Mode::Refused("a guide rate from a formula")),
        ("INJV", Mode::Refused("a guide rate from injection")),
        ("COMB", Mode::Refused("a combined guide rate")),
        ("WGA", Mode::Refused("a guide rate of wet gas")),
        ("CVAL", Mode::Refused("a calorific guide rate")),
    ];
    let guide = group_guide(reader, record, None, &kinds)?;
    change_groups(reader, record, guide)?;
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
            _ if matches!(mode, Mode::Rate(target) if target == kind)
                || action == "RATE"
                || kind == RateKind::Reservoir =>
            {
                items.push((n, kind))
            }
            _ if action != "NONE" => {
                reader.refuse(record, action_item, "a workover at a group's limit")
            }
            _ => {}
        }
    }
    let (limits, follows_parent) =
        (rate_limits(reader, record, &items)?, follows_parent(record, 2)?);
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
    reader.refuse_positive(record, &[(6, "reinjection"), (7, "voidage replacement")])?;
    let kinds = [
        modes[0],
        modes[1],
        ("POTN", Mode::Free),
        ("VOID", Mode::Refused("a guide rate from voidage")),
        ("NETV", Mode::Refused("a guide rate from net voidage")),
    ];
    let guide = group_guide(reader, record, Some(phase), &kinds)?;
    change_groups(reader, record, guide)?;
    let (limits, follows_parent) =
        (rate_limits(reader, record, &items)?, follows_parent(record, 3)?);
    change_groups(reader, record, GroupEvent::Injection { phase, limits, follows_parent })?;
    let tops_up = |limits: &&Vec<RateLimit>| limits.iter().any(|it| it.kind == RateKind::Reservoir);
    let (picked, groups) =
        (reader.schedule.matching_groups(record.pattern(1)?)?, reader.schedule.running().groups());
    if picked.into_iter().any(|group| groups[group].injection.iter().filter(tops_up).count() > 1) {
        let cause = "is the group's total over all phases, and another phase has one too: water is \
                     cut back first, then oil, then gas";
        reader.warn(record.problem(5, cause));
    }
    Ok(())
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
