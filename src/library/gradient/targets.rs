//! The wells' targets and the faults' multipliers, as parameters that a program reads and sets.

use crate::library::{Case, Error};
use permea_physics::case::{Event, Phase, RateKind, RateLimit, Well, WellEvent, WellTargetKind};
use permea_physics::units::Quantity;

/// One of a well's limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Limit {
    OilRate,
    WaterRate,
    GasRate,
    LiquidRate,
    ReservoirRate,
    Thp,
    Bhp,
}

/// A well's target in one report step: the first of its limits in the order of [`Limit`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Target {
    pub limit: Limit,
    /// NaN for a reservoir rate that follows from observed surface rates.
    pub value: f64,
}

impl Limit {
    /// As a TOML deck has it.
    pub fn name(self) -> &'static str {
        ["oil_rate", "water_rate", "gas_rate", "liquid_rate", "reservoir_rate", "thp", "bhp"]
            [self as usize]
    }

    pub(super) fn of(kind: WellTargetKind) -> Self {
        match kind {
            WellTargetKind::Rate(RateKind::Surface(Phase::Oil)) => Self::OilRate,
            WellTargetKind::Rate(RateKind::Surface(Phase::Water)) => Self::WaterRate,
            WellTargetKind::Rate(RateKind::Surface(Phase::Gas)) => Self::GasRate,
            WellTargetKind::Rate(RateKind::Liquid) => Self::LiquidRate,
            WellTargetKind::Rate(_) => Self::ReservoirRate,
            WellTargetKind::Thp => Self::Thp,
            _ => Self::Bhp,
        }
    }

    #[doc(hidden)]
    pub fn quantity(self) -> Quantity {
        match self {
            Self::GasRate => Quantity::GasRate,
            Self::ReservoirRate => Quantity::ReservoirRate,
            Self::Thp | Self::Bhp => Quantity::Pressure,
            _ => Quantity::LiquidRate,
        }
    }
}

/// In SI units.
pub(super) fn target(well: &Well) -> (WellTargetKind, f64) {
    well.limits().min_by_key(|limit| Limit::of(limit.0)).expect("a well has a pressure limit")
}

impl Case {
    /// A well's target in each report step; `None` before the well is declared.
    pub fn targets(&self, well: &str) -> Result<Vec<Option<Target>>, Error> {
        let (index, case) = (self.well_number(well)?, &self.deck.case);
        let public = |(kind, value)| {
            let (limit, is_known) =
                (Limit::of(kind), kind != WellTargetKind::Rate(RateKind::ObservedReservoir));
            Target {
                limit,
                value: if is_known {
                    case.units.to_deck(limit.quantity(), value)
                } else {
                    f64::NAN
                },
            }
        };
        Ok(case
            .schedule
            .states()
            .map(|state| state.wells.get(index).map(|it| public(target(it))))
            .collect())
    }

    /// Gives a well's target a value for each report step, and keeps its other limits. NaN keeps the
    /// target as it is.
    pub fn set_targets(&mut self, well: &str, values: &[f64]) -> Result<(), Error> {
        let (index, case) = (self.well_number(well)?, &mut self.deck.case);
        let (count, wrong) =
            (case.schedule.steps.len(), |cause| Err(Error::input(format!("well {well}: {cause}"))));
        if values.len() != count {
            return wrong(format!("{} targets are given for {count} report steps", values.len()));
        } else if let Some(value) = values.iter().find(|it| **it < 0.0 || it.is_infinite()) {
            return wrong(format!("a target cannot be {value}"));
        }
        let wells =
            Vec::from_iter(case.schedule.states().map(|state| state.wells.get(index).cloned()));
        let mut changed = Vec::new();
        for ((step, well), &value) in case.schedule.steps.iter_mut().zip(wells).zip(values) {
            let Some(well) = well else { continue };
            // A limit lasts until it is given again, so each that was ever changed is set back.
            let restored = well.limits().filter(|limit| changed.contains(&Limit::of(limit.0)));
            step.events.extend(
                restored.filter_map(|limit| Some(Event::Well(index, event(&well, limit)?))),
            );
            if !value.is_nan() {
                let (kind, limit) = (target(&well).0, Limit::of(target(&well).0));
                let kind = if limit == Limit::ReservoirRate {
                    WellTargetKind::Rate(RateKind::Reservoir)
                } else {
                    kind
                };
                let event = event(&well, (kind, case.units.to_si(limit.quantity(), value)));
                step.events.extend(event.map(|event| Event::Well(index, event)));
                changed.extend(Some(limit).filter(|limit| !changed.contains(limit)));
            }
        }
        Ok(())
    }

    /// The name and the transmissibility multiplier of each fault.
    pub fn faults(&self) -> Vec<(&str, f64)> {
        self.deck.case.grid.faults.iter().map(|fault| (&fault.name[..], fault.multiplier)).collect()
    }

    /// Sets it for each part of the fault with this name.
    pub fn set_fault_multiplier(&mut self, fault: &str, multiplier: f64) -> Result<(), Error> {
        if !(multiplier.is_finite() && multiplier >= 0.0) {
            return Err(Error::input(format!(
                "fault {fault}: a multiplier cannot be {multiplier}"
            )));
        } else if self.faults().iter().all(|known| known.0 != fault) {
            return Err(Error::input(format!("there is no fault {fault}")));
        }
        let parts = self.deck.case.grid.faults.iter_mut().filter(|it| it.name == fault);
        parts.for_each(|part| part.multiplier = multiplier);
        Ok(())
    }

    fn well_number(&self, name: &str) -> Result<usize, Error> {
        let names = &self.deck.case.schedule.well_names;
        let missing =
            || Error::input(format!("there is no well {name}; the wells are {}", names.join(", ")));
        names.iter().position(|known| known == name).ok_or_else(missing)
    }
}

/// What sets one limit of a well. A reservoir rate that follows observations is set by giving those again.
fn event(well: &Well, (kind, value): (WellTargetKind, f64)) -> Option<WellEvent> {
    Some(match kind {
        WellTargetKind::Rate(kind @ RateKind::ObservedReservoir) => WellEvent::FollowHistory {
            injects: well.control.injects,
            observed: well.observed?,
            target: permea_physics::case::HistoryTarget::Rate(kind),
        },
        WellTargetKind::Rate(kind) => WellEvent::RateLimit(RateLimit { kind, rate: value }),
        WellTargetKind::Thp => WellEvent::ThpLimit(Some(value)),
        _ => WellEvent::PressureLimit(value),
    })
}
