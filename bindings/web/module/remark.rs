//! An error or a warning, with its place in the text if it has one.

use qsplit::{Diagnostic, Error};

#[derive(serde::Serialize)]
pub(crate) struct Remark {
    cause: String,
    line: Option<usize>,
    column: Option<usize>,
}

impl From<&Diagnostic> for Remark {
    fn from(diagnostic: &Diagnostic) -> Remark {
        let (line, column) = (diagnostic.line(), diagnostic.column());
        Remark { cause: diagnostic.cause().into(), line, column }
    }
}

impl From<Error> for Remark {
    fn from(error: Error) -> Remark {
        match error {
            Error::Input(diagnostic) => Remark::from(&diagnostic),
            other => Remark { cause: other.to_string(), line: None, column: None },
        }
    }
}
