//! Which move to try first: a linear guess from the position, corrected whenever it was wrong.
//!
//! A move's score has a weight for each bit of the position together with that move, and one for
//! each bit of the position that it leads to. This is Schaeffer's history heuristic (1989) with
//! more to go on, trained as a logistic model.

use super::bits::{all_ones, ones};
use super::children::Children;
use super::node::Node;

/// Wider positions would need too many weights.
const MOST_WORDS: usize = 16;

#[derive(Default)]
pub(super) struct Policy {
    /// A row of `moves` weights for each slot, and one more that always counts.
    before: Vec<f32>,
    after: Vec<f32>,
    /// Those of the layer, or 0 before the first training.
    moves: usize,
    /// The move that won last.
    killer: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Rates {
    pub(super) before: f32,
    pub(super) after: f32,
    pub(super) killer: f32,
}

/// The slots that count, and the row after them.
fn rows(position: &[u64]) -> impl Iterator<Item = usize> {
    let words = position.len().min(MOST_WORDS);
    all_ones(&position[..words]).chain([64 * words])
}

impl Policy {
    pub(super) fn score(&self, position: &[u64], children: &mut Children, rates: Rates) {
        if self.moves == 0 {
            return;
        }
        for row in rows(position) {
            let weights = &self.before[row * self.moves..][..self.moves];
            children.list.iter_mut().for_each(|child| child.score += weights[child.move_index]);
        }
        for index in 0..children.list.len() {
            let mut child = children.list[index];
            let words = children.position_of(child).iter().zip(children.common());
            // What all children share adds the same to each.
            for (word, (own, common)) in words.take(MOST_WORDS).enumerate() {
                child.score +=
                    ones(own & !common).map(|bit| self.after[64 * word + bit]).sum::<f32>();
            }
            let bonus = if child.move_index == self.killer { rates.killer } else { 0.0 };
            child.rank = child.score + bonus;
            children.list[index] = child;
        }
    }

    /// The child at `winner` has won, and those before it have lost.
    pub(super) fn train(&mut self, node: &Node, children: &Children, winner: usize, rates: Rates) {
        let won = children.list[winner];
        self.killer = won.move_index;
        if self.moves == 0 {
            let slots = 64 * node.position.len().min(MOST_WORDS) + 1;
            self.moves = node.layer.moves.all.count_ones() as usize;
            (self.before, self.after) = (vec![0.0; slots * self.moves], vec![0.0; slots]);
        }
        for &lost in &children.list[..winner] {
            // How likely the scores made it that the loser is the better one.
            let error = 1.0 / (1.0 + (won.score - lost.score).exp());
            for (child, step) in [(won, error), (lost, -error)] {
                for row in rows(&node.position) {
                    self.before[row * self.moves + child.move_index] += step * rates.before;
                }
                for row in rows(children.position_of(child)) {
                    self.after[row] += step * rates.after;
                }
            }
        }
    }
}
