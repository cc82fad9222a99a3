//! Subdomains Ω_J, the interface Γ that separates their interiors, and their extensions (section 2).

use crate::parallel::rows::Rows;
use crate::parallel::{Parts, partition};
use crate::sparse::Pattern;

const DEFAULT_COUNT: usize = 8;

pub(super) struct Decomposition {
    /// The number of subdomains on all ranks.
    pub(super) count: usize,
    /// Those of this rank. They are numbered from `first`.
    pub(super) subdomains: Vec<Subdomain>,
    first: u32,
    /// By column: its subdomain, whether it is in Γ, and the extended subdomains that hold it.
    labels: Vec<u32>,
    pub(super) on_interface: Vec<bool>,
    pub(super) holders: Rows<u32>,
    /// The place of each row among its subdomain's nodes.
    places: Vec<u32>,
}

/// An extended subdomain (equation 2.6).
pub(super) struct Subdomain {
    label: u32,
    /// Columns: the interior, then the interface that is borrowed, then its own interface Γ_J.
    pub(super) nodes: Vec<u32>,
    pub(super) interior: usize,
    pub(super) own_interface: usize,
}

impl Decomposition {
    /// Shares the subdomains out among the ranks, with at least one for each.
    pub(super) fn new(pattern: &Pattern, wanted: Option<usize>) -> Self {
        let communicator = &pattern.halo().communicator;
        let (rank, size) = (communicator.rank(), communicator.size());
        let wanted = wanted.unwrap_or(if size == 1 { DEFAULT_COUNT } else { size });
        let count = Parts::exactly(wanted, size).range(rank).len().min(pattern.row_count()).max(1);
        Self::from_parts(pattern, partition(&pattern.graph(), count), count)
    }

    /// `labels` puts each of this rank's rows in one of its `own_count` subdomains.
    pub(super) fn from_parts(pattern: &Pattern, mut labels: Vec<u32>, own_count: usize) -> Self {
        let (halo, size) = (pattern.halo(), pattern.row_count());
        let counts = halo.communicator.all_gather(own_count);
        let first = counts[..halo.communicator.rank()].iter().sum::<usize>() as u32;
        labels.iter_mut().for_each(|label| *label += first);
        labels.extend(halo.fetch(|row| [labels[row]]));

        // Equation 2.3: of two neighbours in different subdomains, the one in the lower is in Γ.
        let crossings = crossings(pattern, &labels);
        let mut on_interface = vec![false; labels.len()];
        crossings.iter().for_each(|&[lower, _]| on_interface[lower] = true);
        let ghosts = halo.fetch(|row| [u8::from(on_interface[row])]);
        on_interface.splice(size.., ghosts.into_iter().map(|flag| flag == 1));

        // Each is a subdomain, and the owner and column of a node that its interior touches.
        let borrowed = crossings.iter().filter(|&&[_, higher]| !on_interface[higher]);
        let mut borrowed: Vec<_> = borrowed
            .map(|&[lower, higher]| (labels[higher], labels[lower], lower as u32))
            .collect();
        borrowed.sort_unstable();
        borrowed.dedup();
        let borrowed = borrowed.iter().map(|&(label, _, node)| (node, label));
        let held = (0..size as u32).zip(labels.iter().copied()).chain(borrowed.clone());
        let mut holders = Rows::gather(size, held.filter(|&(node, _)| (node as usize) < size));
        let ghosts = halo.fetch_rows(|row| holders.row(row).iter().copied());
        (0..ghosts.len()).for_each(|ghost| holders.push_row(ghosts.row(ghost).iter().copied()));

        let empty = |label| Subdomain { label, nodes: Vec::new(), interior: 0, own_interface: 0 };
        let mut subdomains: Vec<_> = (first..).take(own_count).map(empty).collect();
        let mut places = vec![0; size];
        let mut add_rows = |subdomains: &mut [Subdomain], interface: bool| {
            for row in (0..size).filter(|&row| on_interface[row] == interface) {
                let nodes = &mut subdomains[(labels[row] - first) as usize].nodes;
                places[row] = nodes.len() as u32;
                nodes.push(row as u32);
            }
        };
        add_rows(&mut subdomains, false);
        subdomains.iter_mut().for_each(|subdomain| subdomain.interior = subdomain.nodes.len());
        for (node, label) in borrowed {
            if let Some(subdomain) = subdomains.get_mut(label.wrapping_sub(first) as usize) {
                subdomain.nodes.push(node);
            }
        }
        subdomains.iter_mut().for_each(|subdomain| subdomain.own_interface = subdomain.nodes.len());
        add_rows(&mut subdomains, true);
        Self {
            count: counts.iter().sum(),
            subdomains,
            first,
            labels,
            on_interface,
            holders,
            places,
        }
    }

    /// A row's subdomain among those of this rank, and its place there.
    #[inline(always)]
    pub(super) fn home(&self, row: usize) -> (usize, usize) {
        ((self.labels[row] - self.first) as usize, self.places[row] as usize)
    }

    pub(super) fn row_count(&self) -> usize {
        self.places.len()
    }

    /// The place of a column among the nodes of an extended subdomain, if it is one of them.
    pub(super) fn place(&self, subdomain: &Subdomain, column: usize) -> Option<usize> {
        if self.labels[column] == subdomain.label {
            return Some(self.places[column] as usize);
        }
        let key = |&node: &u32| (self.labels[node as usize], node);
        let borrowed = &subdomain.nodes[subdomain.interior..subdomain.own_interface];
        Some(subdomain.interior + borrowed.binary_search_by_key(&key(&(column as u32)), key).ok()?)
    }

    /// Makes something for each subdomain, on threads.
    pub(super) fn map<T: Send>(&self, make: impl Fn(&Subdomain) -> T + Sync) -> Vec<T> {
        let made =
            self.shares().map(|share| Vec::from_iter(self.subdomains[share].iter().map(&make)));
        made.into_iter().flatten().collect()
    }

    /// Works on each subdomain's item, on threads.
    pub(super) fn for_each<T: Send>(
        &self,
        items: &mut [T],
        work: impl Fn(&Subdomain, &mut T) + Sync,
    ) {
        self.shares().for_each(items, |share, items| {
            self.subdomains[share].iter().zip(items).for_each(|(part, item)| work(part, item));
        });
    }

    fn shares(&self) -> Parts {
        let threads = Parts::of_rows(self.row_count()).count();
        Parts::exactly(self.subdomains.len(), threads.min(self.subdomains.len()))
    }
}

/// The entries between subdomains, each as its node in the lower subdomain and that in the higher.
fn crossings(pattern: &Pattern, labels: &[u32]) -> Vec<[usize; 2]> {
    let entries = (0..pattern.row_count())
        .flat_map(|row| pattern.columns(row).iter().map(move |&column| [row, column as usize]));
    let crossing = entries.filter(|&[a, b]| labels[a] != labels[b]);
    crossing.map(|[a, b]| if labels[a] < labels[b] { [a, b] } else { [b, a] }).collect()
}
