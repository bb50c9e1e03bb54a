//! Takes a formula that Python has put together, one part after another.

use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use qsplit::{Bits, FormulaBuilder, Number, Sum, Term};

use crate::call::Call;
use crate::qbf::Qbf;
use crate::spelled;

#[derive(Clone)]
enum Part {
    Term(Term),
    Word(Bits),
    Sum(Sum),
}

/// Python knows each part by its index.
#[pyclass(module = "qsplit._native")]
#[derive(Default)]
pub(crate) struct Builder {
    builder: FormulaBuilder,
    parts: Vec<Part>,
}

#[pyclass(frozen, module = "qsplit._native")]
pub(crate) struct Cost(pub(crate) std::sync::Arc<qsplit::Cost>);

#[pymethods]
impl Builder {
    #[new]
    fn new() -> Builder {
        Builder::default()
    }

    fn variable(&mut self, name: &str) -> usize {
        let term = self.builder.variable(name);
        self.keep(Part::Term(term))
    }

    fn word(&mut self, name: &str, width: usize, is_signed: bool) -> usize {
        let declare = if is_signed { FormulaBuilder::signed_word } else { FormulaBuilder::word };
        let word = declare(&mut self.builder, name, width);
        self.keep(Part::Word(word))
    }

    fn formula(&mut self, qbf: &Qbf) -> usize {
        let term = self.builder.formula(&qbf.0);
        self.keep(Part::Term(term))
    }

    fn connect(&mut self, connective: &str, operands: Vec<usize>) -> PyResult<usize> {
        let operands: Vec<Term> =
            operands.iter().map(|&i| self.term(i)).collect::<PyResult<_>>()?;
        let term = match (connective, &operands[..]) {
            ("and", _) => self.builder.and(operands),
            ("or", _) => self.builder.or(operands),
            ("not", &[a]) => self.builder.not(a),
            ("implies", &[a, b]) => self.builder.implies(a, b),
            ("iff", &[a, b]) => self.builder.iff(a, b),
            _ => return Err(PyValueError::new_err("no such connective")),
        };
        Ok(self.keep(Part::Term(term)))
    }

    /// An operator on words or sums. `numbers` are in hexadecimal, which Python writes at any length.
    fn compute(
        &mut self,
        kind: &str,
        numbers: Vec<String>,
        operands: Vec<usize>,
    ) -> PyResult<usize> {
        let misfit = || PyValueError::new_err(format!("{kind:?} does not take these operands"));
        let numbers = numbers.iter().map(|text| text.parse().map_err(|_| misfit()));
        let numbers: Vec<Number> = numbers.collect::<PyResult<_>>()?;
        let size = |index: usize| {
            numbers.get(index).and_then(|it| it.to_u128()?.try_into().ok()).ok_or_else(misfit)
        };
        let operands = operands.iter().map(|&index| self.part(index).cloned());
        let (operands, builder) = (operands.collect::<PyResult<Vec<_>>>()?, &mut self.builder);
        let (operator, relation) = (spelled::operator(kind), spelled::relation(kind));
        let part = match (kind, &operands[..], operator, relation) {
            (_, &[Part::Word(a), Part::Word(b)], Some(operator), _) => {
                Part::Word(builder.apply(operator, a, b))
            }
            (_, &[Part::Word(a), Part::Word(b)], _, Some(relation)) => {
                Part::Term(builder.compare(relation, a, b))
            }
            (_, [Part::Sum(sum)], _, Some(relation)) => {
                Part::Term(builder.compare_sum(relation, sum, 0))
            }
            ("bit", &[Part::Word(word)], ..) => Part::Term(builder.bit(word, size(0)?)),
            ("sum", ..) if numbers.len() == operands.len() + 1 => {
                let summands =
                    operands.into_iter().zip(&numbers).map(|(part, weight)| match part {
                        Part::Term(term) => Sum::weighted([(term, weight.clone())]),
                        Part::Word(word) => Sum::from(word) * weight.clone(),
                        Part::Sum(sum) => sum * weight.clone(),
                    });
                Part::Sum(summands.fold(numbers[numbers.len() - 1].clone().into(), |a, b| a + b))
            }
            // The first two numbers of a word are its width and whether it is signed.
            _ => Part::Word(
                match (kind, &operands[..]) {
                    ("number", []) => {
                        let never = builder.constant(false);
                        let zero = builder.word_of(never);
                        let like = builder.resize(zero, size(0)?).with_sign(size(1)? == 1);
                        builder.number(numbers.get(2).ok_or_else(misfit)?.clone(), like)
                    }
                    ("complement", &[Part::Word(word)]) => !word,
                    ("cast", &[Part::Word(word)]) => word,
                    ("resize", &[Part::Word(word)]) => builder.resize(word, size(0)?),
                    ("slice", &[Part::Word(word)]) => {
                        builder.slice(word, size(2)?..size(2)?.saturating_add(size(0)?))
                    }
                    ("concat", &[Part::Word(high), Part::Word(low)]) => builder.concat(high, low),
                    ("word of", &[Part::Term(bit)]) => builder.word_of(bit),
                    ("select", &[Part::Term(condition), Part::Word(a), Part::Word(b)]) => {
                        builder.select(condition, a, b)
                    }
                    _ => return Err(misfit()),
                }
                .with_sign(size(1)? == 1),
            ),
        };
        Ok(self.keep(part))
    }

    fn quantify(&mut self, quantifier: &str, names: Vec<String>, body: usize) -> PyResult<usize> {
        let (quantifier, body) = (spelled::quantifier(quantifier)?, self.term(body)?);
        let term = self.builder.quantified(quantifier, names, body);
        Ok(self.keep(Part::Term(term)))
    }

    fn depend(&mut self, names: Vec<String>, body: usize, others: Vec<String>) -> PyResult<usize> {
        let body = self.term(body)?;
        let term = self.builder.exists_depending_on(names, body, others);
        Ok(self.keep(Part::Term(term)))
    }

    fn finish(&mut self, py: Python<'_>, root: usize, call: &Call) -> PyResult<Qbf> {
        let (root, builder) = (self.term(root)?, std::mem::take(self).builder);
        call.run(py, move |options| builder.finish(root, &options)).map(Qbf::from)
    }

    fn finish_cost(&mut self, py: Python<'_>, root: usize, call: &Call) -> PyResult<Cost> {
        let Part::Sum(sum) = self.part(root)?.clone() else {
            return Err(PyValueError::new_err("a cost is a sum"));
        };
        let mut builder = std::mem::take(self).builder;
        Ok(Cost(call.run(py, move |options| builder.cost(&sum, &options))?.into()))
    }
}

impl Builder {
    fn keep(&mut self, part: Part) -> usize {
        self.parts.push(part);
        self.parts.len() - 1
    }

    fn part(&self, index: usize) -> PyResult<&Part> {
        self.parts.get(index).ok_or_else(|| PyIndexError::new_err("no such part"))
    }

    fn term(&self, index: usize) -> PyResult<Term> {
        match self.part(index)? {
            Part::Term(term) => Ok(*term),
            _ => Err(PyValueError::new_err("expected a formula")),
        }
    }
}
