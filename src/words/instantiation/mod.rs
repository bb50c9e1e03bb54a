//! Model-based quantifier instantiation (Ge and de Moura, 2009), with terms for counterexamples
//! (Wintersteiger, Hamadi and de Moura, 2010; Preiner, Niemetz and Biere, 2017).
//!
//! A SAT solver takes each quantifier `∃x A` for a variable. If that may have to be true, it implies `A`
//! over new constants. If a model relies on its being false, the same method looks for an `x` that
//! satisfies `A` there, and the solver learns that `A(t)` implies the quantifier. The term `t` has that
//! value in this model, and is chosen to fit others too. One such instance can do the work of 2ⁿ
//! constants, which is what expansion on bits would need.
//!
//! Invariant: everything that the solver is told holds when each quantifier has its true value and the
//! new constants are witnesses.

mod generalize;
mod ground;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluate::Valuation;
use super::simplify::simplify;
use super::store::Terms;
use super::substitute::Substitution;
use super::term::{Op, Term};
use super::tuning;
use crate::limits::{Budget, Stop, deeper};
use crate::sat::Calls;
use crate::stats::Counter;
use generalize::{Generalizer, extremes};
use ground::Ground;

/// Values for the free variables under which `root` holds, if there are any.
pub(crate) fn satisfy(
    terms: &mut Terms,
    root: Term,
    seed: u64,
    budget: &Budget,
) -> Result<Option<Valuation>, Stop> {
    let calls = if terms.has_binder(root) { Calls::Long } else { Calls::Whole };
    Search::new(terms, root, calls, seed, budget)?.run()
}

struct Search<'a> {
    terms: &'a mut Terms,
    budget: &'a Budget,
    root: Term,
    ground: Ground,
    rng: fastrand::Rng,
    /// For a quantifier that may have to be true, its body over new constants.
    witnessed: FxHashMap<Term, Term>,
    /// The terms that have been searched for such quantifiers, in the polarity given.
    searched: FxHashSet<Term>,
    instances: FxHashMap<(Term, Vec<Term>), Term>,
    /// How often each quantifier has been wrong.
    turns: FxHashMap<Term, usize>,
    generalizer: Generalizer,
}

impl<'a> Search<'a> {
    fn new(
        terms: &'a mut Terms,
        root: Term,
        calls: Calls,
        seed: u64,
        budget: &'a Budget,
    ) -> Result<Search<'a>, Stop> {
        let (witnessed, searched, instances, turns, generalizer) = Default::default();
        let (ground, rng) = (Ground::new(calls, budget), fastrand::Rng::with_seed(seed));
        let mut search = Search {
            terms,
            budget,
            root,
            ground,
            rng,
            witnessed,
            searched,
            instances,
            turns,
            generalizer,
        };
        search.require(Term::FALSE, root, true)?;
        Ok(search)
    }

    fn run(&mut self) -> Result<Option<Valuation>, Stop> {
        let is_quantified = self.terms.has_binder(self.root);
        while let Some(mut model) = self.ground.model(is_quantified.then_some(&mut self.rng))? {
            debug_assert!(model.holds(self.terms, self.root), "the gates compute their terms");
            if !self.refine(self.root, &mut model)? {
                return Ok(Some(model));
            }
            self.budget.hold(self.ground.bytes());
        }
        Ok(None)
    }

    /// Tells the solver that `fact` holds `unless` the value of a quantifier excuses it, and gives
    /// witnesses to the quantifiers that `fact` may need true. If it `is_given`, and no instance, its terms
    /// can serve in instances.
    fn require(&mut self, unless: Term, fact: Term, is_given: bool) -> Result<(), Stop> {
        let mut facts = vec![(unless, fact)];
        while let Some((unless, fact)) = facts.pop() {
            let clause = self.terms.or([unless, fact]);
            self.ground.require(self.terms, clause)?;
            self.generalizer.offer(self.terms, fact, is_given);
            for binder in self.positive_binders(fact) {
                let (_, body) = self.terms.opened(binder, self.budget)?;
                self.witnessed.insert(binder, body);
                facts.push((!binder, body));
            }
        }
        Ok(())
    }

    /// Those that have not been returned before.
    fn positive_binders(&mut self, fact: Term) -> Vec<Term> {
        let (terms, mut found, mut open) = (&*self.terms, Vec::new(), vec![fact]);
        while let Some(term) = open.pop() {
            let operands = terms.operands(term).iter();
            match terms.op(term) {
                _ if !terms.has_binder(term) || !self.searched.insert(term) => {}
                Op::Exists => found.extend((!term.is_negated()).then_some(term)),
                Op::And if terms.width(term) == 1 => {
                    open.extend(operands.map(|operand| operand.negate_if(term.is_negated())));
                }
                _ => open.extend(operands.flat_map(|&operand| [operand, !operand])),
            }
        }
        found
    }

    /// The quantifiers that `model` takes to be false, and that `fact` needs so to hold in it.
    fn relied_on(&self, fact: Term, model: &mut Valuation) -> Vec<Term> {
        let (terms, mut seen) = (&*self.terms, FxHashSet::default());
        let (mut found, mut open) = (Vec::new(), vec![fact]);
        while let Some(node) = open.pop().map(Term::plain) {
            match (terms.op(node), terms.operands(node)) {
                _ if !terms.has_binder(node) || !seen.insert(node) => {}
                (Op::Exists, _) if model.holds(terms, node) => open.push(self.witnessed[&node]),
                (Op::Exists, _) => found.push(node),
                (Op::And, operands) if terms.width(node) == 1 && !model.holds(terms, node) => {
                    let failing = operands.iter().filter(|&&operand| !model.holds(terms, operand));
                    open.extend(failing.min_by_key(|&&operand| terms.has_binder(operand)));
                }
                (Op::Ite, &[condition, then, otherwise]) => {
                    open.extend([
                        if model.holds(terms, condition) { then } else { otherwise },
                        condition,
                    ]);
                }
                (_, operands) => open.extend(operands.iter().rev()),
            }
        }
        found
    }

    /// Rules out `model` unless `fact` really holds in it. Returns whether it has.
    fn refine(&mut self, fact: Term, model: &mut Valuation) -> Result<bool, Stop> {
        for binder in self.relied_on(fact, model) {
            let guessed =
                self.generalizer.guess(self.terms, binder, model, &mut self.rng, self.budget)?;
            let found = match guessed {
                None => deeper(|| self.counterexample(binder, model))?,
                guessed => guessed,
            };
            let Some(values) = found else { continue };
            let chosen = self.terms_for(binder, values, model)?;
            if let Some(&instance) = self.instances.get(&(binder, chosen.clone())) {
                // The solver has made it false with the help of a quantifier within it.
                let is_refined = deeper(|| self.refine(!instance, model))?;
                assert!(is_refined, "an instance that is true cannot be shown false");
                return Ok(true);
            }
            let (variables, body) = self.terms.binder(binder).expect("it is a quantifier");
            let mut substitution = Substitution::of(variables.iter().copied().zip(chosen.clone()));
            let instance = substitution.apply(self.terms, body, self.budget)?;
            self.instances.insert((binder, chosen), instance);
            self.budget.count(Counter::Instances, 1);
            self.require(binder, !instance, false)?;
            return Ok(true);
        }
        Ok(false)
    }

    /// Terms can bring new constants for ever, so some instances are by values, of which there is an end.
    /// So is the first if its values are extreme, since those leave few gates and often suffice.
    fn terms_for(
        &mut self,
        binder: Term,
        values: Vec<BigUint>,
        model: &mut Valuation,
    ) -> Result<Vec<Term>, Stop> {
        let turn = self.turns.entry(binder).or_default();
        *turn += 1;
        let widths =
            Vec::from_iter(self.terms.operands(binder).iter().map(|&it| self.terms.width(it)));
        let are_extreme =
            || values.iter().zip(&widths).all(|(value, &width)| extremes(width).contains(value));
        if turn.is_multiple_of(tuning::VALUE_PERIOD.of(self.budget)) || *turn == 1 && are_extreme()
        {
            return Ok(values
                .into_iter()
                .zip(widths)
                .map(|(value, width)| self.terms.constant(value, width))
                .collect());
        }
        self.generalizer.terms_for(self.terms, binder, values, model, self.budget)
    }

    /// Values for the variables of `binder` that satisfy its body in `model`.
    fn counterexample(
        &mut self,
        binder: Term,
        model: &mut Valuation,
    ) -> Result<Option<Vec<BigUint>>, Stop> {
        let budget = self.budget;
        let fixed = model.constants_in(self.terms, binder);
        let (variables, body) = self.terms.binder(binder).expect("it is a quantifier");
        let variables = variables.to_vec();
        let known = self.generalizer.among_known_terms(self.terms, &variables, model);
        // In a store of its own, so that the terms of the search leave nothing behind.
        let roots = [body, known].into_iter().chain(fixed.iter().flat_map(|&(a, b)| [a, b]));
        let (mut terms, copies) =
            self.terms.excerpt(&Vec::from_iter(roots.chain(variables)), budget)?;
        let (fixed, variables) = copies[2..].split_at(2 * fixed.len());
        let mut fixing = Substitution::of(fixed.chunks(2).map(|pair| (pair[0], pair[1])));
        let body = fixing.apply(&mut terms, copies[0], budget)?;

        let tries = [terms.and([body, copies[1]]), body];
        for &body in &tries[usize::from(tries[0] == tries[1])..] {
            let block = simplify(&mut terms, variables.to_vec(), body, budget)?;
            let seed = self.rng.u64(..);
            let found = Search::new(&mut terms, block.body, Calls::Long, seed, budget)?.run()?;
            if let Some(mut found) = found {
                found.define(block.definitions);
                return Ok(Some(
                    variables.iter().map(|&variable| found.of(&terms, variable)).collect(),
                ));
            }
        }
        Ok(None)
    }
}
