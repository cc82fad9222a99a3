//! Where corner-point cells touch, across faults too, and their half transmissibilities there.
//!
//! A half transmissibility is K |A·d| / |d|². A is the area vector of the overlap of two faces,
//! and d runs from a cell's centre to the centre of its own whole face.

use super::cells::Cells;
use super::connect::Contacts;
use super::corner_point::{CornerPoints, Pillar};
use super::hexahedron::Point;
use super::{Grid, index, position};
use crate::case::{Face, GridInput};
use rayon::prelude::*;

pub(super) struct Overlaps<'a> {
    input: &'a GridInput,
    dimensions: [usize; 3],
    points: &'a CornerPoints<'a>,
    cells: &'a Cells,
    /// K d / |d|² along each axis, by active cell.
    reach: Vec<[Point; 3]>,
}

impl<'a> Overlaps<'a> {
    pub fn new(
        input: &'a GridInput,
        points: &'a CornerPoints,
        grid: &Grid,
        cells: &'a Cells,
    ) -> Self {
        let reach = grid.global_index.par_iter().with_min_len(1024).map(|&cell| {
            let shape = points.cell(position(input.dimensions, cell as usize));
            let k = |axis| input.net_permeability(cell as usize, axis);
            [shape.reach(0) * k(0), shape.reach(1) * k(1), shape.reach(2) * k(2)]
        });
        Self { input, dimensions: input.dimensions, points, cells, reach: reach.collect() }
    }

    #[inline(always)]
    fn halves(&self, cells: [usize; 2], axis: usize, area: Point) -> [f64; 2] {
        let half = |active: u32| self.reach[active as usize][axis].dot(&area).abs();
        match (self.cells.active(cells[0]), self.cells.active(cells[1])) {
            (Some(first), Some(second)) => [half(first), half(second)],
            _ => [0.0; 2],
        }
    }

    /// The side under two of a cell's top corners.
    #[inline(always)]
    fn side(&self, position: [usize; 3], [a, b]: [usize; 2]) -> Side {
        let depth = |corner: usize| self.points.depth(position, corner);
        Side { top: [depth(a), depth(b)], bottom: [depth(a + 4), depth(b + 4)] }
    }

    /// The cells of the column across `face` that touch this one and come after it.
    #[inline(always)]
    fn through(&self, own: [usize; 3], face: Face, found: &mut impl FnMut(usize, Face, [f64; 2])) {
        let Some([i, j, k]) = self.input.across(own, face) else { return };
        let (axis, layers) = (face.axis(), self.dimensions[2]);
        let a = usize::from(face.is_positive()) << axis;
        let b = a + (2 >> axis);
        let side = self.side(own, [a, b]);
        let facing = |k: usize| self.side([i, j, k], [a ^ (1 << axis), b ^ (1 << axis)]);
        let first = k + usize::from((j, i) < (own[1], own[0]));
        for k in first_where(first, layers, |k| !facing(k).lies_above(&side))..layers {
            let other = facing(k);
            if side.lies_above(&other) {
                break;
            }
            let pillars = [self.points.pillar(own, a), self.points.pillar(own, b)];
            if let Some(area) = side.overlap(&other, pillars) {
                let cells = [index(self.dimensions, own), index(self.dimensions, [i, j, k])];
                found(cells[1], face, self.halves(cells, axis, area));
            }
        }
    }
}

impl Contacts for Overlaps<'_> {
    /// The side under two of a cell's top corners.
    #[inline(always)]
    fn sideways(&self, position: [usize; 3], mut found: impl FnMut(usize, Face, [f64; 2])) {
        // One call a face, so that each is compiled for its own corners.
        self.through(position, Face::X, &mut found);
        self.through(position, Face::Y, &mut found);
        self.through(position, Face::YMinus, &mut found);
        self.through(position, Face::XMinus, &mut found);
    }

    #[inline(always)]
    fn downwards(&self, upper: [usize; 3], cells: [usize; 2]) -> [f64; 2] {
        self.halves(cells, 2, self.points.cell(upper).area(Face::Z))
    }

    fn corner_levels(&self, cell: usize) -> [[f64; 4]; 2] {
        let position = position(self.dimensions, cell);
        [0, 4].map(|level| [0, 1, 2, 3].map(|corner| self.points.depth(position, level + corner)))
    }
}

/// The first of `low..high` that passes a test which stays passed; away from faults it is `low`.
#[inline(always)]
fn first_where(mut low: usize, mut high: usize, passes: impl Fn(usize) -> bool) -> usize {
    let mut probe = low;
    while low < high {
        (low, high) = if passes(probe) { (low, probe) } else { (probe + 1, high) };
        probe = (low + high) / 2;
    }
    low
}

/// The side of a cell: the depths of its edges on each of two pillars.
#[derive(Clone, Copy, PartialEq)]
struct Side {
    top: [f64; 2],
    bottom: [f64; 2],
}

/// A point between two pillars: the share of the way from the first to the second, and the depth.
type Vertex = [f64; 2];

impl Side {
    #[inline(always)]
    fn lies_above(&self, other: &Self) -> bool {
        self.bottom[0] <= other.top[0] && self.bottom[1] <= other.top[1]
    }

    /// The area vector of what two sides share.
    #[inline(always)]
    fn overlap(&self, other: &Self, [first, second]: [&Pillar; 2]) -> Option<Point> {
        let Self { top, bottom } = *self;
        if self == other {
            let falling = second.at(bottom[1]) - first.at(top[0]);
            return Some(falling.cross(&(first.at(bottom[0]) - second.at(top[1]))) / 2.0);
        }
        if other.top == other.bottom || top == bottom {
            return None;
        }
        let whole = [[0.0, top[0]], [1.0, top[1]], [1.0, bottom[1]], [0.0, bottom[0]]];
        let whole = Polygon::from_iter(whole);
        let below = |[left, right]: [f64; 2], [s, z]: Vertex| z - (left * (1.0 - s) + right * s);
        let shared = whole.clip(|at| below(other.top, at)).clip(|at| -below(other.bottom, at));
        shared.area(|[s, z]| first.at(z).lerp(&second.at(z), s))
    }
}

/// A convex polygon. Each cut adds at most one vertex; the rest of the room is for rounding.
#[derive(Default)]
struct Polygon {
    vertices: [Vertex; 9],
    count: usize,
}

impl FromIterator<Vertex> for Polygon {
    fn from_iter<I: IntoIterator<Item = Vertex>>(vertices: I) -> Self {
        let mut polygon = Self::default();
        vertices.into_iter().for_each(|vertex| polygon.push(vertex));
        polygon
    }
}

impl Polygon {
    fn push(&mut self, vertex: Vertex) {
        self.vertices[self.count] = vertex;
        self.count += 1;
    }

    /// The part where a linear function is not negative (Sutherland and Hodgman).
    fn clip(&self, inside: impl Fn(Vertex) -> f64) -> Self {
        let mut part = Self::default();
        for at in 0..self.count {
            let (from, to) = (self.vertices[at], self.vertices[(at + 1) % self.count]);
            let (here, there) = (inside(from), inside(to));
            if here >= 0.0 {
                part.push(from);
            }
            if here * there < 0.0 {
                part.push([0, 1].map(|c| from[c] + (to[c] - from[c]) * here / (here - there)));
            }
        }
        part
    }

    fn area(&self, place: impl Fn(Vertex) -> Point) -> Option<Point> {
        let [first, second, rest @ ..] = &self.vertices[..self.count] else { return None };
        let origin = place(*first);
        let (mut previous, mut doubled) = (place(*second) - origin, Point::zeros());
        for &vertex in rest {
            let spoke = place(vertex) - origin;
            doubled += previous.cross(&spoke);
            previous = spoke;
        }
        (!rest.is_empty()).then_some(doubled / 2.0)
    }
}
