//! Keeps the environment from steering the oracle.
//!
//! A new CaDiCaL takes its options from variables such as `CADICAL_FACTOR`. Some of those break how
//! we use it, and all would make runs differ from one shell to the next.

use std::ffi::{CString, c_char, c_int};
use std::sync::Once;

use cadical_sys::CaDiCal;

/// With one of these set, the second solver of a process aborts it.
const TRACE_VARIABLES: [&str; 2] = ["CADICAL_LIDRUP_TRACE", "CADICALLIDRUPTRACE"];

/// The first fields of `CaDiCaL::Option`.
#[repr(C)]
struct Declared {
    name: *const c_char,
    default: c_int,
}

unsafe extern "C" {
    /// `CaDiCaL::Options::has`, the only way to an option's default. Null if there is no such one.
    #[cfg_attr(not(target_env = "msvc"), link_name = "_ZN7CaDiCaL7Options3hasEPKc")]
    #[cfg_attr(target_env = "msvc", link_name = "?has@Options@CaDiCaL@@SAPEAUOption@2@PEBD@Z")]
    fn declared(name: *const c_char) -> *const Declared;
}

/// A solver with every option at its default.
pub(super) fn new_solver() -> CaDiCal {
    static NO_TRACES: Once = Once::new();
    let traces = || TRACE_VARIABLES.into_iter().filter(|name| std::env::var_os(name).is_some());
    // Entered only when there is work, since a child that is forked meanwhile would wait for ever.
    if traces().next().is_some() {
        // SAFETY: removing frees nothing that a reader could hold, and all our readers outside
        // Rust's own lock are solvers, which start only when these variables are gone.
        NO_TRACES.call_once(|| traces().for_each(|name| unsafe { std::env::remove_var(name) }));
    }
    let mut solver = CaDiCal::new();
    for (variable, _) in std::env::vars_os() {
        if let Some(name) = variable.to_str().and_then(|name| name.strip_prefix("CADICAL_")) {
            let name = name.to_ascii_lowercase();
            default_of(&name).map(|default| solver.set(&name, default));
        }
    }
    solver
}

fn default_of(option: &str) -> Option<i32> {
    let option = CString::new(option).ok()?;
    // SAFETY: the argument is a C string, and the result null or an entry of a static table.
    unsafe { declared(option.as_ptr()).as_ref() }.map(|declared| declared.default)
}
