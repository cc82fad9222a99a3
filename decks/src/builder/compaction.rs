//! Tables of rock compaction.

use super::table::{Column, Table, Trend::*};
use super::{CaseBuilder, Property};
use crate::measure::{FACTOR, POSITIVE, PRESSURE};
use crate::problem::Result;

pub(crate) fn rows(table: &Table) -> Result<Vec<[f64; 3]>> {
    let columns = [
        Column("pressure", PRESSURE, Rises),
        Column("the pore volume multiplier", POSITIVE, NeverFalls),
        Column("the transmissibility multiplier", FACTOR, Free),
    ];
    table.rows(columns, 2)
}

impl CaseBuilder {
    /// One array picks both a cell's table and its compressibility, so each table needs one of those.
    pub(super) fn assemble_compaction(&mut self) {
        let count = self.case.compaction.tables.len();
        if count == 0 {
            return;
        }
        if self.arrays.has(Property::RockRegion) {
            self.rock_regions = Property::RockRegion;
        }
        if self.case.rock.iter().any(|rock| rock.compressibility > 0.0) {
            let both = "the rock has both a compressibility and a compaction table, and both apply";
            self.diagnostics.warn(both.into());
        }
        let last = self.case.rock.last().copied().unwrap_or_default();
        self.case.rock.resize(count, last);
    }
}
