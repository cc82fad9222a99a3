//! The three kernels of a linear iteration beside the memory's bandwidth, on one thread.
//!
//! A kernel's bytes are those that its formula must move once: indices, values and vectors.

use permea_solvers::parallel::Team;
use permea_solvers::precondition::amg_bytes_per_cycle;
use permea_solvers::{Matrix, SolverSettings, gallery};
use std::hint::black_box;
use std::time::Instant;

// As in the `permea` command.
#[path = "../../src/allocator.rs"]
#[cfg(target_os = "linux")]
#[allow(dead_code, reason = "only a simulation configures it")]
mod allocator;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: allocator::HugePages = allocator::HugePages { may_fail: || false };

/// A million cells, so that nothing stays in the cache.
const GRID: [usize; 3] = [100, 200, 50];

const ROUNDS: usize = 20;

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// Prints the best rates of a kernel and of the triad of McCalpin's STREAM. They take turns, since
/// a shared machine's bandwidth changes from one second to the next.
fn compare(name: &str, bytes: usize, mut kernel: impl FnMut()) {
    let [mut a, b, c] = [0, 1, 2].map(|seed| gallery::noise(20_000_000, seed));
    let (mut rate, mut triad) = (0.0f64, 0.0f64);
    for _ in 0..ROUNDS {
        let time = seconds(|| {
            a.iter_mut().zip(&b).zip(&c).for_each(|((a, b), c)| *a = b + 3.0 * c);
            black_box(&mut a);
        });
        triad = triad.max(3e-9 * size_of_val(&*a) as f64 / time);
        rate = rate.max(1e-9 * bytes as f64 / seconds(&mut kernel));
    }
    println!("{name:22}{rate:6.1} GB/s {:4.0}% of the triad's {triad:.1}", 100.0 * rate / triad);
}

fn block_kernels<const N: usize>() {
    let matrix = gallery::jacobian::<N>(GRID);
    let (rows, entries) = (matrix.row_count(), matrix.blocks().len());
    let x = gallery::noise(N * rows, 1);
    let (mut y, vector) = (x.clone(), size_of_val(&*x));
    let bytes = entries * (8 * N * N + 4) + 4 * rows + 2 * vector;
    compare(&format!("block product, {N}×{N}"), bytes, || matrix.multiply(&x, &mut y));

    let mut ilu =
        SolverSettings::default().linear.smoother.recipe().build(matrix.pattern()).unwrap();
    ilu.refresh(&matrix).unwrap();
    // Each of the two sweeps reads its row starts, its order and a vector, and writes a vector.
    let bytes = entries * 4 * N * N + (entries - rows) * 4 + 2 * (8 * rows + 2 * vector);
    compare(&format!("ILU sweeps, {N}×{N}"), bytes, || ilu.apply(&matrix, &x, &mut y));
}

fn multigrid(name: &str, matrix: &Matrix, aggregation_levels: usize) {
    let settings = format!("[linear]\npressure.aggregation_levels = {aggregation_levels}");
    let pressure = SolverSettings::from_toml(&settings).unwrap().linear.pressure;
    let mut amg = pressure.recipe().build(matrix.pattern()).unwrap();
    amg.refresh(matrix).unwrap();
    let b = gallery::noise(matrix.row_count(), 1);
    let mut x = b.clone();
    compare(name, amg_bytes_per_cycle(matrix, aggregation_levels), || {
        amg.apply(matrix, &b, &mut x)
    });
}

fn main() {
    Team::new(1).unwrap().run(|| {
        block_kernels::<2>();
        block_kernels::<3>();
        let poisson = gallery::poisson(GRID);
        multigrid("AMG cycle", &poisson, 0);
        multigrid("AMG cycle, aggregated", &poisson, 1);
    });
}
