//! What each time step must compute for the vectors that a deck asks for.

use super::features::Need;
use super::{Entity, Kind};
use crate::case::Case;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Needs {
    pub potentials: bool,
    pub census: bool,
    pub well_details: bool,
    pub block_pressures: bool,
    /// The families of regions beside FIPNUM.
    pub families: bool,
    pub region_wells: bool,
    pub region_flows: bool,
    /// A deck that asks for observed injection may give that history as targets.
    pub injection_history: bool,
}

impl Needs {
    pub fn of(case: &Case) -> Self {
        use Entity::*;
        let mut needs = Self { census: !case.schedule.rules.is_empty(), ..Self::default() };
        let requests = case.reporting.requests.iter();
        for (Kind { definition, entity, .. }, tail) in
            requests.filter_map(|it| Kind::with_tail(&it.mnemonic))
        {
            needs.potentials |=
                definition.stored.need == Need::Potentials && !entity.is_on_request();
            needs.census |= definition.stored.need == Need::Census;
            needs.block_pressures |= definition.stored.need == Need::BlockPressures;
            needs.well_details |= matches!(entity, Connection | Completion | Lump | Segment);
            needs.families |= !tail.is_empty() && entity != Completion;
            needs.region_wells |=
                entity.in_table() == Region && definition.entities.contains(&Well);
            needs.region_flows |= entity == RegionPair;
        }
        needs.injection_history = (case.reporting.requests.iter())
            .any(|it| it.mnemonic.ends_with("IRH") || it.mnemonic.ends_with("ITH"));
        let files = &case.reporting.files;
        let levels = files.balances.0.iter().map(|change| change.2).chain([files.initial_balance]);
        if case.reporting.writes_eclipse_files {
            needs.families |= levels.max() > Some(2);
            needs.well_details = true;
        }
        needs.well_details |= needs.block_pressures || needs.region_wells;
        needs
    }
}
