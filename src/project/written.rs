//! A diagram written as a formula, as gates or as clauses.

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Manager};
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Cnf, Edge, Gate, Lit, Prefix, PrenexCircuit, Var};

/// A formula shares nothing, so it can be far larger than the diagram. This many literals are
/// about 100 MB.
const MOST_LITERALS: u64 = 1 << 24;
/// The steps for finding a short formula, when the diagram's own circuit would do as well.
const SHORTENING_STEPS: u64 = 1 << 22;
/// Clauses need no new variables as long as they have at most so many literals, and so many more
/// for each node of the diagram.
const CLAUSE_LITERALS: (usize, usize) = (1 << 16, 16);

/// A function of the sorted variables `free`, which its written forms number from 0.
pub(crate) struct Function<'a> {
    pub(crate) dag: &'a mut Manager,
    pub(crate) f: Bdd,
    pub(crate) free: &'a [Var],
    pub(crate) budget: &'a Budget,
}

impl Function<'_> {
    fn renamed(&self, var: Var) -> Var {
        Var::new(self.free.partition_point(|&other| other < var))
    }

    fn prefix(&self) -> Prefix {
        Prefix::from_levels(vec![0; self.free.len()])
    }

    fn over_free(&self, source: &Circuit, root: Edge) -> PrenexCircuit {
        let (prefix, mut circuit) = (self.prefix(), Circuit::default());
        // Operands are written in the order of their nodes.
        prefix.vars().for_each(|var| _ = circuit.input(var));
        let output =
            circuit.import(source, &[root], |circuit, var| circuit.input(self.renamed(var)))[0];
        PrenexCircuit { prefix, circuit, output }
    }

    pub(crate) fn short_formula(&mut self) -> Result<PrenexCircuit, Stop> {
        let mut circuit = Circuit::default();
        let written =
            self.budget.within(16 * MOST_LITERALS, || self.dag.formula(self.f, &mut circuit))?;
        let written = written.filter(|written| written.literals <= MOST_LITERALS);
        Ok(self.over_free(&circuit, written.ok_or(Stop::Spent("literals"))?.edge))
    }

    /// One multiplexer a node, or the short formula if that has fewer gates.
    pub(crate) fn circuit(&mut self) -> Result<PrenexCircuit, Stop> {
        let mut circuit = Circuit::default();
        let plain = self.dag.to_circuit(self.f, &mut circuit, &mut FxHashMap::default())?;
        let plain = self.over_free(&circuit, plain);
        let short =
            self.budget.within(SHORTENING_STEPS, || self.dag.formula(self.f, &mut circuit))?;
        let short = short.map(|written| self.over_free(&circuit, written.edge));
        Ok(short.filter(|short| short.circuit.size() <= plain.circuit.size()).unwrap_or(plain))
    }

    pub(crate) fn clauses(&mut self) -> Result<Cnf, Stop> {
        let mut cnf = Cnf { prefix: self.prefix(), ..Cnf::default() };
        let literals = CLAUSE_LITERALS.0 + CLAUSE_LITERALS.1 * self.dag.size(&[self.f])?;
        let cover =
            self.budget.within(256 * literals as u64, || self.dag.cover(!self.f, literals))?;
        if let Some(cubes) = cover.flatten() {
            for mut cube in cubes {
                cube.sort_unstable();
                cnf.clauses
                    .push(cube.iter().map(|lit| self.renamed(lit.var()).lit(!lit.is_positive())));
            }
            return Ok(cnf);
        }
        // Each gate is defined in both directions, which keeps the number of models.
        let PrenexCircuit { circuit, output, .. } = self.circuit()?;
        let mut lits = vec![Lit::from_index(0); circuit.len()];
        let lit = |lits: &[Lit], edge: &Edge| lits[edge.node()].negate_if(edge.is_negated());
        for node in circuit.cone(&[output]) {
            self.budget.spend(1)?;
            lits[node] = match circuit.gate(node) {
                Gate::Input(var) => var.lit(true),
                Gate::And(operands) => {
                    let gate = cnf.prefix.push(0).lit(true);
                    operands.iter().for_each(|edge| cnf.clauses.push([!gate, lit(&lits, edge)]));
                    cnf.clauses.push(operands.iter().map(|edge| !lit(&lits, edge)).chain([gate]));
                    gate
                }
            };
        }
        cnf.clauses.push([lit(&lits, &output)]);
        Ok(cnf)
    }
}
