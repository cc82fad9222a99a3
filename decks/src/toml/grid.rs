//! The tables `[grid]`, `[rock]`, `[[faults]]` and `[regions]`.

use super::Reader;
use super::arrays::Short;
use super::value::{Table, Value};
use crate::builder::Property::{self, *};
use crate::builder::{Action, CaseBuilder, Origin, Part, is_whole_circle, stored, whole_grid};
use crate::measure::*;
use crate::problem::Result;
use permea_physics::case::{CellArray, Fault, RingSides};

const GRID_KEYS: &str = "cells dx dy dz top dip file active minimum_pore_volume radial";
const RADIAL_KEYS: &str = "inner_radius outer_radius widths angles";
const ROCK_KEYS: &str = "porosity permeability permeability_y permeability_z vertical_ratio \
    net_to_gross pore_volume_multiplier multiplier_x multiplier_y multiplier_z compressibility reference_pressure";
const FAULT_KEYS: &str = "name i j k face multiplier threshold_pressure";
const REGION_KEYS: &str = "saturation pvt equilibration in_place";

impl Reader<'_> {
    /// An error means that not even the size of the grid is known.
    pub fn read_grid(&mut self, deck: &Table) -> Result<()> {
        let grid = deck.require("grid")?.table(GRID_KEYS)?;
        if let Some(cells) = grid.get("cells") {
            let [nx, ny, nz] =
                cells.exactly()?.map(|size| size.integer().map(|size| size.max(0) as usize));
            self.builder
                .set_dimensions([nx?, ny?, nz?])
                .map_err(|problem| problem.at(&cells.place()))?;
        }
        if let Some(file) = grid.get("file") {
            grid.forbid("dx dy dz top dip radial", "beside `file`")?;
            let source = self.read_file(&file)?;
            let builder = std::mem::replace(&mut self.builder, CaseBuilder::new());
            self.builder = crate::eclipse::read_grid(source, builder, self.files, self.options);
        }
        if self.builder.dimensions() == [0; 3] {
            return Err(grid.value.problem("needs `cells`, or a `file` with SPECGRID"));
        }
        if let Some(radial) = grid.get("radial") {
            self.attempt(Part::Grid, |reader| reader.read_rings(&grid, &radial));
        } else if !grid.has("file") {
            self.attempt(Part::Grid, |reader| reader.read_blocks(&grid));
        }
        self.read_arrays(
            Part::Grid,
            &grid,
            &[("active", Active), ("minimum_pore_volume", MinimumPoreVolume)],
        );
        Ok(())
    }

    fn read_rings(&mut self, grid: &Table, value: &Value) -> Result<()> {
        self.builder.corners.radial.sides = Some(RingSides::Arcs);
        grid.forbid("dx dy dip", "beside `radial`")?;
        let (table, [nx, ny, _]) = (value.table(RADIAL_KEYS)?, self.builder.dimensions());
        let radius = |value: &Value| Ok((value.measure(POSITIVE)?, value.place()));
        self.builder.corners.radial.inner_radius = Some(radius(&table.require("inner_radius")?)?);
        self.builder.corners.radial.outer_radius = table.read("outer_radius", radius)?;
        // One number stands for all. A list of widths may leave the outer rings out.
        let listed = |key, count: usize, may_be_short: bool| -> Result<Option<Vec<f64>>> {
            let Some(list) = table.get(key) else { return Ok(None) };
            let numbers = list.one_or_more().into_iter().map(|one| one.measure(POSITIVE));
            let mut numbers = numbers.collect::<Result<Vec<_>>>()?;
            if list.is_list() && (numbers.len() > count || numbers.len() < count && !may_be_short) {
                return Err(
                    list.problem(&format!("needs {count} values, but has {}", numbers.len()))
                );
            }
            numbers.resize(count, if list.is_list() { f64::NAN } else { numbers[0] });
            Ok(Some(numbers))
        };
        let origin = |key| Origin::new(format!("`{}.{key}`", value.name), value.place());
        match listed("widths", nx, table.has("outer_radius"))? {
            Some(widths) => self.builder.assign_along(RingWidth, 0, &widths, origin("widths"))?,
            None => drop(table.require("outer_radius")?),
        }
        let angles = listed("angles", ny, false)?.unwrap_or_else(|| vec![360.0 / ny as f64; ny]);
        self.builder.corners.radial.circle =
            is_whole_circle(angles.iter().sum()).then(|| value.place());
        self.builder.assign_along(SectorAngle, 1, &angles, origin("angles"))?;
        let thickness = grid.require("dz")?;
        let values = self.array(&thickness, Short::Along(2))?;
        self.change(SizeZ, Action::Assign(values), &thickness)?;
        let tops = self.tops(grid)?;
        self.change(Tops, Action::Assign(tops), &grid.get("top").unwrap_or(grid.value.clone()))
    }

    fn tops(&mut self, grid: &Table) -> Result<CellArray<f64>> {
        let [nx, ny, _] = self.builder.dimensions();
        match grid.get("top") {
            Some(top) => self.array(&top, Short::TopLayer),
            None => Ok(CellArray::Values(crate::limits::filled(0.0, nx * ny)?)),
        }
    }

    fn read_blocks(&mut self, grid: &Table) -> Result<()> {
        let mut sizes = Vec::new();
        for (axis, key) in ["dx", "dy", "dz"].into_iter().enumerate() {
            let value = grid.require(key)?;
            sizes.push((self.array(&value, Short::Along(axis))?, value));
        }
        let [nx, ny, _] = self.builder.dimensions();
        let mut tops = self.tops(grid)?;
        if let Some(dip) = grid.get("dip") {
            for (axis, angle) in dip.exactly::<2>()?.iter().enumerate() {
                tilt(stored(&mut tops), axis, slope(angle)?, &sizes[axis].0, [nx, ny]);
            }
        }
        for (property, (values, value)) in Property::SIZES.into_iter().zip(sizes) {
            self.change(property, Action::Assign(values), &value)?;
        }
        self.change(Tops, Action::Assign(tops), &grid.get("top").unwrap_or(grid.value.clone()))
    }

    pub fn read_rock(&mut self, deck: &Table) -> Result<()> {
        let needed = [("porosity", Porosity), ("permeability", PermeabilityX)];
        let Some(rock) = deck.read("rock", |rock| rock.table(ROCK_KEYS))? else {
            let is_complete = needed.iter().all(|&(_, property)| self.builder.arrays.has(property));
            return if is_complete { Ok(()) } else { deck.require("rock").map(drop) };
        };
        for (key, property) in needed {
            if !self.builder.arrays.has(property) {
                self.attempt(Part::Grid, |_| rock.require(key).map(drop));
            }
        }
        self.read_arrays(Part::Grid, &rock, &needed);
        if let Some(value) = rock.get("permeability") {
            for property in [PermeabilityY, PermeabilityZ] {
                self.attempt(Part::Grid, |reader| {
                    reader.change(property, Action::Copy(PermeabilityX), &value)
                });
            }
        }
        if let Some(ratio) = rock.get("vertical_ratio") {
            rock.forbid("permeability_z", "beside `vertical_ratio`")?;
            self.change(PermeabilityZ, Action::Copy(PermeabilityX), &ratio)?;
            self.change(PermeabilityZ, Action::Multiply(ratio.measure(FACTOR)?), &ratio)?;
        }
        let others = [
            ("permeability_y", PermeabilityY),
            ("permeability_z", PermeabilityZ),
            ("net_to_gross", NetToGross),
            ("pore_volume_multiplier", PoreVolumeMultiplier),
            ("multiplier_x", MultiplierX),
            ("multiplier_y", MultiplierY),
            ("multiplier_z", MultiplierZ),
        ];
        self.read_arrays(Part::Grid, &rock, &others);
        Ok(())
    }

    pub fn read_fault(&mut self, value: &Value) -> Result<()> {
        let (table, dimensions) = (value.table(FAULT_KEYS)?, self.builder.dimensions());
        let face = table.require("face")?.face()?;
        table.require(["i", "j", "k"][face.axis()])?;
        let faults = &mut self.builder.case.grid.faults;
        let name = table.read("name", Value::text)?;
        faults.push(Fault {
            name: name.map_or(format!("F{}", faults.len() + 1), str::to_owned),
            faces: vec![(table.cell_box(whole_grid(dimensions), dimensions)?, face)],
            multiplier: table.need("multiplier", FACTOR)?,
            threshold_pressure: table.measure("threshold_pressure", PRESSURE)?,
        });
        Ok(())
    }

    pub(super) fn read_regions(&mut self, deck: &Table) -> Result<()> {
        let Some(regions) = deck.read("regions", |regions| regions.table(REGION_KEYS))? else {
            return Ok(());
        };
        let arrays = [
            ("saturation", SaturationRegion),
            ("pvt", PvtRegion),
            ("equilibration", EquilibrationRegion),
            ("in_place", InPlaceRegion),
        ];
        self.read_arrays(Part::Grid, &regions, &arrays);
        Ok(())
    }
}

fn slope(angle: &Value) -> Result<f64> {
    match angle.number()? {
        degrees if degrees.abs() < 90.0 => Ok(degrees.to_radians().tan()),
        _ => Err(angle.problem("must lie between -90 and 90 degrees")),
    }
}

/// Lowers each cell by the slope times the distance of its centre from the first cell's.
fn tilt(tops: &mut [f64], axis: usize, slope: f64, sizes: &CellArray<f64>, [nx, ny]: [usize; 2]) {
    let (stride, length) = [(1, nx), (nx, ny)][axis];
    let mut distances = vec![0.0; tops.len()];
    for cell in (0..tops.len()).filter(|cell| cell / stride % length > 0) {
        let before = cell - stride;
        distances[cell] = distances[before] + (sizes.at(before) + sizes.at(cell)) / 2.0;
        tops[cell] += slope * distances[cell];
    }
}
