//! Abstraction on the clauses as they were read, for a prefix of at most ∃∀∃.
//!
//! One solver holds the matrix and answers each move of ∀ under assumptions. An answer serves all
//! moves that satisfy the clauses it leaves to ∀, so few are tried. A move that has no answer gives a
//! copy of the matrix to the solver of the first block. With no universal variable this is one call.
//!
//! Nothing is prepared, which on large and easy formulas is most of the work. Before anything else, a short
//! local search looks for one answer that serves every move.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::tuning;
use crate::engine::Request;
use crate::limits::{Budget, Stop};
use crate::logic::{Cnf, Edge, Extent, Lit, Outcome, Prefix, Strategy, Var};
use crate::sat::{Calls, Sat, walk};
use crate::stats::Counter;

/// The variables that occur in each of the three blocks.
pub(crate) struct Blocks {
    prefix: Prefix,
    vars: [Vec<Var>; 3],
}

impl Blocks {
    /// `None` if there are more.
    pub(crate) fn of(cnf: &Cnf) -> Option<Blocks> {
        let is_used = cnf.used_vars();
        let (prefix, mut vars) =
            (cnf.prefix.compacted(|var| is_used[var.index()]), <[Vec<Var>; 3]>::default());
        for var in prefix.vars().filter(|var| is_used[var.index()]) {
            vars.get_mut(prefix.level(var) as usize)?.push(var);
        }
        Some(Blocks { prefix, vars })
    }

    /// The matrix has a variable for each sign of a universal one, so that both can be false.
    fn in_matrix(&self, lit: Lit) -> Lit {
        if self.vars[1].is_empty() || lit.is_positive() || self.prefix.is_existential(lit.var()) {
            return lit;
        }
        Var::new(self.prefix.len() + self.vars[1].partition_point(|&var| var < lit.var())).lit(true)
    }

    pub(crate) fn universals(&self) -> usize {
        self.vars[1].len()
    }
}

/// An answer of ∃, and the parts of clauses that ∀ must satisfy for it to win.
struct Rule {
    needs: IndexSet<Vec<Lit>, FxBuildHasher>,
    made_true: Vec<Var>,
}

struct Inner<'a> {
    blocks: &'a Blocks,
    matrix: Sat,
    /// The clauses with a universal literal.
    mixed: Vec<&'a [Lit]>,
    rules: Vec<Rule>,
    wants_strategy: bool,
    /// For an answer that serves every move.
    trivial_steps: u64,
    budget: &'a Budget,
}

pub(crate) fn solve(
    cnf: &Cnf,
    blocks: &Blocks,
    request: Request,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let [first, universals, _] = &blocks.vars;
    let is_existential = |var| cnf.prefix.is_existential(var);
    if let Some(values) =
        walk::model(&cnf.clauses, cnf.prefix.len(), is_existential, request.seed, budget)?
    {
        let vars = cnf
            .prefix
            .vars()
            .filter(|&var| request.evidence > Extent::Value && is_existential(var));
        let strategy = Strategy::constant(vars.map(|var| var.lit(values[var.index()])));
        return Ok(Outcome { value: true, evidence: request.evidence, strategy });
    }
    let mut matrix = Sat::new(Calls::Whole, budget);
    matrix.reserve(cnf.prefix.len() + universals.len());
    let mut mixed = Vec::new();
    for clause in cnf.clauses.iter() {
        budget.spend(8 * clause.len())?;
        matrix.add(clause.iter().map(|&lit| blocks.in_matrix(lit)));
        if !universals.is_empty() && clause.iter().any(|lit| !cnf.prefix.is_existential(lit.var()))
        {
            mixed.push(clause);
        }
    }
    budget.hold(matrix.bytes());
    let trivial_steps = tuning::TRIVIAL_STEPS.of(budget) * (1000 + cnf.clauses.lits().len() as u64);
    let wants_strategy = request.evidence == Extent::Strategy;
    let mut inner =
        Inner { blocks, matrix, mixed, rules: Vec::new(), wants_strategy, trivial_steps, budget };
    let outcome = if universals.is_empty() {
        let value = inner.matrix.solve(&[])?;
        let wanted = if value && request.evidence > Extent::Value { &first[..] } else { &[] };
        Outcome::with_strategy(value, Strategy::constant(model(&mut inner.matrix, wanted)))
    } else {
        let mut opener = Sat::new(Calls::Long, budget);
        opener.declare(cnf.prefix.len());
        let mut reply: Vec<Lit> = universals.iter().map(|var| var.lit(false)).collect();
        loop {
            if !first.is_empty() {
                add_copy(cnf, &blocks.prefix, &reply, &mut opener, budget)?;
                budget.hold(inner.matrix.bytes() + opener.bytes());
                match opener.solve(&[])? {
                    true => {}
                    false if wants_strategy => {
                        return Err(Stop::Unfit("its copies leave no strategy for ∀"));
                    }
                    false => break Outcome::with_move(false, []),
                }
            }
            let opening = model(&mut opener, first);
            match inner.refute(&opening)? {
                None => break Outcome::with_strategy(true, inner.strategy(&opening)?),
                Some(lits) if first.is_empty() => {
                    break Outcome::with_strategy(false, Strategy::constant(lits));
                }
                Some(lits) => reply = lits,
            }
        }
    };
    inner.matrix.free_later();
    Ok(Outcome { evidence: outcome.evidence.min(request.evidence), ..outcome })
}

fn model(sat: &mut Sat, vars: &[Var]) -> Vec<Lit> {
    vars.iter().map(|&var| var.lit(sat.holds(var.lit(true)))).collect()
}

/// The matrix after the move `reply` of ∀, on new variables for the last block.
fn add_copy(
    cnf: &Cnf,
    prefix: &Prefix,
    reply: &[Lit],
    sat: &mut Sat,
    budget: &Budget,
) -> Result<(), Stop> {
    let copies: Vec<Var> =
        prefix.vars().map(|var| if prefix.level(var) == 2 { sat.new_var() } else { var }).collect();
    let is_universal = |lit: &&Lit| prefix.level(lit.var()) == 1;
    for clause in cnf.clauses.iter() {
        budget.spend(8 * clause.len())?;
        if !clause.iter().filter(is_universal).any(|lit| reply.binary_search(lit).is_ok()) {
            sat.add(
                clause
                    .iter()
                    .filter(|lit| !is_universal(lit))
                    .map(|lit| copies[lit.var().index()].lit(lit.is_positive())),
            );
        }
    }
    Ok(())
}

impl Inner<'_> {
    /// A move of ∀ that has no answer after `opening`.
    fn refute(&mut self, opening: &[Lit]) -> Result<Option<Vec<Lit>>, Stop> {
        let Blocks { prefix, vars: [_, universals, last] } = self.blocks;
        let own = |lit: &Lit| {
            Var::new(universals.partition_point(|&var| var < lit.var())).lit(lit.is_positive())
        };
        let mut opponent = Sat::new(Calls::Short, self.budget);
        opponent.declare(universals.len());
        self.rules.clear();
        while opponent.solve(&[])? {
            let played: Vec<Lit> =
                universals.iter().map(|var| var.lit(opponent.holds(own(&var.lit(true))))).collect();
            let assumed = |is_played: bool| {
                let signs = played.iter().flat_map(|&lit| [(lit, is_played), (!lit, false)]);
                let own = signs.map(|(lit, value)| self.blocks.in_matrix(lit).negate_if(!value));
                opening.iter().copied().chain(own).collect::<Vec<Lit>>()
            };
            let steps = std::mem::take(&mut self.trivial_steps);
            let is_trivial = steps > 0
                && self.budget.within(steps, || self.matrix.solve(&assumed(false)))? == Some(true);
            if !is_trivial && !self.matrix.solve(&assumed(true))? {
                return Ok(Some(played));
            }
            self.budget.count(Counter::Refinements, 1);
            let mut needs = IndexSet::default();
            for clause in &self.mixed {
                self.budget.spend(4 * clause.len())?;
                let is_universal = |lit: &Lit| prefix.level(lit.var()) == 1;
                if !clause.iter().any(|lit| !is_universal(lit) && self.matrix.holds(*lit)) {
                    needs.insert(clause.iter().copied().filter(is_universal).collect::<Vec<_>>());
                }
            }
            let breaks: Vec<Lit> = needs.iter().map(|_| opponent.new_var().lit(true)).collect();
            for (part, &is_broken) in needs.iter().zip(&breaks) {
                part.iter().for_each(|lit| opponent.add([!is_broken, !own(lit)]));
            }
            opponent.add(breaks);
            if self.wants_strategy {
                let made_true =
                    last.iter().copied().filter(|var| self.matrix.holds(var.lit(true))).collect();
                self.rules.push(Rule { needs, made_true });
            }
        }
        Ok(None)
    }

    /// Follows the first rule that applies.
    fn strategy(&self, opening: &[Lit]) -> Result<Strategy, Stop> {
        let mut strategy = Strategy::constant(opening.iter().copied());
        let (mut none_yet, mut cases) = (Edge::TRUE, Vec::new());
        for (index, Rule { needs, made_true }) in self.rules.iter().enumerate() {
            self.budget.spend(4 * made_true.len() + 20 * needs.len())?;
            let parts: Vec<Edge> = needs.iter().map(|part| strategy.circuit.clause(part)).collect();
            let applies = if index + 1 == self.rules.len() {
                Edge::TRUE
            } else {
                strategy.circuit.and(parts)
            };
            let is_first = strategy.circuit.and([none_yet, applies]);
            none_yet = strategy.circuit.and([none_yet, !applies]);
            cases.extend(made_true.iter().map(|&var| (var, is_first)));
        }
        cases.sort_unstable();
        for own in cases.chunk_by(|a, b| a.0 == b.0) {
            let function = strategy.circuit.or(own.iter().map(|&(_, is_first)| is_first));
            strategy.set(own[0].0, function);
        }
        Ok(strategy)
    }
}
