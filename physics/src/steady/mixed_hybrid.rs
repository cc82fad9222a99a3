//! The mixed-hybrid discretisation: a pressure in each cell and a multiplier on each facet.
//!
//! A cell's outflows are D⁻¹ (p − λ), where D is its [`element::resistance`]. Their balance in
//! each cell and across each facet is system 5.1 of Hu and others.

use super::domain::Domain;
use super::network::{Network, Node};
use super::{element, well_block};
use crate::case::{ComputedArray, Face, GridInput};
use crate::error::CaseError;
use crate::grid::{Connection, Hexahedron, Point, cell_error};
use nalgebra::{DMatrix, Matrix3};
use rayon::prelude::*;
use std::ops::Range;

const WAY_OUT: &str = "the mixed-hybrid method cannot take; use `discretisation = \"two-point\"`";

/// For each cell and side, the nodes of its one or two facets.
type Sides = Vec<[Range<usize>; 6]>;

/// Gives the terminals of each connection's first cell, then those of each outer face.
pub(super) fn discretise(
    domain: &Domain,
    network: &mut Network,
) -> Result<Vec<Range<usize>>, CaseError> {
    if changes_transmissibilities(&domain.case.grid) {
        let cause = "the grid has transmissibility multipliers, edits or extra connections, which";
        return Err(CaseError(format!("{cause} {WAY_OUT}")));
    }
    if domain.case.grid.rings.is_some() {
        return Err(CaseError(format!("the grid has rings and sectors, which {WAY_OUT}")));
    }
    let sides = add_facets(domain, network)?;
    let mut well_axes = vec![None; sides.len()];
    for connection in domain.case.wells.iter().flat_map(|well| &well.connections) {
        if let Some(cell) = domain.grid.active_cell(connection.cell) {
            well_axes[cell] = Some(connection.axis);
        }
    }
    let cells = (0..sides.len()).into_par_iter();
    let blocks = cells.map(|cell| conductances(domain, cell, &sides[cell], well_axes[cell]));
    let mut first_terminals = Vec::with_capacity(sides.len());
    for (cell, block) in blocks.collect::<Vec<_>>().into_iter().enumerate() {
        let block = block.map_err(|cause| cell_error(domain.grid.position(cell), cause))?;
        let nodes: Vec<usize> = sides[cell].iter().cloned().flatten().collect();
        first_terminals.push(network.add_star(cell, &nodes, block.as_slice()).start);
    }
    let outlets = domain.flow_faces().into_iter().map(|face| {
        let (sides, side) = (&sides[face.cell], face.side.expect("faces match") as usize);
        let first =
            first_terminals[face.cell] + sides[..side].iter().map(Range::len).sum::<usize>();
        first..first + sides[side].len()
    });
    Ok(outlets.collect())
}

fn changes_transmissibilities(grid: &GridInput) -> bool {
    grid.face_multipliers.iter().any(Option::is_some)
        || grid.faults.iter().any(|fault| fault.multiplier != 1.0)
        || !grid.region_multipliers.records.is_empty()
        || !grid.extra_connections.is_empty()
        || !grid.connection_edits.is_empty()
        || grid.edits.iter().any(|edit| matches!(edit.array, ComputedArray::Transmissibility(_)))
}

fn add_facets(domain: &Domain, network: &mut Network) -> Result<Sides, CaseError> {
    let is_warped =
        |cell: usize, side: usize| element::is_warped(&domain.shapes[cell], Face::ALL[side]);
    let closed = |is_split: bool| vec![Node::Free { inflow: 0.0 }; 1 + usize::from(is_split)];
    let mut sides: Sides = vec![Default::default(); domain.shapes.len()];
    let mut outer = vec![[None; 6]; sides.len()];
    for face in &domain.outer_faces {
        outer[face.cell][face.side as usize] = Some(face);
    }
    let mut beyond = vec![[None; 6]; sides.len()];
    for connection in &domain.grid.connections {
        let side = matching_side(domain, connection)?;
        beyond[connection.cells[0] as usize][side as usize] = Some(connection.cells[1] as usize);
    }
    // Cell by cell, so that the unknowns of neighbouring facets are near each other.
    for (cell, side) in (0..sides.len()).flat_map(|cell| (0..6).map(move |side| (cell, side))) {
        if !sides[cell][side].is_empty() {
            continue;
        }
        let next = beyond[cell][side];
        let is_split = is_warped(cell, side) || next.is_some_and(|next| is_warped(next, side ^ 1));
        let nodes = outer[cell][side].map_or(closed(is_split), |face| {
            let facets = element::facets(&domain.shapes[cell], face.side, is_split);
            facets.iter().map(|facet| face.node(facet.centroid, facet.share)).collect()
        });
        let numbers: Vec<usize> = nodes.into_iter().map(|node| network.add_node(node)).collect();
        sides[cell][side] = numbers[0]..numbers[0] + numbers.len();
        if let Some(next) = next {
            sides[next][side ^ 1] = sides[cell][side].clone();
        }
    }
    Ok(sides)
}

/// The first cell's side, if the second cell has that whole face too. In a column, a gap or a
/// pinch-out between two cells is taken to be closed.
fn matching_side(domain: &Domain, connection: &Connection) -> Result<Face, CaseError> {
    let [from, to] = connection.cells.map(|cell| &domain.shapes[cell as usize]);
    let matches = |&side: &Face| {
        let tolerance = 1e-3 * from.span(2).norm();
        let apart = |corner: usize| (from.0[corner] - to.0[corner ^ (1 << side.axis())]).norm();
        let coincide = Hexahedron::face_corners(side).into_iter().all(|c| apart(c) <= tolerance);
        side == Face::Z || coincide && domain.grid.axis(connection).is_some()
    };
    domain.side(connection).filter(matches).ok_or_else(|| {
        let cause = format!("meets a neighbour across a fault or a step, which {WAY_OUT}");
        cell_error(domain.grid.position(connection.cells[0] as usize), &cause)
    })
}

/// D⁻¹, or what is wrong with the cell.
fn conductances(
    domain: &Domain,
    cell: usize,
    sides: &[Range<usize>; 6],
    well_axis: Option<usize>,
) -> Result<DMatrix<f64>, &'static str> {
    const DISTORTED: &str = "is too distorted for the mixed-hybrid element";
    let (shape, mobility) = (&domain.shapes[cell], mobility(domain, cell));
    let factors = mobility.cholesky();
    let factors = factors.ok_or("has a permeability tensor that is not positive definite")?;
    let is_split = sides.each_ref().map(|facets| facets.len() == 2);
    let mut resistance =
        element::resistance(shape, &factors.inverse(), is_split).ok_or(DISTORTED)?;
    if let Some(axis) = well_axis {
        let excess = well_block::excess_resistance(shape.extents(), mobility.diagonal(), axis);
        resistance.add_scalar_mut(-excess.ok_or(DISTORTED)?);
    }
    let inverse = resistance.cholesky().ok_or(DISTORTED)?.inverse();
    Ok((&inverse + inverse.transpose()) / 2.0)
}

/// K / μ, with net-to-gross acting on the horizontal flow.
fn mobility(domain: &Domain, cell: usize) -> Matrix3<f64> {
    let (case, cell) = (domain.case, domain.global(cell));
    let [xx, yy, zz] = case.grid.permeability.each_ref().map(|values| values.at(cell));
    let [xy, xz, yz] = case.cross_permeability.each_ref().map(|values| values.at(cell));
    let root = case.grid.net_share(cell).sqrt();
    let net = Matrix3::from_diagonal(&Point::new(root, root, 1.0));
    net * Matrix3::new(xx, xy, xz, xy, yy, yz, xz, yz, zz) * net / case.viscosity
}
