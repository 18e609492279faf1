//! How much memory there is, and an allocator that suits large graphs.

use std::alloc::{GlobalAlloc, Layout, System};
use std::fs;

/// Refuses, with the estimate, a job that needs more bytes than this process can get.
pub fn require(bytes: f64, job: &str) -> Result<(), String> {
    match available() {
        Some(free) if bytes > free => Err(format!(
            "{job} needs about {} of memory, and {} is available; use a larger machine or a smaller job",
            size(bytes),
            size(free)
        )),
        _ => Ok(()),
    }
}

/// A number of bytes for a message.
pub fn size(bytes: f64) -> String {
    if bytes < 1e9 { format!("{:.0} MB", bytes / 1e6) } else { format!("{:.1} GB", bytes / 1e9) }
}

/// The bytes that this process can still take, by the machine, its control group and its own limits.
/// Only Linux tells.
pub fn available() -> Option<f64> {
    let own_group = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let own_group = own_group.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or("");
    let held = |key| number_after("/proc/self/status", key).unwrap_or(0.0) * 1024.0;
    let left = [
        number_after("/proc/meminfo", "MemAvailable:")
            .map(|free| (free + number_after("/proc/meminfo", "SwapFree:").unwrap_or(0.0)) * 1024.0),
        number_after(&format!("/sys/fs/cgroup{own_group}/memory.max"), "").map(|max| max - held("VmRSS:")),
        number_after("/proc/self/limits", "Max address space").map(|max| max - held("VmSize:")),
        number_after("/proc/self/limits", "Max data size").map(|max| max - held("VmData:")),
    ];
    left.into_iter().flatten().reduce(f64::min).map(|bytes| bytes.max(0.0))
}

fn number_after(file: &str, key: &str) -> Option<f64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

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
