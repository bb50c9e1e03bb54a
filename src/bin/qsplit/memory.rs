//! How much memory the system allows, and what happens when it refuses more.
//!
//! The default limit keeps a run clear of the kernel's out-of-memory killer. Under a cap on the
//! address space one large request can still fail, so a failed allocation, in Rust or in the SAT
//! solver's C++, ends the run in good order instead of aborting it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::fs;
use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static SUPERVISED: AtomicBool = AtomicBool::new(false);
static EXHAUSTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static IS_SUPERVISOR: Cell<bool> = const { Cell::new(false) };
}

/// Most of the smallest of physical memory, the control group's limit and the address space.
pub(super) fn default_limit() -> Option<usize> {
    let physical = number_after("/proc/meminfo", "MemTotal:").map(|kib| kib.saturating_mul(1024));
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let granted = control_group_limit(&groups, Path::new("/sys/fs/cgroup"));
    let resident = [physical, granted].map(|limit| Some(limit? / 100 * 85));
    // Growing vectors and thread stacks take addresses that never become resident.
    let mapped = ["Max address space", "Max data size"]
        .map(|limit| Some(number_after("/proc/self/limits", limit)? / 100 * 75));
    resident.into_iter().chain(mapped).flatten().min()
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

/// The resident memory of this process in bytes, or 0 where the system does not tell.
pub(super) fn resident() -> usize {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem)
}

/// Promises that this thread will look at [`is_exhausted`] and then end the process.
pub(super) fn supervise() {
    IS_SUPERVISOR.set(true);
    SUPERVISED.store(true, Relaxed);
}

pub(super) fn is_exhausted() -> bool {
    EXHAUSTED.load(Relaxed)
}

/// Must not allocate.
pub(super) extern "C" fn exhausted() -> ! {
    EXHAUSTED.store(true, Relaxed);
    while SUPERVISED.load(Relaxed) && !IS_SUPERVISOR.get() {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    let _ = std::io::stderr().write_all(b"error: out of memory\n");
    signal_hook::low_level::exit(1)
}

/// Has C++ call [`exhausted`] where it would throw `bad_alloc`.
pub(super) fn catch_failures_of_new() {
    #[cfg(unix)]
    {
        type Handler = Option<extern "C" fn() -> !>;
        // SAFETY: this is `std::set_new_handler`, which takes and returns a function pointer.
        unsafe extern "C" {
            #[link_name = "_ZSt15set_new_handlerPFvvE"]
            safe fn set_new_handler(handler: Handler) -> Handler;
        }
        set_new_handler(Some(exhausted));
    }
}

/// The system's allocator, but for what it does on failure.
pub(super) struct Allocator;

#[inline]
fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() { exhausted() } else { memory }
}

// SAFETY: every call goes to `System` as it came, and none unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

/// Stacks are mapped outside the allocator, and a refusal of one is a panic. This tells such a
/// panic from a bug.
pub(super) fn is_refusal(panic: &str) -> bool {
    ["Cannot allocate memory", "Resource temporarily unavailable", "OutOfMemory", "WouldBlock"]
        .iter()
        .any(|refusal| panic.contains(refusal))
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
}
