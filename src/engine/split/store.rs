//! The formulas of a search: a stack of those being decided, and a cache of those decided.
//!
//! Equal formulas are one node, so branches share what a split leaves untouched and the cache is
//! asked in one step. When the arena is full, the stack and the entries that were dearest to
//! decide move to a fresh one.

use std::cmp::Reverse;

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use self_cell::{MutBorrow, self_cell};

use super::plan::Solved;
use super::survey::{Forced, Shortcut, Survey};
use super::tuning;
use crate::engine::selection::Selection;
use crate::limits::{Budget, Stop};
use crate::logic::{Formula, Formulas, Lit, Quantifier};
use crate::transform::simplify::{Rule, Simplifier};
use crate::transform::walk::Walk;

/// A formula on the stack. Unlike a [`Formula`], it stays valid when the arena is replaced.
#[derive(Clone, Copy)]
pub(super) struct Handle(usize);

impl Handle {
    pub(super) const ROOT: Handle = Handle(0);
}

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
    fn get(&self, handle: Handle) -> Formula<'a> {
        self.stack[handle.0]
    }

    fn push(&mut self, formula: Formula<'a>) -> Handle {
        self.stack.push(formula);
        Handle(self.stack.len() - 1)
    }

    /// The walk over `g`, which was surveyed last.
    fn walk(&self, g: Handle) -> &Walk<'a> {
        let walk = &self.simplifier.replacer.walk;
        debug_assert!(walk.subformulas().last() == Some(&self.get(g)), "the survey is stale");
        walk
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
        let capacity = tuning::ARENA_BYTES.of(budget).min(
            budget
                .limits()
                .memory
                .map_or(usize::MAX, |bytes| bytes / tuning::MEMORY_PARTS.of(budget)),
        );
        Ok(Store { generation, survey: Survey::default(), capacity })
    }

    pub(super) fn get(&self, g: Handle) -> Formula<'_> {
        self.generation.borrow_dependent().get(g)
    }

    pub(super) fn pop(&mut self, g: Handle) {
        self.generation.with_dependent_mut(|_, contents| {
            contents.stack.pop();
            debug_assert_eq!(
                contents.stack.len(),
                g.0,
                "formulas go in the reverse order of their coming"
            );
        });
    }

    pub(super) fn push_operand(&mut self, g: Handle, index: usize) -> Handle {
        self.generation
            .with_dependent_mut(|_, contents| contents.push(contents.get(g).children()[index]))
    }

    /// Pushes `g` with `lits` made true, simplified.
    pub(super) fn push_simplified(
        &mut self,
        g: Handle,
        lits: &[Lit],
        used: impl FnMut(Rule),
        budget: &Budget,
    ) -> Result<Handle, Stop> {
        let bytes = self.generation.borrow_dependent().arena.allocated_bytes();
        // The tables beside the arena take about as much again.
        budget.hold(2 * bytes);
        if bytes > self.capacity {
            self.move_to_fresh_arena(budget)?;
        }
        self.generation.with_dependent_mut(|_, contents| {
            let formula = contents.get(g);
            let Contents { formulas, simplifier, .. } = contents;
            simplifier.replacer.walk.visit(formula);
            budget.spend(4 * simplifier.replacer.walk.size())?;
            let simplified = simplifier.simplify(formulas, formula, lits, used);
            Ok(contents.push(simplified))
        })
    }

    /// Makes the one pass over `g` that the next three methods read.
    pub(super) fn survey(&mut self, g: Handle, budget: &Budget) -> Result<(), Stop> {
        self.generation.with_dependent_mut(|_, contents| {
            let formula = contents.get(g);
            let walk = &mut contents.simplifier.replacer.walk;
            walk.visit(formula);
            budget.spend(4 * walk.size())?;
            self.survey.update(walk);
            Ok(())
        })
    }

    pub(super) fn pure_atoms(&self, g: Handle) -> Vec<Forced> {
        self.survey.pure_atoms(self.generation.borrow_dependent().walk(g))
    }

    /// The units of `g`, or else its independent parts, which it pushes as one formula.
    pub(super) fn shortcut(&mut self, g: Handle) -> Option<Shortcut<Handle>> {
        self.generation.with_dependent_mut(|_, contents| {
            let formula = contents.get(g);
            let Contents { formulas, simplifier, .. } = contents;
            Some(match self.survey.shortcut(formula, &simplifier.replacer.walk, formulas)? {
                Shortcut::Units(units) => Shortcut::Units(units),
                Shortcut::Parts(parts) => Shortcut::Parts(contents.push(parts)),
            })
        })
    }

    /// A literal of the leading block of `g`, with that block's quantifier.
    pub(super) fn select_literal(&self, g: Handle, selection: Selection<'_>) -> (Quantifier, Lit) {
        let contents = self.generation.borrow_dependent();
        let block = contents.get(g).leading_block().expect("it starts with a quantifier");
        (block.quantifier, self.survey.select_literal(&block, selection, contents.walk(g)))
    }

    pub(super) fn recall(&self, g: Handle) -> Option<Solved> {
        let contents = self.generation.borrow_dependent();
        contents.decided.get(&contents.get(g)).map(|(solved, _)| solved.clone())
    }

    pub(super) fn remember(&mut self, g: Handle, solved: &Solved, steps: u64) {
        self.generation.with_dependent_mut(|_, contents| {
            contents.decided.insert(contents.get(g), (solved.clone(), steps));
        });
    }

    fn move_to_fresh_arena(&mut self, budget: &Budget) -> Result<(), Stop> {
        let old = std::mem::replace(&mut self.generation, Generation::empty());
        let old = old.borrow_dependent();
        let (parts, aging) = (tuning::ARENA_PARTS.of(budget), tuning::CACHE_AGING.of(budget));
        self.generation.with_dependent_mut(|_, new| {
            let mut copies = vec![None; old.formulas.len()];
            for &formula in &old.stack {
                let copy = new.import(formula, &mut copies, budget)?;
                new.stack.push(copy);
            }
            self.capacity = self.capacity.max(parts * new.arena.allocated_bytes());
            let mut decided: Vec<_> = old.decided.iter().collect();
            decided.sort_unstable_by_key(|(formula, (_, steps))| (Reverse(*steps), formula.id()));
            for (&formula, (solved, steps)) in decided {
                if new.arena.allocated_bytes() > self.capacity / parts {
                    break;
                }
                let copy = new.import(formula, &mut copies, budget)?;
                // An entry ages, or the dearest would stay for ever.
                new.decided.insert(copy, (solved.clone(), steps / aging));
            }
            Ok(())
        })
    }
}
