//! The memory that Linux's control groups leave to a process.
//!
//! A group's limit also binds all groups below it, and Slurm and systemd set theirs on a parent. In a
//! container the path is the host's while the mount begins at the container's own group, which the walk up
//! the path reaches last.

use std::fs;
use std::path::Path;

/// The file with a group's limit, and the line of `memory.stat` with what cannot be dropped as a cache can.
const V1: [&str; 2] = ["memory.limit_in_bytes", "total_rss "];
const V2: [&str; 2] = ["memory.max", "anon "];

/// The least room in any group. `membership` is the text of `/proc/self/cgroup`, and `held` the bytes that
/// the process itself holds.
pub(crate) fn room(mount: &Path, membership: &str, held: f64) -> Option<f64> {
    let rooms = membership.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, files) = match controllers {
            "" => (mount.to_owned(), V2),
            _ if controllers.split(',').any(|name| name == "memory") => (mount.join(controllers), V1),
            _ => return None,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups.filter_map(|group| room_in(&root.join(group), files, held)).reduce(f64::min)
    });
    rooms.reduce(f64::min)
}

fn room_in(group: &Path, [limit, used]: [&str; 2], held: f64) -> Option<f64> {
    let limit: f64 = fs::read_to_string(group.join(limit)).ok()?.trim().parse().ok()?;
    let used = crate::memory::number_after(group.join("memory.stat"), used).unwrap_or(0.0);
    Some(limit - used.max(held))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_with(files: &[(&str, &str)], membership: &str) -> Option<f64> {
        let mount = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = mount.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        room(mount.path(), membership, 10.0)
    }

    #[test]
    fn the_lowest_limit_up_the_tree_binds() {
        let files = [
            ("slurm/memory.max", "9000\n"),
            ("slurm/job/memory.max", "500\n"),
            ("slurm/job/step/memory.max", "max\n"),
        ];
        assert_eq!(room_with(&files, "0::/slurm/job/step\n"), Some(490.0));
        assert_eq!(room_with(&files, "0::/elsewhere\n"), None);
    }

    #[test]
    fn other_processes_in_a_parent_count_but_its_cache_does_not() {
        let files = [("job/memory.max", "500\n"), ("job/memory.stat", "anon_thp 7\nanon 200\nfile 290\n")];
        assert_eq!(room_with(&files, "0::/job/step\n"), Some(300.0));
    }

    #[test]
    fn version_1_has_other_files_also_in_a_container() {
        let membership = "5:cpu,cpuacct:/other\n4:memory:/job/step\n0::/\n";
        let files = [
            ("memory/job/memory.limit_in_bytes", "700\n"),
            ("memory/job/memory.stat", "rss 1\ntotal_rss 100\n"),
            ("memory/job/step/memory.limit_in_bytes", "9223372036854771712\n"),
        ];
        assert_eq!(room_with(&files, membership), Some(600.0));
        assert_eq!(room_with(&[("memory/memory.limit_in_bytes", "300\n")], membership), Some(290.0));
    }
}
