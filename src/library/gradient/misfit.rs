//! The weighted misfit between a run and what was observed.

use super::objective::{Vectors, find};
use crate::library::Error;
use crate::simulator::adjoint::{Slopes, TakenStep};
use permea_physics::case::{Case, Phase};
use permea_physics::summary::{Key, Summary};
use permea_physics::units::{DAY, UnitSystem};
use std::collections::BTreeMap;

/// What history mode observes of a well. A rate is that of a producer, or of an injector of one phase.
const OBSERVED: [(&str, Option<Phase>); 8] = [
    ("WOPR", None),
    ("WWPR", None),
    ("WGPR", None),
    ("WOIR", Some(Phase::Oil)),
    ("WWIR", Some(Phase::Water)),
    ("WGIR", Some(Phase::Gas)),
    ("WBHP", None),
    ("WTHP", None),
];
/// Of the root mean square of all that is observed under one mnemonic.
const DEFAULT_SIGMA: f64 = 0.05;
/// Times in a table may have been rounded by this share.
const ROUNDING: f64 = 1e-6;

/// Half the sum, over the observations, of ((simulated − observed) / σ)².
#[derive(Clone, Debug, PartialEq)]
pub struct Misfit {
    /// `None` for the deck's history.
    observations: Option<Vec<Observation>>,
    /// By mnemonic, or by whole key.
    sigmas: BTreeMap<String, f64>,
}

/// One value of a summary vector, in the deck's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observation {
    pub key: String,
    /// From the start. Between the ends of two time steps, the run is read linearly.
    pub day: f64,
    pub value: f64,
    /// Its standard deviation, if it has its own.
    pub sigma: Option<f64>,
}

impl Observation {
    pub fn new(key: impl Into<String>, day: f64, value: f64) -> Self {
        Self { key: key.into(), day, value, sigma: None }
    }
}

impl Misfit {
    /// To the rates and pressures of the wells in history mode, at the end of each report step.
    pub fn to_history() -> Self {
        Self { observations: None, sigmas: BTreeMap::new() }
    }

    pub fn to(observations: Vec<Observation>) -> Self {
        Self { observations: Some(observations), ..Self::to_history() }
    }

    /// Gives σ to the observations of a key such as `WBHP:P1`, or of a mnemonic such as `WBHP`.
    /// By default it is 5% of the root mean square of all that are of one mnemonic. An infinite σ
    /// leaves them out.
    #[must_use]
    pub fn with_sigma(mut self, key: &str, sigma: f64) -> Self {
        self.sigmas.insert(Key::parse(key).to_string(), sigma);
        self
    }

    pub(super) fn vectors(&self, case: &Case, summary: &Summary) -> Result<Vectors, Error> {
        let mut vectors = Vectors::new();
        let end = case.schedule.steps.last().map_or(0.0, |step| step.end_time / DAY);
        for Observation { key, day, value, sigma } in self.observations.iter().flatten() {
            let wrong = |what: String| Err(Error::input(format!("{key} at day {day}: {what}")));
            if !(*day > 0.0 && *day <= end * (1.0 + ROUNDING)) {
                return wrong(format!("an observation must be after day 0, and by day {end}"));
            } else if !value.is_finite() {
                return wrong(format!("an observation cannot be {value}"));
            } else if sigma.is_some_and(|sigma| sigma.is_nan() || sigma <= 0.0) {
                return wrong("sigma must be above 0".into());
            } else if !vectors.contains_key(key) {
                vectors.insert(key.clone(), find(summary, key)?);
            }
        }
        for well in case.schedule.well_names.iter().filter(|_| self.observations.is_none()) {
            let twins = |(mnemonic, _)| {
                let keys = [format!("{mnemonic}:{well}"), format!("{mnemonic}H:{well}")];
                keys.into_iter()
                    .map(|key| summary.vector(&key).map(|it| (key, it)))
                    .collect::<Option<Vec<_>>>()
            };
            vectors.extend(OBSERVED.into_iter().filter_map(twins).flatten());
        }
        if vectors.is_empty() {
            let lack = if self.observations.is_none() {
                "the deck has no well in history mode"
            } else {
                "the table is empty"
            };
            return Err(Error::input(format!("there is nothing to match: {lack}")));
        }
        for (name, &sigma) in &self.sigmas {
            if sigma.is_nan() || sigma <= 0.0 {
                return Err(Error::input(format!("the sigma of {name} must be above 0")));
            } else if !vectors.keys().any(|key| names(key).contains(name)) {
                return Err(Error::input(format!("{name} has a sigma, but no observation")));
            }
        }
        Ok(vectors)
    }

    pub(super) fn evaluate<'a>(
        &self,
        vectors: &'a Vectors,
        Case { units, schedule, .. }: &Case,
        steps: &[TakenStep],
    ) -> Result<(f64, Slopes<'a>), Error> {
        let (units, wells) = (*units, &schedule.well_names);
        let observations =
            self.observations.clone().unwrap_or_else(|| history(vectors, wells, units, steps));
        let names = BTreeMap::from_iter(vectors.keys().map(|key| (key, names(key))));
        let mut squares = BTreeMap::<_, [f64; 2]>::new();
        for Observation { key, value, .. } in &observations {
            let [sum, count] = squares.entry(&names[key][1]).or_default();
            (*sum, *count) = (*sum + value * value, *count + 1.0);
        }
        let (mut misfit, mut slopes) = (0.0, vec![Vec::new(); steps.len()]);
        for Observation { key, day, value, sigma } in &observations {
            let [sum, count] = squares[&names[key][1]];
            let by_default = if sum > 0.0 { DEFAULT_SIGMA * (sum / count).sqrt() } else { 1.0 };
            let given = names[key].iter().find_map(|name| self.sigmas.get(name).copied());
            let (vector, sigma) = (&vectors[key], sigma.or(given).unwrap_or(by_default));
            let shares = around(steps, day * DAY).ok_or_else(|| {
                Error::input(format!("{key} at day {day}: the run does not cover that day"))
            })?;
            let shares = shares.map(|(step, share)| (step, share / vector.unit(units).0));
            let simulated: f64 =
                shares.iter().map(|&(step, share)| share * vector.value(&steps[step].report)).sum();
            let error = (simulated - value) / sigma;
            misfit += 0.5 * error * error;
            for (step, share) in shares.into_iter().filter(|it| it.1 != 0.0) {
                slopes[step].push((vector, share * error / sigma));
            }
        }
        Ok((misfit, slopes))
    }
}

/// The whole key as it is usually written, and its mnemonic.
fn names(key: &str) -> [String; 2] {
    let key = Key::parse(key);
    [key.to_string(), key.mnemonic]
}

/// The two steps whose ends are about a time, and the share of each. Before the first end, that counts.
fn around(steps: &[TakenStep], time: f64) -> Option<[(usize, f64); 2]> {
    let next = steps.partition_point(|step| step.report.time * (1.0 + ROUNDING) < time);
    let step = steps.get(next).filter(|step| time > step.start.time)?;
    let early = if next > 0 { (step.report.time - time) / step.length } else { 0.0 };
    let early = if time * (1.0 + ROUNDING) < step.report.time { early } else { 0.0 };
    Some([(next.saturating_sub(1), early), (next, 1.0 - early)])
}

/// What the deck has observed of each well that is not shut. `wells` has their names.
fn history(
    vectors: &Vectors,
    wells: &[String],
    units: UnitSystem,
    steps: &[TakenStep],
) -> Vec<Observation> {
    let mut observations = Vec::new();
    for within in steps.chunk_by(|a, b| a.start.report_step == b.start.report_step) {
        let TakenStep { start, report, .. } = &within[within.len() - 1];
        for ((name, well), reported) in
            wells.iter().zip(start.schedule.wells.iter()).zip(&report.wells)
        {
            for (mnemonic, injects) in OBSERVED.into_iter().filter(|_| reported.observed.is_some())
            {
                let Some(twin) = vectors.get(&format!("{mnemonic}H:{name}")) else { continue };
                let value = twin.value(report) / twin.unit(units).0;
                // A pressure of zero was not observed.
                if if mnemonic.ends_with("HP") {
                    value > 0.0
                } else {
                    injects == well.control.injects
                } {
                    observations.push(Observation::new(
                        format!("{mnemonic}:{name}"),
                        report.time / DAY,
                        value,
                    ));
                }
            }
        }
    }
    observations
}
