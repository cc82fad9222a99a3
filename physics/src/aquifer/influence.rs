//! The dimensionless pressure at the rim of an aquifer that gives a unit rate, against time.
//!
//! Van Everdingen and Hurst, "The application of the Laplace transformation to flow problems in
//! reservoirs" (1949), with the fit of Edwardson and others, "Calculation of formation temperature
//! disturbances caused by mud circulation" (1962).

use crate::dual::{Dual, Scalar};
use crate::properties::{Ends, Table};
use serde::{Deserialize, Serialize};

/// It travels between ranks as its points.
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "Option<Points>", from = "Option<Points>")]
pub(super) enum Influence {
    InfiniteRadial,
    Tabulated(Points, Box<Table<1>>),
}

type Points = Vec<[f64; 2]>;

impl From<Option<Points>> for Influence {
    fn from(points: Option<Points>) -> Self {
        points.map_or(Self::InfiniteRadial, |points| {
            let table = Table::new([&points], Ends::Extended);
            Self::Tabulated(points, table.into())
        })
    }
}

impl From<Influence> for Option<Points> {
    fn from(influence: Influence) -> Self {
        if let Influence::Tabulated(points, _) = influence { Some(points) } else { None }
    }
}

impl Influence {
    pub fn new(points: Option<&[[f64; 2]]>) -> Result<Self, &'static str> {
        let Some(points) = points else { return Ok(Self::InfiniteRadial) };
        let rises = points.is_sorted_by(|a, b| a[0] < b[0] && a[1] <= b[1]);
        if points.len() < 2 || !rises || points[1][1] <= 0.0 {
            return Err("needs an influence table of two or more rising times and pressures");
        }
        Ok(Some(points.to_vec()).into())
    }

    /// The pressure and its slope.
    pub fn at(&self, time: f64) -> (f64, f64) {
        let time = Dual::<1>::unknown(time.max(1e-30), 0);
        let pressure = match self {
            Self::InfiniteRadial => infinite_radial(time),
            Self::Tabulated(_, table) => table.at(time)[0],
        };
        (pressure.value, pressure.gradient[0])
    }
}

fn infinite_radial(t: Dual<1>) -> Dual<1> {
    if t.value > 100.0 {
        let log = t.chain(t.value.ln(), t.value.recip());
        return (log + 0.80907) * 0.5 + (log + 1.80907) / (t * 4.0);
    }
    let root = t.chain(t.value.sqrt(), 0.5 / t.value.sqrt());
    (root * 370.529 + t * 137.582 + t * root * 5.69549)
        / (root * 265.488 + t * 45.2157 + t * root + 328.834)
}
