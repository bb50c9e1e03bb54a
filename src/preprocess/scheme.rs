//! The reflexive resolution-path dependency scheme (Slivovsky and Szeider, 2014), which holds for a
//! DQBF too (Wimmer, Scholl, Wimmer and Becker, 2016).
//!
//! A path goes from clause to clause through opposite literals of existential variables that depend on
//! `x`, and leaves no clause by the variable that it came in by. A variable `y` needs `x` only if there
//! are paths from `x` and from `¬x` to opposite literals of `y`.
//!
//! A conjunct of a circuit stands for clauses that have only its own literals, so it has all their
//! paths. Smaller sets allow fewer functions, so a winning strategy stays one.

use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Clauses, Dependencies, Dqbf, Lit, Var, VarSet};
use crate::stats::Counter;
use crate::transform::cones::Cones;

/// The prefix without the dependencies that are not needed, as far as `steps` show.
pub(crate) fn narrowed(dqbf: &Dqbf, steps: u64, budget: &Budget) -> Result<Dependencies, Stop> {
    let prefix = &dqbf.prefix;
    let (mut tried, mut needed) = (Vec::new(), vec![Vec::new(); prefix.len()]);
    budget.within(steps, || {
        let paths = Paths::of(dqbf, budget)?;
        for universal in prefix.universals() {
            let low = paths.from(universal.lit(false), budget)?;
            let high = paths.from(universal.lit(true), budget)?;
            for var in prefix.existentials() {
                let meets = |lit: Lit| low[lit.index()] && high[(!lit).index()];
                let is_needed = meets(var.lit(true)) || meets(var.lit(false));
                needed[var.index()].extend(is_needed.then_some(universal));
            }
            tried.push(universal);
        }
        Ok(())
    })?;
    let tried = VarSet::from_iter(tried);
    Ok(prefix.mapped(|var, set| {
        let dropped = tried.difference(&needed[var.index()].iter().copied().collect());
        budget.count(Counter::DroppedDependencies, set.intersection(&dropped).len());
        set.difference(&dropped)
    }))
}

struct Paths<'a> {
    prefix: &'a Dependencies,
    /// The existential literals of each conjunct.
    conjuncts: Clauses,
    /// For each literal, the conjuncts that have it.
    occurrences: Vec<Vec<u32>>,
}

/// How a conjunct was entered.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Entered {
    Never,
    By(Var),
    BySeveral,
}

impl<'a> Paths<'a> {
    fn of(dqbf: &'a Dqbf, budget: &Budget) -> Result<Paths<'a>, Stop> {
        let Dqbf { prefix, circuit, output } = dqbf;
        let (mut cones, mut conjuncts) = (Cones::default(), Clauses::default());
        let mut occurrences = vec![Vec::new(); 2 * prefix.len()];
        for (id, conjunct) in (0..).zip(circuit.conjuncts(*output)) {
            let lits = cones.literals(circuit, conjunct, budget)?;
            lits.iter().for_each(|lit| occurrences[lit.index()].push(id));
            conjuncts.push(lits.into_iter().filter(|lit| prefix.is_existential(lit.var())));
        }
        Ok(Paths { prefix, conjuncts, occurrences })
    }

    /// For each literal that depends on the variable of `start`, whether a path leads to it.
    fn from(&self, start: Lit, budget: &Budget) -> Result<Vec<bool>, Stop> {
        budget.spend(self.prefix.len() + self.conjuncts.len() / 4)?;
        let mut is_reached = vec![false; 2 * self.prefix.len()];
        let (mut entered, mut open) = (vec![Entered::Never; self.conjuncts.len()], vec![start]);
        while let Some(entry) = open.pop() {
            for &id in &self.occurrences[entry.index()] {
                entered[id as usize] = match entered[id as usize] {
                    Entered::Never => Entered::By(entry.var()),
                    Entered::By(first) if first != entry.var() => Entered::BySeveral,
                    _ => continue,
                };
                let lits = self.conjuncts.get(id as usize);
                budget.spend(2 + 2 * lits.len())?;
                for &lit in lits.iter().filter(|lit| lit.var() != entry.var()) {
                    if self.prefix.sees(lit.var(), start.var())
                        && !std::mem::replace(&mut is_reached[lit.index()], true)
                    {
                        open.push(!lit);
                    }
                }
            }
        }
        Ok(is_reached)
    }
}
