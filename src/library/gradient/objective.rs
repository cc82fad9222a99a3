//! What a gradient is of: one number that follows from a run's summary vectors.

use super::misfit::Misfit;
use crate::library::Error;
use crate::simulator::adjoint::{Slopes, TakenStep};
use permea_physics::case::Case;
use permea_physics::summary::{Summary, Vector};
use permea_physics::units::{DAY, Quantity, UnitSystem};
use std::collections::BTreeMap;

const YEAR: f64 = 365.25 * DAY;

/// A number that a run gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Objective {
    /// The last value of the summary vector with this key, such as `FOPT` or `WBHP:PROD`.
    Last(String),
    Npv(Npv),
    Misfit(Misfit),
}

/// The net present value: each time step's income less its costs, discounted from the end of the step.
///
/// Prices and costs are for one of the deck's surface volumes. All are zero by default.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Npv {
    pub oil_price: f64,
    pub gas_price: f64,
    /// Of water that is produced.
    pub water_cost: f64,
    pub water_injection_cost: f64,
    pub gas_injection_cost: f64,
    /// For a year of 365.25 days, as in 0.1.
    pub discount_rate: f64,
}

impl Npv {
    /// Sets the field with this name.
    pub fn set(&mut self, name: &str, value: f64) -> Result<(), Error> {
        let fields = [
            ("oil_price", &mut self.oil_price),
            ("gas_price", &mut self.gas_price),
            ("water_cost", &mut self.water_cost),
            ("water_injection_cost", &mut self.water_injection_cost),
            ("gas_injection_cost", &mut self.gas_injection_cost),
            ("discount_rate", &mut self.discount_rate),
        ];
        let names = fields.each_ref().map(|field| field.0).join(", ");
        let found = fields.into_iter().find(|field| field.0 == name);
        *found.ok_or_else(|| Error::input(format!("an NPV has no `{name}`, but {names}")))?.1 =
            value;
        Ok(())
    }

    /// Each field rate, with the quantity of its volume and the income from one unit of that.
    fn terms(&self) -> [(&'static str, Quantity, f64); 5] {
        [
            ("FOPR", Quantity::LiquidVolume, self.oil_price),
            ("FGPR", Quantity::GasVolume, self.gas_price),
            ("FWPR", Quantity::LiquidVolume, -self.water_cost),
            ("FWIR", Quantity::LiquidVolume, -self.water_injection_cost),
            ("FGIR", Quantity::GasVolume, -self.gas_injection_cost),
        ]
    }

    fn vectors(&self, summary: &Summary) -> Result<Vectors, Error> {
        if let Some((.., price)) = self.terms().into_iter().find(|term| !term.2.is_finite()) {
            return Err(Error::input(format!("a price or a cost cannot be {}", price.abs())));
        } else if !(self.discount_rate > -1.0 && self.discount_rate.is_finite()) {
            return Err(Error::input(format!("a discount rate cannot be {}", self.discount_rate)));
        }
        let priced = self.terms().into_iter().filter(|term| term.2 != 0.0);
        let found = Vectors::from_iter(
            priced.filter_map(|(key, ..)| Some((key.into(), summary.vector(key)?))),
        );
        match found.is_empty() {
            true => Err(Error::input("the NPV has no price or cost for any phase of this case")),
            false => Ok(found),
        }
    }

    fn evaluate<'a>(
        &self,
        vectors: &'a Vectors,
        units: UnitSystem,
        steps: &[TakenStep],
    ) -> (f64, Slopes<'a>) {
        let of_step = |step: &TakenStep| {
            let discounted =
                step.length * (1.0 + self.discount_rate).powf(-step.report.time / YEAR);
            let slope = |(key, volume, price)| {
                Some((vectors.get(key)?, discounted * price / units.to_si(volume, 1.0)))
            };
            Vec::from_iter(self.terms().into_iter().filter_map(slope))
        };
        let slopes = Vec::from_iter(steps.iter().map(of_step));
        let income = steps.iter().zip(&slopes).flat_map(|(step, slopes)| {
            slopes.iter().map(|(vector, slope)| slope * vector.value(&step.report))
        });
        (income.sum(), slopes)
    }
}

/// Those that an objective reads, by the keys that it knows them by.
pub(super) type Vectors = BTreeMap<String, Vector>;

impl Objective {
    /// Checks the objective against a case, before that is run.
    pub(super) fn vectors(&self, case: &Case) -> Result<Vectors, Error> {
        let summary = Summary::new(case);
        match self {
            Self::Last(key) => Ok([(key.clone(), find(&summary, key)?)].into()),
            Self::Npv(npv) => npv.vectors(&summary),
            Self::Misfit(misfit) => misfit.vectors(case, &summary),
        }
    }

    pub(super) fn evaluate<'a>(
        &self,
        vectors: &'a Vectors,
        case: &Case,
        steps: &[TakenStep],
    ) -> Result<(f64, Slopes<'a>), Error> {
        let last = steps.last().ok_or_else(|| Error::input("the schedule has no time step"))?;
        match self {
            Self::Last(key) => {
                let (vector, mut slopes) = (&vectors[key], vec![Vec::new(); steps.len() - 1]);
                let per_unit = 1.0 / vector.unit(case.units).0;
                slopes.push(vec![(vector, per_unit)]);
                Ok((vector.value(&last.report) * per_unit, slopes))
            }
            Self::Npv(npv) => Ok(npv.evaluate(vectors, case.units, steps)),
            Self::Misfit(misfit) => misfit.evaluate(vectors, case, steps),
        }
    }
}

/// For messages and result files.
impl std::fmt::Display for Objective {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(match self {
            Self::Last(key) => key,
            Self::Npv(_) => "NPV",
            Self::Misfit(_) => "misfit",
        })
    }
}

pub(super) fn find(summary: &Summary, key: &str) -> Result<Vector, Error> {
    match summary.vector(key) {
        Some(vector) if vector.is_differentiable() => Ok(vector),
        Some(_) => Err(Error::input(format!("the vector {key} is not differentiated"))),
        None => Err(Error::input(format!("this case has no summary vector {key}"))),
    }
}
