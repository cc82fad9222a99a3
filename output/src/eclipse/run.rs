//! The files of a running simulation. Each grows by whole steps, so that a viewer can follow it.

use super::header::Header;
use super::restart::{RestartStep, keyword};
use super::run_files::{RunFiles, remove_earlier};
use super::summary::{self, Entry};
use super::well_logs::{self, Log};
use super::{grid, run_restart};
use crate::layout::CellQuantity;
use crate::layout::solver::seconds;
use crate::{NamedArrays, Result, ResultFile};
use permea_physics::case::{Case, EclipseFiles, Group, Schedule};
use permea_physics::prepared::PreparedCase;
use permea_physics::report::{Attempt, CellState, StepReport};
use permea_physics::summary::{Effort, Kind, PERFORMANCE, Performance, Summary, Vector};
use permea_physics::units::Quantity;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, Default)]
pub struct RunOptions {
    /// Whether the restart file has its cells in double precision.
    pub is_precise: bool,
    /// A restart at every so many report steps, whatever the deck says.
    pub restart_interval: Option<usize>,
}

/// What the files need at a report time.
#[derive(Default)]
pub struct Wanted {
    pub restart: bool,
    pub well_logs: bool,
    /// The mnemonics of block vectors, for all cells.
    pub blocks: Vec<String>,
}

pub struct EclipseRun {
    out: RunFiles,
    options: RunOptions,
    files: EclipseFiles,
    header: Header,
    /// With its names only.
    schedule: Schedule,
    depths: Vec<f64>,
    quantities: Vec<(CellQuantity, f64)>,
    equilibrium: NamedArrays,
    restart_times: Vec<bool>,
    logs: BTreeMap<usize, Vec<Log>>,
    performance: Vec<Performance>,
    /// Each with the size of its unit.
    vectors: Vec<(Vector, f64)>,
    effort: Effort,
    last: StepReport,
    rows: usize,
    /// The report step, from 1, that the summary has last opened.
    opened: usize,
    /// What the deck asks for and does not get.
    pub warnings: Vec<String>,
}

impl EclipseRun {
    /// Removes the files of any earlier run, but for those that are `inputs`, and writes the grid's.
    pub fn create(
        base: &Path,
        prepared: &PreparedCase,
        result: &ResultFile,
        inputs: &[PathBuf],
        options: RunOptions,
    ) -> Result<Self> {
        let (case, header) = (&prepared.case, Header::of(result)?);
        let is_asked = |mnemonic| case.reporting.requests.iter().any(|it| it.mnemonic == mnemonic);
        let performance =
            Vec::from_iter(PERFORMANCE.into_iter().filter(|it| it.0 == "YEARS" || is_asked(it.0)));
        let (mut entries, mut vectors, all) =
            (Entry::of_run(&performance, &header), Vec::new(), Summary::new(case));
        let listed: Vec<_> = if case.reporting.requests.is_empty() {
            all.stored().collect()
        } else {
            all.asked().collect()
        };
        for vector in listed {
            let (size, units) = vector.unit(case.units);
            if let Some(entry) = Entry::new(vector.kind, vector.owner(), &units, &header) {
                entries.push(entry);
                vectors.push((vector, size));
            }
        }
        let (well_names, group_names) =
            (case.schedule.well_names.clone(), case.schedule.group_names.clone());
        let EclipseFiles { is_formatted, is_unified, .. } = case.reporting.files;
        let run = Self {
            out: RunFiles { base: base.into(), is_formatted, is_unified },
            options,
            files: case.reporting.files.clone(),
            schedule: Schedule { well_names, group_names, ..Schedule::default() },
            depths: prepared.grid.depth.clone(),
            quantities: CellQuantity::of(case)
                .into_iter()
                .map(|it| (it, it.unit(case).0))
                .collect(),
            equilibrium: prepared.equilibrium(),
            restart_times: run_restart::restart_times(case, &header),
            logs: well_logs::planned(case),
            performance,
            vectors,
            effort: Effort::new(case.start, case.units),
            last: StepReport::default(),
            rows: 0,
            opened: 0,
            warnings: warnings(case),
            header,
        };
        remove_earlier(base, inputs)?;
        // A grid that the deck reads stays as it is.
        if !run.out.path("EGRID").exists() {
            run.out.append("EGRID", |out| grid::egrid(result, &run.header, out))?;
        }
        run.out.append("INIT", |out| grid::init(result, &run.header, Some(case), out))?;
        if !run.files.is_dry_run {
            run.out.append("SMSPEC", |out| {
                summary::specification(&entries, &run.header, case.restart.as_ref(), out)
            })?;
        }
        Ok(run)
    }

    pub fn attempt(&mut self, attempt: &Attempt) {
        let solves = Vec::from_iter(attempt.iterations.iter().map(|it| it.linear_iterations));
        let times = [attempt.start_time, attempt.start_time + attempt.length];
        self.effort.add(times, attempt.failure.is_none(), &solves, seconds(attempt).iter().sum());
    }

    /// An accepted time step of this report step, which counts from 1.
    pub fn step(&mut self, report_step: usize, report: &StepReport) -> Result<()> {
        self.last.clone_from(report);
        if self.files.has_report_steps_only { Ok(()) } else { self.add_row(report_step) }
    }

    fn add_row(&mut self, report_step: usize) -> Result<()> {
        let mut values = vec![self.header.units.to_deck(Quantity::Time, self.last.time) as f32];
        values.extend(self.performance.iter().map(|(.., value)| value(&self.effort) as f32));
        values.extend(
            self.vectors
                .iter()
                .map(|(vector, size)| (vector.eclipse_value(&self.last) / size) as f32),
        );
        let opens = (std::mem::replace(&mut self.opened, report_step) != report_step)
            .then_some(report_step);
        self.rows += 1;
        self.out.append(&self.out.of_step("UNSMRY", ['S', 'A'], report_step), |out| {
            summary::row(self.rows - 1, opens, &values, out)
        })
    }

    /// Once this many report steps are complete.
    pub fn wanted(&self, completed: usize) -> Wanted {
        let every = self.options.restart_interval.map(|every| completed.is_multiple_of(every));
        let restart = every.unwrap_or(self.restart_times[completed]);
        let blocks =
            self.arrays(completed).into_iter().filter(|_| restart).map(|array| array.1.into());
        Wanted { restart, well_logs: self.logs.contains_key(&completed), blocks: blocks.collect() }
    }

    fn arrays(&self, completed: usize) -> BTreeSet<(&'static str, &'static str)> {
        let mnemonics = self
            .files
            .restart_arrays
            .at(completed.saturating_sub(1), None)
            .into_iter()
            .flat_map(|it| it.1);
        mnemonics.filter_map(|mnemonic| run_restart::arrays_of(mnemonic)).flatten().collect()
    }

    /// The cells and the past need be there only if they are wanted. `past` has the block vectors too.
    pub fn report_time(
        &mut self,
        (completed, time): (usize, f64),
        cells: &CellState,
        past: &NamedArrays,
        groups: &[Group],
    ) -> Result<()> {
        if self.files.has_report_steps_only && self.last.time > 0.0 {
            self.add_row(completed)?;
        }
        for log in self.logs.get(&completed).into_iter().flatten() {
            let flows = self.last.well_details.get(log.index);
            self.out.append("RFT", |out| {
                log.write(&self.header, time, (cells, &self.depths), flows, out)
            })?;
        }
        // A run that restarts has no wells' rates yet to store.
        if !self.wanted(completed).restart || (completed > 0 && self.last.time == 0.0) {
            return Ok(());
        }
        let scaled = |values: &[f64], size: f64| {
            Vec::from_iter(
                (0..self.depths.len())
                    .map(|cell| values.get(cell).map_or(0.0, |value| value / size)),
            )
        };
        let standing = self
            .quantities
            .iter()
            .map(|(it, size)| (keyword(&it.name()), scaled(it.values(cells), *size)));
        let further = self.arrays(completed).into_iter().filter_map(|(keyword, mnemonic)| {
            let size = self.header.units.unit(Kind::with_mnemonic(mnemonic)?.definition.quantity).0;
            Some((keyword.into(), scaled(past.get(&format!("cells/{mnemonic}"))?, size)))
        });
        let depth = |position| Some(self.depths[self.header.lattice.active_cell(position)?]);
        let step = RestartStep {
            number: self.files.is_unified.then_some(completed),
            time,
            wells: run_restart::wells(&self.schedule, &self.last, depth),
            groups: run_restart::groups(&self.schedule, &self.last, groups),
            cells: standing.chain(further).collect(),
            is_precise: self.options.is_precise,
            past,
            equilibrium: &self.equilibrium,
        };
        self.out.append(&self.out.of_step("UNRST", ['X', 'F'], completed), |out| {
            step.write(&self.header, out)
        })
    }
}

fn warnings(case: &Case) -> Vec<String> {
    let asked = case.reporting.files.restart_arrays.0.iter().flat_map(|change| &change.2);
    let lacking = BTreeSet::from_iter(
        asked.map(String::as_str).filter(|it| run_restart::arrays_of(it).is_none()),
    );
    let names = Vec::from_iter(lacking).join(", ");
    Vec::from_iter(
        (!names.is_empty())
            .then(|| format!("mnemonics of RPTRST that add nothing to the restart file: {names}")),
    )
}
