//! Solves a game at growing depth with one incremental solver.
//!
//! Two players take one to four stones in turn, and whoever takes the last one wins. Can the first
//! player force a win within 1, 2, 3, … moves?
//!
//!     cargo run --release --example game -- 23

use qsplit::Quantifier::{Exists, Forall};
use qsplit::{Error, IncrementalSolver, Options, Quantifier};

const MOST_TAKEN: usize = 4;

/// The two bits of a move, which takes 1 + their value.
type Move = [i32; 2];

/// The literals that say that `bits` take this many stones.
fn takes(bits: Move, stones: usize) -> [i32; 2] {
    [0, 1].map(|bit| if (stones - 1) >> bit & 1 == 1 { bits[bit] } else { -bits[bit] })
}

struct Game {
    solver: IncrementalSolver,
    variables: i32,
    /// `left[n]` has to be true if the moves so far leave `n + 1` stones.
    left: Vec<i32>,
}

impl Game {
    fn new(stones: usize) -> Result<Game, Error> {
        let mut game = Game { solver: IncrementalSolver::new(), variables: 0, left: Vec::new() };
        game.left = game.quantify(Exists, stones)?;
        game.solver.add_clause(game.left.last().copied())?;
        Ok(game)
    }

    fn quantify(&mut self, player: Quantifier, count: usize) -> Result<Vec<i32>, Error> {
        let variables: Vec<i32> = (self.variables + 1..).take(count).collect();
        self.variables += count as i32;
        self.solver.add_block(player, variables.iter().copied())?;
        Ok(variables)
    }

    /// Makes the game one move longer. These clauses hold at every depth.
    fn add_move(&mut self, player: Quantifier) -> Result<Move, Error> {
        let bits = self.quantify(player, 2)?;
        let bits = [bits[0], bits[1]];
        let after = self.quantify(Exists, self.left.len())?;
        for (index, &before) in self.left.iter().enumerate() {
            for taken in 1..=MOST_TAKEN {
                let [low, high] = takes(bits, taken);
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
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let stones = match std::env::args().nth(1).map_or(Ok(23), |text| text.parse()) {
        Ok(stones @ 1..=200) => stones,
        _ => return Err("the number of stones must be from 1 to 200".into()),
    };
    let options = Options::new();
    let mut game = Game::new(stones)?;
    let first_move = game.add_move(Exists)?;
    for depth in 1..=stones.div_ceil(2) {
        // That no stone is left by now is asked at this depth only.
        game.solver.push();
        for &left in &game.left {
            game.solver.add_clause([-left])?;
        }
        if game.solver.solve(&options).value()? {
            println!("depth {depth}: the first player wins");
            for taken in 1..=MOST_TAKEN {
                let verdict = game.solver.solve_assuming(takes(first_move, taken), &options)?;
                println!("  taking {taken} {}", if verdict.value()? { "wins" } else { "does not" });
            }
            return Ok(());
        }
        println!("depth {depth}: no forced win");
        game.solver.pop()?;
        game.add_move(Forall)?;
        game.add_move(Exists)?;
    }
    println!("the second player wins");
    Ok(())
}
