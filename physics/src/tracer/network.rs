//! Where one component was, is and went during a time step, as a graph of surface rates.
//!
//! A node is one part of the component, free or dissolved, in one cell. The ghosts, which are other
//! ranks' cells, are numbered after this rank's.

/// From one node to another, at a positive rate.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: u32,
    pub to: u32,
    pub rate: f64,
}

pub(crate) struct Network {
    pub(super) parts: usize,
    pub(super) length: f64,
    /// By node, the surface volume at the start of the step, and at its end.
    pub(super) before: Vec<f64>,
    pub(super) after: Vec<f64>,
    /// By node, all that enters it, and all that leaves.
    pub(super) inflow: Vec<f64>,
    pub(super) outflow: Vec<f64>,
    /// Those that end in this rank's nodes.
    pub(super) edges: Vec<Edge>,
}

/// The share of a node's volume and throughput by which the flow's own residual may unbalance it.
const LARGEST_IMBALANCE: f64 = 0.1;

impl Network {
    pub fn new(parts: usize, length: f64, before: Vec<f64>, after: Vec<f64>) -> Self {
        let (inflow, outflow) = (vec![0.0; after.len()], vec![0.0; after.len()]);
        let edges = Vec::with_capacity(3 * after.len());
        Self { parts, length, before, after, inflow, outflow, edges }
    }

    /// `rate` is from the first cell to the second.
    #[inline]
    pub fn add_face(&mut self, cells: [usize; 2], part: usize, rate: f64) {
        self.add_edge(cells.map(|cell| cell * self.parts + part), rate);
    }

    /// What leaves a cell by a well or a boundary, or enters it if negative. It enters free, and
    /// leaves with this share of it dissolved.
    pub fn add_opening(&mut self, cell: usize, rate: f64, dissolved: f64) {
        if rate < 0.0 {
            self.inflow[cell * self.parts] -= rate;
        } else {
            let parts = self.outflow[cell * self.parts..].iter_mut().take(self.parts);
            parts.zip([1.0 - dissolved, dissolved]).for_each(|(sum, share)| *sum += share * rate);
        }
    }

    #[inline]
    fn add_edge(&mut self, [first, second]: [usize; 2], rate: f64) {
        if rate == 0.0 {
            return;
        }
        let (from, to, rate) =
            if rate > 0.0 { (first, second, rate) } else { (second, first, -rate) };
        if let Some(outflow) = self.outflow.get_mut(from) {
            *outflow += rate;
        }
        if let Some(inflow) = self.inflow.get_mut(to) {
            *inflow += rate;
            self.edges.push(Edge { from: from as u32, to: to as u32, rate });
        }
    }

    /// What dissolves or comes out of solution in a cell is what its parts need to balance. The
    /// lesser part tells that, since the flow's residual could swamp it.
    pub(super) fn add_phase_changes(&mut self) {
        if self.parts == 1 {
            return;
        }
        for free in (0..self.after.len()).step_by(2) {
            let size = |node| self.supplied(node) + self.spent(node);
            let lesser = free + usize::from(size(free + 1) < size(free));
            self.add_edge([lesser, lesser ^ 1], self.supplied(lesser) - self.spent(lesser));
        }
    }

    /// The rate of volume over which a node's tracer is spread. Taking what stays and leaves conserves
    /// the tracer exactly. But a mere trace of the component may be far from balance, and its
    /// concentration would run away, so there the node takes the mean of what it had and receives.
    pub(super) fn dilution(&self, node: usize) -> f64 {
        let (supplied, spent) = (self.supplied(node), self.spent(node));
        if (spent - supplied).abs() <= LARGEST_IMBALANCE * supplied { spent } else { supplied }
    }

    fn supplied(&self, node: usize) -> f64 {
        self.before[node] / self.length + self.inflow[node]
    }

    fn spent(&self, node: usize) -> f64 {
        self.after[node] / self.length + self.outflow[node]
    }
}
