//! New targets for a well, one for each report step, which act as WELTARG does.

use super::Error;
use permea_physics::case::{Case, Control, Event, Phase, RateKind, RateLimit, Schedule, WellEvent};
use permea_physics::schedule::RunningSchedule;
use permea_physics::units::{Quantity, UnitSystem};
use serde::{Deserialize, Serialize};

/// By the keys of a TOML deck. The pressure limit is no rate.
const LIMITS: [(&str, Option<RateKind>, Quantity); 6] = [
    ("bhp", None, Quantity::Pressure),
    ("oil_rate", Some(RateKind::Surface(Phase::Oil)), Quantity::LiquidRate),
    ("water_rate", Some(RateKind::Surface(Phase::Water)), Quantity::LiquidRate),
    ("gas_rate", Some(RateKind::Surface(Phase::Gas)), Quantity::GasRate),
    ("liquid_rate", Some(RateKind::Liquid), Quantity::LiquidRate),
    ("reservoir_rate", Some(RateKind::Reservoir), Quantity::ReservoirRate),
];

#[derive(Serialize, Deserialize)]
pub struct Targets {
    well: usize,
    /// A place in [`LIMITS`]. `None` is whatever the well's target is in each step.
    limit: Option<usize>,
    /// In the deck's units.
    values: Vec<f64>,
}

impl Targets {
    pub fn new(
        case: &Case,
        well: &str,
        limit: Option<&str>,
        values: Vec<f64>,
    ) -> Result<Self, String> {
        let is_possible =
            |kind| !matches!(kind, Some(RateKind::Surface(it)) if !case.phases.has(it));
        let find = |name| {
            LIMITS.iter().position(|it| it.0 == name && is_possible(it.1)).ok_or_else(|| {
                let names = LIMITS.iter().filter(|it| is_possible(it.1)).map(|it| it.0);
                let names = Vec::from_iter(names).join(", ");
                format!("well {well} has no limit `{name}`; there are {names}")
            })
        };
        if let Some(wrong) = values.iter().find(|value| !(0.0..1e300).contains(*value)) {
            return Err(format!("well {well}: a limit cannot be {wrong:?}"));
        }
        Ok(Self { well: index(&case.schedule, well)?, limit: limit.map(find).transpose()?, values })
    }

    pub fn replaces(&self, old: &Self) -> bool {
        (self.well, self.limit) == (old.well, old.limit)
    }
}

pub fn index(schedule: &Schedule, well: &str) -> Result<usize, String> {
    let names = &schedule.well_names;
    let found = names.iter().position(|name| name == well);
    found.ok_or_else(|| format!("there is no well {well}; the wells are {}", names.join(", ")))
}

/// A well's target is its first rate limit, or else its pressure limit: a place in [`LIMITS`], and
/// an SI value.
fn target(control: &Control) -> (usize, f64) {
    let Some(&RateLimit { kind, rate }) = control.rates.first() else { return (0, control.bhp) };
    // The only kind that is not listed is a reservoir rate too.
    (LIMITS.iter().position(|it| it.1 == Some(kind)).unwrap_or(LIMITS.len() - 1), rate)
}

/// A well's target in each report step; 0 before it is declared.
pub fn targets(schedule: &Schedule, units: UnitSystem, well: &str) -> Result<Vec<f64>, String> {
    let well = index(schedule, well)?;
    let in_units = |(limit, value): (usize, f64)| units.to_deck(LIMITS[limit].2, value);
    let found = schedule.states().map(|state| state.wells.get(well).map(|it| target(&it.control)));
    Ok(found.map(|target| target.map_or(0.0, in_units)).collect())
}

/// Adds an event to each report step in which the well has a control.
pub fn apply(
    schedule: &mut Schedule,
    units: UnitSystem,
    changes: &[impl AsRef<Targets>],
) -> Result<(), String> {
    let mut running = RunningSchedule::default();
    for (number, step) in schedule.steps.iter_mut().enumerate().filter(|_| !changes.is_empty()) {
        running.take(&step.events);
        for &Targets { well, limit, ref values } in changes.iter().map(AsRef::as_ref) {
            if well >= running.state().wells.len() || !running.well(well).is_controlled() {
                continue;
            }
            let own = || target(&running.well(well).stated().control).0;
            let (_, kind, quantity) = LIMITS[limit.unwrap_or_else(own)];
            let value = units.to_si(quantity, values[number]);
            let first = running.well(well).stated().control.rates.first();
            if let Some(first) =
                first.filter(|it| limit.is_none() && it.kind == RateKind::ObservedReservoir)
            {
                // Its number is the sum of the observed surface rates, and no reservoir rate.
                if (value - first.rate).abs() <= 1e-12 * first.rate {
                    continue;
                }
                return Err(format!(
                    "well {}, report step {}: its reservoir rate follows from its observed rates; \
                     to replace that, name the limit `reservoir_rate`",
                    schedule.well_names[well],
                    number + 1
                ));
            }
            let event = Event::Well(
                well,
                match kind {
                    Some(kind) => WellEvent::RateLimit(RateLimit { kind, rate: value }),
                    None => WellEvent::PressureLimit(value),
                },
            );
            running.apply(&event).map_err(|cause| {
                format!("well {}, report step {}: {cause}", schedule.well_names[well], number + 1)
            })?;
            step.events.push(event);
        }
        running.end_report_step();
    }
    Ok(())
}

impl super::Case {
    /// A well's target in each report step: its first rate limit, or else its pressure limit. It is 0
    /// until the well is declared.
    pub fn targets(&self, well: &str) -> Result<Vec<f64>, Error> {
        targets(&self.deck.case.schedule, self.deck.case.units, well).map_err(Error::Input)
    }

    /// Gives that target a value for each report step. The well keeps its other limits and its status.
    pub fn set_targets(&mut self, well: &str, values: &[f64]) -> Result<(), Error> {
        let case = &mut self.deck.case;
        let (given, steps) = (values.len(), case.schedule.steps.len());
        if given != steps {
            return Err(Error::input(format!(
                "well {well}: {given} targets for {steps} report steps"
            )));
        }
        let new = Targets::new(case, well, None, values.to_vec()).map_err(Error::Input)?;
        let mut schedule = case.schedule.clone();
        apply(&mut schedule, case.units, &[Box::new(new)]).map_err(Error::Input)?;
        case.schedule = schedule;
        Ok(())
    }
}
