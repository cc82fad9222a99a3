//! Finds the values that a query names.

use super::{Query, Selection};
use crate::layout::vectors::key_at;
use crate::reader::grid::Lattice;
use crate::table::Column;
use crate::{Error, Event, Result, ResultFile};
use permea_physics::summary::{Entity, Key, Kind};

/// What a name stands for.
enum Item {
    Vector {
        path: String,
        heading: String,
    },
    /// A dataset under `/cells` or `/grid`, in one cell or in those of the query.
    Cells {
        path: String,
        cell: Option<[usize; 3]>,
    },
}

impl Selection {
    pub fn find(result: &ResultFile, query: &Query) -> Result<Self> {
        let mut selection = Self::with_dates(result, query)?;
        selection.dates.take_if(|_| !query.dated);
        Ok(selection)
    }

    fn with_dates(result: &ResultFile, query: &Query) -> Result<Self> {
        if query.names.iter().any(|name| name.trim_matches('/').eq_ignore_ascii_case("events")) {
            return Self::of_events(result, query);
        }
        let items = items(result, query)?;
        let (mut vectors, mut cells) = (Vec::new(), Vec::new());
        for item in items {
            match item {
                Item::Vector { path, heading } => vectors.push((path, heading)),
                Item::Cells { path, cell } => cells.push((path, cell)),
            }
        }
        let whole_grid = query.cells.is_empty() && cells.iter().any(|(_, cell)| cell.is_none());
        let by_step = vectors.iter().all(|(path, _)| rows_of(result, path) == "time");
        if query.yearly && (whole_grid || !by_step || !result.has_time_steps()) {
            return Err(not_yearly());
        }
        let mut selection = match (vectors.first(), cells.first()) {
            (Some((vector, _)), Some((path, _))) => return Err(unlike(vector, path)),
            (Some((path, _)), None) if !query.cells.is_empty() => {
                return Err(Error::Missing(format!(
                    "/{path} has no value by cell, so --cell does not apply"
                )));
            }
            (Some(_), None) if by_step && (query.dated || query.yearly) => {
                let at_start = vectors.iter().map(|(path, _)| at_day_zero(result, path));
                let at_start = at_start.collect::<Result<Vec<_>>>()?;
                Self::of_vectors(result, &vectors)?.with_day_zero(result, &at_start)
            }
            (Some(_), None) => Self::of_vectors(result, &vectors)?,
            (None, _) if whole_grid => return Self::of_grid(result, &cells, query.day),
            (None, _) => Self::of_cells(result, &cells, &query.cells)?,
        };
        if query.yearly {
            selection = selection.yearly(result);
        }
        if let Some(day) = query.day {
            selection.keep_nearest(day)?;
        }
        Ok(selection)
    }

    fn of_events(result: &ResultFile, query: &Query) -> Result<Self> {
        if query.names.len() > 1 || !query.cells.is_empty() {
            return Err(Error::Missing(
                "the events have rows of their own; ask for them alone".into(),
            ));
        }
        if query.yearly {
            return Err(not_yearly());
        }
        let mut events = result.events()?;
        let days = |events: &[Event]| Vec::from_iter(events.iter().map(|event| event.day));
        let all = days(&events);
        if let Some(row) = query.day.and_then(|day| nearest(&all, day)) {
            events.retain(|event| event.day == all[row]);
        }
        Ok(Self::over_time(result, days(&events), Column::events(&events)))
    }

    fn of_vectors(result: &ResultFile, vectors: &[(String, String)]) -> Result<Self> {
        let first = &vectors[0].0;
        if let Some((other, _)) =
            vectors.iter().find(|(path, _)| rows_of(result, path) != rows_of(result, first))
        {
            return Err(unlike(first, other));
        }
        let values = vectors
            .iter()
            .map(|(path, heading)| result.column(path, heading))
            .collect::<Result<Vec<_>>>()?;
        Ok(match rows_of(result, first) {
            "time" => Self::over_time(result, result.times()?, values),
            "solver/attempts" => {
                Self::over_time(result, result.array("solver/attempts/start_time")?, values)
            }
            _ => {
                Self { keys: vec![Column::counts("row", 0..values[0].len())], dates: None, values }
            }
        })
    }

    /// A few cells in every stored state.
    fn of_cells(
        result: &ResultFile,
        items: &[(String, Option<[usize; 3]>)],
        chosen: &[[usize; 3]],
    ) -> Result<Self> {
        let (lattice, times) = (result.lattice()?, result.state_times()?);
        let mut values = Vec::new();
        for (path, own) in items {
            for &position in if own.is_some() { own.as_slice() } else { chosen } {
                let (cell, [i, j, k]) = (active_cell(&lattice, position)?, position);
                let (group, name) = path.split_once('/').unwrap_or_default();
                let history = match group {
                    "cells" => result.cell_history(name, cell)?,
                    _ => vec![result.grid_array(name, &lattice)?[cell]; times.len()],
                };
                values.push(Column::singles(
                    &format!("{name}:{i},{j},{k}"),
                    &result.units_of(path)?,
                    history,
                ));
            }
        }
        Ok(Self::over_time(result, times, values))
    }

    /// Every active cell in one state, by default the last.
    fn of_grid(
        result: &ResultFile,
        items: &[(String, Option<[usize; 3]>)],
        day: Option<f64>,
    ) -> Result<Self> {
        let (lattice, times) = (result.lattice()?, result.state_times()?);
        let state = nearest(&times, day.unwrap_or(f64::INFINITY))
            .ok_or_else(|| result.lacks("any cell state yet"))?;
        let mut keys =
            vec![Column::numbers("time", "day", vec![times[state]; lattice.active.len()])];
        keys.extend(Column::positions(lattice.positions()));
        let column = |(path, cell): &(String, Option<_>)| match (
            path.split_once('/').unwrap_or_default(),
            cell,
        ) {
            (_, Some(_)) => Err(Error::Missing(
                "one cell and the whole grid cannot share a table; add --cell".into(),
            )),
            (("cells", name), _) => {
                Ok(Column::singles(name, &result.units_of(path)?, result.state(name, state)?))
            }
            ((_, name), _) => result.column(path, name),
        };
        Ok(Self { keys, dates: None, values: items.iter().map(column).collect::<Result<_>>()? })
    }

    fn keep_nearest(&mut self, day: f64) -> Result<()> {
        if self.dates.is_none() {
            return Err(Error::Missing(
                "these rows have no times, so --time does not apply".into(),
            ));
        }
        let row = nearest(&self.times(), day).unwrap_or(0);
        self.keys
            .iter_mut()
            .chain(&mut self.dates)
            .chain(&mut self.values)
            .for_each(|column| column.keep(&[row]));
        Ok(())
    }
}

fn items(result: &ResultFile, query: &Query) -> Result<Vec<Item>> {
    let states = result.cell_quantities().into_iter().map(|name| format!("cells/{name}"));
    if query.names.is_empty() {
        return Ok(states.map(|path| Item::Cells { path, cell: None }).collect());
    }
    let by_cell: Vec<String> =
        states.chain(result.grid_arrays().iter().map(|(name, _)| format!("grid/{name}"))).collect();
    let mut items = Vec::new();
    for name in &query.names {
        let bare = name.trim_matches('/');
        if let Some(path) =
            by_cell.iter().find(|path| *path == bare || path.ends_with(&format!("/{bare}")))
        {
            items.push(Item::Cells { path: path.clone(), cell: None });
            continue;
        }
        let by_path = name.split(':').next().is_some_and(|start| start.contains('/'));
        let vector = |path: String| {
            let mnemonic = key_at(&path).filter(|_| !by_path);
            Item::Vector {
                heading: mnemonic.map_or(format!("/{path}"), |found| found.to_string()),
                path,
            }
        };
        match result.find(name) {
            Ok(paths) => items.extend(paths.into_iter().map(vector)),
            Err(error) => items.push(block_in_states(result, name).ok_or(error)?),
        }
    }
    Ok(items)
}

/// A block vector that the deck did not ask for can still be had at the stored states.
fn block_in_states(result: &ResultFile, name: &str) -> Option<Item> {
    let wanted = Key::parse(name);
    let position = wanted
        .owner?
        .split(',')
        .map(|index| index.trim().parse().ok())
        .collect::<Option<Vec<_>>>()?;
    let kind = Kind::with_mnemonic(&wanted.mnemonic).filter(|kind| kind.entity == Entity::Block)?;
    let quantity = result.cell_quantities().into_iter().find(|name| *name == kind.name())?;
    Some(Item::Cells { path: format!("cells/{quantity}"), cell: Some(position.try_into().ok()?) })
}

/// What has accumulated, or is in place, has a value at day 0. What flows has none.
fn at_day_zero(result: &ResultFile, path: &str) -> Result<Option<f64>> {
    let initial = format!("initial/{path}");
    if result.has(&initial) {
        return Ok(result.numbers(&initial)?.first().copied());
    }
    let block = key_at(path).and_then(|key| block_in_states(result, &key.to_string()));
    if let Some(Item::Cells { path, cell: Some(position) }) = block {
        let Ok(cell) = active_cell(&result.lattice()?, position) else { return Ok(None) };
        let history = result.cell_history(path.trim_start_matches("cells/"), cell)?;
        return Ok(history.first().map(|&value| value.into()));
    }
    Ok((path == "time" || path.ends_with("_total")).then_some(0.0))
}

/// Names what a vector's rows are. Vectors with the same answer fit in one table.
fn rows_of<'a>(result: &ResultFile, path: &'a str) -> &'a str {
    let by_step =
        ["time", "report_step"].contains(&path) || path.starts_with("solver/mass_balance/");
    if result.has_time_steps() && (by_step || key_at(path).is_some()) {
        return "time";
    }
    let steady_well = path.starts_with("wells/");
    let parent = if steady_well || path.starts_with("initial/") {
        path.split_once('/')
    } else {
        path.rsplit_once('/')
    };
    parent.map_or(path, |(parent, _)| parent)
}

fn not_yearly() -> Error {
    Error::Missing("--yearly needs vectors with a value at each time step, or --cell".into())
}

fn unlike(first: &str, second: &str) -> Error {
    Error::Missing(format!(
        "/{first} and /{second} have different rows; ask for them one at a time"
    ))
}

fn active_cell(lattice: &Lattice, [i, j, k]: [usize; 3]) -> Result<usize> {
    let (position, [nx, ny, nz]) =
        ([i, j, k].map(|index| index.wrapping_sub(1)), lattice.dimensions);
    lattice.active_cell(position).ok_or_else(|| {
        Error::Missing(match lattice.contains(position) {
            true => format!("cell ({i}, {j}, {k}) is inactive"),
            false => format!("cell ({i}, {j}, {k}) is outside the grid, which runs from (1, 1, 1) to ({nx}, {ny}, {nz})"),
        })
    })
}

/// The place in rising times that is nearest to a day.
fn nearest(times: &[f64], day: f64) -> Option<usize> {
    let later = times.partition_point(|&time| time < day).min(times.len().checked_sub(1)?);
    let earlier = later.saturating_sub(1);
    Some(if day - times[earlier] < times[later] - day { earlier } else { later })
}
