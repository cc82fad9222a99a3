//! Long work: away from the interpreter's lock, stopped by Ctrl-C, and with no panic let through.

use crate::error;
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

const SIGNAL_POLL: Duration = Duration::from_millis(50);
/// As a main thread has, on which the command line reads its decks.
const STACK_BYTES: usize = 8 << 20;

/// Once it is set, the runs that hold it end at their next Newton iteration.
#[pyclass(frozen, from_py_object, module = "permea._core")]
#[derive(Clone, Default)]
pub(crate) struct Stop(Arc<AtomicBool>);

#[pymethods]
impl Stop {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Stop {
    pub(crate) fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Those that this process may use.
#[pyfunction]
pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub(crate) fn or_all_cores(threads: Option<usize>) -> usize {
    threads.unwrap_or_else(cores)
}

/// Does `work` on a pool of its own, while this thread lets Python handle signals. If a handler
/// raises, `stop` is set, and the exception follows once the work has ended.
///
/// Rayon's global pool is never started, since a process that forks would leave its children one
/// with no threads.
pub(crate) fn perform<T: Send>(
    py: Python,
    threads: usize,
    stop: &Stop,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    py.detach(|| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
        let pool = pool.build().map_err(error::computation)?;
        let (sender, receiver) = channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(without_panic(work))));
            loop {
                match receiver.recv_timeout(SIGNAL_POLL) {
                    Err(RecvTimeoutError::Timeout) => {}
                    outcome => return outcome.map_err(error::computation)?,
                }
                // A daemon thread may outlive the interpreter.
                let signals = Python::try_attach(|py| py.check_signals());
                signals.unwrap_or(Ok(())).inspect_err(|_| stop.set())?;
            }
        })
    })
}

/// As [`perform`], for work that has no place to stop.
pub(crate) fn complete<T: Send>(
    py: Python,
    threads: usize,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    perform(py, threads, &Stop::default(), work)
}

pub(crate) fn without_panic<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
        Err(error::computation(format!("a defect in permea: {text}")))
    })
}
