//! The evidence for a settled tree, from that of its jobs.
//!
//! The winner makes the winning branch of its own splits. After a split of the loser it plays the strategy of the
//! branch that was taken.

use rustc_hash::FxHashMap;

use super::tree::{Node, Tree};
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Circuit, Edge, Extent, Outcome, Prefix, Quantifier, Strategy, Var};

/// Joins the `outcomes` of the jobs, by node, which have settled `tree`.
pub(super) fn join(
    tree: &Tree,
    outcomes: &FxHashMap<usize, Outcome>,
    prefix: &Prefix,
    evidence: Extent,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let value = tree.value().expect("the tree is settled");
    let (winner, mut strategy) = (Quantifier::winner_of(value), Strategy::default());
    match evidence {
        Extent::Value => {}
        Extent::Move => {
            let (node, lits) = tree.first_move(winner, |node| outcomes.contains_key(&node));
            if let Some(outcome) = outcomes.get(&node) {
                strategy = outcome.strategy.clone();
            }
            lits.iter().for_each(|lit| strategy.set(lit.var(), Edge::constant(lit.is_positive())));
        }
        Extent::Strategy => {
            let vars = Vec::from_iter(prefix.vars_of(winner));
            let (circuit, shared) = (&mut strategy.circuit, FxHashMap::default());
            let mut joiner =
                Joiner { tree, outcomes, prefix, winner, vars: &vars, circuit, shared, budget };
            let functions = joiner.functions(Tree::ROOT)?;
            vars.iter().zip(functions).for_each(|(&var, edge)| strategy.set(var, edge));
        }
    }
    Ok(Outcome { value, evidence, strategy })
}

/// Joins whole strategies.
struct Joiner<'a> {
    tree: &'a Tree,
    outcomes: &'a FxHashMap<usize, Outcome>,
    prefix: &'a Prefix,
    winner: Quantifier,
    /// The winner's variables, in increasing order.
    vars: &'a [Var],
    circuit: &'a mut Circuit,
    /// The functions of the nodes that others lead to.
    shared: FxHashMap<usize, Vec<Edge>>,
    budget: &'a Budget,
}

impl Joiner<'_> {
    /// A function for each of `vars` that wins at `node`.
    fn functions(&mut self, node: usize) -> Result<Vec<Edge>, Stop> {
        self.budget.spend(self.vars.len())?;
        let (Node { lits, split, leads_to, value, .. }, vars) =
            (&self.tree.nodes()[node], self.vars);
        assert_eq!(
            *value,
            Some(self.winner.goal()),
            "the winner wins each node that it lets happen"
        );
        let mut functions = match (self.outcomes.get(&node), *split, *leads_to) {
            (Some(Outcome { strategy, .. }), ..) => {
                self.budget.spend(strategy.circuit.size())?;
                let roots = Vec::from_iter(vars.iter().map(|&var| strategy.function(var)));
                self.circuit.import(&strategy.circuit, &roots, Circuit::input)
            }
            (_, Some(split), _) if split.quantifier == self.winner => {
                deeper(|| self.functions(self.tree.winning_branch(split)))?
            }
            (_, Some(split), _) => {
                let [low, high] = split.branches.map(|branch| deeper(|| self.functions(branch)));
                let (condition, prefix) = (self.circuit.input(split.var), self.prefix);
                let join = |(&var, (low, high))| {
                    // A variable bound earlier may not read the split's, and no longer occurs.
                    let may_read = prefix.level(var) > prefix.level(split.var);
                    if may_read { self.circuit.ite(condition, high, low) } else { Edge::FALSE }
                };
                vars.iter().zip(low?.into_iter().zip(high?)).map(join).collect()
            }
            (_, _, Some(target)) if self.shared.contains_key(&target) => {
                self.shared[&target].clone()
            }
            (_, _, Some(target)) => {
                let functions = deeper(|| self.functions(target))?;
                self.shared.entry(target).or_insert(functions).clone()
            }
            (None, None, None) => vec![Edge::FALSE; vars.len()],
        };
        for lit in lits {
            if let Ok(index) = vars.binary_search(&lit.var()) {
                functions[index] = Edge::constant(lit.is_positive());
            }
        }
        Ok(functions)
    }
}
