//! The pressure that a multi-segment well loses to friction and acceleration. The phases move
//! together and nothing is stored in the pipes.
//!
//! Each connection sees the loss on its way to the top as a straight line in its own rate. The
//! lines are drawn again until the rates settle, so the loss is implicit with no further unknown.
//!
//! Haaland, "Simple and explicit formulas for the friction factor in turbulent pipe flow" (1983).

use super::ActiveWell;
use super::head::Mixture;
use crate::case::{Segment, Tubing};
use crate::properties::Pvt;
use crate::units::{ATMOSPHERE, GRAVITY};

/// In Pa: the change of a loss at which the lines are no longer drawn again, and that which is
/// still taken for rounding when the passes are used up.
const SETTLED: f64 = 1e-3;
const ROUNDING: f64 = 10.0;

/// The loss between a connection and the top: `offset` + `slope` × its reservoir rate.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Loss {
    pub offset: f64,
    pub slope: f64,
}

/// What passes through one segment.
#[derive(Clone, Copy, Default)]
struct Stream {
    /// At the surface, towards the top.
    rates: [f64; 3],
    /// Of the connections that feed it: their reservoir rates, whichever way, and productivities.
    throughput: f64,
    productivity: f64,
}

impl ActiveWell {
    /// Repeats `solve` until the losses are those of the rates that it finds.
    pub(super) fn with_friction(&mut self, solve: impl Fn(&mut Self)) {
        solve(self);
        for _ in 0..200 {
            let (Some(tubing), Some(pvt)) = (&self.input.tubing, &self.tubing_fluid) else {
                return;
            };
            let mut largest = 0.0;
            for (index, (loss, rate)) in self.losses(tubing, pvt).into_iter().enumerate() {
                let old = std::mem::replace(&mut self.connections[index].loss, loss);
                let change = loss.offset - old.offset + (loss.slope - old.slope) * rate;
                largest = if change.is_nan() { f64::INFINITY } else { change.abs().max(largest) };
            }
            solve(self);
            self.has_unsettled_friction = largest > ROUNDING;
            if largest < SETTLED {
                return;
            }
        }
    }

    /// For each connection, its line at the present operating point, and its reservoir rate.
    fn losses(&self, tubing: &Tubing, pvt: &Pvt) -> Vec<(Loss, f64)> {
        let mut streams = vec![Stream::default(); tubing.segments.len()];
        let mut feeds = Vec::new();
        for (connection, rates) in self.connections.iter().zip(self.connection_rates()) {
            let segment = connection.segment;
            let productivity = connection.factor * connection.side.total_mobility;
            let drawdown = connection.drawdown(&connection.side, self.point.bhp);
            let rate = if rates == [0.0; 3] { 0.0 } else { productivity * drawdown };
            streams[segment].add(Stream { rates, throughput: rate.abs(), productivity });
            feeds.push((segment, productivity, rate));
        }
        for (index, segment) in tubing.segments.iter().enumerate().skip(1).rev() {
            let stream = streams[index];
            streams[segment.outlet].add(stream);
        }
        let paths = paths_to_top(tubing, &streams, pvt, self.point.bhp);
        let line = |(segment, productivity, rate): (usize, f64, f64)| {
            let slope =
                if productivity > 0.0 { paths[segment].stiffness / productivity } else { 0.0 };
            (Loss { offset: paths[segment].loss - slope * rate, slope }, rate)
        };
        feeds.into_iter().map(line).collect()
    }
}

impl Stream {
    fn add(&mut self, other: Self) {
        self.rates = std::array::from_fn(|c| self.rates[c] + other.rates[c]);
        self.throughput += other.throughput;
        self.productivity += other.productivity;
    }
}

/// From a segment's node to the top.
#[derive(Clone, Copy)]
struct Path {
    pressure: f64,
    loss: f64,
    /// How much the loss grows when every drawdown grows by one unit.
    stiffness: f64,
    /// ρv² in the segment itself, signed as its flow.
    momentum: f64,
}

fn paths_to_top(tubing: &Tubing, streams: &[Stream], pvt: &Pvt, bhp: f64) -> Vec<Path> {
    let mut paths = vec![Path { pressure: bhp, loss: 0.0, stiffness: 0.0, momentum: 0.0 }];
    for (segment, stream) in tubing.segments.iter().zip(streams).skip(1) {
        let (outlet, above) = (&tubing.segments[segment.outlet], paths[segment.outlet]);
        if stream.rates == [0.0; 3] {
            paths.push(Path { loss: 0.0, momentum: 0.0, ..above });
            continue;
        }
        let mass_flux =
            (0..3).map(|c| stream.rates[c] * pvt.surface_density[c]).sum::<f64>() / segment.area;
        let (mut pressure, mut loss, mut momentum) = (above.pressure, 0.0, 0.0);
        // With gas the loss falls as 1/p, for which taking means is Heron's method.
        for _ in 0..12 {
            let fluid = Mixture::new(pvt, pressure.max(ATMOSPHERE), stream.rates.map(f64::abs));
            let reynolds = mass_flux.abs() * segment.diameter / fluid.viscosity;
            let slenderness = (segment.distance - outlet.distance) / segment.diameter;
            momentum = mass_flux * mass_flux.abs() / fluid.density;
            loss = 2.0 * fanning_factor(reynolds, segment) * slenderness * momentum;
            let head = fluid.density * GRAVITY * (segment.depth - outlet.depth);
            pressure = 0.5 * (pressure + above.pressure + head + loss);
        }
        let growth = 2.0 * (loss + momentum * f64::from(tubing.acceleration)).abs();
        let stiffness = above.stiffness + growth * stream.productivity / stream.throughput;
        paths.push(Path { pressure, loss, stiffness, momentum });
    }
    add_up_losses(tubing, &mut paths);
    paths
}

/// From each segment's own friction to all that is lost on its way to the top.
fn add_up_losses(tubing: &Tubing, paths: &mut [Path]) {
    let below_top = || tubing.segments.iter().enumerate().skip(1);
    for (index, segment) in below_top().filter(|_| tubing.acceleration) {
        let momentum = paths[index].momentum;
        paths[index].loss += momentum;
        if segment.outlet > 0 {
            // What enters a wider segment slows down in it, and regains no pressure by that.
            let narrowing = (segment.area / tubing.segments[segment.outlet].area).min(1.0);
            paths[segment.outlet].loss -= momentum * narrowing * narrowing;
        }
    }
    for (index, segment) in below_top() {
        paths[index].loss += paths[segment.outlet].loss;
    }
}

fn fanning_factor(reynolds: f64, segment: &Segment) -> f64 {
    const LAMINAR: f64 = 2000.0;
    const TURBULENT: f64 = 4000.0;
    let roughness = (segment.roughness / (3.7 * segment.diameter)).min(0.1).powf(10.0 / 9.0);
    let haaland = |reynolds: f64| (3.6 * (6.9 / reynolds + roughness).log10()).powi(-2);
    if reynolds <= LAMINAR {
        16.0 / reynolds.max(f64::MIN_POSITIVE.sqrt())
    } else if reynolds < TURBULENT {
        let share = (reynolds - LAMINAR) / (TURBULENT - LAMINAR);
        (1.0 - share) * 16.0 / LAMINAR + share * haaland(TURBULENT)
    } else {
        haaland(reynolds)
    }
}
