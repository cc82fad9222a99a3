//! Writes chosen linear systems as Matrix Market files, for `permea solve` and other programs.

use crate::commands::Failure;
use permea::internal::{Jacobian, LinearSystem};
use permea_output::write_file;
use permea_solvers::Matrix;
use permea_solvers::market::{write_matrix, write_vectors};
use permea_solvers::precondition::two_stage::{Decoupling, pressure_system};
use std::path::PathBuf;

#[derive(Clone, clap::Args)]
pub(super) struct SystemOptions {
    /// Write Jacobians, their pressure matrices and right-hand sides to this folder
    #[arg(long, value_name = "FOLDER")]
    pub(super) write_systems: Option<PathBuf>,

    /// The Newton iterations, counted from 1 over the run, whose systems are written
    #[arg(
        long,
        value_name = "N,N,...",
        value_delimiter = ',',
        default_value = "1",
        requires = "write_systems"
    )]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    systems: Vec<u64>,
}

impl SystemOptions {
    pub(super) fn check(&self, ranks: usize) -> Result<(), Failure> {
        if self.write_systems.is_some() && ranks > 1 {
            return Err(Failure::input(
                "--write-systems needs the whole Jacobian, so it cannot run across MPI ranks",
            ));
        }
        Ok(())
    }
}

pub(super) struct SystemWriter {
    options: SystemOptions,
    decoupling: Decoupling,
    seen: u64,
}

impl SystemWriter {
    pub(super) fn new(options: &SystemOptions, decoupling: Decoupling) -> Self {
        Self { options: options.clone(), decoupling, seen: 0 }
    }

    pub(super) fn observe(&mut self, system: LinearSystem) -> Result<(), String> {
        self.seen += 1;
        let Some(folder) = &self.options.write_systems else { return Ok(()) };
        if !self.options.systems.contains(&self.seen) {
            return Ok(());
        }
        let path = |name: &str| folder.join(format!("{name}-{}.mtx", self.seen));
        let written = match system.jacobian {
            Jacobian::One(jacobian) => self.write(jacobian, system.residual, path),
            Jacobian::Two(jacobian) => self.write(jacobian, system.residual, path),
            Jacobian::Three(jacobian) => self.write(jacobian, system.residual, path),
        };
        written.map_err(|error| error.to_string())
    }

    /// A warning, if the run ended before an iteration that was asked for.
    pub(super) fn shortfall(&self) -> Option<String> {
        let missed = self.options.systems.iter().find(|&&number| number > self.seen)?;
        self.options.write_systems.as_ref()?;
        Some(format!("the run has {} Newton iterations, so there is no system {missed}", self.seen))
    }

    fn write<const N: usize>(
        &self,
        jacobian: &Matrix<N>,
        residual: &[f64],
        path: impl Fn(&str) -> PathBuf,
    ) -> permea_output::Result<()> {
        write_file(&path("jacobian"), |file| write_matrix(file, jacobian))?;
        write_file(&path("jacobian-rhs"), |file| write_vectors(file, &[residual]))?;
        let (pressure, right) = pressure_system(self.decoupling, jacobian, residual);
        write_file(&path("pressure"), |file| write_matrix(file, &pressure))?;
        write_file(&path("pressure-rhs"), |file| write_vectors(file, &[right]))
    }
}
