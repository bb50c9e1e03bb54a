//! Miniscoping: the prefix as a tree.
//!
//! One player, the *holder*, needs all conjuncts of the goal. Conjuncts that share none of the
//! holder's variables from some level on are separate games from there, and the opponent picks a
//! move for each apart. So a scope of the holder has any number of children, and a scope of the
//! opponent has one.

use std::ops::RangeInclusive;

use crate::engine::play::Board;
use crate::limits::Stop;
use crate::logic::{Edge, Gate, Level, Prefix, Quantifier};
use crate::transform::components::Components;

pub(super) struct Scope {
    pub(super) owner: Quantifier,
    pub(super) levels: RangeInclusive<Level>,
    /// The conjuncts that end here.
    pub(super) conjuncts: Vec<Edge>,
    pub(super) children: Vec<usize>,
    /// What the owner wants of this scope and all below it.
    pub(super) goal: Edge,
    /// The number of scopes on the longest way down, this one not counted.
    pub(super) height: usize,
}

/// The scopes, children first; the last is the root, on level 0.
pub(super) fn build(board: &mut Board) -> Result<Vec<Scope>, Stop> {
    let holder = Quantifier::winner_of(!board.output.is_negated());
    let conjuncts = board.circuit.conjuncts(board.output.negate_if(!holder.goal()));
    let top = Prefix::level_for(holder, 0);
    let depth = Prefix::level_for(holder, board.level(board.output)) as usize + 1;

    // A wire ties its ends together from the level of the holder's innermost variable below it.
    let mut wires = vec![Vec::new(); depth];
    let mut ties: Vec<Option<Level>> = vec![None; board.circuit.len()];
    for node in board.circuit.cone(&conjuncts) {
        board.budget.spend(4 * board.circuit.operands(node).len())?;
        match board.circuit.gate(node) {
            Gate::Input(var) if board.prefix.quantifier(var) == holder => {
                ties[node] = Some(board.prefix.level(var));
            }
            Gate::Input(_) => {}
            Gate::And(operands) => {
                for operand in operands {
                    ties[node] = ties[node].max(ties[operand.node()]);
                    if let Some(level) = ties[operand.node()] {
                        wires[level as usize].push((node, operand.node()));
                    }
                }
            }
        }
    }
    let mut ending = vec![Vec::new(); depth];
    for conjunct in conjuncts {
        ending[Prefix::level_for(holder, board.level(conjunct)) as usize].push(conjunct);
    }

    let mut tree = Tree { board, scopes: Vec::new(), holder };
    let mut components = Components::new(ties.len());
    // The scopes without a parent yet, each with a node of its component.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for level in (top..depth as Level).rev().step_by(2) {
        let (wires, ending) = (&wires[level as usize], &ending[level as usize]);
        tree.board.budget.spend(4 * (wires.len() + open.len()))?;
        wires.iter().for_each(|&(gate, operand)| _ = components.join(gate, operand));
        let mut key = |node: usize| if level == top { 0 } else { components.find(node) };
        let mut groups: indexmap::IndexMap<usize, (Vec<Edge>, Vec<usize>)> = Default::default();
        let anchors = wires.iter().map(|&(gate, _)| gate).chain((level == top).then_some(0));
        anchors.for_each(|node| _ = groups.entry(key(node)).or_default());
        ending.iter().for_each(|&edge| groups.entry(key(edge.node())).or_default().0.push(edge));
        open.retain(|&(node, scope)| {
            groups.get_mut(&key(node)).map(|group| group.1.push(scope)).is_none()
        });
        for (node, (conjuncts, below)) in groups {
            open.push((node, tree.holder_scope(level, conjuncts, below)));
        }
    }
    if top > 0 {
        tree.opponent_scope(0, tree.scopes.len() - 1);
    }
    Ok(tree.scopes)
}

struct Tree<'a> {
    board: &'a mut Board,
    scopes: Vec<Scope>,
    holder: Quantifier,
}

impl Tree<'_> {
    fn holder_scope(&mut self, level: Level, conjuncts: Vec<Edge>, below: Vec<usize>) -> usize {
        let children: Vec<usize> =
            below.into_iter().map(|scope| self.opponent_scope(level + 1, scope)).collect();
        let inner = children.iter().map(|&child| !self.scopes[child].goal);
        let goal = self.board.and(conjuncts.iter().copied().chain(inner));
        let height = children.iter().map(|&child| self.scopes[child].height + 1).max().unwrap_or(0);
        let levels = level..=level;
        self.scopes.push(Scope { owner: self.holder, levels, conjuncts, children, goal, height });
        self.scopes.len() - 1
    }

    fn opponent_scope(&mut self, first_level: Level, child: usize) -> usize {
        let below = &self.scopes[child];
        debug_assert!(below.owner == self.holder && first_level < *below.levels.start());
        self.scopes.push(Scope {
            owner: !self.holder,
            levels: first_level..=below.levels.start() - 1,
            conjuncts: Vec::new(),
            children: vec![child],
            goal: !below.goal,
            height: below.height + 1,
        });
        self.scopes.len() - 1
    }
}
