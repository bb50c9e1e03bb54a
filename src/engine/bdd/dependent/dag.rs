//! A dag that knows its roots, and so can collect and sift between any two operations.

use std::ops::Deref;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Manager};
use crate::engine::Call;
use crate::engine::bdd::order::Order;
use crate::engine::bdd::problem::Problem;
use crate::engine::bdd::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Dqbf, Edge, Lit, Var, VarSet};

/// A function that lives as long as one of its handles.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(super) struct Held {
    root: Rc<Bdd>,
    f: Bdd,
}

impl Deref for Held {
    type Target = Bdd;

    fn deref(&self) -> &Bdd {
        &self.f
    }
}

impl Held {
    pub(super) fn constant(value: bool) -> Held {
        Held { root: Rc::new(Bdd::TRUE), f: Bdd::constant(value) }
    }

    pub(super) fn negate_if(&self, negate: bool) -> Held {
        Held { root: Rc::clone(&self.root), f: self.f.negate_if(negate) }
    }

    pub(super) fn not(&self) -> Held {
        self.negate_if(true)
    }

    pub(super) fn is(&self, value: bool) -> bool {
        self.f == Bdd::constant(value)
    }
}

pub(super) struct Dag {
    manager: Manager,
    roots: Vec<Weak<Bdd>>,
    sift_above: usize,
    first_step: u64,
    sift_steps: u64,
    pub(super) budget: Budget,
}

impl Dag {
    pub(super) fn new(dqbf: &Dqbf, call: Call<'_>) -> Result<Dag, Stop> {
        let (budget, matrix) = (call.budget, dqbf.under(dqbf.prefix.widened()));
        let order = Order::Interleaved.of(&Problem::new(&matrix, call), budget)?;
        Ok(Dag {
            manager: Manager::new(order, tuning::DEPENDENT_NODES.of(budget), budget),
            roots: Vec::new(),
            sift_above: tuning::FIRST_SIFT_NODES.of(budget),
            first_step: budget.steps(),
            sift_steps: 0,
            budget: budget.clone(),
        })
    }

    /// An operation that takes long is broken off for sifting, and tried again.
    fn apply(&mut self, work: impl Fn(&mut Manager) -> Result<Bdd, Stop>) -> Result<Held, Stop> {
        self.budget.spend(10)?;
        if self.manager.has_much_garbage() || self.roots.len() == self.roots.capacity() {
            self.tidy()?;
        }
        let (budget, mut factor) = (self.budget.clone(), tuning::PATIENCE.of(&self.budget));
        let f = loop {
            let (steps, start) =
                (factor.saturating_mul(self.sift_above as u64 + 1), budget.steps());
            if let Some(f) = budget.within(steps, || work(&mut self.manager))? {
                break f;
            }
            let is_full = budget.steps() - start < steps;
            if !self.sift()? && is_full {
                let roots = self.roots();
                self.manager.collect(&roots)?;
                break work(&mut self.manager)?;
            }
            factor = factor.saturating_mul(2);
        };
        let root = Rc::new(f);
        self.roots.push(Rc::downgrade(&root));
        Ok(Held { root, f })
    }

    fn roots(&mut self) -> Vec<Bdd> {
        self.roots.retain(|root| root.strong_count() > 0);
        self.roots.reserve(self.roots.len() + 64);
        self.roots.iter().filter_map(|root| Some(*root.upgrade()?)).collect()
    }

    fn tidy(&mut self) -> Result<(), Stop> {
        let roots = self.roots();
        if self.manager.has_much_garbage() {
            self.manager.collect(&roots)?;
            if self.manager.len() > self.sift_above {
                self.sift()?;
            }
        }
        Ok(())
    }

    /// Sifts, if the work done so far pays for it. Tells whether the dag shrank by much.
    fn sift(&mut self) -> Result<bool, Stop> {
        let (start, roots) = (self.budget.steps(), self.roots());
        let share = tuning::DEPENDENT_SIFT_SHARE.of(&self.budget);
        let credit =
            (share * (start - self.first_step - self.sift_steps)).saturating_sub(self.sift_steps);
        let before = self.manager.size(&roots)?;
        if credit <= 16 * before as u64 {
            return Ok(false);
        }
        self.manager.sift(&roots, credit)?;
        let after = self.manager.len();
        let least = tuning::FIRST_SIFT_NODES.of(&self.budget);
        self.sift_above = least.max(tuning::SIFT_GROWTH.of(&self.budget) * after);
        self.sift_steps += self.budget.steps() - start;
        Ok(after + before / tuning::SIFT_GAIN_PARTS.of(&self.budget) < before)
    }

    /// The next variable, beside `var` in the order.
    pub(super) fn insert_beside(&mut self, var: Var) -> Result<Var, Stop> {
        self.manager.insert_var(self.manager.depth_of(var))
    }

    pub(super) fn depth_of(&self, var: Var) -> usize {
        self.manager.depth_of(var)
    }

    pub(super) fn lit(&mut self, lit: Lit) -> Result<Held, Stop> {
        self.apply(|manager| manager.lit(lit))
    }

    pub(super) fn and(&mut self, f: &Held, g: &Held) -> Result<Held, Stop> {
        self.apply(|manager| manager.and(**f, **g))
    }

    pub(super) fn xor(&mut self, f: &Held, g: &Held) -> Result<Held, Stop> {
        self.apply(|manager| manager.xor(**f, **g))
    }

    /// `∃vars` of the conjunction of `operands`.
    pub(super) fn exists(&mut self, vars: &[Var], operands: &[Held]) -> Result<Held, Stop> {
        let (mut operands, truth) = (operands.to_vec(), Held::constant(true));
        let last = if vars.is_empty() { None } else { operands.pop() }.unwrap_or(truth.clone());
        operands.sort_by_key(|f| self.manager.depth(**f));
        while operands.len() > 1 {
            let pairs = operands.chunks(2).map(|pair| self.and(&pair[0], &pair[pair.len() - 1]));
            operands = pairs.collect::<Result<_, _>>()?;
        }
        let rest = operands.pop().unwrap_or(truth);
        self.apply(|manager| manager.and_exists(vars, *rest, *last))
    }

    /// `f` with each of `functions` in the place of its variable, all at once.
    pub(super) fn compose(&mut self, f: &Held, functions: &[(Var, Held)]) -> Result<Held, Stop> {
        let functions = FxHashMap::from_iter(functions.iter().map(|(var, g)| (*var, **g)));
        self.apply(|manager| manager.compose(**f, &functions))
    }

    pub(super) fn restrict(&mut self, f: &Held, lit: Lit) -> Result<Held, Stop> {
        self.apply(|manager| manager.restrict(**f, &[lit]))
    }

    /// A function that is `f` wherever `care` holds, and no larger.
    pub(super) fn simplify(&mut self, f: &Held, care: &Held) -> Result<Held, Stop> {
        let simpler = self.apply(|manager| manager.simplify(**f, **care))?;
        let is_smaller = self.manager.size(&[*simpler])? <= self.manager.size(&[**f])?;
        Ok(if is_smaller { simpler } else { f.clone() })
    }

    pub(super) fn measure(&mut self, f: &Held) -> Result<(usize, VarSet), Stop> {
        let (size, support) = self.manager.measure(**f)?;
        Ok((size, support.into_iter().collect()))
    }

    pub(super) fn implicant(&self, f: &Held) -> Vec<Lit> {
        self.manager.implicant(**f)
    }

    /// Each of `functions` as gates.
    pub(super) fn to_circuit(
        &self,
        functions: &[Held],
        circuit: &mut Circuit,
    ) -> Result<Vec<Edge>, Stop> {
        let mut made = FxHashMap::default();
        functions.iter().map(|f| self.manager.to_circuit(**f, circuit, &mut made)).collect()
    }
}
