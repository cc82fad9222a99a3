//! Groups: their tree, their targets, and the guide rates by which wells share those.

use super::controls::{
    GAS, Mode, OIL, RATE_MODES, WATER, injected_phase, mode, rate_limits, read_guide_rate,
};
use super::group_limits::procedure;
use super::wells::change;
use super::{Data, Family, Reader, Record, Section};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{
    Fraction, GroupEvent, GroupGuide, GuideRate, Phase, Procedure, RateKind, Replacement,
    WellEvent, Workover,
};

pub(super) const GROUPS: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[
        ("GRUPTREE", Data::List(2, tree)),
        ("GEFAC", Data::List(3, efficiency)),
        ("GCONPROD", Data::List(21, production)),
        ("GCONINJE", Data::List(14, injection)),
        ("GRUPTARG", Data::List(3, target)),
        ("WGRUPCON", Data::List(5, guide_rate)),
    ],
};

const FREE_MODES: [(&str, Mode); 2] = [("NONE", Mode::Free), ("FLD", Mode::Free)];

/// The mode FLD, in item `n`, puts a group under its parent's control whatever item 8 says.
fn follows_parent(record: &Record, n: usize) -> Result<bool> {
    let is_field_mode = record.text(n).is_some_and(|mode| mode.starts_with(['F', 'f']));
    Ok(record.yes(8)?.unwrap_or(true) || is_field_mode)
}

/// Items 9 and 10. The `computed` kinds of guide rate need no item 9.
fn group_guide(
    reader: &mut Reader,
    record: &Record,
    injects: Option<Phase>,
    kinds: &[(&str, Mode)],
    computed: &[(&str, GroupGuide)],
) -> Result<GroupEvent> {
    let is_defined = record.text(10).is_some_and(|kind| !kind.trim().is_empty());
    if !is_defined && record.is_positive(9)? {
        reader.warn(record.problem(9, "is ignored, since item 10 does not say what it measures"));
    }
    let free = Vec::from_iter(computed.iter().map(|&(name, _)| (name, Mode::Free)));
    let guide = match is_defined.then(|| mode(reader, record, 10, &[kinds, &free])).transpose()? {
        Some(Mode::Rate(kind)) => match record.positive(9, Measure::rate(kind))? {
            Some(rate) => Some(GroupGuide::Rate(GuideRate { rate, kind: Some(kind) })),
            None => Some(GroupGuide::Potential),
        },
        Some(Mode::Free) => record.choice(10, computed)?,
        _ => None,
    };
    Ok(GroupEvent::Guide(injects, guide))
}

fn tree(reader: &mut Reader, record: &Record) -> Result<()> {
    reader.schedule.set_parent(record.name(1)?, record.text(2).unwrap_or("FIELD"))
}

pub(super) fn change_groups(reader: &mut Reader, record: &Record, event: GroupEvent) -> Result<()> {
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

/// The rate of the mode is a target. Each other rate is a limit if it has a procedure.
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
        ("INJV", Mode::Refused("a guide rate from injection")),
        ("COMB", Mode::Refused("a combined guide rate")),
        ("WGA", Mode::Refused("a guide rate of wet gas")),
        ("CVAL", Mode::Refused("a calorific guide rate")),
    ];
    let computed = [("POTN", GroupGuide::Potential), ("FORM", GroupGuide::Formula)];
    let guide = group_guide(reader, record, None, &kinds, &computed)?;
    change_groups(reader, record, guide)?;
    let (mut items, mut workover_limits) = (Vec::new(), Vec::new());
    let all = [
        (3, OIL, 7),
        (4, WATER, 11),
        (5, GAS, 12),
        (6, RateKind::Liquid, 13),
        (14, RateKind::Reservoir, 7),
    ];
    for (n, kind, own_action) in all {
        let action_item = if record.text(own_action).is_some() { own_action } else { 7 };
        let is_target = matches!(mode, Mode::Rate(target) if target == kind);
        let is_cut = is_target || kind == RateKind::Reservoir;
        match (record.number(n)?, procedure(record, action_item)?) {
            (None | Some(..0.0), _) => {}
            (_, action) if is_cut || action == Ok(Procedure::CutRates) => items.push((n, kind)),
            (_, Ok(Procedure::Close(how))) if how != Workover::None => {
                let limits = rate_limits(reader, record, &[(n, kind)])?;
                workover_limits.extend(limits.into_iter().map(|limit| (limit, how)));
            }
            (_, Err(what)) => reader.refuse(record, action_item, what),
            _ => {}
        }
    }
    change_groups(reader, record, GroupEvent::WorkoverLimits(workover_limits))?;
    let (limits, follows_parent) =
        (rate_limits(reader, record, &items)?, follows_parent(record, 2)?);
    change_groups(reader, record, GroupEvent::Production { limits, follows_parent })
}

fn target(reader: &mut Reader, record: &Record) -> Result<()> {
    let name = record.name(2)?;
    if !RATE_MODES.iter().any(|(known, _)| known.starts_with(&name.to_ascii_uppercase())) {
        reader.refuse(record, 2, "anything but a rate of production");
    } else if let Mode::Rate(kind) = mode(reader, record, 2, &[&RATE_MODES])? {
        let limit = record.required(3, rate_limits(reader, record, &[(3, kind)])?.pop())?;
        change_groups(reader, record, GroupEvent::ProductionLimit(limit))?;
    }
    Ok(())
}

fn injection(reader: &mut Reader, record: &Record) -> Result<()> {
    let phase = injected_phase(reader, record)?;
    let items = [(4, RateKind::Surface(phase)), (5, RateKind::Reservoir)];
    let modes = [
        ("RATE", Mode::Rate(items[0].1)),
        ("RESV", Mode::Rate(items[1].1)),
        ("REIN", Mode::Free),
        ("VREP", Mode::Free),
    ];
    mode(reader, record, 3, &[&modes, &FREE_MODES])?;
    let replacement = Replacement {
        reinjection: fraction(reader, record, "REIN", 6, 11)?,
        voidage: fraction(reader, record, "VREP", 7, 12)?,
    };
    change_groups(reader, record, GroupEvent::Replacement(phase, replacement))?;
    let computed = [
        ("POTN", GroupGuide::Potential),
        ("VOID", GroupGuide::Voidage),
        ("NETV", GroupGuide::NetVoidage),
    ];
    let guide = group_guide(reader, record, Some(phase), &modes[..2], &computed)?;
    change_groups(reader, record, guide)?;
    let (limits, follows_parent) =
        (rate_limits(reader, record, &items)?, follows_parent(record, 3)?);
    change_groups(reader, record, GroupEvent::Injection { phase, limits, follows_parent })?;
    let (picked, groups) =
        (reader.schedule.matching_groups(record.pattern(1)?)?, reader.schedule.running().groups());
    let tops_up = |group: usize, phase: usize| {
        groups[group].replacement[phase].voidage.is_some()
            || groups[group].injection[phase].iter().any(|it| it.kind == RateKind::Reservoir)
    };
    if picked.into_iter().any(|group| (0..3).filter(|&phase| tops_up(group, phase)).count() > 1) {
        let cause = "is the group's total over all phases, and another phase has one too: water is \
                     cut back first, then oil, then gas";
        reader.warn(record.problem(if replacement.voidage.is_some() { 7 } else { 5 }, cause));
    }
    Ok(())
}

/// Item `n`, of the group in item `source`. Zero is no limit, unless this is the record's `mode`.
fn fraction(
    reader: &Reader,
    record: &Record,
    mode: &str,
    n: usize,
    source: usize,
) -> Result<Option<Fraction>> {
    let is_target = record.text(3).is_some_and(|it| mode.starts_with(&it.to_ascii_uppercase()));
    let value = if is_target { record.get(n, FACTOR)? } else { record.positive(n, FACTOR)? };
    let Some(value) = value else { return Ok(None) };
    let name = record.text(source).filter(|name| !name.trim().is_empty());
    let of_group = name.map(|name| reader.schedule.one_group(name)).transpose();
    Ok(Some(Fraction { value, of_group: of_group.map_err(|it| it.at(&record.place_of(source)))? }))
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
    let mut factor = record.get(5, FACTOR)?.filter(|&factor| factor != 1.0);
    if let Some(guide_rate) = &mut guide_rate {
        guide_rate.rate *= factor.take().unwrap_or(1.0);
    }
    let follows = WellEvent::FollowsGroup(record.yes(2)?.unwrap_or(true));
    change(
        reader,
        record,
        &[follows, WellEvent::GuideRate(guide_rate), WellEvent::GuideFactor(factor)],
    )
}
