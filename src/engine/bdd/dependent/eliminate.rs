//! Quantifier elimination for a DQBF, as in DQBDD (Síč and Strejček, 2021), with the quantifiers
//! moved inward (Ge-Ernst, Scholl and Wimmer, 2019).
//!
//! - `∀x` goes from a conjunct in which no existential variable depends on `x`.
//! - `∃y` goes if `y` sees all that its conjuncts read. If it has one conjunct, only the factors with `y`
//!   count.
//! - Otherwise a universal variable is expanded, which copies its dependents. Of those that keep the sets
//!   from forming a [chain](Chain), it is the one with the fewest.
//!
//! Invariant: the prefix over the conjuncts has the value of the input.

use super::dag::{Dag, Held};
use super::violation::Violation;
use crate::engine::Call;
use crate::limits::Stop;
use crate::logic::{
    AnyPrefix, Circuit, Dependencies, Dqbf, Edge, Extent, Outcome, Quantifier, Strategy, Var,
    VarSet,
};
use crate::stats::Counter;
use crate::transform::linearize::Chain;

/// A false formula gets no list of moves.
pub(crate) fn eliminate(dqbf: &Dqbf, call: Call<'_>) -> Result<Outcome, Stop> {
    let mut dag = Dag::new(dqbf, call)?;
    let violations = Violation::all_of(dqbf, &mut dag)?;
    let mut elimination = Elimination {
        dag,
        prefix: dqbf.prefix.clone(),
        universals: dqbf.prefix.whole_view(),
        violations: Vec::new(),
        records: call.request.evidence > Extent::Value,
        circuit: Circuit::default(),
        definitions: Vec::new(),
    };
    violations.into_iter().try_for_each(|violation| elimination.add(violation))?;
    while !elimination.violations.is_empty() {
        if elimination.violations.iter().any(|violation| violation.factors.is_empty()) {
            return Ok(Outcome::refuted(None));
        }
        call.host.tell(&|| format!("{} conjuncts left", elimination.violations.len()));
        elimination.step()?;
    }
    let Elimination { prefix, circuit, definitions, .. } = elimination;
    let strategy = Strategy::from_definitions(circuit, &definitions, &prefix, Quantifier::Exists);
    Ok(Outcome { value: true, evidence: call.request.evidence, strategy })
}

struct Elimination {
    dag: Dag,
    /// Over the variables of the dag.
    prefix: Dependencies,
    universals: VarSet,
    violations: Vec<Violation>,
    records: bool,
    circuit: Circuit,
    /// A function for each variable that is gone, over those that were left then.
    definitions: Vec<(Var, Edge)>,
}

/// What the conjuncts with one existential variable come to.
#[derive(Clone, Default)]
struct Bucket {
    conjuncts: Vec<usize>,
    size: usize,
}

impl Elimination {
    /// The universal variables that the existential ones of `support` depend on.
    fn seen_by(&self, support: &VarSet) -> VarSet {
        let existentials = support.difference(&self.universals);
        Dependencies::join_all(existentials.iter().map(|var| self.prefix.view(var)))
    }

    fn add(&mut self, mut violation: Violation) -> Result<(), Stop> {
        loop {
            let unseen = self.universals.difference(&self.seen_by(&violation.support));
            if violation.support.intersection(&unseen).is_empty() {
                break;
            }
            violation.project(&unseen, &mut self.dag)?;
        }
        self.violations.extend((!violation.never_happens()).then_some(violation));
        Ok(())
    }

    fn step(&mut self) -> Result<(), Stop> {
        let (mut buckets, mut used) =
            (vec![Bucket::default(); self.prefix.len()], VarSet::default());
        for (place, violation) in self.violations.iter().enumerate() {
            self.dag.budget.spend(10 + 4 * violation.support.len())?;
            used = used.union(&violation.support);
            for var in violation.support.difference(&self.universals).iter() {
                buckets[var.index()].conjuncts.push(place);
                buckets[var.index()].size += violation.size();
            }
        }
        self.dag.budget.spend(20 * self.prefix.len())?;
        self.prefix = self.prefix.compacted(|var| used.contains(var));
        let mut existentials = Vec::from_iter(used.difference(&self.universals).iter());
        existentials.sort_by_key(|var| buckets[var.index()].size);
        let mut dependents = vec![Vec::new(); self.prefix.len()];
        for &var in &existentials {
            let conjuncts = &buckets[var.index()].conjuncts;
            self.dag.budget.spend(10 * conjuncts.len() + self.prefix.set(var).len())?;
            let sees = |support: &VarSet| support.iter().all(|other| self.prefix.sees(var, other));
            if let &[only] = &conjuncts[..] {
                let mut factors = self.violations[only].factors.iter();
                if factors.all(|factor| !factor.support.contains(var) || sees(&factor.support)) {
                    return self.eliminate_within(var, only);
                }
            } else if conjuncts.iter().all(|&place| sees(&self.violations[place].support)) {
                return self.eliminate_bucket(var, conjuncts);
            }
            self.prefix.set(var).iter().for_each(|other| dependents[other.index()].push(var));
        }
        let universals = Chain::cheapest(&self.prefix, &self.dag.budget)?.lost(&self.prefix);
        let fewest = universals.iter().min_by_key(|var| dependents[var.index()].len());
        let var = fewest.expect("in a chain, the last variable sees all that is left");
        self.expand(var, &dependents[var.index()])
    }

    /// `var` makes the conjunction of `goals` true wherever it can. Returns where that is.
    fn choose(&mut self, var: Var, goals: &[Held]) -> Result<Held, Stop> {
        if self.records {
            let high = goals.iter().map(|goal| self.dag.restrict(goal, var.lit(true)));
            let high = high.collect::<Result<Vec<Held>, _>>()?;
            let edges = self.dag.to_circuit(&high, &mut self.circuit)?;
            self.definitions.push((var, self.circuit.and(edges)));
        }
        self.dag.budget.count(Counter::EliminatedVariables, 1);
        self.dag.exists(&[var], goals)
    }

    fn eliminate_within(&mut self, var: Var, place: usize) -> Result<(), Stop> {
        let mut violation = self.violations.swap_remove(place);
        let own = violation.take(&VarSet::from_iter([var])).into_iter().map(|factor| factor.f);
        let goal = self.dag.exists(&[], &Vec::from_iter(own))?.not();
        violation.push(self.choose(var, &[goal])?.not(), &mut self.dag)?;
        self.add(violation)
    }

    /// `places` are in order.
    fn eliminate_bucket(&mut self, var: Var, places: &[usize]) -> Result<(), Stop> {
        let mut bucket =
            Vec::from_iter(places.iter().rev().map(|&at| self.violations.swap_remove(at)));
        bucket.sort_by_key(Violation::size);
        let goals = bucket.iter().map(|violation| violation.conjunct(&mut self.dag));
        let goals = goals.collect::<Result<Vec<Held>, _>>()?;
        let violation = Violation::of([self.choose(var, &goals)?.not()], &mut self.dag)?;
        self.add(violation)
    }

    fn expand(&mut self, universal: Var, dependents: &[Var]) -> Result<(), Stop> {
        let (alone, mut copies) = (VarSet::from_iter([universal]), Vec::new());
        for &var in dependents {
            let set = self.prefix.set(var).difference(&alone);
            let [low, high] = [(); 2].map(|()| self.prefix.push_existential(set.clone()));
            let inserted = [self.dag.insert_beside(var)?, self.dag.insert_beside(var)?];
            assert_eq!(inserted, [low, high], "the dag has the variables of the prefix");
            copies.push((var, [low, high]));
            let [condition, low, high] = [universal, low, high].map(|var| self.circuit.input(var));
            self.definitions.push((var, self.circuit.ite(condition, high, low)));
        }
        self.dag.budget.count(Counter::ExpandedUniversals, 1);
        self.dag.budget.count(Counter::CopiedVariables, 2 * copies.len());
        let changed = alone.union(&dependents.iter().copied().collect());
        let reads =
            |violation: &mut Violation| !violation.support.intersection(&changed).is_empty();
        for violation in Vec::from_iter(self.violations.extract_if(.., reads)) {
            for value in [false, true] {
                let mut side = violation.clone();
                side.map(&alone, &mut self.dag, |f, dag| dag.restrict(f, universal.lit(value)))?;
                for &(var, own) in copies.iter().filter(|(var, _)| violation.support.contains(*var))
                {
                    let old = self.dag.lit(var.lit(true))?;
                    let new = self.dag.lit(own[usize::from(value)].lit(false))?;
                    let same = self.dag.xor(&old, &new)?;
                    let rename =
                        |f: &Held, dag: &mut Dag| dag.exists(&[var], &[same.clone(), f.clone()]);
                    side.map(&VarSet::from_iter([var]), &mut self.dag, rename)?;
                }
                self.add(side)?;
            }
        }
        Ok(())
    }
}
