//! No method of the two-stage family allocates while it is applied.

use permea_solvers::parallel::Team;
use permea_solvers::{SolverSettings, gallery};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn applying_allocates_nothing() {
    let pressure = "line-gauss-seidel lsor neumann neumann-gmres separable separable-two-stage \
                    amg amg-two-stage mlilu mlilu-two-stage";
    let choices = [
        ("pressure", pressure),
        ("smoother", "ilu dilu lsor richardson"),
        ("scheme", "block-gauss-seidel single-stage"),
    ];
    let matrix = gallery::jacobian::<2>([12, 12, 8]);
    let r = gallery::noise(2 * matrix.row_count(), 1);
    Team::new(1).unwrap().run(|| {
        for (key, names) in choices {
            for name in names.split(' ') {
                let settings = SolverSettings::from_toml(&format!("linear.{key} = '{name}'"));
                let (at_start, mut z) = (ALLOCATIONS.get(), r.clone());
                let mut method = settings.unwrap().linear.preconditioner(matrix.pattern()).unwrap();
                method.refresh(&matrix).unwrap();
                // An inner Krylov basis is made when first needed, as the outer one is.
                if !method.is_linear() {
                    method.apply(&matrix, &r, &mut z);
                }
                let before = ALLOCATIONS.get();
                method.apply(&matrix, &r, &mut z);
                assert!(before > at_start && ALLOCATIONS.get() == before, "{key} {name}");
            }
        }
    });
}
