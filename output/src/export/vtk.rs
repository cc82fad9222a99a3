//! A VTKHDF time series: one mesh of hexahedra that all states share. z is height, so it is −depth.

use crate::ResultFile;
use crate::hdf5::{Dataset, Element, Group, Hdf5Writer, Storage, Value};
use crate::reader::grid::{Corners, Lattice};
use std::fs::File;
use std::io;

const HEXAHEDRON: u8 = 12;

/// The file, and the datasets so far by their paths below `/VTKHDF`.
struct Series {
    file: Hdf5Writer,
    datasets: Vec<(String, Element, String, Storage<'static>)>,
}

pub(super) fn write(result: &ResultFile, file: File) -> io::Result<()> {
    let mut series = Series { file: Hdf5Writer::new(file), datasets: Vec::new() };
    let (lattice, times) = (result.lattice()?, result.state_times()?);
    mesh(&mut series, &lattice, &result.corners_on_map(&lattice)?, result.units_of("grid/depth")?)?;
    cell_data(&mut series, result, &lattice, times.len())?;
    series.declare("Steps/Values", Element::F64, "day".into(), times.len());
    series.file.append_each(times.iter().map(|day| day.to_le_bytes()))?;
    series.counts("Steps/NumberOfParts", &vec![1; times.len()])?;
    for name in ["PartOffsets", "PointOffsets", "CellOffsets", "ConnectivityIdOffsets"] {
        series.counts(&format!("Steps/{name}"), &vec![0; times.len()])?;
    }

    let mut root = Group::default();
    let top = root.group("VTKHDF");
    top.set("Version", Value::Counts(&[2, 0]));
    top.set("Type", Value::Ascii("UnstructuredGrid"));
    top.group("Steps").set("NSteps", times.len());
    for (path, element, units, storage) in &series.datasets {
        top.add(path, Dataset { element: *element, units, storage: storage.clone() });
    }
    series.file.commit(&root, false)
}

impl Series {
    /// A vector whose values are appended next.
    fn declare(&mut self, path: &str, element: Element, units: String, length: usize) {
        let storage = Storage::Contiguous { address: self.file.end(), length };
        self.datasets.push((path.into(), element, units, storage));
    }

    fn counts(&mut self, path: &str, counts: &[usize]) -> io::Result<()> {
        self.declare(path, Element::I64, "1".into(), counts.len());
        self.file.append_each(counts.iter().map(|&count| (count as i64).to_le_bytes()))
    }
}

fn cell_data(
    series: &mut Series,
    result: &ResultFile,
    lattice: &Lattice,
    states: usize,
) -> io::Result<()> {
    let cells = lattice.active.len();
    let start = |series: &mut Series, name: &str, element, units, varies: bool| {
        let stride = if varies { cells } else { 0 };
        let offsets: Vec<usize> = (0..states).map(|state| state * stride).collect();
        series.counts(&format!("Steps/CellDataOffsets/{name}"), &offsets)?;
        let length = if varies { states * cells } else { cells };
        series.declare(&format!("CellData/{name}"), element, units, length);
        io::Result::Ok(())
    };
    for name in &result.cell_quantities() {
        let path = format!("cells/{name}");
        start(series, name, Element::F32, result.units_of(&path)?, true)?;
        for state in 0..states {
            let values = result.state(name, state)?;
            if values.len() != cells {
                return Err(result.damaged(&path, "it does not fit the grid").into());
            }
            series.file.append_each(values.into_iter().map(f32::to_le_bytes))?;
        }
    }
    for (name, _) in result.grid_arrays() {
        start(series, name, Element::F32, result.units_of(&format!("grid/{name}"))?, false)?;
        series
            .file
            .append_each(result.grid_array(name, lattice)?.into_iter().map(f32::to_le_bytes))?;
    }
    for (axis, name) in ["i", "j", "k"].into_iter().enumerate() {
        start(series, name, Element::I32, "1".into(), false)?;
        series
            .file
            .append_each(lattice.positions().map(|cell| (cell[axis] as i32 + 1).to_le_bytes()))?;
    }
    Ok(())
}

fn mesh(
    series: &mut Series,
    lattice: &Lattice,
    corners: &Corners,
    units: String,
) -> io::Result<()> {
    // VTK wants the first face to turn anticlockwise as seen from the second.
    let order = if turns_anticlockwise(lattice, corners) {
        [4, 5, 7, 6, 0, 1, 3, 2]
    } else {
        [0, 1, 3, 2, 4, 5, 7, 6]
    };
    let mut points = Vec::new();
    // Cells share a point where they meet a pillar at one depth; across a fault they do not.
    let mut numbers = std::collections::HashMap::new();
    let mut connectivity = Vec::with_capacity(8 * lattice.active.len());
    for cell in lattice.positions() {
        for corner in order {
            let (pillar, depth) = (corners.pillar(cell, corner), corners.depth(cell, corner));
            connectivity.push(*numbers.entry((pillar, (depth as f32).to_bits())).or_insert_with(
                || {
                    let [x, y, depth] = corners.on_pillar(pillar, depth);
                    points.push([x, y, -depth]);
                    points.len() - 1
                },
            ));
        }
    }
    let cells = lattice.active.len();
    let storage = Storage::Matrix { address: series.file.end(), rows: points.len(), columns: 3 };
    series.datasets.push(("Points".into(), Element::F64, units, storage));
    series.file.append_each(points.as_flattened().iter().map(|value| value.to_le_bytes()))?;
    series.counts("Connectivity", &connectivity)?;
    series.counts("Offsets", &(0..=cells).map(|cell| 8 * cell).collect::<Vec<_>>())?;
    series.declare("Types", Element::U8, "1".into(), cells);
    series.file.append(&vec![HEXAHEDRON; cells])?;
    series.counts("NumberOfPoints", &[points.len()])?;
    series.counts("NumberOfCells", &[cells])?;
    series.counts("NumberOfConnectivityIds", &[connectivity.len()])
}

/// Whether the turn from the i direction to the j direction is anticlockwise, seen from above.
fn turns_anticlockwise(lattice: &Lattice, corners: &Corners) -> bool {
    let area = |cell| {
        let [origin, i, j] = [0, 1, 2].map(|corner| corners.point(cell, corner));
        (i[0] - origin[0]) * (j[1] - origin[1]) - (i[1] - origin[1]) * (j[0] - origin[0])
    };
    lattice.positions().map(area).sum::<f64>() > 0.0
}
