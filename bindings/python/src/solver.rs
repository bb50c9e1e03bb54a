//! The incremental solver. Threads take turns at it.

use std::collections::HashMap;
use std::sync::Arc;

use pyo3::prelude::*;
use qsplit::{Error, IncrementalSolver, Quantifier};

use crate::call::{Call, lock};
use crate::literals::{Rows, literals};
use crate::qbf::Qbf;
use crate::turns::Turns;
use crate::{error, spelled};

#[pyclass(frozen, eq, hash, from_py_object, module = "qsplit._native")]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Group(qsplit::Group);

#[pyclass(frozen, get_all, module = "qsplit._native")]
pub(crate) struct Verdict {
    value: Option<bool>,
    assumptions: Vec<i32>,
    assumes_universal: bool,
    next_move: Option<Vec<i32>>,
    needed_assumptions: Option<Vec<i32>>,
    needed_groups: Option<Vec<Group>>,
    stats: Vec<(&'static str, u64)>,
    warnings: Vec<String>,
}

#[pyclass(frozen, module = "qsplit._native")]
pub(crate) struct Solver(Turns<IncrementalSolver>);

#[pymethods]
impl Solver {
    #[new]
    fn new(free: Option<&str>) -> PyResult<Solver> {
        Ok(Solver(Turns::new(match free {
            Some(word) => IncrementalSolver::with_free(spelled::free(word)?),
            None => IncrementalSolver::with_free_variables(),
        })))
    }

    fn add_block(&self, quantifier: &str, variables: &Bound<'_, PyAny>) -> PyResult<usize> {
        let (quantifier, numbers) = (spelled::quantifier(quantifier)?, literals(variables)?);
        self.with(variables.py(), |solver| solver.add_block(quantifier, numbers))
    }

    fn insert_block(
        &self,
        block: usize,
        quantifier: &str,
        variables: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let (quantifier, numbers) = (spelled::quantifier(quantifier)?, literals(variables)?);
        self.with(variables.py(), |solver| solver.insert_block(block, quantifier, numbers))
    }

    fn add_variables(&self, block: usize, variables: &Bound<'_, PyAny>) -> PyResult<()> {
        let numbers = literals(variables)?;
        self.with(variables.py(), |solver| solver.add_variables(block, numbers))
    }

    fn add_clause(&self, clause: &Bound<'_, PyAny>, group: Option<Group>) -> PyResult<()> {
        let numbers = literals(clause)?;
        self.with(clause.py(), |solver| add(solver, group, numbers))
    }

    fn add_clauses(&self, clauses: &Bound<'_, PyAny>, group: Option<Group>) -> PyResult<()> {
        let rows = Rows::of(clauses)?;
        self.with(clauses.py(), |solver| rows.iter().try_for_each(|row| add(solver, group, row)))
    }

    fn add_formula(
        &self,
        py: Python<'_>,
        formula: &Qbf,
        numbers: HashMap<String, i32>,
        call: &Call,
    ) -> PyResult<()> {
        let (solver, formula) = (self.0.lend(py)?, Arc::clone(&formula.0));
        call.run(py, move |options| {
            // 0 is no literal, and so is refused.
            lock(&solver).add_formula(
                &formula,
                |name| numbers.get(name).copied().unwrap_or(0),
                &options,
            )
        })
    }

    fn add_group(&self, py: Python<'_>) -> PyResult<Group> {
        self.with(py, |solver| Ok(Group(solver.add_group())))
    }

    fn switch_group(&self, py: Python<'_>, group: Group, is_on: bool) -> PyResult<()> {
        self.with(py, |solver| solver.switch_group(group.0, is_on))
    }

    fn delete_group(&self, py: Python<'_>, group: Group) -> PyResult<()> {
        self.with(py, |solver| solver.delete_group(group.0))
    }

    fn push(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, |solver| {
            solver.push();
            Ok(())
        })
    }

    fn pop(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, IncrementalSolver::pop)
    }

    fn prefix(&self, py: Python<'_>) -> PyResult<Vec<(&'static str, Vec<i32>)>> {
        self.with(py, |solver| {
            let blocks = (0..).map_while(|block| solver.block(block));
            Ok(blocks.map(|(kind, vars)| (spelled::of_quantifier(kind), vars.collect())).collect())
        })
    }

    fn clauses(&self, py: Python<'_>) -> PyResult<Vec<Vec<i32>>> {
        self.with(py, |solver| Ok(solver.clauses().map(Iterator::collect).collect()))
    }

    fn clause_count(&self, py: Python<'_>) -> PyResult<usize> {
        self.with(py, |solver| Ok(solver.clauses().count()))
    }

    fn solve(&self, assumptions: &Bound<'_, PyAny>, call: &Call) -> PyResult<Verdict> {
        let (py, assumptions) = (assumptions.py(), literals(assumptions)?);
        let solver = self.0.lend(py)?;
        call.run(py, move |options| {
            let mut solver = lock(&solver);
            let verdict = solver.solve_fixing(assumptions.iter().copied(), &options)?;
            let quantifier = |lit: &i32| Some(solver.block(solver.block_of(lit.abs())?)?.0);
            let groups = |groups: &[qsplit::Group]| groups.iter().copied().map(Group).collect();
            Ok(Verdict {
                value: verdict.value().ok(),
                assumes_universal: assumptions
                    .iter()
                    .any(|l| quantifier(l) == Some(Quantifier::Forall)),
                assumptions,
                next_move: verdict.next_move().map(<[_]>::to_vec),
                needed_assumptions: verdict.needed_assumptions().map(<[_]>::to_vec),
                needed_groups: verdict.needed_groups().map(groups),
                stats: verdict.stats().to_vec(),
                warnings: verdict.warnings().iter().map(ToString::to_string).collect(),
            })
        })
    }
}

impl Solver {
    fn with<T>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&mut IncrementalSolver) -> Result<T, Error>,
    ) -> PyResult<T> {
        self.0.with(py, job)?.map_err(|cause| error::raise(py, cause))
    }
}

fn add(
    solver: &mut IncrementalSolver,
    group: Option<Group>,
    clause: impl IntoIterator<Item = i32>,
) -> Result<(), Error> {
    match group {
        Some(Group(group)) => solver.add_clause_to(group, clause),
        None => solver.add_clause(clause),
    }
}
