//! When to commit: soon after a report step ends, but never so often that it slows the run.

use std::time::{Duration, Instant};

const SHORTEST_WAIT: Duration = Duration::from_millis(100);
const LONGEST_WAIT: Duration = Duration::from_secs(60);
/// Commits take at most one part in this many of the run's time.
const TIME_PER_COST: u32 = 100;
/// While commits are cheap, a crash loses at most one part in this many of the run so far.
const TIME_PER_LOSS: u32 = 20;
const SMALLEST_GROWTH: u64 = 256 << 10;

pub(super) struct CommitInterval {
    started: Instant,
    next: Instant,
    committed_bytes: u64,
}

impl CommitInterval {
    pub(super) fn new(file_bytes: u64) -> Self {
        let started = Instant::now();
        Self { started, next: started + SHORTEST_WAIT, committed_bytes: file_bytes }
    }

    /// How long a finished report step may still wait. None waits once the file has doubled, so
    /// that a disk that fills up in a moment leaves a good part of the run readable.
    pub(super) fn wait(&self, file_bytes: u64) -> Duration {
        if file_bytes - self.committed_bytes >= self.committed_bytes.max(SMALLEST_GROWTH) {
            return Duration::ZERO;
        }
        self.next.saturating_duration_since(Instant::now())
    }

    pub(super) fn committed(&mut self, cost: Duration, file_bytes: u64) {
        // Each commit leaves an old index behind, so a long run commits less often.
        // One commit that the machine held up must not put the next off for long.
        let elapsed = self.started.elapsed();
        let wait = (cost * TIME_PER_COST).clamp(elapsed / TIME_PER_LOSS, elapsed / 2);
        self.next = Instant::now() + wait.clamp(SHORTEST_WAIT, LONGEST_WAIT);
        self.committed_bytes = file_bytes;
    }
}
