//! The length of the next time step. Settings are in days, and everything else in seconds.

use permea_physics::reservoir::{Accuracy, Crossing};
use permea_physics::state::NamedArrays;
use permea_physics::units::DAY;
use permea_solvers::settings::TimeSettings;

const FAST_RECOVERY: f64 = 0.5;
const SLOW_RECOVERY: f64 = 0.02;
/// A step is tried again if its error is this many times the aim, and so thrice as long as it should be.
const REJECTED_ERROR: f64 = 9.0;
/// Fixed steps meet an economic limit so closely that the result is smooth in the input.
const EXACT_CROSSING: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepControl {
    wanted: f64,
    /// A failure sets this under the step that failed, and each success raises it again.
    ceiling: f64,
    /// The share by which it does. Where steps fail again and again, this shrinks.
    recovery: f64,
    /// A bound on the next try alone, which leaves the later steps as they are.
    next_try: f64,
    /// What is left of a fixed step that has had to be taken in parts.
    rest_of_step: f64,
    /// Of tries that ended before and after an economic limit, while a fixed step seeks it.
    bracket: Option<[f64; 2]>,
    /// A long try may put a limit at its very start, though a short one does not reach it. The short
    /// ones then double, so that the run does not creep.
    expects_limit_at_once: bool,
    least_try: f64,
}

impl StepControl {
    pub fn new(settings: &TimeSettings) -> Self {
        Self {
            wanted: settings.first_step.min(settings.max_step) * DAY,
            ceiling: f64::INFINITY,
            recovery: FAST_RECOVERY,
            next_try: f64::INFINITY,
            rest_of_step: 0.0,
            bracket: None,
            expects_limit_at_once: false,
            least_try: 0.0,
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

    fn named(&mut self) -> [(&'static str, &mut f64); 5] {
        [
            ("step_control/wanted", &mut self.wanted),
            ("step_control/ceiling", &mut self.ceiling),
            ("step_control/recovery", &mut self.recovery),
            ("step_control/next_try", &mut self.next_try),
            ("step_control/least_try", &mut self.least_try),
        ]
    }

    pub fn limit(&mut self, longest: f64) {
        self.wanted = self.wanted.min(longest);
    }

    /// The next try, such that equal steps would end on the report time and leave no sliver.
    pub fn next(&mut self, settings: &TimeSettings, remaining: f64) -> f64 {
        if settings.adaptive || self.rest_of_step == 0.0 {
            self.rest_of_step = remaining / (remaining / self.wanted - 1e-6).ceil().max(1.0);
        }
        let is_last = self.rest_of_step > (1.0 - 1e-9) * remaining;
        self.next_try.min(if is_last { remaining } else { self.rest_of_step })
    }

    /// The share of the totals that flowing on past an economic limit may cost.
    pub fn crossing_error(settings: &TimeSettings) -> f64 {
        if settings.adaptive { settings.total_error } else { EXACT_CROSSING }
    }

    /// Why a step that has converged must be tried again, if it must; the next try is then set.
    pub fn reject(
        &mut self,
        settings: &TimeSettings,
        step: f64,
        accuracy: &Accuracy,
    ) -> Option<String> {
        let (error, aim) = (accuracy.error, settings.total_error);
        if step <= 10.0 * settings.min_step * DAY {
            None
        } else if settings.adaptive && error > REJECTED_ERROR * aim {
            self.wanted = step * (aim / error).sqrt().max(0.1);
            Some(format!("its error is about {:.2}% of the field totals", 100.0 * error))
        } else {
            self.next_try = self.toward_limit(settings, step, accuracy.crossing)?;
            Some("a well stalls, or a limit that closes wells is reached, before its end".into())
        }
    }

    /// A length that comes nearer to ending just past the limit, unless this one will do.
    fn toward_limit(
        &mut self,
        settings: &TimeSettings,
        step: f64,
        crossing: Option<Crossing>,
    ) -> Option<f64> {
        let Crossing { time, slack } =
            crossing.unwrap_or(Crossing { time: f64::INFINITY, slack: 0.0 });
        let (is_late, aim) = (step > time + slack, time + 0.5 * slack);
        if settings.adaptive {
            let least = if time < slack { self.least_try } else { 0.0 };
            let is_cut = is_late && step > least;
            self.expects_limit_at_once |= is_cut && time < slack;
            return is_cut.then_some(aim.max(least).min(0.9 * step));
        }
        // A try that falls short is not kept either, since how many there are would jump.
        let [short, long] = match self.bracket {
            _ if is_late => [self.bracket.map_or(0.0, |[short, _]| short), step],
            Some([_, long]) if step <= time => [step, long],
            _ => return None,
        };
        let is_inside = short < aim && aim < long;
        let next = if is_inside { aim } else { 0.5 * (short + long) };
        self.bracket = Some([short, long]);
        (long - short > EXACT_CROSSING * long).then_some(next)
    }

    pub fn accept(
        &mut self,
        settings: &TimeSettings,
        step: f64,
        iterations: usize,
        accuracy: &Accuracy,
    ) {
        let was_cut = self.bracket.take().is_none() && step == self.next_try;
        self.rest_of_step =
            Some(self.rest_of_step - step).filter(|&rest| rest > 1e-9 * step).unwrap_or(0.0);
        self.next_try = f64::INFINITY;
        let falls_short = accuracy.crossing.is_none_or(|crossing| crossing.time > step);
        let was_misled = std::mem::take(&mut self.expects_limit_at_once) && falls_short;
        self.least_try = if was_misled { 2.0 * step } else { 0.0 };
        if settings.adaptive {
            self.follow_iterations(settings, step, iterations);
            // The error goes with the square of the length.
            self.limit(step * (settings.total_error / accuracy.error).sqrt().max(0.5));
            if let Some(ahead) = accuracy.crossing.filter(|crossing| crossing.time > step) {
                self.next_try = ahead.time - step + 0.5 * ahead.slack;
            }
        } else if self.rest_of_step == 0.0 {
            self.wanted = (settings.growth * self.wanted).min(settings.max_step * DAY);
        } else if was_cut {
            self.next_try = 2.0 * step;
        }
    }

    fn follow_iterations(&mut self, settings: &TimeSettings, step: f64, iterations: usize) {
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

    /// Shortens the step after a failure. Returns whether another try is allowed.
    pub fn cut(&mut self, settings: &TimeSettings, step: f64) -> bool {
        if settings.adaptive {
            (self.wanted, self.ceiling) = (settings.cut * step, 0.6 * step);
            self.recovery = SLOW_RECOVERY.max(0.6 * self.recovery);
        } else {
            (self.next_try, self.bracket) = (settings.cut * step, None);
        }
        settings.cut * step >= settings.min_step * DAY
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grows_when_easy_shrinks_when_hard_and_ends_on_the_report_time() {
        let settings = TimeSettings::default();
        let mut control = StepControl::new(&settings);
        control.follow_iterations(&settings, DAY, 2);
        assert_eq!(control.next(&settings, 30.0 * DAY), 2.0 * DAY);
        assert_eq!(control.next(&settings, 3.0 * DAY), 1.5 * DAY);
        control.follow_iterations(&settings, 3.0 * DAY, 2 * settings.target_iterations);
        assert_eq!(control.next(&settings, 30.0 * DAY), 1.5 * DAY);
        assert!(control.cut(&settings, DAY) && !control.cut(&settings, 1e-7 * DAY));
    }
}
