//! The work that a run took.

use crate::layout::solver::PHASES;
use crate::{Result, ResultFile};
use permea_physics::report::Seconds;

/// Iterations and seconds include those of cut steps.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SolverSummary {
    /// The resolved settings, as TOML.
    pub settings: String,
    pub threads: usize,
    /// Accepted steps.
    pub time_steps: usize,
    pub cut_steps: usize,
    pub newton_iterations: usize,
    pub linear_iterations: usize,
    pub wasted_newton_iterations: usize,
    pub wasted_linear_iterations: usize,
    /// Wall time from the file's creation to its last commit.
    pub seconds: f64,
    pub seconds_by_phase: Seconds,
}

impl ResultFile {
    /// The estimated time-step error of the field totals, as a share. The first release stored none.
    pub fn time_error(&self) -> Option<f64> {
        self.number("solver", "time_error").ok()
    }

    pub fn solver(&self) -> Result<SolverSummary> {
        let accepted: Vec<usize> = self.array("solver/attempts/accepted")?;
        let wasted = |name: &str| -> Result<usize> {
            let counts: Vec<usize> = self.array(&format!("solver/attempts/{name}"))?;
            Ok(counts
                .iter()
                .zip(&accepted)
                .filter(|(_, kept)| **kept == 0)
                .map(|(count, _)| count)
                .sum())
        };
        let [assembly, linear_setup, linear_solve, update] = PHASES.map(|phase| -> Result<f64> {
            Ok(self
                .array::<f64>(&format!("solver/attempts/{phase}_seconds"))?
                .iter()
                .fold(0.0, |sum, each| sum + each))
        });
        Ok(SolverSummary {
            settings: self.text("solver", "settings")?,
            threads: self.count("solver", "threads")?,
            time_steps: self.count("solver", "time_steps")?,
            cut_steps: self.count("solver", "cut_steps")?,
            newton_iterations: self.count("solver", "newton_iterations")?,
            linear_iterations: self.count("solver", "linear_iterations")?,
            wasted_newton_iterations: wasted("newton_iterations")?,
            wasted_linear_iterations: wasted("linear_iterations")?,
            seconds: self.number("solver", "seconds")?,
            seconds_by_phase: Seconds {
                assembly: assembly?,
                linear_setup: linear_setup?,
                linear_solve: linear_solve?,
                update: update?,
            },
        })
    }
}
