//! ECLIPSE's summary keys, such as `FOPR`, `WBHP:PROD` and `BPR:1,1,3`.

use serde::{Deserialize, Serialize};
use std::fmt;

/// What a vector belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Entity {
    Field,
    Group,
    Well,
    Region,
    Aquifer,
    Block,
}

impl Entity {
    pub const ALL: [Self; 6] =
        [Self::Field, Self::Group, Self::Well, Self::Region, Self::Aquifer, Self::Block];

    /// The first letter of its mnemonics.
    pub fn letter(self) -> char {
        ['F', 'G', 'W', 'R', 'A', 'B'][self as usize]
    }

    /// The group of a result file that holds its vectors.
    pub fn group(self) -> &'static str {
        ["field", "groups", "wells", "regions", "aquifers", "blocks"][self as usize]
    }
}

/// A mnemonic, and the name or number of its owner.
#[derive(Clone, Debug, PartialEq)]
pub struct Key {
    pub mnemonic: String,
    pub owner: Option<String>,
}

impl Key {
    /// Reads `MNEMONIC` or `MNEMONIC:OWNER`. The mnemonic may be in either case, or an alias.
    pub fn parse(text: &str) -> Self {
        let (mnemonic, owner) = text.split_once(':').map_or((text, None), |(a, b)| (a, Some(b)));
        let mnemonic = mnemonic.to_uppercase();
        let usual = super::Kind::with_mnemonic(&mnemonic).map(super::Kind::mnemonic);
        Self { mnemonic: usual.unwrap_or(mnemonic), owner: owner.map(Into::into) }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.mnemonic)?;
        self.owner.iter().try_for_each(|owner| write!(out, ":{owner}"))
    }
}
