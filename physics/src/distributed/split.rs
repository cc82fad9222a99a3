//! Cuts a reservoir into its domains.

use super::Division;
use crate::grid::Connection;
use crate::parameters::{Crossing, Domain, HaloFaces, select};
use crate::report::CellState;
use permea_solvers::parallel::{Neighbour, tabulate};

struct Splitter<'a> {
    whole: &'a Domain,
    division: &'a Division,
    /// Each active cell's number in its own domain.
    numbers: Vec<u32>,
}

/// What a rank has, by the grid's numbers.
#[derive(Clone, Default)]
struct Share {
    cells: Vec<u32>,
    connections: Vec<u32>,
    crossings: Vec<u32>,
}

impl Division {
    /// Each rank's domain, made only when it is asked for.
    pub fn domains<'a>(&'a self, whole: &'a Domain) -> impl Iterator<Item = Domain> {
        let mut shares = vec![Share::default(); self.ranks()];
        let number = |cell: usize| {
            let cells = &mut shares[self.owner(cell)].cells;
            cells.push(cell as u32);
            cells.len() as u32 - 1
        };
        let numbers = (0..whole.cell_count()).map(number).collect();
        for (index, connection) in (0..).zip(&whole.connections) {
            match connection.cells.map(|cell| self.owner(cell as usize)) {
                [a, b] if a == b => shares[a].connections.push(index),
                ranks => ranks.into_iter().for_each(|rank| shares[rank].crossings.push(index)),
            }
        }
        let splitter = Splitter { whole, division: self, numbers };
        shares.into_iter().enumerate().map(move |(rank, share)| splitter.domain(rank, &share))
    }
}

impl Splitter<'_> {
    fn domain(&self, rank: usize, Share { cells, connections, crossings }: &Share) -> Domain {
        let whole @ Domain { initial, .. } = self.whole;
        let renumbered = |index: usize| {
            let connection = whole.connections[connections[index] as usize];
            Connection { cells: connection.cells.map(|at| self.numbers[at as usize]), ..connection }
        };
        let number =
            |cell| (self.division.owner(cell) == rank).then(|| self.numbers[cell] as usize);
        Domain {
            outline: whole.outline.clone(),
            global_index: select(&whole.global_index, cells),
            rock: select(&whole.rock, cells),
            scaling: select(&whole.scaling, cells),
            imbibition: select(&whole.imbibition, cells),
            initial: CellState {
                pressure: select(&initial.pressure, cells),
                saturation: initial.saturation.each_ref().map(|all| select(all, cells)),
                rs: select(&initial.rs, cells),
                rv: select(&initial.rv, cells),
                tracers: initial.tracers.iter().map(|all| select(all, cells)).collect(),
            },
            connections: tabulate(connections.len(), renumbered),
            thresholds: select(&self.whole.thresholds, connections),
            links: select(&whole.links, connections),
            halo: self.halo(rank, crossings),
            aquifers: whole.aquifers.part(number),
        }
    }

    fn halo(&self, rank: usize, crossings: &[u32]) -> HaloFaces {
        let owner = |cell: u32| self.division.owner(cell as usize);
        let ends = crossings.iter().map(|&index| {
            let Connection { cells, transmissibility } = self.whole.connections[index as usize];
            let side = usize::from(owner(cells[1]) == rank);
            (cells[side], cells[1 - side], side, transmissibility)
        });
        // Both lists go by the other rank and then by the deck's order, so that rank's match them.
        let [sent, ghosts] = [false, true].map(|is_ghost| {
            let listed = |(own, other, _, _)| (owner(other), if is_ghost { other } else { own });
            let mut list: Vec<(usize, u32)> = ends.clone().map(listed).collect();
            list.sort_unstable();
            list.dedup();
            list
        });
        let ghost = |key: (usize, u32)| ghosts.partition_point(|&ghost| ghost < key);
        let neighbour = |sent: &[(usize, u32)]| Neighbour {
            rank: sent[0].0,
            send: sent.iter().map(|&(_, cell)| self.numbers[cell as usize]).collect(),
            receive: ghost((sent[0].0, 0))..ghost((sent[0].0 + 1, 0)),
        };
        let crossing = |(own, other, side, transmissibility): (u32, u32, _, _)| Crossing {
            cell: self.numbers[own as usize],
            ghost: ghost((owner(other), other)) as u32,
            side,
            transmissibility,
        };
        HaloFaces {
            neighbours: sent.chunk_by(|a, b| a.0 == b.0).map(neighbour).collect(),
            crossings: ends.map(crossing).collect(),
            thresholds: select(&self.whole.thresholds, crossings),
            links: select(&self.whole.links, crossings),
        }
    }
}
