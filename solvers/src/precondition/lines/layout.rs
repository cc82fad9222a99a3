//! The vertical lines of a matrix, and colours under which no two coupled lines are alike.
//!
//! On a box the colours are red and black, as on a chessboard. An inactive cell ends a line, a
//! well is a line of its own, and lines that a fault or a well joins to both colours get a third.

use crate::parallel::rows::Rows;
use crate::sparse::{GridPositions, Pattern};

/// The rows of each line from the top down. Only neighbours in a line are coupled.
pub(super) fn vertical_lines(pattern: &Pattern, grid: &GridPositions) -> Rows<u32> {
    let mut rows: Vec<u32> = (0..grid.cells.len() as u32).collect();
    rows.sort_unstable_by_key(|&row| {
        let [i, j, k] = grid.cells[row as usize];
        [j, i, k]
    });
    let coupled = |a: u32, b: u32| {
        pattern.find(a as usize, b as usize).or(pattern.find(b as usize, a as usize)).is_some()
    };
    let reaches_far = far_couplings(pattern, grid, &rows);
    let mut lines = Rows::with_capacity(0, pattern.row_count());
    for (place, &row) in rows.iter().enumerate() {
        lines.push(row);
        let goes_on = rows.get(place + 1).is_some_and(|&next| {
            same_column(grid, row, next) && coupled(row, next) && !reaches_far[next as usize]
        });
        if !goes_on {
            lines.end_row();
        }
    }
    (rows.len()..pattern.row_count()).for_each(|row| lines.push_row([row as u32]));
    lines
}

fn same_column(grid: &GridPositions, a: u32, b: u32) -> bool {
    grid.cells[a as usize][..2] == grid.cells[b as usize][..2]
}

/// Whether each cell is coupled to one in its column that lies above the next one up.
fn far_couplings(pattern: &Pattern, grid: &GridPositions, sorted: &[u32]) -> Vec<bool> {
    let places = inverse(sorted);
    let mut far = vec![false; sorted.len()];
    for (row, &place) in (0..).zip(&places) {
        for &other in pattern.columns(row as usize) {
            let Some(&other_place) = places.get(other as usize) else { continue };
            if place.abs_diff(other_place) > 1 && same_column(grid, row, other) {
                far[sorted[place.max(other_place) as usize] as usize] = true;
            }
        }
    }
    far
}

/// The lines of each colour, red first.
pub(super) fn coloured_lines(pattern: &Pattern, grid: &GridPositions) -> Vec<Rows<u32>> {
    let lines = vertical_lines(pattern, grid);
    let earlier = earlier_neighbours(pattern, &lines);
    let mut colours: Vec<Rows<u32>> = vec![Rows::default(); 2];
    let mut colour_of: Vec<usize> = Vec::with_capacity(lines.len());
    for line in 0..lines.len() {
        let position = grid.cells.get(lines.row(line)[0] as usize);
        // Taking the other square's colour would spoil the chessboard all around.
        let suits =
            |colour| colour > 1 || position.is_none_or(|[i, j, _]| (i + j) as usize % 2 == colour);
        let is_free =
            |colour| earlier.row(line).iter().all(|&other| colour_of[other as usize] != colour);
        let colour = (0..colours.len()).find(|&colour| suits(colour) && is_free(colour));
        let colour = colour.unwrap_or(colours.len());
        colours.resize_with(colours.len().max(colour + 1), Rows::default);
        colours[colour].push_row(lines.row(line).iter().copied());
        colour_of.push(colour);
    }
    colours
}

/// For each line the earlier lines coupled to it either way, with repeats.
fn earlier_neighbours(pattern: &Pattern, lines: &Rows<u32>) -> Rows<u32> {
    let mut line_of = vec![0; pattern.row_count()];
    lines.pairs().for_each(|(line, &row)| line_of[row as usize] = line);
    let line_of = &line_of;
    let couplings = lines.pairs().flat_map(|(line, &row)| {
        let others = pattern.columns(row as usize).iter().map(|&column| line_of[column as usize]);
        let others = others.filter(move |&other| other != line);
        others.map(move |other| (line.max(other), line.min(other)))
    });
    Rows::gather(lines.len(), couplings)
}

/// The place of each row in an order of the rows.
pub(super) fn inverse(order: &[u32]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    (0..).zip(order).for_each(|(place, &row)| places[row as usize] = place);
    places
}
