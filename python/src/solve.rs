//! The linear solvers and their preconditioners, on a matrix from SciPy.

use crate::error::{computation, input};
use crate::run::Options;
use crate::worker::{complete, or_all_cores, without_panic};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use permea::internal::Solved;
use permea_solvers::parallel::Team;
use permea_solvers::settings::Pressure;
use permea_solvers::sparse::GridPositions;
use permea_solvers::{Matrix, SolverError, SolverSettings};
use pyo3::prelude::*;
use sprs::CsMatI;
use std::array::from_fn;
use std::sync::{Mutex, PoisonError};

/// With fewer rows than this each, threads cost more than they save.
const ROWS_PER_THREAD: usize = 1000;

type Floats<'py> = PyReadonlyArray1<'py, f64>;
type Vector<'py> = Bound<'py, PyArray1<f64>>;

/// The attributes of Python's `Problem`: a matrix by rows, and how to solve it.
#[derive(FromPyObject)]
pub(crate) struct Given<'py> {
    indptr: PyReadonlyArray1<'py, u32>,
    indices: PyReadonlyArray1<'py, u32>,
    data: Floats<'py>,
    block_size: usize,
    grid: Option<[usize; 3]>,
    /// Of a run's own Jacobian: each cell's (i, j, k), and its accumulation term.
    cells: PyReadonlyArray1<'py, u32>,
    accumulation: Floats<'py>,
    options: Options,
}

/// A copy of that, which no other thread of Python can change.
struct Problem {
    scalars: CsMatI<f64, u32>,
    grid: Option<[usize; 3]>,
    cells: Vec<u32>,
    accumulation: Vec<f64>,
    settings: SolverSettings,
    team: Team,
}

impl Problem {
    fn new(given: Given) -> PyResult<Self> {
        let [start, columns, cells] =
            [given.indptr, given.indices, given.cells].map(|it| it.as_array().to_vec());
        let (size, values) = (start.len().saturating_sub(1), given.data.as_array().to_vec());
        let scalars = CsMatI::try_new((size, size), start, columns, values);
        let threads =
            or_all_cores(given.options.threads).min(size / given.block_size / ROWS_PER_THREAD);
        Ok(Self {
            scalars: scalars
                .map_err(|(.., cause)| input(format!("the matrix is damaged: {cause}")))?,
            grid: given.grid,
            cells,
            accumulation: given.accumulation.as_array().to_vec(),
            settings: given.options.settings(&toml::Table::new())?,
            team: Team::new(threads).map_err(computation)?,
        })
    }

    fn matrix<const N: usize>(&self) -> PyResult<Matrix<N>> {
        let mut matrix = Matrix::from_sprs(self.scalars.view()).map_err(of_solver)?;
        let blocks = self.accumulation.chunks_exact(N * N);
        matrix.accumulation = blocks.map(|a| from_fn(|i| from_fn(|j| a[N * i + j]))).collect();
        match (self.grid, self.cells.as_chunks().0.to_vec()) {
            (None, _) => Ok(matrix),
            (Some(grid), cells) if cells.is_empty() => matrix.on_grid(grid).map_err(of_solver),
            (Some(dimensions), cells) => {
                Ok(matrix.with_positions(GridPositions { dimensions, cells }))
            }
        }
    }

    fn solve<const N: usize>(self, b: Vec<Vec<f64>>, snapshots: Vec<Vec<f64>>) -> PyResult<Solved> {
        let settings = self.settings.clone();
        self.team.run(|| Ok(permea::internal::solve(self.matrix::<N>()?, b, snapshots, settings)))
    }

    fn preconditioner<const N: usize>(self) -> PyResult<Preconditioner> {
        let (matrix, mut method) = self.team.run(|| {
            let matrix = self.matrix::<N>()?;
            let mut method =
                self.settings.linear.preconditioner(matrix.pattern()).map_err(of_solver)?;
            method.refresh(&matrix).map_err(of_solver)?;
            PyResult::Ok((matrix, method))
        })?;
        let (is_linear, team) = (method.is_linear(), self.team);
        let apply = move |r: &[f64], z: &mut [f64]| team.run(|| method.apply(&matrix, r, z));
        Ok(Preconditioner { apply: Mutex::new(Box::new(apply)), is_linear })
    }
}

fn of_solver(error: SolverError) -> PyErr {
    if matches!(error, SolverError::Unsuitable(_)) { input(error) } else { computation(error) }
}

/// The solutions, the report as JSON, and whether the method does not fit the matrix.
#[pyfunction]
pub(crate) fn solve<'py>(
    py: Python<'py>,
    given: Given,
    right_sides: Vec<Floats>,
    snapshots: Vec<Floats>,
) -> PyResult<(Vec<Vector<'py>>, String, bool)> {
    let solve =
        [Problem::solve::<1>, Problem::solve::<2>, Problem::solve::<3>, Problem::solve::<4>];
    let (solve, problem) = (solve[given.block_size - 1], Problem::new(given)?);
    let window = match &problem.settings.linear.pressure {
        Pressure::Deflated(deflated) => deflated.window,
        _ => 0,
    };
    if snapshots.len() > window {
        let cause = "need linear.pressure=deflated, with a linear.pressure.window of as many";
        return Err(input(format!("{} snapshots {cause}", snapshots.len())));
    }
    let [b, snapshots] =
        [right_sides, snapshots].map(|all| all.iter().map(|it| it.as_array().to_vec()).collect());
    let Solved { solutions, report, is_unsuitable } =
        complete(py, 1, || solve(problem, b, snapshots))?;
    Ok((solutions.into_iter().map(|x| x.into_pyarray(py)).collect(), report, is_unsuitable))
}

type Apply = Box<dyn FnMut(&[f64], &mut [f64]) + Send>;

#[pyclass(frozen, module = "permea._core")]
pub(crate) struct Preconditioner {
    apply: Mutex<Apply>,
    #[pyo3(get)]
    is_linear: bool,
}

#[pymethods]
impl Preconditioner {
    #[new]
    fn new(py: Python, given: Given) -> PyResult<Self> {
        let build = [
            Problem::preconditioner::<1>,
            Problem::preconditioner::<2>,
            Problem::preconditioner::<3>,
            Problem::preconditioner::<4>,
        ];
        let (build, problem) = (build[given.block_size - 1], Problem::new(given)?);
        complete(py, 1, || build(problem))
    }

    /// `r` must have the matrix's length.
    fn apply<'py>(&self, py: Python<'py>, r: Floats) -> PyResult<Vector<'py>> {
        let r = r.as_array().to_vec();
        let mut z = vec![0.0; r.len()];
        py.detach(|| {
            let mut apply = self.apply.lock().unwrap_or_else(PoisonError::into_inner);
            without_panic(|| {
                apply(&r, &mut z);
                Ok(())
            })
        })?;
        Ok(z.into_pyarray(py))
    }
}
