//! What passes between Rust and C: failures, arrays and text.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use libc::{FILE, c_int};

use crate::Result;

/// Runs the body of `call`. The interface has no way to return a failure, so one ends the program.
pub(crate) fn guard<T>(call: &str, body: impl FnOnce() -> Result<T>) -> T {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(value)) => return value,
        Ok(Err(cause)) => note(call, cause),
        Err(_) => note(call, "an internal error; this is a bug in qsplit"),
    }
    std::process::abort()
}

/// Unlike `eprintln!`, it does not panic if standard error is closed.
pub(crate) fn note(call: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "[qsplit] {call}: {message}");
}

/// `items` and a zero, in memory that the caller gives to `free`.
pub(crate) fn array<T: Copy + From<u8>>(items: &[T]) -> Result<*mut T> {
    // SAFETY: `calloc` takes any sizes.
    let start = unsafe { libc::calloc(items.len() + 1, size_of::<T>()) }.cast::<T>();
    crate::require(!start.is_null(), "out of memory")?;
    // SAFETY: the memory is new, aligned for any integer, and one item longer than `items`.
    unsafe {
        start.copy_from_nonoverlapping(items.as_ptr(), items.len());
        start.add(items.len()).write(T::from(0));
    }
    Ok(start)
}

/// A stream of the C library. Text must go through its buffer to stay in order with the caller's.
pub(crate) struct Stream(Option<*mut FILE>);

impl Stream {
    pub(crate) const STDOUT: Stream = Stream(None);

    /// # Safety
    ///
    /// `file` is null, or stays open for as long as the stream is used.
    pub(crate) unsafe fn new(file: *mut FILE) -> Result<Stream> {
        crate::require(!file.is_null(), "the file is null")?;
        Ok(Stream(Some(file)))
    }

    /// A failure is left for the caller to find with `ferror`.
    pub(crate) fn print(self, text: impl Display) {
        let _ = write!(BufWriter::new(self), "{text}");
    }
}

impl Write for Stream {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let (start, length) = (text.as_ptr(), c_int::try_from(text.len()).unwrap_or(c_int::MAX));
        // SAFETY: the file is open, and the precision keeps the reading within `text`.
        let written = unsafe {
            match self.0 {
                Some(file) => libc::fprintf(file, c"%.*s".as_ptr(), length, start),
                // C's `stdout` is a macro, with another symbol behind it on each system.
                None => libc::printf(c"%.*s".as_ptr(), length, start),
            }
        };
        usize::try_from(written).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
