//! User-defined quantities (UDQ), and the targets that they set.
//!
//! A formula has no known dimension, so these alone are in the deck's units. NaN is "undefined".

use super::{Phase, RateKind};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Udq {
    pub name: String,
    /// Only a label.
    pub unit: String,
}

/// Whether a quantity is one number, or a set with one for each group or well.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Level {
    Scalar,
    Groups,
    Wells,
}

impl Level {
    /// Of a UDQ's name or a summary key. A key that names its owner is one number.
    pub fn of(name: &str) -> Self {
        match name.as_bytes().first().filter(|_| !name.contains(':')) {
            Some(b'W') => Self::Wells,
            Some(b'G') => Self::Groups,
            _ => Self::Scalar,
        }
    }
}

/// UDQPARAM.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct UdqParameters {
    pub seed: u64,
    /// No value is further from zero.
    pub range: f64,
    /// What an undefined value counts as outside formulas.
    pub undefined: f64,
    /// Within this share, formulas take two numbers as equal.
    pub tolerance: f64,
}

impl Default for UdqParameters {
    fn default() -> Self {
        Self { seed: 1, range: 1e20, undefined: 0.0, tolerance: 1e-4 }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum UdqEvent {
    /// To these wells or groups, or to all. It ends a definition.
    Assign(Option<Vec<usize>>, f64),
    Define(Box<Expression>),
    Update(Update),
}

/// When a definition is evaluated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Update {
    #[default]
    On,
    Off,
    /// Once more.
    Next,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Expression {
    Number(f64),
    Clock(Clock),
    /// A summary key, or the mnemonic of wells' or groups' vectors.
    Vector(String, Owners),
    Udq(usize, Owners),
    Function(Function, Box<Expression>),
    Operation(Operator, Box<[Expression; 2]>),
}

/// The wells or groups that an operand is about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Owners {
    /// It picks those that are declared later too, but never the field.
    Pattern(String),
    /// The operand is then one number.
    Named(String),
    /// Rising.
    Listed(Vec<usize>),
}

impl Owners {
    pub fn picks(&self, level: Level, index: usize, name: &str) -> bool {
        match self {
            Self::Pattern(_) if level == Level::Groups && index == 0 => false,
            Self::Pattern(pattern) => matches_pattern(pattern, name),
            Self::Named(own) => own == name,
            Self::Listed(list) => list.binary_search(&index).is_ok(),
        }
    }
}

/// `*` stands for any text, and `?` for one character.
pub fn matches_pattern(pattern: &str, name: &str) -> bool {
    let (mut pattern, mut name) = (pattern.chars(), name.chars());
    // Where to try again, with the last `*` taking one more character.
    let mut retry = None;
    loop {
        let rest = name.clone();
        match (pattern.next(), name.next()) {
            (None, None) => return true,
            (Some('*'), _) => {
                name = rest.clone();
                retry = Some((pattern.clone(), rest));
            }
            (Some(wanted), Some(found)) if wanted == found || wanted == '?' => {}
            _ => {
                let Some((after_star, start)) = &mut retry else { return false };
                if start.next().is_none() {
                    return false;
                }
                (pattern, name) = (after_star.clone(), start.clone());
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Clock {
    Time,
    TimeStep,
    Years,
    Day,
    Month,
    Year,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Function {
    // Of each element.
    Negative,
    Absolute,
    Defined,
    Undefined,
    IsDefined,
    Exp,
    Ln,
    Log,
    Nearest,
    RankAscending,
    RankDescending,
    RandomNormal,
    RandomUniform,
    /// Of the defined elements together.
    Reduce(Reduction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reduction {
    Sum,
    Product,
    ArithmeticMean,
    GeometricMean,
    HarmonicMean,
    Greatest,
    Least,
    Norm1,
    Norm2,
    NormInfinity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    /// 1 if it holds, and else 0.
    Compare(Comparison),
    // Where only one side is defined, these give that side.
    UnionAdd,
    UnionMultiply,
    UnionGreatest,
    UnionLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// A number of a well or a group that a UDQ can set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Target {
    /// A group's may be on the injection of a phase.
    Rate(Option<Phase>, RateKind),
    Bhp,
    Thp,
    ArtificialLift,
    Efficiency,
    GuideRate,
    /// In the order of WECON.
    EconomicLimit(usize),
    /// A group's fractions, and its rates of gas.
    Reinjection(Phase),
    Voidage(Phase),
    Fuel,
    Import,
    Sales,
}

/// Hands a target to a UDQ. The events before it gave that target `stand_in`, in the deck's units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct UdqTarget {
    pub level: Level,
    pub owner: usize,
    pub target: Target,
    pub udq: usize,
    pub stand_in: f64,
}
