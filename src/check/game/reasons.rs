//! The reasons that are known for one state. A *reason* is some gates of a position that force the goal if
//! they are true, whatever the others are.
//!
//! Many reasons are looked through 64 at a time: each gate that is false rules out all that have it.

use std::cmp::Reverse;

use super::position::Position;
use super::turns::MoveSet;
use crate::logic::Edge;
use crate::logic::bits::ones;

const BLOCK: usize = u64::BITS as usize;

#[derive(Default)]
pub(super) struct Reasons {
    edges: Vec<Edge>,
    ends: Vec<u32>,
    /// For each full block of reasons, each edge with the reasons that have it, the commonest first.
    blocks: Vec<Box<[(Edge, u64)]>>,
    /// The reason that has served last.
    latest: usize,
}

impl Reasons {
    fn get(&self, index: usize) -> &[Edge] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.edges[start as usize..self.ends[index] as usize]
    }

    pub(super) fn push(&mut self, reason: &[Edge]) {
        self.edges.extend(reason);
        self.ends.push(self.edges.len() as u32);
        if self.ends.len().is_multiple_of(BLOCK) {
            let first = self.ends.len() - BLOCK;
            let uses =
                (0..BLOCK).flat_map(|at| self.get(first + at).iter().map(move |&it| (it, 1 << at)));
            let mut uses: Vec<(Edge, u64)> = uses.collect();
            uses.sort_unstable();
            let joined = |all: &[(Edge, u64)]| (all[0].0, all.iter().fold(0, |set, it| set | it.1));
            let mut block = Box::from_iter(uses.chunk_by(|a, b| a.0 == b.0).map(joined));
            block.sort_unstable_by_key(|&(_, set)| Reverse(set.count_ones()));
            self.blocks.push(block);
        }
    }

    /// As [`Position::settle`], until only `spared` moves are open. Returns the steps that it took.
    pub(super) fn settle(
        &mut self,
        position: &Position,
        open: &mut MoveSet,
        spared: MoveSet,
        used: &mut Vec<(Edge, MoveSet)>,
    ) -> usize {
        let (mut steps, mut latest) = (0, self.latest);
        let mut is_done_by = |index: usize, open: &mut MoveSet| {
            if position.settle(self.get(index), open, used) {
                latest = index;
            }
            *open & !spared == 0
        };
        let loose = (BLOCK * self.blocks.len()..self.ends.len()).rev();
        steps += 2 * loose.len();
        if !self.ends.is_empty()
            && ![self.latest].into_iter().chain(loose).any(|it| is_done_by(it, open))
        {
            for (number, block) in self.blocks.iter().enumerate().rev() {
                let mut left = u64::MAX;
                for chunk in block.chunks(8) {
                    let is_false =
                        |edge| u64::from(position.word(edge) & *open & !spared == 0).wrapping_neg();
                    left = chunk
                        .iter()
                        .fold(left, |left, &(edge, set)| left & !(set & is_false(edge)));
                    steps += 4;
                    if left == 0 {
                        break;
                    }
                }
                if ones(left).any(|at| is_done_by(BLOCK * number + at, open)) {
                    break;
                }
            }
        }
        self.latest = latest;
        steps
    }
}
