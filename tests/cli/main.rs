//! End-to-end tests of the `permea` binary.

mod check;
mod compare;
mod docs;
mod export;
mod field_features;
mod inspect;
mod library;
mod newton;
mod physics;
mod random_models;
mod report;
mod resume;
mod run;
mod solve;
mod steady;
mod stored;
mod support;
