//! The winner's strategy, from the loser's refuted tree.
//!
//! The winner has to steer the play into a leaf whose copy of the matrix the loser fails. If only
//! one block is left, that is the first such leaf. Otherwise a refutation of the tree shows the way
//! (`routes`).

use super::branch::Branch;
use super::routes::Routes;
use crate::engine::Call;
use crate::engine::decision_list::{Builder, Values};
use crate::limits::Stop;
use crate::logic::{Argument, Circuit, Edge, Lit, PrenexCircuit, Quantifier, Rule, Strategy, Var};

/// A tree whose leaves the loser cannot all win.
pub(super) struct Refuted<'a> {
    pub(super) qbf: &'a PrenexCircuit,
    /// Where the replies of the branches are.
    pub(super) circuit: &'a Circuit,
    pub(super) branches: &'a [Branch],
    /// The loser's first block and all after it.
    pub(super) blocks: &'a [Vec<Var>],
    /// The winner's move before the tree.
    pub(super) opening: &'a [Lit],
    pub(super) winner: Quantifier,
}

impl Refuted<'_> {
    pub(super) fn strategy(&self, call: Call<'_>) -> Result<Strategy, Stop> {
        if self.blocks.len() < 2 {
            return Ok(Strategy::constant(self.opening.iter().copied()));
        }
        let PrenexCircuit { prefix, circuit: source, output } = self.qbf;
        let (mut circuit, mut argument) =
            (Circuit::default(), Argument::new(self.winner, prefix.len()));
        let readings = self.readings(&mut circuit);
        let mut to =
            Builder { argument: &mut argument, circuit: &mut circuit, budget: call.budget };
        let played = |circuit: &mut Circuit| {
            circuit.import(source, &[*output], |_, it| readings[it.index()])[0]
        };
        if self.blocks.len() == 2 {
            self.first_failing(played, &mut to, call)?;
        } else {
            let routes = Routes::new(self, &mut to)?;
            if call.is_worth_lemmas(to.argument, to.circuit) {
                routes.argue(played(to.circuit), &mut to)?;
            }
        }
        let mut strategy = argument.into_strategy(circuit, prefix);
        self.opening.iter().for_each(|it| strategy.set(it.var(), Edge::constant(it.is_positive())));
        Ok(strategy)
    }

    /// For each variable its value in the opening, or else its input.
    pub(super) fn readings(&self, circuit: &mut Circuit) -> Vec<Edge> {
        let mut readings = Vec::from_iter(self.qbf.prefix.vars().map(|var| circuit.input(var)));
        for lit in self.opening {
            readings[lit.var().index()] = Edge::constant(lit.is_positive());
        }
        readings
    }

    /// The last move of each of `branches`, which have one depth.
    pub(super) fn replies(&self, branches: &[usize], circuit: &mut Circuit) -> Vec<Values> {
        let (block, readings) =
            (&self.blocks[2 * self.branches[branches[0]].depth - 1], self.readings(circuit));
        let replies =
            Vec::from_iter(branches.iter().flat_map(|&it| &self.branches[it].reply).copied());
        let mut replies =
            circuit.import(self.circuit, &replies, |_, it| readings[it.index()]).into_iter();
        let values = |_| {
            let mut values = Vec::from_iter(block.iter().copied().zip(&mut replies));
            values.sort_unstable();
            values
        };
        branches.iter().map(values).collect()
    }

    /// Whether the winner wins the matrix if its variables are `readings`.
    pub(super) fn wins(&self, readings: &[Edge], circuit: &mut Circuit) -> Edge {
        let won = self.qbf.output.negate_if(!self.winner.goal());
        circuit.import(&self.qbf.circuit, &[won], |_, var| readings[var.index()])[0]
    }

    /// The lemmas say of each reply that it wins where its copy of the matrix does, and that one does.
    fn first_failing(
        &self,
        played: impl Fn(&mut Circuit) -> Edge,
        to: &mut Builder<'_>,
        call: Call<'_>,
    ) -> Result<(), Stop> {
        let replies = self.replies(&Vec::from_iter(1..self.branches.len()), to.circuit);
        let (mut readings, mut conditions) = (self.readings(to.circuit), Vec::new());
        for reply in &replies {
            to.budget.spend(4 * self.qbf.circuit.size())?;
            reply.iter().for_each(|&(var, value)| readings[var.index()] = value);
            conditions.push(self.wins(&readings, to.circuit));
        }
        let (list, functions) = to.list(conditions.iter().copied().zip(replies))?;
        functions.iter().for_each(|&(var, function)| to.argument.define(var, function));
        if !call.is_worth_lemmas(to.argument, to.circuit) {
            return Ok(());
        }
        let matrix = played(to.circuit);
        let (won, vars) =
            (to.argument.won(matrix), functions.iter().map(|it| to.circuit.input(it.0)));
        to.argument.state(Rule::Open, &[&Vec::from_iter(vars)]);
        list.show(Edge::TRUE, won, to, &mut |argument, place, case| {
            argument.state(Rule::Copy, &[&[case, conditions[place], won]]);
            won
        })?;
        to.argument.state(Rule::Hard, &[&[], &[!list.any]]);
        to.argument.near(&[won, Edge::FALSE], &[list.any]);
        to.argument.reach(matrix);
        Ok(())
    }
}
