//! The processes that `mpirun` starts. Without the `mpi` feature, or without a launcher, there is one.

#[cfg(any(feature = "mpi", test))]
mod counts;
#[cfg(feature = "mpi")]
mod partition;
#[cfg(feature = "mpi")]
mod world;

use permea::internal::Cluster;
use std::sync::OnceLock;

static CLUSTER: OnceLock<Cluster> = OnceLock::new();

/// The ranks of this job.
pub(crate) fn get() -> &'static Cluster {
    CLUSTER.get_or_init(Cluster::default)
}

/// Starts MPI if a launcher started this process. It lasts until the result is dropped.
#[cfg(feature = "mpi")]
pub(crate) fn join() -> Result<Option<mpi::environment::Universe>, &'static str> {
    // Starting MPI takes a good part of a second, which a run without a launcher need not pay.
    let launchers = ["OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"];
    if launchers.iter().all(|name| std::env::var_os(name).is_none()) {
        return Ok(None);
    }
    let (universe, world) = world::World::join()?;
    let ranks = std::sync::Arc::new(world);
    CLUSTER.get_or_init(|| Cluster { ranks, partition: partition::metis });
    Ok(Some(universe))
}

#[cfg(not(feature = "mpi"))]
pub(crate) fn join() -> Result<Option<()>, &'static str> {
    Ok(None)
}
