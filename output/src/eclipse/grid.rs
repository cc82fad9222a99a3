//! The EGRID file, which has the geometry, and the INIT file, which has the rock.

use super::header::Header;
use super::records::{Arrays, items};
use crate::ResultFile;
use crate::layout::further_arrays::{FAMILY, FURTHER_ARRAYS};
use crate::reader::grid::{Corners, Lattice};
use permea_physics::case::Case;
use std::io;

pub(super) fn egrid(
    result: &ResultFile,
    Header { lattice, .. }: &Header,
    out: &mut Arrays,
) -> io::Result<()> {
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

/// The arrays that are 1 where a result file lacks them.
const ONES: &str = "NTG MULTX MULTX- MULTY MULTY- MULTZ MULTZ- FIPNUM SATNUM PVTNUM EQLNUM";
/// Stands for the end point of a cell's table.
const DEFAULTED: f32 = -1e20;

/// Only with the case are there tables.
pub(super) fn init(
    result: &ResultFile,
    header @ Header { lattice, .. }: &Header,
    case: Option<&Case>,
    out: &mut Arrays,
) -> io::Result<()> {
    header.write(out, 0.0, &[])?;
    out.reals("PORV", &on_all_cells(lattice, result.grid_array("pore_volume", lattice)?))?;
    let corners = result.corners(lattice)?;
    let sizes = Vec::from_iter(lattice.positions().map(|position| sizes(&corners, position)));
    for (axis, keyword) in ["DX", "DY", "DZ"].into_iter().enumerate() {
        out.reals(keyword, &Vec::from_iter(sizes.iter().map(|sizes| sizes[axis])))?;
    }
    let further = FURTHER_ARRAYS.iter().map(|array| (array.0, array.1));
    let named = result
        .grid_arrays()
        .into_iter()
        .chain(further.filter(|it| result.has(&format!("grid/{}", it.0))));
    let mut arrays = Vec::from_iter(
        named.filter(|it| it.1 != "PORV").map(|it| (it.1.to_owned(), Some(it.0.to_owned()))),
    );
    let of_family = |name: String| Some((format!("FIP{}", name.strip_prefix(FAMILY)?), Some(name)));
    arrays.extend(result.members("grid").into_iter().filter_map(of_family));
    let has_end_points = case.is_some_and(|case| case.saturation.scaling.is_some());
    for keyword in ONES.split(' ').chain(has_end_points.then_some("ENDNUM")) {
        if arrays.iter().all(|array| array.0 != keyword) {
            arrays.push((keyword.into(), None));
        }
    }
    for (keyword, name) in arrays {
        let values = name.map_or(Ok(vec![1.0; lattice.active.len()]), |name| {
            result.grid_array(&name, lattice)
        })?;
        if keyword.ends_with("NUM") || keyword.starts_with("FIP") {
            out.integers(
                &keyword,
                &Vec::from_iter(values.into_iter().map(|number| number as i32)),
            )?;
        } else {
            out.reals(
                &keyword,
                &Vec::from_iter(
                    values.into_iter().map(|it| if it.is_nan() { DEFAULTED } else { it }),
                ),
            )?;
        }
    }
    case.map_or(Ok(()), |case| super::tables::write(case, out))?;
    let non_neighbours: Vec<f32> = result.array("grid/non_neighbours/transmissibility")?;
    if non_neighbours.is_empty() { Ok(()) } else { out.reals("TRANNNC", &non_neighbours) }
}

/// Between the middles of opposite faces: on the map along I and J, and in depth along K.
fn sizes(corners: &Corners, position: [usize; 3]) -> [f64; 3] {
    let points: [_; 8] = std::array::from_fn(|corner| corners.point(position, corner));
    let step = |axis: usize, part: usize| {
        let signed = |corner: usize| {
            points[corner][part] * if corner >> axis & 1 == 1 { 0.25 } else { -0.25 }
        };
        (0..8).map(signed).sum::<f64>()
    };
    [step(0, 0).hypot(step(0, 1)), step(1, 0).hypot(step(1, 1)), step(2, 2)]
}

/// Spreads values by active cell over the whole grid, with zeros between.
fn on_all_cells<T: Default + Clone>(
    lattice: &Lattice,
    values: impl IntoIterator<Item = T>,
) -> Vec<T> {
    let mut all = vec![T::default(); lattice.cell_count()];
    lattice.active.iter().zip(values).for_each(|(&cell, value)| all[cell as usize] = value);
    all
}
