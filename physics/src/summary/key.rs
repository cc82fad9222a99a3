//! ECLIPSE's summary keys, such as `FOPR`, `WBHP:PROD`, `BPR:1,1,3` and `WOPRL__2:PROD`.

use super::Kind;
use crate::case::Request;
use serde::{Deserialize, Serialize};
use std::fmt;

/// What a vector belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Entity {
    Field,
    Group,
    Well,
    Region,
    Aquifer,
    Block,
    Connection,
    Completion,
    /// The completion that a connection is in.
    Lump,
    Segment,
    /// A region of a family other than FIPNUM.
    FamilyRegion,
    RegionPair,
}

use Entity::*;

impl Entity {
    pub const ALL: [Self; 12] = [
        Field,
        Group,
        Well,
        Region,
        Aquifer,
        Block,
        Connection,
        Completion,
        Lump,
        Segment,
        FamilyRegion,
        RegionPair,
    ];

    /// The first letter of its mnemonics.
    pub fn letter(self) -> char {
        b"FGWRABCWCSRR"[self as usize].into()
    }

    /// What ends its mnemonics.
    pub fn suffix(self) -> &'static str {
        if matches!(self, Completion | Lump) { "L" } else { "" }
    }

    /// The group of a result file that holds its vectors.
    pub fn group(self) -> &'static str {
        match self {
            Field => "field",
            Group => "groups",
            Well => "wells",
            Region => "regions",
            Aquifer => "aquifers",
            Block => "blocks",
            Connection => "well_connections",
            Completion => "completions",
            Lump => "connection_completions",
            Segment => "segments",
            FamilyRegion => "family_regions",
            RegionPair => "region_pairs",
        }
    }

    /// Whether a case has its vectors only where the deck asks for them.
    pub fn is_on_request(self) -> bool {
        self as usize >= Connection as usize
    }

    /// The entity under which the table lists its vectors.
    pub(super) fn in_table(self) -> Self {
        match self {
            Lump => Completion,
            FamilyRegion => Region,
            other => other,
        }
    }
}

/// A mnemonic, and the name or the numbers of its owner. The number of a completion and the name of a
/// family of regions are part of the mnemonic, after five letters.
#[derive(Clone, Debug, PartialEq)]
pub struct Key {
    pub mnemonic: String,
    pub owner: Option<String>,
}

impl Key {
    /// Reads `MNEMONIC` or `MNEMONIC:OWNER`. The mnemonic may be in either case, or an alias.
    pub fn parse(text: &str) -> Self {
        let (mnemonic, owner) = text.split_once(':').map_or((text, None), |(a, b)| (a, Some(b)));
        let given = Self { mnemonic: mnemonic.to_uppercase(), owner: owner.map(Into::into) };
        match Kind::with_tail(&given.mnemonic) {
            Some((kind, "")) if owner.is_some() => kind.key(owner),
            Some((kind, "")) => Self { mnemonic: kind.mnemonic(), owner: None },
            _ => given,
        }
    }

    /// What a deck would list to get it. With no owner, that is for all.
    pub fn request(&self) -> Request {
        let (mnemonic, owner) = (self.mnemonic.clone(), self.owner.as_deref().unwrap_or(""));
        let (name, numbers) = match Kind::with_mnemonic(&mnemonic).map(|kind| kind.entity) {
            Some(Connection | Lump | Segment) => owner.rsplit_once(':').unwrap_or((owner, "")),
            _ if mnemonic.starts_with(['W', 'G']) => (owner, ""),
            _ => ("", owner),
        };
        let numbers = numbers.split_terminator([',', '-']).map(|it| it.trim().parse().unwrap_or(0));
        Request {
            mnemonic,
            name: (!name.is_empty()).then(|| name.into()),
            numbers: numbers.collect(),
        }
    }
}

impl Kind {
    /// As [`Self::with_mnemonic`], with the completion's number or the family's name, if it has one.
    pub fn with_tail(mnemonic: &str) -> Option<(Self, &str)> {
        let with_tail = || {
            let (start, tail) =
                mnemonic.split_at_checked(5).filter(|(_, tail)| !tail.is_empty())?;
            let (kind, tail) =
                (Self::plain(start.trim_end_matches('_'))?, tail.trim_start_matches('_'));
            match kind.entity {
                _ if tail.is_empty() => None,
                Region if tail == "NUM" => Some((kind, "")),
                Region => Some((Self { entity: FamilyRegion, ..kind }, tail)),
                RegionPair => Some((kind, if tail == "NUM" { "" } else { tail })),
                Completion => tail.parse::<usize>().is_ok().then_some((kind, tail)),
                _ => None,
            }
        };
        Self::plain(mnemonic).map(|kind| (kind, "")).or_else(with_tail)
    }

    /// For the owner of this name in a result file, such as `P1`, `P1:2` or `LYR:3`.
    pub fn key(self, owner: Option<&str>) -> Key {
        let (mnemonic, parts) = (self.mnemonic(), owner.and_then(|owner| owner.rsplit_once(':')));
        let (mnemonic, owner) = match (self.entity, parts) {
            (Completion, Some((well, number))) => {
                (format!("{mnemonic:_<5}{number:_>3}"), Some(well))
            }
            (FamilyRegion | RegionPair, Some((family, own))) => {
                (format!("{mnemonic:_<5}{family}"), Some(own))
            }
            _ => (mnemonic, owner),
        };
        Key { mnemonic, owner: owner.map(Into::into) }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.mnemonic)?;
        self.owner.iter().try_for_each(|owner| write!(out, ":{owner}"))
    }
}
