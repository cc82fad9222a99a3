//! After each time step: renews the user-defined quantities, and runs the actions that are due.

use super::State;
use crate::actions::Moment;
use crate::case::{Event, Level, Schedule, Update};
use crate::parameters::Parameters;
use crate::report::{LogEntry, LogKind, StepReport};
use crate::schedule::{Decision, Values};

/// By this many seconds, a sum of steps may fall short of a wait that it has in truth reached.
const CLOCK_ROUNDING: f64 = 1e-3;

const UPDATES: [Update; 3] = [Update::On, Update::Off, Update::Next];

impl State {
    /// Completes the report of a step of this length. What changes acts from the next step.
    pub(crate) fn follow_rules(
        &mut self,
        parameters: &Parameters,
        report: &mut StepReport,
        length: f64,
    ) -> Vec<LogEntry> {
        let schedule = &parameters.outline.schedule;
        if schedule.rules.is_empty() {
            return Vec::new();
        }
        self.renew_udqs(parameters, report, length);
        let of_udq = |(udq, name): (usize, &String)| {
            let owners = match Level::of(name) {
                Level::Scalar => 1,
                Level::Groups => self.schedule.state().groups.len(),
                Level::Wells => self.schedule.state().wells.len(),
            };
            (0..owners).map(|owner| self.schedule.rules.defined_value(udq, owner)).collect()
        };
        report.udqs =
            schedule.rules.udqs.iter().map(|udq| &udq.name).enumerate().map(of_udq).collect();

        let mut log = self.run_actions(parameters, report, length);
        let passed_over = self.schedule.rules.passed_over.drain(..);
        log.extend(passed_over.map(|(event, cause)| LogEntry {
            time: report.time,
            kind: LogKind::EventPassedOver,
            name: owner_name(schedule, &event),
            message: format!("after an action, a change was left out: {cause}"),
        }));
        log
    }

    fn moment<'a>(
        &'a self,
        Parameters { outline, readings, .. }: &'a Parameters,
        report: &'a StepReport,
        step_length: f64,
    ) -> Moment<'a> {
        let (schedule, start, units) = (&outline.schedule, outline.start, outline.units);
        Moment { schedule, running: &self.schedule, readings, report, start, units, step_length }
    }

    fn renew_udqs(&mut self, parameters: &Parameters, report: &StepReport, length: f64) {
        for index in self.schedule.rules.order.clone() {
            let udq = &self.schedule.rules.udqs[index];
            let Some(formula) = udq.formula.as_ref().filter(|_| udq.update != Update::Off) else {
                continue;
            };
            let values = self.moment(parameters, report, length).evaluate(index, formula);
            let udq = &mut self.schedule.rules.udqs[index];
            udq.values = values;
            if udq.update == Update::Next {
                udq.update = Update::Off;
            }
        }
        self.take_events([]);
    }

    /// Each runs at most once. One that another starts waits for the next step.
    fn run_actions(
        &mut self,
        parameters: &Parameters,
        report: &StepReport,
        length: f64,
    ) -> Vec<LogEntry> {
        let (schedule, time, mut log) = (&parameters.outline.schedule, report.time, Vec::new());
        let waiting = Vec::from_iter(self.schedule.rules.waiting.iter().map(|it| it.index));
        for (place, index) in waiting.into_iter().enumerate() {
            let (action, so_far) =
                (&schedule.rules.actions[index], &self.schedule.rules.waiting[place]);
            let has_waited =
                so_far.runs == 0 || time - so_far.last_run + CLOCK_ROUNDING >= action.wait;
            if so_far.index != index || so_far.runs >= action.most_runs || !has_waited {
                continue;
            }
            let moment = self.moment(parameters, report, length);
            let Some(wells) = moment.wells_meeting(&action.condition) else { continue };
            let so_far = &mut self.schedule.rules.waiting[place];
            (so_far.runs, so_far.last_run) = (so_far.runs + 1, time);
            let mut message =
                format!("run {} of {}: its condition holds", so_far.runs, action.most_runs);
            if !wells.is_empty() {
                let names = Vec::from_iter(wells.iter().map(|&well| &*schedule.well_names[well]));
                message += &format!(" for {}", names.join(", "));
            }
            log.push(LogEntry {
                time,
                kind: LogKind::ActionRun,
                name: action.name.clone(),
                message,
            });
            let declared = self.schedule.state().wells.len();
            for event in action.events_for(declared, &wells) {
                if let Event::FirstStep(limit) = event {
                    self.next_step = limit;
                }
            }
            self.decide(parameters, Decision::RunAction(index, declared, wells));
        }
        log
    }

    /// The limit that an action has just set on the next time step.
    pub fn take_step_limit(&mut self) -> Option<f64> {
        self.next_step.take()
    }

    /// What the events and the decisions do not give back.
    pub(super) fn store_rules(&self, mut put: impl FnMut(&str, Vec<f64>)) {
        let rules = &self.schedule.rules;
        for (index, udq) in rules.udqs.iter().enumerate() {
            let Values { each, of_others } = &udq.values;
            put(&format!("udqs/{index}/values"), [&[*of_others], &each[..]].concat());
            put(&format!("udqs/{index}/update"), vec![f64::from(udq.update as u8)]);
        }
        if !rules.waiting.is_empty() {
            put("actions/runs", rules.waiting.iter().map(|it| it.runs as f64).collect());
            put("actions/last_runs", rules.waiting.iter().map(|it| it.last_run).collect());
        }
    }

    /// After the schedule is replayed. `None` if the arrays are damaged.
    pub(super) fn restore_rules<'a>(&mut self, get: impl Fn(&str) -> &'a [f64]) -> Option<()> {
        let rules = &mut self.schedule.rules;
        for (index, udq) in rules.udqs.iter_mut().enumerate() {
            let Some((&of_others, each)) = get(&format!("udqs/{index}/values")).split_first()
            else {
                continue;
            };
            udq.values = Values { each: each.to_vec(), of_others };
            udq.update = *UPDATES.get(*get(&format!("udqs/{index}/update")).first()? as usize)?;
        }
        for ((place, action), &runs) in
            rules.waiting.iter_mut().enumerate().zip(get("actions/runs"))
        {
            action.runs = runs as usize;
            action.last_run = *get("actions/last_runs").get(place)?;
        }
        rules.passed_over.clear();
        self.take_events([]);
        Some(())
    }
}

fn owner_name(schedule: &Schedule, event: &Event) -> String {
    match *event {
        Event::Well(well, _) => schedule.well_names[well].clone(),
        Event::Group(group, _) => schedule.group_names[group].clone(),
        _ => String::new(),
    }
}
