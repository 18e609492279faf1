//! How much memory there is.

use std::fs;
use std::path::Path;

use crate::cgroup;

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

/// The bytes that this process can still take, by the machine, its control groups and its own limits.
/// Only Linux tells.
pub fn available() -> Option<f64> {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let held = |key| number_after("/proc/self/status", key).unwrap_or(0.0) * 1024.0;
    let left = [
        number_after("/proc/meminfo", "MemAvailable:")
            .map(|free| (free + number_after("/proc/meminfo", "SwapFree:").unwrap_or(0.0)) * 1024.0),
        cgroup::room(Path::new("/sys/fs/cgroup"), &groups, held("VmRSS:")),
        number_after("/proc/self/limits", "Max address space").map(|max| max - held("VmSize:")),
        number_after("/proc/self/limits", "Max data size").map(|max| max - held("VmData:")),
    ];
    left.into_iter().flatten().reduce(f64::min).map(|bytes| bytes.max(0.0))
}

pub(crate) fn number_after(file: impl AsRef<Path>, key: &str) -> Option<f64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}
