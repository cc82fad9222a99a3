//! The communication trait on MPI's world communicator.

use super::counts;
use mpi::collective::SystemOperation;
use mpi::datatype::PartitionMut;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator as _, CommunicatorCollectives, Destination, Source};
use mpi::{Count, Rank, Threading};
use permea_solvers::parallel::Communicator;
use std::env;

/// The most that one call moves, well within what MPI can count.
const MOST_BYTES: usize = 1 << 30;

#[derive(Debug)]
pub(super) struct World {
    rank: usize,
    size: usize,
}

impl World {
    /// MPI lasts as long as the universe. From here on, a panic on one rank ends them all.
    pub(super) fn join() -> Result<(Universe, Self), &'static str> {
        skip_network_search();
        // Calls come from the main thread and from the leader of the team, but never at once.
        let (universe, _) = mpi::initialize_with_threading(Threading::Serialized)
            .filter(|(_, given)| *given >= Threading::Serialized)
            .ok_or("this MPI library does not offer MPI_THREAD_SERIALIZED")?;
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            report(panic);
            world().abort(1)
        }));
        Ok((universe, Self { rank: world().rank() as usize, size: world().size() as usize }))
    }
}

/// Open MPI takes a fifth of a second to look for network cards, which ranks on one machine do not
/// need. Only the layers for such cards are left out, and a choice that the user has made stands.
fn skip_network_search() {
    const LAYER: &str = "OMPI_MCA_pml";
    let [here, all] = ["OMPI_COMM_WORLD_LOCAL_SIZE", "OMPI_COMM_WORLD_SIZE"].map(env::var_os);
    if here.is_some() && here == all && env::var_os(LAYER).is_none() {
        // SAFETY: the program has not yet started a second thread.
        unsafe { env::set_var(LAYER, "^cm,ucx") };
    }
}

fn world() -> SimpleCommunicator {
    SimpleCommunicator::world()
}

impl Communicator for World {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.size
    }

    fn trade(&self, parcels: Vec<(usize, Vec<u8>)>, sources: &[usize]) -> Vec<Vec<u8>> {
        let world = world();
        let process = |rank: usize| world.process_at_rank(rank as Rank);
        mpi::request::scope(|scope| {
            let mut sends = Vec::with_capacity(parcels.len());
            for (rank, parcel) in &parcels {
                // MPI keeps the order of the messages between two ranks.
                for piece in counts::split(parcel, MOST_BYTES) {
                    sends.push(process(*rank).immediate_send(scope, piece));
                }
            }
            let receive = |&rank| counts::reassemble(MOST_BYTES, || process(rank).receive_vec().0);
            let received = sources.iter().map(receive).collect();
            sends.into_iter().for_each(|send| send.wait_without_status());
            received
        })
    }

    fn pool(&self, parcel: Vec<u8>) -> Vec<Vec<u8>> {
        let mut lengths = vec![0usize; self.size];
        world().all_gather_into(&parcel.len(), &mut lengths[..]);
        counts::gather_in_rounds(&lengths, MOST_BYTES, |parts| {
            let lengths = Vec::from_iter(parts.iter().map(|part| part.len() as Count));
            let mut total = 0;
            let after = |length: &Count| {
                total += length;
                total - length
            };
            let starts: Vec<Count> = lengths.iter().map(after).collect();
            let mut all = vec![0u8; total as usize];
            let mut places = PartitionMut::new(&mut all[..], &lengths[..], &starts[..]);
            world().all_gather_varcount_into(&parcel[parts[self.rank].clone()], &mut places);
            all
        })
    }

    fn sum(&self, values: &mut [f64]) {
        reduce(values, SystemOperation::sum());
    }

    fn max(&self, values: &mut [f64]) {
        // A NaN would make the result depend on the order, and so differ between ranks.
        values.iter_mut().for_each(|value| *value = value.min(f64::INFINITY));
        reduce(values, SystemOperation::max());
    }
}

fn reduce(values: &mut [f64], operation: SystemOperation) {
    for piece in values.chunks_mut(MOST_BYTES / size_of::<f64>()) {
        let own = piece.to_vec();
        world().all_reduce_into(&own[..], piece, operation);
    }
}
