//! The value of an objective, and its derivatives by any number of parameters, for the cost of about
//! two runs.

mod controls;
mod limit;
mod misfit;
mod objective;
mod rock;
mod table;
mod watch;

pub use limit::Limit;
pub use misfit::{Misfit, Observation};
pub use objective::{Npv, Objective};

use super::simulation::public;
use super::{Case, Error, Work};
use crate::simulator::{Both, Observer, Simulator};
use controls::WellSlopes;
use permea_physics::prepared::PreparedCase;
use std::collections::{BTreeMap, BTreeSet};
use watch::Watch;

/// What a gradient is with respect to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Parameter {
    PermeabilityX,
    PermeabilityY,
    PermeabilityZ,
    Porosity,
    /// The transmissibility multiplier of each fault.
    Faults,
    /// Each limit of each well in each report step.
    Controls,
}

impl Parameter {
    pub const ALL: &[Self] = &[
        Self::PermeabilityX,
        Self::PermeabilityY,
        Self::PermeabilityZ,
        Self::Porosity,
        Self::Faults,
        Self::Controls,
    ];

    pub fn name(self) -> &'static str {
        ["permx", "permy", "permz", "poro", "faults", "controls"][self as usize]
    }
}

impl std::str::FromStr for Parameter {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|it| it.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = Vec::from_iter(Self::ALL.iter().map(|it| it.name())).join(", ");
            Error::input(format!("there is no gradient by `{name}`; the parameters are {names}"))
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GradientOptions {
    /// The most to use; by default, one for each core.
    pub threads: usize,
    /// Whether to hold fixed, with a warning, what is not differentiated. By default that is an error.
    pub approximate: bool,
    /// The bytes of stored states to keep in memory, 512 MiB by default. The rest go to a temporary file.
    pub memory: usize,
}

impl Default for GradientOptions {
    fn default() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self { threads, approximate: false, memory: 512 << 20 }
    }
}

/// An objective's value and its derivatives, by the adjoint method. All is in the deck's units.
///
/// ```
/// use permea::{Case, Gradient, Objective, Parameter};
///
/// let case = Case::from_toml(
///     r#"
///     grid = { cells = [5, 5, 1], dx = 100, dy = 100, dz = 10 }
///     rock = { porosity = 0.2, permeability = 100 }
///     oil = { density = 850, viscosity = 2, compressibility = 1e-4, reference_pressure = 200 }
///     initial = { pressure = 200 }
///     wells.PROD = { at = [3, 3], produce = { oil_rate = 50 } }
///     schedule = { until = 30, every = 10 }
///     "#,
/// )?;
/// let found = Gradient::new(case, &Objective::Last("FOPT".into()), &[Parameter::Controls])?;
/// assert!(found.controls("PROD").unwrap().iter().all(|days| (days - 10.0).abs() < 1e-6));
/// # Ok::<(), permea::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Gradient {
    pub value: f64,
    /// Of the forward run.
    pub work: Work,
    /// Of the backward pass, which has one solve for each time step.
    pub adjoint_iterations: usize,
    /// What the deck and the run have warned of, and what the gradient leaves out.
    pub warnings: Vec<String>,
    cells: BTreeMap<Parameter, Vec<f64>>,
    faults: Vec<(String, f64)>,
    wells: Vec<WellSlopes>,
}

impl Gradient {
    /// With no parameter, it is the value alone, for the cost of one run.
    pub fn new(case: Case, objective: &Objective, parameters: &[Parameter]) -> Result<Self, Error> {
        Self::with_options(case, objective, parameters, &GradientOptions::default())
    }

    pub fn with_options(
        case: Case,
        objective: &Objective,
        parameters: &[Parameter],
        options: &GradientOptions,
    ) -> Result<Self, Error> {
        struct Nobody;
        impl Observer for Nobody {}
        let prepared = PreparedCase::new(case.deck.case).map_err(Error::input)?;
        let mut simulator =
            Simulator::new(&prepared, &case.settings, options.threads).map_err(public)?;
        let mut found =
            Self::of_run(&prepared, &mut simulator, (objective, parameters, options), &mut Nobody)?;
        let of_deck = Some(case.deck.warnings.to_string()).filter(|text| !text.is_empty());
        found.warnings.splice(0..0, of_deck.into_iter().chain(prepared.warnings));
        Ok(found)
    }

    /// Takes a simulator from its initial state to the end, and comes back.
    #[doc(hidden)]
    pub fn of_run(
        prepared: &PreparedCase,
        simulator: &mut Simulator,
        (objective, parameters, options): (&Objective, &[Parameter], &GradientOptions),
        observer: &mut dyn Observer,
    ) -> Result<Self, Error> {
        let vectors = objective.vectors(&prepared.case)?;
        let mut watch = Watch::new(prepared, parameters, options.approximate).map_err(public)?;
        let trajectory =
            simulator.record(options.memory, &mut Both(&mut watch, observer)).map_err(public)?;
        let (value, slopes) = objective.evaluate(&vectors, &prepared.case, &trajectory.steps)?;
        if parameters.is_empty() {
            return Ok(Self {
                value,
                work: watch.work,
                warnings: watch.warnings,
                ..Self::default()
            });
        }
        let sensitivities = simulator
            .go_back(trajectory, &slopes, &mut Both(&mut watch, observer))
            .map_err(public)?;

        watch.warn_of_actions(&prepared.case.schedule.rules.actions);
        let mut found = Self {
            value,
            work: watch.work,
            adjoint_iterations: sensitivities.linear_iterations,
            warnings: watch.warnings,
            ..Self::default()
        };
        if simulator.settings().time.adaptive {
            found.warnings.push(
                "the time steps follow the solution, and the gradient holds their lengths fixed; \
                 under the preset `smooth` they are fixed"
                    .into(),
            );
        }
        let model = &**simulator.parameters();
        let add = |&parameter| match parameter {
            Parameter::Controls => found.add_controls(&sensitivities, &prepared.case),
            Parameter::Faults => found.add_faults(&sensitivities, prepared, model),
            _ => found.add_cells(parameter, &sensitivities, prepared, model),
        };
        simulator.team().run(|| BTreeSet::from_iter(parameters).into_iter().try_for_each(add))?;
        Ok(found)
    }
}
