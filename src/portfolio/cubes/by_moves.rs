//! Cuts a game into jobs by whole moves, as game search sees them after simplifying.
//!
//! Moves that lose at once get no job, and moves that lead to one position get one. If the moves are
//! well ordered, the winner needs only the first in each position (Knuth and Moore's minimal tree,
//! 1975). So the positions where one of the players has kept to the first are opened first.
//!
//! Invariant: each node has the value of the simplified circuit under its cube. Each first move
//! comes with what it stands for in the input's first block.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::super::form::Form;
use super::Tree;
use crate::engine::game::{Opening, Position, Prospect};
use crate::instance::Body;
use crate::limits::{Budget, Stop};
use crate::logic::{Extent, Lit, Outcome, PrenexCircuit, Quantifier};

/// How many moves deeper one step down the order of moves counts.
const DEVIATION_COST: usize = 2;

pub(crate) struct ByMoves {
    /// What the cubes are cubes of.
    pub(crate) qbf: PrenexCircuit,
    pub(crate) tree: Tree,
    /// The nodes that are worth a job, in the order most likely to settle the game.
    pub(crate) jobs: Vec<usize>,
}

#[derive(Clone, Default)]
struct Waiting {
    node: usize,
    position: Position,
    /// The choices on the way, and for each player how far down their orders.
    choices: usize,
    deviations: [usize; 2],
    /// Whether only the first player has moved so far.
    is_first_move: bool,
}

impl Waiting {
    fn rank(&self) -> usize {
        self.choices + DEVIATION_COST * self.deviations[0].min(self.deviations[1])
    }
}

/// At most `count` jobs. `None` if `body` is no game for game search, or has more first moves. `qbf` is
/// `body` as a circuit.
pub(crate) fn by_moves(
    body: &Body,
    qbf: &PrenexCircuit,
    count: usize,
    budget: &Budget,
) -> Result<Option<ByMoves>, Stop> {
    let gates = match body {
        Body::Cnf(cnf) => Form::new(cnf.clone()).recovered(budget)?,
        _ => Form::new(qbf.clone()),
    };
    let gates = gates.simplified(Extent::Move, budget)?;
    let opening = Opening::of(&gates, budget)?;
    if !opening.suits_search(budget) {
        return Ok(None);
    }
    let Some(block) = body.outermost_block() else { return Ok(None) };
    let mut guide = opening.guide(budget)?;
    let (mut tree, mut jobs) = (Tree::default(), Vec::new());
    let mut nodes = vec![Waiting { is_first_move: true, ..Waiting::default() }];
    let mut queue = BinaryHeap::from([Reverse((false, 0, 0))]);
    while let Some(Reverse((.., index))) = queue.pop() {
        let mut here = nodes[index].clone();
        if !tree.matters(here.node) {
            continue;
        }
        let (player, moves) = match guide(&here.position)? {
            Prospect::Moves(player, moves) => (player, moves),
            Prospect::Decided(value) => {
                tree.record(here.node, value);
                continue;
            }
        };
        if here.is_first_move && player != block.quantifier {
            let played = Outcome::with_move(block.quantifier.goal(), tree.cube(here.node));
            let in_the_input = gates.decide(|_| Ok(played))?;
            tree.force(here.node, &in_the_input.strategy.first_move(&block.vars));
            here.is_first_move = false;
        }
        if moves.len() > 1 {
            let is_job = !here.is_first_move && here.node != Tree::ROOT;
            jobs.extend(is_job.then_some((here.rank(), here.node)));
            if jobs.len() + queue.len() + moves.len() > count {
                if here.is_first_move {
                    return Ok(None);
                }
                continue;
            }
        }
        let leaves =
            branch(&mut tree, here.node, player, Vec::from_iter(moves.iter().map(|m| &m.0[..])));
        let is_choice = usize::from(moves.len() > 1);
        for (place, (node, (_, position))) in leaves.into_iter().zip(moves).enumerate() {
            let mut next = Waiting { node, position, choices: here.choices + is_choice, ..here };
            next.deviations[usize::from(player.goal())] += place;
            queue.push(Reverse((!next.is_first_move, next.rank(), nodes.len())));
            nodes.push(next);
        }
    }
    jobs.sort_by_key(|&(rank, _)| rank);
    let jobs = jobs.into_iter().map(|(_, node)| node).filter(|&node| tree.matters(node)).collect();
    Ok(Some(ByMoves { qbf: (*gates).clone(), tree, jobs }))
}

/// Splits `node` until each of `moves` has a leaf, and returns those.
fn branch(tree: &mut Tree, node: usize, player: Quantifier, moves: Vec<&[Lit]>) -> Vec<usize> {
    let mut leaves = vec![node; moves.len()];
    let mut open = vec![(node, Vec::from_iter(0..moves.len()))];
    while let Some((node, group)) = open.pop() {
        let first = moves[group[0]];
        match (0..first.len()).find(|&at| group.iter().any(|&m| moves[m][at] != first[at])) {
            None => {
                tree.force(node, first);
                leaves[group[0]] = node;
            }
            Some(at) => {
                let (high, low) = group.iter().partition(|&&m| moves[m][at].is_positive());
                open.extend(tree.split(node, first[at].var(), player).into_iter().zip([low, high]));
            }
        }
    }
    leaves
}
