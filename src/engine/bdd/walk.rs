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

use super::evidence::Writer;
use crate::bdd::Bdd;
use crate::limits::Stop;
use crate::logic::{Edge, Rule, Var};

struct Visit {
    node: Bdd,
    var: Var,
    /// The low one, and the high one.
    children: [Bdd; 2],
    /// Whether the walk goes to each.
    ways: [Edge; 2],
}

pub(super) struct Walk {
    aim: Bdd,
    /// From the top.
    visits: Vec<Visit>,
    /// For each node, whether the walk gets there, and whether it is viable.
    reached: FxHashMap<Bdd, Edge>,
    viable: FxHashMap<Bdd, Edge>,
    /// For each of the variables, the conditions that make it true.
    cases: IndexMap<Var, Vec<Edge>>,
}

impl Writer<'_> {
    /// A walk, and for each of `vars` its function. They make `aim` true where any values do.
    pub(super) fn walk(&mut self, aim: Bdd, vars: &[Var]) -> Result<(Walk, Vec<Edge>), Stop> {
        let Writer { matrix, circuit, .. } = self;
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

    /// Shows that the walk makes its aim true, given that `result` is true, which says that some values do.
    /// That each variable equals its function must have been stated.
    pub(super) fn argue_walk(&mut self, walk: &Walk, result: Edge) -> Result<Edge, Stop> {
        let Walk { aim, visits, reached, viable, cases } = walk;
        let (root, aim) = (viable[aim], self.edge(*aim)?);
        self.argument.state(Rule::Diagram, &[&[root, !result]]);
        // The aim has the value of each node that is reached.
        for Visit { node, children, ways, .. } in visits {
            let (here, value) = (reached[node], self.edge(*node)?);
            self.argument.near(&[!here, !value, aim], &[]);
            for (&child, &way) in children.iter().zip(ways).filter(|it| *it.0 != Bdd::FALSE) {
                let clause = [!way, !self.edge(child)?, aim];
                self.argument.near(&clause, &[here, value]);
            }
        }
        self.argument.near(&[!reached.get(&Bdd::TRUE).copied().unwrap_or(Edge::FALSE), aim], &[]);
        // So it is true if a viable one is.
        for level in visits.chunk_by(|a, b| a.var == b.var).rev() {
            let (name, own) = (self.circuit.input(level[0].var), cases.get(&level[0].var));
            let onwards =
                |visit: &Visit, side: usize| [visit.ways[side], reached[&visit.children[side]]];
            let function = own.map(|cases| self.circuit.or(cases.iter().copied()));
            if let Some(cases) = own {
                let cited = level
                    .iter()
                    .flat_map(|it| onwards(it, 1))
                    .chain(cases.iter().copied())
                    .chain(function);
                self.argument.near(&[!name, aim], &Vec::from_iter(cited));
            }
            for (place, visit) in level.iter().rev().enumerate() {
                let mut cited = [onwards(visit, 0), onwards(visit, 1)].concat();
                cited
                    .extend(own.into_iter().flat_map(|cases| [name, cases[place]]).chain(function));
                self.argument.near(&[!reached[&visit.node], !viable[&visit.node], aim], &cited);
            }
        }
        Ok(aim)
    }
}
