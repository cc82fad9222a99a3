//! The system's allocator, asking Linux for huge pages behind large arrays.
//!
//! The kernels stream through many such arrays at once. With small pages, finding the pages took
//! as long as the sparse product itself. When memory runs out, the process ends with a plain message.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::io::{Cursor, Write};
use std::sync::Once;

const HUGE_PAGE: usize = 2 << 20;
const MADV_HUGEPAGE: c_int = 14;

unsafe extern "C" {
    fn madvise(address: *mut c_void, length: usize, advice: c_int) -> c_int;
    fn write(file: c_int, bytes: *const c_void, count: usize) -> isize;
    safe fn _exit(status: c_int) -> !;
}

/// Has the GNU allocator keep one pool for all threads, and give large arrays straight back to the
/// system. Otherwise what reading the deck freed stays idle beside the simulation's arrays.
pub(crate) fn configure() {
    #[cfg(target_env = "gnu")]
    {
        const M_TRIM_THRESHOLD: c_int = -1;
        const M_MMAP_THRESHOLD: c_int = -3;
        const M_ARENA_MAX: c_int = -8;
        unsafe extern "C" {
            safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        }
        mallopt(M_ARENA_MAX, 1);
        mallopt(M_MMAP_THRESHOLD, HUGE_PAGE as c_int);
        mallopt(M_TRIM_THRESHOLD, 8 * HUGE_PAGE as c_int);
    }
}

/// Returns the free pages of every pool to the system. Each new thread takes the next of the GNU
/// allocator's pools, so a process that runs one model after another would leave a model's worth in each.
pub(crate) fn give_back() {
    #[cfg(target_env = "gnu")]
    {
        unsafe extern "C" {
            safe fn malloc_trim(kept: usize) -> c_int;
        }
        malloc_trim(0);
    }
}

thread_local! {
    static FREED: Cell<usize> = const { Cell::new(0) };
}

/// Drops a value, and returns how many bytes it alone held.
pub(crate) fn bytes_freed_by<T>(value: T) -> usize {
    FREED.set(0);
    drop(value);
    FREED.get()
}

pub struct HugePages {
    /// Whether this thread's caller handles a refusal itself. It must not allocate.
    pub may_fail: fn() -> bool,
}

/// Rust's own answer is an abort with a backtrace. This allocates nothing, and a result file
/// survives it as it does a kill.
#[cold]
fn out_of_memory(size: usize) -> ! {
    // Any other thread that runs out waits here for the end.
    static SAID: Once = Once::new();
    SAID.call_once(|| {
        let mut text = Cursor::new([0; 200]);
        let _ = writeln!(
            text,
            "error: out of memory: the system refused another {size} bytes. Raise the limit (see \
             `ulimit -v`), or use a larger machine or a smaller model."
        );
        // SAFETY: the cursor's position is within its array.
        unsafe { write(2, text.get_ref().as_ptr().cast(), text.position() as usize) };
    });
    _exit(1)
}

impl HugePages {
    fn advised(&self, memory: *mut u8, size: usize) -> *mut u8 {
        if memory.is_null() {
            return if (self.may_fail)() { memory } else { out_of_memory(size) };
        }
        let skipped = memory.align_offset(HUGE_PAGE);
        let whole_pages = size.saturating_sub(skipped) / HUGE_PAGE;
        if whole_pages > 0 {
            // SAFETY: the range lies within the allocation, and the advice changes none of its bytes.
            unsafe { madvise(memory.add(skipped).cast(), whole_pages * HUGE_PAGE, MADV_HUGEPAGE) };
        }
        memory
    }
}

// SAFETY: each method passes its caller's promises on to the system's allocator.
#[allow(clippy::undocumented_unsafe_blocks, reason = "as above")]
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        self.advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        self.advised(unsafe { System.realloc(memory, layout, size) }, size)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        FREED.set(FREED.get().wrapping_add(layout.size()));
        unsafe { System.dealloc(memory, layout) }
    }
}
