//! Follows the forward run for what the adjoint does not differentiate, and names it.

use super::Parameter;
use crate::library::Work;
use crate::simulator::{Observer, RunError};
use permea_physics::case::{Event, WellEvent};
use permea_physics::prepared::PreparedCase;
use permea_physics::report::{Attempt, LogEntry, LogKind, StepReport, WellMode};
use permea_physics::reservoir::adjoint::omissions;
use permea_physics::units::DAY;
use std::collections::BTreeSet;

pub(super) struct Watch<'a> {
    pub work: Work,
    pub warnings: Vec<String>,
    approximate: bool,
    wells: &'a [String],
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
        let schedule = &prepared.case.schedule;
        for event in schedule.events() {
            if let Event::Well(well, WellEvent::Tubing(Some(_))) = event {
                let name = &schedule.well_names[*well];
                return Err(RunError::Input(format!(
                    "well {name} has segments (WELSEGS), which are not differentiated"
                )));
            }
        }
        let (work, warnings, named) = Default::default();
        let mut watch = Self { work, warnings, approximate, wells: &schedule.well_names, named };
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

    pub fn has_seen_action(&self, name: &str) -> bool {
        self.named.contains(&(LogKind::ActionRun, name.into()))
    }

    fn omit(&mut self, what: String) -> Result<(), RunError> {
        if !self.approximate {
            return Err(RunError::Input(format!(
                "{what}; with `approximate`, the gradient holds that fixed"
            )));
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
        if let Some(well) = report.wells.iter().position(|well| well.mode == WellMode::Group) {
            return Err(RunError::Input(format!(
                "well {} is under group control (GCONPROD, GCONINJE) at day {:.4}, which is not differentiated",
                self.wells[well],
                report.time / DAY
            )));
        }
        Ok(())
    }

    fn log(&mut self, entry: LogEntry) -> Result<(), RunError> {
        let LogEntry { time, kind, name, message } = &entry;
        let owner = match kind {
            LogKind::ActionRun => Some("action"),
            LogKind::WellClosed
            | LogKind::ConnectionClosed
            | LogKind::WellOpened
            | LogKind::ConnectionOpened => Some("well"),
            _ => None,
        };
        if let Some(owner) = owner.filter(|_| self.named.insert((*kind, name.clone()))) {
            let day = time / DAY;
            self.omit(format!("the time of an event is not differentiated: {owner} {name} at day {day:.4}: {message}"))?;
        }
        Ok(())
    }

    fn warning(&mut self, message: &str) {
        self.warnings.push(message.into());
    }
}
