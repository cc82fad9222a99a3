//! The two-point flux between cells, with each phase's mobility taken from upstream.
//!
//! Read `textbook.rs` for the formula. `kernel.rs` computes the same with its derivatives, laid out
//! for speed, and `pass.rs` takes that over all faces. A test holds the two against each other.

mod faces;
mod kernel;
mod pass;
mod sides;
pub(crate) mod textbook;
mod threshold;

pub(crate) use faces::Faces;
pub(crate) use kernel::FluxInput;
pub(crate) use sides::{Carried, Flowing, Slopes};
pub(crate) use threshold::{region_thresholds, threshold_pressures};
