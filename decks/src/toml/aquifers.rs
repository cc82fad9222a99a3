//! The tables `[[aquifers]]` and `[[boundaries]]`.

use super::Reader;
use super::value::{Table, Value};
use crate::builder::aquifers::{circle_fraction, influence_table};
use crate::builder::whole_grid;
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{Aquifer, AquiferFaces, AquiferModel, CellBox, Face, PressureBoundary};

const AQUIFER_KEYS: &str = "kind faces depth pressure compressibility pvt_region";
const FETKOVICH_KEYS: &str = "volume productivity";
const CARTER_TRACY_KEYS: &str = "permeability porosity inner_radius thickness angle influence";
const BOUNDARY_KEYS: &str = "face i j k pressure depth";

impl Reader<'_> {
    pub(super) fn read_aquifer(&mut self, value: &Value) -> Result<()> {
        let table = value.table(&format!("{AQUIFER_KEYS} {FETKOVICH_KEYS} {CARTER_TRACY_KEYS}"))?;
        let is_fetkovich =
            table.require("kind")?.choice(&[("fetkovich", true), ("carter-tracy", false)])?;
        table.forbid(
            if is_fetkovich { CARTER_TRACY_KEYS } else { FETKOVICH_KEYS },
            "in this kind of aquifer",
        )?;
        let model = if is_fetkovich {
            AquiferModel::Fetkovich {
                water_volume: table.need("volume", LIQUID_VOLUME)?,
                productivity: table.need("productivity", PRODUCTIVITY)?,
            }
        } else {
            AquiferModel::CarterTracy {
                permeability: table.need("permeability", PERMEABILITY)?,
                porosity: table.need("porosity", FRACTION)?,
                inner_radius: table.need("inner_radius", LENGTH)?,
                thickness: table.need("thickness", LENGTH)?,
                circle_fraction: table
                    .read("angle", |angle| circle_fraction(angle.number()?))?
                    .unwrap_or(1.0),
                influence: table
                    .read("influence", |rows| influence_table(&self.table(rows, 2, 0)?))?,
            }
        };
        let region = table.read("pvt_region", |region| match region.integer()? {
            number @ 1..=1_000_000 => Ok(number as u32 - 1),
            _ => Err(region.problem("must be the number of a PVT region")),
        })?;
        let faces = table.require("faces")?.one_or_more();
        let numbers = &mut self.builder.case.aquifer_numbers;
        numbers.push(numbers.len() + 1);
        self.builder.add_aquifer(Aquifer {
            datum_depth: table.need("depth", DEPTH)?,
            initial_pressure: table.measure("pressure", PRESSURE)?,
            compressibility: table.need("compressibility", COMPRESSIBILITY)?,
            pvt_region: region.unwrap_or(0),
            model,
            faces: faces.iter().map(|value| self.aquifer_faces(value)).collect::<Result<_>>()?,
        })
    }

    /// The name of a whole side of the grid, or a table that gives a part of one.
    fn aquifer_faces(&self, value: &Value) -> Result<AquiferFaces> {
        let (cells, face) = match value.is_table() {
            true => self.faces(&value.table("face i j k")?)?,
            false => value.face().map(|face| (self.side(face), face))?,
        };
        Ok(AquiferFaces {
            cells,
            face,
            influx_coefficient: None,
            influx_multiplier: 1.0,
            include_interior: false,
        })
    }

    pub(super) fn read_boundary(&mut self, value: &Value) -> Result<()> {
        let table = value.table(BOUNDARY_KEYS)?;
        let (cells, face) = self.faces(&table)?;
        let (pressure, datum_depth) =
            (table.need("pressure", PRESSURE)?, table.measure("depth", DEPTH)?);
        self.builder.case.boundaries.push(PressureBoundary { cells, face, pressure, datum_depth });
        Ok(())
    }

    /// From the keys `face`, `i`, `j` and `k`. With no range, it is the whole of that side of the grid.
    pub fn faces(&self, table: &Table) -> Result<(CellBox, Face)> {
        let face = table.require("face")?.face()?;
        Ok((table.cell_box(self.side(face), self.builder.dimensions())?, face))
    }

    fn side(&self, face: Face) -> CellBox {
        let (mut cells, axis) = (whole_grid(self.builder.dimensions()), face.axis());
        let index = if face.is_positive() { cells.last[axis] } else { 0 };
        (cells.first[axis], cells.last[axis]) = (index, index);
        cells
    }
}
