//! A strategy that makes the first move of a list whose condition holds (Rivest's decision list).
//!
//! The list is built as a balanced tree of multiplexers. So a move is told by few *selectors*, and a checker
//! that puts their values in sees the move at once.
//!
//! Invariant: if any condition holds, the functions make a move whose condition holds.

use crate::limits::{Budget, Stop};
use crate::logic::{Argument, Circuit, Edge, Var};

/// Sorted. A variable that is left out may have any value.
pub(crate) type Values = Vec<(Var, Edge)>;

pub(crate) struct DecisionList {
    /// Whether any condition holds.
    pub(super) any: Edge,
    /// The name that tells that a condition of the first half holds, and both halves.
    fork: Option<(Edge, Box<[DecisionList; 2]>)>,
    /// The place of its first move in the whole list.
    first: usize,
}

/// Where gates and names are made.
pub(crate) struct Builder<'a> {
    pub(crate) argument: &'a mut Argument,
    pub(crate) circuit: &'a mut Circuit,
    pub(crate) budget: &'a Budget,
}

impl Builder<'_> {
    /// The list of `moves`, each with its condition, and its functions. There must be a move.
    pub(crate) fn list(
        &mut self,
        moves: impl ExactSizeIterator<Item = (Edge, Values)>,
    ) -> Result<(DecisionList, Values), Stop> {
        let len = moves.len();
        self.part(&mut moves.enumerate(), len)
    }

    fn part(
        &mut self,
        moves: &mut impl Iterator<Item = (usize, (Edge, Values))>,
        len: usize,
    ) -> Result<(DecisionList, Values), Stop> {
        if len <= 1 {
            let (first, (any, values)) = moves.next().expect("a list has a move");
            return Ok((DecisionList { any, fork: None, first }, values));
        }
        let (early, early_values) = self.part(moves, len / 2)?;
        let (late, late_values) = self.part(moves, len - len / 2)?;
        let selector = self.argument.name(early.any, self.circuit);
        let values = self.select(selector, early_values, late_values)?;
        let (any, first) = (self.circuit.or([early.any, late.any]), early.first);
        Ok((DecisionList { any, fork: Some((selector, Box::new([early, late]))), first }, values))
    }

    pub(super) fn select(
        &mut self,
        selector: Edge,
        then: Values,
        otherwise: Values,
    ) -> Result<Values, Stop> {
        self.budget.spend(16 * (then.len() + otherwise.len()))?;
        let (mut otherwise, mut values) = (otherwise.into_iter().peekable(), Vec::new());
        for (var, value) in then {
            values.extend(std::iter::from_fn(|| otherwise.next_if(|it| it.0 < var)));
            let other = otherwise.next_if(|it| it.0 == var).map_or(value, |it| it.1);
            values.push((var, self.circuit.ite(selector, value, other)));
        }
        values.extend(otherwise);
        Ok(values)
    }
}

impl DecisionList {
    /// Shows that `goal` holds in this `case` if any condition does. For the place of a move and the case in
    /// which it is made, `leaf` states what takes its condition to the goal, and returns the gate to cite.
    pub(super) fn show(
        &self,
        case: Edge,
        goal: Edge,
        to: &mut Builder<'_>,
        leaf: &mut impl FnMut(&mut Argument, usize, Edge) -> Edge,
    ) -> Result<(), Stop> {
        to.budget.spend(64)?;
        let cited = match &self.fork {
            None => vec![leaf(to.argument, self.first, case)],
            Some((selector, halves)) => {
                let cases = [*selector, !*selector].map(|side| to.circuit.and([case, side]));
                halves[0].show(cases[0], goal, to, leaf)?;
                halves[1].show(cases[1], goal, to, leaf)?;
                vec![cases[0], cases[1], *selector]
            }
        };
        to.argument.near(&[!case, !self.any, goal], &cited);
        Ok(())
    }

    /// From "any condition implies `goal`", shows that each does.
    pub(super) fn show_each(&self, goal: Edge, argument: &mut Argument) {
        for half in self.fork.iter().flat_map(|(_, halves)| &**halves) {
            argument.near(&[!half.any, goal], &[self.any]);
            half.show_each(goal, argument);
        }
    }
}
