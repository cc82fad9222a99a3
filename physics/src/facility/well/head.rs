//! The weight of the fluid in the wellbore, from the mixture that flows past each connection.

use super::mixture::Mixture;
use super::{ActiveWell, Connection};
use crate::case::GAS;
use crate::facility::VolumeConversion;
use crate::properties::{CellProperties, Pvt};
use crate::report::WellMode;
use crate::units::{ATMOSPHERE, GRAVITY};
use serde::{Deserialize, Serialize};
use std::array::from_fn;

/// In Pa: a head that would change by less is left as it is.
const TOLERANCE: f64 = 1e3;
const MOST_PASSES: usize = 30;
const LEAST_RELAXATION: f64 = 0.1;

/// Of a well that flowed in the last step; empty otherwise.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct LastHeads {
    /// At each open connection, less that at the first.
    pub heads: Vec<f64>,
    /// The largest of any connection.
    pub drawdown: f64,
}

impl ActiveWell {
    /// Fixes what holds throughout a time step, from the cells' state at its start.
    pub fn begin_step(
        &mut self,
        cell: impl Fn(usize) -> CellProperties<f64>,
        pvt: &Pvt,
        conversion: VolumeConversion,
        last: &LastHeads,
    ) {
        self.set_cells(&cell);
        self.reset_segments(pvt, &cell);
        (self.conversion, self.has_given_up) = (conversion, false);
        self.forget_lift();
        self.connections.iter_mut().for_each(|at| at.has_fixed_injectivity = false);
        // The heads shape the flows that set them, so start from a guess and go round twice.
        let own = self.unscaled(self.own_mixture());
        self.set_heads(pvt, self.connections[0].side.pressure, &vec![own; self.connections.len()]);
        let (mut before, mut now) = (self.renew_heads(pvt), self.renew_heads(pvt));
        // With a datum far from the connections, the head up to it and the bottom-hole pressure push
        // each other to and fro. The secant method brings them to rest.
        for _ in 0..MOST_PASSES {
            if now.change.abs() <= TOLERANCE {
                break;
            }
            let slope = (before.change - now.change) / (now.head - before.head);
            let overshoot = now.change * (1.0 - 1.0 / slope.max(1.0));
            self.connections.iter_mut().for_each(|connection| connection.head -= overshoot);
            (before, now) = (now, self.renew_heads(pvt));
        }
        self.relax_heads(last);
        self.note_lift_margin();
        self.potential = self.fastest().rates;
    }

    /// Whether its group holds it back, and its fluid's weight depends on the rate, as that of gas
    /// and of what crosses between connections does.
    pub fn has_heads_of_another_rate(&self) -> bool {
        self.point.mode == WellMode::Group && (self.scale[GAS] > 0.0 || self.point.has_cross_flow)
    }

    /// Sets the heads from the flows at the operating point, to which its group has held it.
    pub fn weigh_share(&mut self, pvt: &Pvt, last: &LastHeads) {
        self.set_heads(pvt, self.point.bhp, &self.passing_flows());
        self.relax_heads(last);
    }

    /// A head that changes by more than the drawdown drives fluid between the connections, which
    /// changes the mixture and so the next step's head, back and forth. So it goes only part of the way.
    fn relax_heads(&mut self, last: &LastHeads) {
        if last.heads.len() != self.connections.len() {
            return;
        }
        let now = self.heads().heads;
        let changes = now.iter().zip(&last.heads).map(|(new, old)| new - old);
        let largest = changes.clone().map(f64::abs).fold(0.0, f64::max);
        if largest > last.drawdown {
            let undone = 1.0 - (last.drawdown / largest).max(LEAST_RELAXATION);
            self.connections
                .iter_mut()
                .zip(changes)
                .for_each(|(at, change)| at.head -= undone * change);
        }
    }

    pub fn heads(&self) -> LastHeads {
        let drawdown = |at: &Connection| at.drawdown(&at.side, self.wellbore(at).0).abs();
        LastHeads {
            heads: self.connections.iter().map(|at| at.head - self.connections[0].head).collect(),
            drawdown: self.connections.iter().map(drawdown).fold(0.0, f64::max),
        }
    }

    /// Sets the heads from the flows that the present ones give.
    fn renew_heads(&mut self, pvt: &Pvt) -> Pass {
        let head = self.connections[0].head;
        self.solve();
        self.set_heads(pvt, self.point.bhp, &self.passing_flows());
        Pass { head, change: self.connections[0].head - head }
    }

    /// What passes just above each connection; where nothing does, the wellbore's mixture.
    fn passing_flows(&self) -> Vec<[f64; 3]> {
        let mut flows: Vec<[f64; 3]> = self.connection_rates().collect();
        let largest = flows.iter().fold(0.0, |most, &flow| self.total(flow).abs().max(most));
        let mut sum = [0.0; 3];
        for flow in flows.iter_mut().rev() {
            sum = from_fn(|c| sum[c] + flow[c]);
            let size = sum.map(f64::abs);
            *flow = if self.total(size) > 1e-6 * largest {
                size
            } else {
                self.unscaled(self.point.mixture)
            };
        }
        flows
    }

    fn set_heads(&mut self, pvt: &Pvt, bhp: f64, flows: &[[f64; 3]]) {
        self.set_gas_term(pvt, bhp);
        if let Some(lift) = &mut self.lift {
            let density = Mixture::new(pvt, bhp.max(ATMOSPHERE), flows[0]).density();
            lift.head = density * GRAVITY * (self.reference_depth - lift.table.datum_depth);
        }
        if self.segments.is_some() {
            return self.set_segment_heads();
        }
        let (mut depth, mut head) = (self.reference_depth, 0.0);
        for (connection, &flow) in self.connections.iter_mut().zip(flows) {
            let weight = GRAVITY * (connection.depth - depth);
            let density = |pressure| Mixture::new(pvt, pressure, flow).density();
            head += column_head(bhp + head, weight, density);
            (connection.head, depth) = (head, connection.depth);
        }
    }
}

/// The head at the first connection before a pass, and what the pass added to it.
struct Pass {
    head: f64,
    change: f64,
}

/// Of a column that has the density of its mean pressure. `weight` is its height times g.
fn column_head(above: f64, weight: f64, density: impl Fn(f64) -> f64) -> f64 {
    let improved = |head: f64| weight * density((above + 0.5 * head).max(above.min(ATMOSPHERE)));
    let mut head = improved(improved(0.0));
    for _ in 0..MOST_PASSES {
        let next = improved(head);
        if (next - head).abs() <= TOLERANCE {
            break;
        }
        head = next;
    }
    head
}

#[test]
fn a_tall_column_of_gas_has_the_density_of_its_mean_pressure() {
    let (above, weight, density_per_pressure) = (50e5, 2000.0 * GRAVITY, 4e-5);
    let head = column_head(above, weight, |pressure| density_per_pressure * pressure);
    let share = weight * density_per_pressure;
    assert!((head - share * above / (1.0 - 0.5 * share)).abs() < 2.0 * TOLERANCE);
}
