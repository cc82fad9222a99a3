//! The library's front door: a small, stable face on the case and the simulator.

mod case;
mod control;
mod event;
mod gradient;
mod simulation;
mod state;
pub mod targets;

pub use case::Case;
pub use control::{Control, Phase, Rate};
pub use event::Event;
pub use gradient::{
    Gradient, GradientOptions, Limit, Misfit, Npv, Objective, Observation, Parameter,
};
pub use simulation::Simulation;
pub use state::{FieldState, PhaseValues, WellState, Work};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A deck, a setting or an argument is wrong. The message has the place and the cause.
    #[error("{0}")]
    Input(String),
    /// No time step converges. The message names the worst cell and equation.
    #[error("{0}")]
    Failed(String),
}

impl Error {
    fn input(cause: impl std::fmt::Display) -> Self {
        Self::Input(cause.to_string())
    }
}
