//! The connection factor of a well in a cell: 2π Kh / (ln(r₀ / r_w) + skin).
//!
//! Peaceman, "Interpretation of well-block pressures in numerical reservoir simulation with
//! nonsquare grid blocks and anisotropic permeability" (1983). On the axis of a radial grid, the
//! sector's angle takes the place of 2π, and r₀ is where its ring has its mean pressure.

use super::{cell_error, index};
use crate::case::{GridInput, RadialFlow, RingSides, Rings, WellConnection};
use crate::error::CaseError;
use std::f64::consts::TAU;

/// A given factor wins, then a given Kh or r₀. The connection's multiplier and any new skin are included.
pub fn connection_factor(grid: &GridInput, connection: &WellConnection) -> Result<f64, CaseError> {
    if (0..3).any(|axis| connection.cell[axis] >= grid.dimensions[axis]) {
        return Err(cell_error(connection.cell, "is outside the grid"));
    }
    let factor = connection.factor.map_or_else(|| peaceman_factor(grid, connection), Ok)?;
    let Some(skin) = connection.new_skin.filter(|_| factor > 0.0) else {
        return Ok(factor * connection.multiplier);
    };
    let changed = WellConnection { radial_flow: radial_flow(grid, connection), ..*connection };
    if changed.radial_flow.resistance.min(changed.resistance()) <= 0.0 {
        return Err(no_resistance(connection, changed.resistance() - skin, skin));
    }
    Ok(factor * changed.overall_multiplier())
}

/// Where the factor is given, the resistance follows from it and a given Kh, or else Kh from it.
pub(crate) fn radial_flow(grid: &GridInput, connection: &WellConnection) -> RadialFlow {
    let Terms { angle, permeability, kh, logarithm } = Terms::new(grid, connection);
    let (kh, resistance) = match (connection.factor, connection.permeability_thickness) {
        (Some(factor), Some(kh)) if factor > 0.0 => (kh, angle * kh / factor),
        (Some(factor), None) => {
            (factor * (logarithm + connection.skin) / angle, logarithm + connection.skin)
        }
        _ => (kh, logarithm + connection.skin),
    };
    // An inactive cell may hold any values, and a NaN would make its well differ from itself.
    let known = |value: f64| if value.is_finite() { value } else { 0.0 };
    RadialFlow {
        resistance: known(resistance),
        permeability: known(permeability),
        thickness: known(kh / permeability),
        porosity: known(grid.porosity.at(index(grid.dimensions, connection.cell))),
    }
}

fn peaceman_factor(grid: &GridInput, connection: &WellConnection) -> Result<f64, CaseError> {
    if connection.permeability_thickness.is_none()
        && crosswise(grid, connection).iter().any(|&axis| grid.lacks_permeability[axis])
    {
        let cause = "has no permeability, so its connection needs a factor or a Kh";
        return Err(cell_error(connection.cell, cause));
    }
    let Terms { angle, kh, logarithm, .. } = Terms::new(grid, connection);
    let resistance = logarithm + connection.skin;
    if kh == 0.0 {
        Ok(0.0)
    } else if resistance > 0.0 && resistance.is_finite() {
        Ok(angle * kh / resistance)
    } else {
        Err(no_resistance(connection, logarithm, connection.skin))
    }
}

fn no_resistance(connection: &WellConnection, logarithm: f64, skin: f64) -> CaseError {
    let cause = format!(
        "has no Peaceman factor, since ln(r0/rw) = {logarithm:.3} and the skin is {skin}: \
         give a smaller diameter, a larger skin or the factor itself"
    );
    cell_error(connection.cell, &cause)
}

struct Terms {
    angle: f64,
    permeability: f64,
    kh: f64,
    /// ln(r₀ / r_w)
    logarithm: f64,
}

impl Terms {
    fn new(grid: &GridInput, connection: &WellConnection) -> Self {
        let cell = index(grid.dimensions, connection.cell);
        let mut extents = grid.shape(cell).extents();
        extents[2] *= grid.net_share(cell);
        if let Some(rings) = grid.rings.as_ref().filter(|rings| rings.sides == RingSides::Arcs) {
            let [inner, outer] = [0, 1].map(|side| rings.radii[connection.cell[0] + side]);
            extents[0] = outer - inner;
            extents[1] = (inner + outer) / 2.0 * rings.angles[connection.cell[1]];
        }
        let crosswise = crosswise(grid, connection);
        let [k1, k2] = crosswise.map(|axis| grid.permeability[axis].at(cell));
        let permeability = (k1 * k2).sqrt();
        let kh =
            connection.permeability_thickness.unwrap_or(permeability * extents[connection.axis]);
        let anisotropy = if k1 * k2 > 0.0 { k2 / k1 } else { 1.0 };
        let (angle, r0) = match on_axis(grid, connection) {
            Some(rings) => (rings.angles[connection.cell[1]], rings.pressure_radius(0)),
            None => (TAU, equivalent_radius(crosswise.map(|axis| extents[axis]), anisotropy)),
        };
        let r0 = connection.equivalent_radius.unwrap_or(r0);
        // A well wider than r₀ has only its skin to resist the flow.
        let logarithm = (r0 / (connection.diameter / 2.0)).ln().max(0.0);
        Self { angle, permeability, kh, logarithm }
    }
}

/// The axes of the flow towards the well. On the axis of a radial grid it is along the radius alone.
fn crosswise(grid: &GridInput, connection: &WellConnection) -> [usize; 2] {
    match on_axis(grid, connection) {
        Some(_) => [0, 0],
        None => [1, 2].map(|step| (connection.axis + step) % 3),
    }
}

/// The rings about a connection, if it is vertical and in the innermost of a radial grid.
fn on_axis<'a>(grid: &'a GridInput, connection: &WellConnection) -> Option<&'a Rings> {
    grid.rings.as_ref().filter(|_| connection.cell[0] == 0 && connection.axis == 2)
}

/// Where radial flow has the cell's pressure. `anisotropy` is k₂ / k₁.
fn equivalent_radius([d1, d2]: [f64; 2], anisotropy: f64) -> f64 {
    let (root, fourth_root) = (anisotropy.sqrt(), anisotropy.powf(0.25));
    0.28 * (root * d1 * d1 + d2 * d2 / root).sqrt() / (fourth_root + 1.0 / fourth_root)
}
