//! The reservoir model behind `permea`: a case goes in; residuals, Jacobians and reports come out.
//!
//! This crate serves `permea`'s other crates and makes no promise of stability. Use `permea` itself.

mod actions;
mod aquifer;
mod facility;
mod flux;
mod tape;
mod tracer;

#[doc(hidden)]
pub mod case;
#[doc(hidden)]
pub mod distributed;
#[doc(hidden)]
pub mod dual;
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod grid;
#[doc(hidden)]
pub mod initial;
#[doc(hidden)]
pub mod parameters;
#[doc(hidden)]
mod plausibility;
pub mod prepared;
#[doc(hidden)]
pub mod properties;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod reservoir;
#[doc(hidden)]
pub mod schedule;
#[doc(hidden)]
pub mod state;
#[doc(hidden)]
pub mod steady;
#[doc(hidden)]
pub mod summary;
#[doc(hidden)]
pub mod units;
