//! An error or a warning, with its place in the text if it has one.

use qsplit::{Diagnostic, Error, Format, Qbf};

#[derive(serde::Serialize)]
pub(crate) struct Remark {
    cause: String,
    line: Option<usize>,
    column: Option<usize>,
}

/// A script is answered command by command, but explained and played as one formula. These are the
/// warnings that its answer therefore lacks, such as that it has asked about another formula.
pub(crate) fn caveats(qbf: &Qbf) -> Vec<Remark> {
    qbf.warnings().iter().filter(|_| qbf.format() == Format::Smtlib).map(Remark::from).collect()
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
