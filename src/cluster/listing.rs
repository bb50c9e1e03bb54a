//! Which jobs a folder gets, and in what order.
//!
//! The whole formula comes first, so that no number of workers is slower than one. Its rivals
//! follow: the same formula for the engines to which `auto` gives only a share of its time. Then come
//! the cubes. A game has no rivals, since game search has nearly all the time anyway.

use std::hash::BuildHasher;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::job::{Mark, Whole};
use crate::engine::Engine;
use crate::engine::game::{Opening, Position};
use crate::instance::Body;
use crate::limits::{Budget, Stop};
use crate::logic::{Extent, Lit, Outcome, PrenexCircuit};
use crate::portfolio::cubes::{Base, ByMoves, Order, Plan, Tree, by_moves, divide};

const RIVALS: [Engine; 4] = [Engine::Expansion, Engine::Bdd, Engine::Abstraction, Engine::Cdcl];

pub(super) struct Listing {
    pub(super) tree: Tree,
    /// What the cubes are cubes of, if not of the formula as it was given.
    pub(super) simplified: Option<Arc<PrenexCircuit>>,
    /// A node and an engine for each job.
    jobs: Vec<(usize, Engine)>,
}

pub(super) struct Planned {
    pub(super) node: usize,
    pub(super) engine: Engine,
    pub(super) file: String,
    pub(super) mark: Mark,
}

/// At most `count` jobs. `qbf` is `body` as a circuit.
pub(super) fn choose(
    body: &Body,
    qbf: &PrenexCircuit,
    count: usize,
    budget: &Budget,
) -> Result<Listing, Stop> {
    let whole = (Tree::ROOT, Engine::Auto);
    let only_whole = Listing { tree: Tree::default(), simplified: None, jobs: vec![whole] };
    if count == 1 {
        return Ok(only_whole);
    }
    let (mut plan, simplified) = match of_game(body, count - 1, budget)? {
        Some((plan, qbf)) => (plan, Some(qbf)),
        None => {
            let tree = divide(qbf, count - 1 - RIVALS.len().min(count / 2), budget)?;
            let leaves = tree.jobs().into_iter().filter(|&node| node != Tree::ROOT);
            (Plan::listing(tree, leaves), None)
        }
    };
    if plan.is_over() {
        // Scripts should not have to deal with a folder without jobs.
        return Ok(only_whole);
    }
    let nodes = Vec::from_iter(std::iter::from_fn(|| Some(plan.next_job(Duration::ZERO)?.node)));
    let rivals = RIVALS.iter().take(if simplified.is_some() { 0 } else { count - 1 - nodes.len() });
    let mut jobs = vec![whole];
    jobs.extend(rivals.map(|&engine| (Tree::ROOT, engine)));
    jobs.extend(nodes.into_iter().map(|node| (node, Engine::Auto)));
    Ok(Listing { tree: plan.tree().clone(), simplified, jobs })
}

/// At most `count` jobs by whole moves, and what they are cubes of. `None` if `body` is no game for game
/// search, or has more first moves.
///
/// A job's result cannot be carried back, so each job comes after a whole first move, and that comes with
/// what it stands for in the input's first block.
fn of_game(
    body: &Body,
    count: usize,
    budget: &Budget,
) -> Result<Option<(Plan, Arc<PrenexCircuit>)>, Stop> {
    let base = Base::of(body, true, budget)?;
    let (Some(mut opening), Some(block)) =
        (Opening::of(&base.qbf, budget)?, body.outermost_block())
    else {
        return Ok(None);
    };
    let ByMoves { mut tree, mut jobs, first_turns } = opening.with_guide(budget, |guide| {
        let (start, steps) = (Position::default(), guide.opening_steps());
        by_moves(guide, Order { start, steps, count, evidence: Extent::Move }, budget)
    })?;
    let replies = FxHashSet::from_iter(&first_turns[usize::from(!block.quantifier.goal())]);
    for &&node in &replies {
        let mut played = Outcome::with_move(block.quantifier.goal(), tree.cube(node));
        base.carry_back(&mut played);
        tree.force(node, &played.strategy.first_move(&block.vars));
    }
    for node in std::mem::take(&mut jobs) {
        let is_after_first_move = tree.path_to_root(node).any(|above| replies.contains(&above));
        match is_after_first_move {
            true => jobs.push(node),
            false if tree.has_parts(node) => tree.set_position(node, None),
            false => return Ok(None),
        }
    }
    Ok((jobs.len() <= count).then(|| (Plan::laid_out(base.qbf.clone(), tree, &jobs), base.qbf)))
}

/// The root's job is the formula as it was given.
pub(super) fn cube_of(tree: &Tree, node: usize) -> Vec<Lit> {
    if node == Tree::ROOT { Vec::new() } else { tree.cube(node) }
}

/// Gives each job a name and a mark that no other job of the folder has and, drawn from the
/// formula's fingerprint and the cube, hardly any job of another folder.
pub(super) fn name(Listing { tree, jobs, .. }: &Listing, whole: Whole<'_>) -> Vec<Planned> {
    let (digits, fingerprint) = (jobs.len().to_string().len(), whole.fingerprint());
    let mut taken = FxHashSet::default();
    let planned = |(index, &(node, engine)): (usize, &(usize, Engine))| {
        let seed = FxBuildHasher.hash_one((fingerprint, cube_of(tree, node), engine));
        let mut rng = fastrand::Rng::with_seed(seed);
        let file = format!("{:0digits$}-{:08x}.{}", index + 1, rng.u32(..), whole.format());
        Planned { node, engine, file, mark: Mark::draw(&mut rng, jobs.len(), &mut taken) }
    };
    jobs.iter().enumerate().map(planned).collect()
}
