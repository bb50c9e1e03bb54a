//! What the engines built on the SAT oracle share: a circuit with the moves played so far, and a
//! player who looks for a move on it.

mod board;
mod player;

pub(super) use board::Board;
pub(super) use player::Player;
