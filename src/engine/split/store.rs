//! The formulas of a search: a stack of those being decided, and a cache of those decided.
//!
//! Equal formulas are one node, so branches share what a split leaves untouched and the cache is
//! asked in one step. When the arena is full, the stack and the entries that were dearest to
//! decide move to a fresh one.

use std::cmp::Reverse;

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use self_cell::{MutBorrow, self_cell};

use super::Options;
use super::plan::Solved;
use super::survey::{Step, Survey};
use crate::limits::{Budget, Stop};
use crate::logic::{Formula, Formulas, Lit};
use crate::transform::simplify::{Rule, Simplifier};

/// Tests fill many arenas.
const ARENA_BYTES: usize = if cfg!(test) { 1 << 11 } else { 1 << 26 };

struct Contents<'a> {
    arena: &'a Bump,
    formulas: Formulas<'a>,
    stack: Vec<Formula<'a>>,
    /// With the steps that each took.
    decided: FxHashMap<Formula<'a>, (Solved, u64)>,
    simplifier: Simplifier<'a>,
}

self_cell!(
    struct Generation {
        owner: MutBorrow<Bump>,
        #[covariant]
        dependent: Contents,
    }
);

impl Generation {
    fn empty() -> Generation {
        Generation::new(MutBorrow::new(Bump::new()), |arena| {
            let arena = &*arena.borrow_mut();
            let (stack, decided, simplifier) = Default::default();
            Contents { arena, formulas: Formulas::new(arena), stack, decided, simplifier }
        })
    }
}

impl<'a> Contents<'a> {
    fn top(&self) -> Formula<'a> {
        self.stack[self.stack.len() - 1]
    }

    /// Copies `root` from another arena. `copies` holds, by id there, what was copied before.
    fn import(
        &mut self,
        root: Formula<'_>,
        copies: &mut [Option<Formula<'a>>],
        budget: &Budget,
    ) -> Result<Formula<'a>, Stop> {
        let (mut open, mut children) = (vec![root], Vec::new());
        loop {
            if let Some(copy) = copies[root.id()] {
                return Ok(copy);
            }
            let (formula, waiting) = (open[open.len() - 1], open.len());
            budget.spend(4 + formula.children().len())?;
            open.extend(formula.children().iter().filter(|child| copies[child.id()].is_none()));
            if open.len() == waiting {
                children.clear();
                children.extend(formula.children().iter().filter_map(|child| copies[child.id()]));
                copies[formula.id()] = Some(self.formulas.like(formula, &children));
                open.pop();
            }
        }
    }
}

pub(super) struct Store {
    generation: Generation,
    survey: Survey,
    /// The size at which the arena counts as full.
    capacity: usize,
}

impl Store {
    pub(super) fn new(root: Formula<'_>, budget: &Budget) -> Result<Store, Stop> {
        let mut generation = Generation::empty();
        generation.with_dependent_mut(|_, contents| {
            let root = contents.import(root, &mut vec![None; root.id() + 1], budget)?;
            contents.stack.push(root);
            Ok(())
        })?;
        let capacity =
            ARENA_BYTES.min(budget.limits().memory.map_or(usize::MAX, |bytes| bytes / 8));
        Ok(Store { generation, survey: Survey::default(), capacity })
    }

    pub(super) fn top(&self) -> Formula<'_> {
        self.generation.borrow_dependent().top()
    }

    pub(super) fn top_two(&self) -> [Formula<'_>; 2] {
        let stack = &self.generation.borrow_dependent().stack;
        [stack[stack.len() - 2], self.top()]
    }

    pub(super) fn pop(&mut self) {
        self.generation.with_dependent_mut(|_, contents| _ = contents.stack.pop());
    }

    pub(super) fn push_operand(&mut self, index: usize) {
        self.generation.with_dependent_mut(|_, contents| {
            contents.stack.push(contents.top().children()[index])
        });
    }

    /// Pushes the top formula with `lits` made true, simplified.
    pub(super) fn push_simplified(
        &mut self,
        lits: &[Lit],
        used: impl FnMut(Rule),
        budget: &Budget,
    ) -> Result<(), Stop> {
        let bytes = self.generation.borrow_dependent().arena.allocated_bytes();
        // The tables beside the arena take about as much again.
        budget.hold(2 * bytes);
        if bytes > self.capacity {
            self.move_to_fresh_arena(budget)?;
        }
        self.generation.with_dependent_mut(|_, contents| {
            let top = contents.top();
            let Contents { formulas, simplifier, stack, .. } = contents;
            simplifier.replacer.walk.visit(top);
            budget.spend(4 * simplifier.replacer.walk.size())?;
            stack.push(simplifier.simplify(formulas, top, lits, used));
            Ok(())
        })
    }

    /// What to do with the top formula. For [`Step::Separated`], pushes its parts as one formula.
    pub(super) fn next_step(
        &mut self,
        options: Options<'_>,
        budget: &Budget,
    ) -> Result<Step, Stop> {
        self.generation.with_dependent_mut(|_, contents| {
            let top = contents.top();
            let Contents { formulas, simplifier, stack, .. } = contents;
            let walk = &mut simplifier.replacer.walk;
            let (step, separated) = self.survey.next_step(top, options, walk, formulas, budget)?;
            stack.extend(separated);
            Ok(step)
        })
    }

    pub(super) fn recall(&self) -> Option<Solved> {
        let contents = self.generation.borrow_dependent();
        contents.decided.get(&contents.top()).map(|(solved, _)| solved.clone())
    }

    pub(super) fn remember(&mut self, solved: &Solved, steps: u64) {
        self.generation.with_dependent_mut(|_, contents| {
            contents.decided.insert(contents.top(), (solved.clone(), steps));
        });
    }

    fn move_to_fresh_arena(&mut self, budget: &Budget) -> Result<(), Stop> {
        let old = std::mem::replace(&mut self.generation, Generation::empty());
        let old = old.borrow_dependent();
        self.generation.with_dependent_mut(|_, new| {
            let mut copies = vec![None; old.formulas.len()];
            for &formula in &old.stack {
                let copy = new.import(formula, &mut copies, budget)?;
                new.stack.push(copy);
            }
            self.capacity = self.capacity.max(3 * new.arena.allocated_bytes());
            let mut decided: Vec<_> = old.decided.iter().collect();
            decided.sort_unstable_by_key(|(formula, (_, steps))| (Reverse(*steps), formula.id()));
            for (&formula, (solved, steps)) in decided {
                if new.arena.allocated_bytes() > self.capacity / 3 {
                    break;
                }
                let copy = new.import(formula, &mut copies, budget)?;
                // An entry ages, or the dearest would stay for ever.
                new.decided.insert(copy, (solved.clone(), steps / 2));
            }
            Ok(())
        })
    }
}
