//! Cuts a game into jobs by whole moves, as game search sees them.
//!
//! Moves that lose at once get no job, and moves that lead to one position get one. If the moves are
//! well ordered, the winner needs only the first in each position (Knuth and Moore's minimal tree,
//! 1975). So the positions where one of the players has kept to the first are opened first.
//!
//! A whole strategy must answer the moves that lose at once too. For one, the tree has a leaf for every
//! assignment, and what the search knows is only a forecast.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::lookahead::Lookahead;
use super::tree::Tree;
use super::tuning;
use crate::engine::game::{Guide, Position, Prospect};
use crate::limits::{Budget, Stop};
use crate::logic::{Extent, Lit, Quantifier};

/// How many moves deeper one step down the order of moves counts.
const DEVIATION_COST: usize = 2;

/// What is asked of [`by_moves`].
pub(crate) struct Order {
    pub(crate) start: Position,
    /// The search of the start, before it is cut.
    pub(crate) steps: u64,
    /// The most jobs, unless the first choice has more moves.
    pub(crate) count: usize,
    pub(crate) evidence: Extent,
}

pub(crate) struct ByMoves {
    pub(crate) tree: Tree,
    /// The nodes that are worth a job, in the order most likely to settle the game.
    pub(crate) jobs: Vec<usize>,
    /// The first node on each path at which a player has the move, for ∀ and for ∃.
    pub(crate) first_turns: [Vec<usize>; 2],
}

#[derive(Clone, Default)]
struct Waiting {
    node: usize,
    position: Position,
    /// The choices on the way, and for each player how far down their orders.
    choices: usize,
    deviations: [usize; 2],
    has_moved: [bool; 2],
}

impl Waiting {
    fn rank(&self) -> usize {
        self.choices + DEVIATION_COST * self.deviations[0].min(self.deviations[1])
    }
}

pub(crate) fn by_moves(guide: &mut Guide, order: Order, budget: &Budget) -> Result<ByMoves, Stop> {
    let Order { start, steps, count, evidence } = order;
    let (mut tree, mut jobs) = (Tree::default(), Vec::new());
    let (mut first_turns, mut known) = ([Vec::new(), Vec::new()], guide.decide(&start, steps)?);
    let probing = 1 + (steps as f64 * tuning::PROBE_PART.of(budget)) as u64;
    let mut nodes = vec![Waiting { position: start, ..Waiting::default() }];
    let mut queue = BinaryHeap::from([Reverse((false, 0, 0))]);
    while let Some(Reverse((.., index))) = queue.pop() {
        let mut here = nodes[index].clone();
        if !tree.matters(here.node) {
            continue;
        }
        let has_room = |moves: usize| here.choices == 0 || jobs.len() + queue.len() + moves < count;
        let prospect = match known.take() {
            Some(value) => Prospect::Decided(value),
            None => match guide.prospect(&here.position, 0)? {
                Prospect::Moves(_, moves) if moves.len() > 1 && has_room(moves.len()) => {
                    guide.prospect(&here.position, probing)?
                }
                plain => plain,
            },
        };
        let (player, moves) = match prospect {
            Prospect::Moves(player, moves) => (player, moves),
            Prospect::Decided(value) if evidence == Extent::Strategy => {
                tree.set_forecast(here.node, Some(value));
                continue;
            }
            Prospect::Decided(value) => {
                let lits =
                    guide.rest_of_first_move(&here.position, Quantifier::winner_of(value))?;
                tree.force(here.node, &lits);
                tree.record(here.node, value);
                continue;
            }
        };
        let (side, is_choice) = (usize::from(player.goal()), moves.len() > 1);
        if !std::mem::replace(&mut here.has_moved[side], true) {
            first_turns[side].push(here.node);
        }
        let is_leaf = is_choice && !has_room(moves.len());
        if is_choice && here.node != Tree::ROOT {
            tree.set_position(here.node, Some(FxBuildHasher.hash_one(&here.position)));
            jobs.push((here.rank(), here.node));
        }
        if is_leaf {
            continue;
        }
        let lits = Vec::from_iter(moves.iter().map(|(lits, _)| &lits[..]));
        let is_complete = evidence == Extent::Strategy;
        let leaves = branch(&mut tree, here.node, player, &lits, is_complete, budget);
        for (place, (node, (_, position))) in leaves.into_iter().zip(moves).enumerate() {
            let choices = here.choices + usize::from(is_choice);
            let mut next = Waiting { node, position, choices, ..here };
            next.deviations[side] += place;
            queue.push(Reverse((next.has_moved == [true; 2], next.rank(), nodes.len())));
            nodes.push(next);
        }
    }
    jobs.sort_by_key(|&(rank, _)| rank);
    let jobs = jobs.into_iter().map(|(_, node)| node).filter(|&node| tree.matters(node)).collect();
    Ok(ByMoves { tree, jobs, first_turns })
}

/// Splits `node` until each of `moves` has a leaf, and returns those. If the tree `is_complete`, the
/// other assignments have leaves too.
fn branch(
    tree: &mut Tree,
    node: usize,
    player: Quantifier,
    moves: &[&[Lit]],
    is_complete: bool,
    budget: &Budget,
) -> Vec<usize> {
    let next_move = tuning::NEXT_MOVE.of(budget);
    let weight = |group: &[usize]| group.iter().map(|&at| next_move.powi(at as i32)).sum::<f64>();
    let mut leaves = vec![node; moves.len()];
    let mut open = vec![(node, Vec::from_iter(0..moves.len()), Vec::new())];
    while let Some((node, group, split)) = open.pop() {
        let Some(first) = group.first().map(|&at| moves[at]) else {
            tree.set_forecast(node, Some(!player.goal()));
            continue;
        };
        let differs = |&at: &usize| group.iter().any(|&other| moves[other][at] != first[at]);
        let left = || (0..first.len()).find(|at| is_complete && !split.contains(at));
        let Some(at) = (0..first.len()).find(differs).or_else(left) else {
            tree.force(node, first);
            leaves[group[0]] = node;
            continue;
        };
        let (high, low): (Vec<_>, _) = group.iter().partition(|&&it| moves[it][at].is_positive());
        let branches = tree.split(node, first[at].var(), player, weight(&high) / weight(&group));
        let split = [&split[..], &[at]].concat();
        open.extend(
            branches.into_iter().zip([low, high]).map(|(it, own)| (it, own, split.clone())),
        );
    }
    leaves
}

/// Settles the leaves with a forecast that propagation bears out, with the literals that win there.
/// `lookahead` is on the formula that `tree` is of.
pub(super) fn confirm_forecasts(tree: &mut Tree, lookahead: &mut Lookahead) -> Result<(), Stop> {
    for node in tree.jobs() {
        if tree.nodes()[node].forecast.is_some() && tree.matters(node) {
            lookahead.enter(&tree.cube(node))?;
            if let Some(value) = lookahead.propagate()? {
                tree.force(node, lookahead.forced());
                tree.record(node, value);
            }
        }
    }
    Ok(())
}
