//! Counter-example guided recursive expansion, as in RAReQS (Janota, Klieber, Marques-Silva and
//! Clarke, 2012), on gates and with the learned counter-functions of QFUN (Janota, 2018).
//!
//! The player of a block keeps a tree of the opponent's counter-moves, with a copy of its own later
//! blocks after each, and one SAT solver that must win the matrix along every branch. A candidate
//! move is tested by solving the rest of the game; a refutation adds a branch. Invariant: the tree
//! is a weaker opponent than the real one, so a player who loses against it has lost.
//!
//! RAReQS solves each expansion by a recursive call. Ours keeps one tree for each block: outer
//! moves are assumptions, so a tree serves every position. Copies of the matrix share their equal
//! gates.

mod branch;
mod decision;
pub(crate) mod dependent;
mod equalities;
mod learning;
mod refuted;
mod routes;
mod strategy;
#[cfg(test)]
mod tests;
mod tuning;
mod whole;

use rustc_hash::FxHashMap;

use super::play::{Board, Player};
use super::{Call, Procedure, Solve, WarmSearch};
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Circuit, Edge, Extent, Level, Outcome, Prefix, PrenexCircuit, Var};
use crate::sat::Calls;
use crate::stats::Counter;
use branch::Branch;
use equalities::Equalities;
use learning::Samples;
use refuted::Refuted;

struct Tree {
    player: Player,
    level: usize,
    /// Parents come first. The root plays on the block itself.
    branches: Vec<Branch>,
    /// Each branch by its parent and reply.
    children: FxHashMap<(usize, Vec<Edge>), usize>,
    samples: Samples,
    equalities: Equalities,
}

struct Expansion {
    board: Board,
    /// The variables that occur, by level.
    blocks: Vec<Vec<Var>>,
    /// Where each of them stands in its block.
    positions: Vec<usize>,
    trees: Vec<Option<Tree>>,
    solver_bytes: usize,
}

pub(super) const PROCEDURE: Procedure = Procedure::new(Solve::Gates(solve), tuning::KNOBS)
    .warm(|qbf, budget| Ok(Box::new(Expansion::new(qbf, budget)?)))
    .with_dependencies(dependent::solve);

/// Every move of one player at once, in place of those that refute a candidate.
pub(crate) const WHOLE: Solve = Solve::Gates(whole::solve);

fn solve(qbf: &PrenexCircuit, call: Call<'_>) -> Result<Outcome, Stop> {
    let Call { request, budget, .. } = call;
    let mut search = Expansion::new(qbf, budget)?;
    let first = usize::from(search.blocks[0].is_empty() && search.blocks.len() > 1);
    let opener_wins = search.wins(first)?;
    let winner = Prefix::quantifier_at(first as Level + Level::from(!opener_wins));

    let Expansion { board, blocks, mut trees, .. } = search;
    let (opening, loser) =
        if opener_wins { (&blocks[first][..], first + 1) } else { (&[][..], first) };
    let opening = Vec::from_iter(opening.iter().map(|&var| var.lit(board.value(var))));
    if request.evidence < Extent::Strategy {
        return Ok(Outcome::with_move(winner.goal(), opening));
    }
    call.report_decided();
    let branches = &trees.drain(..).nth(loser).flatten().map_or(Vec::new(), |tree| tree.branches);
    let (circuit, blocks) = (&*board.circuit, &blocks[loser..]);
    let refuted = Refuted { qbf, circuit, branches, blocks, opening: &opening, winner };
    Ok(Outcome::with_strategy(winner.goal(), refuted.strategy(call)?))
}

impl WarmSearch for Expansion {
    fn first_move(
        &mut self,
        circuit: &Circuit,
        conditions: &[Edge],
    ) -> Result<Result<Outcome, Vec<usize>>, Stop> {
        let (conditions, mut tree) = (self.board.import(circuit, conditions)?, self.take_tree(0)?);
        tree.player.require_for_now(&self.board, &conditions)?;
        let wins = self.search(&mut tree)?;
        let player = &mut self.trees[0].insert(tree).player;
        Ok(if wins { Ok(self.board.won_by_first_move()) } else { Err(player.failed_conditions()) })
    }
}

impl Expansion {
    fn new(qbf: &PrenexCircuit, budget: &Budget) -> Result<Expansion, Stop> {
        let board = Board::new(qbf, budget)?;
        let mut blocks = vec![Vec::new(); board.prefix.innermost_level() as usize + 1];
        let mut positions = vec![0; qbf.prefix.len()];
        for (var, _) in qbf.prefix.vars().zip(qbf.used_vars()).filter(|&(_, used)| used) {
            let block = &mut blocks[board.prefix.level(var) as usize];
            positions[var.index()] = block.len();
            block.push(var);
        }
        blocks.truncate(board.level(board.output) as usize + 1);
        let trees = blocks.iter().map(|_| None).collect();
        Ok(Expansion { board, blocks, positions, trees, solver_bytes: 0 })
    }

    /// Whether the player of `level` wins after the moves before it. If so, the move is on the board.
    fn wins(&mut self, level: usize) -> Result<bool, Stop> {
        let mut tree = self.take_tree(level)?;
        let wins = deeper(|| self.search(&mut tree))?;
        self.trees[level] = Some(tree);
        Ok(wins)
    }

    fn take_tree(&mut self, level: usize) -> Result<Tree, Stop> {
        if let Some(tree) = self.trees[level].take() {
            return Ok(tree);
        }
        let is_outermost = self.blocks[..level].iter().all(Vec::is_empty);
        // Simplifying pays where there are copies to eliminate, or just one call.
        let copied: usize = self.blocks[level..].iter().step_by(2).skip(1).map(Vec::len).sum();
        let gates_each = tuning::GATES_PER_COPY.of(&self.board.budget);
        let simplifies =
            level + 1 == self.blocks.len() || gates_each * copied > self.board.circuit.len();
        let calls = if is_outermost && simplifies { Calls::Long } else { Calls::Short };
        let copies = self.blocks[level].clone();
        let mut tree = Tree {
            player: Player::new(level as Level..=level as Level, calls, &self.board.budget),
            level,
            branches: vec![Branch {
                parent: 0,
                depth: 0,
                reply: Vec::new(),
                copies,
                instance: Edge::TRUE,
            }],
            children: FxHashMap::default(),
            samples: Samples::default(),
            equalities: Equalities::default(),
        };
        if level + 1 == self.blocks.len() {
            self.require_leaf(&mut tree, 0)?;
        }
        Ok(tree)
    }

    fn search(&mut self, tree: &mut Tree) -> Result<bool, Stop> {
        let level = tree.level;
        while tree.player.try_move(&mut self.board)? {
            if level + 1 == self.blocks.len() || !self.wins(level + 1)? {
                return Ok(true);
            }
            let copying = self.copying_reply(tree)?;
            if copying.is_none() {
                tree.samples.record(&self.board, &self.blocks[level], &self.blocks[level + 1]);
            }
            // In a deeper tree, only a reply that is new to its branch is sure to refute the move.
            if copying.is_none() || level + 3 < self.blocks.len() {
                let (parent, reply) = self.new_reply(tree)?;
                self.grow(tree, parent, reply)?;
            }
            if let Some(functions) = copying {
                self.board.budget.count(Counter::LearnedFunctions, 1);
                self.grow(tree, 0, functions)?;
            }
            if let Some(functions) = tree.samples.learn(&mut self.board, &self.blocks[level])? {
                self.grow(tree, 0, functions)?;
            }
        }
        Ok(false)
    }

    fn move_on_board(&self, level: usize) -> Vec<Edge> {
        self.blocks[level].iter().map(|&var| Edge::constant(self.board.value(var))).collect()
    }

    /// The opponent's winning move as functions that copy from the moves before, unless the tree has it.
    fn copying_reply(&mut self, tree: &mut Tree) -> Result<Option<Vec<Edge>>, Stop> {
        let winner = self.trees[tree.level + 1].as_ref().expect("the opponent has just played");
        let (goals, level) = (winner.branches.iter().map(|it| it.instance), winner.level as Level);
        let copies = tree.equalities.find(&mut self.board, goals, level)?;
        let constants = self.move_on_board(winner.level);
        let own = self.blocks[winner.level].iter().zip(&constants);
        let reply = Vec::from_iter(own.map(|(var, constant)| *copies.get(var).unwrap_or(constant)));
        Ok((reply != constants && !tree.children.contains_key(&(0, reply.clone())))
            .then_some(reply))
    }

    /// Lets the opponent, who wins, play against the tree until a counter-move is new to a branch.
    fn new_reply(&mut self, tree: &Tree) -> Result<(usize, Vec<Edge>), Stop> {
        let (mut level, mut step) = (tree.level + 1, (0, self.move_on_board(tree.level + 1)));
        while let Some(&branch) = tree.children.get(&step) {
            let own = self.blocks[level + 1].iter().zip(&tree.branches[branch].copies);
            let answer: Vec<_> = own.map(|(&var, &copy)| (var, self.board.value(copy))).collect();
            self.board.play(level as Level + 1..=level as Level + 1, answer.into_iter());
            level += 2;
            let refuted = self.wins(level)?;
            debug_assert!(refuted, "a winning counter-move wins against every answer");
            step = (branch, self.move_on_board(level));
        }
        Ok(step)
    }

    /// Adds a branch, and continues it to a leaf along the opponent's latest moves.
    fn grow(
        &mut self,
        tree: &mut Tree,
        mut parent: usize,
        mut reply: Vec<Edge>,
    ) -> Result<(), Stop> {
        self.board.budget.count(Counter::Refinements, 1);
        loop {
            let depth = tree.branches[parent].depth + 1;
            let answer = tree.level + 2 * depth;
            debug_assert_eq!(reply.len(), self.blocks[answer - 1].len(), "a reply is a whole move");
            debug_assert!(
                reply.iter().all(|&edge| self.board.level(edge) as usize <= tree.level),
                "a counter-function reads only earlier moves"
            );
            let len = self.blocks.get(answer).map_or(0, Vec::len);
            let copies = (0..len).map(|_| self.board.new_var(tree.level as Level)).collect();
            self.solver_bytes += 2 * size_of_val(&reply[..]);
            tree.children.insert((parent, reply.clone()), tree.branches.len());
            tree.branches.push(Branch { parent, depth, reply, copies, instance: Edge::TRUE });
            parent = tree.branches.len() - 1;
            if answer + 1 >= self.blocks.len() {
                return self.require_leaf(tree, parent);
            }
            reply = self.move_on_board(answer + 1);
        }
    }

    fn require_leaf(&mut self, tree: &mut Tree, leaf: usize) -> Result<(), Stop> {
        let Tree { level, branches, player, .. } = tree;
        let mut path = vec![leaf; branches[leaf].depth + 1];
        for depth in (1..path.len()).rev() {
            path[depth - 1] = branches[path[depth]].parent;
        }
        let goal = self.board.output.negate_if(!Prefix::quantifier_at(*level as Level).goal());
        let instance = self.board.substitute(goal, *level as Level + 1, |board, var| {
            let distance = board.prefix.level(var) as usize - *level;
            let (branch, position) =
                (&branches[path[distance.div_ceil(2)]], self.positions[var.index()]);
            if distance % 2 == 1 {
                branch.reply[position]
            } else {
                board.input(branch.copies[position])
            }
        })?;
        debug_assert!(self.board.level(instance) as usize <= *level, "no later variable is left");
        branches[leaf].instance = instance;
        let before = player.bytes();
        player.require(&self.board, instance)?;
        self.solver_bytes += player.bytes() - before;
        self.board.budget.hold(self.solver_bytes + self.board.bytes());
        Ok(())
    }
}
