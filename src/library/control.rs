//! What a program can tell a well to do.

use super::Error;
use permea_physics::case::{self, Phases, RateKind, RateLimit, WellEvent};
use permea_physics::units::{Quantity, UnitSystem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    Water,
    Oil,
    Gas,
}

impl Phase {
    pub(super) fn inner(self) -> case::Phase {
        case::Phase::ALL[self as usize]
    }
}

/// What a rate limit measures: a surface rate, or all phases at reservoir conditions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rate {
    Water,
    Oil,
    Gas,
    Liquid,
    Reservoir,
}

/// A well flows as fast as its pressure limit and all of its rate limits allow.
#[derive(Clone, Debug, PartialEq)]
pub struct Control {
    injects: Option<Phase>,
    /// `None` shuts the well.
    bhp: Option<f64>,
    limits: Vec<(Rate, f64)>,
}

impl Control {
    /// Produces with at least this bottom-hole pressure.
    pub fn producer(bhp: f64) -> Self {
        Self { injects: None, bhp: Some(bhp), limits: Vec::new() }
    }

    /// Injects with at most this bottom-hole pressure.
    pub fn injector(phase: Phase, bhp: f64) -> Self {
        Self { injects: Some(phase), ..Self::producer(bhp) }
    }

    pub fn shut() -> Self {
        Self { injects: None, bhp: None, limits: Vec::new() }
    }

    /// Adds an upper limit on a rate.
    #[must_use]
    pub fn limit(mut self, rate: Rate, most: f64) -> Self {
        self.limits.push((rate, most));
        self
    }

    pub(super) fn check(&self, phases: Phases) -> Result<(), Error> {
        let numbers = self.bhp.iter().chain(self.limits.iter().map(|(_, most)| most));
        if let Some(wrong) =
            numbers.into_iter().find(|number| !(number.is_finite() && **number >= 0.0))
        {
            return Err(Error::input(format!("a limit cannot be {wrong}")));
        }
        let limited = self.limits.iter().filter_map(|&(rate, _)| match rate.kind().0 {
            RateKind::Surface(phase) => Some(phase),
            _ => None,
        });
        let injected = self.injects.map(Phase::inner);
        match limited
            .chain(injected)
            .find(|&phase| !phases.has(phase) || injected.is_some_and(|injected| injected != phase))
        {
            Some(phase) => {
                Err(Error::input(format!("no {} flows through this well", phase.name())))
            }
            None => Ok(()),
        }
    }

    pub(super) fn event(&self, units: UnitSystem) -> WellEvent {
        let Some(bhp) = self.bhp else { return WellEvent::Override(None) };
        let limit = |&(rate, most): &(Rate, f64)| {
            let (kind, quantity) = rate.kind();
            RateLimit { kind, rate: units.to_si(quantity, most) }
        };
        let control = case::Control {
            injects: self.injects.map(Phase::inner),
            bhp: units.to_si(Quantity::Pressure, bhp),
            rates: self.limits.iter().map(limit).collect(),
        };
        WellEvent::Override(Some(control))
    }
}

impl Rate {
    fn kind(self) -> (RateKind, Quantity) {
        match self {
            Self::Water => (RateKind::Surface(case::Phase::Water), Quantity::LiquidRate),
            Self::Oil => (RateKind::Surface(case::Phase::Oil), Quantity::LiquidRate),
            Self::Gas => (RateKind::Surface(case::Phase::Gas), Quantity::GasRate),
            Self::Liquid => (RateKind::Liquid, Quantity::LiquidRate),
            Self::Reservoir => (RateKind::Reservoir, Quantity::ReservoirRate),
        }
    }
}
