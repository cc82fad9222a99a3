//! TOML and ECLIPSE decks, read into a case.
//!
//! This crate serves `permea`'s other crates and makes no promise of stability. Use `permea` itself.
//!
//! The two readers know only their syntax. Both fill in a `builder` and a `schedule`, where the
//! defaults, the checks and the conversion to SI units live once.

#[doc(hidden)]
pub mod bundled;
#[doc(hidden)]
pub mod deck;
#[doc(hidden)]
pub mod diagnostics;
#[doc(hidden)]
pub mod records;
#[doc(hidden)]
pub mod steady;
#[doc(hidden)]
pub use limits::is_reserving;

mod builder;
mod eclipse;
mod files;
mod limits;
mod measure;
mod options;
mod problem;
mod schedule;
mod text;
mod toml;
