use fastrand::Rng;

use super::resolvent::Resolvent;
use super::*;
use crate::format::qrp::Qrp;
use crate::limits::Budget;
use crate::logic::{Clauses, Cnf, Extent, Lit, Names, Prefix, Quantifier, Var};
use crate::testing::{brute, for_seeds, random};

/// The plainest search that learns: random decisions, and propagation by looking at everything.
struct Search<'a> {
    cnf: &'a Cnf,
    constraints: Vec<(Quantifier, Id, Vec<Lit>)>,
    /// Each true literal, and the constraint that implied it.
    trail: Vec<(Lit, Option<usize>)>,
}

impl Trail for Search<'_> {
    fn value(&self, var: Var) -> Option<bool> {
        self.trail.iter().find(|(lit, _)| lit.var() == var).map(|(lit, _)| lit.is_positive())
    }

    fn position(&self, var: Var) -> u32 {
        self.trail.iter().position(|(lit, _)| lit.var() == var).unwrap() as u32
    }

    fn decision_level(&self, var: Var) -> u32 {
        let so_far = &self.trail[..=self.position(var) as usize];
        so_far.iter().filter(|(_, antecedent)| antecedent.is_none()).count() as u32
    }

    fn antecedent(&self, var: Var) -> Option<(Id, &[Lit])> {
        let (_, id, lits) = &self.constraints[self.trail[self.position(var) as usize].1?];
        Some((*id, lits))
    }
}

impl Search<'_> {
    /// The unassigned literals that reduction leaves; `None` if a literal is true.
    fn open(&self, index: usize) -> Option<Vec<Lit>> {
        let (owner, _, lits) = &self.constraints[index];
        if lits.iter().any(|lit| self.value(lit.var()) == Some(lit.is_positive())) {
            return None;
        }
        let open: Vec<Lit> =
            lits.iter().copied().filter(|lit| self.value(lit.var()).is_none()).collect();
        let mut resolvent = Resolvent::default();
        resolvent.restart(*owner, &self.cnf.prefix, &open);
        resolvent.reduce();
        Some(resolvent.lits().collect())
    }

    /// Assigns variables until a constraint is false, and returns it.
    fn descend(&mut self, log: &mut Log, rng: &mut Rng) -> usize {
        let prefix = &self.cnf.prefix;
        loop {
            let open = (0..self.constraints.len()).filter_map(|i| Some((i, self.open(i)?)));
            match open.min_by_key(|(_, lits)| lits.len()) {
                Some((index, lits)) if lits.is_empty() => return index,
                Some((index, lits)) if lits.len() == 1 => self.trail.push((lits[0], Some(index))),
                _ => {
                    let free = prefix.vars().filter(|&var| self.value(var).is_none());
                    if let Some(var) = free.min_by_key(|&var| prefix.level(var)) {
                        self.trail.push((var.lit(rng.bool()), None));
                    } else {
                        let cube: Vec<Lit> = self.trail.iter().map(|&(lit, _)| !lit).collect();
                        self.constraints.push((Quantifier::Forall, log.leaf(cube.clone()), cube));
                    }
                }
            }
        }
    }
}

/// A proof of `cnf`'s value, found by random decisions.
pub(crate) fn prove(cnf: &Cnf, rng: &mut Rng) -> Proof {
    let budget = Budget::unlimited();
    let mut search = Search { cnf, constraints: Vec::new(), trail: Vec::new() };
    for (id, clause) in (0..).zip(cnf.clauses.iter()) {
        let mut clause = clause.to_vec();
        if Cnf::normalize(&mut clause) {
            search.constraints.push((Quantifier::Exists, id, clause));
        }
    }
    let mut log = Log::new(cnf.clauses.len());
    let mut derivation = Derivation::default();
    loop {
        let falsified = search.descend(&mut log, rng);
        let (owner, id, ref lits) = search.constraints[falsified];
        let until = if rng.bool() { Until::Asserting } else { Until::Before(0) };
        let derived = derivation.derive(owner, (id, lits), until, &search, &cnf.prefix, &budget);
        let id = log.chain(&derivation.chain);
        let Derived::Constraint(latest) = derived.unwrap() else {
            return log.proof(id, !owner.goal(), &cnf.clauses, &budget).unwrap();
        };
        let prefix = &cnf.prefix;
        let premises = derivation.lits[1..].iter().map(|lit| lit.var()).filter(|&var| {
            prefix.quantifier(var) == owner || prefix.level(var) < prefix.level(latest.var())
        });
        let backjump = premises.map(|var| search.decision_level(var)).max().unwrap_or(0);
        while search.trail.last().is_some_and(|l| search.decision_level(l.0.var()) > backjump) {
            search.trail.pop();
        }
        search.constraints.push((owner, id, derivation.lits.clone()));
        assert_eq!(search.open(search.constraints.len() - 1), Some(vec![latest]));
        if rng.u32(..4) == 0 {
            log.collect(search.constraints.iter().map(|&(_, id, _)| id), &budget).unwrap();
        }
    }
}

/// Random clauses of two or three existential literals and some universal ones, on five levels.
pub(crate) fn hard_cnf(rng: &mut Rng, vars: usize) -> Cnf {
    let level = |index: usize| [4, 2, 3, 4, 0, 1, 2][index % 7];
    let prefix = Prefix::from_levels((0..vars).map(level).collect());
    let (own, other): (Vec<Var>, Vec<Var>) = prefix.vars().partition(|&v| prefix.is_existential(v));
    let mut clauses = Clauses::default();
    for _ in 0..rng.usize(2 * vars..4 * vars) {
        let mut clause = rng.choose_multiple(&own, 3);
        clause.truncate(rng.usize(2..=5));
        clause.extend(rng.choice(&other).filter(|_| rng.bool()));
        clauses.push(clause.into_iter().map(|var| var.lit(rng.bool())));
    }
    Cnf { prefix, clauses }
}

pub(crate) fn any_cnf(rng: &mut Rng) -> Cnf {
    if rng.bool() { random::cnf(rng, 10) } else { hard_cnf(rng, 12) }
}

/// Names with gaps between them.
pub(crate) fn numbers(cnf: &Cnf) -> Names {
    Names::Numbers((1..).step_by(3).take(cnf.prefix.len()).collect())
}

pub(crate) fn proved(cnf: &Cnf, rng: &mut Rng) -> Qrp {
    prove(cnf, rng).to_qrp(cnf, &numbers(cnf), &Budget::unlimited()).unwrap()
}

#[test]
fn derived_proofs_give_winning_strategies() {
    for_seeds(3000, |rng| {
        let cnf = any_cnf(rng);
        let outcome = prove(&cnf, rng).outcome(&cnf.prefix, &Budget::unlimited()).unwrap();
        brute::assert_wins(&(&cnf).into(), &outcome, Extent::Strategy);
    });
}
