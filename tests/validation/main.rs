//! Checks of the answers: against closed forms, OPM Flow, and properties that every model must have.

mod actions;
mod boundaries;
mod field_features;
mod gradients;
mod grids;
mod hard_models;
mod newton;
mod physics;
mod random_models;
mod steady;
#[path = "../support/mod.rs"]
mod support;
mod time_steps;
mod tracers;
