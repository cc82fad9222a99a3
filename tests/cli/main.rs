//! Tests of the commands and the library as a user meets them. `tests/validation` checks the answers.

mod check;
mod compare;
mod compare_study;
mod docs;
mod ensemble;
mod events;
mod export;
mod flow;
mod inspect;
mod library;
#[cfg(target_os = "linux")]
mod limits;
mod outputs;
mod report;
mod restart;
mod resume;
mod run;
mod solve;
mod steady;
mod stored;
#[path = "../support/mod.rs"]
mod support;
mod vectors;
