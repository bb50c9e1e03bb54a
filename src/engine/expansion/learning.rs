//! Counter-functions learned from sampled moves (as in QFUN).
//!
//! Each variable of the counter-move gets a decision tree over the refuted move (ID3). Any function
//! of earlier moves is a legal way to play, so expanding by it is sound however badly it fits; one
//! that fits refutes exponentially many moves at once, as in `∃x ∀u (x ≠ u)`.

use super::decision::{Column, Decision};
use super::tuning;
use crate::engine::play::Board;
use crate::limits::Stop;
use crate::logic::{Edge, Var};
use crate::stats::Counter;

#[derive(Default)]
pub(super) struct Samples {
    filled: Column,
    fresh: usize,
    moves: Vec<Column>,
    counter_moves: Vec<Column>,
    /// The trees learned last, which are kept for as long as they fit.
    trees: Vec<Decision>,
}

impl Samples {
    /// Keeps the moves on the board if the trees do not yet predict them.
    pub(super) fn record(&mut self, board: &Board, own: &[Var], opponents: &[Var]) {
        let fits = |(tree, &var): (&Decision, &Var)| {
            tree.play(&|position| board.value(own[position])) == board.value(var)
        };
        if !self.trees.is_empty() && self.trees.iter().zip(opponents).all(fits) {
            return;
        }
        for (columns, vars) in [(&mut self.moves, own), (&mut self.counter_moves, opponents)] {
            columns.resize(vars.len(), 0);
            for (column, &var) in columns.iter_mut().zip(vars) {
                *column = *column << 1 | Column::from(board.value(var));
            }
        }
        self.filled = self.filled << 1 | 1;
        self.fresh += 1;
    }

    /// After enough new samples, a function of `own` for each variable of the counter-move.
    pub(super) fn learn(
        &mut self,
        board: &mut Board,
        own: &[Var],
    ) -> Result<Option<Vec<Edge>>, Stop> {
        let pairs = self.moves.len() * self.counter_moves.len();
        if self.fresh < tuning::SAMPLES_PER_FIT.of(&board.budget)
            || pairs > tuning::MOST_PAIRS.of(&board.budget)
        {
            return Ok(None);
        }
        self.fresh = 0;
        self.trees.resize_with(self.counter_moves.len(), || Decision::Leaf(false));
        for (tree, &wanted) in self.trees.iter_mut().zip(&self.counter_moves) {
            if (tree.predict(&self.moves) ^ wanted) & self.filled != 0 {
                board.budget.spend(20 * self.moves.len())?;
                board.budget.count(Counter::LearnedFunctions, 1);
                *tree = Decision::fit(&self.moves, wanted, self.filled);
            }
        }
        let mut choose = |position: usize, high, low| {
            let condition = board.input(own[position]);
            board.ite(condition, high, low)
        };
        Ok(Some(self.trees.iter().map(|tree| tree.build(&mut choose)).collect()))
    }
}
