//! The vectors that follow from the stored ones, with the bits that a file's reader gives.

use super::{Array, Values};
use crate::layout::vectors::kind_at;
use permea_physics::summary::{Formula, Kind, ratio};
use permea_physics::units::UnitSystem;
use std::collections::{BTreeMap, HashMap};

/// One owner's stored vectors, by the names of their datasets.
type Stored<'a> = HashMap<&'a str, &'a [f64]>;

pub(super) fn derived(arrays: &[Array], units: UnitSystem) -> Vec<Array> {
    let mut owners = BTreeMap::new();
    for Array { path, values, .. } in arrays {
        if let (Some(kind), Some((owner, name))) = (kind_at(path), path.rsplit_once('/')) {
            let (_, stored) = owners.entry(owner).or_insert((kind.entity, Stored::new()));
            stored.insert(name, if let Values::Real(values) = values { values } else { &[] });
        }
    }
    let of_owner = |(owner, (entity, stored)): (&str, (_, Stored))| {
        let missing = Kind::all(entity).filter(|kind| !stored.contains_key(&*kind.name()));
        Vec::from_iter(missing.filter_map(|kind| {
            let (path, unit) = (format!("{owner}/{}", kind.name()), kind.definition.quantity);
            Some(Array::new(path, units.unit(unit).1, Values::Real(values(kind, &stored)?)))
        }))
    };
    owners.into_iter().flat_map(of_owner).collect()
}

fn values(kind: Kind, stored: &Stored) -> Option<Vec<f64>> {
    if let Some(values) = stored.get(&*kind.name()) {
        return Some(values.to_vec());
    }
    let part = |name| values(kind.sibling(name), stored);
    let combine = |a: Vec<f64>, b: Vec<f64>, rule: fn(f64, f64) -> f64| {
        a.into_iter().zip(b).map(|(a, b)| rule(a, b)).collect()
    };
    match kind.definition.formula {
        Formula::Sum(names) => match names.map(part) {
            [Some(a), Some(b)] => Some(combine(a, b, |a, b| a + b)),
            [a, b] => a.or(b),
        },
        Formula::Ratio([a, b]) => Some(combine(part(a)?, part(b)?, ratio)),
        _ => Some(vec![0.0; part(kind.definition.zero_beside?)?.len()]),
    }
}
