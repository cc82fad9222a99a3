//! The event log: what the run did of its own accord.

use super::{Columns, Source};
use permea_physics::report::LogEntry;
use permea_physics::units::{Quantity, UnitSystem};

pub(crate) fn columns(units: UnitSystem) -> Columns<LogEntry> {
    let mut columns = Columns::<LogEntry>::new(units);
    columns.real("events/time", Quantity::Time, |entry| entry.time);
    columns.push("events/kind", "1", Source::Text(|entry| entry.kind.name()));
    columns.push("events/name", "1", Source::Text(|entry| &entry.name));
    columns.push("events/message", "1", Source::Text(|entry| &entry.message));
    columns
}
