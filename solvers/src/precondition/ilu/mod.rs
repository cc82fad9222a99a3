//! Incomplete block LU factorisations: ILU(k), and DILU, which changes only the diagonal.
//!
//! Saad, "Iterative Methods for Sparse Linear Systems", chapter 10. The factors are computed in
//! double precision, and stored in single precision in the order in which they are swept.

mod compact;
mod factors;
mod fill;
mod plan;
mod sweeps;

pub(crate) use fill::with_fill;

use super::{Built, Recipe, require};
use crate::sparse::Pattern;
use factors::Factors;
use plan::{Plan, Updates};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Ilu {
    /// The level of fill, k.
    pub(crate) fill: usize,
}

impl<const N: usize> Recipe<N> for Ilu {
    fn build(&self, pattern: &Arc<Pattern>) -> Built<N> {
        Ok(Box::new(Factors::new(Plan::new(pattern, self.fill, Updates::All))))
    }

    fn check(&self) -> Result<(), String> {
        require(self.fill <= 20, "at most 20")
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dilu {}

impl<const N: usize> Recipe<N> for Dilu {
    fn build(&self, pattern: &Arc<Pattern>) -> Built<N> {
        Ok(Box::new(Factors::new(Plan::new(pattern, 0, Updates::Diagonal))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gallery;
    use crate::parallel::Team;
    use crate::sparse::Matrix;
    use crate::sparse::schedule::Schedule;
    use nalgebra::{DMatrix, DVector};

    /// Dense Gaussian elimination by blocks, which makes only the updates that `keep` allows.
    fn obvious(matrix: &Matrix<2>, r: &[f64], keep: impl Fn(usize, usize) -> bool) -> DVector<f64> {
        let (size, mut a) = (matrix.row_count(), matrix.to_dense());
        let mut lower = DMatrix::identity(2 * size, 2 * size);
        let at =
            |a: &DMatrix<f64>, i: usize, j: usize| a.fixed_view::<2, 2>(2 * i, 2 * j).into_owned();
        for i in 0..size {
            for k in 0..i {
                let factor = at(&a, i, k) * at(&a, k, k).try_inverse().unwrap();
                lower.fixed_view_mut::<2, 2>(2 * i, 2 * k).copy_from(&factor);
                a.fixed_view_mut::<2, 2>(2 * i, 2 * k).fill(0.0);
                for j in (k + 1..size).filter(|&j| keep(i, j)) {
                    let updated = at(&a, i, j) - factor * at(&a, k, j);
                    a.fixed_view_mut::<2, 2>(2 * i, 2 * j).copy_from(&updated);
                }
            }
        }
        (lower * a).lu().solve(&DVector::from_column_slice(r)).unwrap()
    }

    #[test]
    fn each_factorisation_equals_its_dense_form() {
        let matrix = gallery::jacobian::<2>([3, 4, 3]);
        let r = gallery::noise(2 * matrix.row_count(), 1);
        let check = |recipe: &dyn Recipe<2>, keep: &dyn Fn(usize, usize) -> bool| {
            let (z, expected) =
                (gallery::apply_once(recipe, &matrix, &r), obvious(&matrix, &r, keep));
            assert!((DVector::from_vec(z) - &expected).norm() < 1e-6 * expected.norm());
        };
        let pattern = matrix.pattern();
        // Level 1 adds the entries that one earlier unknown links.
        let linked = |i: usize, j: usize| {
            (0..i.min(j)).any(|k| pattern.find(i, k).is_some() && pattern.find(k, j).is_some())
        };
        check(&Dilu {}, &|i, j| i == j);
        check(&Ilu { fill: 0 }, &|i, j| pattern.find(i, j).is_some());
        check(&Ilu { fill: 1 }, &|i, j| pattern.find(i, j).is_some() || linked(i, j));
        check(&Ilu { fill: 20 }, &|_, _| true);
    }

    #[test]
    fn threads_give_the_serial_factorisation_of_the_reordered_matrix() {
        let matrix = gallery::jacobian::<2>([10, 40, 5]);
        let size = matrix.row_count();
        let r = gallery::noise(2 * size, 2);
        let (schedule, z) = Team::new(3).unwrap().run(|| {
            (Schedule::new(matrix.pattern()), gallery::apply_once(&Ilu::default(), &matrix, &r))
        });
        assert!(!schedule.order().is_sorted());

        let places = &schedule.places(size);
        let moved = |i| matrix.row(i).map(move |(j, block)| (places[i], places[j], *block));
        let reordered = Matrix::from_entries(size, &(0..size).flat_map(moved).collect::<Vec<_>>());
        let reorder = |x: &[f64]| -> Vec<f64> {
            schedule.order().iter().flat_map(|&row| x.as_chunks::<2>().0[row as usize]).collect()
        };
        let serial = || gallery::apply_once(&Ilu::default(), &reordered, &reorder(&r));
        assert_eq!(Team::new(1).unwrap().run(serial), reorder(&z));
    }
}
