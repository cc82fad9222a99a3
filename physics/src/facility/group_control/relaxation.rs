//! Keeps shares by potential from swinging.
//!
//! A large share draws a well's cells down, which lowers its next potential and so its next share.
//! Where the well takes fluid more easily than the rock brings it, that overshoots, step after step.
//! Once it is seen to, potentials go only part of the way to their new values. That part is
//! the secant's: Irons and Tuck, "A version of the Aitken accelerator for computer iteration".

/// A change that undoes more than this share of the one before is a swing.
const SWING: f64 = 0.3;
/// The most that one swing counts for, since it may have another cause.
const LARGEST_SWING: f64 = 1.5;
/// A change of the shares that is smaller is none.
const NOISE: f64 = 1e-5;
/// To undo a change as large as this is no chance, even the first time.
const PLAIN: f64 = 0.02;
const LEAST_WEIGHT: f64 = 0.02;
/// By which the weight grows back in each calm step.
const RECOVERY: f64 = 1.01;

/// Of one stream.
#[derive(Clone, Copy)]
pub(super) struct Relaxation {
    /// Of a new potential beside the old.
    pub weight: f64,
    pub has_swung: bool,
}

impl Default for Relaxation {
    fn default() -> Self {
        Self { weight: 1.0, has_swung: false }
    }
}

impl Relaxation {
    /// Takes, for each well, the change of its share that the last potentials asked for, and that
    /// which the new ones do.
    pub fn observe(&mut self, changes: impl Iterator<Item = [f64; 2]>) {
        let add =
            |sums: [f64; 2], [last, new]: [f64; 2]| [sums[0] + last * last, sums[1] + last * new];
        let [square, product] = changes.fold([0.0; 2], add);
        let undone = if square > NOISE * NOISE { -product / square } else { 0.0 };
        let swings = undone > SWING;
        self.weight = match swings && (self.has_swung || square > PLAIN * PLAIN) {
            true => (self.weight / (1.0 + undone.min(LARGEST_SWING))).max(LEAST_WEIGHT),
            false => (self.weight * RECOVERY).min(1.0),
        };
        self.has_swung = swings;
    }
}
