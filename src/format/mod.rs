//! Readers and writers, one format a file.

pub(crate) mod aiger;
pub(crate) mod formula;
pub(crate) mod qcir;
pub(crate) mod qdimacs;
pub(crate) mod qrp;
pub(crate) mod tracecheck;
