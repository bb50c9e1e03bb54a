//! The automata of a game with few cells, made ready for sets of positions.
//!
//! A *state* is a factor together with a cell at which it can enter a layer, and which ∃ has not lost. A
//! position has one state of each factor. The moves of a layer are bits of one word.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::automata::{Automata, Cell, TRUE};
use crate::limits::{Budget, Stop};
use crate::logic::Quantifier;

pub(super) type MoveSet = u64;
/// Numbered within its layer.
pub(super) type State = u16;

/// Some moves, and the state of the next layer that they lead to.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) moves: MoveSet,
    pub(super) target: State,
}

#[derive(Clone, Copy)]
pub(super) struct Exits {
    /// Its arcs, of which the first has the most moves.
    start: u32,
    end: u32,
    pub(super) factor: u16,
    /// The moves after which ∃ has lost the factor. They have no arc.
    pub(super) losing: MoveSet,
    /// The moves after which the factor does not read the next layer.
    pub(super) skipping: MoveSet,
}

pub(super) struct Stage {
    pub(super) player: Quantifier,
    pub(super) all: MoveSet,
    /// For each state.
    pub(super) exits: Vec<Exits>,
    pub(super) cells: Vec<Cell>,
    arcs: Vec<Arc>,
    /// How many states the next layer has.
    pub(super) targets: usize,
}

impl Stage {
    #[inline]
    pub(super) fn arcs(&self, exits: &Exits) -> &[Arc] {
        &self.arcs[exits.start as usize..exits.end as usize]
    }

    pub(super) fn size(&self) -> usize {
        self.exits.len() + self.arcs.len()
    }

    /// One for each layer; in the first, factor `i` is in state `i`. `None` if a layer has more than
    /// `most` states or than 64 moves, or if the game needs no search.
    pub(super) fn all_of(
        automata: &Automata,
        most: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<Stage>>, Stop> {
        debug_assert!(most <= usize::from(State::MAX));
        let Automata { layers, start, layer_of, .. } = automata;
        if layers.is_empty()
            || start.len() > most
            || start.iter().any(|&cell| automata.is_lost(cell))
            || layers.iter().any(|layer| layer.words() > 1)
        {
            return Ok(None);
        }
        let mut states: IndexSet<(u16, Cell), FxBuildHasher> =
            (0..).zip(start.iter().copied()).collect();
        let mut stages = Vec::new();
        for (index, layer) in layers.iter().enumerate() {
            budget.spend(4 * states.len() * layer.moves())?;
            let (mut next, mut exits, mut arcs) =
                (IndexSet::default(), Vec::new(), Vec::<Arc>::new());
            for &(factor, cell) in &states {
                let (start, mut losing, mut skipping) = (arcs.len(), 0, 0);
                for choice in 0..layer.moves() {
                    let successor = layer.successor(cell, choice);
                    if automata.is_lost(successor) {
                        losing |= 1 << choice;
                        continue;
                    }
                    let skips =
                        successor == TRUE || layer_of[successor as usize] as usize > index + 1;
                    skipping |= MoveSet::from(skips) << choice;
                    let target = next.insert_full((factor, successor)).0 as State;
                    match arcs[start..].iter_mut().find(|arc| arc.target == target) {
                        Some(arc) => arc.moves |= 1 << choice,
                        None => arcs.push(Arc { moves: 1 << choice, target }),
                    }
                }
                if next.len() > most {
                    return Ok(None);
                }
                assert!(arcs.len() > start, "a cell that is not lost has a move that keeps it so");
                arcs[start..].sort_by_key(|arc| std::cmp::Reverse(arc.moves.count_ones()));
                let (start, end) = (start as u32, arcs.len() as u32);
                exits.push(Exits { start, end, factor, losing, skipping });
            }
            let all = MoveSet::MAX >> (64 - layer.moves());
            let cells = states.iter().map(|&(_, cell)| cell).collect();
            stages.push(Stage {
                player: layer.player,
                all,
                exits,
                cells,
                arcs,
                targets: next.len(),
            });
            states = next;
        }
        Ok(Some(stages))
    }
}
