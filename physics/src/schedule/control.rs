//! The controls of a well: limits in a prediction, and observed rates in a history.

use super::ScheduledWell;
use crate::case::{
    Control, HistoryTarget, OIL, Observed, Phase, RateKind, RateLimit, WATER, Well, WellTargetKind,
};

impl ScheduledWell {
    pub(super) fn predict(
        &mut self,
        injects: Option<Phase>,
        bhp: Option<f64>,
        rates: Vec<RateLimit>,
        default_bhp: [f64; 2],
    ) {
        let bhp = bhp.unwrap_or(default_bhp[usize::from(injects.is_some())]);
        let wellhead = &mut self.well.wellhead;
        (wellhead.thp, wellhead.observed_thp) = (None, None);
        if self.well.control.injects.is_some() != injects.is_some() {
            *wellhead = Default::default();
        }
        self.well.control = Control { injects, bhp, rates };
        (self.well.observed, self.history_bhp, self.is_controlled) = (None, None, true);
    }

    pub(super) fn follow_history(
        &mut self,
        injects: Option<Phase>,
        observed: Observed,
        target: HistoryTarget,
        default_bhp: [f64; 2],
    ) -> Result<(), String> {
        let limit =
            self.history_bhp.filter(|_| self.well.control.injects.is_some() == injects.is_some());
        let (bhp, rates) = match target {
            HistoryTarget::Pressure => {
                let bhp = observed.bhp.or(self.last_observed_bhp);
                (Some(bhp.ok_or("control by pressure needs an observed pressure")?), vec![])
            }
            HistoryTarget::Rate(kind) => (limit, vec![observed_limit(kind, &observed)]),
        };
        self.predict(injects, bhp, rates, default_bhp);
        self.well.observed = Some(observed);
        self.history_bhp = limit.filter(|_| self.follows_observed_rate());
        self.last_observed_bhp = observed.bhp.or(self.last_observed_bhp);
        Ok(())
    }

    pub(super) fn set_pressure_limit(&mut self, bhp: f64) {
        self.well.control.bhp = bhp;
        self.history_bhp = self.follows_observed_rate().then_some(bhp);
    }

    pub(super) fn multiply_target(
        &mut self,
        target: WellTargetKind,
        factor: f64,
    ) -> Result<(), String> {
        let Well { control, observed, wellhead, guide_rate, .. } = &mut self.well;
        match target {
            WellTargetKind::Rate(kind) => {
                let limit = control.rates.iter().find(|limit| limit.kind == kind);
                let present = match (*observed, kind) {
                    (Some(observed), RateKind::Surface(phase)) => {
                        Some(observed.rates[phase as usize]).filter(|&rate| rate > 0.0)
                    }
                    _ => limit.map(|limit| limit.rate),
                };
                if let Some(rate) = present {
                    self.set_rate_limit(RateLimit { kind, rate: rate * factor })?;
                }
            }
            WellTargetKind::Bhp => self.set_pressure_limit(self.well.control.bhp * factor),
            WellTargetKind::Thp => wellhead.thp = wellhead.thp.map(|thp| thp * factor),
            WellTargetKind::ArtificialLift => wellhead.artificial_lift *= factor,
            WellTargetKind::GuideRate => guide_rate.iter_mut().for_each(|it| it.rate *= factor),
        }
        Ok(())
    }

    /// Only then does a pressure limit outlast the next observation.
    fn follows_observed_rate(&self) -> bool {
        self.well.observed.is_some() && !self.well.control.rates.is_empty()
    }

    pub(super) fn set_rate_limit(&mut self, limit: RateLimit) -> Result<(), String> {
        let RateLimit { kind, rate } = limit;
        let Well { control, observed, .. } = &mut self.well;
        if let (Some(injected), RateKind::Surface(_) | RateKind::Liquid) = (control.injects, kind)
            && kind != RateKind::Surface(injected)
        {
            return Err(format!("the well injects {}, and has no such rate", injected.name()));
        }
        // In history mode a phase's rate is an observation, from which the target follows.
        if let (Some(observed), RateKind::Surface(phase)) = (observed, kind) {
            observed.rates[phase as usize] = rate;
            if let Some(target) = control.rates.first_mut() {
                *target = observed_limit(target.kind, observed);
            }
            return Ok(());
        }
        let is_replaced = |old: RateKind| {
            old == kind || (old, kind) == (RateKind::ObservedReservoir, RateKind::Reservoir)
        };
        match control.rates.iter_mut().find(|old| is_replaced(old.kind)) {
            Some(old) => *old = limit,
            None => control.rates.push(limit),
        }
        Ok(())
    }
}

fn observed_limit(kind: RateKind, Observed { rates, .. }: &Observed) -> RateLimit {
    match kind {
        RateKind::Surface(phase) => RateLimit { kind, rate: rates[phase as usize] },
        RateKind::Liquid => RateLimit { kind, rate: rates[OIL] + rates[WATER] },
        // The model converts the observed rates. Their sum only tells whether the well flows.
        RateKind::Reservoir | RateKind::ObservedReservoir => {
            RateLimit { kind: RateKind::ObservedReservoir, rate: rates.iter().sum() }
        }
    }
}
