//! What happens when the system refuses more memory.
//!
//! The default limit keeps a run clear of the kernel's out-of-memory killer. Under a cap on the
//! address space one large request can still fail, so a failed allocation, in Rust or in the SAT
//! solver's C++, ends the run in good order instead of aborting it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static SUPERVISED: AtomicBool = AtomicBool::new(false);
static EXHAUSTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static IS_SUPERVISOR: Cell<bool> = const { Cell::new(false) };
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
