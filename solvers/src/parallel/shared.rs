//! A slice that several threads write at scattered places, as the sweeps need.

use std::marker::PhantomData;

pub(crate) struct Shared<'a, T> {
    first: *mut T,
    length: usize,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: it is a borrowed slice, and the callers of `get` and `set` rule out data races.
unsafe impl<T: Send> Sync for Shared<'_, T> {}
// SAFETY: as above.
unsafe impl<T: Send> Send for Shared<'_, T> {}

impl<T> Clone for Shared<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Shared<'_, T> {}

impl<'a, T: Copy> Shared<'a, T> {
    pub(crate) fn new(slice: &'a mut [T]) -> Self {
        Self { first: slice.as_mut_ptr(), length: slice.len(), borrow: PhantomData }
    }

    /// Where an entry is, for a prefetch.
    #[inline(always)]
    pub(crate) fn address(self, index: usize) -> *const T {
        self.first.wrapping_add(index)
    }

    /// # Safety
    /// `index` is in range, and no other thread is writing there.
    #[inline(always)]
    pub(crate) unsafe fn get(self, index: usize) -> T {
        debug_assert!(index < self.length);
        // SAFETY: by the contract.
        unsafe { self.first.add(index).read() }
    }

    /// # Safety
    /// `index` is in range, and nobody writes there while the reference is in use.
    #[inline(always)]
    pub(crate) unsafe fn borrow(self, index: usize) -> &'a T {
        debug_assert!(index < self.length);
        // SAFETY: by the contract.
        unsafe { &*self.first.add(index) }
    }

    /// # Safety
    /// `index` is in range, and no other thread is reading or writing there.
    #[inline(always)]
    pub(crate) unsafe fn set(self, index: usize, value: T) {
        debug_assert!(index < self.length);
        // SAFETY: by the contract.
        unsafe { self.first.add(index).write(value) }
    }
}
