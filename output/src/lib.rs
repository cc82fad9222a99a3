//! The result files behind `permea`: writing them, reading them back, exporting and drawing them.
//!
//! This crate serves `permea`'s other crates and makes no promise of stability. Use `permea` itself.

mod arrays;
mod eclipse;
mod error;
mod export;
mod hdf5;
mod inspect;
mod layout;
mod lock;
mod protected;
mod reader;
mod replacement;
mod report;
#[doc(hidden)]
pub mod steady;
mod table;
mod writer;

#[doc(hidden)]
pub use {
    arrays::{Array, MemoryWriter, Values},
    eclipse::{EclipseRun, PrintFile, RunOptions, Wanted, result_as_restart},
    error::{Error, Result},
    export::{Format, export},
    inspect::{Query, Selection, overview, summary},
    layout::{NamedArrays, Status, gradient::StoredGradient, provenance::Provenance},
    protected::{check_output, check_result_output},
    reader::{Event, ResultFile, SolverSummary, Vector},
    replacement::write_file,
    report::{Compared, Member, ReportedRun, write_ensemble_report, write_report},
    writer::{Commit, ResultWriter, Resumable, RunInfo, Stored, WholeFile},
};
