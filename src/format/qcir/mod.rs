//! QCIR-G14: a quantifier prefix, an output, and gates that may quantify too. DQCIR adds `depend`.

mod build;
mod netlist;
mod symbols;
mod syntax;
mod write;

pub(crate) use syntax::{is_name, starts};
pub(crate) use write::{write, write_cleansed};

use super::{ReadError, Source};
use crate::limits::Budget;
use crate::problem::Problem;

/// A prenex file becomes a circuit, and one with quantifier gates a rectified formula.
pub(crate) fn read(source: &Source, budget: &Budget) -> Result<Problem, ReadError> {
    build::instance(&netlist::Netlist::read(source, budget)?, budget)
}
