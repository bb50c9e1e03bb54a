//! How much memory the system allows this process.
//!
//! A process is held to the tightest of several limits. A batch system such as Slurm sets one on a
//! control group far below the root, so every ancestor of the process's own group is read.

use std::fs;
use std::path::Path;

/// The share of a limit on resident memory that is used. The rest is for what grows between two
/// looks at it.
const RESIDENT_PERCENT: usize = 85;
/// Less of a limit on addresses: growing vectors and thread stacks take some that never become
/// resident.
const MAPPED_PERCENT: usize = 75;

/// A value for [`Options::memory`](crate::Options::memory) at which work stops before the system
/// would end the process. `None` where the system does not tell.
///
/// It is most of the smallest of physical memory, the limits of the control group (as Docker and
/// Slurm set them) and the limits on the address space. Each call reads them anew.
///
/// ```
/// let mut options = qsplit::Options::new();
/// if let Some(bytes) = qsplit::default_memory_limit() {
///     options = options.memory(bytes);
/// }
/// ```
pub fn default_memory_limit() -> Option<usize> {
    // A container may show less here than is installed.
    let shown = number_after("/proc/meminfo", "MemTotal:").map(|kib| kib.saturating_mul(1024));
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let granted = control_group_limit(&groups, Path::new("/sys/fs/cgroup"));
    let resident = [shown.or_else(installed_memory), granted]
        .map(|limit| Some(limit? / 100 * RESIDENT_PERCENT));
    let mapped = ["Max address space", "Max data size"]
        .map(|limit| Some(number_after("/proc/self/limits", limit)? / 100 * MAPPED_PERCENT));
    resident.into_iter().chain(mapped).flatten().min()
}

#[cfg(unix)]
fn installed_memory() -> Option<usize> {
    // SAFETY: `sysconf` takes any number, and fails with -1.
    let ask = |name| usize::try_from(unsafe { libc::sysconf(name) }).ok();
    Some(ask(libc::_SC_PHYS_PAGES)?.saturating_mul(ask(libc::_SC_PAGESIZE)?))
}

#[cfg(not(unix))]
fn installed_memory() -> Option<usize> {
    None
}

/// The tightest limit of the `groups` and their ancestors, in either version of cgroups.
fn control_group_limit(groups: &str, root: &Path) -> Option<usize> {
    let limits = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (folder, files): (_, &[_]) = match controllers {
            // Above `memory.high` a process is not killed, but slowed to a crawl.
            "" => ("", &["memory.max", "memory.high"]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (controllers, &["memory.limit_in_bytes"])
            }
            _ => return None,
        };
        let folders = Path::new(group).ancestors().map(|group| root.join(folder).join(group));
        let files = folders.flat_map(|folder| files.iter().map(move |file| folder.join(file)));
        files.filter_map(|file| number_after(file, "")).min()
    });
    limits.min()
}

fn number_after(file: impl AsRef<Path>, label: &str) -> Option<usize> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_of_a_control_group_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("job/memory.max", "900\n"),
            ("job/step/memory.max", "max\n"),
            ("job/step/memory.high", "700\n"),
            ("cpu,memory/job/memory.limit_in_bytes", "500\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let limit = |groups| control_group_limit(groups, root.path());
        assert_eq!(limit("0::/job/other\n"), Some(900));
        assert_eq!(limit("0::/job/step\n"), Some(700));
        assert_eq!(limit("5:pids:/job\n4:cpu,memory:/job/step\n"), Some(500));
        assert_eq!(limit("0::/\n"), None);
    }

    #[test]
    fn a_container_sees_its_limit_at_the_root() {
        let root = tempfile::tempdir().unwrap();
        fs::write(root.path().join("memory.max"), "800\n").unwrap();
        assert_eq!(control_group_limit("0::/docker/hidden\n", root.path()), Some(800));
    }

    #[test]
    #[cfg(unix)]
    fn the_default_is_within_physical_memory() {
        assert!(default_memory_limit().unwrap() < installed_memory().unwrap());
    }
}
