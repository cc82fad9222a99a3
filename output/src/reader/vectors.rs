//! Vectors by path or by mnemonic, among them those that follow from the stored ones.

use crate::layout::vectors::{key_at, kind_at, performance_at};
use crate::{Error, Result, ResultFile};
use permea_physics::summary::{Entity, Formula, Key, Kind, ratio};
use permea_physics::units::Quantity::Time;
use std::collections::{BTreeSet, HashMap};

#[derive(Clone, Debug, PartialEq)]
pub struct Vector {
    /// With no leading slash.
    pub path: String,
    pub units: String,
    pub values: Vec<f64>,
}

impl ResultFile {
    /// The one vector with this path or mnemonic.
    pub fn vector(&self, name: &str) -> Result<Vector> {
        match &self.find(name)?[..] {
            [path] => self.vector_at(path),
            several => Err(Error::Missing(format!("`{name}` names {} vectors", several.len()))),
        }
    }

    /// The paths of the vectors that a name stands for. `WBHP` and `WBHP:P*` name several wells'.
    pub fn find(&self, name: &str) -> Result<Vec<String>> {
        let path = name.trim_matches('/');
        if self.file.dataset(path).is_ok() {
            return Ok(vec![path.into()]);
        }
        let of_run = format!("run/{}", path.trim_start_matches("run/").to_lowercase());
        if self.has_time_steps() && performance_at(&of_run).is_some() {
            return Ok(vec![of_run]);
        }
        let all = self.vector_paths();
        let wanted = Key::parse(name);
        let is_in_well = wanted.mnemonic.starts_with(['C', 'S']);
        let matching = |same: &dyn Fn(&str, &str) -> bool| -> Vec<String> {
            let by_mnemonic = |found: Key| match (&wanted.owner, &found.owner) {
                _ if found.mnemonic != wanted.mnemonic => false,
                // A well's name stands for all its connections or segments.
                (Some(wanted), Some(found)) => {
                    let well = found.rsplit_once(':').filter(|_| is_in_well).map(|parts| parts.0);
                    same(wanted, found) || well.is_some_and(|well| same(wanted, well))
                }
                (wanted, _) => wanted.is_none(),
            };
            let fits = |each: &&String| same(path, each) || key_at(each).is_some_and(by_mnemonic);
            all.iter().filter(fits).cloned().collect()
        };
        let mut found = matching(&|wanted, found| wanted == found);
        if found.is_empty() {
            found = matching(&|wanted, found| {
                fits_pattern(&wanted.to_lowercase(), &found.to_lowercase())
            });
        }
        if found.is_empty() { Err(self.unknown(name, &all)) } else { Ok(found) }
    }

    /// Every vector with an entry for each time step, stored or derived.
    pub fn vector_paths(&self) -> Vec<String> {
        let mut paths = Vec::new();
        for entity in Entity::ALL {
            // Most owners store the same vectors.
            let mut available = HashMap::<Vec<String>, Vec<String>>::new();
            for owner in self.owners(entity.group()) {
                let names = available.entry(self.members(&owner)).or_insert_with_key(|stored| {
                    let is_stored = |kind: Kind| stored.contains(&kind.name());
                    let kinds = Kind::all(entity).filter(|kind| kind.is_available(&is_stored));
                    let named = stored.iter().filter_map(|name| Kind::with_name(entity, name));
                    let tracers = BTreeSet::from_iter(named.filter_map(|kind| kind.tracer));
                    let traced = tracers.into_iter().flat_map(|name| Kind::of_tracer(entity, name));
                    kinds.chain(traced.filter(|&kind| is_stored(kind))).map(Kind::name).collect()
                });
                paths.extend(names.iter().map(|name| format!("{owner}/{name}")));
            }
        }
        let balances = self.members("solver/mass_balance");
        paths.extend(balances.iter().map(|phase| format!("solver/mass_balance/{phase}")));
        paths
    }

    /// The paths of the field, or of all owners of another entity. Wells are in the deck's order.
    pub(crate) fn owners(&self, group: &str) -> Vec<String> {
        if group == "field" {
            return vec![group.into()];
        }
        let mut names = self.members(group);
        names.sort_by_cached_key(|name| {
            let (start, numbers) = name.rsplit_once(':').unwrap_or(("", name));
            match group {
                "wells" => {
                    (String::new(), vec![self.count(&format!("wells/{name}"), "number").ok()])
                }
                "groups" => (String::new(), vec![name.parse().ok()]),
                _ => (
                    start.to_owned(),
                    numbers.split([',', '-']).map(|it| it.parse().ok()).collect(),
                ),
            }
        });
        names.iter().map(|name| format!("{group}/{name}")).collect()
    }

    /// The vector at a path that `find` or `vector_paths` gave.
    pub fn vector_at(&self, path: &str) -> Result<Vector> {
        if self.has(path) {
            return Ok(Vector {
                path: path.into(),
                units: self.units_of(path)?,
                values: self.numbers(path)?,
            });
        }
        if let Some((_, units, value)) = performance_at(path) {
            let units = units.unwrap_or(self.units.unit(Time).1).into();
            return Ok(Vector {
                path: path.into(),
                units,
                values: self.efforts()?.iter().map(value).collect(),
            });
        }
        let lacks = || self.lacks(&format!("/{path}"));
        let (kind, (owner, _)) = kind_at(path).zip(path.rsplit_once('/')).ok_or_else(lacks)?;
        let part = |name: &str| -> Result<Vec<f64>> {
            Ok(self.vector_at(&format!("{owner}/{}", kind.sibling(name).name()))?.values)
        };
        let combine = |a: Vec<f64>, b: Vec<f64>, rule: fn(f64, f64) -> f64| {
            a.into_iter().zip(b).map(|(a, b)| rule(a, b)).collect()
        };
        let values = match kind.definition.formula {
            Formula::Sum(names) => match names.map(part) {
                [Ok(a), Ok(b)] => combine(a, b, |a, b| a + b),
                [Ok(one), Err(Error::Missing(_))] | [Err(Error::Missing(_)), Ok(one)] => one,
                [Err(error), _] | [_, Err(error)] => return Err(error),
            },
            Formula::Ratio([a, b]) => combine(part(a)?, part(b)?, ratio),
            _ => vec![0.0; part(kind.definition.zero_beside.ok_or_else(lacks)?)?.len()],
        };
        let units = self.units.unit(kind.definition.quantity).1.into();
        Ok(Vector { path: path.into(), units, values })
    }

    fn unknown(&self, name: &str, paths: &[String]) -> Error {
        let mnemonics = paths.iter().filter_map(|path| Some(key_at(path)?.to_string()));
        let mut known: Vec<String> =
            mnemonics.chain(paths.iter().map(|path| format!("/{path}"))).collect();
        known.extend(self.cell_quantities().iter().map(|quantity| format!("/cells/{quantity}")));
        let wanted = name.trim_matches('/').to_lowercase();
        known.sort_by_cached_key(|each| {
            let each = each.trim_start_matches('/').to_lowercase();
            // A name given without its owner is as near as its own spelling is.
            let parts = [
                each.as_str(),
                each.split(':').next().unwrap_or(""),
                each.rsplit('/').next().unwrap_or(""),
            ];
            parts.into_iter().map(|part| strsim::osa_distance(&wanted, part)).min()
        });
        known.truncate(5);
        self.lacks(&format!("`{name}`; the nearest names are {}", known.join(", ")))
    }
}

/// Whether text fits a pattern in which `*` stands for any run of characters.
fn fits_pattern(pattern: &str, text: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = text.strip_prefix(first).and_then(|text| text.strip_suffix(last));
    middle.split('*').fold(between, |text, piece| Some(text?.split_once(piece)?.1)).is_some()
}
