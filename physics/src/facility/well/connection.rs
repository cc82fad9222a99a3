//! The flow through one connection.

use super::{ActiveWell, Connection};
use crate::case::{GAS, OIL, Phase, WATER};
use crate::dual::Scalar;
use crate::properties::CellProperties;
use crate::units::{Quantity, UnitSystem};
use std::array::from_fn;

/// What a connection needs of its cell.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CellSide<T> {
    pub pressure: T,
    /// Each component's surface rate into the well, per unit of drawdown and connection factor.
    pub mobility: [T; 3],
    /// The reservoir rate out of the well, likewise.
    pub total_mobility: T,
    /// The part of the gas's mobility that is free gas.
    free_gas: T,
    volume_factor: [T; 3],
    rs: T,
    rv: T,
}

impl<T: Scalar> CellSide<T> {
    pub fn new(cell: &CellProperties<T>) -> Self {
        let volume_factor = cell.shrinkage.map(T::recip);
        let mobility = cell.mobility.map(|mobility| mobility * cell.transmissibility_multiplier);
        let [water, oil, gas] = from_fn(|phase| mobility[phase] * volume_factor[phase]);
        Self {
            pressure: cell.reference_pressure,
            mobility: cell.components(mobility),
            total_mobility: water + oil + gas,
            free_gas: mobility[GAS],
            volume_factor,
            rs: cell.rs,
            rv: cell.rv,
        }
    }

    /// As a connection would see it, were its factor that many times greater and its head that much.
    pub fn with_changes(self, factor: T, head: T) -> Self {
        Self {
            pressure: self.pressure - head,
            mobility: self.mobility.map(|mobility| mobility * factor),
            total_mobility: self.total_mobility * factor,
            free_gas: self.free_gas * factor,
            ..self
        }
    }

    /// The volume in the cell of these surface volumes.
    fn volume(&self, surface: [T; 3]) -> T {
        let unmixed = (-(self.rs * self.rv) + 1.0).recip();
        // Negative for dry gas, which vaporises oil as it enters.
        let oil = (surface[OIL] - self.rv * surface[GAS]) * unmixed;
        let gas = ((surface[GAS] - self.rs * surface[OIL]) * unmixed).at_least(T::from(0.0));
        surface[WATER] * self.volume_factor[WATER]
            + oil * self.volume_factor[OIL]
            + gas * self.volume_factor[GAS]
    }
}

impl CellSide<f64> {
    /// The same values, with no derivatives.
    pub fn held<T: Scalar>(&self) -> CellSide<T> {
        CellSide {
            pressure: self.pressure.into(),
            mobility: self.mobility.map(T::from),
            total_mobility: self.total_mobility.into(),
            free_gas: self.free_gas.into(),
            volume_factor: self.volume_factor.map(T::from),
            rs: self.rs.into(),
            rv: self.rv.into(),
        }
    }

    pub fn held_but_for<T: Scalar>(&self, pressure: T) -> CellSide<T> {
        CellSide { pressure, ..self.held() }
    }
}

/// Rates in scaled volumes. A connection has one of the two, and a well may have both.
#[derive(Clone, Copy)]
pub(super) struct Exchange<T> {
    /// By component, into the well.
    pub inflow: [T; 3],
    /// Of the wellbore's mixture, out of the well.
    pub outflow: T,
}

impl<T: Scalar> Exchange<T> {
    pub fn none() -> Self {
        Self { inflow: [T::from(0.0); 3], outflow: T::from(0.0) }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            inflow: from_fn(|c| self.inflow[c] + other.inflow[c]),
            outflow: self.outflow + other.outflow,
        }
    }

    pub fn total_inflow(&self) -> T {
        self.inflow[0] + self.inflow[1] + self.inflow[2]
    }

    /// By component, into the well.
    pub fn net(&self, mixture: [T; 3]) -> [T; 3] {
        from_fn(|c| self.inflow[c] - mixture[c] * self.outflow)
    }
}

impl Connection {
    /// The cell's pressure minus the wellbore's. `pressure` is the wellbore's without its head.
    #[inline]
    pub(super) fn drawdown<T: Scalar>(&self, cell: &CellSide<T>, pressure: T) -> T {
        cell.pressure - pressure - self.head
    }
}

impl ActiveWell {
    /// Inflow takes each phase's mobility; outflow takes their sum, and the wellbore's mixture.
    #[inline]
    pub(super) fn exchange<T: Scalar>(
        &self,
        connection: &Connection,
        cell: &CellSide<T>,
        pressure: T,
        mixture: [T; 3],
    ) -> Exchange<T> {
        let drawdown = connection.drawdown(cell, pressure);
        let mut exchange = Exchange::none();
        if !self.input.cross_flow
            && !self.is_reversed()
            && drawdown.value() * self.direction() < 0.0
        {
            return exchange;
        }
        if drawdown.value() > 0.0 {
            exchange.inflow =
                from_fn(|c| cell.mobility[c] * drawdown * (connection.factor * self.scale[c]));
            if connection.inertia > 0.0 {
                let darcy = cell.free_gas * drawdown * connection.factor;
                let change = darcy * (self.non_darcy_share(connection, darcy) - 1.0);
                exchange.inflow[GAS] += change * self.scale[GAS];
                exchange.inflow[OIL] += change * cell.rv * self.scale[OIL];
            }
        } else {
            let volume = cell.volume(self.unscaled(mixture));
            exchange.outflow = cell.total_mobility * drawdown * -connection.factor / volume;
            if connection.inertia > 0.0 {
                let darcy = exchange.outflow * self.unscaled(mixture)[GAS];
                exchange.outflow = exchange.outflow * self.non_darcy_share(connection, darcy);
            }
        }
        exchange
    }

    /// Surface volumes from scaled ones.
    #[inline]
    pub(super) fn unscaled<T: Scalar>(&self, scaled: [T; 3]) -> [T; 3] {
        from_fn(|c| scaled[c] * if self.scale[c] > 0.0 { 1.0 / self.scale[c] } else { 0.0 })
    }

    /// The pressure, without its head, and the mixture that a connection opens into.
    pub(super) fn wellbore(&self, connection: &Connection) -> (f64, [f64; 3]) {
        match &self.segments {
            Some(segments) => segments.wellbore(connection.segment),
            None => (self.point.bhp, self.point.mixture),
        }
    }

    /// Each connection's surface rates into the well.
    pub fn connection_rates(&self) -> impl Iterator<Item = [f64; 3]> {
        self.connections.iter().map(move |connection| {
            if self.is_sealed() {
                return [0.0; 3];
            }
            let (pressure, mixture) = self.wellbore(connection);
            let exchange = self.exchange(connection, &connection.side, pressure, mixture);
            self.unscaled(exchange.net(mixture))
        })
    }

    /// Of each component that enters the well, the share that comes in the other phase.
    pub fn shares_in_solution(&self) -> [f64; 3] {
        let (mut all, mut mixed) = ([0.0; 3], [0.0; 3]);
        for at @ Connection { side, .. } in &self.connections {
            let drive = at.factor * at.drawdown(side, self.wellbore(at).0).max(0.0);
            all = from_fn(|c| all[c] + drive * side.mobility[c]);
            mixed[OIL] += drive * side.rv * side.free_gas;
            mixed[GAS] += drive * (side.mobility[GAS] - side.free_gas);
        }
        from_fn(|c| if all[c] > 0.0 { mixed[c] / all[c] } else { 0.0 })
    }

    /// Each component's surface rate for each unit of drawdown, by Darcy's law.
    pub fn productivity_indices(&self) -> [f64; 3] {
        from_fn(|c| self.connections.iter().map(|at| self.productivity_index(at, c)).sum())
    }

    pub(super) fn productivity_index(&self, at: &Connection, component: usize) -> f64 {
        let mobility = |side: &CellSide<f64>, c: usize| match self.input.control.injects {
            None => side.mobility[c],
            Some(phase) if phase as usize == c => side.total_mobility / side.volume_factor[c],
            Some(_) => 0.0,
        };
        at.index_weight * at.factor * mobility(&at.side, component)
    }

    /// The phase that its productivity index is of. Oil, gas or water, in that order, stands for one that the case lacks.
    pub fn preferred_phase(&self) -> Phase {
        let stated = self.input.index_definition.0.preferred_phase;
        let mut phases = [stated, Phase::Oil, Phase::Gas].into_iter();
        phases.find(|&phase| self.scale[phase as usize] > 0.0).unwrap_or(Phase::Water)
    }

    /// What scales an index of that phase, so that the deck's unit for a liquid gives its number.
    pub fn index_scale(&self, units: UnitSystem) -> f64 {
        let is_gas = self.preferred_phase() == Phase::Gas;
        if is_gas { units.to_si(Quantity::OilGasRatio, 1.0) } else { 1.0 }
    }

    /// Whether nothing flows through any connection.
    pub(super) fn is_sealed(&self) -> bool {
        !self.is_flowing() && !self.point.has_cross_flow
    }

    /// Takes the state of the connected cells.
    pub fn set_cells(&mut self, properties: impl Fn(usize) -> CellProperties<f64>) {
        for connection in &mut self.connections {
            connection.side = CellSide::new(&properties(connection.cell));
        }
    }
}
