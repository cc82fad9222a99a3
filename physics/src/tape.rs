//! Reverse-mode differentiation, for the wells. Each operation on a [`Taped`] number is noted with
//! its slopes, and one sweep back gives the derivative of a result by every input.

use crate::dual::{Arithmetic, Scalar};
use std::cell::RefCell;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

thread_local! {
    static NODES: RefCell<Vec<Node>> = const { RefCell::new(Vec::new()) };
}

/// An operation's two arguments, and its slope by each.
#[derive(Clone, Copy, Default)]
struct Node {
    arguments: [u32; 2],
    slopes: [f64; 2],
}

/// It has a meaning only inside the [`Tape::record`] that made it, and to that tape.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Taped {
    value: f64,
    /// All constants share node 0.
    node: u32,
}

pub(crate) struct Tape(Vec<Node>);

/// The derivatives of one result.
pub(crate) struct Derivatives(Vec<f64>);

impl Tape {
    /// Notes what `work` computes on this thread.
    pub fn record<R>(work: impl FnOnce() -> R) -> (R, Self) {
        NODES.with_borrow_mut(|nodes| {
            nodes.clear();
            nodes.push(Node::default());
        });
        (work(), NODES.with_borrow(|nodes| Self(nodes.clone())))
    }

    /// Of the sum of some numbers, each times its weight.
    pub fn derivatives(&self, terms: impl IntoIterator<Item = (Taped, f64)>) -> Derivatives {
        let mut weights = vec![0.0; self.0.len()];
        terms.into_iter().for_each(|(number, weight)| weights[number.node as usize] += weight);
        sweep(&self.0, &mut weights, 0);
        Derivatives(weights)
    }
}

/// Passes each node's weight on to its arguments, as far back as the node `first`.
fn sweep(nodes: &[Node], weights: &mut [f64], first: usize) {
    for at in (1..weights.len()).rev() {
        let (weight, Node { arguments, slopes }) = (weights[at], nodes[first + at]);
        // A branch that was not taken may hold an infinite slope.
        for (argument, slope) in arguments.into_iter().zip(slopes).filter(|_| weight != 0.0) {
            if let Some(place) = (argument as usize).checked_sub(first) {
                weights[place] += slope * weight;
            }
        }
    }
}

impl Derivatives {
    pub fn by(&self, input: Taped) -> f64 {
        self.0[input.node as usize]
    }
}

impl Taped {
    pub fn input(value: f64) -> Self {
        Self::noted(value, Node::default())
    }

    /// The known root of an equation, with the derivatives that the implicit function theorem gives.
    pub fn root(value: f64, equation: impl FnOnce(Self) -> Self) -> Self {
        let unknown = Self::input(value);
        let excess = equation(unknown);
        let mut weights = vec![0.0; excess.node.saturating_sub(unknown.node) as usize];
        weights.push(f64::from(excess.node >= unknown.node));
        NODES.with_borrow(|nodes| sweep(nodes, &mut weights, unknown.node as usize));
        if weights[0] == 0.0 { value.into() } else { excess.chain(value, -1.0 / weights[0]) }
    }

    fn noted(value: f64, node: Node) -> Self {
        NODES.with_borrow_mut(|nodes| {
            nodes.push(node);
            Self { value, node: nodes.len() as u32 - 1 }
        })
    }

    #[inline]
    fn of(value: f64, [a, b]: [Self; 2], slopes: [f64; 2]) -> Self {
        let counts = |number: Self, slope: f64| number.node != 0 && slope != 0.0;
        match (counts(a, slopes[0]), counts(b, slopes[1])) {
            (false, false) => value.into(),
            (true, false) if slopes[0] == 1.0 => Self { value, ..a },
            (false, true) if slopes[1] == 1.0 => Self { value, ..b },
            _ => Self::noted(value, Node { arguments: [a.node, b.node], slopes }),
        }
    }
}

impl Arithmetic for Taped {}

impl Scalar for Taped {
    fn value(self) -> f64 {
        self.value
    }

    fn chain(self, value: f64, slope: f64) -> Self {
        Self::of(value, [self, Self::default()], [slope, 0.0])
    }
}

impl From<f64> for Taped {
    fn from(value: f64) -> Self {
        Self { value, node: 0 }
    }
}

/// Defines an operator by its value and its two slopes.
macro_rules! operator {
    ($trait:ident::$method:ident($a:ident, $b:ident) = $value:expr, $slopes:expr) => {
        impl<T: Into<Taped>> $trait<T> for Taped {
            type Output = Self;

            #[inline]
            #[allow(clippy::suspicious_arithmetic_impl, reason = "slopes use other operators")]
            fn $method(self, other: T) -> Self {
                let other = other.into();
                let ($a, $b) = (self.value, other.value);
                Self::of($value, [self, other], $slopes)
            }
        }
    };
}

operator!(Add::add(a, b) = a + b, [1.0, 1.0]);
operator!(Sub::sub(a, b) = a - b, [1.0, -1.0]);
operator!(Mul::mul(a, b) = a * b, [b, a]);
operator!(Div::div(a, b) = a / b, [1.0 / b, -(a / b) / b]);

impl Neg for Taped {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}

impl AddAssign for Taped {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

#[test]
fn a_root_has_the_derivatives_of_its_closed_form() {
    let (([a, b], root), tape) = Tape::record(|| {
        let [a, b] = [18.0, 2.0].map(Taped::input);
        ([a, b], Taped::root(3.0, |x| x * x - a / b))
    });
    let found = tape.derivatives([(root, 12.0)]);
    assert!((found.by(a) - 1.0).abs() < 1e-14 && (found.by(b) + 9.0).abs() < 1e-14);
}
