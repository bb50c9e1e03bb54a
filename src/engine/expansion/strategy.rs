//! The winner's strategy, from the loser's refuted tree.
//!
//! The winner has to steer the play into a leaf whose copy of the matrix the loser fails. If only
//! one block is left, that is the first such leaf. Otherwise a refutation of the tree shows the way
//! (`routes`).

use super::refuted::Refuted;
use super::routes::Routes;
use crate::engine::Call;
use crate::engine::decision_list::Builder;
use crate::limits::Stop;
use crate::logic::{Argument, Circuit, Edge, PrenexCircuit, Rule, Strategy};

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
