//! The library's errors as Python's exceptions. The package defines the classes.

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use qsplit::Error;

use crate::spelled;

pub(crate) fn raise(py: Python<'_>, error: Error) -> PyErr {
    let class = |name: &str| py.import("qsplit._errors")?.getattr(name);
    let text = error.to_string();
    let exception = match error {
        Error::Argument(_) | Error::Unsupported(_) => return PyValueError::new_err(text),
        Error::Output(cause) => return cause.into(),
        Error::Input(fault) => class("InputError").and_then(|class| {
            class.call1((text, fault.file(), fault.line(), fault.column(), fault.cause()))
        }),
        Error::Invalid(why) => class("InvalidEvidence").and_then(|class| class.call1((why,))),
        Error::Stopped(reason) => {
            class("Stopped").and_then(|class| class.call1((text, spelled::of_reason(reason))))
        }
        _ => return PyRuntimeError::new_err(text),
    };
    exception.map_or_else(|failure| failure, PyErr::from_value)
}
