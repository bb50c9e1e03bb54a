//! The clauses under preprocessing, with their occurrence lists.
//!
//! Invariant: a live clause is sorted, universally reduced and no tautology. A clause never changes:
//! it is removed and another is added, and its literals stay readable until the next collection.

use super::reduction::reduce;
use super::undo::Undo;
use crate::limits::Budget;
use crate::logic::{AnyPrefix, Clauses, Cnf, Extent, Level, Lit, Prefix, Var};

pub(super) type ClauseId = u32;

#[derive(Clone, Copy)]
pub(super) struct Header {
    start: u32,
    pub(super) len: u32,
    /// A bit for each variable, modulo 64; 0 once the clause is removed.
    pub(super) signature: u64,
}

/// The techniques that come back to a variable only after its clauses have changed.
#[derive(Clone, Copy)]
pub(super) enum Agenda {
    Elimination,
    Blocking,
    Covering,
}

pub(super) struct Matrix<P = Prefix> {
    pub(super) prefix: P,
    pub(super) undo: Undo,
    pub(super) budget: Budget,
    /// Whether the empty clause was derived.
    pub(super) is_false: bool,
    /// Literals made true whose clauses are still to be visited.
    pub(super) trail: Vec<Lit>,
    /// Literals whose last clause was removed.
    pub(super) vanished: Vec<Lit>,
    /// The clauses from here on were not yet used for subsumption.
    pub(super) first_fresh: ClauseId,
    pub(super) has_new_binary: bool,
    lits: Vec<Lit>,
    headers: Vec<Header>,
    /// May still name removed clauses.
    occurrences: Vec<Vec<ClauseId>>,
    counts: Vec<u32>,
    is_true: Vec<bool>,
    /// For each variable, a bit for each [`Agenda`] that it is on.
    touched: Vec<u8>,
    live_clauses: usize,
    live_lits: usize,
    last_step: u64,
    scratch: Vec<Lit>,
}

pub(super) fn signature(clause: &[Lit]) -> u64 {
    clause.iter().fold(0, |bits, lit| bits | 1 << (lit.var().index() % 64))
}

impl Matrix {
    pub(super) fn new_var(&mut self, level: Level) -> Var {
        self.occurrences.extend([Vec::new(), Vec::new()]);
        self.counts.extend([0, 0]);
        self.is_true.extend([false, false]);
        self.touched.push(0);
        self.prefix.push(level)
    }

    pub(super) fn level(&self, lit: Lit) -> Level {
        self.prefix.level(lit.var())
    }
}

impl<P: AnyPrefix> Matrix<P> {
    pub(super) fn new(prefix: P, undo: Undo, budget: &Budget) -> Matrix<P> {
        let vars = prefix.len();
        Matrix {
            prefix,
            undo,
            budget: budget.clone(),
            is_false: false,
            trail: Vec::new(),
            vanished: (0..2 * vars).map(Lit::from_index).collect(),
            first_fresh: 0,
            has_new_binary: false,
            lits: Vec::new(),
            headers: Vec::new(),
            occurrences: vec![Vec::new(); 2 * vars],
            counts: vec![0; 2 * vars],
            is_true: vec![false; 2 * vars],
            touched: vec![0; vars],
            live_clauses: 0,
            live_lits: 0,
            last_step: 0,
            scratch: Vec::new(),
        }
    }

    pub(super) fn wanted(&self) -> Extent {
        self.undo.wanted()
    }

    pub(super) fn is_decided(&self) -> bool {
        self.is_false || self.live_clauses == 0
    }

    /// Gives the next technique `steps` to work with.
    pub(super) fn allow(&mut self, steps: u64) {
        self.last_step = self.budget.steps() + steps;
    }

    /// Whether a technique should take up another piece of work.
    pub(super) fn may_go_on(&self) -> bool {
        !self.is_false && self.budget.steps() < self.last_step
    }

    pub(super) fn clause_count(&self) -> usize {
        self.live_clauses
    }

    pub(super) fn lit_count(&self) -> usize {
        self.live_lits
    }

    pub(super) fn sees(&self, lit: Lit, other: Lit) -> bool {
        self.prefix.sees(lit.var(), other.var())
    }

    pub(super) fn is_existential(&self, lit: Lit) -> bool {
        self.prefix.is_existential(lit.var())
    }

    pub(super) fn is_true(&self, lit: Lit) -> bool {
        self.is_true[lit.index()]
    }

    pub(super) fn count(&self, lit: Lit) -> usize {
        self.counts[lit.index()] as usize
    }

    pub(super) fn occurs(&self, var: Var) -> bool {
        self.count(var.lit(true)) + self.count(var.lit(false)) > 0
    }

    pub(super) fn next_id(&self) -> ClauseId {
        self.headers.len() as ClauseId
    }

    pub(super) fn header(&self, id: ClauseId) -> Header {
        self.headers[id as usize]
    }

    pub(super) fn is_live(&self, id: ClauseId) -> bool {
        self.header(id).signature != 0
    }

    pub(super) fn clause(&self, id: ClauseId) -> &[Lit] {
        let Header { start, len, .. } = self.header(id);
        &self.lits[start as usize..][..len as usize]
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = ClauseId> {
        (0..self.next_id()).filter(|&id| self.is_live(id))
    }

    /// The live clauses with `lit`.
    pub(super) fn with(&self, lit: Lit) -> impl Iterator<Item = ClauseId> + Clone {
        self.occurrences[lit.index()].iter().copied().filter(|&id| self.is_live(id))
    }

    pub(super) fn on(&self, var: Var) -> impl Iterator<Item = ClauseId> {
        self.with(var.lit(true)).chain(self.with(var.lit(false)))
    }

    /// The literals of `clause` that `pivot` sees, without the pivot.
    pub(super) fn outer(&self, clause: &[Lit], pivot: Lit) -> Vec<Lit> {
        let is_outer = |&lit: &Lit| lit != pivot && self.sees(pivot, lit);
        clause.iter().copied().filter(is_outer).collect()
    }

    /// Adds a clause that follows from the others, or that an undo step accounts for.
    pub(super) fn add(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let mut clause = std::mem::take(&mut self.scratch);
        clause.clear();
        clause.extend(lits);
        self.add_from(&mut clause);
        self.scratch = clause;
    }

    /// Replaces a clause by its image under `map`, which may drop literals.
    pub(super) fn rewrite(&mut self, id: ClauseId, map: impl FnMut(&Lit) -> Option<Lit>) {
        let mut clause = std::mem::take(&mut self.scratch);
        clause.clear();
        clause.extend(self.clause(id).iter().filter_map(map));
        self.remove(id);
        self.add_from(&mut clause);
        self.scratch = clause;
    }

    fn add_from(&mut self, clause: &mut Vec<Lit>) {
        if self.is_false || clause.iter().any(|&lit| self.is_true(lit)) || !Cnf::normalize(clause) {
            return;
        }
        clause.retain(|&lit| !self.is_true(!lit));
        reduce(clause, &self.prefix, &mut self.undo, &self.budget);
        match clause[..] {
            [] => self.is_false = true,
            [unit] => self.assign(unit),
            _ => self.store(clause),
        }
    }

    fn store(&mut self, clause: &[Lit]) {
        debug_assert!(clause.len() > 1, "a unit is assigned, not stored");
        debug_assert!(clause.is_sorted_by(|a, b| a.var() < b.var()), "sorted, and no tautology");
        let id = self.next_id();
        let (start, len) = (self.lits.len() as u32, clause.len() as u32);
        self.headers.push(Header { start, len, signature: signature(clause) });
        self.lits.extend_from_slice(clause);
        for lit in clause {
            self.occurrences[lit.index()].push(id);
            self.counts[lit.index()] += 1;
            self.touched[lit.var().index()] = !0;
        }
        self.has_new_binary |= len == 2;
        self.live_clauses += 1;
        self.live_lits += clause.len();
    }

    pub(super) fn remove(&mut self, id: ClauseId) {
        debug_assert!(self.is_live(id));
        let Header { start, len, .. } = self.header(id);
        self.headers[id as usize].signature = 0;
        for &lit in &self.lits[start as usize..][..len as usize] {
            let count = &mut self.counts[lit.index()];
            *count -= 1;
            if *count == 0 {
                self.vanished.push(lit);
            }
            let list = &mut self.occurrences[lit.index()];
            if list.len() > 2 * *count as usize {
                list.retain(|&id| self.headers[id as usize].signature != 0);
            }
            self.touched[lit.var().index()] = !0;
        }
        self.live_clauses -= 1;
        self.live_lits -= len as usize;
    }

    /// Makes `lit` true for good: its owner plays it.
    pub(super) fn assign(&mut self, lit: Lit) {
        debug_assert!(!self.is_true(!lit), "a variable keeps its value");
        self.is_true[lit.index()] = true;
        self.trail.push(lit);
        self.undo.repair(lit, []);
    }

    /// The variables whose clauses changed since `agenda` last asked.
    pub(super) fn take_touched(&mut self, agenda: Agenda) -> Vec<Var> {
        let bit = 1 << agenda as u8;
        let touched = |var: &Var| self.touched[var.index()] & bit != 0 && self.occurs(*var);
        let vars = self.prefix.vars().filter(touched).collect();
        self.touched.iter_mut().for_each(|bits| *bits &= !bit);
        vars
    }

    pub(super) fn touch_all(&mut self) {
        self.touched.fill(!0);
    }

    /// Joins the blocks that nothing keeps apart any more, and frees removed clauses, which
    /// changes the ids.
    pub(super) fn tidy(&mut self) {
        let compacted = self.prefix.compacted(|var| self.occurs(var));
        if self.prefix.vars().any(|v| self.occurs(v) && compacted.rank(v) != self.prefix.rank(v)) {
            self.touch_all();
        }
        self.prefix = compacted;
        if self.lits.len() > 2 * self.live_lits {
            let fresh = self.ids().filter(|&id| id < self.first_fresh).count();
            let clauses = self.clauses();
            let (touched, has_new_binary) = (self.touched.clone(), self.has_new_binary);
            self.lits.clear();
            self.headers.clear();
            self.occurrences.iter_mut().for_each(Vec::clear);
            self.counts.fill(0);
            (self.live_clauses, self.live_lits) = (0, 0);
            clauses.iter().for_each(|clause| self.store(clause));
            (self.touched, self.has_new_binary) = (touched, has_new_binary);
            self.first_fresh = fresh as ClauseId;
        }
        self.budget.hold(16 * self.lits.len() + 64 * self.prefix.len());
    }

    fn clauses(&self) -> Clauses {
        let mut clauses = Clauses::default();
        self.ids().for_each(|id| clauses.push(self.clause(id).iter().copied()));
        clauses
    }

    pub(super) fn to_cnf(&self) -> Cnf<P> {
        let clauses =
            if self.is_false { Clauses::from_parts(Vec::new(), vec![0]) } else { self.clauses() };
        Cnf { prefix: self.prefix.clone(), clauses }
    }
}
