//! SAT sweeping: gates that compute the same function are merged.
//!
//! Random simulation proposes pairs, and the oracle proves each before it is merged. A refuted pair
//! leaves its counter-example behind, which tells apart other pairs without a call.

use rustc_hash::FxHashMap;

use super::rewritten::Rewritten;
use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Circuit, Edge, Gate, PrenexCircuit};
use crate::sat::Calls;
use crate::stats::Counter;
use crate::transform::gate_solver::{Encoded, GateSolver};

/// The random patterns of a signature, in words.
const WORDS: usize = 4;

type Signature = [u64; WORDS];

struct Sweep {
    circuit: Circuit,
    signatures: Vec<Signature>,
    /// For each node, its values on the last 64 counter-examples.
    refutations: Vec<u64>,
    /// The same for each variable.
    examples: Vec<u64>,
    oracle: Option<GateSolver>,
    budget: Budget,
    last_step: u64,
    reward: u64,
}

/// How long the oracle is asked.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) steps: u64,
    /// So many more for each gate merged.
    pub(crate) reward: u64,
    pub(crate) seed: u64,
}

pub(super) fn sweep<P: AnyPrefix>(
    qbf: &PrenexCircuit<P>,
    seed: u64,
    budget: &Budget,
) -> Result<Rewritten<P>, Stop> {
    let operands = qbf.circuit.size() as u64 + tuning::SWEEP_BASE_OPERANDS.of(budget);
    let steps = tuning::SWEEP_EFFORT.of(budget) * operands;
    let effort = Effort { steps, reward: tuning::SWEEP_REWARD.of(budget), seed };
    let (circuit, copies) = merge(&qbf.circuit, &[qbf.output], effort, |_, _, _| true, budget)?;
    let twins = qbf.circuit.cone(&[qbf.output]).into_iter().map(|it| (it, copies[it])).collect();
    let output = qbf.output.image(&copies);
    let qbf = PrenexCircuit { prefix: qbf.prefix.clone(), circuit, output };
    Ok(Rewritten { qbf, values: Vec::new(), twins })
}

/// A new circuit for `roots`, and what each node has become. A gate of it gives way to an older one only if
/// that is `allowed(circuit, gate, older)`.
pub(crate) fn merge(
    source: &Circuit,
    roots: &[Edge],
    Effort { steps, reward, seed }: Effort,
    mut allowed: impl FnMut(&Circuit, Edge, Edge) -> bool,
    budget: &Budget,
) -> Result<(Circuit, Vec<Edge>), Stop> {
    let (mut rng, cone) = (fastrand::Rng::with_seed(seed), source.cone(roots));
    let last_var = cone.iter().filter_map(|&node| source.variable(node)).max();
    let mut sweep = Sweep {
        circuit: Circuit::default(),
        signatures: vec![[!0; WORDS]],
        refutations: vec![!0],
        examples: vec![0; last_var.map_or(0, |var| var.index() + 1)],
        oracle: None,
        budget: budget.clone(),
        last_step: budget.steps() + steps,
        reward,
    };
    let mut classes: FxHashMap<Signature, Vec<Edge>> = FxHashMap::default();
    classes.insert([0; WORDS], vec![Edge::FALSE]);
    let mut merged: Vec<Edge> = vec![Edge::TRUE];
    let mut copies = vec![Edge::TRUE; source.len()];
    for node in cone {
        budget.spend(10 * source.operands(node).len())?;
        let edge = match source.gate(node) {
            Gate::Input(var) => sweep.circuit.input(var),
            Gate::And(operands) => sweep.circuit.and(operands.iter().map(|&e| e.image(&copies))),
        };
        if edge.node() == merged.len() {
            let signature = sweep.simulate_new_node(&mut rng);
            // A class holds edges that are false on the first pattern.
            let flip = signature[0] & 1 == 1;
            let class =
                classes.entry(signature.map(|word| if flip { !word } else { word })).or_default();
            let new = Edge::to(edge.node()).negate_if(flip);
            let equal = sweep.equal_among(new, class, &mut allowed)?;
            class.extend(equal.is_none().then_some(new));
            merged.push(equal.unwrap_or(new).negate_if(flip));
        }
        copies[node] = edge.image(&merged);
    }
    Ok((sweep.circuit, copies))
}

impl Sweep {
    fn simulate_new_node(&mut self, rng: &mut fastrand::Rng) -> Signature {
        let node = self.signatures.len();
        let signature = std::array::from_fn(|index| match self.circuit.gate(node) {
            Gate::Input(_) => rng.u64(..),
            Gate::And(operands) => {
                operands.iter().fold(!0, |all, &e| all & e.signed(self.signatures[e.node()][index]))
            }
        });
        self.signatures.push(signature);
        self.refutations.push(self.on_examples(node));
        signature
    }

    fn on_examples(&self, node: usize) -> u64 {
        match self.circuit.gate(node) {
            Gate::Input(var) => self.examples[var.index()],
            Gate::And(operands) => {
                operands.iter().fold(!0, |all, &edge| all & self.refutation(edge))
            }
        }
    }

    fn refutation(&self, edge: Edge) -> u64 {
        edge.signed(self.refutations[edge.node()])
    }

    fn equal_among(
        &mut self,
        new: Edge,
        class: &[Edge],
        allowed: &mut impl FnMut(&Circuit, Edge, Edge) -> bool,
    ) -> Result<Option<Edge>, Stop> {
        // Nearly constant gates make one huge class; only its first and latest members are tried.
        let latest = class.iter().skip(1).rev().take(tuning::CLASS_TRIES.of(&self.budget));
        for &old in class.first().into_iter().chain(latest) {
            if self.budget.steps() < self.last_step
                && self.refutation(old) == self.refutation(new)
                && allowed(&self.circuit, new, old)
                && self.excludes(new, !old)?
                && self.excludes(!new, old)?
            {
                self.budget.count(Counter::MergedGates, 1);
                self.last_step += self.reward;
                return Ok(Some(old));
            }
        }
        Ok(None)
    }

    /// Whether the oracle proves quickly that `a` and `b` are never both true.
    fn excludes(&mut self, a: Edge, b: Edge) -> Result<bool, Stop> {
        self.oracle.take_if(|oracle| oracle.clauses.nodes > tuning::SOLVER_VARS.of(&self.budget));
        let oracle = self.oracle.get_or_insert_with(|| GateSolver::new(Calls::Short, &self.budget));
        let both = oracle.literals(&self.circuit, &[a, b])?;
        let Encoded { sat, inputs, .. } = &mut oracle.clauses;
        let answer =
            self.budget.within(tuning::PAIR_STEPS.of(&self.budget), || sat.solve(&both))?;
        if answer == Some(true) {
            self.examples.iter_mut().for_each(|word| *word = *word << 1 | *word & 1);
            for (var, own) in inputs {
                let word = &mut self.examples[var.index()];
                *word = *word & !1 | u64::from(sat.holds(own.lit(true)));
            }
            self.budget.spend(self.circuit.size() / 2)?;
            for node in 0..self.refutations.len() {
                self.refutations[node] = self.on_examples(node);
            }
        }
        Ok(answer == Some(false))
    }
}
