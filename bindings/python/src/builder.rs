//! Takes a formula that Python has put together, one subformula after another.

use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use qsplit::{FormulaBuilder, Term};

use crate::call::Call;
use crate::qbf::Qbf;
use crate::words;

/// Python knows each term by its index.
#[pyclass(module = "qsplit._native")]
#[derive(Default)]
pub(crate) struct Builder {
    builder: FormulaBuilder,
    terms: Vec<Term>,
}

#[pymethods]
impl Builder {
    #[new]
    fn new() -> Builder {
        Builder::default()
    }

    fn variable(&mut self, name: &str) -> usize {
        self.keep(|builder| builder.variable(name))
    }

    fn formula(&mut self, qbf: &Qbf) -> usize {
        self.keep(|builder| builder.formula(&qbf.0))
    }

    fn connect(&mut self, connective: &str, operands: Vec<usize>) -> PyResult<usize> {
        let operands: Vec<Term> =
            operands.iter().map(|&i| self.term(i)).collect::<PyResult<_>>()?;
        Ok(match (connective, &operands[..]) {
            ("and", _) => self.keep(|builder| builder.and(operands)),
            ("or", _) => self.keep(|builder| builder.or(operands)),
            ("not", &[a]) => self.keep(|builder| builder.not(a)),
            ("implies", &[a, b]) => self.keep(|builder| builder.implies(a, b)),
            ("iff", &[a, b]) => self.keep(|builder| builder.iff(a, b)),
            _ => return Err(PyValueError::new_err("no such connective")),
        })
    }

    fn quantify(&mut self, quantifier: &str, names: Vec<String>, body: usize) -> PyResult<usize> {
        let (quantifier, body) = (words::quantifier(quantifier)?, self.term(body)?);
        Ok(self.keep(|builder| builder.quantified(quantifier, names, body)))
    }

    fn finish(&mut self, py: Python<'_>, root: usize, call: &Call) -> PyResult<Qbf> {
        let (root, builder) = (self.term(root)?, std::mem::take(self).builder);
        call.run(py, move |options| builder.finish(root, &options)).map(Qbf::from)
    }
}

impl Builder {
    fn keep(&mut self, make: impl FnOnce(&mut FormulaBuilder) -> Term) -> usize {
        self.terms.push(make(&mut self.builder));
        self.terms.len() - 1
    }

    fn term(&self, index: usize) -> PyResult<Term> {
        self.terms.get(index).copied().ok_or_else(|| PyIndexError::new_err("no such term"))
    }
}
