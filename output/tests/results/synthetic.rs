//! A made-up run: each value is a formula of its step, so any file can be checked against it.

use permea_output::{
    Commit, NamedArrays, Result, ResultFile, ResultWriter, Resumable, RunInfo, Status, Stored,
};
use permea_physics::case::*;
use permea_physics::grid::Grid;
use permea_physics::report::*;
use permea_physics::units::{BAR, DAY};
use std::path::Path;

pub struct Run {
    pub case: Case,
    pub grid: Grid,
}

/// Each report step lasts 10 days and takes two time steps; every third has a cut one too.
impl Run {
    pub fn new(dimensions: [usize; 3], wells: &[&str], report_steps: usize) -> Self {
        let [nx, ny, nz] = dimensions;
        let cells = nx * ny * nz;
        let declare = |index: usize| {
            let events = well([index % nx, index / nx % ny], nz);
            events.map(move |event| Event::Well(index, event))
        };
        let step = |number| ReportStep {
            end_time: number as f64 * 10.0 * DAY,
            events: (0..wells.len()).filter(|_| number == 1).flat_map(declare).collect(),
        };
        let tops =
            CellArray::Values((0..cells).map(|cell| 1000.0 + (cell / (nx * ny)) as f64).collect());
        let geometry =
            Geometry::BlockCentred { sizes: [10.0, 10.0, 1.0].map(CellArray::Uniform), tops };
        let case = Case {
            title: "Made up".into(),
            phases: Phases { water: true, oil: true, ..Default::default() },
            grid: GridInput {
                dimensions,
                geometry,
                porosity: CellArray::Uniform(0.25),
                ..Default::default()
            },
            schedule: Schedule {
                rules: Default::default(),
                well_names: wells.iter().map(|&name| name.into()).collect(),
                group_names: vec!["FIELD".into()],
                steps: (1..=report_steps).map(step).collect(),
            },
            ..Default::default()
        };
        let grid = Grid {
            dimensions,
            global_index: (0..cells as u32).collect(),
            pore_volume: vec![25.0; cells],
            depth: vec![1000.0; cells],
            ..Grid::default()
        };
        Self { case, grid }
    }

    /// Writes what the file lacks, as `permea run --resume` does.
    pub fn complete(&self, path: &Path) -> Result<()> {
        let (mut writer, done) = self.open(path)?;
        (done + 1..=self.case.schedule.steps.len())
            .try_for_each(|number| self.report_step(&mut writer, number))?;
        writer.finish(Status::Complete, "")
    }

    /// A writer, and the number of report steps that its file already holds.
    pub fn open(&self, path: &Path) -> Result<(ResultWriter, usize)> {
        let info = RunInfo {
            settings: "[linear]\n".into(),
            threads: 2,
            fingerprint: fingerprint(),
            ..Default::default()
        };
        if let Some(stored) = Resumable::read(path)? {
            let state = checkpoint(stored.report_step);
            let is_whole =
                matches!(&stored.stored, Stored::Arrays { state: found, .. } if *found == state);
            assert!(is_whole, "a torn checkpoint");
            let writer = ResultWriter::resume(path, &self.case, &self.grid, info, &stored, state)?;
            return Ok((writer, stored.report_step));
        }
        let mut writer = ResultWriter::create(path, &self.case, &self.grid, info)?;
        writer.initial(InPlace { pressure: 300.0 * BAR, ..Default::default() }, Vec::new())?;
        writer.state(0.0, self.state(0))?;
        Ok((writer, 0))
    }

    pub fn report_step(&self, writer: &mut ResultWriter, number: usize) -> Result<()> {
        if number.is_multiple_of(3) {
            let failure = Failure { cause: format!("cut {number}"), cell: Some([0, 1, 2]) };
            writer.attempt(attempt(2 * number - 1, Some(failure)))?;
        }
        for step in [2 * number - 1, 2 * number] {
            writer.attempt(attempt(step, None))?;
            writer.step(self.step(step))?;
        }
        writer.log(entry(number))?;
        writer.state(number as f64 * 10.0 * DAY, self.state(number))?;
        let state = (!number.is_multiple_of(5)).then(|| checkpoint(number));
        writer.commit(Commit { report_step: number, state })
    }

    fn step(&self, step: usize) -> StepReport {
        let mut flows = Flows::default();
        flows.rate.produced = [step as f64 / DAY, 3.0 * step as f64 / DAY, 0.0];
        let well = |index| WellReport {
            bhp: (step + index) as f64 * BAR,
            mode: WellMode::Bhp,
            flows,
            observed: None,
            ..WellReport::default()
        };
        let wells = (0..self.case.schedule.well_names.len()).map(well).collect();
        StepReport {
            time: step as f64 * 5.0 * DAY,
            field: flows,
            wells,
            time_error: step as f64 / 1e3,
            ..Default::default()
        }
    }

    fn state(&self, number: usize) -> CellState {
        let cells = 0..self.grid.cell_count();
        let water: Vec<f64> =
            cells.clone().map(|cell| ((cell * cell + number) % 251) as f64 / 256.0).collect();
        let oil = water.iter().map(|water| 1.0 - water).collect();
        let pressure = cells.map(|cell| (cell + number) as f64 * BAR).collect();
        CellState { pressure, saturation: [water, oil, Vec::new()], ..Default::default() }
    }

    /// Checks a file against the formulas, as far as it goes. Returns how many time steps it has.
    pub fn verify(&self, path: &Path) -> usize {
        let result = ResultFile::open(path).unwrap();
        let times = result.times().unwrap();
        let counting =
            |from: usize, count: usize| (from..from + count).map(|n| n as f64).collect::<Vec<_>>();
        assert_eq!(times.iter().map(|day| day / 5.0).collect::<Vec<_>>(), counting(1, times.len()));
        for (index, name) in self.case.schedule.well_names.iter().enumerate().step_by(7) {
            let bhp = result.vector_at(&format!("wells/{name}/bhp")).unwrap();
            assert_eq!(bhp.values, counting(1 + index, times.len()));
        }
        for (number, day) in result.state_times().unwrap().into_iter().enumerate() {
            assert_eq!(day, 10.0 * number as f64);
            let pressure = result.state("pressure", number).unwrap();
            assert!(
                pressure.into_iter().map(f64::from).eq(counting(number, self.grid.cell_count()))
            );
        }
        let events = result.events().unwrap();
        assert!((times.len() / 2).abs_diff(events.len()) <= 1);
        for (event, LogEntry { time, kind, name, message }) in
            events.into_iter().zip((1..).map(entry))
        {
            assert_eq!(
                event,
                permea_output::Event { day: time / DAY, kind: kind.name().into(), name, message }
            );
        }
        assert_eq!(result.time_error(), (!times.is_empty()).then(|| times.len() as f64 / 1e3));
        let solver = result.solver().unwrap();
        let attempts = result.array::<f64>("solver/attempts/length").unwrap().len();
        assert_eq!(
            (solver.newton_iterations, solver.linear_iterations),
            (2 * attempts, 14 * attempts)
        );
        if result.status == Status::Complete {
            let report_steps = self.case.schedule.steps.len();
            assert_eq!(
                (times.len(), attempts),
                (2 * report_steps, 2 * report_steps + report_steps / 3)
            );
            assert_eq!(result.state_times().unwrap().len(), report_steps + 1);
        }
        times.len()
    }
}

fn well(head: [usize; 2], layers: usize) -> impl Iterator<Item = WellEvent> {
    let connection =
        move |k| WellConnection { diameter: 0.2, ..WellConnection::new([head[0], head[1], k]) };
    let connect = move |k| WellEvent::Connect {
        connection: connection(k).into(),
        depth: k as f64,
        is_inactive: false,
    };
    (0..layers).map(connect).chain([WellEvent::Head(head)])
}

/// Messages grow for a while, so that their column widens.
fn entry(report_step: usize) -> LogEntry {
    let kinds = [LogKind::StepCut, LogKind::WellClosed, LogKind::ControlSwitched];
    LogEntry {
        time: report_step as f64 * 10.0 * DAY,
        kind: kinds[report_step % 3],
        name: format!("W{report_step}"),
        message: "é".repeat(report_step.min(40) * 7) + "end",
    }
}

fn attempt(step: usize, failure: Option<Failure>) -> Attempt {
    let iteration = NewtonIteration { residual: 1.0, linear_iterations: 7, ..Default::default() };
    let start_time = (step - 1) as f64 * 5.0 * DAY;
    Attempt {
        start_time,
        length: 5.0 * DAY,
        failure,
        iterations: vec![iteration; 2],
        ..Default::default()
    }
}

/// Its length varies, so that slots are both reused and outgrown.
pub fn checkpoint(report_step: usize) -> NamedArrays {
    let long = vec![report_step as f64; 2500 + report_step % 7 * 190];
    let arrays = [("cells/long", long), ("empty", Vec::new()), ("wells/./%//bhp", vec![0.1, -2.0])];
    arrays.map(|(name, values)| (name.into(), values)).into()
}

pub fn fingerprint() -> NamedArrays {
    [("grid".into(), vec![7.0, 8.0])].into()
}
