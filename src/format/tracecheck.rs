//! TraceCheck: propositional resolution proofs.
//!
//! A step is a leaf or a chain of resolutions. Steps and antecedents come in any order, and `*`
//! stands for the literals of a chain: those that its antecedents have in one sign only.

use std::io::{self, Write};

use super::scan::Scanner;
use super::trace::{StepReader, Trace};
use super::{ReadError, Source};
use crate::limits::Budget;

pub(crate) fn read(source: &Source, budget: &Budget) -> Result<Trace, ReadError> {
    let mut scanner = Scanner::new(source);
    let mut steps = StepReader::default();
    scanner.blanks();
    loop {
        steps.step(&mut scanner, true, budget)?;
        scanner.blanks();
        if scanner.peek().is_none() {
            return steps.finish(&scanner, budget);
        }
    }
}

pub(crate) fn write(out: &mut dyn Write, trace: &Trace) -> io::Result<()> {
    trace.write(out)
}
