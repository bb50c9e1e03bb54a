//! The steps of a resolution proof as a file has them. QRP and TraceCheck share their notation:
//! an id, the literals, 0, the ids of the antecedents, 0.

use std::io::{self, Write};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::ReadError;
use super::scan::Scanner;
use crate::limits::Budget;
use crate::logic::{Clauses, Lit, Var};

const LARGEST_VARIABLE: u64 = i32::MAX as u64;

/// Steps are numbered from 0, and come after their antecedents. Nothing says that they are valid.
#[derive(Clone, Default, Debug)]
pub(crate) struct Trace {
    /// What the file calls each variable.
    pub(crate) numbers: IndexSet<u32, FxBuildHasher>,
    ids: Vec<u64>,
    lits: Clauses,
    antecedents: Vec<u32>,
    antecedent_ends: Vec<usize>,
}

impl Trace {
    /// No steps yet, over the variables that the file calls `numbers`.
    pub(crate) fn over(numbers: IndexSet<u32, FxBuildHasher>) -> Trace {
        Trace { numbers, ..Trace::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.ids.len()
    }

    /// What the file calls `step`.
    pub(crate) fn id(&self, step: usize) -> u64 {
        self.ids[step]
    }

    pub(crate) fn lits(&self, step: usize) -> &[Lit] {
        self.lits.get(step)
    }

    /// Whether the arena of literals is close to its 32-bit limit.
    pub(crate) fn is_full(&self) -> bool {
        self.lits.lits().len() > i32::MAX as usize
    }

    pub(crate) fn antecedents(&self, step: usize) -> &[u32] {
        let start = step.checked_sub(1).map_or(0, |before| self.antecedent_ends[before]);
        &self.antecedents[start..self.antecedent_ends[step]]
    }

    /// Adds a step and returns its number.
    pub(crate) fn push(
        &mut self,
        id: u64,
        lits: impl IntoIterator<Item = Lit>,
        antecedents: impl IntoIterator<Item = u32>,
    ) -> u32 {
        self.ids.push(id);
        self.lits.push(lits);
        self.antecedents.extend(antecedents);
        self.antecedent_ends.push(self.antecedents.len());
        self.ids.len() as u32 - 1
    }

    /// `lit` as the file spells it.
    pub(crate) fn spell(&self, lit: Lit) -> i64 {
        i64::from(self.numbers[lit.var().index()]) * if lit.is_positive() { 1 } else { -1 }
    }

    /// The steps that the last empty one rests on, itself last. None if no step is empty.
    pub(crate) fn used_steps(&self) -> Vec<usize> {
        let root = (0..self.len()).rfind(|&step| self.lits(step).is_empty());
        let mut used = vec![false; self.len()];
        for step in (0..self.len()).rev() {
            used[step] |= Some(step) == root;
            if used[step] {
                self.antecedents(step).iter().for_each(|&earlier| used[earlier as usize] = true);
            }
        }
        (0..self.len()).filter(|&step| used[step]).collect()
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut line = Vec::new();
        for step in 0..self.len() {
            line.clear();
            append(&mut line, self.id(step));
            for &lit in self.lits(step) {
                line.extend((!lit.is_positive()).then_some(b'-'));
                append(&mut line, self.numbers[lit.var().index()].into());
            }
            append(&mut line, 0);
            for &earlier in self.antecedents(step) {
                append(&mut line, self.id(earlier as usize));
            }
            line.extend(b"0\n");
            out.write_all(&line)?;
        }
        Ok(())
    }
}

/// Appends `number` and a space, several times as fast as `write!`.
fn append(line: &mut Vec<u8>, mut number: u64) {
    let start = line.len();
    while number > 0 || line.len() == start {
        line.push(b'0' + (number % 10) as u8);
        number /= 10;
    }
    line[start..].reverse();
    line.push(b' ');
}

/// Collects steps whose antecedents are still ids.
#[derive(Default)]
pub(super) struct StepReader {
    /// Its antecedents are filled in at the end.
    trace: Trace,
    antecedent_ids: Vec<u64>,
    offsets: Vec<usize>,
    /// Whether a step has `*` for its literals.
    is_implicit: Vec<bool>,
    line: Vec<Lit>,
}

impl StepReader {
    /// A variable, or `None` for the 0 that ends a list.
    #[inline]
    pub(super) fn variable(
        &mut self,
        scanner: &mut Scanner,
        what: &str,
    ) -> Result<Option<Var>, ReadError> {
        let number = scanner.number(what, LARGEST_VARIABLE)? as u32;
        Ok((number > 0).then(|| Var::new(self.trace.numbers.insert_full(number).0)))
    }

    /// Reads one step and returns the number of its antecedents.
    pub(super) fn step(
        &mut self,
        scanner: &mut Scanner,
        allows_star: bool,
        budget: &Budget,
    ) -> Result<usize, ReadError> {
        let offset = scanner.offset();
        let id = scanner.number("the id of a step", i64::MAX as u64)?;
        if id == 0 {
            return scanner.fault(offset, "0 cannot be the id of a step");
        }
        scanner.blanks();
        let is_implicit = allows_star && scanner.eat("*");
        if !is_implicit {
            self.literals(scanner, budget)?;
        }
        let start = self.antecedent_ids.len();
        loop {
            budget.spend(8)?;
            scanner.blanks();
            match scanner.number("an antecedent or 0", i64::MAX as u64)? {
                0 => break,
                antecedent => self.antecedent_ids.push(antecedent),
            }
        }
        if is_implicit && self.antecedent_ids.len() == start {
            return scanner
                .fault(offset, format!("step {id} has neither literals nor antecedents"));
        }
        self.trace.ids.push(id);
        self.trace.lits.push(self.line.drain(..));
        self.trace.antecedent_ends.push(self.antecedent_ids.len());
        self.offsets.push(offset);
        self.is_implicit.push(is_implicit);
        Ok(self.antecedent_ids.len() - start)
    }

    fn literals(&mut self, scanner: &mut Scanner, budget: &Budget) -> Result<(), ReadError> {
        loop {
            budget.spend(8)?;
            let is_negative = scanner.eat("-");
            match self.variable(scanner, "a literal or 0")? {
                Some(var) => self.line.push(var.lit(!is_negative)),
                None if is_negative => {
                    return scanner.fault(scanner.offset() - 2, "-0 is no literal");
                }
                None => return Ok(()),
            }
            scanner.blanks();
        }
    }

    pub(super) fn finish(mut self, scanner: &Scanner, budget: &Budget) -> Result<Trace, ReadError> {
        let mut by_id: Vec<(u64, u32)> = self.trace.ids.iter().copied().zip(0..).collect();
        by_id.sort_unstable();
        if let Some(pair) = by_id.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let (id, step) = pair[1];
            return scanner.fault(self.offsets[step as usize], format!("there are two steps {id}"));
        }
        let mut is_ordered = true;
        for (step, &end) in self.trace.antecedent_ends.iter().enumerate() {
            for &id in &self.antecedent_ids[self.trace.antecedents.len()..end] {
                budget.spend(20)?;
                let Ok(found) = by_id.binary_search_by_key(&id, |&(id, _)| id) else {
                    let message = format!("step {} uses a missing step {id}", self.trace.id(step));
                    return scanner.fault(self.offsets[step], message);
                };
                is_ordered &= (by_id[found].1 as usize) < step;
                self.trace.antecedents.push(by_id[found].1);
            }
        }
        if is_ordered && !self.is_implicit.contains(&true) {
            return Ok(self.trace);
        }
        self.ordered(scanner, budget)
    }

    /// The same steps, each after its antecedents and with its literals spelt out.
    fn ordered(self, scanner: &Scanner, budget: &Budget) -> Result<Trace, ReadError> {
        let read = &self.trace;
        let mut ordered = Trace::over(read.numbers.clone());
        let mut placed: Vec<Option<u32>> = vec![None; read.len()];
        let mut is_entered = vec![false; read.len()];
        let mut open: Vec<(usize, bool)> = (0..read.len()).rev().map(|s| (s, false)).collect();
        while let Some((step, is_ready)) = open.pop() {
            budget.spend(4)?;
            let antecedents = read.antecedents(step).iter().map(|&earlier| earlier as usize);
            if is_ready {
                let antecedents: Vec<u32> = antecedents.filter_map(|step| placed[step]).collect();
                let mut lits = read.lits(step).to_vec();
                if self.is_implicit[step] {
                    let mut all = FxHashSet::default();
                    for &earlier in &antecedents {
                        budget.spend(4 * ordered.lits(earlier as usize).len())?;
                        all.extend(ordered.lits(earlier as usize).iter().copied());
                    }
                    lits.extend(all.iter().filter(|&&lit| !all.contains(&!lit)));
                    lits.sort_unstable();
                }
                if ordered.is_full() {
                    return scanner.fault(self.offsets[step], "the proof has too many literals");
                }
                placed[step] = Some(ordered.push(read.id(step), lits, antecedents));
            } else if !std::mem::replace(&mut is_entered[step], true) {
                open.push((step, true));
                open.extend(antecedents.map(|earlier| (earlier, false)));
            } else if placed[step].is_none() {
                let message = format!("step {} rests on itself", read.id(step));
                return scanner.fault(self.offsets[step], message);
            }
        }
        Ok(ordered)
    }
}
