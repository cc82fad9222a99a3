//! The gradient by the wells' limits, report step by report step.

use super::{Gradient, Limit};
use crate::library::Error;
use permea_physics::case::{Case, WellTargetKind};
use permea_physics::reservoir::adjoint::Sensitivities;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default)]
pub(super) struct WellSlopes {
    name: String,
    targets: Vec<f64>,
    limits: BTreeMap<Limit, Vec<f64>>,
}

impl Gradient {
    /// The wells that [`Self::controls`] has.
    pub fn wells(&self) -> impl Iterator<Item = &str> {
        self.wells.iter().map(|well| &well.name[..])
    }

    /// By a well's [target](crate::Case::targets) in each report step. It is 0 where another limit holds the well.
    pub fn controls(&self, well: &str) -> Option<&[f64]> {
        self.wells.iter().find(|it| it.name == well).map(|it| &it.targets[..])
    }

    /// Likewise by each limit that the well ever has.
    pub fn limits(&self, well: &str) -> impl Iterator<Item = (Limit, &[f64])> {
        let limits = self.wells.iter().find(|it| it.name == well).map(|it| &it.limits);
        limits.into_iter().flatten().map(|(&limit, slopes)| (limit, &slopes[..]))
    }

    pub(super) fn add_controls(
        &mut self,
        found: &Sensitivities,
        Case { schedule, units, .. }: &Case,
    ) -> Result<(), Error> {
        let zeros = vec![0.0; schedule.steps.len()];
        let well = |name: &String| WellSlopes {
            name: name.clone(),
            targets: zeros.clone(),
            ..Default::default()
        };
        self.wells = schedule.well_names.iter().map(well).collect();
        for (&[step, well], slopes) in &found.limits {
            for &(kind, slope) in slopes {
                if !slope.is_finite() {
                    let (name, step) = (&schedule.well_names[well], step + 1);
                    return Err(Error::Failed(format!(
                        "well {name} has no derivative in report step {step}"
                    )));
                }
                let limit = Limit::of(kind);
                let sums = self.wells[well].limits.entry(limit).or_insert_with(|| zeros.clone());
                sums[step] += slope * units.to_si(limit.quantity(), 1.0);
            }
        }
        let mut at_zero = vec![false; self.wells.len()];
        for (step, state) in schedule.states().enumerate() {
            for ((input, well), at_zero) in
                state.wells.iter().zip(&mut self.wells).zip(&mut at_zero)
            {
                let first = input.control.rates.first();
                let kind = first.map_or(WellTargetKind::Bhp, |it| WellTargetKind::Rate(it.kind));
                well.targets[step] =
                    well.limits.get(&Limit::of(kind)).map_or(0.0, |slopes| slopes[step]);
                *at_zero |= first.is_some_and(|it| it.rate == 0.0) && input.observed.is_none();
            }
        }
        for (WellSlopes { name, targets, limits }, at_zero) in self.wells.iter().zip(at_zero) {
            if at_zero {
                self.warnings.push(format!(
                    "well {name} has a target of 0, where the derivative is given as 0"
                ));
            }
            if let Some((other, _)) =
                limits.iter().find(|limit| *targets == zeros && *limit.1 != zeros)
            {
                self.warnings.push(format!(
                    "well {name} is never held by its target, but by its limit `{}`, whose derivatives are under `limits`",
                    other.name()
                ));
            }
        }
        Ok(())
    }
}
