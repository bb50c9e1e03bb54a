//! The solver behind the web page, on the public API alone.
//!
//! An instance of the module does one job: it takes a request in JSON and the bytes of a formula, and
//! sends messages in JSON. `page/protocol.ts` has the types of both.

#![cfg(target_family = "wasm")]

mod game;
mod host;
mod jobs;
mod remark;
mod solve;

use serde_json::json;

/// Asks the host for a request and its input, which have these lengths, and answers it.
#[unsafe(no_mangle)]
pub extern "C" fn run(request_bytes: usize, input_bytes: usize) {
    std::panic::set_hook(Box::new(|panic| host::send(&json!({ "panic": panic.to_string() }))));
    let (request, input) = (host::take(request_bytes), host::take(input_bytes));
    let request = serde_json::from_slice(&request).expect("the page sends what the protocol has");
    host::send(&match jobs::run(request, input) {
        Ok(reply) => json!({ "reply": reply }),
        Err(error) => json!({ "error": remark::Remark::from(error) }),
    });
}
