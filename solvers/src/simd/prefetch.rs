//! Hints that fetch memory early, for loops whose steps are too uneven for the processor to foresee.

/// Which way a loop walks through an array.
#[derive(Clone, Copy)]
pub enum Direction {
    Forward = 1,
    Backward = -1,
}

impl Direction {
    /// The next item of a walk in this direction.
    #[inline(always)]
    pub fn next<I: DoubleEndedIterator>(self, items: &mut I) -> Option<I::Item> {
        match self {
            Self::Forward => items.next(),
            Self::Backward => items.next_back(),
        }
    }
}

/// Fetches what lies well past `place`, in an array that a loop streams through.
#[inline(always)]
pub fn prefetch<T>(place: *const T, direction: Direction) {
    fetch(place.wrapping_byte_offset(4096 * direction as isize));
}

/// Fetches what lies just past `place`, in an array that a loop visits here and there.
#[inline(always)]
pub fn prefetch_near<T>(place: *const T, direction: Direction) {
    fetch(place.wrapping_byte_offset(256 * direction as isize));
}

#[inline(always)]
pub fn prefetch_ahead<T>(place: &T) {
    prefetch(place, Direction::Forward);
}

/// What to fetch of a row: from its first entry on, as many as a cell of a regular grid has.
#[inline(always)]
pub fn usual_row<T>(first: *const T) -> *const [T; 7] {
    first.cast()
}

#[inline(always)]
pub fn fetch<T>(place: *const T) {
    #[cfg(target_arch = "x86_64")]
    for offset in (0..size_of::<T>()).step_by(64) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: a prefetch is only a hint, and is ignored for an address that is not mapped.
        unsafe { _mm_prefetch(place.cast::<i8>().wrapping_add(offset), _MM_HINT_T0) };
    }
    let _ = place;
}
