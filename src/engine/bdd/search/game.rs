//! Game-tree search on positions: the recursion of `ex_elim` over a tuple of nodes, with the ∃/∀
//! case table in place of `integrate`.
//!
//! Before any move is searched, all are made, forced replies are played, and the results are
//! looked up. The rest are tried in this order: moves that skip the most layers, since they end the
//! game; then moves that have won most often.

use super::automata::{Automata, Cell, TRUE};
use super::table::{Key, Table};
use crate::limits::{Budget, Stop, deeper};
use crate::logic::Quantifier;
use crate::stats::Counter;

/// A position that is not decided by forced moves. Its cells are `start..end` of the stack.
#[derive(Clone, Copy)]
struct Position {
    start: usize,
    end: usize,
    layer: usize,
    key: Key,
}

/// A position after its forced moves.
enum Propagated {
    Decided(bool),
    Open(Position),
}

#[derive(Clone, Copy)]
struct Child {
    position: Position,
    choice: usize,
    rank: i64,
}

pub(super) struct Game {
    pub(super) automata: Automata,
    keys: Vec<Key>,
    table: Table,
    stack: Vec<Cell>,
    children: Vec<Child>,
    /// For each layer and move, its place in `history`, which like moves of like layers share.
    slots: Vec<Vec<u32>>,
    history: Vec<i64>,
    budget: Budget,
    /// What propagation has done since it was last spent.
    steps: usize,
    splits: usize,
    hits: usize,
}

impl Game {
    pub(super) fn new(automata: Automata, seed: u64, budget: &Budget) -> Game {
        let mut rng = fastrand::Rng::with_seed(seed);
        let keys = automata.layer_of.iter().map(|_| rng.u128(..)).collect();
        let (slots, kinds) = automata.history_slots();
        Game {
            automata,
            keys,
            table: Table::new(),
            stack: Vec::new(),
            children: Vec::new(),
            slots,
            history: vec![0; kinds],
            budget: budget.clone(),
            steps: 0,
            splits: 0,
            hits: 0,
        }
    }

    /// The value of the conjunction of `cells`.
    pub(super) fn value(&mut self, cells: &[Cell]) -> Result<bool, Stop> {
        let value = match self.set_up(cells) {
            Propagated::Decided(value) => Ok(value),
            Propagated::Open(position) => self.search(position),
        };
        self.report();
        value
    }

    /// The same, if it takes no search.
    pub(super) fn known_value(&mut self, cells: &[Cell]) -> Option<bool> {
        match self.set_up(cells) {
            Propagated::Decided(value) => Some(value),
            Propagated::Open(position) => self.table.get(position.key),
        }
    }

    fn set_up(&mut self, cells: &[Cell]) -> Propagated {
        if cells.iter().any(|&cell| self.automata.is_lost(cell)) {
            return Propagated::Decided(false);
        }
        self.children.clear();
        self.stack.clear();
        self.stack.extend(cells.iter().filter(|&&cell| cell != TRUE));
        self.propagate(0)
    }

    fn report(&mut self) {
        self.budget.count(Counter::Splits, std::mem::take(&mut self.splits));
        self.budget.count(Counter::CacheHits, std::mem::take(&mut self.hits));
        self.budget.hold(self.table.bytes() + self.automata.bytes());
    }

    /// Plays the forced moves in the position from `start` to the top of the stack.
    #[inline]
    fn propagate(&mut self, start: usize) -> Propagated {
        loop {
            let cells = &mut self.stack[start..];
            let Some(&first) = cells.iter().min() else { return Propagated::Decided(true) };
            debug_assert!(
                cells.iter().all(|&cell| !self.automata.is_lost(cell)),
                "only viable moves are made"
            );
            let index = self.automata.layer_of[first as usize] as usize;
            let layer = &self.automata.layers[index];
            let (mut count, mut choice) = (0, 0);
            self.steps += layer.words() * cells.len() / 8;
            for word in 0..layer.words() {
                let set = layer.viable(cells, word);
                count += set.count_ones() as usize;
                choice = if set == 0 { choice } else { 64 * word + set.trailing_zeros() as usize };
            }
            if count == 0 || layer.player == Quantifier::Forall && count < layer.moves() {
                return Propagated::Decided(false);
            }
            if count > 1 {
                let key = cells
                    .iter()
                    .fold(0, |key: Key, &cell| key.wrapping_add(self.keys[cell as usize]));
                return Propagated::Open(Position {
                    start,
                    end: self.stack.len(),
                    layer: index,
                    key,
                });
            }
            let mut len = 0;
            for at in 0..cells.len() {
                cells[len] = layer.successor(cells[at], choice);
                len += usize::from(cells[len] != TRUE);
            }
            self.stack.truncate(start + len);
        }
    }

    fn search(&mut self, position: Position) -> Result<bool, Stop> {
        if let Some(value) = self.table.get(position.key) {
            self.hits += 1;
            return Ok(value);
        }
        self.splits += 1;
        if self.splits == 1 << 12 {
            self.report();
        }
        let (cells, children, steps) = (self.stack.len(), self.children.len(), self.budget.steps());
        let player = self.automata.layers[position.layer].player;
        let is_won =
            self.make_moves(position, player)? || self.try_moves(position, player, children)?;
        self.stack.truncate(cells);
        self.children.truncate(children);
        let value = is_won == player.goal();
        self.table.put(position.key, value, self.budget.steps() - steps, &self.budget)?;
        Ok(value)
    }

    /// Lists the children that are open, unless one is known to be won by `player`.
    fn make_moves(&mut self, position: Position, player: Quantifier) -> Result<bool, Stop> {
        let first_child = self.children.len();
        for word in 0..self.automata.layers[position.layer].words() {
            let mut set = self.automata.layers[position.layer]
                .viable(&self.stack[position.start..position.end], word);
            let copies = set.count_ones() as usize * (1 + (position.end - position.start) / 8);
            self.budget.spend(copies + std::mem::take(&mut self.steps))?;
            while set != 0 {
                let choice = 64 * word + set.trailing_zeros() as usize;
                set &= set - 1;
                let (layer, start) = (&self.automata.layers[position.layer], self.stack.len());
                self.stack.extend_from_within(position.start..position.end);
                let cells = &mut self.stack[start..];
                let mut len = 0;
                for at in 0..cells.len() {
                    cells[len] = layer.successor(cells[at], choice);
                    len += usize::from(cells[len] != TRUE);
                }
                self.stack.truncate(start + len);
                match self.propagate(start) {
                    Propagated::Decided(value) if player.settle(value).is_some() => {
                        return Ok(true);
                    }
                    Propagated::Decided(_) => self.stack.truncate(start),
                    Propagated::Open(child) => {
                        self.children.push(Child { position: child, choice, rank: 0 })
                    }
                }
            }
        }
        // A loop of its own lets the processor wait for many entries at once.
        let mut kept = first_child;
        for at in first_child..self.children.len() {
            let mut child = self.children[at];
            match self.table.get(child.position.key) {
                Some(value) if player.settle(value).is_some() => return Ok(true),
                Some(_) => self.hits += 1,
                None => {
                    child.rank = self.history[self.slots[position.layer][child.choice] as usize];
                    self.children[kept] = child;
                    kept += 1;
                }
            }
        }
        self.children.truncate(kept);
        Ok(false)
    }

    /// Searches the children from `first` on, until one is won by `player`.
    fn try_moves(
        &mut self,
        position: Position,
        player: Quantifier,
        first: usize,
    ) -> Result<bool, Stop> {
        self.children[first..]
            .sort_unstable_by_key(|child| std::cmp::Reverse((child.position.layer, child.rank)));
        for at in first..self.children.len() {
            let child = self.children[at];
            debug_assert!(child.position.layer > position.layer, "every move leads further in");
            if player.settle(deeper(|| self.search(child.position))?).is_some() {
                let slots = &self.slots[position.layer];
                for tried in self.children[first..at]
                    .iter()
                    .filter(|tried| tried.position.layer == child.position.layer)
                {
                    self.history[slots[tried.choice] as usize] -= 1;
                    self.history[slots[child.choice] as usize] += 1;
                }
                return Ok(true);
            }
        }
        Ok(false)
    }
}
