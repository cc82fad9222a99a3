//! The EGRID file, which has the geometry, and the INIT file, which has the rock.

use super::Source;
use super::records::{Arrays, items};
use std::io;

pub(super) fn egrid(Source { result, lattice }: &Source, out: &mut Arrays) -> io::Result<()> {
    let length = ["METRES", "FEET", "CM"][result.units as usize];
    out.integers("FILEHEAD", &items(100, &[(0, 3), (1, 2007), (6, 1)]))?;
    if result.has("grid/map_axes") {
        out.texts("MAPUNITS", &[length])?;
        out.reals("MAPAXES", &result.array::<f64>("grid/map_axes")?)?;
    }
    out.texts("GRIDUNIT", &[length, ""])?;
    let [nx, ny, nz] = lattice.dimensions;
    out.integers("GRIDHEAD", &items(100, &[(0, 1), (1, nx), (2, ny), (3, nz), (24, 1), (25, 1)]))?;
    let corners = result.corners(lattice)?;
    out.reals("COORD", &corners.pillars)?;
    out.reals("ZCORN", &corners.depths)?;
    out.integers("ACTNUM", &on_all_cells(lattice, std::iter::repeat(1)))?;
    out.integers("ENDGRID", &[])?;
    let [first, second] = ["first", "second"]
        .map(|side| result.array::<usize>(&format!("grid/non_neighbours/{side}")));
    let (first, second) = (first?, second?);
    if !first.is_empty() {
        let number = |cell: usize| lattice.active.get(cell).map_or(0, |&index| index as i32 + 1);
        out.integers("NNCHEAD", &items(10, &[(0, first.len())]))?;
        out.integers("NNC1", &first.into_iter().map(number).collect::<Vec<_>>())?;
        out.integers("NNC2", &second.into_iter().map(number).collect::<Vec<_>>())?;
    }
    Ok(())
}

pub(super) fn init(
    source @ Source { result, lattice }: &Source,
    out: &mut Arrays,
) -> io::Result<()> {
    source.headers(out, 0.0, &[])?;
    out.reals("PORV", &on_all_cells(lattice, result.grid_array("pore_volume", lattice)?))?;
    for (name, keyword) in result.grid_arrays() {
        match keyword {
            "PORV" => {}
            _ if keyword.ends_with("NUM") => {
                out.integers(keyword, &result.array(&format!("grid/{name}"))?)?
            }
            _ => out.reals(keyword, &result.grid_array(name, lattice)?)?,
        }
    }
    let non_neighbours: Vec<f32> = result.array("grid/non_neighbours/transmissibility")?;
    if non_neighbours.is_empty() { Ok(()) } else { out.reals("TRANNNC", &non_neighbours) }
}

/// Spreads values by active cell over the whole grid, with zeros between.
fn on_all_cells<T: Default + Clone>(
    lattice: &super::Lattice,
    values: impl IntoIterator<Item = T>,
) -> Vec<T> {
    let mut all = vec![T::default(); lattice.cell_count()];
    lattice.active.iter().zip(values).for_each(|(&cell, value)| all[cell as usize] = value);
    all
}
