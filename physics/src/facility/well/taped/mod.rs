//! A well's part in one time step, taken again on a tape.
//!
//! The tape runs from the cells at the start of the step, through the heads and the conversion to
//! reservoir volumes that those fix, to the rates at its end. So it has all that the Jacobian lags.

mod wellbore;

use super::head::{LastHeads, Pass, bring_to_rest};
use super::{ActiveWell, VolumeConversion};
use crate::case::{Phase, RateKind, WellTargetKind};
use crate::dual::Scalar;
use crate::facility::FieldConditions;
use crate::properties::{CellProperties, Pvt};
use crate::report::{WellMode, WellReport};
use crate::tape::{Tape, Taped};
use std::array::from_fn;
use wellbore::{Point, Wellbore};

/// The share by which the well may differ from what the run reported of it.
const AGREEMENT: f64 = 1e-6;

/// What a well has from before the step.
pub(crate) struct Past<'a> {
    pub cell: &'a dyn Fn(usize) -> CellProperties<f64>,
    pub conditions: FieldConditions,
    pub heads: &'a LastHeads,
    /// Whether the step's heads count as constants.
    pub holds_heads: bool,
}

/// All that a well's step depends on. Lists are by connection, but for the limits.
pub(crate) struct Given<T> {
    pub start: Vec<CellProperties<T>>,
    pub end: Vec<CellProperties<T>>,
    /// Each multiplies a connection factor, and is 1.
    pub factors: Vec<T>,
    pub limits: Vec<(WellTargetKind, T)>,
    pub conditions: FieldConditions<T>,
    pub last: LastHeads<T>,
}

/// What a step's report has of a well.
#[derive(Clone, Copy, Default)]
pub(crate) struct WellReadings<T> {
    pub bhp: T,
    pub thp: T,
    /// Produced and then injected: each component at the surface, and all in the reservoir.
    pub rates: [[T; 4]; 2],
}

pub(crate) struct TapedWell {
    tape: Tape,
    given: Given<Taped>,
    readings: WellReadings<Taped>,
    connection_rates: Vec<[Taped; 3]>,
    heads: LastHeads<Taped>,
}

impl ActiveWell {
    /// Takes the step as [`Self::begin_step`] and [`Self::solve`] did, and leaves the well as they
    /// did. The error says what the well has that the tape lacks.
    pub fn tape(
        &mut self,
        pvt: &Pvt,
        past: &Past,
        end: &dyn Fn(usize) -> CellProperties<f64>,
        reported: &WellReport,
    ) -> Result<TapedWell, &'static str> {
        if self.segments.is_some() {
            return Err("segments (WELSEGS)");
        }
        let ((given, readings, connection_rates, heads), tape) = Tape::record(|| {
            let given = self.inputs(past, end);
            let mut wellbore = self.begin_on_tape(pvt, past, &given);
            wellbore.set_cells(&given.end);
            self.set_cells(end);
            self.solve();
            if reported.mode == WellMode::Stopped && self.is_flowing() {
                self.settle_at(self.stopped());
            }
            let point = wellbore.point(self);
            let (readings, heads) = (wellbore.readings(self, &point), wellbore.last_heads(&point));
            (given, readings, point.connection_rates, heads)
        });
        // A stalled well, and one that heads, have no equation for the tubing.
        if self.point.mode == WellMode::Thp && self.point.equation.by_bhp == 0.0 {
            Err("unstable flow in the tubing")
        } else if !self.agrees(&readings, reported) {
            Err("a rate or a pressure that a group or unstable flow has shaped")
        } else {
            Ok(TapedWell { tape, given, readings, connection_rates, heads })
        }
    }

    fn inputs(&self, past: &Past, end: &dyn Fn(usize) -> CellProperties<f64>) -> Given<Taped> {
        let cells = |cell: &dyn Fn(usize) -> CellProperties<f64>| {
            self.connections.iter().map(|at| cell(at.cell).map(Taped::input)).collect()
        };
        let (FieldConditions { pressure, rs, rv }, last) = (past.conditions, past.heads);
        let [pressure, rs, rv, drawdown] = [pressure, rs, rv, last.drawdown].map(Taped::input);
        Given {
            start: cells(past.cell),
            end: cells(end),
            factors: self.connections.iter().map(|_| Taped::input(1.0)).collect(),
            limits: self.input.limits().map(|(kind, value)| (kind, Taped::input(value))).collect(),
            conditions: FieldConditions { pressure, rs, rv },
            last: LastHeads {
                heads: last.heads.iter().map(|&it| Taped::input(it)).collect(),
                drawdown,
            },
        }
    }

    fn begin_on_tape<'a>(
        &mut self,
        pvt: &Pvt,
        past: &Past,
        given: &'a Given<Taped>,
    ) -> Wellbore<'a> {
        self.set_cells(past.cell);
        self.conversion = VolumeConversion::new(pvt, past.conditions);
        self.forget_lift();
        let mut wellbore = Wellbore::new(given, VolumeConversion::new(pvt, given.conditions));
        let own = vec![self.unscaled(wellbore.own_mixture(self)); self.connections.len()];
        wellbore.weigh(self, pvt, given.start[0].reference_pressure, &own);
        bring_to_rest(|overshoot: Taped| {
            wellbore.set_heads(self, wellbore.heads.iter().map(|&it| it - overshoot).collect());
            let head = wellbore.heads[0];
            self.solve();
            let Point { bhp, mixture, connection_rates, .. } = wellbore.point(self);
            let flows = self.passing(connection_rates, mixture);
            wellbore.weigh(self, pvt, bhp, &flows);
            Pass { head, change: wellbore.heads[0] - head }
        });
        let heads = given.last.relaxed(wellbore.heads.clone());
        wellbore.set_heads(self, heads.iter().map(|it| it.varying_if(!past.holds_heads)).collect());
        self.note_lift_margin();
        wellbore
    }

    fn agrees(&self, found: &WellReadings<Taped>, reported: &WellReport) -> bool {
        let rates = [reported.flows.rate.produced, reported.flows.rate.injected];
        let miss = |way: usize| from_fn(|c| (found.rates[way][c].value() - rates[way][c]).abs());
        let flow = self.total(rates[0]) + self.total(rates[1]);
        // Rounding in the pressures leaves a well that hardly flows with few digits.
        let noise = 1e-6 * self.productivity() * reported.bhp.abs();
        (found.bhp.value() - reported.bhp).abs() <= AGREEMENT * reported.bhp.abs()
            && self.total(miss(0)) + self.total(miss(1)) <= AGREEMENT * (flow + noise)
    }
}

impl Given<Taped> {
    fn limit(&self, kind: WellTargetKind) -> Taped {
        let found = self.limits.iter().find(|limit| limit.0 == kind);
        found.expect("what holds a well is among its limits").1
    }
}

impl Wellbore<'_> {
    fn readings(&self, well: &ActiveWell, point: &Point) -> WellReadings<Taped> {
        let (zero, injects) = (Taped::default(), well.input.control.injects);
        let along = point.rates.map(|rate| (rate * well.direction()).at_least(zero));
        let produced = if injects.is_none() { along } else { [zero; 3] };
        let injected =
            Phase::ALL.map(|it| if injects == Some(it) { along[it as usize] } else { zero });
        let with = |[water, oil, gas]: [Taped; 3], reservoir| [water, oil, gas, reservoir];
        let thp = match well.at_wellhead()[0] {
            thp if thp > 0.0 => {
                Taped::root(thp, |thp| self.needed(well, point.rates, thp) - point.bhp)
            }
            _ => zero,
        };
        let rates = [
            with(produced, self.conversion.produced(produced)),
            with(injected, self.conversion.injected(injected)),
        ];
        WellReadings { bhp: point.bhp, thp, rates }
    }

    /// As a limit on the reservoir rate has it in history mode.
    fn rate_limit(&self, well: &ActiveWell, kind: RateKind) -> Taped {
        let limit = self.given.limit(WellTargetKind::Rate(kind));
        match (kind, well.input.observed) {
            (RateKind::ObservedReservoir, Some(observed)) => {
                self.conversion.produced(observed.rates.map(Taped::from)) + (limit - limit.value())
            }
            _ => limit,
        }
    }
}

impl TapedWell {
    /// How far the head along the well moves, at most, for each unit that the last step's pressures
    /// and heads do. The cells follow the heads, so above 1 a change may grow from step to step.
    pub fn head_gain(&self) -> f64 {
        let found = self.tape.derivatives(self.heads.heads.last().map(|&head| (head, 1.0)));
        let Given { start, last, .. } = &self.given;
        let pressures = start.iter().map(|cell| cell.reference_pressure);
        let inputs = pressures.chain(last.heads.iter().copied()).chain([last.drawdown]);
        inputs.map(|input| found.by(input).abs()).sum()
    }

    /// The derivatives of a weighted sum: of the readings, of each connection's surface rates into
    /// the well, and of what the well leaves for the next step. The last two may be empty.
    pub fn derivatives(
        &self,
        readings: &WellReadings<f64>,
        connections: &[[f64; 3]],
        heads: &LastHeads,
    ) -> Given<f64> {
        fn terms<'a>(
            numbers: &'a [Taped],
            weights: &'a [f64],
        ) -> impl Iterator<Item = (Taped, f64)> {
            numbers.iter().copied().zip(weights.iter().copied())
        }
        let (own, given) = (&self.readings, &self.given);
        let singles = [
            (own.bhp, readings.bhp),
            (own.thp, readings.thp),
            (self.heads.drawdown, heads.drawdown),
        ];
        let found = self.tape.derivatives(
            terms(own.rates.as_flattened(), readings.rates.as_flattened())
                .chain(terms(self.connection_rates.as_flattened(), connections.as_flattened()))
                .chain(terms(&self.heads.heads, &heads.heads))
                .chain(singles),
        );
        let by = |input| found.by(input);
        let each = |inputs: &[Taped]| inputs.iter().copied().map(by).collect();
        let cells = |cells: &[CellProperties<Taped>]| cells.iter().map(|it| it.map(by)).collect();
        let FieldConditions { pressure, rs, rv } = given.conditions;
        Given {
            start: cells(&given.start),
            end: cells(&given.end),
            factors: each(&given.factors),
            limits: given.limits.iter().map(|&(kind, input)| (kind, by(input))).collect(),
            conditions: FieldConditions { pressure: by(pressure), rs: by(rs), rv: by(rv) },
            last: LastHeads { heads: each(&given.last.heads), drawdown: by(given.last.drawdown) },
        }
    }
}
