//! Splitting on the outputs: each assignment to them that leaves a new matrix is a move.
//!
//! It asks no SAT solver, so it suits few outputs that are hard to find, such as the factors of a number.

use rustc_hash::FxHashSet;

use super::moves::first_that_serves;
use super::specification::{Cut, Specification};
use super::tuning;
use crate::engine::decision_list::Values;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Strategy, Var};

struct Tree<'a> {
    specification: &'a Specification,
    /// The gate of each variable that the cut has made.
    borders: Vec<Edge>,
    circuit: Circuit,
    /// The values on the way down.
    values: Values,
    moves: Vec<(Edge, Values)>,
    seen: FxHashSet<Edge>,
    budget: &'a Budget,
}

pub(super) fn synthesize(specification: &Specification, budget: &Budget) -> Result<Strategy, Stop> {
    if specification.outputs.len() > tuning::SPLIT_OUTPUTS.of(budget) {
        return Err(Stop::Unfit("there are too many outputs"));
    }
    let Cut { circuit: source, matrix, borders } = specification.cut();
    let (circuit, (values, moves, seen)) = (specification.qbf.circuit.clone(), Default::default());
    let mut tree = Tree { specification, borders, circuit, values, moves, seen, budget };
    tree.split(&source, matrix)?;
    first_that_serves(tree.moves, tree.circuit, &specification.qbf.prefix, budget)
}

impl Tree<'_> {
    fn split(&mut self, source: &Circuit, matrix: Edge) -> Result<(), Stop> {
        self.budget.spend(12 * source.size())?;
        let Specification { qbf, outputs } = self.specification;
        let is_read = |var: Var| (0..source.len()).any(|node| source.variable(node) == Some(var));
        let last = self.values.last().map(|&(var, _)| var);
        let Some(&var) = outputs.iter().find(|&&var| Some(var) > last && is_read(var)) else {
            let border = |_: &mut Circuit, var: Var| self.borders[var.index() - qbf.prefix.len()];
            let served = self.circuit.import(source, &[matrix], border)[0];
            if self.seen.insert(served) {
                self.moves.push((served, self.values.clone()));
            }
            self.budget.hold(20 * self.circuit.size() + 8 * outputs.len() * self.moves.len());
            return Ok(());
        };
        for value in [Edge::TRUE, Edge::FALSE] {
            let mut circuit = Circuit::with_capacity(source.len());
            let given =
                |it: &mut Circuit, other| if other == var { value } else { it.input(other) };
            let rest = circuit.import(source, &[matrix], given)[0];
            if rest != Edge::FALSE {
                self.values.push((var, value));
                self.split(&circuit, rest)?;
                self.values.pop();
            }
        }
        Ok(())
    }
}
