//! The result files behind `permea`: writing them, reading them back, exporting and drawing them.
//!
//! This crate serves `permea`'s other crates and makes no promise of stability. Use `permea` itself.

mod error;
mod export;
mod hdf5;
mod inspect;
mod layout;
mod lock;
mod reader;
mod report;
#[doc(hidden)]
pub mod steady;
mod table;
mod writer;

#[doc(hidden)]
pub use {
    error::{Error, Result},
    export::{Format, export},
    inspect::{Query, Selection, summary},
    layout::{NamedArrays, Status},
    reader::{ResultFile, SolverSummary, Vector},
    report::write_report,
    writer::{Commit, ResultWriter, Resumable, RunInfo, Stored, WholeFile},
};
