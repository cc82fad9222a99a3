//! The weight of the fluid in the wellbore, from the mixture that flows past each connection.

use super::mixture::Mixture;
use super::{ActiveWell, Connection};
use crate::case::GAS;
use crate::dual::Scalar;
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
pub(crate) struct LastHeads<T = f64> {
    /// At each open connection, less that at the first.
    pub heads: Vec<T>,
    /// The largest of any connection.
    pub drawdown: T,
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
        bring_to_rest(|overshoot: f64| {
            self.connections.iter_mut().for_each(|connection| connection.head -= overshoot);
            self.renew_heads(pvt)
        });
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

    fn relax_heads(&mut self, last: &LastHeads) {
        let heads = Vec::from_iter(self.connections.iter().map(|at| at.head));
        self.connections.iter_mut().zip(last.relaxed(heads)).for_each(|(at, head)| at.head = head);
    }

    pub fn heads(&self) -> LastHeads {
        let drawdown = |at: &Connection| at.drawdown(&at.side, self.wellbore(at).0).abs();
        LastHeads {
            heads: self.connections.iter().map(|at| at.head - self.connections[0].head).collect(),
            drawdown: self.connections.iter().map(drawdown).fold(0.0, f64::max),
        }
    }

    /// Sets the heads from the flows that the present ones give.
    fn renew_heads(&mut self, pvt: &Pvt) -> Pass<f64> {
        let head = self.connections[0].head;
        self.solve();
        self.set_heads(pvt, self.point.bhp, &self.passing_flows());
        Pass { head, change: self.connections[0].head - head }
    }

    /// What passes just above each connection; where nothing does, the wellbore's mixture.
    pub(super) fn passing_flows(&self) -> Vec<[f64; 3]> {
        self.passing(self.connection_rates().collect(), self.point.mixture)
    }

    pub(super) fn passing<T: Scalar>(
        &self,
        mut flows: Vec<[T; 3]>,
        mixture: [T; 3],
    ) -> Vec<[T; 3]> {
        let total = |flow: [T; 3]| self.total(flow.map(T::value));
        let largest = flows.iter().fold(0.0, |most, &flow| total(flow).abs().max(most));
        let mut sum = [T::from(0.0); 3];
        for flow in flows.iter_mut().rev() {
            sum = from_fn(|c| sum[c] + flow[c]);
            let size = sum.map(T::magnitude);
            *flow = if total(size) > 1e-6 * largest { size } else { self.unscaled(mixture) };
        }
        flows
    }

    fn set_heads(&mut self, pvt: &Pvt, bhp: f64, flows: &[[f64; 3]]) {
        self.set_gas_term(pvt, bhp);
        let head = self.lift_head(pvt, bhp, flows[0]);
        self.lift.iter_mut().for_each(|lift| lift.head = head);
        if self.segments.is_some() {
            return self.set_segment_heads();
        }
        let heads = self.heads_of(pvt, bhp, flows);
        self.connections.iter_mut().zip(heads).for_each(|(at, head)| at.head = head);
    }

    /// From the datum of its VFP table down to its reference depth; 0 without a table.
    pub(super) fn lift_head<T: Scalar>(&self, pvt: &Pvt, bhp: T, flow: [T; 3]) -> T {
        self.lift.as_ref().map_or(T::from(0.0), |lift| {
            let density = Mixture::new(pvt, bhp.at_least(ATMOSPHERE.into()), flow).density();
            density * GRAVITY * (self.reference_depth - lift.table.datum_depth)
        })
    }

    /// At each connection, with these flows passing.
    pub(super) fn heads_of<T: Scalar>(&self, pvt: &Pvt, bhp: T, flows: &[[T; 3]]) -> Vec<T> {
        let (mut depth, mut head) = (self.reference_depth, T::from(0.0));
        let next = |(connection, &flow): (&Connection, &[T; 3])| {
            let weight = GRAVITY * (connection.depth - depth);
            let density = |pressure| Mixture::new(pvt, pressure, flow).density();
            head += column_head(bhp + head, weight, density);
            depth = connection.depth;
            head
        };
        self.connections.iter().zip(flows).map(next).collect()
    }
}

impl<T: Scalar> LastHeads<T> {
    /// A head that changes by more than the drawdown drives fluid between the connections, which
    /// changes the mixture and so the next step's head, back and forth. So it goes only part of the way.
    pub(super) fn relaxed(&self, mut heads: Vec<T>) -> Vec<T> {
        if self.heads.len() != heads.len() {
            return heads;
        }
        let change = |(&new, &old): (&T, &T)| new - heads[0] - old;
        let changes = Vec::from_iter(heads.iter().zip(&self.heads).map(change));
        let largest = changes.iter().fold(T::from(0.0), |most, it| most.at_least(it.magnitude()));
        if largest.value() > self.drawdown.value() {
            let undone = -(self.drawdown / largest).at_least(LEAST_RELAXATION.into()) + 1.0;
            heads.iter_mut().zip(changes).for_each(|(head, change)| *head += -(undone * change));
        }
        heads
    }
}

/// The head at the first connection before a pass, and what the pass added to it.
pub(super) struct Pass<T> {
    pub head: T,
    pub change: T,
}

/// With a datum far from the connections, the head up to it and the bottom-hole pressure push each
/// other to and fro. The secant method brings them to rest. `pass` lowers all heads, and renews them.
pub(super) fn bring_to_rest<T: Scalar>(mut pass: impl FnMut(T) -> Pass<T>) {
    let (mut before, mut now) = (pass(T::from(0.0)), pass(T::from(0.0)));
    for _ in 0..MOST_PASSES {
        if now.change.value().abs() <= TOLERANCE {
            break;
        }
        let slope = (before.change - now.change) / (now.head - before.head);
        let overshoot = now.change * (-T::from(1.0).at_least(slope).recip() + 1.0);
        (before, now) = (now, pass(overshoot));
    }
}

/// Of a column that has the density of its mean pressure. `weight` is its height times g.
fn column_head<T: Scalar>(above: T, weight: f64, density: impl Fn(T) -> T) -> T {
    let least = above.at_most(ATMOSPHERE.into());
    let improved = |head: T| density((above + head * 0.5).at_least(least)) * weight;
    let mut head = improved(improved(T::from(0.0)));
    for _ in 0..MOST_PASSES {
        let next = improved(head);
        if (next.value() - head.value()).abs() <= TOLERANCE {
            break;
        }
        head = next;
    }
    head
}

#[test]
fn a_tall_column_of_gas_has_the_density_of_its_mean_pressure() {
    let (above, weight, density_per_pressure) = (50e5, 2000.0 * GRAVITY, 4e-5);
    let head = column_head(above, weight, |pressure: f64| density_per_pressure * pressure);
    let share = weight * density_per_pressure;
    assert!((head - share * above / (1.0 - 0.5 * share)).abs() < 2.0 * TOLERANCE);
}
