//! One well as its events have left it, and the state that follows from that.

use super::connections::Connections;
use crate::case::{
    ClosureReason, ConnectionFilter, Control, Phase, RateKind, RateLimit, Retry, Well,
    WellConnection, WellEvent, WellStatus,
};

#[derive(Clone)]
pub struct ScheduledWell {
    /// With the status that the deck asked for.
    pub(super) well: Well,
    pub(super) connections: Connections,
    /// The pressure limit that the deck has set for it in history mode.
    pub(super) history_bhp: Option<f64>,
    pub(super) last_observed_bhp: Option<f64>,
    pub(super) is_controlled: bool,
    /// Whether all its connections have been shut since its status was last given.
    pub(super) was_closed_off: bool,
    has_given_depth: bool,
    is_tested: bool,
    pub(super) is_closed: bool,
    /// Why the run closed it, and when that was or it was last tested.
    pub(super) closure: Option<(ClosureReason, f64)>,
    pub(super) test_count: usize,
    overridden: Option<Override>,
}

#[derive(Clone)]
struct Override {
    /// `None` shuts the well.
    control: Option<Control>,
    since: usize,
    is_closed: bool,
}

impl ScheduledWell {
    pub(super) fn new(bhp: f64) -> Self {
        let well = Well {
            group: 0,
            head: [0; 2],
            reference_depth: None,
            status: WellStatus::Shut,
            opened_at: 0,
            closed_status: WellStatus::Shut,
            retry: Retry::default(),
            test: Default::default(),
            is_idle: Default::default(),
            index_definition: Default::default(),
            productivity_target: None,
            non_darcy: Default::default(),
            connection_limits: Default::default(),
            cross_flow: true,
            efficiency: 1.0,
            connections: Default::default(),
            control: Control { injects: None, bhp, rates: Vec::new() },
            wellhead: Default::default(),
            observed: None,
            economic_limits: None,
            tubing: None,
            follows_group: true,
            guide_rate: None,
            guide_factor: None,
        };
        Self {
            well,
            connections: Connections::default(),
            history_bhp: None,
            last_observed_bhp: None,
            is_controlled: false,
            was_closed_off: false,
            has_given_depth: false,
            is_tested: false,
            is_closed: false,
            closure: None,
            test_count: 0,
            overridden: None,
        }
    }

    pub(super) fn apply(
        &mut self,
        event: &WellEvent,
        report_step: usize,
        default_bhp: [f64; 2],
    ) -> Result<(), String> {
        use WellEvent::*;
        let (well, connections) = (&mut self.well, &mut self.connections);
        match *event {
            Group(group) => well.group = group,
            Head(head) => well.head = head,
            ReferenceDepth(depth) => {
                (well.reference_depth, self.has_given_depth) = (depth, depth.is_some())
            }
            CrossFlow(is_allowed) => well.cross_flow = is_allowed,
            WhenClosed(status, retry) => (well.closed_status, well.retry) = (status, retry),
            Tested(is_tested) => self.is_tested = is_tested,
            Test(test) => (well.test.0, self.test_count) = (test, 0),
            Efficiency(efficiency) => well.efficiency = efficiency,
            FollowsGroup(follows) => well.follows_group = follows,
            GuideRate(guide_rate) => well.guide_rate = guide_rate,
            GuideFactor(factor) => well.guide_factor = factor,
            EconomicLimits(ref limits) => well.economic_limits = Some(**limits),
            Tubing(ref tubing) => well.tubing = tubing.clone(),
            IndexDefinition(definition) => well.index_definition.0 = definition,
            NonDarcy(model) => well.non_darcy = model,

            Status(WellStatus::Open) => {
                (well.status, well.opened_at) = (WellStatus::Open, report_step);
                (self.is_closed, self.was_closed_off, self.closure) = (false, false, None);
            }
            Status(status) => (well.status, self.was_closed_off) = (status, false),
            Close(closure) => {
                self.set_closed(true);
                self.closure = closure;
            }
            WorkOver(cell, time) => connections.work_over(cell, time),
            TestResult { time, reopens } => self.note_test(time, reopens),
            Predict { injects, bhp, ref rates } => {
                self.predict(injects, bhp, rates.clone(), default_bhp);
            }
            FollowHistory { injects, observed, target } => {
                self.follow_history(injects, observed, target, default_bhp)?;
            }
            PressureLimit(bhp) => self.set_pressure_limit(bhp),
            ThpLimit(thp) => well.wellhead.thp = thp,
            ObservedThp(thp) => well.wellhead.observed_thp = Some(thp),
            VfpTable(number) => well.wellhead.table = number,
            ArtificialLift(quantity) => well.wellhead.artificial_lift = quantity,
            RateLimit(limit) => self.set_rate_limit(limit)?,
            MultiplyTarget { target, factor, .. } => self.multiply_target(target, factor)?,
            Override(ref control) => {
                let (control, since) = (control.clone(), report_step);
                self.overridden = Some(self::Override { control, since, is_closed: false });
            }
            EndOverride => self.overridden = None,

            Connect { ref connection, depth, is_inactive } => {
                if connection.d_factor != 0.0 {
                    well.non_darcy = Default::default();
                }
                connections.add(
                    WellConnection { opened_at: report_step, ..**connection },
                    depth,
                    is_inactive,
                );
            }
            Order(order) => connections.order = order,
            Lump(filter, number) => {
                connections.picked(filter).for_each(|it| it.completion = number)
            }
            SetConnections { filter, open } => connections.set_open(filter, open, report_step),
            ConnectionLimits(filter, ref limits) => {
                connections.picked(filter).for_each(|it| it.limits = Some(limits.clone()))
            }
            MultiplyFactors(filter, factor) => connections.multiply(filter, factor),
            MultiplyAllFactors(factor) => connections.final_multiplier = Some(factor),
            Skin(filter, skin) => {
                connections.picked(filter).for_each(|it| it.connection.new_skin = Some(skin))
            }
            Productivity(target) => {
                well.productivity_target = Some(target);
                connections.list.iter_mut().for_each(|it| it.awaits_scaling = true);
            }
            ScaleToProductivity(factor) => {
                well.productivity_target = None;
                connections.scale(factor);
            }
        }
        Ok(())
    }

    pub(super) fn set_closed(&mut self, is_closed: bool) {
        self.is_closed = is_closed;
        self.overridden.iter_mut().for_each(|by_program| by_program.is_closed = is_closed);
    }

    /// What the events have stated. Its connections are those of the last settling.
    pub fn stated(&self) -> &Well {
        &self.well
    }

    pub fn is_controlled(&self) -> bool {
        self.is_controlled
    }

    /// Whether an event has set its reference depth, and not its first connection.
    pub fn has_given_depth(&self) -> bool {
        self.has_given_depth
    }

    pub fn connection_count(&self) -> usize {
        self.connections.list.len()
    }

    pub fn has_connection(&self, filter: ConnectionFilter) -> bool {
        self.picked_connections(filter).next().is_some()
    }

    pub fn picked_connections(
        &self,
        filter: ConnectionFilter,
    ) -> impl Iterator<Item = &WellConnection> {
        let list = self.connections.list.iter();
        list.filter(move |it| filter.picks(it.connection.cell, it.completion))
            .map(|it| &it.connection)
    }

    /// Whether it has connections in active cells, and all are shut.
    pub fn is_closed_off(&self) -> bool {
        let mut active = self.connections.list.iter().filter(|it| !it.is_inactive).peekable();
        active.peek().is_some() && active.all(|it| !it.connection.open)
    }

    /// `fill` gives it the targets that follow user-defined quantities.
    pub(super) fn in_force(&mut self, fill: impl FnOnce(&mut Well)) -> Well {
        self.connections.settle(&mut self.well);
        // Opening a connection does not open the well again.
        if self.is_closed_off() {
            self.was_closed_off = true;
        } else if self.was_closed_off {
            self.well.status = WellStatus::Shut;
        }
        let (mut well, mut is_closed) = (self.well.clone(), self.is_closed);
        fill(&mut well);
        // History is what happened, whatever the group's target.
        well.follows_group &= well.observed.is_none();
        if self.is_tested || well.test.0.is_some_and(|test| test.covers(ClosureReason::Physical)) {
            well.retry = Retry::Always;
        }
        if !self.is_controlled || well.connections.is_empty() {
            well.status = WellStatus::Shut;
        } else if well.status == WellStatus::Open && has_zero_target(&well.control) {
            well.status = if well.cross_flow { WellStatus::Stopped } else { WellStatus::Shut };
            well.is_idle.0 = true;
        }
        match self.overridden.clone() {
            Some(Override { control: Some(control), since, is_closed: has_closed_since }) => {
                (well.control, well.status, well.opened_at) = (control, WellStatus::Open, since);
                (is_closed, well.wellhead.thp) = (has_closed_since, None);
            }
            Some(_) => well.status = WellStatus::Shut,
            None => {}
        }
        if let Some(injected) = well.control.injects {
            well.index_definition.0.preferred_phase = injected;
        }
        if is_closed && well.status == WellStatus::Open {
            well.status = well.closed_status;
        }
        well
    }
}

/// Beside other rates, a producer's limit of no water or no gas binds only once some arrives.
fn has_zero_target(control: &Control) -> bool {
    let is_side_limit = |limit: &RateLimit| {
        matches!(limit.kind, RateKind::Surface(Phase::Water | Phase::Gas))
            && control.injects.is_none()
            && control.rates.len() > 1
    };
    control.rates.iter().any(|limit| limit.rate == 0.0 && !is_side_limit(limit))
}
