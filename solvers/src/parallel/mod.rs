//! Work shared among threads and among processes. It knows no matrix.
//!
//! Wherever the result depends on it, threads take fixed contiguous ranges, whose results are
//! combined in a fixed order. So the same input and thread count give the same bits.

mod channels;
mod communicator;
mod halo;
mod partition;
mod parts;
pub(crate) mod rows;
mod runs;
mod shared;
mod team;
mod work_stealing;

pub use channels::on_ranks;
pub use communicator::{Communicator, Serial};
pub use halo::{Halo, Neighbour};
pub use partition::{Graph, partition};
pub use parts::{ByRow, Divisible, Parts, tabulate};
pub use runs::Runs;
pub(crate) use shared::Shared;
pub use team::Team;
pub use work_stealing::{PIECE, Task};
