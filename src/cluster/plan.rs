//! Which jobs a folder gets, and in what order.
//!
//! The whole formula comes first, so that no number of workers is slower than one. Its rivals
//! follow: the same formula for the engines to which `auto` gives only a share of its time. Then come
//! the cubes. A game has no rivals, since game search has nearly all the time anyway.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::job::{Mark, Whole};
use crate::engine::Engine;
use crate::instance::Body;
use crate::limits::{Budget, Stop};
use crate::logic::{Lit, PrenexCircuit};
use crate::portfolio::cubes::{ByMoves, Tree, by_moves, divide};

const RIVALS: [Engine; 4] = [Engine::Expansion, Engine::Bdd, Engine::Abstraction, Engine::Cdcl];

pub(super) struct Plan {
    pub(super) tree: Tree,
    /// What the cubes are cubes of, if not of the formula as it was given.
    pub(super) simplified: Option<PrenexCircuit>,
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
) -> Result<Plan, Stop> {
    let whole = (Tree::ROOT, Engine::Auto);
    let only_whole = Plan { tree: Tree::default(), simplified: None, jobs: vec![whole] };
    if count == 1 {
        return Ok(only_whole);
    }
    let (tree, simplified, nodes) = match by_moves(body, qbf, count - 1, budget)? {
        Some(ByMoves { qbf, tree, jobs }) => (tree, Some(qbf), jobs),
        None => {
            let tree = divide(qbf, count - 1 - RIVALS.len().min(count / 2), budget)?;
            let leaves = tree.jobs().into_iter().filter(|&node| node != Tree::ROOT).collect();
            (tree, None, leaves)
        }
    };
    if tree.value().is_some() {
        // Scripts should not have to deal with a folder without jobs.
        return Ok(only_whole);
    }
    let rivals = RIVALS.iter().take(if simplified.is_some() { 0 } else { count - 1 - nodes.len() });
    let mut jobs = vec![whole];
    jobs.extend(rivals.map(|&engine| (Tree::ROOT, engine)));
    jobs.extend(nodes.into_iter().map(|node| (node, Engine::Auto)));
    Ok(Plan { tree, simplified, jobs })
}

/// The root's job is the formula as it was given.
pub(super) fn cube_of(tree: &Tree, node: usize) -> Vec<Lit> {
    if node == Tree::ROOT { Vec::new() } else { tree.cube(node) }
}

/// Gives each job a name and a mark that no other job of the folder has and, drawn from the
/// formula's fingerprint and the cube, hardly any job of another folder.
pub(super) fn name(Plan { tree, jobs, .. }: &Plan, whole: Whole<'_>) -> Vec<Planned> {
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
