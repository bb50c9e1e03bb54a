//! The rules that play a game through: its turns, and then a search or a table.

use rustc_hash::{FxHashMap, FxHashSet};

use super::prover::Prover;
use crate::check::game::{Stage, follows_table, is_listed, reaches_goal};
use crate::limits::Stop;
use crate::logic::table::Table;
use crate::logic::{Circuit, Edge, Hints, Turn};

impl Prover<'_> {
    pub(super) fn turn<'b>(
        &mut self,
        cited: &[Edge],
        choices: &[Edge],
        moves: impl Iterator<Item = &'b [Edge]>,
    ) -> Result<bool, Stop> {
        let mut places = FxHashMap::<Edge, Vec<usize>>::default();
        choices.iter().enumerate().for_each(|(at, &it)| places.entry(it).or_default().push(at));
        let mut turn = Turn { choices: choices.to_vec(), moves: Vec::new() };
        for made in moves {
            turn.moves
                .push(made.iter().filter_map(|it| places.get(it)).flatten().copied().collect());
        }
        let listed = is_listed(&turn, &mut self.circuit, self.budget)?;
        self.turns.push(turn);
        self.clause(&[listed], cited)
    }

    /// The same hints in a circuit of their own, with definitions in place of the winner's names. `None`
    /// unless the `fixed` names are known to be true.
    fn played(&mut self, hints: &Hints, fixed: &[Edge]) -> Result<Option<(Circuit, Hints)>, Stop> {
        if fixed.iter().any(|&edge| self.facts.value(edge) != Some(true)) {
            return Ok(None);
        }
        let names = (0..self.circuit.len()).filter(|&node| self.facts.definition(node).is_some());
        let mut names = FxHashSet::from_iter(names);
        // What the loser chooses stays a variable.
        let choices = Vec::from_iter(hints.turns.iter().flat_map(|turn| &turn.choices).copied());
        self.circuit.cone(&choices).iter().for_each(|node| _ = names.remove(node));
        let mut copier = self.copier(&names, &[]);
        fixed.iter().for_each(|&edge| copier.images.set(edge, Edge::TRUE));
        let roots = hints.edges().map(|edge| copier.copy(edge)).collect::<Result<Vec<_>, _>>()?;
        let mut played = Circuit::with_capacity(self.circuit.len());
        let hints = hints.moved(played.import(&self.circuit, &roots, Circuit::input));
        Ok(Some((played, hints)))
    }

    pub(super) fn game(
        &mut self,
        goal: Edge,
        replies: &[Edge],
        fixed: &[Edge],
    ) -> Result<bool, Stop> {
        let hints =
            Hints { turns: std::mem::take(&mut self.turns), replies: replies.to_vec(), goal };
        let Some((played, hints)) = self.played(&hints, fixed)? else { return Ok(false) };
        self.keep(&[goal], reaches_goal(&played, &hints, self.budget)?)
    }

    pub(super) fn table(
        &mut self,
        table: &Table,
        fixed: &[Edge],
        parts: &[&[Edge]],
    ) -> Result<bool, Stop> {
        let (turns, replies) = (std::mem::take(&mut self.turns), parts.iter().step_by(2));
        let hints = Hints {
            turns,
            replies: replies.copied().flatten().copied().collect(),
            goal: Edge::TRUE,
        };
        let goal = parts
            .last()
            .and_then(|it| it.first())
            .filter(|_| parts.len() == 2 * hints.turns.len() + 2);
        let (Some(&goal), Some((played, own))) = (goal, self.played(&hints, fixed)?) else {
            return Ok(false);
        };
        let turns = [None].into_iter().chain(hints.turns.iter().map(Some)).zip(parts.chunks(2));
        let stages =
            Vec::from_iter(turns.map(|(turn, it)| Stage { turn, replies: it[0], position: it[1] }));
        self.keep(
            &[goal],
            follows_table(table, (&self.circuit, &stages), (&played, &own), self.budget)?,
        )
    }
}
