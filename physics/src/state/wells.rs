//! What the run does to single wells between time steps: it closes them, tests them, and scales
//! them to a productivity index.

use super::State;
use crate::case::Phase;
use crate::facility::{Closure, Trial};
use crate::parameters::Parameters;
use crate::report::{LogEntry, LogKind};
use crate::schedule::Decision;
use crate::units::{DAY, Quantity};

/// As a share of the run so far, the shortest wait for a test that a step is made to end at.
const SHORTEST_WAIT: f64 = 0.01;
/// In seconds: times that differ by less are the same but for rounding.
const ROUNDING: f64 = 1e-3;

impl State {
    /// At the end of a step of this length.
    pub(crate) fn close(
        &mut self,
        parameters: &Parameters,
        Closure { well, cell, reason, follow_on, ends_run, is_from_start }: Closure,
        why: &str,
        length: f64,
    ) -> Vec<LogEntry> {
        let time = if is_from_start { self.time - length } else { self.time };
        if let Some(cell) = cell {
            self.decide(parameters, Decision::WorkOver { well, cell, time });
            let message = format!("{} closed: {why}", connection(cell));
            return vec![self.entry(parameters, LogKind::ConnectionClosed, well, message)];
        }
        self.decide(parameters, Decision::Close { well, reason, time });
        let mut log =
            vec![self.entry(parameters, LogKind::WellClosed, well, format!("closed: {why}"))];
        if let Some(next) = follow_on {
            self.decide(parameters, Decision::OpenWell(next));
            let message =
                format!("opened: it follows on {}", parameters.outline.schedule.well_names[well]);
            log.push(self.entry(parameters, LogKind::WellOpened, next, message));
        }
        if ends_run {
            self.decide(parameters, Decision::EndRun);
            let message = "its closure ends the run with this report step".into();
            log.push(self.entry(parameters, LogKind::RunEnded, well, message));
        }
        log
    }

    /// Whether the report step is complete in which a closure has ended the run.
    pub fn has_ended_early(&self, parameters: &Parameters) -> bool {
        let mut latest =
            self.decisions.iter().rev().take_while(|(step, _)| *step == self.report_step);
        self.completed(parameters) > self.report_step
            && latest.any(|(_, it)| *it == Decision::EndRun)
    }

    /// Does what is due before the next time step.
    pub fn attend_to_wells(&mut self, parameters: &Parameters) -> Vec<LogEntry> {
        let mut log = Vec::new();
        for well in 0..self.schedule.state().wells.len() {
            if let Some(target) = self.schedule.state().wells[well].productivity_target {
                log.push(self.scale(parameters, well, target));
            }
            let wait = self.schedule.well(well).wait_for_test();
            if wait.is_some_and(|(since, interval)| {
                self.time > since && self.time + ROUNDING >= since + interval
            }) {
                log.extend(self.test(parameters, well));
            }
        }
        log
    }

    /// When the next step must end: for a test, or else at `report_time`.
    pub fn next_stop(&self, report_time: f64) -> f64 {
        let waits = (0..self.schedule.state().wells.len())
            .filter_map(|well| self.schedule.well(well).wait_for_test());
        let tests =
            waits.map(|(since, interval)| since + interval.max(SHORTEST_WAIT * since).max(DAY));
        let between = |&time: &f64| time > self.time + ROUNDING && time < report_time - ROUNDING;
        tests.filter(between).fold(report_time, f64::min)
    }

    fn scale(&mut self, parameters: &Parameters, well: usize, target: [f64; 3]) -> LogEntry {
        let input = &self.schedule.state().wells[well];
        let found = self.on_trial(parameters, |trial| trial.productivity_index(well, input));
        let found = parameters.ranks.combine(found, Option::or);
        let (factor, message) = match found
            .filter(|&(phase, index)| (target[phase as usize] / index).is_normal())
        {
            Some((phase, index)) => {
                let quantity = if phase == Phase::Gas {
                    Quantity::GasProductivity
                } else {
                    Quantity::Productivity
                };
                let target = target[phase as usize];
                let [from, to] =
                    [index, target].map(|it| parameters.outline.units.show(quantity, it));
                (
                    target / index,
                    format!("its productivity index for {} goes from {from} to {to}", phase.name()),
                )
            }
            None => (1.0, "keeps its connection factors: its preferred phase flows in none".into()),
        };
        self.decide(parameters, Decision::ScaleToProductivity { well, factor });
        self.entry(parameters, LogKind::ProductivitySet, well, message)
    }

    fn test(&mut self, parameters: &Parameters, well: usize) -> Vec<LogEntry> {
        let scheduled = self.schedule.well(well);
        let fill = |input: &mut _| self.schedule.rules.fill_well(well, input);
        let (is_closed, (input, cells)) = (scheduled.is_closed(), scheduled.on_trial(fill));
        let verdict = self.on_trial(parameters, |trial| match is_closed {
            true => trial.test_well(well, input, cells),
            false => trial.test_completions(well, input, cells),
        });
        let verdict = parameters.ranks.combine(verdict, Option::or);
        let verdict = verdict.unwrap_or_else(|| Err("it has no way to flow".into()));
        let (reopens, cells) = (is_closed && verdict.is_ok(), verdict.clone().unwrap_or_default());
        let entry = |kind, message| self.entry(parameters, kind, well, message);
        let opened = |what: String| format!("{what}opened: it has passed its test");
        let mut log =
            Vec::from_iter(reopens.then(|| entry(LogKind::WellOpened, opened(String::new()))));
        log.extend(
            cells
                .iter()
                .map(|&cell| entry(LogKind::ConnectionOpened, opened(connection(cell) + " "))),
        );
        let what = if is_closed { "stays closed" } else { "its closed completions stay so" };
        log.extend(verdict.err().map(|why| entry(LogKind::TestFailed, format!("{what}: {why}"))));
        self.decide(parameters, Decision::Test { well, time: self.time, reopens, cells });
        log
    }

    fn on_trial<R>(&self, parameters: &Parameters, work: impl FnOnce(&Trial) -> R) -> R {
        let Parameters { numbering, cells, outline, .. } = parameters;
        work(&Trial {
            locate: &|position| numbering.find(position).map(|at| (at, cells.rock[at].depth)),
            cell: &|at| self.properties(parameters, at),
            pvt: &|at| &cells.fluid.pvt[cells.rock[at].pvt_region as usize],
            conditions: self.in_place.field.conditions(),
            tables: &self.schedule.state().vfp_tables,
            scale: cells.scale,
            units: outline.units,
        })
    }

    fn entry(
        &self,
        parameters: &Parameters,
        kind: LogKind,
        well: usize,
        message: String,
    ) -> LogEntry {
        let name = parameters.outline.schedule.well_names[well].clone();
        LogEntry { time: self.time, kind, name, message }
    }
}

fn connection([i, j, k]: [usize; 3]) -> String {
    format!("connection ({}, {}, {})", i + 1, j + 1, k + 1)
}
