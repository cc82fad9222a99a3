//! Ctrl-C and SIGTERM, which stop a run at its next Newton iteration.

use crate::commands::Failure;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// The signal that arrived, or 0.
#[derive(Clone, Default)]
pub(crate) struct Interrupt(Arc<AtomicUsize>);

impl Interrupt {
    /// A second signal ends the process at once. So does the first if it cannot be caught, which
    /// the result file survives too.
    pub(crate) fn watch() -> Self {
        let (interrupt, is_second) = (Self::default(), Arc::new(AtomicBool::new(false)));
        for signal in [SIGINT, SIGTERM] {
            let _ = flag::register_conditional_default(signal, is_second.clone());
            let _ = flag::register(signal, is_second.clone());
            let _ = flag::register_usize(signal, interrupt.0.clone(), signal as usize);
        }
        interrupt
    }

    pub(crate) fn has_arrived(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    pub(super) fn failure(&self, output: &Path) -> Failure {
        let message = format!(
            "interrupted. The results so far are in {}; to go on, run the same command with --resume",
            output.display()
        );
        self.stop(&message)
    }

    pub(crate) fn stop(&self, message: &str) -> Failure {
        Failure::signal(self.0.load(Ordering::Relaxed) as u8, message)
    }
}
