//! TABDIMS and TAB of the INIT file: the PVT and saturation tables, column after column.

use super::records::Arrays;
use permea_physics::case::{
    Case, ConstantCompressibility, Curve, GasPvt, OilPvt, PvtBranch, PvtRow,
};
use permea_physics::units::Quantity::{self, *};
use permea_physics::units::UnitSystem;
use std::io;

/// What fills the rows that a table does not use.
const UNUSED_PVT: f64 = 2e20;
const UNUSED_SATURATION: f64 = 1e20;

type Rows = Vec<Vec<f64>>;

struct Tables {
    units: UnitSystem,
    /// Where each table starts, from 1, and its sizes.
    dimensions: [i32; 100],
    values: Vec<f64>,
}

pub(super) fn write(case: &Case, out: &mut Arrays) -> io::Result<()> {
    let mut tables = Tables {
        units: case.units,
        dimensions: std::array::from_fn(|at| (at < 59).into()),
        values: Vec::new(),
    };
    tables.fluids(case);
    tables.saturation_functions(case);
    tables.dimensions[0] = tables.values.len() as i32;
    out.integers("TABDIMS", &tables.dimensions)?;
    out.doubles("TAB", &tables.values)
}

impl Tables {
    /// Notes its start at this place of TABDIMS. Returns the number of rows that each table takes.
    fn add(&mut self, place: usize, tables: &[Rows], unused: f64) -> i32 {
        self.dimensions[place] = self.values.len() as i32 + 1;
        let length = tables.iter().map(Vec::len).max().unwrap_or(0);
        for column in 0..tables.iter().flatten().map(Vec::len).max().unwrap_or(0) {
            let entry = |rows: &Rows, row: usize| {
                rows.get(row).and_then(|it| it.get(column)).copied().unwrap_or(unused)
            };
            self.values.extend(
                tables.iter().flat_map(|rows| (0..length).map(move |row| entry(rows, row))),
            );
        }
        length as i32
    }

    fn fluids(&mut self, Case { pvt, units, .. }: &Case) {
        let (deck, count) = (|quantity, value| units.to_deck(quantity, value), pvt.len() as i32);
        let one = |rows: &Vec<PvtRow>| vec![PvtBranch { key: 0.0, rows: rows.clone() }];
        let oil = Vec::from_iter(pvt.iter().filter_map(|pvt| match pvt.oil.as_ref()? {
            OilPvt::Live(branches) => Some(branches.clone()),
            OilPvt::Dead(rows) => Some(one(rows)),
            OilPvt::Constant(liquid) => Some(one(&tabulated(liquid))),
        }));
        if !oil.is_empty() {
            let [keys, rows] =
                self.branches(6, &oil, [GasOilRatio, Pressure, LiquidVolumeFactor], UNUSED_PVT);
            self.dimensions[8..11].copy_from_slice(&[keys, rows, count]);
        }
        let is_wet = pvt.iter().any(|pvt| matches!(pvt.gas, Some(GasPvt::Wet(_))));
        let gas = Vec::from_iter(pvt.iter().filter_map(|pvt| match pvt.gas.as_ref()? {
            GasPvt::Wet(branches) => Some(branches.clone()),
            GasPvt::Dry(rows) => Some(one(rows)),
        }));
        if is_wet {
            let [keys, rows] =
                self.branches(13, &gas, [Pressure, OilGasRatio, GasVolumeFactor], -UNUSED_PVT);
            self.dimensions[15..18].copy_from_slice(&[rows, keys, count]);
        } else if !gas.is_empty() {
            let [keys, rows] =
                self.branches(13, &gas, [OilGasRatio, Pressure, GasVolumeFactor], UNUSED_PVT);
            self.dimensions[15..18].copy_from_slice(&[keys, rows, count]);
        }
        let water = |it: &ConstantCompressibility| {
            let [c, viscosibility] =
                [it.compressibility, it.viscosibility].map(|it| deck(Compressibility, it));
            let shrinkage = 1.0 / it.volume_factor;
            vec![
                deck(Pressure, it.reference_pressure),
                shrinkage,
                c,
                shrinkage / deck(Viscosity, it.viscosity),
                c - viscosibility,
            ]
        };
        self.dimensions[12] = self.add(
            11,
            &[pvt.iter().filter_map(|it| it.water.as_ref()).map(water).collect()],
            0.0,
        );
        let densities = pvt
            .iter()
            .map(|it| [1, 0, 2].map(|phase| deck(Density, it.surface_density[phase])).into());
        self.dimensions[19] = self.add(18, &[densities.collect()], 0.0);
    }

    /// The rows of each branch, and then the keys. Returns how many branches and rows each table takes.
    fn branches(
        &mut self,
        place: usize,
        regions: &[Vec<PvtBranch>],
        [key, at, factor]: [Quantity; 3],
        unused: f64,
    ) -> [i32; 2] {
        let (units, most) = (self.units, regions.iter().map(Vec::len).max().unwrap_or(0));
        let row = |row: &PvtRow| {
            let shrinkage = 1.0 / units.to_deck(factor, row.volume_factor);
            vec![
                units.to_deck(at, row.at),
                shrinkage,
                shrinkage / units.to_deck(Viscosity, row.viscosity),
            ]
        };
        let rows = |branch: Option<&PvtBranch>| {
            with_slopes(branch.iter().flat_map(|it| &it.rows).map(row).collect())
        };
        let tables = Vec::from_iter(
            regions.iter().flat_map(|own| (0..most).map(|branch| rows(own.get(branch)))),
        );
        let length = self.add(place, &tables, unused);
        let keys = |own: &Vec<PvtBranch>| {
            own.iter().map(|branch| vec![units.to_deck(key, branch.key)]).collect()
        };
        [self.add(place + 1, &Vec::from_iter(regions.iter().map(keys)), unused), length]
    }

    fn saturation_functions(&mut self, Case { saturation, units, .. }: &Case) {
        let pressure = units.to_deck(Pressure, 1.0);
        for (place, length_place) in [(23, 24), (26, 28), (20, 21)] {
            let tables = Vec::from_iter(saturation.tables.iter().map(|it| match place {
                20 => merged([
                    (&it.water_permeability, 1.0),
                    (&it.water_capillary_pressure, pressure),
                ]),
                23 => merged([(&it.gas_permeability, 1.0), (&it.gas_capillary_pressure, pressure)]),
                _ => {
                    let curves = [&it.oil_permeability_in_water, &it.oil_permeability_in_gas];
                    merged(
                        curves
                            .into_iter()
                            .filter(|curve| !curve.is_empty())
                            .map(|curve| (curve, 1.0)),
                    )
                }
            }));
            if tables.iter().any(|rows| !rows.is_empty()) {
                self.dimensions[length_place] = self.add(place, &tables, UNUSED_SATURATION);
                self.dimensions[length_place + 1] = tables.len() as i32;
            }
        }
    }
}

/// From a tenth of the reference pressure to twice it.
fn tabulated(liquid: &ConstantCompressibility) -> Vec<PvtRow> {
    let row = |tenths: u32| {
        let change = liquid.reference_pressure * (0.1 * f64::from(tenths) - 1.0);
        PvtRow {
            at: liquid.reference_pressure + change,
            volume_factor: liquid.volume_factor * (-liquid.compressibility * change).exp(),
            viscosity: liquid.viscosity * (liquid.viscosibility * change).exp(),
        }
    };
    (1..=20).map(row).collect()
}

/// Curves, each with a factor, on the saturations of all of them.
fn merged<'a>(curves: impl IntoIterator<Item = (&'a Curve, f64)>) -> Rows {
    let curves = Vec::from_iter(curves);
    let mut saturations = Vec::from_iter(curves.iter().flat_map(|it| it.0).map(|point| point[0]));
    saturations.sort_by(f64::total_cmp);
    saturations.dedup_by(|a, b| *a - *b < 1e-12);
    let value = |curve: &Curve, at: f64| match curve
        .split_at(curve.partition_point(|point| point[0] <= at))
    {
        ([.., [x0, y0]], [[x1, y1], ..]) => y0 + (y1 - y0) * (at - x0) / (x1 - x0),
        ([.., [_, y]], []) | ([], [[_, y], ..]) => *y,
        _ => 0.0,
    };
    let row = |at| {
        [at].into_iter()
            .chain(curves.iter().map(|(curve, factor)| factor * value(curve, at)))
            .collect()
    };
    with_slopes(saturations.into_iter().map(row).collect())
}

/// Each row but the first gains the slope of each column from the row before.
fn with_slopes(mut rows: Rows) -> Rows {
    for row in (1..rows.len()).rev() {
        let step = |column: usize| rows[row][column] - rows[row - 1][column];
        let slopes = Vec::from_iter((1..rows[row].len()).map(|column| step(column) / step(0)));
        rows[row].extend(slopes);
    }
    rows
}
