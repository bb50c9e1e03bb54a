//! Turning the values of a counterexample into terms.
//!
//! A candidate for a variable is kept if the body still holds with it in this model, and is the better
//! the more earlier counterexamples it also serves. Candidates are the known terms, what the body's own
//! equations and comparisons solve for, and one operator on top of those.

use std::collections::VecDeque;

use indexmap::IndexSet;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::limits::{Budget, Stop};
use crate::words::evaluate::Valuation;
use crate::words::simplify::solve;
use crate::words::store::Terms;
use crate::words::substitute::Substitution;
use crate::words::term::{Op, Term, mask};
use crate::words::tuning;

/// The known terms of one width that a counterexample is first looked for among.
const MOST_KNOWN: usize = 40;
/// Those that are combined.
const MOST_COMBINED: usize = 12;
/// The nodes that may be evaluated for one variable.
const MOST_EVALUATED: usize = 100_000;

#[derive(Default)]
pub(super) struct Generalizer {
    /// Terms with no quantifier and no bound variable, by width.
    known: FxHashMap<usize, IndexSet<Term, FxBuildHasher>>,
    offered: FxHashSet<Term>,
    /// For each quantifier, the latest models that it was wrong in, with their counterexamples.
    samples: FxHashMap<Term, VecDeque<Valuation>>,
}

impl Generalizer {
    /// Takes the variables of `fact`, and if it `is_given` its other terms too.
    pub(super) fn offer(&mut self, terms: &Terms, fact: Term, is_given: bool) {
        let cone = terms.cone(&[fact], |node| !self.offered.contains(&node));
        let bound = cone.iter().filter_map(|&node| terms.binder(node)).flat_map(|(bound, _)| bound);
        let mut is_open = FxHashSet::from_iter(bound.copied());
        for node in cone {
            let reads_bound = terms.reads(node).iter().any(|term| is_open.contains(&term.plain()));
            if reads_bound || is_open.contains(&node) || terms.has_binder(node) {
                is_open.insert(node);
                continue;
            }
            self.offered.insert(node);
            let is_word = terms.width(node) > 1 && !terms.is_constant(node);
            if terms.as_variable(node).is_some() || is_given && is_word {
                self.known.entry(terms.width(node)).or_default().insert(node);
            }
        }
    }

    /// Variables first, and of those the latest.
    fn known_terms(&self, terms: &Terms, width: usize) -> Vec<Term> {
        let known = self.known.get(&width).into_iter().flatten().copied();
        let (mut variables, others): (Vec<Term>, Vec<Term>) =
            known.partition(|&term| terms.as_variable(term).is_some());
        variables.reverse();
        variables.into_iter().chain(others).collect()
    }

    /// Looks for a counterexample by evaluating alone, with extreme values and those of known terms.
    pub(super) fn guess(
        &self,
        terms: &Terms,
        binder: Term,
        model: &mut Valuation,
        rng: &mut fastrand::Rng,
        budget: &Budget,
    ) -> Result<Option<Vec<BigUint>>, Stop> {
        let (variables, body) = terms.binder(binder).expect("it is a quantifier");
        if terms.has_binder(body) {
            return Ok(None);
        }
        let choices = Vec::from_iter(variables.iter().map(|&variable| {
            let known = self.known_terms(terms, terms.width(variable)).into_iter().take(MOST_KNOWN);
            let known = known.map(|term| model.of(terms, term));
            Vec::from_iter(extremes(terms.width(variable)).into_iter().chain(known))
        }));
        let (readers, mut trial) = (readers_of(terms, variables, body), model.clone());
        let combinations =
            choices.iter().fold(1, |count: usize, own| count.saturating_mul(own.len()));
        let longest = choices.iter().map(Vec::len).max().unwrap_or(0);
        for guess in
            0..tuning::GUESSES.of(budget).min(combinations).min(MOST_EVALUATED / readers.len())
        {
            budget.spend(20 * readers.len())?;
            // The same choice for all comes first.
            let pick = |own: &Vec<BigUint>| {
                own[if guess < longest { guess } else { rng.usize(..) } % own.len()].clone()
            };
            let values = Vec::from_iter(choices.iter().map(pick));
            trial.forget(&readers);
            variables
                .iter()
                .zip(&values)
                .for_each(|(&variable, value)| trial.set(variable, value.clone()));
            if trial.holds(terms, body) {
                return Ok(Some(values));
            }
        }
        Ok(None)
    }

    /// Says that each of several words is zero, or has the value of a known term. Where they only fit
    /// together, no single one could be exchanged for a term afterwards.
    pub(super) fn among_known_terms(
        &self,
        terms: &mut Terms,
        variables: &[Term],
        model: &mut Valuation,
    ) -> Term {
        let mut restrictions = Vec::new();
        for &variable in variables {
            let width = terms.width(variable);
            let known = self.known_terms(terms, width).into_iter().take(MOST_KNOWN);
            let values = Vec::from_iter(known.map(|term| model.of(terms, term)));
            if width > 1 && !values.is_empty() {
                let choices =
                    Vec::from_iter(values.into_iter().chain([BigUint::ZERO]).map(|value| {
                        let constant = terms.constant(value, width);
                        terms.equal(variable, constant)
                    }));
                restrictions.push(terms.or(choices));
            }
        }
        if restrictions.len() > 1 { terms.and(restrictions) } else { Term::TRUE }
    }

    /// A term for each variable of `binder`. Its body holds with them in `model`, as it does with `values`.
    pub(super) fn terms_for(
        &mut self,
        terms: &mut Terms,
        binder: Term,
        values: Vec<BigUint>,
        model: &mut Valuation,
        budget: &Budget,
    ) -> Result<Vec<Term>, Stop> {
        let (variables, body) = terms.binder(binder).expect("it is a quantifier");
        let variables = variables.to_vec();
        let mut chosen = Vec::new();
        for (&variable, value) in variables.iter().zip(&values) {
            let known = self.known_terms(terms, terms.width(variable));
            budget.spend(10 * known.len())?;
            let is_word = terms.width(variable) > 1;
            let same = known.into_iter().find(|&term| is_word && model.of(terms, term) == *value);
            chosen
                .push(same.unwrap_or_else(|| terms.constant(value.clone(), terms.width(variable))));
        }
        // With a quantifier in the body, no other values can be tested by evaluating.
        if terms.has_binder(body) {
            return Ok(chosen);
        }
        let mut samples = self.samples.remove(&binder).unwrap_or_default();
        samples.truncate(tuning::SAMPLES.of(budget));
        samples.push_front(model.clone());
        variables.iter().zip(values).for_each(|(&variable, value)| samples[0].set(variable, value));

        // Each variable may read the later ones, so the terms are completed from the last to the first.
        let (mut body, mut trials) = (body, samples.clone());
        for (place, &variable) in variables.iter().enumerate() {
            let mut trial = Trial::new(terms, variable, body, &mut trials);
            let known = self.known_terms(terms, terms.width(variable));
            chosen[place] = trial.best(terms, chosen[place], &known, budget)?;
            body = Substitution::of([(variable, chosen[place])]).apply(terms, body, budget)?;
        }
        for place in (0..variables.len()).rev() {
            let later = variables.iter().copied().zip(chosen.iter().copied()).skip(place + 1);
            chosen[place] = Substitution::of(later).apply(terms, chosen[place], budget)?;
        }
        self.samples.insert(binder, samples);
        Ok(chosen)
    }
}

/// 0, 1, all ones, and the ends of the signed range.
pub(super) fn extremes(width: usize) -> [BigUint; 5] {
    [BigUint::ZERO, 1u8.into(), mask(width), mask(width - 1) + 1u8, mask(width - 1)]
}

/// `variables`, and the nodes of `body` that read one of them, operands first.
fn readers_of(terms: &Terms, variables: &[Term], body: Term) -> Vec<Term> {
    let mut readers = IndexSet::<Term, FxBuildHasher>::from_iter(variables.iter().copied());
    let oldest = variables.iter().min().copied();
    for node in terms.cone(&[body], |node| Some(node) > oldest) {
        if terms.reads(node).iter().any(|term| readers.contains(&term.plain())) {
            readers.insert(node);
        }
    }
    readers.into_iter().collect()
}

/// The search for one variable's term.
struct Trial<'a> {
    variable: Term,
    body: Term,
    /// The nodes of the body that read the variable, and that itself.
    readers: Vec<Term>,
    /// The present one first.
    samples: &'a mut VecDeque<Valuation>,
    /// The values that have been tried in each.
    verdicts: FxHashMap<(usize, BigUint), bool>,
}

impl<'a> Trial<'a> {
    fn new(
        terms: &Terms,
        variable: Term,
        body: Term,
        samples: &'a mut VecDeque<Valuation>,
    ) -> Trial<'a> {
        let readers = readers_of(terms, &[variable], body);
        Trial { variable, body, readers, samples, verdicts: FxHashMap::default() }
    }

    /// `fallback` has the variable's value in the present sample.
    fn best(
        &mut self,
        terms: &mut Terms,
        fallback: Term,
        known: &[Term],
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let width = terms.width(self.variable);
        let mut simple = IndexSet::<Term, FxBuildHasher>::default();
        simple.extend((!terms.is_constant(fallback)).then_some(fallback));
        simple.extend(self.solutions(terms, budget)?);
        simple.extend(known.iter().take(MOST_KNOWN));
        let combined = Vec::from_iter(simple.iter().copied().take(MOST_COMBINED));
        simple.extend(extremes(width).map(|value| terms.constant(value, width)));
        simple.insert(fallback);

        let most = tuning::CANDIDATES.of(budget).min(MOST_EVALUATED / self.readers.len());
        let (mut best, mut candidates) = ((0, fallback), Vec::from_iter(simple));
        for round in 0..2 {
            for candidate in std::mem::take(&mut candidates).into_iter().take(most) {
                let served = self.served(terms, candidate, best.0, budget)?;
                best = if served > best.0 { (served, candidate) } else { best };
                if best.0 == self.samples.len() {
                    break;
                }
            }
            if best.0 == self.samples.len() || round == 1 || width == 1 {
                break;
            }
            candidates = combinations(terms, &combined, budget)?;
        }
        // What is yet to be chosen must see this choice, and nothing that was only tried.
        for sample in self.samples.iter_mut() {
            sample.forget(&self.readers);
        }
        Ok(best.1)
    }

    /// What makes the two sides of an equation or a comparison of the body equal, and its neighbours.
    fn solutions(&self, terms: &mut Terms, budget: &Budget) -> Result<Vec<Term>, Stop> {
        let (mut exact, mut near) = (Vec::new(), Vec::new());
        for &node in self.readers.iter().rev() {
            let (op, &[a, b]) = (terms.op(node), terms.operands(node)) else { continue };
            let is_atom = matches!(op, Op::Equal | Op::Less { .. }) && exact.len() < MOST_KNOWN;
            if !is_atom {
                continue;
            }
            let Some(found) = solve(terms, [a, b], &|node| node == self.variable, budget)? else {
                continue;
            };
            let open = Vec::from_iter(
                found.added.iter().map(|&bits| (bits, terms.zero(terms.width(bits)))),
            );
            let value = Substitution::of(open).apply(terms, found.value, budget)?;
            if terms.cone(&[value], |node| node >= self.variable).first() != Some(&self.variable) {
                let one = terms.one(terms.width(value));
                exact.push(value);
                near.extend([terms.add(value, one), terms.subtract(value, one)]);
            }
        }
        Ok([exact, near].concat())
    }

    /// In how many samples the body holds with `candidate`, unless it is clear that this is at most
    /// `enough`. None, if it fails in the present one.
    fn served(
        &mut self,
        terms: &Terms,
        candidate: Term,
        enough: usize,
        budget: &Budget,
    ) -> Result<usize, Stop> {
        let (mut served, count) = (0, self.samples.len());
        for (index, sample) in self.samples.iter_mut().enumerate() {
            budget.spend(30)?;
            let key = (index, sample.of(terms, candidate));
            if !self.verdicts.contains_key(&key) {
                budget.spend(self.readers.len() * (20 + terms.width(candidate) / 16))?;
                sample.forget(&self.readers);
                sample.set(self.variable, key.1.clone());
                self.verdicts.insert(key.clone(), sample.holds(terms, self.body));
            }
            served += usize::from(self.verdicts[&key]);
            if served == 0 || served + count - index - 1 <= enough {
                break;
            }
        }
        Ok(served)
    }
}

/// One operator on `parts`.
fn combinations(terms: &mut Terms, parts: &[Term], budget: &Budget) -> Result<Vec<Term>, Stop> {
    let mut made = Vec::new();
    for &a in parts {
        let one = terms.one(terms.width(a));
        made.extend([!a, terms.negate(a), terms.add(a, one), terms.subtract(a, one)]);
        made.extend([terms.shift_left(a, one), terms.shift_right(a, one, false)]);
    }
    for (place, &a) in parts.iter().enumerate() {
        for &b in &parts[..place] {
            budget.spend(2000)?;
            made.extend([terms.add(a, b), terms.xor(a, b), terms.and([a, b]), terms.or([a, b])]);
            made.push(terms.multiply(a, b));
            for (a, b) in [(a, b), (b, a)] {
                made.extend([terms.subtract(a, b), terms.divide(a, b)]);
                made.extend([terms.shift_left(a, b), terms.shift_right(a, b, false)]);
            }
        }
    }
    Ok(made)
}
