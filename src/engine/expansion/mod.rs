//! Counter-example guided recursive expansion (as in RAReQS), on gates.
//!
//! The player of a block keeps a tree of the opponent's counter-moves, with a copy of its own later
//! blocks after each, and one SAT solver that must win the matrix along every branch. A candidate
//! move is tested by solving the rest of the game; a refutation adds a branch. Invariant: the tree
//! is a weaker opponent than the real one, so a player who loses against it has lost.
//!
//! Outer moves are assumptions, so a tree serves every position; copies of the matrix share their
//! equal gates.

mod learning;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::play::{Board, Player};
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Edge, Level, Outcome, Prefix, PrenexCircuit, Var};
use crate::preprocess::knob;
use crate::sat::Calls;
use crate::stats::Counter;
use learning::Samples;

/// The copies of one later block that answer a sequence of counter-moves.
#[derive(Default)]
struct Branch {
    copies: Vec<Var>,
    /// The branch, by its index, after each counter-move.
    children: FxHashMap<Vec<bool>, usize>,
}

struct Tree {
    player: Player,
    /// The first is the root, which plays on the block itself.
    branches: Vec<Branch>,
    samples: Samples,
}

struct Expansion {
    board: Board,
    /// The variables that occur, by level.
    blocks: Vec<Vec<Var>>,
    /// Where each of them stands in its block.
    positions: Vec<usize>,
    trees: Vec<Option<Tree>>,
    solver_bytes: usize,
    /// An inner tree with more branches starts afresh, and the limit grows.
    max_branches: usize,
}

/// The value and the first move. A refuted expansion holds no strategy.
pub(crate) fn solve(qbf: &PrenexCircuit, budget: &Budget) -> Result<Outcome, Stop> {
    let board = Board::new(qbf, budget)?;
    let mut blocks = vec![Vec::new(); board.prefix.innermost_level() as usize + 1];
    let mut positions = vec![0; qbf.prefix.len()];
    for (var, _) in qbf.prefix.vars().zip(qbf.used_vars()).filter(|&(_, used)| used) {
        let block = &mut blocks[board.prefix.level(var) as usize];
        positions[var.index()] = block.len();
        block.push(var);
    }
    blocks.truncate(board.level(board.output) as usize + 1);
    let first = usize::from(blocks[0].is_empty() && blocks.len() > 1);
    let trees = blocks.iter().map(|_| None).collect();
    let mut search = Expansion {
        board,
        blocks,
        positions,
        trees,
        solver_bytes: 0,
        max_branches: knob("EMAX", 1000000),
    };
    let value = search.wins(first)? == Prefix::quantifier_at(first as Level).goal();
    Ok(Outcome::with_move(value, qbf.prefix.vars().map(|var| var.lit(search.board.value(var)))))
}

impl Expansion {
    /// Whether the player of `level` wins after the moves before it. If so, the move is on the board.
    fn wins(&mut self, level: usize) -> Result<bool, Stop> {
        let mut tree = match self.trees[level].take() {
            Some(tree) if tree.branches.len() <= self.max_branches => tree,
            Some(tree) => {
                self.solver_bytes -= tree.player.bytes();
                self.max_branches += 1;
                self.new_tree(level)?
            }
            None => self.new_tree(level)?,
        };
        let wins = deeper(|| self.search(level, &mut tree))?;
        self.trees[level] = Some(tree);
        Ok(wins)
    }

    fn new_tree(&mut self, level: usize) -> Result<Tree, Stop> {
        let is_outermost = self.blocks[..level].iter().all(Vec::is_empty);
        let calls = match knob("ELONG", 1) {
            0 => Calls::Short,
            1 if !is_outermost => Calls::Short,
            _ => Calls::Long,
        };
        let player = Player::new(level as Level..=level as Level, calls, &self.board.budget);
        let root = Branch { copies: self.blocks[level].clone(), ..Branch::default() };
        let mut tree = Tree { player, branches: vec![root], samples: Samples::default() };
        if level + 1 == self.blocks.len() {
            self.require(&mut tree, self.goal(level))?;
        }
        Ok(tree)
    }

    fn goal(&self, level: usize) -> Edge {
        self.board.output.negate_if(!Prefix::quantifier_at(level as Level).goal())
    }

    fn search(&mut self, level: usize, tree: &mut Tree) -> Result<bool, Stop> {
        while tree.player.try_move(&mut self.board)? {
            if level + 1 == self.blocks.len() || !self.wins(level + 1)? {
                return Ok(true);
            }
            tree.samples.record(&self.board, &self.blocks[level], &self.blocks[level + 1]);
            let path = self.new_path(level, tree)?;
            self.refine(level, tree, &path, None)?;
            if let Some(functions) = tree.samples.learn(&mut self.board, &self.blocks[level])? {
                let path = self.fresh_path(level, tree);
                self.refine(level, tree, &path, Some(&functions))?;
            }
        }
        Ok(false)
    }

    /// Lets the opponent, who wins, play against the tree until a counter-move is new, and grows
    /// the tree from there along the opponent's latest moves. Returns the branches on the way.
    fn new_path(&mut self, level: usize, tree: &mut Tree) -> Result<Vec<usize>, Stop> {
        let mut path = vec![0];
        for reply in (level + 1..self.blocks.len()).step_by(2) {
            let counter_move: Vec<bool> =
                self.blocks[reply].iter().map(|&var| self.board.value(var)).collect();
            let (parent, unused) = (path[path.len() - 1], tree.branches.len());
            let child = *tree.branches[parent].children.entry(counter_move).or_insert(unused);
            path.push(child);
            if child == unused {
                self.add_branch(level, tree, reply + 1);
            } else if reply + 2 < self.blocks.len() {
                let own = self.blocks[reply + 1].iter().zip(&tree.branches[child].copies);
                let answer: Vec<_> =
                    own.map(|(&var, &copy)| (var, self.board.value(copy))).collect();
                let answered = (reply + 1) as Level;
                self.board.play(answered..=answered, answer.into_iter());
                let refuted = self.wins(reply + 2)?;
                debug_assert!(refuted, "a winning counter-move wins against every answer");
            }
        }
        Ok(path)
    }

    /// Branches that no counter-move leads to, for a counter-function.
    fn fresh_path(&mut self, level: usize, tree: &mut Tree) -> Vec<usize> {
        let later = (level + 2..=self.blocks.len()).step_by(2);
        [0].into_iter().chain(later.map(|block| self.add_branch(level, tree, block))).collect()
    }

    fn add_branch(&mut self, level: usize, tree: &mut Tree, block: usize) -> usize {
        let len = self.blocks.get(block).map_or(0, Vec::len);
        let copies = (0..len).map(|_| self.board.new_var(level as Level)).collect();
        tree.branches.push(Branch { copies, ..Branch::default() });
        tree.branches.len() - 1
    }

    /// Requires the matrix along `path` against the opponent's moves on the board, or in the next
    /// block against `functions`.
    fn refine(
        &mut self,
        level: usize,
        tree: &mut Tree,
        path: &[usize],
        functions: Option<&[Edge]>,
    ) -> Result<(), Stop> {
        self.board.budget.count(Counter::Refinements, 1);
        let (goal, positions) = (self.goal(level), &self.positions);
        let instance = self.board.substitute(goal, level as Level + 1, |board, var| {
            let (distance, position) =
                (board.prefix.level(var) as usize - level, positions[var.index()]);
            match functions {
                Some(functions) if distance == 1 => functions[position],
                _ if distance % 2 == 1 => Edge::constant(board.value(var)),
                _ => board.input(tree.branches[path[distance / 2]].copies[position]),
            }
        })?;
        self.require(tree, instance)
    }

    fn require(&mut self, tree: &mut Tree, edge: Edge) -> Result<(), Stop> {
        let before = tree.player.bytes();
        tree.player.require(&self.board, edge)?;
        self.solver_bytes += tree.player.bytes() - before;
        self.board.budget.hold(self.solver_bytes + self.board.bytes());
        Ok(())
    }
}
