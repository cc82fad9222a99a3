//! VFP tables, and the wells that use them.

use super::ScheduleBuilder;
use crate::limits;
use crate::problem::Result;
use permea_physics::case::{Event, VfpTable};
use std::sync::Arc;

/// How many pressures a table with these axes holds, if that is within the limit.
pub(crate) fn vfp_size(axes: &[Vec<f64>; 5]) -> Result<usize> {
    let size = axes.iter().fold(1, |size: usize, axis| size.saturating_mul(axis.len()));
    limits::check(size, limits::VALUES_IN_VFP_TABLE, "values in a VFP table")?;
    Ok(size)
}

impl ScheduleBuilder {
    pub fn add_vfp_table(
        &mut self,
        of_injectors: bool,
        number: usize,
        table: VfpTable,
    ) -> Result<()> {
        limits::check(self.running.state().vfp_tables.len(), limits::WELLS, "VFP tables")?;
        self.add(Event::VfpTable { of_injectors, number, table: Arc::new(table) })
    }

    /// An error if the well has a THP limit and no table to meet it by.
    pub fn check_vfp_table(&self, index: usize) -> Result<()> {
        let (well, name) = (self.well(index).stated(), self.well_names.name(index));
        let (injects, number) = (well.control.injects.is_some(), well.wellhead.table);
        let kind = if injects { "injectors" } else { "producers" };
        match self.running.state().vfp_tables.contains_key(&(injects, number)) {
            _ if well.wellhead.thp.is_none() => Ok(()),
            true => Ok(()),
            false if number == 0 => {
                Err(format!("well {name} has a THP limit but no VFP table").into())
            }
            false => Err(format!(
                "well {name} has a THP limit, but no VFP table {number} for {kind} has been given"
            )
            .into()),
        }
    }
}
