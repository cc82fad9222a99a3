//! Passive tracers: marks that a component carries along, with no effect on the flow.

use super::{CellArray, Phase, Phases};
use serde::{Deserialize, Serialize};
use std::fmt;

/// Its concentration is an amount for each surface volume of its component.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tracer {
    pub name: TracerName,
    pub component: Phase,
    /// What its amounts are called. It is only a label; `None` is the component's surface volume.
    pub unit: Option<String>,
    /// Where the component is a phase of its own, and where it is dissolved in the other phase.
    pub initial: [InitialConcentration; 2],
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum InitialConcentration {
    #[default]
    Zero,
    ByCell(CellArray<f64>),
    /// (depth, concentration) points, level beyond both ends.
    ByDepth(Vec<[f64; 2]>),
}

impl Phases {
    /// 2 for a component that is both free and dissolved (gas in oil, or oil in gas), and else 1.
    pub fn parts(self, component: Phase) -> usize {
        1 + usize::from([false, self.vaporised_oil, self.dissolved_gas][component as usize])
    }
}

const LONGEST_NAME: usize = 16;

/// In capitals, since it ends the mnemonics of the tracer's vectors.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct TracerName([u8; LONGEST_NAME]);

impl TracerName {
    pub const RULE: &str = "must be 1 to 16 letters, digits or the signs _ - + .";

    /// `None` if the text breaks [`Self::RULE`], or has a small letter.
    pub fn new(text: &str) -> Option<Self> {
        let is_allowed =
            |byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'-' | b'+' | b'.');
        let mut bytes = [0; LONGEST_NAME];
        bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        (!text.is_empty() && text.bytes().all(is_allowed)).then_some(Self(bytes))
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0).unwrap_or_default().trim_end_matches('\0')
    }
}

impl fmt::Debug for TracerName {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.as_str().fmt(out)
    }
}

impl Serialize for TracerName {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_str().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for TracerName {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(&String::deserialize(deserializer)?)
            .ok_or_else(|| serde::de::Error::custom(Self::RULE))
    }
}
