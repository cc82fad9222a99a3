//! The table that ends a run: production, work done, work wasted and time by phase.

use permea::internal::Leader;
use permea_physics::case::Phase;
use permea_physics::parameters::Outline;
use permea_physics::report::{Attempt, StepReport};
use permea_physics::units::{DAY, Quantity};
use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

const WORK: [&str; 4] =
    ["time steps", "Newton iterations", "linear iterations", "local iterations"];
const PHASES: [&str; 6] =
    ["reading and set-up", "assembly", "linear set-up", "linear solve", "update", "output"];

pub(super) struct Summary {
    started: Instant,
    ranks: usize,
    threads: usize,
    cells: usize,
    last: StepReport,
    /// As in `WORK`: in all, and in the steps that were cut.
    done: [usize; 4],
    wasted: [usize; 4],
    /// As in `PHASES`, whose last takes whatever is left.
    seconds: [f64; 6],
}

impl Summary {
    pub(super) fn new(started: Instant, simulator: &Leader) -> Self {
        Self {
            started,
            ranks: simulator.ranks(),
            threads: simulator.own().team().threads(),
            cells: simulator.cell_count(),
            last: simulator.standing_report(),
            done: [0; 4],
            wasted: [0; 4],
            seconds: [started.elapsed().as_secs_f64(), 0.0, 0.0, 0.0, 0.0, 0.0],
        }
    }

    pub(super) fn count(&mut self, attempt: &Attempt) {
        let linear = attempt.iterations.iter().map(|iteration| iteration.linear_iterations).sum();
        let work = [1, attempt.iterations.len(), linear, attempt.local_iterations];
        for (kind, count) in work.into_iter().enumerate() {
            self.done[kind] += count;
            self.wasted[kind] += if attempt.failure.is_some() { count } else { 0 };
        }
        let spent = attempt.seconds;
        let spent = [spent.assembly, spent.linear_setup, spent.linear_solve, spent.update];
        self.seconds[1..].iter_mut().zip(spent).for_each(|(sum, seconds)| *sum += seconds);
    }

    pub(super) fn note(&mut self, report: &StepReport) {
        let &StepReport { time, field, in_place, mass_balance, .. } = report;
        self.last = StepReport { time, field, in_place, mass_balance, ..StepReport::default() };
    }

    pub(super) fn print(
        mut self,
        out: &mut dyn Write,
        title: &str,
        case: &Outline,
        output: &Path,
    ) -> io::Result<()> {
        let StepReport { time, field, in_place, mass_balance, .. } = self.last;
        let (size, unit) = case.units.unit(Quantity::Pressure);
        if !title.is_empty() {
            writeln!(out, "{title}")?;
        }
        writeln!(
            out,
            "{} cells after {} days, at {:.1} {unit}",
            self.cells,
            time / DAY,
            in_place.pressure / size
        )?;

        writeln!(
            out,
            "\n{:20}{:>14}{:>14}{:>14}{:>14}",
            "", "produced", "injected", "in place", "mass balance"
        )?;
        for phase in case.phases.present() {
            let volume =
                if phase == Phase::Gas { Quantity::GasVolume } else { Quantity::LiquidVolume };
            let ((size, unit), c) = (case.units.unit(volume), phase as usize);
            write!(out, "{:20}", format!("{}, {unit}", phase.name()))?;
            for volumes in [field.total.produced, field.total.injected, in_place.amount] {
                write!(out, "{:14.1}", volumes[c] / size)?;
            }
            writeln!(out, "{:14.1e}", mass_balance[c])?;
        }

        writeln!(out, "\n{:20}{:>14}{:>14}", "", "in all", "wasted")?;
        for (kind, name) in WORK.iter().enumerate() {
            writeln!(out, "{name:20}{:14}{:14}", self.done[kind], self.wasted[kind])?;
        }

        let total = self.started.elapsed().as_secs_f64();
        self.seconds[5] = total - self.seconds.iter().sum::<f64>();
        writeln!(out, "\n{:20}{:>14}{:>14}", "", "seconds", "share")?;
        for (name, seconds) in PHASES.iter().zip(self.seconds) {
            writeln!(out, "{name:20}{seconds:14.3}{:13.0}%", 100.0 * seconds / total)?;
        }
        let threads =
            if self.threads == 1 { "1 thread".into() } else { format!("{} threads", self.threads) };
        let ranks =
            if self.ranks > 1 { format!(" on each of {} ranks", self.ranks) } else { "".into() };
        writeln!(out, "{:20}{total:14.3}{threads:>14}{ranks}", "total")?;
        writeln!(out, "\nThe results are in {}.", output.display())
    }
}
