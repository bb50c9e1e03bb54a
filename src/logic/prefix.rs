//! Quantifier prefixes.
//!
//! Every variable has a level; smaller is further out. Even levels are existential and odd levels
//! universal, so a level may be empty: a prefix that starts with ∀ has nothing on level 0.

use super::{Quantifier, Var};

pub(crate) type Level = u32;

/// A maximal run of variables under one quantifier.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Block {
    pub(crate) quantifier: Quantifier,
    pub(crate) vars: Vec<Var>,
}

/// Binds the variables `0..len()`.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub(crate) struct Prefix {
    levels: Vec<Level>,
}

impl Prefix {
    pub(crate) fn from_levels(levels: Vec<Level>) -> Prefix {
        Prefix { levels }
    }

    pub(crate) const fn quantifier_at(level: Level) -> Quantifier {
        Quantifier::winner_of(level & 1 == 0)
    }

    /// The first level at or after `level` that belongs to `quantifier`.
    pub(crate) const fn level_for(quantifier: Quantifier, level: Level) -> Level {
        level + (Prefix::quantifier_at(level).goal() != quantifier.goal()) as Level
    }

    /// Binds a new variable.
    pub(crate) fn push(&mut self, level: Level) -> Var {
        self.levels.push(level);
        Var::new(self.levels.len() - 1)
    }

    pub(crate) fn len(&self) -> usize {
        self.levels.len()
    }

    pub(crate) fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (0..self.len()).map(Var::new)
    }

    /// The variables of one player, in increasing order.
    pub(crate) fn vars_of(&self, player: Quantifier) -> impl Iterator<Item = Var> {
        self.vars().filter(move |&var| self.quantifier(var) == player)
    }

    pub(crate) fn level(&self, var: Var) -> Level {
        self.levels[var.index()]
    }

    pub(crate) fn quantifier(&self, var: Var) -> Quantifier {
        Prefix::quantifier_at(self.level(var))
    }

    pub(crate) fn is_existential(&self, var: Var) -> bool {
        self.quantifier(var).goal()
    }

    /// The level of the innermost variable. Takes a pass over all variables.
    pub(crate) fn innermost_level(&self) -> Level {
        self.levels.iter().copied().max().unwrap_or(0)
    }

    /// The blocks, outermost first. None is empty, and neighbours differ in their quantifier.
    pub(crate) fn blocks(&self) -> Vec<Block> {
        let mut by_level = vec![Vec::new(); self.innermost_level() as usize + 1];
        for var in self.vars() {
            by_level[self.level(var) as usize].push(var);
        }
        let mut blocks: Vec<Block> = Vec::new();
        for vars in by_level.into_iter().filter(|vars| !vars.is_empty()) {
            let quantifier = self.quantifier(vars[0]);
            match blocks.last_mut() {
                Some(last) if last.quantifier == quantifier => last.vars.extend(vars),
                _ => blocks.push(Block { quantifier, vars }),
            }
        }
        blocks
    }

    /// The same prefix with the blocks joined that only unused variables keep apart. An unused
    /// variable moves to a neighbouring level of its own quantifier.
    pub(crate) fn compacted(&self, is_used: impl Fn(Var) -> bool) -> Prefix {
        let mut inhabited = vec![false; self.innermost_level() as usize + 1];
        for var in self.vars().filter(|&var| is_used(var)) {
            inhabited[self.level(var) as usize] = true;
        }
        let mut current = 0;
        let renumbered: Vec<Level> = (0..)
            .zip(inhabited)
            .map(|(old, inhabited)| {
                let new = Prefix::level_for(Prefix::quantifier_at(old), current);
                if inhabited {
                    current = new;
                }
                new
            })
            .collect();
        Prefix { levels: self.levels.iter().map(|&old| renumbered[old as usize]).collect() }
    }
}

/// The variables that are `used`.
pub(super) fn kept(used: &[bool]) -> Vec<Var> {
    (0..used.len()).filter(|&index| used[index]).map(Var::new).collect()
}

/// For each of `vars` variables, its place among the `kept` ones.
pub(super) fn renaming(kept: &[Var], vars: usize) -> Vec<Var> {
    let mut renamed = vec![Var::new(0); vars];
    kept.iter().enumerate().for_each(|(new, old)| renamed[old.index()] = Var::new(new));
    renamed
}
