//! The three kernels of a linear iteration beside the memory's bandwidth, on one thread.
//!
//! A kernel's bytes are those that its formula must move once: indices, values and vectors.

use permea_solvers::parallel::Team;
use permea_solvers::precondition::amg_bytes_per_cycle;
use permea_solvers::{Matrix, SolverSettings, gallery};
use std::hint::black_box;
use std::time::Instant;

// As in the `permea` command.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: permea_solvers::allocator::HugePages = permea_solvers::allocator::HugePages;

/// A million cells, so that nothing stays in the cache.
const GRID: [usize; 3] = [100, 200, 50];

/// In gigabytes a second, at best.
fn rate(bytes: usize, mut kernel: impl FnMut()) -> f64 {
    let once = |_| {
        let start = Instant::now();
        kernel();
        start.elapsed().as_secs_f64()
    };
    bytes as f64 / 1e9 / (0..10).map(once).fold(f64::MAX, f64::min)
}

/// As in McCalpin's STREAM.
fn triad() -> f64 {
    let [mut a, b, c] = [0, 1, 2].map(|seed| gallery::noise(20_000_000, seed));
    rate(3 * size_of_val(&*a), || {
        a.iter_mut().zip(&b).zip(&c).for_each(|((a, b), c)| *a = b + 3.0 * c);
        black_box(&mut a);
    })
}

fn block_kernels<const N: usize>(show: impl Fn(String, f64)) {
    let matrix = gallery::jacobian::<N>(GRID);
    let (rows, entries) = (matrix.row_count(), matrix.blocks().len());
    let x = gallery::noise(N * rows, 1);
    let (mut y, vector) = (x.clone(), size_of_val(&*x));
    let bytes = entries * (8 * N * N + 4) + 4 * rows + 2 * vector;
    show(format!("block product, {N}×{N}"), rate(bytes, || matrix.multiply(&x, &mut y)));

    let mut ilu =
        SolverSettings::default().linear.smoother.recipe().build(matrix.pattern()).unwrap();
    ilu.refresh(&matrix).unwrap();
    // Each of the two sweeps reads its row starts, its order and a vector, and writes a vector.
    let bytes = entries * 4 * N * N + (entries - rows) * 4 + 2 * (8 * rows + 2 * vector);
    show(format!("ILU sweeps, {N}×{N}"), rate(bytes, || ilu.apply(&matrix, &x, &mut y)));
}

fn multigrid(matrix: &Matrix, aggregation_levels: usize) -> f64 {
    let settings = format!("[linear]\npressure.aggregation_levels = {aggregation_levels}");
    let pressure = SolverSettings::from_toml(&settings).unwrap().linear.pressure;
    let mut amg = pressure.recipe().build(matrix.pattern()).unwrap();
    amg.refresh(matrix).unwrap();
    let b = gallery::noise(matrix.row_count(), 1);
    let mut x = b.clone();
    rate(amg_bytes_per_cycle(matrix, aggregation_levels), || amg.apply(matrix, &b, &mut x))
}

fn main() {
    Team::new(1).unwrap().run(|| {
        let triad = triad();
        let show = |name: String, rate: f64| {
            println!("{name:22}{rate:6.1} GB/s {:4.0}%", 100.0 * rate / triad)
        };
        show("triad".into(), triad);
        block_kernels::<2>(show);
        block_kernels::<3>(show);
        let poisson = gallery::poisson(GRID);
        show("AMG cycle".into(), multigrid(&poisson, 0));
        show("AMG cycle, aggregated".into(), multigrid(&poisson, 1));
    });
}
