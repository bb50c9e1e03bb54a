//! One block of quantified words, and the loop that applies the rules to it.

use rustc_hash::FxHashSet;

use super::rule::{Change, View};
use super::{equations, monotone, slices, unconstrained};
use crate::limits::{Budget, Stop};
use crate::stats::Counter;
use crate::words::store::Terms;
use crate::words::substitute::Substitution;
use crate::words::term::{Op, Term};
use crate::words::tuning;

/// `∃ variables. body`, and what has become of the variables that it had before.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) variables: Vec<Term>,
    pub(crate) body: Term,
    pub(crate) definitions: Vec<(Term, Term)>,
    /// If not, the definitions only tell that variables have gone.
    needs_model: bool,
}

type Rule = fn(&mut Terms, &View, &Budget) -> Result<Change, Stop>;

pub(super) const RULES: [Rule; 4] =
    [slices::split, equations::define, unconstrained::drop, monotone::fix];

pub(super) fn is_on(rule: usize, budget: &Budget) -> bool {
    tuning::RULES.of(budget) >> rule & 1 == 1
}

impl Block {
    /// One for which a model is to be found.
    pub(crate) fn outermost(variables: Vec<Term>, body: Term) -> Block {
        Block { variables, body, definitions: Vec::new(), needs_model: true }
    }

    pub(super) fn inner(variables: Vec<Term>, body: Term) -> Block {
        Block { needs_model: false, ..Block::outermost(variables, body) }
    }

    /// Applies the rules until none does. A stop leaves the block as the last whole step did.
    pub(super) fn reduce(&mut self, terms: &mut Terms, budget: &Budget) -> Result<(), Stop> {
        'rules: loop {
            self.absorb_inner_blocks(terms, budget)?;
            let view = self.view(terms, budget)?;
            self.variables.retain(|variable| view.cone.binary_search(variable).is_ok());
            for (_, rule) in RULES.iter().enumerate().filter(|&(index, _)| is_on(index, budget)) {
                let change = rule(terms, &view, budget)?;
                if !change.definitions.is_empty() {
                    self.apply(terms, &view, change, budget)?;
                    continue 'rules;
                }
            }
            return Ok(());
        }
    }

    /// `∃x (A ∧ ∃y B)` is `∃x y (A ∧ B)`.
    fn absorb_inner_blocks(&mut self, terms: &mut Terms, budget: &Budget) -> Result<(), Stop> {
        loop {
            let (mut conjuncts, mut added) = (terms.conjuncts(self.body), Vec::new());
            for conjunct in conjuncts.iter_mut().filter(|conjunct| !conjunct.is_negated()) {
                if terms.op(*conjunct) == Op::Exists {
                    let (variables, body) = terms.opened(*conjunct, budget)?;
                    added.extend(variables);
                    *conjunct = body;
                }
            }
            if added.is_empty() {
                return Ok(());
            }
            self.body = terms.and(conjuncts);
            self.variables.extend(added);
        }
    }

    pub(super) fn view(&self, terms: &Terms, budget: &Budget) -> Result<View, Stop> {
        let own = FxHashSet::from_iter(self.variables.iter().copied());
        let oldest = own.iter().min().copied();
        let mut cone = terms.cone(&[self.body], |node| oldest.is_some_and(|oldest| node >= oldest));
        budget.spend(30 * cone.len() + own.len())?;
        let mut readers = own.clone();
        cone.retain(|&node| {
            let reads_own = terms.reads(node).iter().any(|term| readers.contains(&term.plain()));
            own.contains(&node) || reads_own && readers.insert(node)
        });
        Ok(View {
            own,
            conjuncts: terms.conjuncts(self.body),
            cone,
            body: self.body,
            needs_model: self.needs_model,
        })
    }

    fn apply(
        &mut self,
        terms: &mut Terms,
        view: &View,
        change: Change,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let Change { replacements, definitions, added, conjuncts } = change;
        let kept =
            view.conjuncts.iter().map(|conjunct| *conjuncts.get(conjunct).unwrap_or(conjunct));
        // Joining the conjuncts anew would pass by a conjunction that is to be replaced.
        let body = if conjuncts.is_empty() { self.body } else { terms.and(kept) };
        self.body = Substitution::repeated(replacements).apply(terms, body, budget)?;
        budget.count(Counter::EliminatedWords, definitions.len());
        let gone = FxHashSet::from_iter(definitions.iter().map(|&(variable, _)| variable));
        let oldest = gone.iter().min().copied().unwrap_or(Term::FALSE);
        let read = terms.cone(&[self.body], |node| node >= oldest);
        assert!(!read.iter().any(|node| gone.contains(node)), "a variable that goes is not read");
        self.variables.extend(added);
        self.variables.retain(|variable| !gone.contains(variable));
        self.definitions.extend(definitions);
        Ok(())
    }
}
