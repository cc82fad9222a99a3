//! Grids against closed forms, and against OPM Flow.

use super::*;
use crate::case::*;
use crate::units::{MILLIDARCY, Quantity::Transmissibility, UnitSystem};

/// Equal boxes with a porosity of 0.25 and permeabilities of 2, 3 and 5.
pub(crate) fn blocks(dimensions: [usize; 3], size: [f64; 3]) -> GridInput {
    let count = dimensions.iter().product();
    let tops = (0..count).map(|cell| 100.0 + size[2] * position(dimensions, cell)[2] as f64);
    let tops = CellArray::Values(tops.collect());
    GridInput {
        dimensions,
        geometry: Geometry::BlockCentred { sizes: size.map(CellArray::Uniform), tops },
        porosity: CellArray::Uniform(0.25),
        permeability: [2.0, 3.0, 5.0].map(CellArray::Uniform),
        ..GridInput::default()
    }
}

/// The same grid as corner points, each lowered by `shift(cell, corner's place)`.
pub(crate) fn shifted(grid: &GridInput, shift: impl Fn([usize; 3], [f64; 3]) -> f64) -> GridInput {
    let (pillars, depths) = grid.corner_point();
    let mut depths = depths.into_owned();
    for cell in 0..grid.dimensions.iter().product() {
        let at = position(grid.dimensions, cell);
        for (corner, place) in grid.corners(cell).into_iter().enumerate() {
            depths[corner_point::depth_index(grid.dimensions, at, corner)] += shift(at, place);
        }
    }
    GridInput {
        geometry: Geometry::CornerPoint { pillars: pillars.into(), depths },
        ..grid.clone()
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-10 * expected.abs(), "{found} is not {expected}");
}

/// Compares all connections, given by their cells' indices among all cells.
#[track_caller]
fn assert_connections(input: &GridInput, expected: &[([u32; 2], f64)]) {
    let grid = Grid::build(input).unwrap();
    let ends = |connection: &Connection| connection.cells.map(|c| grid.global_index[c as usize]);
    let pairs: Vec<_> = grid.connections.iter().map(ends).collect();
    assert_eq!(pairs, expected.iter().map(|(cells, _)| *cells).collect::<Vec<_>>());
    for (found, (_, expected)) in grid.connections.iter().zip(expected) {
        assert_close(found.transmissibility, *expected);
    }
}

fn connections(input: &GridInput) -> Vec<([u32; 2], f64)> {
    let grid = Grid::build(input).unwrap();
    let ends = |connection: &Connection| connection.cells.map(|c| grid.global_index[c as usize]);
    grid.connections.iter().map(|c| (ends(c), c.transmissibility)).collect()
}

fn only(cell: [usize; 3]) -> CellBox {
    CellBox { first: cell, last: cell }
}

#[test]
fn boxes_have_the_textbook_values_in_both_geometries() {
    let mut input = blocks([2, 2, 2], [10.0, 20.0, 4.0]);
    input.net_to_gross = Some(CellArray::Uniform(0.5));
    input.pore_volume_multiplier = Some(CellArray::Uniform(3.0));
    let by_axis = [2.0 * 40.0 / 10.0, 3.0 * 20.0 / 20.0, 5.0 * 200.0 / 4.0];
    for input in [shifted(&input, |_, _| 0.0), input] {
        let grid = Grid::build(&input).unwrap();
        assert_close(grid.pore_volume[7], 800.0 * 0.25 * 0.5 * 3.0);
        assert_close(grid.depth[7], 106.0);
        assert_eq!(grid.connections.len(), 12);
        for connection in &grid.connections {
            assert_close(connection.transmissibility, by_axis[grid.axis(connection).unwrap()]);
        }
        assert_eq!(input.corners(7)[5], [20.0, 20.0, 108.0]);
        assert_close(input.face_area(7, Face::XMinus), 80.0);
        assert_close(input.face_depth(7, Face::ZMinus), 104.0);
        assert_close(input.half_transmissibility(7, Face::Y), 2.0 * by_axis[1]);
    }
}

#[test]
fn a_dipping_block_grid_equals_tilted_corner_points() {
    let flat = blocks([3, 2, 2], [10.0, 20.0, 4.0]);
    let mut dipping = flat.clone();
    let Geometry::BlockCentred { tops: CellArray::Values(tops), .. } = &mut dipping.geometry else {
        unreachable!()
    };
    tops.iter_mut().enumerate().for_each(|(cell, top)| *top += 7.0 * (cell % 3) as f64);
    assert_close(connections(&dipping)[0].1, 16.0 * 100.0 / 149.0);
    assert_connections(&shifted(&flat, |_, [x, ..]| 0.7 * x), &connections(&dipping));
}

#[test]
fn a_fault_connects_cells_by_their_overlap() {
    let flat = blocks([2, 1, 3], [10.0, 20.0, 4.0]);
    let mut input = shifted(&flat, |[i, ..], _| if i == 0 { 5.0 } else { 0.0 });
    input.permeability[2] = CellArray::Uniform(0.0);
    assert_connections(&input, &[([0, 3], 12.0), ([0, 5], 4.0), ([2, 5], 12.0)]);

    input.face_multipliers[Face::XMinus as usize] = Some(CellArray::Uniform(0.5));
    let faces = vec![(only([0, 0, 0]), Face::X)];
    input.faults.push(Fault { name: "F".into(), faces, multiplier: 0.1, threshold_pressure: None });
    assert_connections(&input, &[([0, 3], 0.6), ([0, 5], 0.2), ([2, 5], 6.0)]);
}

#[test]
fn a_scissor_fault_shares_a_hexagon() {
    let flat = blocks([2, 1, 1], [10.0, 20.0, 4.0]);
    let input = shifted(&flat, |[i, ..], [_, y, _]| i as f64 * 0.2 * (y - 10.0));
    // Two triangles of 10 by 2 are cut from the face of 80.
    assert_connections(&input, &[([0, 1], 2.0 * 60.0 / 10.0)]);
}

#[test]
fn the_overlaps_of_a_face_add_up_to_the_face() {
    let mut random = fastrand::Rng::with_seed(1);
    let flat = blocks([1, 2, 40], [10.0, 20.0, 4.0]);
    for _ in 0..50 {
        let [throw, tilt] = [40.0, 6.0].map(|range| range * (random.f64() - 0.5));
        let input = shifted(&flat, |[_, j, _], [x, ..]| j as f64 * (throw + tilt * x));
        let across = |&([a, b], _): &([u32; 2], f64)| (a == 40 || b == 40) && (a + b) % 2 == 1;
        let total: f64 = connections(&input).into_iter().filter(across).map(|c| c.1).sum();
        assert_close(total, 3.0 * 40.0 / 20.0);
    }
}

#[test]
fn a_mirrored_grid_on_leaning_pillars_has_the_same_connections() {
    let flat = blocks([3, 3, 4], [10.0, 20.0, 4.0]);
    let mut input = shifted(&flat, |[i, j, _], [x, y, _]| 3.0 * (i * j) as f64 + 0.004 * x * y);
    let mut change = |change: fn(&mut [f64])| {
        let Geometry::CornerPoint { pillars, .. } = &mut input.geometry else { unreachable!() };
        pillars.chunks_mut(6).for_each(change);
        input.clone()
    };
    let leaning = change(|pillar| pillar[3] += 0.1 * pillar[1]);
    let mirrored = change(|pillar| [1, 4].into_iter().for_each(|y| pillar[y] *= -1.0));
    assert_connections(&mirrored, &connections(&leaning));
    assert!(connections(&leaning).is_sorted_by(|a, b| a.0 < b.0));
}

#[test]
fn a_scissor_fault_on_skew_pillars_has_the_values_of_flow() {
    #[rustfmt::skip]
    let pillars = [
        0, 0, 1000, 4, 1, 1040, 50, 3, 1000, 58, -2, 1040, 98, 0, 1000, 100, 5, 1040,
        2, 40, 1000, 0, 44, 1040, 47, 42, 1000, 52, 36, 1040, 101, 39, 1000, 97, 45, 1040,
    ];
    let middle = [6, 8, 12, 14, 7, 9, 6, 5];
    let depths = [[1, 2, 8, 9, 3, 5, 0, 1], middle, middle, [12, 13, 18, 17, 13, 9, 11, 12]];
    let depths = depths.concat().into_iter().map(|depth| f64::from(1000 + depth)).collect();
    let permeability = CellArray::Values([1e2, 2e2, 3e2, 4e2].map(|k| k * MILLIDARCY).into());
    let grid = Grid::build(&GridInput {
        geometry: Geometry::CornerPoint { pillars: pillars.map(f64::from).into(), depths },
        net_to_gross: Some(CellArray::Values(vec![0.5, 0.6, 0.7, 0.8])),
        permeability: [(); 3].map(|()| permeability.clone()),
        ..blocks([2, 1, 2], [1.0; 3])
    })
    .unwrap();
    let metric = |c: &Connection| UnitSystem::Metric.to_deck(Transmissibility, c.transmissibility);
    let found: Vec<f64> =
        grid.connections.iter().map(metric).chain(grid.pore_volume.clone()).collect();
    // From the INIT file of OPM Flow 2026.4, in single precision.
    let transmissibilities = [1.295_506, 526.390_8, 0.378_290_8, 1.160_053, 882.310_7, 2.325_047];
    let flow = [&transmissibilities[..], &[1136.304, 1382.993, 1459.125, 2007.761]].concat();
    assert_eq!(found.len(), flow.len());
    assert!(
        found.iter().zip(flow).all(|(found, flow)| (found / flow - 1.0).abs() < 1e-6),
        "{found:?}"
    );
}

#[test]
fn a_warped_cell_has_its_trilinear_volume() {
    let flat = blocks([1, 1, 1], [1.0, 1.0, 1.0]);
    let input = shifted(&flat, |_, [x, y, z]| x * y * (z - 100.0));
    assert_close(Grid::build(&input).unwrap().pore_volume[0], 0.25 * 1.25);
}

#[test]
fn a_twisted_cell_is_cut_off_at_its_top() {
    let flat = blocks([1, 1, 2], [1.0, 1.0, 1.0]);
    let input = shifted(&flat, |_, [x, _, z]| if z == 101.0 { -3.0 * x } else { 0.0 });
    let grid = Grid::build(&input).unwrap();
    assert_close(grid.pore_volume[0], 0.25 * 0.5);
    assert_close(grid.pore_volume[1], 0.25 * 1.5);
    assert_eq!(input.corners(1)[1], [1.0, 0.0, 100.0]);
}

#[test]
fn edits_apply_in_order_and_extra_connections_add() {
    use ComputedArray::{Depth, PoreVolume, Transmissibility};
    use EditOperation::*;
    let mut input = blocks([2, 2, 1], [10.0, 20.0, 4.0]);
    let edit = |array, cell, operation| Edit { array, cells: only(cell), operation };
    input.edits = vec![
        edit(Transmissibility(0), [0, 0, 0], Add(4.0)),
        edit(Transmissibility(0), [0, 0, 0], Multiply(2.0)),
        edit(Transmissibility(1), [0, 0, 0], CopyFrom(Transmissibility(0))),
        edit(Transmissibility(1), [0, 0, 0], AtMost(30.0)),
        edit(Transmissibility(1), [0, 0, 0], Set(CellArray::Uniform(f64::NAN))),
        edit(PoreVolume, [1, 1, 0], Set(CellArray::Uniform(0.0))),
        edit(Depth, [1, 0, 0], AtLeast(500.0)),
    ];
    input.extra_connections = [[[1, 0, 0], [0, 0, 0]], [[0, 1, 0], [1, 0, 0]], [[0; 3], [1, 1, 0]]]
        .map(|cells| ExtraConnection { cells, transmissibility: 1.0 })
        .into();
    assert_connections(&input, &[([0, 1], 41.0), ([0, 2], 30.0), ([1, 2], 1.0)]);
    assert_eq!(Grid::build(&input).unwrap().depth, [102.0, 500.0, 102.0]);
}

#[test]
fn bad_values_name_their_cell() {
    let good = blocks([2, 1, 1], [10.0, 20.0, 4.0]);
    let error = |change: fn(&mut GridInput)| {
        let mut input = good.clone();
        change(&mut input);
        Grid::build(&input).unwrap_err().0
    };
    assert_eq!(
        error(|input| input.porosity = CellArray::Values(vec![0.2, -0.1])),
        "cell (2, 1, 1) has a negative or undefined pore volume"
    );
    assert_eq!(
        error(|input| input.permeability[1] = CellArray::Values(vec![f64::NAN, 1.0])),
        "cell (1, 1, 1) has a negative or undefined permeability"
    );
    assert_eq!(
        error(|input| input.face_multipliers[1] = Some(CellArray::Uniform(-1.0))),
        "cell (1, 1, 1) has a negative or undefined transmissibility to cell (2, 1, 1)"
    );
    assert!(error(|input| input.active = Some(vec![false; 2])).contains("no active cell"));
}

#[test]
fn connection_factors_are_peacemans_along_each_axis() {
    let mut input = blocks([1, 1, 1], [10.0, 20.0, 4.0]);
    input.net_to_gross = Some(CellArray::Uniform(0.5));
    input.permeability = [1.0, 16.0, 1.0].map(CellArray::Uniform);
    let well =
        WellConnection { diameter: 0.2, skin: 1.0, multiplier: 2.0, ..WellConnection::new([0; 3]) };
    let factor = |connection| connection_factor(&input, &connection);
    let expected = |kh: f64, r0: f64| 2.0 * std::f64::consts::TAU * kh / ((r0 / 0.1).ln() + 1.0);
    let by_axis =
        [(40.0, 116f64.sqrt() / 2.5), (20.0, 104f64.sqrt() / 2.0), (8.0, 500f64.sqrt() / 2.5)];
    for (axis, (kh, length)) in by_axis.into_iter().enumerate() {
        assert_close(factor(WellConnection { axis, ..well }).unwrap(), expected(kh, 0.28 * length));
    }
    let given =
        WellConnection { permeability_thickness: Some(7.0), equivalent_radius: Some(3.0), ..well };
    assert_close(factor(given).unwrap(), expected(7.0, 3.0));
    assert_close(factor(WellConnection { factor: Some(5.0), ..given }).unwrap(), 10.0);
    assert!(factor(WellConnection { skin: -9.0, ..well }).unwrap_err().0.contains("skin is -9"));
}
