//! The steady problem against exact solutions.

use super::gallery::{distorted_grid, set_permeability, side};
use super::*;
use crate::case::{CellArray, CellBox, Geometry, WellConnection};
use crate::grid::tests::{blocks, shifted};
use crate::grid::{Hexahedron, Point};
use nalgebra::Matrix3;
use std::f64::consts::{PI, TAU};

const BOTH: [Discretisation; 2] = [Discretisation::MixedHybrid, Discretisation::TwoPoint];
const TENSOR: Matrix3<f64> = Matrix3::new(3.0, 1.0, 0.5, 1.0, 2.0, -0.6, 0.5, -0.6, 1.0);
const GRADIENT: Point = Point::new(1.0, -2.0, 0.5);
const LINEAR: Condition = Condition::Pressure { at_origin: 7.0, gradient: [1.0, -2.0, 0.5] };

fn held(at_origin: f64) -> Condition {
    Condition::Pressure { at_origin, gradient: [0.0; 3] }
}

fn solve(case: &SteadyCase) -> (SteadyModel, SteadySolution) {
    let text =
        "linear = { method = 'cg', pressure = 'ilu', tolerance = 1e-13, max_iterations = 2000 }";
    let model = SteadyModel::new(case).unwrap();
    let solution = model.solve(&SolverSettings::from_toml(text).unwrap()).unwrap();
    (model, solution)
}

/// A distorted unit cube with a full tensor, and one condition on all six sides.
fn cube(cells: usize, distortion: f64, condition: Condition) -> SteadyCase {
    let mut case = SteadyCase {
        grid: distorted_grid([cells; 3], [1.0; 3], distortion),
        viscosity: 2.0,
        boundaries: Face::ALL.map(|face| side([cells; 3], face, condition)).into(),
        ..SteadyCase::default()
    };
    set_permeability(&mut case, TENSOR, |_| 1.0);
    case
}

/// The centroid of the six tetrahedra round the diagonal.
fn centroid(shape: &Hexahedron) -> Point {
    let (mut moment, mut total) = (Point::zeros(), 0.0);
    for ring in [1, 3, 2, 6, 4, 5, 1].windows(2) {
        let [a, b, c] = [ring[0], ring[1], 7].map(|corner| shape.0[corner] - shape.0[0]);
        let volume = a.cross(&b).dot(&c);
        moment += (a + b + c) / 4.0 * volume;
        total += volume;
    }
    shape.0[0] + moment / total
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap()
}

/// The largest errors of the cell pressures and the face fluxes against the linear field.
fn linear_errors(case: &SteadyCase) -> [f64; 2] {
    let (model, solution) = solve(case);
    let shapes = case.grid.shapes(&model.grid.global_index);
    let pressures = shapes.iter().zip(&solution.pressure);
    let fluxes = model.faces.iter().zip(&solution.flux).map(|(face, flux)| {
        let (shape, side) = (&shapes[face.cell], face.side.unwrap());
        let area = shape.area(side) * shape.area(side).dot(&shape.span(side.axis())).signum();
        let outwards = if side.is_positive() { area } else { -area };
        flux + outwards.dot(&(TENSOR * GRADIENT)) / 2.0
    });
    [largest(pressures.map(|(shape, p)| p - 7.0 - GRADIENT.dot(&centroid(shape)))), largest(fluxes)]
}

#[test]
fn a_linear_field_is_exact_on_a_distorted_grid_with_a_full_tensor() {
    let mut case = cube(5, 0.25, LINEAR);
    assert!(largest(linear_errors(&case)) < 1e-12);

    let inflow = (TENSOR * GRADIENT) / 2.0;
    case.boundaries[Face::X as usize].condition = Condition::Rate(inflow.x);
    case.boundaries[Face::ZMinus as usize].condition = Condition::Rate(-inflow.z);
    assert!(largest(linear_errors(&case)) < 1e-12);

    case.discretisation = Discretisation::TwoPoint;
    assert!(linear_errors(&case)[0] > 0.01);
}

#[test]
fn a_left_handed_grid_is_as_exact() {
    let mut case = cube(3, 0.25, LINEAR);
    let Geometry::CornerPoint { pillars, .. } = &mut case.grid.geometry else { unreachable!() };
    pillars.iter_mut().step_by(3).for_each(|x| *x = -*x);
    assert!(largest(linear_errors(&case)) < 1e-12);
}

#[test]
fn wedges_that_pinch_out_keep_a_linear_field_closely() {
    let mut case = cube(3, 0.0, LINEAR);
    let flat = blocks([3; 3], [1.0; 3]);
    let eroded = |_, [x, y, z]: [f64; 3]| if z == 102.0 && x + y <= 2.0 { -1.0 } else { 0.0 };
    case.grid.geometry = shifted(&flat, eroded).geometry;
    case.grid.pinch = Some(crate::case::Pinch {
        thickness: 1e-3,
        bridge_gaps: true,
        largest_gap: 1e20,
        through_all_cells: false,
        least_multiplier: false,
    });
    assert_eq!(solve(&case).0.grid.cell_count(), 26);
    assert!(linear_errors(&case)[0] < 1e-3);
}

/// p = sin πx sin πy sin πz, with a reaction term.
fn smooth(cells: usize, discretisation: Discretisation) -> (f64, SteadySolution) {
    let derivative = |x: Point, axes: &[usize]| {
        let order = |axis| axes.iter().filter(|&&a| a == axis).count() as f64;
        (0..3).map(|a| PI.powf(order(a)) * (PI * (x[a] + order(a) / 2.0)).sin()).product::<f64>()
    };
    let mut case = SteadyCase { discretisation, ..cube(cells, 0.2, held(0.0)) };
    let all: Vec<u32> = (0..cells.pow(3) as u32).collect();
    let centroids: Vec<Point> = case.grid.shapes(&all).iter().map(centroid).collect();
    let source = |&x: &Point| {
        let curvature = Matrix3::from_fn(|a, b| derivative(x, &[a, b]));
        5.0 * derivative(x, &[]) - TENSOR.dot(&curvature) / 2.0
    };
    case.reaction = CellArray::Uniform(5.0);
    case.source_density = CellArray::Values(centroids.iter().map(source).collect());
    let (_, solution) = solve(&case);
    let errors = centroids.iter().zip(&solution.pressure).map(|(&x, p)| p - derivative(x, &[]));
    ((errors.map(|error| error * error).sum::<f64>() / all.len() as f64).sqrt(), solution)
}

#[test]
fn a_smooth_solution_converges_at_second_order_where_two_point_does_not() {
    let errors = BOTH.map(|method| [4, 8, 16].map(|cells| smooth(cells, method).0));
    let [mixed, two_point] = errors;
    println!("mixed-hybrid {mixed:.4?}\ntwo-point {two_point:.4?}");
    assert!(mixed[0] > 3.3 * mixed[1] && mixed[1] > 3.6 * mixed[2], "{mixed:?}");
    assert!(two_point[1] < 1.5 * two_point[2] && two_point[2] > 5.0 * mixed[2], "{two_point:?}");
}

#[test]
fn every_cell_conserves_mass() {
    for method in BOTH {
        let (_, solution) = smooth(5, method);
        assert!(largest(solution.imbalance) < 1e-12 * largest(solution.flux));
    }
}

#[test]
fn the_system_is_symmetric_positive_definite_with_one_unknown_for_a_flat_face() {
    let model = SteadyModel::new(&gallery::layered_reservoir([3, 3, 2], 1e8)).unwrap();
    assert!(model.matrix.is_symmetric());
    assert!(model.matrix.to_dense().cholesky().is_some());
    assert_eq!(SteadyModel::new(&cube(3, 0.0, LINEAR)).unwrap().matrix.row_count(), 27 + 54);
}

#[test]
fn layers_in_series_have_the_harmonic_mean() {
    for discretisation in BOTH {
        let mut case = SteadyCase { discretisation, ..cube(4, 0.0, LINEAR) };
        set_permeability(&mut case, Matrix3::identity(), |[i, ..]| 10_f64.powi(i as i32));
        case.boundaries =
            vec![side([4; 3], Face::XMinus, held(5.0)), side([4; 3], Face::X, held(2.0))];
        let (model, solution) = solve(&case);
        let faces = model.faces.iter().zip(solution.flux);
        let leaving =
            faces.filter(|(face, _)| face.neighbour.is_none() && face.side == Some(Face::X));
        let rate: f64 = leaving.map(|(_, flux)| flux).sum();
        assert!((rate - 3.0 / 2.0 * 4.0 / 1.111).abs() < 1e-9);
    }
}

fn well(cell: [usize; 3], axis: usize, target: WellTarget) -> SteadyWell {
    let connection = WellConnection { axis, diameter: 0.02, ..WellConnection::new(cell) };
    SteadyWell { name: "W".into(), connections: vec![connection], target }
}

#[test]
fn a_well_in_the_middle_of_a_square_has_the_exact_pressure() {
    for (discretisation, axis) in BOTH.into_iter().flat_map(|method| [0, 1, 2].map(|a| (method, a)))
    {
        // A square of side 30 in cells of 2 by 2/3, and 4 along the well.
        let (mut dimensions, mut size, mut middle) =
            ([1, 15, 45], [4.0, 2.0, 2.0 / 3.0], [0, 7, 22]);
        dimensions.rotate_right(axis);
        size.rotate_right(axis);
        middle.rotate_right(axis);
        let rim = Face::ALL.into_iter().filter(|face| face.axis() != axis);
        let mut case = SteadyCase {
            grid: blocks(dimensions, size),
            discretisation,
            viscosity: 1.0,
            boundaries: rim.map(|face| side(dimensions, face, held(0.0))).collect(),
            wells: vec![well(middle, axis, WellTarget::Rate(4.0 * TAU))],
            ..SteadyCase::default()
        };
        set_permeability(&mut case, Matrix3::identity(), |_| 1.0);
        let bhp = solve(&case).1.wells[0].bhp;
        // The conformal radius of a square is 0.5394 sides.
        let exact = (0.5394_f64 * 30.0 / 0.01).ln();
        assert!((bhp / exact - 1.0).abs() < 0.005, "{discretisation:?} {axis}: {bhp}, not {exact}");

        case.wells[0].target = WellTarget::Bhp(bhp);
        assert!((solve(&case).1.wells[0].rate / (4.0 * TAU) - 1.0).abs() < 1e-9);
    }
}

#[test]
fn a_closed_model_is_pinned_or_refused() {
    let corner = |at: usize| CellBox { first: [at; 3], last: [at; 3] };
    for discretisation in BOTH {
        let mut case = SteadyCase { discretisation, boundaries: vec![], ..cube(3, 0.2, LINEAR) };
        let error = |case: &SteadyCase| SteadyModel::new(case).err().unwrap().0;
        case.sources.push(Source { cells: corner(1), rate: 1.0 });
        assert!(error(&case).contains("no steady state"));
        case.wells.push(well([2; 3], 2, WellTarget::Rate(-1.0)));
        assert!(error(&case).contains("no pressure level"));
        case.pinned_pressure = Some(50.0);
        let (_, solution) = solve(&case);
        assert!((solution.pressure[0] - 50.0).abs() < 1e-9);
        assert!(largest(solution.imbalance) < 1e-9);
    }
}

#[test]
fn what_the_element_cannot_take_is_named() {
    let error = |change: fn(&mut SteadyCase)| {
        let mut case = cube(2, 0.0, LINEAR);
        change(&mut case);
        let error = SteadyModel::new(&case).err().unwrap().0;
        case.discretisation = Discretisation::TwoPoint;
        assert!(SteadyModel::new(&case).is_ok());
        error
    };
    let faulted = error(|case| case.grid = shifted(&case.grid, |[i, ..], _| 0.2 * i as f64));
    assert!(faulted.starts_with("cell (1, 1, 1) meets a neighbour across a fault"));
    let indefinite = error(|case| case.cross_permeability[0] = CellArray::Uniform(3.0));
    assert!(indefinite.ends_with("not positive definite"));
    let multiplied = error(|case| case.grid.face_multipliers[1] = Some(CellArray::Uniform(0.5)));
    assert!(multiplied.contains("multipliers"));
}

#[test]
fn with_jumps_of_1e8_combined_beats_its_additive_form_and_both_parts() {
    let model = SteadyModel::new(&gallery::layered_reservoir([12, 12, 6], 1e8)).unwrap();
    let iterations = |name| model.solve(&gallery::paper_settings(name)).unwrap().report.iterations;
    let [combined, others @ ..] =
        ["'combined'", "'combined-additive'", "'amg'", "'ic'"].map(iterations);
    assert!(others.iter().all(|&other| 4 * combined < 3 * other), "{combined} and {others:?}");
}
