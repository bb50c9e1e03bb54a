//! The constraint under analysis, kept so that a resolution step costs only as much as its antecedent.
//!
//! The owner's literals are counted by level and by depth. The opponent's are listed by level, so
//! that reduction drops whole lists. A variable of the opponent may occur with both signs: that is
//! a merged literal of long-distance resolution.

use std::collections::BinaryHeap;

use crate::logic::{Level, Lit};

#[derive(Clone, Default)]
struct OnLevel {
    own: u32,
    opposing: Vec<Lit>,
    is_listed: bool,
}

#[derive(Default)]
pub(super) struct Resolvent {
    contains: Vec<bool>,
    /// The owner's literals, and those that were resolved away.
    own: Vec<Lit>,
    own_count: usize,
    own_on_depth: Vec<u32>,
    on_level: Vec<OnLevel>,
    /// The levels that have literals, and some that had.
    levels: BinaryHeap<Level>,
    /// The owner's literals that contradict assumptions. They are outermost and never resolved on.
    assumed: Vec<Lit>,
}

impl Resolvent {
    pub(super) fn add_var(&mut self, level: Level) {
        self.contains.extend([false, false]);
        if self.on_level.len() <= level as usize {
            self.on_level.resize(level as usize + 1, OnLevel::default());
        }
    }

    /// Empties it, for literals of at most this depth.
    pub(super) fn clear(&mut self, depth: u32) {
        while let Some(level) = self.levels.pop() {
            self.clear_level(level);
        }
        for lit in self.own.drain(..).chain(self.assumed.drain(..)) {
            self.contains[lit.index()] = false;
        }
        self.own_count = 0;
        self.own_on_depth.clear();
        self.own_on_depth.resize(depth as usize + 1, 0);
    }

    fn clear_level(&mut self, level: Level) {
        let on_level = &mut self.on_level[level as usize];
        on_level.opposing.drain(..).for_each(|lit| self.contains[lit.index()] = false);
        (on_level.own, on_level.is_listed) = (0, false);
    }

    #[inline]
    pub(super) fn contains(&self, lit: Lit) -> bool {
        self.contains[lit.index()]
    }

    #[inline]
    fn enter(&mut self, lit: Lit, level: Level) -> &mut OnLevel {
        self.contains[lit.index()] = true;
        let on_level = &mut self.on_level[level as usize];
        if !on_level.is_listed {
            on_level.is_listed = true;
            self.levels.push(level);
        }
        on_level
    }

    #[inline]
    pub(super) fn add_own(&mut self, lit: Lit, level: Level, depth: u32) {
        debug_assert!(!self.contains(lit) && !self.contains(!lit), "only the opponent's merge");
        self.enter(lit, level).own += 1;
        self.own.push(lit);
        self.own_count += 1;
        self.own_on_depth[depth as usize] += 1;
    }

    #[inline]
    pub(super) fn add_opposing(&mut self, lit: Lit, level: Level) {
        self.enter(lit, level).opposing.push(lit);
    }

    pub(super) fn add_assumed(&mut self, lit: Lit) {
        self.contains[lit.index()] = true;
        self.assumed.push(lit);
    }

    #[inline]
    pub(super) fn remove_own(&mut self, lit: Lit, level: Level, depth: u32) {
        debug_assert!(self.contains(lit));
        self.contains[lit.index()] = false;
        self.on_level[level as usize].own -= 1;
        self.own_count -= 1;
        self.own_on_depth[depth as usize] -= 1;
    }

    /// Drops the opponent's literals that are bound after all of the owner's, and returns the
    /// innermost level left. If the owner has none it drops nothing: they are the winning move.
    #[inline]
    pub(super) fn reduce(&mut self) -> Option<Level> {
        while self.own_count > 0 {
            let &level = self.levels.peek()?;
            if self.on_level[level as usize].own > 0 {
                return Some(level);
            }
            self.levels.pop();
            self.clear_level(level);
        }
        None
    }

    pub(super) fn own_on_depth(&self, depth: u32) -> u32 {
        self.own_on_depth[depth as usize]
    }

    /// The owner's literals, but for the assumed ones.
    pub(super) fn own(&self) -> impl Iterator<Item = Lit> {
        self.own.iter().copied().filter(|&lit| self.contains(lit))
    }

    pub(super) fn opposing_before(&self, end: Level) -> impl Iterator<Item = Lit> {
        let levels = self.levels.iter().filter(move |&&level| level < end);
        levels.flat_map(|&level| &self.on_level[level as usize].opposing).copied()
    }

    pub(super) fn lits(&self) -> impl Iterator<Item = Lit> {
        self.own().chain(self.opposing_before(Level::MAX)).chain(self.assumed.iter().copied())
    }
}
