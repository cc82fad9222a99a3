//! The targets and limits of wells, in predictions and in history mode.

use super::wells::{change, picked, status};
use super::{Data, Family, Reader, Record, Section};
use crate::measure::*;
use crate::problem::Result;
use crate::schedule::check_rate_kind;
use permea_physics::case::{
    Event, GuideRate, HistoryTarget, Observed, Phase, RateKind, RateLimit, WellEvent,
    WellTargetKind,
};

pub(super) const CONTROLS: Family = Family {
    sections: &[Section::Schedule],
    keywords: &[
        ("WCONPROD", Data::List(20, producer)),
        ("WCONINJE", Data::List(15, injector)),
        ("WCONHIST", Data::List(12, producer_history)),
        ("WCONINJH", Data::List(13, injector_history)),
        ("WHISTCTL", Data::Record(2, history_target)),
        ("WELTARG", Data::List(3, target)),
        ("WTMULT", Data::List(4, multiply_target)),
        ("FBHPDEF", Data::Record(2, default_pressure_limits)),
    ],
};

pub(super) const OIL: RateKind = RateKind::Surface(Phase::Oil);
pub(super) const WATER: RateKind = RateKind::Surface(Phase::Water);
pub(super) const GAS: RateKind = RateKind::Surface(Phase::Gas);

#[derive(Clone, Copy)]
pub(super) enum Mode {
    Rate(RateKind),
    Pressure,
    /// An item that this event sets.
    Wellhead(fn(&Record, usize) -> Result<WellEvent>),
    /// The limits alone hold, or a group's target.
    Free,
    Refused(&'static str),
}

pub(super) const RATE_MODES: [(&str, Mode); 6] = [
    ("ORAT", Mode::Rate(OIL)),
    ("WRAT", Mode::Rate(WATER)),
    ("GRAT", Mode::Rate(GAS)),
    ("LRAT", Mode::Rate(RateKind::Liquid)),
    ("RESV", Mode::Rate(RateKind::Reservoir)),
    ("CRAT", Mode::Refused("a combined rate")),
];
const BHP: (&str, Mode) = ("BHP", Mode::Pressure);
const THP: (&str, Mode) = ("THP", Mode::Wellhead(thp_limit));
const GROUP: (&str, Mode) = ("GRUP", Mode::Free);

/// Reads a control mode, and checks that the deck can have it.
pub(super) fn mode(
    reader: &mut Reader,
    record: &Record,
    n: usize,
    modes: &[&[(&str, Mode)]],
) -> Result<Mode> {
    let mode = record.choice(n, &modes.concat())?.unwrap_or(Mode::Free);
    match mode {
        Mode::Rate(kind) => check_rate_kind(kind, reader.builder.case.phases)
            .map_err(|problem| problem.at(&record.place_of(n)))?,
        Mode::Refused(what) => reader.refuse(record, n, what),
        Mode::Pressure | Mode::Wellhead(_) | Mode::Free => {}
    }
    Ok(mode)
}

/// The rates that are given among these items. One of a phase that the deck lacks limits nothing.
pub(super) fn rate_limits(
    reader: &mut Reader,
    record: &Record,
    items: &[(usize, RateKind)],
) -> Result<Vec<RateLimit>> {
    let mut limits = Vec::new();
    for &(n, kind) in items {
        let Some(rate) = record.get(n, Measure::rate(kind))? else { continue };
        match check_rate_kind(kind, reader.builder.case.phases) {
            Ok(()) => limits.push(RateLimit { kind, rate }),
            Err(cause) if rate > 0.0 => {
                reader.warn(record.problem(n, &format!("is ignored: {}", cause.message)))
            }
            Err(_) => {}
        }
    }
    Ok(limits)
}

pub(super) fn injected_phase(reader: &Reader, record: &Record) -> Result<Phase> {
    let phase = record
        .need_choice(2, &[("WATER", Phase::Water), ("OIL", Phase::Oil), ("GAS", Phase::Gas)])?;
    if !reader.builder.case.phases.has(phase) {
        return Err(
            record.problem(2, &format!("injects {}, a phase that the deck lacks", phase.name()))
        );
    }
    Ok(phase)
}

fn producer(reader: &mut Reader, record: &Record) -> Result<()> {
    let status = status(reader, record, 2)?;
    let mode = mode(reader, record, 3, &[&RATE_MODES, &[BHP, THP, GROUP]])?;
    let items = [(4, OIL), (5, WATER), (6, GAS), (7, RateKind::Liquid), (8, RateKind::Reservoir)];
    let (rates, bhp) = (rate_limits(reader, record, &items)?, record.positive(9, PRESSURE)?);
    let control = WellEvent::Predict { injects: None, bhp, rates };
    change(reader, record, &[control, WellEvent::Status(status), artificial_lift(record, 12)?])?;
    limit_at_wellhead(reader, record, mode, 10)
}

fn injector(reader: &mut Reader, record: &Record) -> Result<()> {
    let (phase, status) = (injected_phase(reader, record)?, status(reader, record, 3)?);
    let items = [(5, RateKind::Surface(phase)), (6, RateKind::Reservoir)];
    let modes =
        [("RATE", Mode::Rate(items[0].1)), ("RESV", Mode::Rate(items[1].1)), BHP, THP, GROUP];
    let mode = mode(reader, record, 4, &[&modes])?;
    let (rates, bhp) = (rate_limits(reader, record, &items)?, record.get(7, PRESSURE)?);
    let control = WellEvent::Predict { injects: Some(phase), bhp, rates };
    change(reader, record, &[control, WellEvent::Status(status)])?;
    limit_at_wellhead(reader, record, mode, 8)
}

fn thp_limit(record: &Record, n: usize) -> Result<WellEvent> {
    record.positive(n, PRESSURE).map(WellEvent::ThpLimit)
}

fn vfp_table(record: &Record, n: usize) -> Result<WellEvent> {
    Ok(WellEvent::VfpTable(record.count(n)?.unwrap_or(0)))
}

fn artificial_lift(record: &Record, n: usize) -> Result<WellEvent> {
    Ok(WellEvent::ArtificialLift(record.number(n)?.unwrap_or(0.0)))
}

/// The THP limit in item `n`, and the table in the next. A defaulted table stays as it was.
fn limit_at_wellhead(reader: &mut Reader, record: &Record, mode: Mode, n: usize) -> Result<()> {
    if matches!(mode, Mode::Wellhead(_)) && !record.is_positive(n)? {
        return Err(record.problem(n, "must be a positive pressure under THP control"));
    }
    change(reader, record, &[thp_limit(record, n)?])?;
    if record.text(n + 1).is_some() {
        change(reader, record, &[vfp_table(record, n + 1)?])?;
    }
    picked(reader, record, 1)?
        .into_iter()
        .try_for_each(|well| reader.schedule.check_vfp_table(well))
}

/// The items of a history that serve to report the THP. Defaulted, a table and a lift stay as they were.
fn observed_at_wellhead(record: &Record, thp: usize, table: usize) -> Result<Vec<WellEvent>> {
    let mut events = Vec::from_iter(record.positive(thp, PRESSURE)?.map(WellEvent::ObservedThp));
    events.extend(record.text(table).map(|_| vfp_table(record, table)).transpose()?);
    Ok(events)
}

fn history_mode(mode: Mode) -> Option<HistoryTarget> {
    match mode {
        Mode::Rate(kind) => Some(HistoryTarget::Rate(kind)),
        Mode::Pressure => Some(HistoryTarget::Pressure),
        Mode::Wellhead(_) | Mode::Free | Mode::Refused(_) => None,
    }
}

fn producer_history(reader: &mut Reader, record: &Record) -> Result<()> {
    let status = status(reader, record, 2)?;
    let own = history_mode(mode(reader, record, 3, &[&RATE_MODES, &[BHP, ("NONE", Mode::Free)]])?);
    let target =
        reader.notes.history_target.or(own).unwrap_or(HistoryTarget::Rate(RateKind::Reservoir));
    let rate = |n, measure| record.get(n, measure).map(|rate| rate.unwrap_or(0.0));
    let rates = [rate(5, LIQUID_RATE)?, rate(4, LIQUID_RATE)?, rate(6, GAS_RATE)?];
    let observed = Observed { rates, bhp: record.positive(10, PRESSURE)? };
    let control = WellEvent::FollowHistory { injects: None, observed, target };
    let mut events = vec![control, WellEvent::Status(status)];
    events.extend(observed_at_wellhead(record, 9, 7)?);
    events.extend(record.number(8)?.map(WellEvent::ArtificialLift));
    change(reader, record, &events)
}

fn injector_history(reader: &mut Reader, record: &Record) -> Result<()> {
    let (phase, status) = (injected_phase(reader, record)?, status(reader, record, 3)?);
    let (kind, mut observed) = (RateKind::Surface(phase), Observed::default());
    let modes = [("RATE", Mode::Rate(kind)), ("RESV", Mode::Rate(kind)), BHP];
    let target =
        history_mode(mode(reader, record, 12, &[&modes])?).unwrap_or(HistoryTarget::Rate(kind));
    if record.text(12).is_some_and(|mode| mode.eq_ignore_ascii_case("RESV")) {
        let cause = "is taken as RATE: the well injects the observed surface rate";
        reader.warn(record.problem(12, cause));
    }
    observed.rates[phase as usize] = record.get(4, Measure::rate(kind))?.unwrap_or(0.0);
    observed.bhp = record.positive(5, PRESSURE)?;
    let control = WellEvent::FollowHistory { injects: Some(phase), observed, target };
    change(reader, record, &[control, WellEvent::Status(status)])?;
    change(reader, record, &observed_at_wellhead(record, 6, 7)?)
}

fn history_target(reader: &mut Reader, record: &Record) -> Result<()> {
    let mode = mode(reader, record, 1, &[&RATE_MODES, &[BHP, ("NONE", Mode::Free)]])?;
    reader.notes.history_target = history_mode(mode);
    if record.yes(2)? == Some(true) {
        reader.refuse(record, 2, "ending the run");
    }
    Ok(())
}

fn target(reader: &mut Reader, record: &Record) -> Result<()> {
    let others = [
        BHP,
        THP,
        ("VFP", Mode::Wellhead(vfp_table)),
        ("LIFT", Mode::Wellhead(artificial_lift)),
        ("GUID", Mode::Free),
    ];
    record.name(2)?;
    let mode = mode(reader, record, 2, &[&RATE_MODES, &others])?;
    for index in picked(reader, record, 1)? {
        let well = reader.schedule.well(index);
        let event = match mode {
            Mode::Refused(_) => continue,
            Mode::Free => {
                let kind = well.stated().guide_rate.and_then(|old| old.kind);
                WellEvent::GuideRate(read_guide_rate(record, kind)?)
            }
            _ if !well.is_controlled() && !reader.schedule.rules.may_change(index) => {
                let name = reader.schedule.well_names.name(index);
                if name == record.pattern(1)? {
                    let message = format!("WELTARG does nothing: well {name} has no control yet");
                    reader.warn(record.place.problem(message));
                }
                continue;
            }
            Mode::Wellhead(event) => record.name(3).and_then(|_| event(record, 3))?,
            Mode::Pressure => WellEvent::PressureLimit(record.need(3, PRESSURE)?),
            Mode::Rate(kind) => {
                WellEvent::RateLimit(RateLimit { kind, rate: record.need(3, Measure::rate(kind))? })
            }
        };
        reader.schedule.change_well(index, event)?;
        reader.schedule.check_vfp_table(index)?;
    }
    Ok(())
}

fn multiply_target(reader: &mut Reader, record: &Record) -> Result<()> {
    use WellTargetKind::*;
    let rates = RATE_MODES.map(|(name, mode)| match mode {
        Mode::Rate(kind) => (name, Some(Rate(kind))),
        _ => (name, None),
    });
    let others = [("BHP", Bhp), ("THP", Thp), ("LIFT", ArtificialLift), ("GUID", GuideRate)];
    let choices = [&rates[..], &others.map(|(name, target)| (name, Some(target)))].concat();
    let Some(target) = record.need_choice(2, &choices)? else {
        reader.refuse(record, 2, "a combined rate");
        return Ok(());
    };
    let (factor, times) = (record.need(3, FACTOR)?, record.count(4)?.unwrap_or(1));
    change(reader, record, &[WellEvent::MultiplyTarget { target, factor, times }])
}

/// Guide rates count only against each other, so one of no stated kind needs no unit.
pub(super) fn read_guide_rate(
    record: &Record,
    kind: Option<RateKind>,
) -> Result<Option<GuideRate>> {
    let rate = match kind {
        Some(kind) => record.positive(3, Measure::rate(kind))?,
        None => record.positive(3, FACTOR)?.map(|rate| record.per_time(rate)),
    };
    Ok(rate.map(|rate| GuideRate { rate, kind }))
}

fn default_pressure_limits(reader: &mut Reader, record: &Record) -> Result<()> {
    for (n, of_injectors) in [(1, false), (2, true)] {
        if let Some(bhp) = record.positive(n, PRESSURE)? {
            reader.schedule.add(Event::DefaultPressureLimit { of_injectors, bhp })?;
        }
    }
    Ok(())
}
