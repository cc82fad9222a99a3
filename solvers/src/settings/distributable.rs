//! Which linear solvers can span ranks.

use super::LinearSettings;
use crate::SolverError;
use crate::precondition::two_stage::Scheme;
use serde::Serialize;

const METHODS: [&str; 3] = ["gmres", "fgmres", "bicgstab"];
const SMOOTHERS: [&str; 5] = ["ilu", "dilu", "richardson", "block-jacobi", "ischur"];
const PRESSURES: [&str; 4] = ["amg", "ilu", "block-jacobi", "ischur"];

/// Refuses, by name, a method that these settings use on blocks of this size and that cannot.
pub fn check_distributable(
    settings: &LinearSettings,
    block_size: usize,
) -> Result<(), SolverError> {
    if let Some(method) = &settings.method {
        check("method", method, &METHODS)?;
    }
    if settings.scheme != Scheme::SingleStage {
        check("pressure", &settings.pressure, &PRESSURES)?;
    }
    match settings.scheme {
        Scheme::SingleStage => check("smoother", &settings.smoother, &SMOOTHERS),
        Scheme::Combinative if block_size > 1 => check("smoother", &settings.smoother, &SMOOTHERS),
        _ => Ok(()),
    }
}

fn check(key: &str, choice: &impl Serialize, able: &[&str]) -> Result<(), SolverError> {
    let choice = toml::Value::try_from(choice).expect("settings are plain tables");
    let name = choice.get("kind").unwrap_or(&choice).as_str().unwrap_or_default();
    if able.contains(&name) {
        return Ok(());
    }
    Err(SolverError::Unsuitable(format!(
        "`{name}` cannot run across MPI ranks; there, `linear.{key}` may be {}",
        able.join(", ")
    )))
}
