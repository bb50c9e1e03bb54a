//! The constraint that a chain of resolutions works on. A step costs the length of the antecedent,
//! not that of the resolvent.

use crate::logic::{Level, Lit, Prefix, Quantifier};

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Resolvent {
    owner_is_universal: bool,
    /// The literals of each level. Those from `depth` on are empty.
    levels: Vec<Vec<Lit>>,
    depth: usize,
    /// Where each literal stands in its level.
    slots: Vec<u32>,
    reduced: Vec<Lit>,
}

impl Resolvent {
    /// Becomes `lits`, not yet reduced.
    pub(super) fn restart(&mut self, owner: Quantifier, prefix: &Prefix, lits: &[Lit]) {
        for level in &mut self.levels[..self.depth] {
            level.drain(..).for_each(|lit| self.slots[lit.index()] = ABSENT);
        }
        self.depth = 0;
        self.owner_is_universal = owner == Quantifier::Forall;
        self.slots.resize(2 * prefix.len(), ABSENT);
        for &lit in lits {
            self.insert(lit, prefix.level(lit.var()));
        }
    }

    pub(super) fn contains(&self, lit: Lit) -> bool {
        self.slots[lit.index()] != ABSENT
    }

    /// The number of levels up to the innermost literal.
    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    /// The literals, outermost first.
    pub(super) fn lits(&self) -> impl Iterator<Item = Lit> {
        self.levels[..self.depth].iter().flatten().copied()
    }

    /// The opponent's literals that are bound before `level`.
    pub(super) fn opposing_before(&self, level: Level) -> impl Iterator<Item = Lit> {
        let first = usize::from(!self.owner_is_universal);
        self.levels[..level as usize].iter().skip(first).step_by(2).flatten().copied()
    }

    /// What the last reduction dropped, innermost first.
    pub(super) fn reduced(&self) -> &[Lit] {
        &self.reduced
    }

    pub(super) fn is_owners(&self, level: Level) -> bool {
        Prefix::quantifier_at(level).goal() != self.owner_is_universal
    }

    /// Resolves with `antecedent`, which holds `pivot`, and reduces. Shows `gained` each new
    /// literal of the owner.
    #[inline]
    pub(super) fn resolve(
        &mut self,
        pivot: Lit,
        antecedent: &[Lit],
        prefix: &Prefix,
        mut gained: impl FnMut(Lit),
    ) {
        let level = &mut self.levels[prefix.level(pivot.var()) as usize];
        let slot = std::mem::replace(&mut self.slots[(!pivot).index()], ABSENT);
        level.swap_remove(slot as usize);
        if let Some(moved) = level.get(slot as usize) {
            self.slots[moved.index()] = slot;
        }
        for &lit in antecedent {
            let level = prefix.level(lit.var());
            if lit != pivot && self.insert(lit, level) && self.is_owners(level) {
                gained(lit);
            }
        }
        self.reduce();
    }

    pub(super) fn reduce(&mut self) {
        self.reduced.clear();
        while let Some(innermost) = self.depth.checked_sub(1) {
            if self.is_owners(innermost as Level) && !self.levels[innermost].is_empty() {
                break;
            }
            self.reduced.append(&mut self.levels[innermost]);
            self.depth = innermost;
        }
        self.reduced.iter().for_each(|lit| self.slots[lit.index()] = ABSENT);
    }

    /// Returns whether `lit` is new.
    #[inline]
    fn insert(&mut self, lit: Lit, level: Level) -> bool {
        if self.contains(lit) {
            return false;
        }
        let level = level as usize;
        if self.levels.len() <= level {
            self.levels.resize_with(level + 1, Vec::new);
        }
        self.depth = self.depth.max(level + 1);
        self.slots[lit.index()] = self.levels[level].len() as u32;
        self.levels[level].push(lit);
        true
    }
}
