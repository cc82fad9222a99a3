//! The field, and the groups, wells, regions and so on that vectors belong to.

use super::Entity::{self, *};
use crate::case::{Case, Event, Request, WellEvent, matches_pattern};
use crate::schedule::completions;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeSet, HashSet};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Owner {
    pub entity: Entity,
    /// As in a result file; the field has none.
    pub name: Option<String>,
    /// Its place in the report's list of such entities; or that of its well, or of its family of regions.
    pub index: usize,
    /// As a [`Request`] has them.
    pub numbers: Vec<usize>,
    pub has_history: bool,
    pub is_numerical_aquifer: bool,
}

impl Owner {
    pub fn new(entity: Entity, index: usize, start: &str, numbers: &[usize]) -> Self {
        let listed = Vec::from_iter(numbers.iter().map(usize::to_string));
        let listed = listed.join(if entity == RegionPair { "-" } else { "," });
        let colon = if start.is_empty() || listed.is_empty() { "" } else { ":" };
        let name = (entity != Field).then(|| format!("{start}{colon}{listed}"));
        Self {
            entity,
            name,
            index,
            numbers: numbers.into(),
            has_history: false,
            is_numerical_aquifer: false,
        }
    }
}

/// Those that have vectors whether or not the deck asks. `history` is by well.
pub(super) fn standing(case: &Case, history: &[bool]) -> Vec<Owner> {
    let any_history = history.contains(&true);
    let mut owners = vec![Owner { has_history: any_history, ..Owner::new(Field, 0, "", &[]) }];
    // The first group is the field.
    for (index, name) in case.schedule.group_names.iter().enumerate().skip(1) {
        owners.push(Owner { has_history: any_history, ..Owner::new(Group, index, name, &[]) });
    }
    for (index, name) in case.schedule.well_names.iter().enumerate() {
        owners.push(Owner { has_history: history[index], ..Owner::new(Well, index, name, &[]) });
    }
    let regions = 1..=case.regions.in_place.greatest() as usize + 1;
    owners.extend(regions.map(|number| Owner::new(Region, 0, "", &[number])));
    let aquifer = |index, number| Owner::new(Aquifer, index, "", &[number]);
    owners.extend((0..case.aquifers.len()).map(|index| aquifer(index, case.aquifer_number(index))));
    let mut seen = HashSet::new();
    let cells = case.watched_cells.iter().enumerate().filter(|&(_, cell)| seen.insert(cell));
    owners.extend(cells.map(|(index, cell)| Owner::new(Block, index, "", &cell.map(|it| it + 1))));
    for (index, numerical) in case.numerical_aquifers.iter().enumerate() {
        owners.push(Owner { is_numerical_aquifer: true, ..aquifer(index, numerical.number) });
    }
    owners
}

/// By well, the numbers of every connection, completion and segment that it ever has.
pub(super) struct WellParts(Vec<[BTreeSet<Vec<usize>>; 3]>);

impl WellParts {
    pub fn of(Case { schedule, .. }: &Case) -> Self {
        let mut wells = vec![<[BTreeSet<Vec<usize>>; 3]>::default(); schedule.well_names.len()];
        for (well, connection) in completions(schedule) {
            wells[well][0].insert(connection.cell.map(|index| index + 1).into());
        }
        for [cells, completions, _] in &mut wells {
            completions.extend((1..=cells.len()).map(|number| vec![number]));
        }
        for event in schedule.events() {
            match event {
                Event::Well(well, WellEvent::Lump(_, number)) => {
                    wells[*well][1].insert(vec![*number]);
                }
                Event::Well(well, WellEvent::Tubing(Some(tubing))) => {
                    wells[*well][2]
                        .extend(tubing.segments.iter().map(|segment| vec![segment.number]));
                }
                _ => {}
            }
        }
        Self(wells)
    }
}

/// Those that a request picks, of an entity that is on request. `tail` is as its mnemonic has it.
pub(super) fn picked(
    case: &Case,
    parts: &WellParts,
    entity: Entity,
    tail: &str,
    request: &Request,
) -> Vec<Owner> {
    let numbers = tail
        .parse()
        .ok()
        .filter(|_| entity == Completion)
        .map_or(request.numbers.clone(), |it| vec![it]);
    let is_picked = |own: &[usize]| numbers.is_empty() || own == numbers;
    if let FamilyRegion | RegionPair = entity {
        let further = case.reporting.families.iter().position(|family| family.name == tail);
        let (family, count) = match further {
            Some(place) => (place + 1, case.reporting.families[place].regions.greatest() as usize),
            None if tail.is_empty() => (0, case.regions.in_place.greatest() as usize + 1),
            None => return Vec::new(),
        };
        let all: Vec<Vec<usize>> = match numbers[..] {
            _ if entity == FamilyRegion => (1..=count).map(|number| vec![number]).collect(),
            [from, to] if from.min(to) > 0 && from.max(to) <= count => vec![numbers.clone()],
            _ => Vec::new(),
        };
        return all
            .iter()
            .filter(|own| is_picked(own))
            .map(|own| Owner::new(entity, family, tail, own))
            .collect();
    }
    let part = if entity == Segment { 2 } else { usize::from(entity == Completion) };
    let wells =
        case.schedule.well_names.iter().enumerate().filter(|(_, name)| is_named(request, name));
    let of_well = |(well, name): (usize, &String)| {
        let own = parts.0[well][part].iter().filter(|own| is_picked(own));
        Vec::from_iter(own.map(|own| Owner::new(entity, well, name, own)))
    };
    wells.flat_map(of_well).collect()
}

pub(super) fn is_named(request: &Request, name: &str) -> bool {
    request.name.as_deref().is_none_or(|pattern| pattern == name || matches_pattern(pattern, name))
}
