//! Which move to try first: a linear guess from the position, corrected whenever it was wrong.
//!
//! A move's score has a weight for each bit of the position together with that move, and one for
//! each bit of the position that it leads to. This is Schaeffer's history heuristic (1989) with
//! more to go on, trained as a logistic model.

use super::bits::all_ones;
use super::frame::Child;

/// Wider positions would need too many weights.
const MOST_WORDS: usize = 16;

#[derive(Default)]
pub(super) struct Policy {
    /// A row of `lanes` weights for each slot, and one more that always counts.
    before: Vec<f32>,
    after: Vec<f32>,
    lanes: usize,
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
    pub(super) fn score(
        &self,
        position: &[u64],
        children: &mut [Child],
        positions: &[u64],
        rates: Rates,
    ) {
        if self.lanes == 0 {
            return;
        }
        for row in rows(position) {
            let weights = &self.before[row * self.lanes..][..self.lanes];
            children.iter_mut().for_each(|child| child.score += weights[child.lane]);
        }
        let words = position.len().min(MOST_WORDS);
        for child in children {
            // The first position has the bits that all children share.
            for word in 0..words {
                let own = positions[child.start + word] & !positions[word];
                child.score +=
                    super::bits::ones(own).map(|bit| self.after[64 * word + bit]).sum::<f32>();
            }
            child.rank = child.score + if child.lane == self.killer { rates.killer } else { 0.0 };
        }
    }

    /// The last of `tried` has won, and the others have lost.
    pub(super) fn train(
        &mut self,
        position: &[u64],
        tried: &[Child],
        positions: &[u64],
        lanes: usize,
        rates: Rates,
    ) {
        let Some((won, lost)) = tried.split_last() else { return };
        self.killer = won.lane;
        if self.lanes == 0 {
            let slots = 64 * position.len().min(MOST_WORDS) + 1;
            (self.before, self.after, self.lanes) =
                (vec![0.0; slots * lanes], vec![0.0; slots], lanes);
        }
        for lost in lost {
            let error = 1.0 / (1.0 + (won.score - lost.score).exp());
            for (child, step) in [(won, error), (lost, -error)] {
                rows(position)
                    .for_each(|row| self.before[row * lanes + child.lane] += step * rates.before);
                rows(&positions[child.start..][..position.len()])
                    .for_each(|row| self.after[row] += step * rates.after);
            }
        }
    }
}
