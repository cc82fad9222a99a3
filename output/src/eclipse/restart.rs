//! One report step of a restart file: the wells, the cells, and what else a later run needs.

use super::LONGEST_KEYWORD;
use super::header::Header;
use super::records::Arrays;
use super::restart_wells::Wells;
use super::well_records::{GroupRecord, WellRecord};
use crate::NamedArrays;
use crate::layout::TRACER_PARTS;
use permea_decks::records::restart_items::{HISTORY, OWN_STATE};
use permea_physics::state::BY_CELL;
use permea_physics::units::Quantity::Pressure;
use std::io;

pub(super) struct RestartStep<'a> {
    /// Only a unified file has it.
    pub number: Option<usize>,
    pub time: f64,
    pub wells: Vec<WellRecord>,
    /// The first is the field.
    pub groups: Vec<GroupRecord>,
    /// By keyword, in the deck's units.
    pub cells: Vec<(String, Vec<f64>)>,
    pub is_precise: bool,
    /// As `State::store_past` and `PreparedCase::equilibrium` give them. Either may be empty.
    pub past: &'a NamedArrays,
    pub equilibrium: &'a NamedArrays,
}

/// Of one of a result file's cell quantities.
pub(super) fn keyword(name: &str) -> String {
    match (name, TRACER_PARTS.map(|start| name.strip_prefix(start))) {
        ("water_saturation", _) => "SWAT".into(),
        ("oil_saturation", _) => "SOIL".into(),
        ("gas_saturation", _) => "SGAS".into(),
        (_, [Some(tracer), _]) => format!("{tracer}F"),
        (_, [_, Some(tracer)]) => format!("{tracer}S"),
        _ => name.to_uppercase(),
    }
}

impl RestartStep<'_> {
    pub fn write(mut self, header: &Header, out: &mut Arrays) -> io::Result<()> {
        self.number.map_or(Ok(()), |number| out.integers("SEQNUM", &[number as i32]))?;
        let wells = Wells::new(&self.wells, &self.groups, header.units);
        header.write(out, self.time, &wells.sizes())?;
        wells.write(out)?;
        self.own_state(out)?;
        out.marker("STARTSOL")?;
        let in_deck = |values: &Vec<f64>, quantity| {
            values.iter().map(|&it| header.units.to_deck(quantity, it)).collect()
        };
        let remembered = HISTORY.map(|(name, keyword, quantity)| {
            (keyword, self.past.get(&format!("cells/history/{name}")), quantity)
        });
        let scaled = ("PPCW", self.equilibrium.get("water_capillary_pressure"), Pressure);
        for (keyword, values, quantity) in remembered.into_iter().chain([scaled]) {
            if let Some(values) =
                values.filter(|it| !it.is_empty() && self.cells.iter().all(|it| it.0 != keyword))
            {
                self.cells.push((keyword.into(), in_deck(values, quantity)));
            }
        }
        for (keyword, values) in self.cells.iter().filter(|it| it.0.len() <= LONGEST_KEYWORD) {
            if self.is_precise {
                out.doubles(keyword, values)
            } else {
                out.reals(keyword, values)
            }?;
        }
        let thresholds = self.thresholds();
        if !thresholds.is_empty() {
            out.doubles("THRESHPR", &in_deck(&thresholds, Pressure))?;
        }
        out.marker("ENDSOL")
    }

    /// For each pair of equilibration regions.
    fn thresholds(&self) -> Vec<f64> {
        let rows =
            self.equilibrium.get("thresholds").map_or(&[][..], |rows| rows.as_chunks::<3>().0);
        let count = rows.iter().map(|row| row[0].max(row[1]) as usize + 1).max().unwrap_or(0);
        let mut table = vec![0.0; count * count];
        rows.iter().for_each(|&[from, to, pressure]| {
            table[from as usize * count + to as usize] = pressure
        });
        table
    }

    fn own_state(&self, out: &mut Arrays) -> io::Result<()> {
        let arrays = self.past.iter().chain(self.equilibrium.get_key_value("aquifer_pressures"));
        let arrays = Vec::from_iter(
            arrays.filter(|(name, values)| !name.starts_with(BY_CELL) && !values.is_empty()),
        );
        if self.past.is_empty() {
            return Ok(());
        }
        out.texts(OWN_STATE[0], &Vec::from_iter(arrays.iter().map(|array| array.0)))?;
        out.integers(
            OWN_STATE[1],
            &Vec::from_iter(arrays.iter().map(|array| array.1.len() as i32)),
        )?;
        out.doubles(OWN_STATE[2], &Vec::from_iter(arrays.iter().flat_map(|array| array.1).copied()))
    }
}
