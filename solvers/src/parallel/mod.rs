//! Work shared among threads and among processes.
//!
//! Wherever the result depends on it, threads take fixed contiguous ranges, whose results are
//! combined in a fixed order. So the same input and thread count give the same bits.

mod channels;
mod communicator;
mod halo;
mod names;
mod partition;
mod parts;
mod shared;
mod sharing;
mod team;

pub use channels::{on_ranks, part_of};
pub use communicator::{Communicator, Serial};
pub use halo::{Halo, Neighbour};
pub(crate) use names::{Name, Names};
pub use partition::{Graph, partition};
pub use parts::{ByRow, Divisible, Parts, tabulate};
pub(crate) use shared::Shared;
pub use sharing::{PIECE, Task};
pub use team::Team;
