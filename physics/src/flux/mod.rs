//! The two-point flux between cells, with each phase's mobility taken from upstream.
//!
//! Read `textbook.rs` for the formula. `kernel.rs` computes the same with its derivatives, laid out
//! for speed, and `pass.rs` takes that over all faces. A test holds the two against each other.

mod faces;
mod kernel;
mod packed;
mod pass;
pub(crate) mod textbook;
mod threshold;

pub(crate) use faces::Faces;
pub(crate) use kernel::{Flowing, FluxInput};
pub(crate) use packed::{Number, Packed, Stored};
pub(crate) use threshold::{region_thresholds, threshold_pressures};
