//! Region numbers, checked against the tables that they pick.

use super::arrays::{Given, derived, stored};
use super::{CaseBuilder, Part, Property};
use crate::limits;
use crate::problem::Result;
use permea_physics::case::{CellArray, Initial, RegionFamily, Regions};

impl CaseBuilder {
    pub(super) fn assemble_regions(&mut self) {
        let equilibria = match &self.case.initial {
            Initial::Equilibrium { regions, .. } => regions.len(),
            Initial::Given(given) if !given.profiles.is_empty() => given.profiles.len(),
            // Threshold pressures use these regions whatever the initial state.
            Initial::Given(_) => limits::REGIONS,
        };
        let (saturation_tables, pvt_tables) =
            (self.case.saturation.tables.len(), self.case.pvt.len());
        let (rock_regions, rock_tables) = (self.rock_regions, self.case.rock.len());
        self.gather_unnumbered_cells();
        let mut numbers = |property, count, what, part| {
            let numbers = self.region_numbers(property, count, what);
            self.accept(part, numbers)
        };
        let regions = Regions {
            saturation: numbers(
                Property::SaturationRegion,
                saturation_tables,
                "saturation tables",
                Part::Fluids,
            ),
            pvt: numbers(Property::PvtRegion, pvt_tables, "PVT tables", Part::Fluids),
            rock: numbers(rock_regions, rock_tables, "rock tables", Part::Fluids),
            equilibration: numbers(
                Property::EquilibrationRegion,
                equilibria,
                "equilibration regions",
                Part::Initial,
            ),
            in_place: numbers(Property::InPlaceRegion, limits::REGIONS, "regions", Part::Grid),
        };
        self.case.regions = regions;
        if self.case.rock.is_empty() {
            self.case.rock.push(Default::default());
        }
    }

    /// A cell with no sound number is in none of a family's regions.
    pub(super) fn assemble_families(&mut self) {
        for (name, property) in
            std::mem::take(&mut self.family_names).into_iter().zip(Property::FAMILIES)
        {
            let Some(Given { values, origin }) = self.arrays.given.remove(property) else {
                continue;
            };
            let is_sound = |n: f64| n <= limits::REGIONS as f64 && f64::from(n as u32) == n;
            if (0..self.arrays.count())
                .any(|cell| !is_sound(values.at(cell)) && self.may_be_active(cell))
            {
                let message = format!(
                    "cells where FIP{name} is no number from 1 to {} are in none of its regions",
                    limits::REGIONS
                );
                self.diagnostics.warn(origin.place.problem(message));
            }
            let number =
                |cell| Some(values.at(cell)).filter(|&n| is_sound(n)).map_or(0, |n| n as u32);
            let regions = derived(&[&values], self.arrays.count(), number);
            let regions = self.accept(Part::Grid, regions);
            self.case.reporting.families.push(RegionFamily { name, regions });
        }
    }

    /// With no tables to pick from, every cell is in the first region.
    pub(super) fn region_numbers(
        &mut self,
        property: Property,
        count: usize,
        what: &str,
    ) -> Result<CellArray<u32>> {
        if count == 0 {
            return Ok(CellArray::default());
        }
        let Some(mut given) = self.arrays.given.remove(&property) else {
            return Ok(CellArray::default());
        };
        let is_valid = |n: f64| n >= 1.0 && n <= count as f64 && f64::from(n as u32) == n;
        let requirement = format!("the {what} are numbered from 1 to {count}");
        self.clean(&mut given, is_valid, &requirement, 1.0).map_err(|mut problem| {
            // A table that could not be read leaves its region without one.
            problem.is_absence = true;
            problem
        })?;
        let values = &given.values;
        let numbers = derived(&[values], self.arrays.count(), |cell| values.at(cell) as u32 - 1);
        self.arrays.given.insert(property, given);
        numbers
    }

    /// A deck may leave cells out of every report region, with 0. They get a region of their own.
    fn gather_unnumbered_cells(&mut self) {
        let property = Property::InPlaceRegion;
        let is_unnumbered =
            |cell| self.arrays.at(property, cell) == 0.0 && self.may_be_active(cell);
        if !self.arrays.has(property) || !(0..self.arrays.count()).any(is_unnumbered) {
            return;
        }
        let Some(Given { values, origin }) = self.arrays.given.get_mut(&property) else { return };
        let numbers = stored(values);
        let extra = numbers.iter().fold(0.0, |greatest: f64, &n| greatest.max(n)) + 1.0;
        numbers.iter_mut().filter(|number| **number == 0.0).for_each(|number| *number = extra);
        let message = format!("cells where {} is 0 are reported as region {extra}", origin.name);
        self.diagnostics.warn(origin.place.problem(message));
    }
}
