//! The clocks, and what repeated readings of them come to.

use serde::Serialize;
use std::ffi::c_long;
use std::time::Instant;

/// The seconds of one repeat.
#[derive(Clone, Copy, Default)]
pub(super) struct Timing {
    pub(super) setup: f64,
    pub(super) apply: f64,
    pub(super) wall: f64,
    /// Of all threads. A result file does not hold it.
    pub(super) cpu: Option<f64>,
}

/// Medians over the repeats, and the spread. These fields are those of `--json`.
#[derive(Clone, Default, Serialize)]
pub(super) struct Times {
    pub(super) setup_seconds: f64,
    pub(super) apply_seconds: f64,
    pub(super) seconds: f64,
    pub(super) seconds_min: f64,
    pub(super) seconds_max: f64,
    pub(super) cpu_seconds: Option<f64>,
    /// In the order run.
    pub(super) seconds_by_repeat: Vec<f64>,
}

impl Times {
    pub(super) fn of(repeats: &[Timing]) -> Self {
        let median_of = |part: fn(&Timing) -> f64| median(repeats.iter().map(part)).unwrap_or(0.0);
        let walls = || repeats.iter().map(|timing| timing.wall);
        Self {
            setup_seconds: median_of(|timing| timing.setup),
            apply_seconds: median_of(|timing| timing.apply),
            seconds: median_of(|timing| timing.wall),
            seconds_min: walls().reduce(f64::min).unwrap_or(0.0),
            seconds_max: walls().fold(0.0, f64::max),
            cpu_seconds: median(repeats.iter().filter_map(|timing| timing.cpu)),
            seconds_by_repeat: walls().collect(),
        }
    }
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    Some(values.get(values.len() / 2)?.midpoint(values[(values.len() - 1) / 2]))
}

#[derive(Clone, Copy)]
pub(super) struct Stopwatch {
    wall: Instant,
    cpu: c_long,
}

unsafe extern "C" {
    /// The process's CPU time, which POSIX gives in microseconds.
    safe fn clock() -> c_long;
}

impl Stopwatch {
    pub(super) fn start() -> Self {
        Self { cpu: clock(), wall: Instant::now() }
    }

    pub(super) fn wall(&self) -> f64 {
        self.wall.elapsed().as_secs_f64()
    }

    pub(super) fn cpu(&self) -> Option<f64> {
        cfg!(unix).then(|| 1e-6 * clock().wrapping_sub(self.cpu) as f64)
    }
}
