//! Follows the forward run for what the adjoint does not differentiate, and names it.

use super::Parameter;
use crate::library::Work;
use crate::simulator::{Observer, RunError};
use permea_physics::case::{Action, Event, WellEvent};
use permea_physics::prepared::PreparedCase;
use permea_physics::report::{Attempt, LogEntry, LogKind, StepReport, WellMode};
use permea_physics::reservoir::adjoint::omissions;
use permea_physics::units::DAY;
use std::collections::BTreeSet;

pub(super) struct Watch<'a> {
    pub work: Work,
    pub warnings: Vec<String>,
    /// Then nothing is left out.
    is_value_alone: bool,
    approximate: bool,
    wells: &'a [String],
    /// The wells that did not flow in the last step.
    at_rest: Vec<&'a String>,
    /// Each is named once.
    named: BTreeSet<(LogKind, String)>,
}

impl<'a> Watch<'a> {
    /// Names what can be seen before the run.
    pub fn new(
        prepared: &'a PreparedCase,
        parameters: &[Parameter],
        approximate: bool,
    ) -> Result<Self, RunError> {
        let (schedule, (work, warnings, at_rest, named)) =
            (&prepared.case.schedule, Default::default());
        let (wells, is_value_alone) = (&schedule.well_names, parameters.is_empty());
        let mut watch = Self { work, warnings, is_value_alone, approximate, wells, at_rest, named };
        for event in schedule.events() {
            if let Event::Well(well, WellEvent::Tubing(Some(_))) = event {
                watch.refuse(format!(
                    "well {} has segments (WELSEGS), which are not differentiated",
                    wells[*well]
                ))?;
            }
        }
        let of_transmissibility =
            parameters.iter().any(|it| !matches!(it, Parameter::Porosity | Parameter::Controls));
        let omitted = omissions(prepared)
            .into_iter()
            .filter(|it| of_transmissibility || !it.is_of_transmissibility);
        let omitted = Vec::from_iter(omitted.map(|it| it.name));
        if !omitted.is_empty() {
            watch
                .omit(format!("the deck has what is not differentiated: {}", omitted.join(", ")))?;
        }
        Ok(watch)
    }

    /// Of each action that might have run, once the run is over.
    pub fn warn_of_actions(&mut self, actions: &[Action]) {
        for name in actions.iter().map(|action| &action.name) {
            if self.named.insert((LogKind::ActionRun, name.clone())) {
                self.warnings.push(format!(
                    "action {name} is not differentiated; it never runs, and the gradient holds while that is so"
                ));
            }
        }
    }

    fn refuse(&self, cause: String) -> Result<(), RunError> {
        if self.is_value_alone { Ok(()) } else { Err(RunError::Input(cause)) }
    }

    fn omit(&mut self, what: String) -> Result<(), RunError> {
        if self.is_value_alone || !self.approximate {
            return self
                .refuse(format!("{what}; with `approximate`, the gradient holds that fixed"));
        }
        self.warnings.push(format!("{what}; the gradient holds that fixed, and is approximate"));
        Ok(())
    }
}

impl Observer for Watch<'_> {
    fn attempt(&mut self, attempt: Attempt) -> Result<(), RunError> {
        self.work.count(&attempt);
        Ok(())
    }

    fn step(&mut self, report: StepReport) -> Result<(), RunError> {
        let stopped =
            self.wells.iter().zip(&report.wells).filter(|it| it.1.mode == WellMode::Stopped);
        self.at_rest = stopped.map(|it| it.0).collect();
        if let Some(well) = report.wells.iter().position(|well| well.mode == WellMode::Group) {
            return self.refuse(format!(
                "well {} is under group control (GCONPROD, GCONINJE) at day {:.4}, which is not differentiated",
                self.wells[well],
                report.time / DAY
            ));
        }
        Ok(())
    }

    fn log(&mut self, entry: LogEntry) -> Result<(), RunError> {
        let LogEntry { time, kind, name, message } = &entry;
        let owner = match kind {
            LogKind::ActionRun => "action",
            LogKind::WellClosed | LogKind::ConnectionClosed => "well",
            _ => return Ok(()),
        };
        // A well that has come to rest closes at the end of a step, whose length it does not shape.
        let is_at_rest = *kind == LogKind::WellClosed && self.at_rest.contains(&name);
        if !is_at_rest && self.named.insert((*kind, name.clone())) {
            let event = format!("{owner} {name} at day {:.4}: {message}", time / DAY);
            self.omit(format!("the time of an event is not differentiated ({event})"))?;
        }
        Ok(())
    }

    fn warning(&mut self, message: &str) {
        self.warnings.push(message.into());
    }
}
