//! An allocator that suits large graphs.

use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator, asking Linux for huge pages under large allocations.
///
/// The kernels read rows all over blocks of hundreds of megabytes. With 4 kB pages nearly every read
/// also misses the address cache, and filling a new block faults once for each 512 numbers.
pub struct HugePages {
    /// Called when the system has no more memory to give, before Rust's own handler aborts.
    pub exhausted: fn(),
}

const HUGE_PAGE: usize = 2 << 20;

/// Asks for huge pages under a large range of memory that has not been touched yet.
pub fn prefer_huge_pages(start: *mut u8, size: usize) {
    if size >= 2 * HUGE_PAGE {
        #[cfg(target_os = "linux")]
        // SAFETY: the advice changes no contents, and a failure only leaves the pages small. It covers
        // whole pages, so that the mapping is not split and can still grow in place.
        unsafe {
            let into_page = start.addr() % 4096;
            libc::madvise(start.wrapping_sub(into_page).cast(), size + into_page, libc::MADV_HUGEPAGE);
        }
    }
}

impl HugePages {
    fn advised(&self, start: *mut u8, size: usize) -> *mut u8 {
        if start.is_null() {
            (self.exhausted)();
        } else {
            prefer_huge_pages(start, size);
        }
        start
    }
}

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        self.advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        self.advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, start: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        self.advised(unsafe { System.realloc(start, layout, size) }, size)
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(start, layout) }
    }
}
