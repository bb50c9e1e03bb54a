//! QCIR-G14: a quantifier prefix, an output, and gates that may quantify too.

mod build;
mod netlist;
mod symbols;
mod syntax;
mod write;

pub(crate) use syntax::{is_name, starts};
pub(crate) use write::{write, write_cleansed};

use super::{ReadError, Source};
use crate::instance::Instance;
use crate::limits::Budget;

/// A prenex file becomes a circuit, and one with quantifier gates a rectified formula.
pub(crate) fn read(source: &Source, budget: &Budget) -> Result<Instance, ReadError> {
    build::instance(&netlist::Netlist::read(source, budget)?, budget)
}
