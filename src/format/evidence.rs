//! Tells certificates, lists of moves and the two kinds of proof apart, by their content.

use super::aiger::{self, Aiger};
use super::moves::{self, Moves};
use super::qrp::{self, Qrp};
use super::scan::Scanner;
use super::trace::Trace;
use super::{ReadError, Source, tracecheck};
use crate::limits::Budget;

#[derive(Clone, Debug)]
pub(crate) enum EvidenceFile {
    Aiger(Aiger),
    Moves(Moves),
    Qrp(Qrp),
    TraceCheck(Trace),
}

pub(crate) fn read(source: &Source, budget: &Budget) -> Result<EvidenceFile, ReadError> {
    let mut scanner = Scanner::new(source);
    scanner.blanks();
    match scanner.peek() {
        Some(b'a') => aiger::read(source, budget).map(EvidenceFile::Aiger),
        Some(b'q') if scanner.eat("qsplit") => moves::read(source, budget).map(EvidenceFile::Moves),
        Some(b'p') => qrp::read(source, budget).map(EvidenceFile::Qrp),
        Some(b'0'..=b'9') => tracecheck::read(source, budget).map(EvidenceFile::TraceCheck),
        _ => scanner.fault(
            scanner.offset(),
            "unsupported: this is no AIGER certificate, and no proof in QRP or TraceCheck",
        ),
    }
}
