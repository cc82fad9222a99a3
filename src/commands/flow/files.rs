//! Follows a run into ECLIPSE's files and the PRT file.

use super::flags::Flags;
use crate::commands::Failure;
use crate::commands::options::say;
use crate::commands::run::Follower;
use chrono::TimeDelta;
use permea::internal::Leader;
use permea_output::{EclipseRun, PrintFile, Result, ResultFile, RunOptions};
use permea_physics::case::EclipseFiles;
use permea_physics::prepared::PreparedCase;
use permea_physics::report::{Attempt, LogEntry, StepReport};
use permea_physics::units::DAY;
use std::path::{Path, PathBuf};

pub(super) struct Files {
    /// Their path, without an ending.
    pub base: PathBuf,
    pub print_file: PrintFile,
    /// `None` writes only the PRT file and the result file.
    options: Option<RunOptions>,
    eclipse: Option<EclipseRun>,
    asked: EclipseFiles,
    families: Vec<String>,
    start: chrono::NaiveDateTime,
    /// What was in place at the start.
    first: StepReport,
    completed: usize,
    /// The time steps and the Newton iterations of this report step.
    work: [usize; 2],
}

impl Files {
    pub fn new(base: PathBuf, flags: &Flags, print_file: PrintFile) -> Self {
        let (asked, families, start, first) = Default::default();
        let options = flags.writes_eclipse_files.then_some(flags.options);
        Self {
            base,
            print_file,
            options,
            eclipse: None,
            asked,
            families,
            start,
            first,
            completed: 0,
            work: [0; 2],
        }
    }

    fn move_to(&mut self, time: f64) {
        let date = TimeDelta::try_seconds(time.round() as i64)
            .and_then(|it| self.start.checked_add_signed(it));
        self.print_file.now = (time / DAY, date.unwrap_or(self.start));
    }

    /// Returns whether there was a restart.
    fn write(&mut self, simulator: &Leader, balance: usize) -> Result<bool> {
        let own = simulator.own();
        if balance > 0 {
            let reports = [&simulator.standing_report(), &self.first];
            self.print_file.balance(
                self.completed,
                reports,
                (balance, &self.families),
                own.parameters().outline.units,
            )?;
        }
        let Some(eclipse) = self.eclipse.as_mut().filter(|_| !self.asked.is_dry_run) else {
            return Ok(false);
        };
        let wanted = eclipse.wanted(self.completed);
        let cells = if wanted.restart || wanted.well_logs {
            simulator.cell_state()
        } else {
            Default::default()
        };
        let past = if wanted.restart { simulator.past(&wanted.blocks) } else { Default::default() };
        eclipse.report_time((self.completed, own.time()), &cells, &past, own.groups())?;
        Ok(wanted.restart)
    }
}

impl Follower for Files {
    fn start(
        &mut self,
        prepared: &PreparedCase,
        (result, inputs): (&Path, &[PathBuf]),
        simulator: &Leader,
    ) -> std::result::Result<bool, Failure> {
        let case = &prepared.case;
        (self.asked, self.start) = (case.reporting.files.clone(), case.start);
        self.families = case.reporting.families.iter().map(|family| family.name.clone()).collect();
        (self.first, self.completed) = (simulator.standing_report(), simulator.own().completed());
        self.move_to(simulator.own().time());
        if let Some(options) = self.options {
            let eclipse = EclipseRun::create(
                &self.base,
                prepared,
                &ResultFile::open(result)?,
                inputs,
                options,
            )?;
            for warning in &self.eclipse.insert(eclipse).warnings {
                say(format!("warning: {warning}"));
                self.print_file.warning(warning)?;
            }
        }
        self.write(simulator, self.asked.initial_balance)?;
        Ok(!self.asked.is_dry_run)
    }

    fn attempt(&mut self, attempt: &Attempt) {
        self.work = [
            self.work[0] + usize::from(attempt.failure.is_none()),
            self.work[1] + attempt.iterations.len(),
        ];
        self.eclipse.iter_mut().for_each(|eclipse| eclipse.attempt(attempt));
    }

    fn step(&mut self, report: &StepReport) -> Result<()> {
        self.move_to(report.time);
        self.eclipse.as_mut().map_or(Ok(()), |eclipse| eclipse.step(self.completed + 1, report))
    }

    fn log(&mut self, LogEntry { time, name, message, .. }: &LogEntry) -> Result<()> {
        self.move_to(*time);
        self.print_file.message(format!("{name} {message}").trim_start())
    }

    fn warning(&mut self, message: &str) {
        // A file that cannot be written shows with the next report step.
        let _ = self.print_file.warning(message);
    }

    fn report_time(&mut self, simulator: &Leader) -> Result<bool> {
        let balance = self.asked.balances.at(self.completed, None).map_or(0, |change| *change.1);
        self.completed = simulator.own().completed();
        self.move_to(simulator.own().time());
        let ([steps, iterations], (day, date)) =
            (std::mem::take(&mut self.work), self.print_file.now);
        self.print_file.print(&format!(
            "Report step {} ends at day {day}, date = {}, after {steps} time steps and {iterations} Newton iterations\n",
            self.completed,
            date.format("%d-%b-%Y"),
        ))?;
        self.write(simulator, balance)
    }
}
