//! A machine with an operating system.

pub(crate) use std::time::Instant;

pub(crate) const HAS_THREADS: bool = true;

/// The cores that this process may use.
pub(crate) fn available_threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The resident memory of this process in bytes, or 0 where the system does not tell.
pub(crate) fn resident_memory() -> usize {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem)
}

/// How long this thread has had a core, where the system tells.
pub(crate) fn thread_time() -> Option<std::time::Duration> {
    #[cfg(unix)]
    {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: the call writes to `time` and nothing else.
        let status = unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
        (status == 0).then(|| std::time::Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
    }
    #[cfg(not(unix))]
    None
}

/// Hands freed memory back to the system, so that it no longer counts as resident.
pub(crate) fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // glibc keeps what a thread has freed for that thread alone. Without this call, dropping
        // the hungriest engine leaves the process over its limit, and all others follow.
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

/// Runs one level of a recursion that can get as deep as the input, growing the stack on the heap
/// when it runs low.
#[inline]
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}
