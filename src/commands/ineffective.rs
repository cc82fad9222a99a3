//! Warns of keys in `--set` and `--vary` that have no effect, and names the ones that were meant.

use super::options::{combinations, say};
use permea_solvers::SolverSettings;
use permea_solvers::krylov::Method;
use permea_solvers::precondition::two_stage::Scheme;
use permea_solvers::settings::{Forcing, assignment};
use std::collections::{BTreeMap, BTreeSet};
use toml::{Table, Value};

/// What the settings are put to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Task {
    Run,
    /// Runs that all take the first one's time steps.
    SameSteps,
    Replay,
    Solve,
}

pub(super) struct Trial<'a> {
    pub(super) task: Task,
    /// The equations in a cell.
    pub(super) block_size: usize,
    pub(super) settings: Vec<&'a SolverSettings>,
}

impl Trial<'_> {
    /// Warns of each key that has no effect under any of the settings, and returns those keys.
    pub(super) fn warn(&self, set: &[String], vary: &[String]) -> BTreeSet<String> {
        let varied = keys(&combinations(vary).unwrap_or_default().concat());
        let mut warned = BTreeSet::new();
        for key in keys(set).union(&varied) {
            let cause =
                |settings: &&SolverSettings| self.cause(key, varied.contains(key), settings);
            if let Some([cause, ..]) =
                self.settings.iter().map(cause).collect::<Option<Vec<_>>>().as_deref()
            {
                say(format!("warning: `{key}` has no effect {cause}"));
                warned.insert(key.clone());
            }
        }
        warned
    }

    /// Why the key does nothing under these settings, if it does nothing.
    fn cause(&self, key: &str, is_varied: bool, settings: &SolverSettings) -> Option<&'static str> {
        use Task::{Replay, Run, SameSteps, Solve};
        let SolverSettings { linear, newton, time, .. } = settings;
        let is_single_stage = linear.scheme == Scheme::SingleStage;
        Some(match (self.task, &key.split('.').collect::<Vec<_>>()[..]) {
            (Solve, ["newton", "forcing" | "oversolve"]) => {
                "in `solve`, where `linear.tolerance` says how far to solve"
            }
            (Solve, ["newton", "max_iterations"]) => {
                "in `solve`, where `linear.max_iterations` is the limit"
            }
            (Solve, ["newton" | "time", ..]) => "in `solve`, which reads only the `linear` keys",
            (Run | SameSteps, ["linear", "tolerance"]) => {
                "in a run, where `newton.forcing` says how far each system is solved"
            }
            (Replay, ["linear", "tolerance"]) => {
                "under --replay, where `--set newton.forcing` says how far each system is solved"
            }
            (Replay | Solve, ["linear", "fallback"] | ["linear", "pressure", "reuse"]) => {
                "outside a run: here each matrix gets one fresh set-up"
            }
            (_, ["newton", "oversolve"]) if matches!(newton.forcing, Forcing::Fixed(_)) => {
                "under a fixed forcing term: change `newton.forcing` itself"
            }
            (Replay, ["newton", "forcing" | "oversolve"]) => return None,
            (Replay, ["newton" | "time", ..]) => {
                "on the solvers under --replay: it only shapes the run that the Jacobians come from"
            }
            (SameSteps, ["time", "min_step" | "stall_iterations"]) => return None,
            (SameSteps, ["time", ..]) if is_varied => {
                "under --same-steps, but for its first value: every run takes the first one's steps"
            }
            (_, ["time", "total_error" | "target_iterations"]) if !time.adaptive => {
                "on steps that are not adaptive: `time.growth` and `time.max_step` set those"
            }
            (_, ["linear", "restart"])
                if matches!(linear.method, Some(Method::Bicgstab | Method::Cg)) =>
            {
                "under `bicgstab` or `cg`, which keep no basis: `linear.max_iterations` is their limit"
            }
            (_, ["linear", "pressure" | "decoupling", ..]) if is_single_stage => {
                "under the `single-stage` scheme, where `linear.smoother` is the whole preconditioner"
            }
            (_, ["linear", "smoother" | "decoupling", ..])
                if self.block_size == 1 && !is_single_stage =>
            {
                "with one equation to a cell, where `linear.pressure` is the whole preconditioner"
            }
            (_, ["linear", "smoother", ..])
                if matches!(
                    linear.scheme,
                    Scheme::BlockGaussSeidel | Scheme::BlockGaussSeidelExact
                ) =>
            {
                "under block Gauss-Seidel, which has no smoother: change `linear.scheme`"
            }
            _ => return None,
        })
    }
}

/// The last net: warns of two settings that did the very same work, unless keys that are already
/// `warned` of explain it.
pub(super) fn warn_of_twins(twins: [(&str, &Table); 2], warned: &BTreeSet<String>) {
    let [first, second] = twins.map(|(name, _)| name);
    let [a, b] = twins.map(|(_, settings)| leaves(settings));
    let differing: BTreeSet<_> =
        a.keys().chain(b.keys()).filter(|&key| a.get(key) != b.get(key)).collect();
    // Another method has other options, which need no mention of their own.
    let is_under = |key: &str, method: &str| key.starts_with(&format!("{method}."));
    let keys = differing.iter().filter(|key| !differing.iter().any(|other| is_under(key, other)));
    let keys: Vec<_> =
        keys.filter(|&&key| !warned.contains(key)).map(|key| format!("`{key}`")).collect();
    if differing.is_empty() {
        say(format!("warning: {first} and {second} are the same settings"));
    } else if !keys.is_empty() {
        let keys = keys.join(" and ");
        say(format!("warning: {first} and {second} iterate identically, so {keys} had no effect"));
    }
}

/// The keys that these `KEY=VALUE` set.
fn keys(assignments: &[String]) -> BTreeSet<String> {
    assignments
        .iter()
        .flat_map(|text| assignment(text))
        .flat_map(|layer| leaves(&layer).into_keys())
        .collect()
}

/// Each value by its dotted key. A method's `kind` goes by the method's own key.
fn leaves(table: &Table) -> BTreeMap<String, Value> {
    let mut found = BTreeMap::new();
    for (key, value) in table {
        let Value::Table(inner) = value else {
            found.insert(key.clone(), value.clone());
            continue;
        };
        let path =
            |rest: String| if rest == "kind" { key.clone() } else { format!("{key}.{rest}") };
        found.extend(leaves(inner).into_iter().map(|(rest, value)| (path(rest), value)));
    }
    found
}
