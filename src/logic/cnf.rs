//! Prenex formulas in conjunctive normal form.

use super::prefix::{kept, renaming};
use super::{AnyPrefix, Lit, Prefix, Var};

/// A list of clauses in one flat arena.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub(crate) struct Clauses {
    lits: Vec<Lit>,
    ends: Vec<u32>,
}

impl Clauses {
    /// The same clauses, with the unit `falsity` in place of each empty one.
    pub(crate) fn with_empty_as(&self, falsity: Lit) -> Clauses {
        let mut clauses = Clauses::default();
        for clause in self.iter() {
            clauses.push(clause.iter().copied().chain(clause.is_empty().then_some(falsity)));
        }
        clauses
    }

    pub(crate) fn from_parts(lits: Vec<Lit>, ends: Vec<u32>) -> Clauses {
        debug_assert_eq!(ends.last().map_or(0, |&end| end as usize), lits.len());
        Clauses { lits, ends }
    }

    pub(crate) fn push(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.lits.extend(clause);
        self.ends.push(self.lits.len() as u32);
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.ends.truncate(len);
        self.lits.truncate(self.ends.last().map_or(0, |&end| end as usize));
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[Lit] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.lits[start as usize..self.ends[index] as usize]
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &[Lit]> + ExactSizeIterator {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The literals of all clauses, end to end.
    pub(crate) fn lits(&self) -> &[Lit] {
        &self.lits
    }
}

/// A closed prenex formula with a matrix of clauses, as written: a clause may be empty, repeat a
/// literal or be a tautology, and a variable need not occur.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub(crate) struct Cnf<P = Prefix> {
    pub(crate) prefix: P,
    pub(crate) clauses: Clauses,
}

impl<P: AnyPrefix> Cnf<P> {
    /// The same matrix under another prefix.
    pub(crate) fn under<Q>(&self, prefix: Q) -> Cnf<Q> {
        Cnf { prefix, clauses: self.clauses.clone() }
    }

    /// Its value, if a clause is empty, or there is none, or one existential variable is all it has.
    pub(crate) fn constant(&self) -> Option<bool> {
        if self.clauses.iter().any(<[Lit]>::is_empty) {
            return Some(false);
        }
        let var = Var::new(0);
        let satisfies = |value| self.clauses.iter().all(|clause| clause.contains(&var.lit(value)));
        let is_plain =
            self.clauses.len() == 0 || self.prefix.len() == 1 && self.prefix.is_existential(var);
        is_plain.then(|| satisfies(true) || satisfies(false))
    }

    /// For each variable, whether a clause has it.
    pub(crate) fn used_vars(&self) -> Vec<bool> {
        let mut used = vec![false; self.prefix.len()];
        self.clauses.lits.iter().for_each(|lit| used[lit.var().index()] = true);
        used
    }

    /// The same formula over only the variables that occur, and what each of those was before.
    pub(crate) fn trimmed(&self) -> (Cnf<P>, Vec<Var>) {
        let kept = kept(&self.used_vars());
        let prefix = self.prefix.selected(&kept);
        let renamed = renaming(&kept, self.prefix.len());
        let lits = self.clauses.lits.iter().map(|l| renamed[l.var().index()].lit(l.is_positive()));
        let clauses = Clauses { lits: lits.collect(), ends: self.clauses.ends.clone() };
        (Cnf { prefix, clauses }, kept)
    }

    /// Its size, in words.
    pub(crate) fn summary(&self) -> String {
        format!("{}, {} clauses", self.prefix.summary(), self.clauses.len())
    }
}

impl Cnf {
    /// Sorts `clause` and drops repeated literals. Returns false if it is a tautology.
    pub(crate) fn normalize(clause: &mut Vec<Lit>) -> bool {
        clause.sort_unstable();
        clause.dedup();
        clause.windows(2).all(|pair| pair[0] != !pair[1])
    }
}
