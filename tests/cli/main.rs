//! Tests of the commands and the library as a user meets them. `tests/validation` checks the answers.

mod check;
mod compare;
mod docs;
mod export;
mod inspect;
mod library;
mod report;
mod resume;
mod run;
mod solve;
mod steady;
mod stored;
#[path = "../support/mod.rs"]
mod support;
