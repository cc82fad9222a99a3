//! The length of the next time step. Settings are in days, and everything else in seconds.

use permea_physics::state::NamedArrays;
use permea_physics::units::DAY;
use permea_solvers::settings::TimeSettings;

const FAST_RECOVERY: f64 = 0.5;
const SLOW_RECOVERY: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepControl {
    wanted: f64,
    /// A failure sets this under the step that failed, and each success raises it again.
    ceiling: f64,
    /// The share by which it does. Where steps fail again and again, this shrinks.
    recovery: f64,
}

impl StepControl {
    pub fn new(settings: &TimeSettings) -> Self {
        Self {
            wanted: settings.first_step.min(settings.max_step) * DAY,
            ceiling: f64::INFINITY,
            recovery: FAST_RECOVERY,
        }
    }

    pub fn store(mut self, arrays: &mut NamedArrays) {
        arrays.extend(self.named().map(|(name, value)| (name.into(), vec![*value])));
    }

    pub fn restore(settings: &TimeSettings, arrays: &NamedArrays) -> Self {
        let mut control = Self::new(settings);
        for (name, value) in control.named() {
            let stored = arrays.get(name).and_then(|stored| stored.first().copied());
            *value = stored.filter(|&stored| stored > 0.0).unwrap_or(*value);
        }
        control
    }

    fn named(&mut self) -> [(&'static str, &mut f64); 3] {
        [
            ("step_control/wanted", &mut self.wanted),
            ("step_control/ceiling", &mut self.ceiling),
            ("step_control/recovery", &mut self.recovery),
        ]
    }

    pub fn limit(&mut self, longest: f64) {
        self.wanted = self.wanted.min(longest);
    }

    /// The next step, such that equal steps would end on the report time and leave no sliver.
    pub fn next(&self, remaining: f64) -> f64 {
        remaining / (remaining / self.wanted - 1e-6).ceil().max(1.0)
    }

    pub fn accept(&mut self, settings: &TimeSettings, step: f64, iterations: usize) {
        let ease = 1.0 - iterations as f64 / settings.target_iterations as f64;
        let factor =
            if ease >= 0.0 { (1.0 + 3.2 * ease).min(settings.growth) } else { 1.0 / (1.0 - ease) };
        // A step that only a report time kept short says nothing against the longer one.
        let kept = if ease > 0.0 { self.wanted } else { 0.0 };
        self.wanted = (factor * step).max(kept).min(settings.max_step * DAY);
        self.limit(self.ceiling);
        self.ceiling *= 1.0 + self.recovery;
        self.recovery = FAST_RECOVERY.min(1.03 * self.recovery);
    }

    /// Holds the next step to the accuracy wanted, given the error of this one, which goes with the
    /// square of its length.
    pub fn limit_by_error(&mut self, settings: &TimeSettings, step: f64, error: f64) {
        self.limit(step * (settings.total_error / error).sqrt().max(0.5));
    }

    /// Shortens the step after a failure. Returns whether another try is allowed.
    pub fn cut(&mut self, settings: &TimeSettings, step: f64) -> bool {
        (self.wanted, self.ceiling) = (settings.cut * step, 0.6 * step);
        self.recovery = SLOW_RECOVERY.max(0.6 * self.recovery);
        self.wanted >= settings.min_step * DAY
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grows_when_easy_shrinks_when_hard_and_ends_on_the_report_time() {
        let settings = TimeSettings::default();
        let mut control = StepControl::new(&settings);
        control.accept(&settings, DAY, 2);
        assert_eq!(control.next(30.0 * DAY), 3.0 * DAY);
        assert_eq!(control.next(4.0 * DAY), 2.0 * DAY);
        control.accept(&settings, 3.0 * DAY, 2 * settings.target_iterations);
        assert_eq!(control.next(30.0 * DAY), 1.5 * DAY);
        assert!(control.cut(&settings, DAY) && !control.cut(&settings, 1e-7 * DAY));
    }
}
