//! Functions for many variables of one diagram at once, by a guided walk (Kukula and Shiple, 2000).
//!
//! From the bottom up, a gate tells of each node whether it is *viable*: whether some values of those variables
//! make it true. From the top down, the walk then takes the high branch wherever that is viable. It has a few
//! gates for each node, where a diagram for each variable would repeat the long ones again and again.
//!
//! Invariant: if the root is viable, so is a node that the walk reaches on each level.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::matrix::FactoredMatrix;
use crate::bdd::Bdd;
use crate::limits::Stop;
use crate::logic::{Circuit, Edge, Var};

pub(super) struct Visit {
    pub(super) node: Bdd,
    pub(super) var: Var,
    /// The low one, and the high one.
    pub(super) children: [Bdd; 2],
    /// Whether the walk goes to each.
    pub(super) ways: [Edge; 2],
}

pub(super) struct Walk {
    pub(super) aim: Bdd,
    /// From the top.
    pub(super) visits: Vec<Visit>,
    /// For each node, whether the walk gets there, and whether it is viable.
    pub(super) reached: FxHashMap<Bdd, Edge>,
    pub(super) viable: FxHashMap<Bdd, Edge>,
    /// For each of the variables, the conditions that make it true.
    pub(super) cases: IndexMap<Var, Vec<Edge>>,
}

impl Walk {
    /// A walk, and for each of `vars` its function. They make `aim` true where any values do.
    pub(super) fn new(
        aim: Bdd,
        vars: &[Var],
        matrix: &FactoredMatrix,
        circuit: &mut Circuit,
    ) -> Result<(Walk, Vec<Edge>), Stop> {
        let (mut visits, mut reached) = (Vec::new(), FxHashMap::default());
        let mut waiting = BTreeMap::from([((matrix.dag.depth(aim), aim), vec![Edge::TRUE])]);
        while let Some(((_, node), ways)) = waiting.pop_first() {
            matrix.budget.spend(64)?;
            let here = *reached.entry(node).or_insert(circuit.or(ways));
            let Some((var, children)) = matrix.dag.branch(node) else { continue };
            let input = circuit.input(var);
            let ways = [!input, input].map(|lit| circuit.and([here, lit]));
            for (child, way) in children.into_iter().zip(ways) {
                waiting.entry((matrix.dag.depth(child), child)).or_default().push(way);
            }
            visits.push(Visit { node, var, children, ways });
        }
        let mut viable = FxHashMap::from_iter([(Bdd::TRUE, Edge::TRUE), (Bdd::FALSE, Edge::FALSE)]);
        let mut cases =
            IndexMap::<Var, Vec<Edge>>::from_iter(vars.iter().map(|&it| (it, Vec::new())));
        for Visit { node, var, children, .. } in visits.iter().rev() {
            let ([low, high], input) = (children.map(|child| viable[&child]), circuit.input(*var));
            let own = match cases.get_mut(var) {
                Some(cases) => {
                    cases.push(circuit.and([reached[node], high]));
                    circuit.or([low, high])
                }
                None => circuit.ite(input, high, low),
            };
            viable.insert(*node, own);
        }
        let functions = cases.values().map(|cases| circuit.or(cases.iter().copied())).collect();
        Ok((Walk { aim, visits, reached, viable, cases }, functions))
    }
}
