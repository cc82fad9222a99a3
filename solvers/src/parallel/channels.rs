//! Ranks as threads of one process, so that distributed code can be tested without MPI.

use super::Communicator;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};

#[derive(Debug)]
struct Channels {
    rank: usize,
    outboxes: Vec<Sender<Vec<u8>>>,
    inboxes: Mutex<Vec<Receiver<Vec<u8>>>>,
}

/// Runs `work` once for each rank, all at the same time, and returns the results in order.
pub fn on_ranks<R: Send>(size: usize, work: impl Fn(Arc<dyn Communicator>) -> R + Sync) -> Vec<R> {
    let mut inboxes: Vec<Vec<_>> = (0..size).map(|_| Vec::new()).collect();
    let connect = |inboxes: &mut Vec<_>| {
        let (outbox, inbox) = channel();
        inboxes.push(inbox);
        outbox
    };
    let outboxes: Vec<Vec<_>> =
        (0..size).map(|_| inboxes.iter_mut().map(connect).collect()).collect();
    std::thread::scope(|scope| {
        let start = |(rank, (outboxes, inboxes))| {
            let (channels, work) =
                (Channels { rank, outboxes, inboxes: Mutex::new(inboxes) }, &work);
            scope.spawn(move || work(Arc::new(channels)))
        };
        let ranks: Vec<_> = outboxes.into_iter().zip(inboxes).enumerate().map(start).collect();
        ranks.into_iter().map(|rank| rank.join().expect("no rank panics")).collect()
    })
}

impl Channels {
    fn reduce(&self, values: &mut [f64], combine: fn(f64, f64) -> f64) {
        let combined = <dyn Communicator>::combine(self, values.to_vec(), |first, second| {
            first.into_iter().zip(second).map(|(a, b)| combine(a, b)).collect()
        });
        values.copy_from_slice(&combined);
    }
}

impl Communicator for Channels {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.outboxes.len()
    }

    fn trade(&self, parcels: Vec<(usize, Vec<u8>)>, sources: &[usize]) -> Vec<Vec<u8>> {
        for (rank, parcel) in parcels {
            // A rank that has left shows when it is next waited for.
            let _ = self.outboxes[rank].send(parcel);
        }
        let inboxes = self.inboxes.lock().expect("no rank panics");
        sources.iter().map(|&rank| inboxes[rank].recv().expect("no rank leaves early")).collect()
    }

    fn pool(&self, parcel: Vec<u8>) -> Vec<Vec<u8>> {
        let ranks: Vec<usize> = (0..self.size()).collect();
        self.trade(ranks.iter().map(|&rank| (rank, parcel.clone())).collect(), &ranks)
    }

    fn sum(&self, values: &mut [f64]) {
        self.reduce(values, |a, b| a + b);
    }

    fn max(&self, values: &mut [f64]) {
        self.reduce(values, f64::max);
    }
}
