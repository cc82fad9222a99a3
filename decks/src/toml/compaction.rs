//! The table `[compaction]`.

use super::Reader;
use super::value::{Table, Value};
use crate::builder::{Part, Property, compaction};
use crate::limits;
use crate::problem::Result;

impl Reader<'_> {
    pub(super) fn read_compaction(&mut self, deck: &Table) -> Result<()> {
        let keys = "table tables regions irreversible";
        let Some(section) = deck.read("compaction", |value| value.table(keys))? else {
            return Ok(());
        };
        let tables = match section.read("tables", Value::list)? {
            Some(tables) => {
                section.forbid("table", "beside `tables`")?;
                section.require("regions")?;
                tables
            }
            None => {
                section.forbid("regions", "without `tables`")?;
                vec![section.require("table")?; self.builder.case.pvt.len()]
            }
        };
        limits::check(tables.len(), limits::REGIONS, "regions")?;
        if tables.is_empty() {
            return Err(section.value.problem("needs at least one table"));
        }
        let rock = &self.builder.case.rock;
        if section.has("tables") && rock.iter().any(|one| *one != rock[0]) {
            return section.forbid("tables", "beside a compressibility for each PVT region");
        }
        for table in tables {
            let rows = compaction::rows(&self.table(&table, 3, 0)?)?;
            self.builder.case.compaction.tables.push(rows);
        }
        self.builder.case.compaction.is_irreversible =
            section.read("irreversible", Value::flag)?.unwrap_or(false);
        self.read_arrays(Part::Fluids, &section, &[("regions", Property::RockRegion)]);
        Ok(())
    }
}
