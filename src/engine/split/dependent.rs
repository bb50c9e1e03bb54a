//! Splitting under dependency quantifiers (Balabanov, Chiang and Jiang, 2014).
//!
//! An existential variable that depends on nothing is a constant, and splits by the case table. For a
//! universal `x`, the formula is `A[x = 0] ∧ A[x = 1]`, where each variable that depends on `x` has a copy
//! of its own on each side, and the others are shared. If none is shared the sides are independent, and
//! that is the case table again.
//!
//! The pure-literal lemma holds in all four cases. `∃` loses nothing by the constant that helps. And
//! functions that win against the value of `x` that hurts win against the other too, if they pretend
//! that `x` has the first.

use crate::engine::selection::Selection;
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{
    AnyPrefix, Circuit, Dqbf, Edge, Extent, Lit, Outcome, Quantifier, Strategy, Var, VarSet,
};
use crate::stats::Counter;
use crate::transform::cones::Cones;
use crate::transform::replace::PureCase;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'a> {
    /// What is to be decided next.
    Formula(&'a Dqbf),
    Pure(Lit, PureCase),
    Split(Quantifier, Lit),
    /// The split on this universal variable makes one formula, in which each of these variables has a
    /// copy for false and one for true.
    Copied(Var, &'a [(Var, [Var; 2])]),
    /// A branch of the split. It lasts until the matching `Return`.
    Branch(Lit),
    Return(bool),
    /// The row of the case table for the value of the first branch.
    Case(bool, Quantifier),
}

/// If ∃ wins, a function for each variable.
type Functions = Option<Vec<Edge>>;

/// `trace` watches the run, and may stop it. A false formula gets no list of moves.
pub(crate) fn run(
    dqbf: &Dqbf,
    selection: Selection<'_>,
    pure_literals: bool,
    evidence: Extent,
    trace: &mut dyn FnMut(Event<'_>) -> Result<(), Stop>,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let circuit = Circuit::default();
    let mut search = Search { selection, pure_literals, evidence, circuit, trace, budget };
    let Some(functions) = search.with(dqbf, &[])? else { return Ok(Outcome::refuted(None)) };
    let mut strategy = Strategy::default();
    strategy.circuit = search.circuit;
    dqbf.prefix.existentials().for_each(|var| strategy.set(var, functions[var.index()]));
    Ok(Outcome { value: true, evidence, strategy })
}

struct Search<'s> {
    selection: Selection<'s>,
    pure_literals: bool,
    evidence: Extent,
    /// Has the functions.
    circuit: Circuit,
    trace: &'s mut dyn FnMut(Event<'_>) -> Result<(), Stop>,
    budget: &'s Budget,
}

impl Search<'_> {
    fn splitting(&mut self, g: &Dqbf) -> Result<Functions, Stop> {
        if let Some(value) = g.output.as_constant() {
            return Ok(value.then(|| vec![Edge::FALSE; g.prefix.len()]));
        }
        let mut lits = Cones::default().literals(&g.circuit, g.output, self.budget)?;
        lits.sort_unstable();
        let pure = self.pure_atoms(g, &lits)?;
        if !pure.is_empty() {
            return self.with(g, &pure);
        }
        let mut vars = Vec::from_iter(lits.iter().map(|lit| lit.var()));
        vars.dedup();
        let (existentials, universals): (Vec<Var>, Vec<Var>) =
            vars.into_iter().partition(|&var| g.prefix.is_existential(var));
        let (quantifier, lit) = self.select_literal(g, &existentials, universals)?;
        let (own, shared): (Vec<Var>, Vec<Var>) =
            existentials.into_iter().partition(|&var| g.prefix.set(var).contains(lit.var()));
        if quantifier == Quantifier::Forall && !shared.is_empty() {
            return self.with_copies(g, lit.var(), &own);
        }
        let first = self.branch(g, lit)?;
        (self.trace)(Event::Case(first.is_some(), quantifier))?;
        if quantifier.settle(first.is_some()).is_some() {
            return Ok(first);
        }
        Ok(match (first, self.branch(g, !lit)?) {
            (Some(mut first), Some(second)) => {
                for var in own.iter().map(|var| var.index()) {
                    first[var] = self.choice(lit, first[var], second[var]);
                }
                Some(first)
            }
            (_, second) => second,
        })
    }

    /// What the lemma makes true, given the sorted `lits` of the formula.
    fn pure_atoms(&mut self, g: &Dqbf, lits: &[Lit]) -> Result<Vec<Lit>, Stop> {
        let mut pure = Vec::new();
        for run in lits.chunk_by(|a, b| a.var() == b.var()).filter(|_| self.pure_literals) {
            if let &[lit] = run {
                let quantifier = g.prefix.quantifier(lit.var());
                let case = PureCase { quantifier, positive: lit.is_positive() };
                pure.push(lit.var().lit(case.value()));
                (self.trace)(Event::Pure(lit.var().lit(case.value()), case))?;
            }
        }
        self.budget.count(Counter::PureLiterals, pure.len());
        Ok(pure)
    }

    /// A constant of ∃ if there is one, or else the universal variable that most others depend on.
    fn select_literal(
        &mut self,
        g: &Dqbf,
        existentials: &[Var],
        mut universals: Vec<Var>,
    ) -> Result<(Quantifier, Lit), Stop> {
        let mut dependents = vec![0; g.prefix.len()];
        for &var in existentials {
            g.prefix.set(var).iter().for_each(|universal| dependents[universal.index()] += 1);
        }
        universals.sort_by_key(|var| std::cmp::Reverse(dependents[var.index()]));
        let constants = existentials.iter().filter(|&&var| g.prefix.set(var).is_empty());
        let constants = Vec::from_iter(constants.copied());
        let quantifier = Quantifier::winner_of(!constants.is_empty());
        let block = if quantifier.goal() { constants } else { universals };
        let lit = self.selection.select_literal(quantifier, &block, |_| 0);
        self.budget.count(Counter::Splits, 1);
        (self.trace)(Event::Split(quantifier, lit))?;
        Ok((quantifier, lit))
    }

    /// Decides `g[x = 0] ∧ g[x = 1]`, with two copies of each of `own`.
    fn with_copies(&mut self, g: &Dqbf, x: Var, own: &[Var]) -> Result<Functions, Stop> {
        let (mut prefix, mut circuit) = (g.prefix.clone(), Circuit::default());
        let rest = |var: Var| g.prefix.set(var).difference(&VarSet::from_iter([x]));
        let copy = |&var: &Var| (var, [(); 2].map(|()| prefix.push_existential(rest(var))));
        let copies = Vec::from_iter(own.iter().map(copy));
        self.budget.count(Counter::CopiedVariables, 2 * copies.len());
        self.budget.reserve(64 * g.circuit.size())?;
        (self.trace)(Event::Copied(x, &copies))?;
        let sides = [false, true].map(|value| {
            circuit.import(&g.circuit, &[g.output], |circuit, var| match own.binary_search(&var) {
                Ok(at) => circuit.input(copies[at].1[usize::from(value)]),
                Err(_) if var == x => Edge::constant(value),
                Err(_) => circuit.input(var),
            })[0]
        });
        let output = circuit.and(sides);
        let mut functions = self.with(&Dqbf { prefix, circuit, output }, &[])?;
        if let Some(functions) = &mut functions {
            for (var, [low, high]) in copies {
                let [low, high] = [low, high].map(|copy| functions[copy.index()]);
                functions[var.index()] = self.choice(x.lit(true), high, low);
            }
        }
        Ok(functions)
    }

    /// A first move reads nothing, so it needs no such gate.
    fn choice(&mut self, lit: Lit, then: Edge, otherwise: Edge) -> Edge {
        if self.evidence < Extent::Strategy {
            return then;
        }
        let condition = self.circuit.lit(lit);
        self.circuit.ite(condition, then, otherwise)
    }

    fn branch(&mut self, g: &Dqbf, lit: Lit) -> Result<Functions, Stop> {
        (self.trace)(Event::Branch(lit))?;
        let functions = self.with(g, &[lit])?;
        (self.trace)(Event::Return(functions.is_some()))?;
        Ok(functions)
    }

    /// Decides `g` with the sorted `lits` made true. Nothing depends on a variable that is gone.
    fn with(&mut self, g: &Dqbf, lits: &[Lit]) -> Result<Functions, Stop> {
        self.budget.spend(20 * (g.circuit.size() + g.prefix.len()))?;
        let mut circuit = Circuit::default();
        let output = circuit.import(&g.circuit, &[g.output], |circuit, var| {
            match lits.binary_search_by_key(&var, |lit| lit.var()) {
                Ok(at) => Edge::constant(lits[at].is_positive()),
                Err(_) => circuit.input(var),
            }
        })[0];
        let mut g = Dqbf { prefix: g.prefix.clone(), circuit, output };
        let used = g.used_vars();
        g.prefix = g.prefix.compacted(|var| used[var.index()]);
        (self.trace)(Event::Formula(&g))?;
        let mut functions = deeper(|| self.splitting(&g))?;
        if let Some(functions) = &mut functions {
            lits.iter().for_each(|l| functions[l.var().index()] = Edge::constant(l.is_positive()));
        }
        Ok(functions)
    }
}
