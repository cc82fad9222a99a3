//! Where the summary registry's vectors lie in a file, and the other columns of a time step.

use super::{Columns, Source, escape, unescape};
use permea_physics::case::Case;
use permea_physics::report::StepReport;
use permea_physics::summary::{
    CONTROLS, Entity, Formula, Key, Kind, PERFORMANCE, Performance, Summary, Vector,
};
use permea_physics::units::Quantity::{Dimensionless, Time};

/// The vectors of the field and the regions whose values at time 0 lie under `/initial`.
const INITIAL: [&str; 5] =
    ["pressure", "pore_volume", "water_in_place", "oil_in_place", "gas_in_place"];

/// The columns of every time step.
pub(crate) fn steps(case: &Case, summary: &Summary) -> Columns<StepReport> {
    let mut columns = Columns::<StepReport>::new(case.units);
    let ends: Vec<f64> = case.schedule.steps.iter().map(|step| step.end_time).collect();
    columns.real("time", Time, |step| step.time);
    columns.whole("report_step", move |step| {
        1 + ends.partition_point(|&end| end < step.time * (1.0 - 1e-14))
    });
    summary.stored().for_each(|vector| add(&mut columns, "", vector));
    for phase in case.phases.present() {
        let path = format!("solver/mass_balance/{}", phase.name());
        columns.real(path, Dimensionless, move |step| step.mass_balance[phase as usize]);
    }
    columns
}

/// The columns of the fluids in place at time 0.
pub(crate) fn initial(case: &Case, summary: &Summary) -> Columns<StepReport> {
    let place = |vector: Vector| {
        let Kind { definition, entity: Entity::Field | Entity::Region, .. } = vector.kind else {
            return None;
        };
        Some((INITIAL.iter().position(|&name| name == definition.name)?, vector))
    };
    let mut vectors: Vec<_> = summary.stored().filter_map(place).collect();
    vectors.sort_by_key(|&(place, _)| place);
    let mut columns = Columns::new(case.units);
    vectors.into_iter().for_each(|(_, vector)| add(&mut columns, "initial/", vector));
    columns
}

fn add(columns: &mut Columns<StepReport>, prefix: &str, vector: Vector) {
    let kind = vector.kind;
    let owner = vector.owner().map_or(String::new(), |name| escape(name) + "/");
    let path = format!("{prefix}{}/{owner}{}", kind.entity.group(), kind.name());
    match kind.definition.formula {
        Formula::Control => columns.whole(path, move |step| vector.value(step) as usize),
        _ => {
            let (size, units) = vector.unit(columns.units);
            let value = Box::new(move |step: &StepReport| vector.value(step));
            columns.push(path, &units, Source::Real(value, size));
        }
    }
}

/// The kind of summary vector that a path is for, stored or not.
pub(crate) fn kind_at(path: &str) -> Option<Kind> {
    let (group, name) = match path.split('/').collect::<Vec<_>>()[..] {
        [group @ "field", name] | [group, _, name] => (group, name),
        _ => return None,
    };
    Kind::with_name(Entity::ALL.into_iter().find(|entity| entity.group() == group)?, name)
}

/// The name of a vector's owner; the field has none.
pub(crate) fn owner_at(path: &str) -> Option<String> {
    Some(unescape(path.split_once('/')?.1.split_once('/')?.0))
}

pub(crate) fn key_at(path: &str) -> Option<Key> {
    match performance_at(path) {
        Some((mnemonic, ..)) => Some(Key { mnemonic: mnemonic.into(), owner: None }),
        None => Some(kind_at(path)?.key(owner_at(path).as_deref())),
    }
}

/// Such a vector is never stored, since it follows from the solver's tables.
pub(crate) fn performance_at(path: &str) -> Option<Performance> {
    let name = path.strip_prefix("run/")?;
    PERFORMANCE.into_iter().find(|it| it.0.eq_ignore_ascii_case(name))
}

/// Whether the values at a path are places in the list of controls.
pub(crate) fn is_control(path: &str) -> bool {
    kind_at(path).is_some_and(|kind| matches!(kind.definition.formula, Formula::Control))
}

pub(crate) fn control_name(code: usize) -> String {
    CONTROLS.get(code).map_or(code.to_string(), |&name| name.into())
}
