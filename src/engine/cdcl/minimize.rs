//! Recursive minimisation of a learned constraint (Sörensson and Biere), for quantified formulas.
//!
//! A literal of the owner is redundant if resolving on it, and on what that brings in, leaves
//! nothing new. A literal of the opponent that comes in must be false, so that nothing clashes,
//! and be either in the constraint already or reduced at the end.

use super::propagate::Propagator;
use super::resolvent::Resolvent;
use crate::limits::{Budget, Stop};
use crate::logic::{Level, Lit, Var};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unknown,
    Redundant,
    Needed,
}

#[derive(Default)]
pub(super) struct Minimizer {
    marks: Vec<Mark>,
    marked: Vec<Var>,
    /// The variables being looked into, each with the index reached in its antecedent.
    path: Vec<(Var, usize)>,
    redundant: Vec<Lit>,
}

struct Context<'a> {
    resolvent: &'a Resolvent,
    innermost: Level,
    is_fixed: &'a [bool],
    state: &'a Propagator,
}

impl Minimizer {
    pub(super) fn add_var(&mut self) {
        self.marks.push(Mark::Unknown);
    }

    /// Removes the redundant literals other than `latest`, and reduces.
    pub(super) fn minimize(
        &mut self,
        resolvent: &mut Resolvent,
        latest: Lit,
        is_fixed: &[bool],
        state: &Propagator,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let innermost = resolvent.reduce().unwrap_or(0);
        let context = Context { resolvent, innermost, is_fixed, state };
        let mut steps = 0;
        for lit in resolvent.own() {
            if lit != latest && self.is_redundant(lit.var(), &context, &mut steps) {
                self.redundant.push(lit);
            }
        }
        self.marked.drain(..).for_each(|var| self.marks[var.index()] = Mark::Unknown);
        for lit in self.redundant.drain(..) {
            let var = lit.var();
            resolvent.remove_own(lit, state.prefix.level(var), state.trail.depth_of(var));
        }
        resolvent.reduce();
        budget.spend(steps)
    }

    fn is_redundant(&mut self, root: Var, context: &Context<'_>, steps: &mut usize) -> bool {
        let &Context { resolvent, innermost, is_fixed, state } = context;
        let Propagator { prefix, constraints, trail, .. } = state;
        let owner = prefix.quantifier(root);
        self.path.push((root, 0));
        'path: while let Some(&(var, start)) = self.path.last() {
            let Some(antecedent) = trail.antecedent(var) else { break };
            for (index, &lit) in constraints.lits(antecedent).iter().enumerate().skip(start) {
                *steps += 1;
                let next = lit.var();
                if !state.owns(owner, lit) {
                    let is_absorbed = resolvent.contains(lit) || prefix.level(next) > innermost;
                    if !is_absorbed || !trail.is_false(lit) || resolvent.contains(!lit) {
                        break 'path;
                    }
                } else if next != var && !resolvent.contains(lit) && !is_fixed[next.index()] {
                    match self.marks[next.index()] {
                        Mark::Redundant => {}
                        Mark::Unknown if resolvent.own_on_depth(trail.depth_of(next)) > 0 => {
                            self.path.pop();
                            self.path.extend([(var, index + 1), (next, 0)]);
                            continue 'path;
                        }
                        _ => break 'path,
                    }
                }
            }
            self.path.pop();
            self.mark(var, Mark::Redundant);
        }
        let is_redundant = self.path.is_empty();
        while let Some((var, _)) = self.path.pop() {
            self.mark(var, Mark::Needed);
        }
        is_redundant
    }

    fn mark(&mut self, var: Var, mark: Mark) {
        self.marks[var.index()] = mark;
        self.marked.push(var);
    }
}
