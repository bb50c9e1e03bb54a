//! Merges gates that compute the same function (Kuehlmann's SAT sweeping).
//!
//! Simulation only proposes pairs. Invariant: two gates are merged when the oracle has shown that
//! they never differ, so each edge keeps its function.

use rustc_hash::FxHashMap;

use super::oracle::Oracle;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Gate, Lit, Var};
use crate::sat::Calls;

const WORDS: usize = 8;
/// So many of the latest gates with the same simulation are compared, and the first.
const CLASS_TRIES: usize = 16;
/// An oracle with more gates is replaced, since each model costs as much as it has.
const ORACLE_GATES: usize = 5000;

struct Sweep {
    circuit: Circuit,
    /// For each node, its values under random inputs.
    words: Vec<[u64; WORDS]>,
    /// The same under inputs that told gates apart, and of those the latest, by variable.
    examples: Vec<u64>,
    inputs: FxHashMap<Var, u64>,
    oracle: Oracle,
    budget: Budget,
}

/// A circuit with the functions of `roots`. Once `steps` are spent, the other gates are only copied.
pub(super) fn sweep(
    circuit: &Circuit,
    roots: &[Edge],
    steps: u64,
    budget: &Budget,
) -> Result<(Circuit, Vec<Edge>), Stop> {
    let mut own = Sweep {
        circuit: Circuit::default(),
        words: vec![[!0; WORDS]],
        examples: vec![!0],
        inputs: FxHashMap::default(),
        oracle: Oracle::new(Calls::Short, budget),
        budget: budget.clone(),
    };
    let (mut rng, last_step) = (fastrand::Rng::with_seed(0), budget.steps().saturating_add(steps));
    let mut classes = FxHashMap::from_iter([([0; WORDS], vec![Edge::FALSE])]);
    let (mut copies, mut merged) = (vec![Edge::TRUE; circuit.len()], vec![Edge::TRUE]);
    for node in circuit.cone(roots) {
        budget.spend(8 + 8 * circuit.operands(node).len())?;
        let edge = match circuit.gate(node) {
            Gate::Input(var) => own.circuit.input(var),
            Gate::And(operands) => own.circuit.and(operands.iter().map(|e| e.image(&copies))),
        };
        if edge.node() == merged.len() {
            let words = own.simulate(&mut rng);
            // A class holds edges that are false under the first inputs.
            let flip = words[0] & 1 == 1;
            let new = Edge::to(edge.node()).negate_if(flip);
            let class = classes.entry(words.map(|word| new.signed(word))).or_default();
            let mut equal = None;
            for &old in class.iter().take(1).chain(class.iter().skip(1).rev().take(CLASS_TRIES)) {
                if budget.steps() < last_step && own.are_equal(new, old, steps / 256)? {
                    equal = Some(old);
                    break;
                }
            }
            class.extend(equal.is_none().then_some(new));
            merged.push(equal.unwrap_or(new).negate_if(flip));
        }
        copies[node] = edge.image(&merged);
    }
    Ok((own.circuit, roots.iter().map(|root| root.image(&copies)).collect()))
}

impl Sweep {
    /// Gives the newest node its values.
    fn simulate(&mut self, rng: &mut fastrand::Rng) -> [u64; WORDS] {
        let node = self.words.len();
        let words = std::array::from_fn(|index| match self.circuit.gate(node) {
            Gate::Input(_) => rng.u64(..),
            Gate::And(operands) => {
                operands.iter().fold(!0, |all, &e| all & e.signed(self.words[e.node()][index]))
            }
        });
        self.words.push(words);
        self.examples.push(self.under_examples(node));
        words
    }

    fn example(&self, edge: Edge) -> u64 {
        edge.signed(self.examples[edge.node()])
    }

    fn under_examples(&self, node: usize) -> u64 {
        match self.circuit.gate(node) {
            Gate::Input(var) => self.inputs.get(&var).copied().unwrap_or(0),
            Gate::And(operands) => operands.iter().fold(!0, |all, &edge| all & self.example(edge)),
        }
    }

    fn are_equal(&mut self, a: Edge, b: Edge, steps: u64) -> Result<bool, Stop> {
        if self.example(a) != self.example(b) {
            return Ok(false);
        }
        if self.oracle.len > ORACLE_GATES {
            self.oracle = Oracle::new(Calls::Short, &self.budget);
        }
        for pair in [[a, !b], [!a, b]] {
            match self.budget.within(steps, || self.oracle.satisfy(&self.circuit, &pair))? {
                Some(None) => {}
                Some(Some(values)) => return self.remember(&values).map(|()| false),
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    fn remember(&mut self, values: &[Lit]) -> Result<(), Stop> {
        self.inputs.values_mut().for_each(|word| *word = *word << 1 | *word & 1);
        for lit in values {
            let word = self.inputs.entry(lit.var()).or_default();
            *word = *word & !1 | u64::from(lit.is_positive());
        }
        for node in 0..self.examples.len() {
            self.examples[node] = self.under_examples(node);
        }
        self.budget.spend(self.circuit.size())
    }
}
