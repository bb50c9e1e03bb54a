//! A game in an incremental solver: two players take one to four stones in turn, and whoever takes
//! the last one wins.

use qsplit::Quantifier::{Exists, Forall};
use qsplit::{Error, IncrementalSolver, Options, Quantifier};

const MOST_TAKEN: usize = 4;

/// The literals that say that the two `bits` of a move take this many stones.
fn takes(bits: &[i32], stones: usize) -> [i32; 2] {
    [0, 1].map(|bit| if (stones - 1) >> bit & 1 == 1 { bits[bit] } else { -bits[bit] })
}

#[derive(Default)]
pub struct Game {
    solver: IncrementalSolver,
    variables: i32,
    /// `start[n]` says that the game starts with `n + 1` stones.
    start: Vec<i32>,
    first_move: Vec<i32>,
    /// `left[n]` has to be true if the moves so far leave `n + 1` stones.
    left: Vec<i32>,
}

impl Game {
    /// The game on up to `stones`, in which the first player has one move.
    pub fn new(stones: usize) -> Result<Game, Error> {
        let mut game = Game::default();
        game.start = game.quantify(Exists, stones)?;
        game.left = game.start.clone();
        game.first_move = game.add_move(Exists)?;
        game.push_goal()?;
        Ok(game)
    }

    /// Gives each player one more move.
    pub fn deepen(&mut self) -> Result<(), Error> {
        self.solver.pop()?;
        self.add_move(Forall)?;
        self.add_move(Exists)?;
        self.push_goal()
    }

    /// How many of `stones` to take so as to force a win at this depth, if that can be done.
    pub fn winning_move(&mut self, stones: usize) -> Result<Option<usize>, Error> {
        let verdict = self.solver.solve_assuming([self.start[stones - 1]], &Options::new())?;
        verdict.value()?;
        Ok(verdict.witness().and_then(|witness| {
            let is_played = |lit: &i32| witness.contains(lit);
            (1..=MOST_TAKEN).find(|&taken| takes(&self.first_move, taken).iter().all(is_played))
        }))
    }

    /// No stone is left by now. That is asked at this depth only, so it gets a frame.
    fn push_goal(&mut self) -> Result<(), Error> {
        self.solver.push();
        self.left.iter().try_for_each(|&left| self.solver.add_clause([-left]))
    }

    /// Makes the game one move longer, and returns the move's bits.
    fn add_move(&mut self, player: Quantifier) -> Result<Vec<i32>, Error> {
        let bits = self.quantify(player, 2)?;
        let after = self.quantify(Exists, self.left.len())?;
        for (index, &before) in self.left.iter().enumerate() {
            for taken in 1..=MOST_TAKEN {
                let [low, high] = takes(&bits, taken);
                match index.checked_sub(taken) {
                    Some(rest) => self.solver.add_clause([-before, -low, -high, after[rest]])?,
                    // The opponent must never get the last stone.
                    None if player == Forall => self.solver.add_clause([-before, -low, -high])?,
                    None => {}
                }
            }
        }
        self.left = after;
        Ok(bits)
    }

    fn quantify(&mut self, player: Quantifier, count: usize) -> Result<Vec<i32>, Error> {
        let variables: Vec<i32> = (self.variables + 1..).take(count).collect();
        self.variables += count as i32;
        self.solver.add_block(player, variables.iter().copied())?;
        Ok(variables)
    }
}
