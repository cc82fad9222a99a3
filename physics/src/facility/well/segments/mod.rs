//! Multi-segment wells: a tree of pipes, each with its own pressure, mixture and rate.
//!
//! Holmes, Barkve and Lund, "Application of a multisegment well model to simulate flow in advanced
//! wells" (1998). The phases move together and nothing is stored. As in any well here, the weight of
//! the fluid is fixed during a time step, so a segment's pressure is its head plus an unknown.

mod details;
mod equations;
mod jacobian;
mod network;
mod pressure_drop;

use super::mixture::Mixture;
use super::{ActiveWell, OperatingPoint};
use crate::case::{Device, Tubing};
use crate::properties::{CellProperties, Pvt};
use crate::report::WellMode;
use crate::units::{ATMOSPHERE, BAR, GRAVITY};
use std::sync::Arc;

/// What a segment holds on to of its first mixture, as a share of the well's rate at a bar of
/// drawdown. It decides the mixture only where nothing flows.
const STAGNANT: f64 = 1e-9;
/// How far from the last operating point the next is first sought, as a share of the drawdown.
const NEAR: f64 = 0.02;

pub(super) struct Segments {
    tubing: Arc<Tubing>,
    devices: Vec<Option<Device>>,
    /// By connection: how far under its cell's centre it opens, and the weight of the cell's fluids
    /// over that height.
    below_cells: Vec<f64>,
    cell_heads: Vec<f64>,

    // What holds during a step.
    pvt: Option<Pvt>,
    heads: Vec<f64>,
    first_mixture: [f64; 3],
    stagnant_rate: f64,

    /// At the operating point.
    nodes: Vec<Node>,
    is_solved: bool,
    /// For the rest of the step, no fluid crosses between its connections while it is stopped.
    pub(super) is_still: bool,
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// Without its head.
    pressure: f64,
    /// Each component's share, by scaled volume.
    mixture: [f64; 3],
    /// Towards the outlet, in scaled volumes.
    rate: f64,
}

impl Segments {
    pub fn new(tubing: Arc<Tubing>, below_cells: Vec<f64>) -> Self {
        let count = tubing.segments.len();
        Self {
            devices: (0..count).map(|segment| tubing.device(segment)).collect(),
            tubing,
            below_cells,
            cell_heads: Vec::new(),
            pvt: None,
            heads: vec![0.0; count],
            first_mixture: [0.0; 3],
            stagnant_rate: 0.0,
            nodes: vec![Node::default(); count],
            is_solved: true,
            is_still: false,
        }
    }

    pub fn wellbore(&self, segment: usize) -> (f64, [f64; 3]) {
        (self.nodes[segment].pressure, self.nodes[segment].mixture)
    }

    fn pvt(&self) -> &Pvt {
        self.pvt.as_ref().expect("a step has begun")
    }

    fn outlet(&self, segment: usize) -> usize {
        self.tubing.segments[segment].outlet
    }
}

impl ActiveWell {
    /// Starts a step from still fluid, so that nothing depends on what was tried before.
    pub(super) fn reset_segments(
        &mut self,
        pvt: &Pvt,
        cell: impl Fn(usize) -> CellProperties<f64>,
    ) {
        let Some(mut segments) = self.segments.take() else { return };
        let (mixture, pressure) = (self.own_mixture(), self.connections[0].side.pressure);
        segments.pvt.get_or_insert_with(|| pvt.clone());
        segments.first_mixture = mixture;
        segments.stagnant_rate = (STAGNANT * BAR * self.productivity()).max(1e-30);
        segments.nodes.fill(Node { pressure, mixture, rate: 0.0 });
        segments.heads.fill(0.0);
        segments.is_still = false;
        let densities = self.connections.iter().map(|at| flowing_density(&cell(at.cell)));
        segments.cell_heads =
            densities.zip(&segments.below_cells).map(|(rho, dz)| rho * GRAVITY * dz).collect();
        (self.segments, self.point) = (Some(segments), OperatingPoint::default());
    }

    /// From the mixtures that the segments now hold.
    pub(super) fn set_segment_heads(&mut self) {
        let Some(mut segments) = self.segments.take() else { return };
        let mut weights = Vec::new();
        for (index, segment) in segments.tubing.segments.iter().enumerate() {
            let Node { pressure, mixture, .. } = segments.nodes[index];
            let (above, top) = match index {
                0 => (0.0, self.reference_depth),
                _ => {
                    (segments.heads[segment.outlet], segments.tubing.segments[segment.outlet].depth)
                }
            };
            let weight = |head: f64| {
                let pressure = (pressure + head).max(ATMOSPHERE);
                GRAVITY * Mixture::new(segments.pvt(), pressure, self.unscaled(mixture)).density()
            };
            let head = (0..3).fold(above, |head, _| above + weight(head) * (segment.depth - top));
            weights.push(weight(head));
            segments.heads[index] = head;
        }
        for (at, cell_head) in self.connections.iter_mut().zip(&segments.cell_heads) {
            let below_node = at.depth - segments.tubing.segments[at.segment].depth;
            at.head = segments.heads[at.segment] + weights[at.segment] * below_node - cell_head;
        }
        self.segments = Some(segments);
    }

    /// Makes the segments those of the operating point.
    pub(super) fn settle_segments(&mut self) {
        let Some(mut segments) = self.segments.take() else { return };
        let is_injecting = self.input.control.injects.is_some() && self.is_flowing();
        (segments.nodes, segments.is_solved) = segments.solve(self, self.point.bhp, is_injecting);
        self.segments = Some(segments);
    }

    pub fn has_unsolved_segments(&self) -> bool {
        self.segments.as_ref().is_some_and(|segments| !segments.is_solved) && !self.is_sealed()
    }

    /// In a stopped well, a segment's mixture turns over where its flow does, and with nothing
    /// stored there may be no balance. Its cross-flow then waits for the next step.
    pub fn still_unbalanced_segments(&mut self) {
        if self.segments.is_none() || self.is_flowing() || self.is_sealed() {
            return;
        }
        let add = |[net, all]: [f64; 2], rate: f64| [net + rate, all + rate.abs()];
        let [net, all] = self.connection_rates().map(|it| self.total(it)).fold([0.0; 2], add);
        if self.has_unsolved_segments() || net.abs() > 1e-6 * all {
            self.segments.iter_mut().for_each(|segments| segments.is_still = true);
            self.settle_at(self.stopped());
        }
    }

    /// A point that is a little slower than the last (+1) or faster (−1). Points of a well with
    /// segments are dear, and cheapest there.
    pub(super) fn beside_last_point(&self, side: f64) -> Option<OperatingPoint> {
        self.segments.as_ref().filter(|_| self.is_flowing())?;
        let bhp = self.point.bhp + side * NEAR * (self.still_pressure() - self.point.bhp);
        (self.direction() * (bhp - self.input.control.bhp) > 0.0).then(|| self.at_pressure(bhp))
    }

    /// A start that leads to the same operating point as the fastest flow does.
    pub(super) fn near_last_point(&self) -> Option<OperatingPoint> {
        let faster = self.beside_last_point(-1.0).filter(|_| !self.was_stalled())?;
        if self.surplus(&faster) >= 0.0 {
            let mut limits = self.limits();
            return limits
                .any(|it| self.measure(it.kind, faster.rates) > it.rate)
                .then_some(faster);
        }
        let slower = self.beside_last_point(1.0).filter(|_| self.point.mode == WellMode::Thp)?;
        (self.surplus(&slower) >= 0.0).then(|| self.crossing([slower, faster]))
    }
}

/// The mean over the phases, by how readily each flows.
fn flowing_density(cell: &CellProperties<f64>) -> f64 {
    let weights = [0, 1, 2].map(|phase| cell.mobility[phase] / cell.shrinkage[phase]);
    let weighted: f64 = weights.iter().zip(cell.density).map(|(weight, rho)| weight * rho).sum();
    weighted / weights.iter().sum::<f64>().max(f64::MIN_POSITIVE)
}
