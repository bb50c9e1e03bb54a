//! The matrix as a conjunction of diagrams, its factors.
//!
//! Invariant: the prefix over the conjunction has the truth value of the problem, and each factor
//! follows from earlier ones or is a ∀ applied to one. The log records the steps that evidence is
//! later made from.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::inference::Inference;
use super::problem::{FREE, Problem};
use super::tuning;
use crate::bdd::{Bdd, Manager};
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Extent, Level, Lit, Prefix, Var};

pub(super) struct Factor {
    pub(super) size: usize,
    pub(super) support: Vec<Var>,
    /// Tells this factor from an earlier one with the same handle.
    birth: usize,
}

/// What is known of one variable.
#[derive(Clone, Default)]
struct Occurrences {
    /// Handles and births of its factors, and of some that are gone.
    factors: Vec<(Bdd, usize)>,
    count: usize,
    /// The sizes of its factors, summed.
    weight: usize,
}

pub(super) struct FactoredMatrix {
    pub(super) dag: Manager,
    /// The problem's prefix, and after it the variables that stand for gates.
    pub(super) prefix: Prefix,
    pub(super) budget: Budget,
    factors: FxHashMap<Bdd, Factor>,
    births: usize,
    occurrences: Vec<Occurrences>,
    /// Factors that are single existential literals, and have not been propagated.
    units: Vec<Lit>,
    /// The variables whose factors have changed since this was last emptied.
    pub(super) touched: Vec<Var>,
    /// Further roots: the diagrams of gates that are still needed.
    pub(super) held: FxHashMap<usize, Bdd>,
    pub(super) log: Vec<Inference>,
    /// Steps on variables further in than this are not logged.
    logged: Level,
    /// Whether the log has the steps that only lemmas need.
    argues: bool,
    /// The circuit and the conjuncts that the factors were built from, if those are not the problem's own.
    pub(super) regrouped: Option<Rc<(Circuit, Vec<Edge>)>>,
    /// Whether units and innermost ∀ variables go at once, before their block's turn.
    pub(super) eager: bool,
    /// A universal level that stays all the same.
    pub(super) unreduced: Option<Level>,
    /// How many steps sifting may take for each other step.
    pub(super) sift_share: u64,
    sift_above: usize,
    /// The budget's step count at the start, and the steps that sifting has taken since.
    first_step: u64,
    sift_steps: u64,
}

impl FactoredMatrix {
    /// The empty conjunction.
    pub(super) fn new(problem: &Problem<'_>, order: Vec<Var>, budget: &Budget) -> FactoredMatrix {
        FactoredMatrix {
            dag: Manager::new(
                order,
                tuning::NODE_LIMIT
                    .of(budget)
                    .saturating_mul(problem.call.allowance.isqrt() as usize),
                budget,
            ),
            prefix: problem.prefix.clone(),
            budget: budget.clone(),
            factors: FxHashMap::default(),
            births: 0,
            occurrences: vec![Occurrences::default(); problem.prefix.len()],
            units: Vec::new(),
            touched: Vec::new(),
            held: FxHashMap::default(),
            log: Vec::new(),
            logged: match problem.evidence() {
                Extent::Value => FREE,
                Extent::Move => problem.first_level(),
                Extent::Strategy => Level::MAX,
            },
            argues: problem.call.lemmas,
            regrouped: None,
            eager: true,
            unreduced: None,
            sift_share: 0,
            sift_above: tuning::FIRST_SIFT_NODES.of(budget),
            first_step: budget.steps(),
            sift_steps: 0,
        }
    }

    pub(super) fn is_false(&self) -> bool {
        self.has(Bdd::FALSE)
    }

    pub(super) fn has(&self, f: Bdd) -> bool {
        self.factors.contains_key(&f)
    }

    /// The factors, oldest first.
    pub(super) fn factors(&self) -> Vec<Bdd> {
        let mut factors: Vec<Bdd> = self.factors.keys().copied().collect();
        factors.sort_by_cached_key(|f| self.factors[f].birth);
        factors
    }

    pub(super) fn factor(&self, f: Bdd) -> &Factor {
        &self.factors[&f]
    }

    /// The factors that depend on `var`.
    pub(super) fn bucket(&mut self, var: Var) -> Vec<Bdd> {
        let listed = &mut self.occurrences[var.index()].factors;
        listed
            .retain(|(f, birth)| self.factors.get(f).is_some_and(|factor| factor.birth == *birth));
        listed.iter().map(|&(f, _)| f).collect()
    }

    /// The number of factors that depend on `var`.
    pub(super) fn count(&self, var: Var) -> usize {
        self.occurrences[var.index()].count
    }

    /// The summed size of the factors that depend on `var`.
    pub(super) fn weight(&self, var: Var) -> usize {
        self.occurrences[var.index()].weight
    }

    /// A new existential variable at `depth` of the order.
    pub(super) fn new_var(&mut self, level: Level, depth: usize) -> Result<Var, Stop> {
        self.dag.insert_var(depth)?;
        self.occurrences.push(Occurrences::default());
        Ok(self.prefix.push(level))
    }

    pub(super) fn record(&mut self, var: Var, step: impl FnOnce() -> Inference) {
        if self.prefix.level(var) <= self.logged {
            self.log.push(step());
        }
    }

    /// Logs a step that only lemmas need.
    pub(super) fn note(&mut self, step: impl FnOnce() -> Inference) {
        if self.argues {
            self.log.push(step());
        }
    }

    pub(super) fn restate(&mut self, old: &[Bdd], new: &[Bdd], units: &[Lit]) {
        self.note(|| Inference::Restated {
            old: old.to_vec(),
            new: new.to_vec(),
            units: units.to_vec(),
        });
    }

    /// Conjoins `f`.
    pub(super) fn add(&mut self, mut f: Bdd) -> Result<(), Stop> {
        while f != Bdd::TRUE && !self.factors.contains_key(&f) && !self.is_false() {
            if let Some((var, halves)) = self.dag.branch(f)
                && self.eager
                && halves.contains(&Bdd::FALSE)
                && self.prefix.level(var) != FREE
                && self.prefix.is_existential(var)
            {
                let value = halves[0] == Bdd::FALSE;
                let unit = self.dag.lit(var.lit(value))?;
                if !self.factors.contains_key(&unit) {
                    self.units.push(var.lit(value));
                    self.insert(unit, 1, vec![var]);
                }
                self.restate(&[f], &[unit, halves[usize::from(value)]], &[]);
                f = halves[usize::from(value)];
                continue;
            }
            let (size, support) = self.dag.measure(f)?;
            let innermost = support.iter().copied().max_by_key(|&var| self.prefix.level(var));
            match innermost {
                Some(var)
                    if self.eager
                        && !self.prefix.is_existential(var)
                        && self.unreduced != Some(self.prefix.level(var)) =>
                {
                    f = self.reduce(f, &support, self.prefix.level(var))?;
                }
                _ => self.insert(f, size, support),
            }
        }
        Ok(())
    }

    fn insert(&mut self, f: Bdd, size: usize, support: Vec<Var>) {
        debug_assert!(f != Bdd::TRUE && !self.has(f), "the factors are distinct, and none is ⊤");
        self.births += 1;
        for var in &support {
            let occurrences = &mut self.occurrences[var.index()];
            if occurrences.factors.len() > 2 * occurrences.count + 8 {
                self.bucket(*var);
            }
            let occurrences = &mut self.occurrences[var.index()];
            occurrences.factors.push((f, self.births));
            occurrences.count += 1;
            occurrences.weight += size;
        }
        self.factors.insert(f, Factor { size, support, birth: self.births });
    }

    pub(super) fn remove(&mut self, f: Bdd) -> Factor {
        let factor = self.factors.remove(&f).expect("only factors are removed");
        for var in &factor.support {
            let occurrences = &mut self.occurrences[var.index()];
            occurrences.count -= 1;
            occurrences.weight -= factor.size;
        }
        factor
    }

    /// `f` under ∀ over its variables of `level`, which is its innermost.
    pub(super) fn reduce(&mut self, f: Bdd, support: &[Var], level: Level) -> Result<Bdd, Stop> {
        debug_assert!(!Prefix::quantifier_at(level).goal());
        debug_assert_eq!(support.iter().map(|&var| self.prefix.level(var)).max(), Some(level));
        let mut vars: Vec<Var> = support.to_vec();
        vars.retain(|&var| self.prefix.level(var) == level);
        let steps = tuning::EX_ELIM_STEPS.of(&self.budget);
        let result = match self.budget.within(steps, || self.dag.all_elim(&vars, &[f]))? {
            Some(result) => result,
            None => !self.dag.and_exists(&vars, !f, Bdd::TRUE)?,
        };
        self.record(vars[0], || Inference::Forall { vars, body: f, result });
        Ok(result)
    }

    /// `∃vars (f ∧ g)`. On one diagram this is `ex_elim`, unless its sets of nodes get out of hand.
    pub(super) fn exists(&mut self, vars: &[Var], f: Bdd, g: Bdd) -> Result<Bdd, Stop> {
        let steps = tuning::EX_ELIM_STEPS.of(&self.budget);
        if g == Bdd::TRUE
            && let Some(result) = self.budget.within(steps, || self.dag.ex_elim(vars, &[f]))?
        {
            return Ok(result);
        }
        self.dag.and_exists(vars, f, g)
    }

    /// Gives the variable of each unit its value. Tells whether there was any.
    pub(super) fn propagate(&mut self) -> Result<bool, Stop> {
        let had_units = !self.is_false() && !self.units.is_empty();
        while !self.is_false() && !self.units.is_empty() {
            let mut units = std::mem::take(&mut self.units);
            // Of two opposite units one stays a factor, which the other then makes false.
            units.sort_unstable();
            units.dedup_by_key(|lit| lit.var());
            let mut affected = Vec::new();
            for &lit in &units {
                self.record(lit.var(), || Inference::Unit(lit));
                for f in self.bucket(lit.var()) {
                    affected.push((f, self.remove(f).support));
                }
            }
            for (f, support) in affected {
                let unit_of = |&var: &Var| units.binary_search_by_key(&var, |lit| lit.var()).ok();
                let lits: Vec<Lit> = support.iter().filter_map(unit_of).map(|i| units[i]).collect();
                let rest = self.dag.restrict(f, &lits)?;
                self.restate(&[f], &[rest], &lits);
                self.touched.extend(support);
                self.add(rest)?;
            }
        }
        Ok(had_units)
    }

    fn roots(&self, more: &[Bdd]) -> Vec<Bdd> {
        let mut roots = more.to_vec();
        roots.extend(self.factors.keys().chain(self.held.values()));
        self.log.iter().for_each(|step| step.roots(&mut roots));
        roots
    }

    /// Collects garbage if there is much, and sifts if the dag has grown. Keeps `more` alive.
    pub(super) fn tidy(&mut self, more: &[Bdd]) -> Result<(), Stop> {
        if self.dag.has_much_garbage() {
            self.dag.collect(&self.roots(more))?;
            if self.dag.len() > self.sift_above {
                self.sift(more)?;
            }
        }
        Ok(())
    }

    /// Sifts, if the work done so far pays for it. Tells whether the dag shrank by much.
    pub(super) fn sift(&mut self, more: &[Bdd]) -> Result<bool, Stop> {
        let start = self.budget.steps();
        let earned = self.sift_share * (start - self.first_step - self.sift_steps);
        let credit = earned.saturating_sub(self.sift_steps);
        if credit <= 4 * self.dag.len() as u64 + self.factors.len() as u64 {
            return Ok(false);
        }
        let roots = self.roots(more);
        let before = self.dag.size(&roots)?;
        self.dag.sift(&roots, credit)?;
        self.sift_above = tuning::FIRST_SIFT_NODES
            .of(&self.budget)
            .max(tuning::SIFT_GROWTH.of(&self.budget) * self.dag.len());
        for (&f, factor) in &mut self.factors {
            let size = self.dag.size(&[f])?;
            for var in &factor.support {
                let weight = &mut self.occurrences[var.index()].weight;
                *weight = *weight + size - factor.size;
            }
            factor.size = size;
        }
        self.sift_steps += self.budget.steps() - start;
        Ok(self.dag.len() < before - before / tuning::SIFT_GAIN_PARTS.of(&self.budget))
    }
}
