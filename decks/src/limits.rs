//! Bounds far above real use. A deck that passes one is refused before anything is allocated.
#![allow(unexpected_cfgs)]

use crate::problem::Result;
use std::cell::Cell;

/// A fuzzer would take a valid model of the largest size for runaway memory.
const SHRINK: usize = if cfg!(fuzzing) { 1_000 } else { 1 };

pub(crate) const CELLS: usize = 100_000_000 / SHRINK;
/// Also the greatest repeat count outside a cell array, whose own length bounds it.
pub(crate) const ITEMS_IN_RECORD: usize = 1_000_000 / SHRINK;
pub(crate) const REPORT_STEPS: usize = 1_000_000 / SHRINK;
pub(crate) const VALUES_IN_VFP_TABLE: usize = 10_000_000 / SHRINK;
pub(crate) const SUMMARY_REQUESTS: usize = 1_000_000 / SHRINK;
pub(crate) const WELLS: usize = 100_000;
pub(crate) const GROUPS: usize = 10_000;
pub(crate) const CONNECTIONS_OF_WELL: usize = 10_000 / SHRINK.isqrt();
pub(crate) const REGIONS: usize = 10_000;
pub(crate) const TRACERS: usize = 1_000;
pub(crate) const UDQS: usize = 10_000;
pub(crate) const ACTIONS: usize = 10_000;
pub(crate) const ACTION_DEPTH: usize = 8;
pub(crate) const EVENTS_IN_ACTIONS: usize = 1_000_000 / SHRINK;
pub(crate) const EXPRESSION_DEPTH: usize = 32;
pub(crate) const EXPRESSION_SIZE: usize = 500;
pub(crate) const INCLUDE_DEPTH: usize = 64;
pub(crate) const FILES: usize = 100_000;
pub(crate) const DAYS: f64 = 1e7;

pub(crate) fn check(count: usize, limit: usize, what: &str) -> Result<()> {
    if count > limit {
        return Err(format!("too many {what}: the limit is {limit}").into());
    }
    Ok(())
}

thread_local!(static IS_RESERVING: Cell<bool> = const { Cell::new(false) });

/// Whether this thread is asking for memory that it can do without, so that an allocator which
/// ends the process on a failure must not.
pub fn is_reserving() -> bool {
    IS_RESERVING.get()
}

/// Makes room for more values. A model too large for the machine is an error, not an abort.
pub(crate) fn reserve<T>(values: &mut Vec<T>, more: usize) -> Result<()> {
    let total = values.len().saturating_add(more);
    IS_RESERVING.set(true);
    let outcome = values.try_reserve(more);
    IS_RESERVING.set(false);
    outcome.map_err(|_| format!("there is not enough memory for an array of {total} values").into())
}

pub(crate) fn filled<T: Clone>(value: T, count: usize) -> Result<Vec<T>> {
    let mut values = Vec::new();
    reserve(&mut values, count)?;
    values.resize(count, value);
    Ok(values)
}
