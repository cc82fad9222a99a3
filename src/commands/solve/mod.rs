//! `permea solve`: one linear system from Matrix Market files, under one or several settings.

mod in_memory;
mod print;
mod system;

pub use in_memory::{Solved, solve};

use super::Failure;
use super::ineffective::{self, Task, Trial};
use super::options::{SettingOptions, combinations};
use super::profile::plot;
use permea_solvers::SolverSettings;
use permea_solvers::market::{self, Contents, MarketError};
use permea_solvers::parallel::Team;
use permea_solvers::settings::Pressure;
use std::collections::BTreeSet;
use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};
use system::{Attempt, System};

/// Solve a linear system given in Matrix Market files
#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The square matrix
    #[arg(value_name = "A.mtx")]
    matrix: PathBuf,

    /// The right-hand side; several columns are solved in turn [default: all ones]
    #[arg(long, value_name = "B.mtx")]
    rhs: Option<PathBuf>,

    /// Write the solution here, if the solve converges
    #[arg(long, value_name = "X.mtx", conflicts_with = "vary")]
    solution: Option<PathBuf>,

    /// Solutions of like systems, one to a column, for linear.pressure=deflated
    #[arg(long, value_name = "Z.mtx")]
    snapshots: Option<PathBuf>,

    /// Treat the matrix as a Jacobian with N unknowns to a cell, the pressure first
    /// [default: what `permea run` noted in the file, or 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=4))]
    block_size: Option<u8>,

    /// The grid behind the rows, x fastest, for the line and separable methods
    #[arg(long, value_name = "NX,NY,NZ", value_parser = dimensions)]
    grid: Option<[usize; 3]>,

    /// Solver settings: a preset, or a TOML file
    #[arg(long, value_name = "PRESET|FILE.toml")]
    solver: Option<String>,

    /// Solve once with each value of a setting; several give every combination
    #[arg(long, value_name = "KEY=A,B,C")]
    vary: Vec<String>,

    #[command(flatten)]
    settings: SettingOptions,

    /// Draw each setting's residual against the iteration
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    /// Print JSON: an object, or with --vary a list of them
    #[arg(long)]
    json: bool,
}

/// One choice of settings.
struct Variant {
    /// The values that `--vary` gave it.
    name: String,
    settings: SolverSettings,
}

pub(crate) fn execute(arguments: Arguments) -> Result<(), Failure> {
    let variants = arguments.variants()?;
    arguments.check_outputs()?;
    let team = Team::new(arguments.settings.start_threads()).map_err(Failure::computation)?;
    let contents = read(&arguments.matrix, Ok)?;
    let block_size = arguments.block_size.map(usize::from).or(contents.block_size());
    let block_size = block_size.unwrap_or(1);
    let settings = variants.iter().map(|variant| &variant.settings).collect();
    let trial = Trial { task: Task::Solve, block_size, settings };
    let warned = trial.warn(&arguments.settings.set, &arguments.vary);
    let attempts = match block_size {
        1 => arguments.attempt::<1>(contents, &variants, &team),
        2 => arguments.attempt::<2>(contents, &variants, &team),
        3 => arguments.attempt::<3>(contents, &variants, &team),
        4 => arguments.attempt::<4>(contents, &variants, &team),
        size => Err(in_file(&arguments.matrix, format!("block size {size} is outside 1 to 4"))),
    }?;
    warn_of_twins(&variants, &attempts, &warned);

    if let (Some(path), [Attempt { fault: None, solutions, .. }]) =
        (&arguments.solution, &attempts[..])
    {
        permea_output::write_file(path, |file| market::write_vectors(file, solutions))?;
    }
    let plotted = arguments.write_plot(&variants, &attempts);
    let verdict = verdict(&variants, &attempts);
    let printed = match (&attempts[..], arguments.vary.is_empty()) {
        ([attempt], true) if attempt.is_unsuitable() => Ok(()),
        ([attempt], true) => print::one(&variants[0], attempt, arguments.json),
        _ => print::several(&variants, &attempts, arguments.json),
    };
    verdict.and(printed.map_err(Failure::from)).and(plotted)
}

impl Arguments {
    fn variants(&self) -> Result<Vec<Variant>, Failure> {
        let variant = |choice: Vec<String>| {
            let (deck, solver) = (toml::Table::new(), self.solver.as_deref());
            let settings = self.settings.resolve_varied(&deck, solver, &choice)?;
            Ok(Variant { name: choice.join(" "), settings })
        };
        combinations(&self.vary)?.into_iter().map(variant).collect()
    }

    fn check_outputs(&self) -> Result<(), Failure> {
        if let Some(path) = self.plot.as_ref().filter(|_| self.plot == self.solution) {
            return Err(in_file(path, "the plot would overwrite the solution"));
        }
        let settings = self.solver.as_ref().map(PathBuf::from);
        let inputs = [&self.rhs, &self.snapshots, &settings].into_iter().flatten();
        let inputs: Vec<_> = inputs.chain([&self.matrix]).flat_map(fs::canonicalize).collect();
        for (path, name) in [(&self.solution, "solution"), (&self.plot, "plot")] {
            let Some(path) = path else { continue };
            if fs::canonicalize(path).is_ok_and(|path| inputs.contains(&path)) {
                return Err(in_file(path, format!("the {name} would overwrite an input")));
            }
            permea_output::check_output(path)?;
        }
        Ok(())
    }

    fn write_plot(&self, variants: &[Variant], attempts: &[Attempt]) -> Result<(), Failure> {
        let Some(path) = &self.plot else { return Ok(()) };
        let unvaried =
            self.solver.as_deref().into_iter().chain(self.settings.set.iter().map(|s| &**s));
        let unvaried = unvaried.collect::<Vec<_>>().join(" ");
        let methods = variants.iter().zip(attempts).map(|(variant, attempt)| plot::Method {
            name: [&variant.name, &unvaried]
                .into_iter()
                .find(|name| !name.is_empty())
                .map_or("default", |name| name),
            has_failed: attempt.fault.is_some(),
            profile: &attempt.profile,
        });
        let has_several = attempts.iter().any(|each| each.profile.residual_history.len() > 1);
        let matrix = self.matrix.file_name().unwrap_or_default().display();
        let title = |place: usize| match has_several {
            true => format!("{matrix}, right-hand side {}", place + 1),
            false => matrix.to_string(),
        };
        Ok(plot::write(path, &methods.collect::<Vec<_>>(), title)?)
    }

    fn attempt<const N: usize>(
        &self,
        contents: Contents,
        variants: &[Variant],
        team: &Team,
    ) -> Result<Vec<Attempt>, Failure> {
        let mut matrix = contents.matrix::<N>().map_err(|error| in_file(&self.matrix, error))?;
        if let Some(dimensions) = self.grid {
            matrix = matrix.on_grid(dimensions).map_err(|error| in_file(&self.matrix, error))?;
        }
        let length = N * matrix.row_count();
        let vectors = |path: &PathBuf| read(path, |contents| contents.vectors(length));
        let right_sides = self.rhs.as_ref().map_or(Ok(vec![vec![1.0; length]]), vectors)?;
        let snapshots = self.snapshots.as_ref().map_or(Ok(Vec::new()), vectors)?;
        check_snapshots(snapshots.len(), variants)?;

        let system = System { matrix, right_sides, snapshots };
        Ok(variants.iter().map(|variant| team.run(|| system.solve(&variant.settings))).collect())
    }
}

fn warn_of_twins(variants: &[Variant], attempts: &[Attempt], warned: &BTreeSet<String>) {
    for (index, attempt) in attempts.iter().enumerate() {
        let is_twin = |first: &Attempt| {
            first.profile.repeats(&attempt.profile)
                && first.fault.is_some() == attempt.fault.is_some()
        };
        if let Some(first) = attempts[..index].iter().position(is_twin) {
            let twins = [&variants[first], &variants[index]];
            let [a, b] =
                twins.map(|twin| toml::Table::try_from(&twin.settings).unwrap_or_default());
            ineffective::warn_of_twins([(&twins[0].name, &a), (&twins[1].name, &b)], warned);
        }
    }
}

/// No snapshot may go unused in silence.
fn check_snapshots(count: usize, variants: &[Variant]) -> Result<(), Failure> {
    let window = |variant: &Variant| match &variant.settings.linear.pressure {
        Pressure::Deflated(deflated) => Some(deflated.window),
        _ => None,
    };
    match variants.iter().filter_map(window).min() {
        None if count > 0 => Err(Failure::input("--snapshots needs linear.pressure=deflated")),
        Some(window) if window < count => Err(Failure::input(format!(
            "{count} snapshots do not fit a window of {window}: raise linear.pressure.window"
        ))),
        _ => Ok(()),
    }
}

/// Fails if any attempt did. A method that does not fit the matrix is wrong usage.
fn verdict(variants: &[Variant], attempts: &[Attempt]) -> Result<(), Failure> {
    let explain = |(variant, attempt): (&Variant, &Attempt)| {
        let separator = if variant.name.is_empty() { "" } else { ": " };
        Some(format!("{}{separator}{}", variant.name, attempt.fault.as_ref()?))
    };
    let causes: Vec<String> = variants.iter().zip(attempts).filter_map(explain).collect();
    match causes.join("\nerror: ") {
        message if message.is_empty() => Ok(()),
        message if attempts.iter().any(Attempt::is_unsuitable) => Err(Failure::input(message)),
        message => Err(Failure::computation(message)),
    }
}

fn read<T>(
    path: &Path,
    take: impl FnOnce(Contents) -> Result<T, MarketError>,
) -> Result<T, Failure> {
    let bytes = fs::read(path).map_err(|error| in_file(path, error))?;
    market::read(&bytes).and_then(take).map_err(|error| in_file(path, error))
}

fn in_file(path: &Path, cause: impl Display) -> Failure {
    Failure::input(format!("{}: {cause}", path.display()))
}

fn dimensions(text: &str) -> Result<[usize; 3], &'static str> {
    let numbers: Result<Vec<usize>, _> = text.split([',', 'x']).map(|n| n.trim().parse()).collect();
    match numbers.as_deref() {
        Ok(&[nx, ny]) => Ok([nx, ny, 1]),
        Ok(&[nx, ny, nz]) => Ok([nx, ny, nz]),
        _ => Err("write two or three whole numbers, as in 60,220,85"),
    }
}
