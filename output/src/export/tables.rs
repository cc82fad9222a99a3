//! Tidy CSV tables: one row for each observation, one column for each quantity.

use super::Folder;
use crate::layout::unescape;
use crate::layout::vectors::key_at;
use crate::table::{Column, Table};
use crate::{Error, Result, ResultFile};
use permea_physics::summary::Entity;
use std::collections::HashSet;

pub(super) fn write(result: &ResultFile, names: &[String], folder: &mut Folder) -> Result<()> {
    let mut tables = Tables { folder, units: Vec::new() };
    let (paths, quantities) = chosen(result, names)?;
    vectors(result, &paths, &mut tables)?;
    if names.is_empty() {
        if result.has_time_steps() {
            events(result, &mut tables)?;
        }
        records(result, &mut tables)?;
    }
    if !quantities.is_empty() {
        cells(result, &quantities, &mut tables)?;
    }
    let units = std::mem::take(&mut tables.units);
    let column =
        |index: usize, name| Column::texts(name, units.iter().map(|row| row[index].clone()));
    let legend = Table(vec![column(0, "table"), column(1, "column"), column(2, "units")]);
    tables.write("units", [Ok(legend)])
}

/// The paths of the vectors and the cell quantities that the names stand for; with none, all.
fn chosen(result: &ResultFile, names: &[String]) -> Result<(Vec<String>, Vec<String>)> {
    let (mut paths, mut quantities) = (result.vector_paths(), result.cell_quantities());
    paths.retain(|path| result.has_time_steps() && key_at(path).is_some());
    if names.is_empty() {
        return Ok((paths, quantities));
    }
    let (known, mut wanted) = (HashSet::<_>::from_iter(paths.iter().cloned()), HashSet::new());
    for name in names {
        let bare = name.trim_matches('/').trim_start_matches("cells/");
        if quantities.iter().any(|quantity| quantity == bare) {
            wanted.insert(bare.to_owned());
            continue;
        }
        let found = result.find(name)?;
        if !found.iter().any(|path| known.contains(path)) {
            return Err(Error::Missing(format!(
                "`{name}` is no summary vector and no cell quantity; export with no names for it"
            )));
        }
        wanted.extend(found);
    }
    paths.retain(|path| wanted.contains(path));
    quantities.retain(|quantity| wanted.contains(quantity));
    Ok((paths, quantities))
}

struct Tables<'a, 'b> {
    folder: &'a mut Folder<'b>,
    /// The table, the heading and the units of each column so far.
    units: Vec<[String; 3]>,
}

impl Tables<'_, '_> {
    /// Writes a table in parts, so that it need not fit in memory.
    fn write(&mut self, name: &str, parts: impl IntoIterator<Item = Result<Table>>) -> Result<()> {
        self.folder.write(&format!("{name}.csv"), |file| {
            for (index, part) in parts.into_iter().enumerate() {
                let part = part?;
                if index == 0 {
                    let measured = part.0.iter().filter(|column| !column.units.is_empty());
                    self.units.extend(
                        measured.map(|column| {
                            [name.into(), column.heading.clone(), column.units.clone()]
                        }),
                    );
                }
                part.write_csv(file, index == 0)?;
            }
            Ok(())
        })
    }
}

fn vectors(result: &ResultFile, paths: &[String], tables: &mut Tables) -> Result<()> {
    let times = result.times()?;
    let dates = dates(result, &times);
    let is_chosen: HashSet<&str> = paths.iter().map(String::as_str).collect();
    for group in Entity::ALL.map(Entity::group) {
        let heading = group.trim_end_matches('s');
        // An owner that lacks a vector, such as an observed one, gets empty entries.
        let mut names: Vec<(&str, String)> = Vec::new();
        for path in paths.iter().filter(|path| path.starts_with(group)) {
            let name = path.rsplit('/').next().unwrap_or(path);
            if names.iter().all(|(known, _)| *known != name) {
                names.push((name, result.vector_at(path)?.units));
            }
        }
        let part = |owner: String| {
            let label = owner.split_once('/').map(|(_, name)| vec![unescape(name); times.len()]);
            let mut columns: Vec<_> =
                label.map(|label| Column::texts(heading, label)).into_iter().collect();
            columns.extend([Column::numbers("time", "day", times.clone()), dates.clone()]);
            for (name, units) in &names {
                let path = format!("{owner}/{name}");
                columns.push(match is_chosen.contains(&*path) {
                    true => result.column(&path, name)?,
                    false => Column::numbers(name, units, Vec::new()),
                });
            }
            Ok(Table(columns))
        };
        if !names.is_empty() {
            let mut owners = result.owners(group);
            let has = |owner: &str, name: &str| is_chosen.contains(&*format!("{owner}/{name}"));
            owners.retain(|owner| names.iter().any(|(name, _)| has(owner, name)));
            tables.write(group, owners.into_iter().map(part))?;
        }
    }
    Ok(())
}

fn events(result: &ResultFile, tables: &mut Tables) -> Result<()> {
    let events = result.events()?;
    let days: Vec<f64> = events.iter().map(|event| event.day).collect();
    let when = vec![Column::numbers("time", "day", days.clone()), dates(result, &days)];
    tables.write("events", [Ok(Table([when, Column::events(&events)].concat()))])
}

fn dates(result: &ResultFile, days: &[f64]) -> Column {
    Column::texts("date", days.iter().map(|&day| result.date(day).format("%F %T").to_string()))
}

/// The groups whose datasets are the columns of a table already. The last two are a steady solve's.
fn records(result: &ResultFile, tables: &mut Tables) -> Result<()> {
    let groups = [
        "solver/attempts",
        "solver/iterations",
        "solver/cuts",
        "solver/mass_balance",
        "faces",
        "boundary",
    ];
    for group in groups.into_iter().filter(|group| result.has(group)) {
        let stored = result.members(group).into_iter();
        let stored = stored.map(|name| result.column(&format!("{group}/{name}"), &name));
        let mut table = Table(stored.collect::<Result<_>>()?);
        match group {
            "solver/attempts" => table.0.insert(0, Column::counts("attempt", 0..table.rows())),
            "solver/mass_balance" => table.0.insert(0, result.column("time", "time")?),
            _ => {}
        }
        tables.write(&group.replace('/', "_"), [Ok(table)])?;
    }
    Ok(())
}

fn cells(result: &ResultFile, quantities: &[String], tables: &mut Tables) -> Result<()> {
    let lattice = result.lattice()?;
    let corners = result.corners_on_map(&lattice)?;
    let mut grid = Column::positions(lattice.positions());
    let length = result.units_of("grid/depth")?;
    for (axis, name) in ["x", "y"].into_iter().enumerate() {
        let centres = lattice.positions().map(|position| corners.centre(position)[axis]);
        grid.push(Column::numbers(name, &length, centres.collect()));
    }
    for (name, _) in result.grid_arrays() {
        grid.push(result.column(&format!("grid/{name}"), name)?);
    }
    tables.write("grid", [Ok(Table(grid))])?;
    let state = |(state, day): (usize, f64)| {
        let mut columns = vec![Column::numbers("time", "day", vec![day; lattice.active.len()])];
        columns.extend(Column::positions(lattice.positions()));
        for name in quantities {
            let units = result.units_of(&format!("cells/{name}"))?;
            columns.push(Column::singles(name, &units, result.state(name, state)?));
        }
        Ok(Table(columns))
    };
    tables.write("cells", result.state_times()?.into_iter().enumerate().map(state))
}
