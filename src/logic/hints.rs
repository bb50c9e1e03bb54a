//! What a game search knows of its strategy. Version 0.2.0 wrote this into certificates, in place of lemmas.

use super::Edge;

/// Gates of a strategy's circuit. The claims are that `goal` is true whichever listed moves the
/// loser makes, and that the winner wins if it is true or the loser leaves the lists. A checker
/// proves both, and trusts neither.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Hints {
    /// The loser's, in the order of play.
    pub(crate) turns: Vec<Turn>,
    /// The gates that tell the winner's moves. They read the choices alone.
    pub(crate) replies: Vec<Edge>,
    /// It reads the choices and the replies alone.
    pub(crate) goal: Edge,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Turn {
    /// Inputs or gates that tell the moves apart.
    pub(crate) choices: Vec<Edge>,
    /// For each move, the places of the choices that it makes true.
    pub(crate) moves: Vec<Vec<usize>>,
}

impl Hints {
    pub(crate) fn edges(&self) -> impl Iterator<Item = Edge> {
        let choices = self.turns.iter().flat_map(|turn| &turn.choices);
        choices.chain(&self.replies).copied().chain([self.goal])
    }

    /// The same hints in another circuit, where [`Hints::edges`] have become `copies`.
    pub(crate) fn moved(&self, copies: impl IntoIterator<Item = Edge>) -> Hints {
        let mut hints = self.clone();
        let choices = hints.turns.iter_mut().flat_map(|turn| &mut turn.choices);
        let edges = choices.chain(&mut hints.replies).chain([&mut hints.goal]);
        edges.zip(copies).for_each(|(edge, copy)| *edge = copy);
        hints
    }
}
