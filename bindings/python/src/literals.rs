//! Literals and clauses out of any Python iterable.
//!
//! No length that an object claims is trusted, and an endless one can be interrupted.

use pyo3::exceptions::{PyMemoryError, PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyList, PyString};

const ITEMS_BETWEEN_LOOKS: usize = 1 << 16;

/// Rows of nonzero numbers, in one arena.
#[derive(Default)]
pub(crate) struct Rows {
    numbers: Vec<i32>,
    ends: Vec<usize>,
}

impl Rows {
    pub(crate) fn of(rows: &Bound<'_, PyAny>) -> PyResult<Rows> {
        let mut all = Rows::default();
        for_each(rows, "clauses", |row| all.push(&row))?;
        Ok(all)
    }

    pub(crate) fn push(&mut self, row: &Bound<'_, PyAny>) -> PyResult<()> {
        extend(&mut self.numbers, row)?;
        push(row.py(), &mut self.ends, self.numbers.len())
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = impl Iterator<Item = i32>> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| self.numbers[start..end].iter().copied())
    }
}

pub(crate) fn literals(row: &Bound<'_, PyAny>) -> PyResult<Vec<i32>> {
    let mut numbers = Vec::new();
    extend(&mut numbers, row).map(|()| numbers)
}

fn extend(numbers: &mut Vec<i32>, row: &Bound<'_, PyAny>) -> PyResult<()> {
    // Its keys alone would make `{1: False}` the literal 1.
    let is_false = |value: Bound<'_, PyAny>| value.is(PyBool::new(row.py(), false));
    if row.cast::<PyDict>().is_ok_and(|dict| dict.values().iter().any(is_false)) {
        return Err(PyTypeError::new_err(
            "expected literals, not a dict of values: write [1, -2] for {1: True, 2: False}",
        ));
    }
    for_each(row, "ints", |item| push(row.py(), numbers, literal(&item)?))
}

fn push<T>(py: Python<'_>, items: &mut Vec<T>, item: T) -> PyResult<()> {
    items.try_reserve(1).map_err(|_| PyMemoryError::new_err("too many literals"))?;
    items.push(item);
    if items.len().is_multiple_of(ITEMS_BETWEEN_LOOKS) {
        // Other threads get their turn, which an iterator written in C never gives them.
        py.detach(|| ());
        py.check_signals()?;
    }
    Ok(())
}

fn for_each<'py>(
    items: &Bound<'py, PyAny>,
    wanted: &str,
    mut visit: impl FnMut(Bound<'py, PyAny>) -> PyResult<()>,
) -> PyResult<()> {
    if let Ok(list) = items.cast_exact::<PyList>() {
        return list.iter().try_for_each(visit);
    }
    let is_text = items.is_instance_of::<PyString>() || items.is_instance_of::<PyBytes>();
    match items.try_iter() {
        Ok(mut iterator) if !is_text => iterator.try_for_each(|item| visit(item?)),
        Err(error) if !error.is_instance_of::<PyTypeError>(items.py()) => Err(error),
        _ => {
            let found = items.get_type().name()?;
            Err(PyTypeError::new_err(format!("expected an iterable of {wanted}, not {found}")))
        }
    }
}

fn literal(item: &Bound<'_, PyAny>) -> PyResult<i32> {
    let py = item.py();
    let wrong_type = || {
        let found = item.get_type().name()?;
        Err(PyTypeError::new_err(format!("a literal is an int, not {found}")))
    };
    let too_large = || PyValueError::new_err(format!("variables go from 1 to {}", i32::MAX));
    if item.is_instance_of::<PyBool>() {
        return wrong_type();
    }
    match item.extract::<i32>() {
        Ok(0) => Err(PyValueError::new_err("0 is no literal: variables count from 1")),
        Ok(i32::MIN) => Err(too_large()),
        Err(error) if error.is_instance_of::<PyOverflowError>(py) => Err(too_large()),
        Err(error) if error.is_instance_of::<PyTypeError>(py) => wrong_type(),
        other => other,
    }
}
