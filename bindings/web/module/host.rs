//! The two functions that the worker gives the module. The library itself asks for a clock.

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    fn read(start: *mut u8, length: usize);
    fn write(start: *const u8, length: usize);
}

/// The next part of the job, which has `length` bytes.
pub(crate) fn take(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    // SAFETY: the host writes to these bytes and no others.
    unsafe { read(bytes.as_mut_ptr(), length) };
    bytes
}

pub(crate) fn send(message: &serde_json::Value) {
    let text = message.to_string();
    // SAFETY: the host copies these bytes before it returns.
    unsafe { write(text.as_ptr(), text.len()) };
}
