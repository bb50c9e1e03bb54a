//! The strategy that a run of abstraction leaves behind: a decision list for each scope.
//!
//! A rule's condition and move together imply a reason by which the inner scopes are won, so any
//! rule whose condition holds may be followed. Where scopes share variables, the one that starts
//! latest decides: it takes over the game before any of its variables is played.

use std::cmp::Reverse;

use indexmap::IndexMap;

use crate::engine::play::Board;
use crate::limits::Stop;
use crate::logic::{Circuit, Edge, Level, Lit, Quantifier, Strategy, Var};

pub(super) struct Rule {
    pub(super) condition: Edge,
    pub(super) played: Vec<Lit>,
}

/// `lists` holds the first level and the rules of each scope of `winner`.
pub(super) fn build(
    board: Board,
    mut lists: Vec<(Level, &[Rule])>,
    winner: Quantifier,
) -> Result<Strategy, Stop> {
    let Board { circuit, prefix, budget, .. } = board;
    let mut circuit = Circuit::from(circuit);
    lists.sort_by_key(|&(level, _)| Reverse(level));
    let mut functions: IndexMap<Var, Edge> = IndexMap::new();
    for (_, rules) in lists.into_iter().rev() {
        let mut none_yet = Edge::TRUE;
        let mut true_when: IndexMap<Var, Vec<Edge>> = IndexMap::new();
        for Rule { condition, played } in rules {
            budget.spend(10 * played.len())?;
            let is_first = circuit.and([none_yet, *condition]);
            none_yet = circuit.and([none_yet, !*condition]);
            for lit in played {
                true_when
                    .entry(lit.var())
                    .or_default()
                    .extend(lit.is_positive().then_some(is_first));
            }
        }
        for (var, cases) in true_when {
            let function = functions.entry(var).or_insert(Edge::FALSE);
            let otherwise = circuit.and([none_yet, *function]);
            *function = circuit.or(cases.into_iter().chain([otherwise]));
        }
    }
    let definitions: Vec<(Var, Edge)> = functions.into_iter().collect();
    Ok(Strategy::from_definitions(&circuit, &definitions, &prefix, winner))
}
