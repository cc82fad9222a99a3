//! A deck's changes to computed pore volumes, depths and transmissibilities (the EDIT section).

use super::{Grid, across, index, position};
use crate::case::{ComputedArray, EditOperation, Face, GridInput};
use crate::error::CaseError;

/// Both arrays cover every cell. This comes first, since pore volumes decide which are active.
pub(super) fn edit_cells(
    input: &GridInput,
    pore_volume: &mut [f64],
    depth: &mut [f64],
) -> Result<(), CaseError> {
    apply(input, &mut [pore_volume, depth], |array| match array {
        ComputedArray::PoreVolume => Some(0),
        ComputedArray::Depth => Some(1),
        ComputedArray::Transmissibility(_) | ComputedArray::Face(_) => None,
    })
}

/// Only logical neighbours that touch are changed; no edit makes a new connection.
pub(super) fn edit_connections(input: &GridInput, grid: &mut Grid) -> Result<(), CaseError> {
    let axis_of = |array| match array {
        ComputedArray::Transmissibility(axis) => Some(axis),
        ComputedArray::Face(face) => Some(face.axis()),
        _ => None,
    };
    if !input.edits.iter().any(|edit| axis_of(edit.array).is_some()) {
        return Ok(());
    }
    let slot = |grid: &Grid, at: usize| {
        let connection = &grid.connections[at];
        Some((grid.axis(connection)?, grid.global_index[connection.cells[0] as usize] as usize))
    };
    let mut arrays = [(); 3].map(|()| vec![0.0; input.dimensions.iter().product()]);
    for at in 0..grid.connections.len() {
        if let Some((axis, cell)) = slot(grid, at) {
            arrays[axis][cell] = grid.connections[at].transmissibility;
        }
    }
    apply(input, &mut arrays.each_mut().map(Vec::as_mut_slice), axis_of)?;
    for at in 0..grid.connections.len() {
        if let Some((axis, cell)) = slot(grid, at) {
            grid.connections[at].transmissibility = arrays[axis][cell];
        }
    }
    multiply_non_neighbours(input, grid);
    Ok(())
}

/// The factors on faces reach the connections across faults and pinch-outs as well.
fn multiply_non_neighbours(input: &GridInput, grid: &mut Grid) {
    let mut factors: [Vec<f64>; 6] = Default::default();
    for edit in &input.edits {
        if let (ComputedArray::Face(face), EditOperation::Multiply(factor)) =
            (edit.array, &edit.operation)
        {
            let factors = &mut factors[face as usize];
            factors.resize(input.dimensions.iter().product(), 1.0);
            edit.cells.cells(input.dimensions).for_each(|cell| factors[cell] *= factor);
        }
    }
    for at in 0..grid.connections.len() {
        let connection = grid.connections[at];
        if grid.axis(&connection).is_some() {
            continue;
        }
        let cells = grid.global_cells(&connection);
        let face = input.face_towards(cells) as usize;
        let factor = |face: usize, cell: usize| factors[face].get(cell).unwrap_or(&1.0);
        grid.connections[at].transmissibility *=
            factor(face, cells[0]) * factor(face ^ 1, cells[1]);
    }
}

/// The cell under which an array holds this cell's value: a transmissibility is its first cell's.
fn holder(dimensions: [usize; 3], array: ComputedArray, cell: usize) -> Option<usize> {
    match array {
        ComputedArray::Face(face @ (Face::XMinus | Face::YMinus | Face::ZMinus)) => {
            Some(index(dimensions, across(dimensions, position(dimensions, cell), face)?))
        }
        _ => Some(cell),
    }
}

/// Applies, in order, the edits of those arrays that `find` places among `arrays`.
fn apply(
    input: &GridInput,
    arrays: &mut [&mut [f64]],
    find: impl Fn(ComputedArray) -> Option<usize>,
) -> Result<(), CaseError> {
    let mixed = || {
        CaseError("a transmissibility and a cell's own value cannot be copied to each other".into())
    };
    for edit in &input.edits {
        let Some(target) = find(edit.array) else { continue };
        for (place, cell) in edit.cells.cells(input.dimensions).enumerate() {
            let Some(cell) = holder(input.dimensions, edit.array, cell) else { continue };
            let old = arrays[target][cell];
            arrays[target][cell] = match edit.operation {
                EditOperation::Set(ref values) if values.at(place).is_nan() => old,
                EditOperation::Set(ref values) => values.at(place),
                EditOperation::Add(term) => old + term,
                EditOperation::Multiply(factor) => old * factor,
                EditOperation::AtLeast(least) => old.max(least),
                EditOperation::AtMost(greatest) => old.min(greatest),
                EditOperation::CopyFrom(source) => arrays[find(source).ok_or_else(mixed)?][cell],
            };
        }
    }
    Ok(())
}
