//! Tidy CSV tables: one row for each observation, one column for each quantity.

use super::Folder;
use crate::layout::unescape;
use crate::table::{Column, Table};
use crate::{Result, ResultFile};
use permea_physics::summary::Entity;

pub(super) fn write(result: &ResultFile, folder: &mut Folder) -> Result<()> {
    let mut tables = Tables { folder, units: Vec::new() };
    if result.has_time_steps() {
        vectors(result, &mut tables)?;
        events(result, &mut tables)?;
    }
    records(result, &mut tables)?;
    cells(result, &mut tables)?;
    let units = std::mem::take(&mut tables.units);
    let column =
        |index: usize, name| Column::texts(name, units.iter().map(|row| row[index].clone()));
    let legend = Table(vec![column(0, "table"), column(1, "column"), column(2, "units")]);
    tables.write("units", [Ok(legend)])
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

fn vectors(result: &ResultFile, tables: &mut Tables) -> Result<()> {
    let times = result.times()?;
    let dates = dates(result, &times);
    let paths = result.vector_paths();
    for group in Entity::ALL.map(Entity::group) {
        let heading = group.trim_end_matches('s');
        // Only some wells have observed vectors; the others get empty entries.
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
                columns.push(match result.column(&format!("{owner}/{name}"), name) {
                    Err(crate::Error::Missing(_)) => Column::numbers(name, units, Vec::new()),
                    column => column?,
                });
            }
            Ok(Table(columns))
        };
        if !names.is_empty() {
            tables.write(group, result.owners(group).into_iter().map(part))?;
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

fn cells(result: &ResultFile, tables: &mut Tables) -> Result<()> {
    let lattice = result.lattice()?;
    let corners = result.corners(&lattice)?;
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
        for name in result.cell_quantities() {
            let units = result.units_of(&format!("cells/{name}"))?;
            columns.push(Column::singles(name, &units, result.state(name, state)?));
        }
        Ok(Table(columns))
    };
    tables.write("cells", result.state_times()?.into_iter().enumerate().map(state))
}
