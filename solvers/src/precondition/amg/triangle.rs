//! The couplings on one side of a matrix's diagonal, in the order of a sweep, as slices.

use crate::parallel::rows::Rows;
use crate::simd::Lanes;
use crate::sparse::Pattern;
use crate::sparse::sliced::{self, Across, Layer, WIDTH};
use std::array::from_fn;

/// Stands for the entry of a row that has ended.
const PADDING: u32 = u32::MAX;

pub(super) struct Triangle {
    pub(super) slices: Rows<Layer>,
    /// For each layer, the entries of the matrix that it holds.
    pub(super) sources: Rows<Across<u32>>,
}

/// The couplings to earlier slices, and all others. Ghosts come after every slice.
pub(super) fn split(pattern: &Pattern, slices: &[Across<u32>]) -> (Triangle, Triangle) {
    let mut slice_of = vec![u32::MAX; pattern.column_count()];
    for (slice, rows) in (0..).zip(slices) {
        rows.iter().for_each(|&row| slice_of[row as usize] = slice);
    }
    let parts = sliced::parts(slices.len());
    let [lower, upper] = parts.reduce(
        (),
        |range, ()| sources(pattern, &slices[range], &slice_of),
        |[lower, upper], [more_lower, more_upper]| {
            [lower.followed_by(more_lower), upper.followed_by(more_upper)]
        },
    );
    parts.both(|| Triangle::new(pattern, lower), || Triangle::new(pattern, upper))
}

/// The matrix's entries for the layers of some slices, on each side.
fn sources(pattern: &Pattern, slices: &[Across<u32>], slice_of: &[u32]) -> [Rows<Across<u32>>; 2] {
    let mut sides = [(); 2].map(|()| Rows::with_capacity(slices.len(), pattern.entry_count() / 8));
    let mut layers = Vec::new();
    for rows in slices {
        let longest = rows.iter().map(|&row| pattern.span(row as usize).len()).fold(0, usize::max);
        layers.clear();
        layers.resize(2 * longest, [PADDING; WIDTH]);
        let (slice, mut ends) = (slice_of[rows[0] as usize], [0, longest]);
        for (lane, row) in rows.iter().map(|&row| row as usize).enumerate() {
            let (mut lower, mut upper) = (0, longest);
            for (entry, &column) in pattern.span(row).zip(pattern.columns(row)) {
                if column as usize != row {
                    let is_lower = slice_of[column as usize] < slice;
                    layers[if is_lower { lower } else { upper }][lane] = entry as u32;
                    lower += usize::from(is_lower);
                    upper += usize::from(!is_lower);
                }
            }
            ends = [ends[0].max(lower), ends[1].max(upper)];
        }
        sides[0].push_row(layers[..ends[0]].iter().copied());
        sides[1].push_row(layers[longest..ends[1]].iter().copied());
    }
    sides
}

impl Triangle {
    fn new(pattern: &Pattern, mut sources: Rows<Across<u32>>) -> Self {
        sources.shrink_to_fit();
        // Padding repeats a real column, whose unknown is sure to be known.
        let layer = |sources: &Across<u32>| {
            let real = sources.iter().fold(PADDING, |least, &source| least.min(source));
            let column = |source| if source == PADDING { real } else { source } as usize;
            let columns = from_fn(|lane| pattern.all_columns()[column(sources[lane])]);
            Layer { columns, values: [0.0; WIDTH] }
        };
        Self { slices: sources.map(layer), sources }
    }
}

/// Fills a slice's layers with `factor` times the matrix's entries. Returns what each row lost to
/// rounding.
#[inline(always)]
pub(super) fn fill<L: Lanes>(
    layers: &mut [Layer],
    sources: &[Across<u32>],
    entries: &[f64],
    factor: f64,
) -> [L; 2] {
    let mut lost = [L::splat(0.0); 2];
    for (layer, sources) in layers.iter_mut().zip(sources) {
        for half in 0..2 {
            let entry =
                |lane: usize| *entries.get(sources[4 * half + lane] as usize).unwrap_or(&0.0);
            let exact = L::from_array(from_fn(entry)) * L::splat(factor);
            let rounded = exact.to_singles();
            layer.values.as_chunks_mut().0[half] = rounded;
            lost[half] = lost[half] + (exact - L::from_singles(rounded));
        }
    }
    lost
}
