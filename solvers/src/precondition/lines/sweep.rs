//! The step that all line methods share: solve each line of a colour, with the other lines held.
//!
//! Unknowns are stored in the order of the sweep: colour by colour, then line by line. The lines
//! of a colour are independent, so threads share them and any number gives the same bits.

use super::colour::Colour;
use super::layout::{coloured_lines, inverse};
use super::require_grid;
use crate::SolverError;
use crate::parallel::Parts;
use crate::parallel::rows::Rows;
use crate::sparse::{Matrix, Pattern};
use std::array::from_fn;
use std::ops::Range;

pub(super) struct Sweeper<const N: usize> {
    colours: Vec<Colour<N>>,
    /// The row at each place, and the place of each row.
    pub(super) order: Vec<u32>,
    pub(super) places: Vec<u32>,
    /// The right-hand side and the iterate, by place.
    pub(super) b: Vec<[f64; N]>,
    pub(super) x: Vec<[f64; N]>,
    scratch: Vec<[f64; N]>,
}

/// What a sweep starts from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    /// Zero, whatever `x` holds in this colour and the later ones.
    Zero,
    Iterate,
}

impl<const N: usize> Sweeper<N> {
    pub(super) fn new(method: &str, pattern: &Pattern) -> Result<Self, SolverError> {
        let colours = coloured_lines(pattern, require_grid(method, pattern)?);
        let order: Vec<u32> = colours.iter().flat_map(Rows::entries).copied().collect();
        let places = inverse(&order);
        let mut end = 0;
        let colour = |lines: Rows<u32>| {
            let first = end;
            end += lines.entries().len();
            Colour::new(pattern, &places, first..end, lines)
        };
        let colours = colours.into_iter().map(colour).collect();
        let [b, x, scratch] = from_fn(|_| vec![[0.0; N]; order.len()]);
        Ok(Self { colours, order, places, b, x, scratch })
    }

    pub(super) fn refresh(&mut self, matrix: &Matrix<N>) -> Result<(), SolverError> {
        self.colours.iter_mut().try_for_each(|colour| colour.refresh(matrix, &self.places))
    }

    /// The number of red unknowns, which come first.
    pub(super) fn red_count(&self) -> usize {
        self.colours[0].places.end
    }

    pub(super) fn is_red_black(&self) -> bool {
        self.colours.len() == 2
    }

    pub(super) fn load(&mut self, r: &[f64]) {
        permute(&self.order, r.as_chunks().0, &mut self.b);
    }

    pub(super) fn unload(&self, z: &mut [f64]) {
        permute(&self.places, &self.x, z.as_chunks_mut().0);
    }

    /// One pass of successive overrelaxation over all lines.
    pub(super) fn sweep(&mut self, omega: f64, start: Start) {
        self.relax(0..self.colours.len(), omega, start);
    }

    pub(super) fn solve_red(&mut self, start: Start) {
        self.relax(0..1, 1.0, start);
    }

    /// Black stands here for every colour but red.
    pub(super) fn solve_black(&mut self, start: Start) {
        self.relax(1..self.colours.len(), 1.0, start);
    }

    fn relax(&mut self, colours: Range<usize>, omega: f64, start: Start) {
        for colour in &self.colours[colours] {
            colour.relax(&self.b, &mut self.x, &mut self.scratch, omega, start);
        }
    }
}

/// `to[i] = from[sources[i]]`
fn permute<const N: usize>(sources: &[u32], from: &[[f64; N]], to: &mut [[f64; N]]) {
    Parts::new(sources.len(), 3000).for_each(to, |range, to| {
        to.iter_mut().zip(&sources[range]).for_each(|(to, &source)| *to = from[source as usize]);
    });
}
