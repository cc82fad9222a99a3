//! Sparse matrices of small dense blocks, and the vectors that they act on.
//!
//! A vector is a flat `[f64]` with `N` numbers for each row.

pub mod block;
mod block_lanes;
mod convert;
pub(crate) mod dense;
mod global_index;
mod matrix;
mod pattern;
pub(crate) mod schedule;
pub(crate) mod sliced;
pub mod vector;
pub(crate) mod wavefront;

pub use block::Block;
pub use block_lanes::BlockLanes;
pub(crate) use block_lanes::four;
pub(crate) use global_index::{GlobalIndex, GlobalIndices};
pub use matrix::Matrix;
pub use pattern::{GridPositions, Pattern};
