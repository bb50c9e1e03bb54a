//! QDIMACS 1.1, DQDIMACS and DIMACS: a header, quantifier lines, and clauses that end in 0.

mod layout;
mod numbering;
mod prefix;
mod read;
mod strict;
mod write;

pub(crate) use read::{header, read, starts};
pub(crate) use strict::mended;
pub(crate) use write::write;
