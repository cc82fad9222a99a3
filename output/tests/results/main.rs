//! Tests of result files, on made-up runs whose every value is known.

mod crashes;
mod events;
mod manual;
mod many_wells;
mod round_trip;
mod synthetic;
mod unfinished;
