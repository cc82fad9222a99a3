//! Tests of result files, on made-up runs whose every value is known.

mod crashes;
mod manual;
mod round_trip;
mod synthetic;
mod unfinished;
