//! A formula as it was read: its body in the form that the file has, and its names.

use crate::logic::{Cnf, Names, OwnedFormula, PrenexCircuit};

#[derive(Debug)]
pub(crate) enum Body {
    /// QDIMACS.
    Cnf(Cnf),
    /// Prenex QCIR.
    Circuit(PrenexCircuit),
    /// Textbook notation, or QCIR with quantifier gates. It is rectified, and closed by an
    /// outermost ∃ over its free variables.
    Formula(OwnedFormula),
}
