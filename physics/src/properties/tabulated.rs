//! An oil or a gas given by a table: PVDO, PVDG, PVTO or PVTG.

use super::branches::Branches;
use super::pvt::PhaseProperties;
use super::table::{Ends, Table};
use super::{Number, Values};
use crate::case::{Curve, PvtBranch, PvtRow};

/// The share of a table's least value below which extrapolation bends away from zero.
const FLOOR: f64 = 0.01;

#[derive(Clone, Debug)]
pub(super) struct Tabulated {
    /// 1/B, 1/(Bμ) and Rs or Rv against pressure.
    saturated: Table<3>,
    /// `None` for dead oil and dry gas.
    pub branches: Option<Branches>,
    floor: [f64; 2],
    pub pressure_range: [f64; 2],
}

impl Tabulated {
    /// Dead oil or dry gas.
    pub fn pure(rows: &[PvtRow], phase: &str) -> Result<Self, String> {
        Self::from_saturated_rows(rows, &[], phase)
    }

    pub fn live_oil(branches: &[PvtBranch]) -> Result<Self, String> {
        check_branches(branches, "oil", "Rs")?;
        if branches.iter().all(|branch| branch.rows.len() == 1) {
            return Err("the oil table needs undersaturated rows for at least one Rs".into());
        }
        let rows: Vec<_> = branches.iter().map(|branch| branch.rows[0]).collect();
        let rs: Vec<_> = branches.iter().map(|branch| [branch.rows[0].at, branch.key]).collect();
        let mut oil = Self::from_saturated_rows(&rows, &rs, "oil")?;
        let pressures = branches.iter().flat_map(|branch| &branch.rows).map(|row| row.at);
        oil.pressure_range[1] = pressures.fold(0.0, f64::max);
        oil.branches = Some(Branches::new(branches, |pressure, bubble| pressure - bubble));
        Ok(oil)
    }

    pub fn wet_gas(branches: &[PvtBranch]) -> Result<Self, String> {
        check_branches(branches, "gas", "pressure")?;
        let rows: Vec<_> = branches.iter().map(|b| PvtRow { at: b.key, ..b.rows[0] }).collect();
        let rv: Vec<_> = branches.iter().map(|branch| [branch.key, branch.rows[0].at]).collect();
        let mut gas = Self::from_saturated_rows(&rows, &rv, "gas")?;
        let dryness = |rv, most| if most > 0.0 { 1.0 - rv / most } else { 0.0 };
        gas.branches = Some(Branches::new(branches, dryness));
        Ok(gas)
    }

    fn from_saturated_rows(
        rows: &[PvtRow],
        ratio: &[[f64; 2]],
        phase: &str,
    ) -> Result<Self, String> {
        if !rows.is_sorted_by(|a, b| a.at < b.at) {
            return Err(format!("the pressures of the {phase} table must rise"));
        }
        if !rows.iter().all(|row| row.volume_factor > 0.0 && row.viscosity > 0.0) {
            return Err(format!("the {phase}'s volume factors and viscosities must be positive"));
        }
        let pressure_range = match rows {
            [] => return Err(format!("the {phase} table is empty")),
            [_] => [0.0, f64::INFINITY],
            [first, .., last] => [first.at, last.at],
        };
        let curves = shrinkage_curves(rows);
        let least = |curve: &Curve| curve.iter().map(|point| point[1]).fold(f64::MAX, f64::min);
        Ok(Self {
            saturated: Table::new([&curves[0], &curves[1], ratio], Ends::Extended),
            branches: None,
            floor: curves.each_ref().map(|curve| FLOOR * least(curve)),
            pressure_range,
        })
    }

    /// The properties and Rs or Rv, any of which may be negative far off the table.
    #[inline(always)]
    pub fn on_saturation_line<T: Number>(&self, pressure: T) -> (PhaseProperties<T>, T) {
        let [shrinkage, shrinkage_over_viscosity, ratio] = self.saturated.at(pressure);
        (PhaseProperties { shrinkage, shrinkage_over_viscosity }, ratio)
    }

    #[inline(always)]
    pub fn kept_positive<T: Number>(&self, raw: PhaseProperties<T>) -> PhaseProperties<T> {
        PhaseProperties {
            shrinkage: bent_above_zero(raw.shrinkage, self.floor[0]),
            shrinkage_over_viscosity: bent_above_zero(raw.shrinkage_over_viscosity, self.floor[1]),
        }
    }
}

/// `x` down to the floor, then a hyperbola. Unlike a clamp, it leaves Newton's method a slope.
#[inline(always)]
fn bent_above_zero<T: Number>(x: T, floor: f64) -> T {
    let margin = x.value() - floor;
    if margin.has_no_negative() {
        return x;
    }
    // Out of line, or the compiler would divide for every cell.
    #[cold]
    #[inline(never)]
    fn share_of_floor(x: f64, floor: f64) -> f64 {
        floor / (2.0 * floor - x)
    }
    let value = x.value();
    let share = T::Value::from_fn(|lane| share_of_floor(value.lane(lane), floor));
    T::choose(margin, x, x.chain(share * floor, share * share))
}

/// 1/B and 1/(Bμ) against the rows' `at`.
pub(super) fn shrinkage_curves(rows: &[PvtRow]) -> [Curve; 2] {
    [
        rows.iter().map(|row| [row.at, 1.0 / row.volume_factor]).collect(),
        rows.iter().map(|row| [row.at, 1.0 / (row.volume_factor * row.viscosity)]).collect(),
    ]
}

fn check_branches(branches: &[PvtBranch], phase: &str, key: &str) -> Result<(), String> {
    let filled = branches.len() >= 2 && branches.iter().all(|branch| !branch.rows.is_empty());
    if filled && branches.is_sorted_by(|a, b| a.key < b.key) {
        return Ok(());
    }
    Err(format!("the {phase} table needs saturated rows at two or more rising values of {key}"))
}
