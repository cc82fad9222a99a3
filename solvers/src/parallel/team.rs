//! A thread pool whose workers stay awake between kernels.
//!
//! A kernel lasts tens of microseconds, and waking a sleeping thread takes about as long.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

pub struct Team(rayon::ThreadPool);

impl Team {
    pub fn new(threads: usize) -> std::io::Result<Self> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.max(1)).build();
        pool.map(Self).map_err(std::io::Error::other)
    }

    pub fn threads(&self) -> usize {
        self.0.current_num_threads()
    }

    /// Runs `work` on one thread of the team while the others watch for their share of it.
    pub fn run<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        if self.0.current_thread_index().is_some() {
            return work();
        }
        let (done, watching) = (AtomicBool::new(false), AtomicUsize::new(1));
        self.0.scope(|scope| {
            let (leader, done, watching) = (rayon::current_thread_index(), &done, &watching);
            scope.spawn_broadcast(move |_, thread| {
                if Some(thread.index()) != leader {
                    watching.fetch_add(1, Ordering::Relaxed);
                    help_until(|| done.load(Ordering::Acquire));
                }
            });
            let _dismiss = SetOnDrop(done);
            // A thread that began to watch in the middle of a loop would never finish that loop.
            help_until(|| watching.load(Ordering::Relaxed) == self.threads());
            work()
        })
    }
}

/// Releases the waiting threads even if the work panics.
struct SetOnDrop<'a>(&'a AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Release);
    }
}

/// Does whatever work the other threads offer.
fn help_until(is_over: impl Fn() -> bool) {
    let mut idle_rounds = 0;
    while !is_over() {
        match rayon::yield_now() {
            Some(rayon::Yield::Executed) => idle_rounds = 0,
            _ => back_off(&mut idle_rounds),
        }
    }
}

/// Spins at first, then offers the core to other programs, and naps if the wait drags on.
fn back_off(rounds: &mut u32) {
    *rounds = rounds.saturating_add(1);
    match *rounds {
        ..256 => std::hint::spin_loop(),
        256..8192 => std::thread::yield_now(),
        _ => std::thread::sleep(Duration::from_micros(50)),
    }
}

/// `rayon::join`, except that the caller stays awake while another thread finishes `second`.
pub(super) fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    // All goes in and out through options, so that every caller shares one compiled `run_both`.
    let (mut first, mut second, mut a, mut b) = (Some(first), Some(second), None, None);
    run_both(&mut || a = first.take().map(|first| first()), &mut || {
        b = second.take().map(|second| second())
    });
    a.zip(b).expect("both have run")
}

fn run_both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    let is_at_rest = AtomicBool::new(true);
    rayon::join(
        || {
            first();
            help_until(|| is_at_rest.load(Ordering::Acquire));
        },
        || {
            is_at_rest.store(false, Ordering::Release);
            let _finish = SetOnDrop(&is_at_rest);
            second();
        },
    );
}
