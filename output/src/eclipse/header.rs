//! What every file says of the model.

use super::records::{Arrays, items};
use crate::reader::grid::Lattice;
use crate::{Result, ResultFile};
use chrono::{Datelike, NaiveDateTime, TimeDelta, Timelike};
use permea_decks::records::restart_items::intehead::*;
use permea_physics::case::Phases;
use permea_physics::units::{Quantity, UnitSystem};
use std::io;

/// The simulator's number; readers know that of ECLIPSE 100.
pub(super) const ECLIPSE_100: usize = 100;

pub(super) struct Header {
    pub lattice: Lattice,
    pub units: UnitSystem,
    pub start: NaiveDateTime,
    pub phases: Phases,
}

impl Header {
    pub fn of(result: &ResultFile) -> Result<Self> {
        let has = |name: &str| result.has(&format!("cells/{name}"));
        let phases = Phases {
            water: has("water_saturation"),
            oil: has("oil_saturation"),
            gas: has("gas_saturation"),
            dissolved_gas: has("rs"),
            vaporised_oil: has("rv"),
        };
        Ok(Self { lattice: result.lattice()?, units: result.units, start: result.start, phases })
    }

    pub fn unit_code(&self) -> usize {
        self.units as usize + 1
    }

    /// To the nearest second.
    pub fn date(&self, time: f64) -> NaiveDateTime {
        let elapsed = TimeDelta::try_seconds(time.round() as i64);
        elapsed.and_then(|it| self.start.checked_add_signed(it)).unwrap_or(NaiveDateTime::MAX)
    }

    /// The three arrays that open the INIT file and each restart step. `more` adds to INTEHEAD.
    pub fn write(&self, out: &mut Arrays, time: f64, more: &[(usize, usize)]) -> io::Result<()> {
        let Phases { water, oil, gas, dissolved_gas, vaporised_oil } = self.phases;
        let ([nx, ny, nz], date) = (self.lattice.dimensions, self.date(time));
        let common = [
            (UNITS, self.unit_code()),
            (DIMENSIONS, nx),
            (DIMENSIONS + 1, ny),
            (DIMENSIONS + 2, nz),
            (ACTIVE_CELLS, self.lattice.active.len()),
            (PHASES, usize::from(oil) + 2 * usize::from(water) + 4 * usize::from(gas)),
            (DATE, date.day() as usize),
            (DATE + 1, date.month() as usize),
            (DATE + 2, date.year() as usize),
            (PROGRAM, ECLIPSE_100),
            (HOUR, date.hour() as usize),
            (HOUR + 1, date.minute() as usize),
            (MICROSECONDS, date.second() as usize * 1_000_000),
        ];
        out.integers("INTEHEAD", &items(411, &[&common, more].concat()))?;
        let mut flags = [false; 121];
        (flags[0], flags[1]) = (dissolved_gas, vaporised_oil);
        out.flags("LOGIHEAD", &flags)?;
        let mut doubles = [0.0; 229];
        doubles[0] = self.units.to_deck(Quantity::Time, time);
        out.doubles("DOUBHEAD", &doubles)
    }
}
