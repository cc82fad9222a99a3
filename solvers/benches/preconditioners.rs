//! Set-up and apply time per unknown of the two-stage family, on one thread, from 4,000 to 320,000
//! cells. Times that stay level from size to size mean linear growth.
//!
//! `cargo bench -p permea-solvers --bench preconditioners [-- WORD]` times the methods whose names
//! hold the word.

use permea_solvers::parallel::Team;
use permea_solvers::{Matrix, SolverSettings, gallery};
use std::time::Instant;

const GRIDS: [[usize; 3]; 3] = [[20, 20, 10], [40, 40, 20], [100, 100, 32]];

const PRESSURE: [&str; 10] = [
    "line-gauss-seidel",
    "lsor",
    "neumann",
    "neumann-gmres",
    "separable",
    "separable-two-stage",
    "amg",
    "amg-two-stage",
    "mlilu",
    "mlilu-two-stage",
];
const SMOOTHERS: [&str; 4] = ["ilu", "dilu", "lsor", "richardson"];
const SCHEMES: [&str; 2] = ["block-gauss-seidel", "combinative"];

fn main() {
    let word = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    println!("Nanoseconds per unknown at 4,000 / 32,000 / 320,000 cells.\n");
    println!("| method | set-up | apply |\n|---|---|---|");
    Team::new(1).expect("one thread starts").run(|| {
        let rock = |[i, j, k]: [u32; 3], axis| {
            let patch = f64::from(1 + (i / 3 * 7 + j / 3 * 11 + k * 5) % 10);
            if axis == 2 { 10.0 * patch } else { patch }
        };
        let scalar = GRIDS.map(|grid| gallery::diffusion(grid, rock));
        PRESSURE.iter().for_each(|name| report(&scalar, "pressure", name, "", &word));
        drop(scalar);

        let blocks = GRIDS.map(gallery::jacobian::<3>);
        let alone = "scheme = 'single-stage'";
        SMOOTHERS.iter().for_each(|name| report(&blocks, "smoother", name, alone, &word));
        SCHEMES.iter().for_each(|name| report(&blocks, "scheme", name, "", &word));
    });
}

fn report<const N: usize>(
    matrices: &[Matrix<N>; 3],
    key: &str,
    name: &str,
    more: &str,
    word: &str,
) {
    if !format!("{key} {name}").contains(word) {
        return;
    }
    let text = format!("[linear]\n{key} = '{name}'\n{more}");
    let settings = SolverSettings::from_toml(&text).expect("the settings are valid");
    let times = matrices.each_ref().map(|matrix| measure(&settings, matrix));
    let cells = [0, 1].map(|phase| times.map(|time| format!("{:.1}", time[phase])).join(" / "));
    println!("| {key} `{name}` | {} |", cells.join(" | "));
}

fn measure<const N: usize>(settings: &SolverSettings, matrix: &Matrix<N>) -> [f64; 2] {
    let mut method = settings.linear.preconditioner(matrix.pattern()).expect("it suits");
    let r = gallery::noise(N * matrix.row_count(), 1);
    let mut z = r.clone();
    let setup = nanoseconds(|| {
        method.forget();
        method.refresh(matrix).expect("the pivots are usable");
    });
    let apply = nanoseconds(|| method.apply(matrix, &r, std::hint::black_box(&mut z)));
    [setup, apply].map(|time| time / r.len() as f64)
}

/// The mean time of a call, in the best of three batches.
fn nanoseconds(mut call: impl FnMut()) -> f64 {
    let mut batch = || {
        let (wall, used, mut calls) = (Instant::now(), processor_time(), 0.0);
        let elapsed = || {
            let on_processor = processor_time().zip(used).map(|(now, before)| now - before);
            on_processor.unwrap_or(wall.elapsed().as_nanos() as f64)
        };
        // Doubling keeps the cost of reading the clock out of the result.
        while elapsed() < 6e7 {
            (0..=calls as usize).for_each(|_| call());
            calls = 2.0 * calls + 1.0;
        }
        elapsed() / calls
    };
    batch().min(batch()).min(batch())
}

/// This thread's nanoseconds on a processor, where the system tells, so other load does not count.
fn processor_time() -> Option<f64> {
    // The figure is brought up to date when the scheduler runs.
    std::thread::yield_now();
    let text = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    text.split(' ').next()?.parse().ok().filter(|&time| time > 0.0)
}
