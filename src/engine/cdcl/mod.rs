//! DLL with clause and cube learning (QCDCL), after Zhang and Malik (2002) and Giunchiglia,
//! Narizzano and Tacchella (2002).
//!
//! One core serves both players. A *constraint* is a clause that its owner must satisfy: a clause
//! of the matrix belongs to ∃, and a cube is kept negated, as a clause of ∀. Constraints propagate
//! only their owner's literals. When one is falsified, its owner learns a new one by resolution,
//! and has lost when that has none of its literals left.
//!
//! ∃ starts with the clauses. ∀ gets its first constraints from models (`cover`) or, for a circuit,
//! from the negated circuit (`dual`).
//!
//! Qute (Peitl, Slivovsky and Szeider, 2017) learns dependencies throughout. Ours takes turns
//! between that and the order of the prefix, and keeps what either has learned. A run that records
//! a proof stays in prefix order, and does without long-distance resolution.
//!
//! Invariant: every constraint is derived from its owner's axioms by rules that look at the prefix
//! alone. The order of the search can therefore cost time, but never change the answer.

mod analyze;
mod blocked;
mod constraints;
mod cover;
mod decide;
mod dependencies;
mod dual;
mod forget;
mod groups;
mod minimize;
mod propagate;
mod record;
mod resolvent;
mod schedule;
mod search;
#[cfg(test)]
mod tests;
mod trail;
mod tuning;

use super::{Call, Procedure, Request, Solve};
use crate::limits::{Budget, Stop};
use crate::logic::{
    Clauses, Cnf, Edge, Extent, Lit, Outcome, Prefix, PrenexCircuit, Quantifier, Strategy, Var,
};
use crate::proof::{Id, Proof};
use cover::Cover;
use dependencies::Order;
pub(crate) use groups::Groups;
use record::Recorder;
use schedule::{Options, Orders};
use search::{Ending, Search};

pub(super) const PROCEDURE: Procedure = Procedure::new(
    Solve::Either { clauses: solve_cnf, gates: solve_circuit, prefers_gates },
    tuning::KNOBS,
)
.proving(|cnf, call| prove(cnf, call.request, call.budget));

/// Decides `cnf`, with cubes made from models.
pub(crate) fn solve_cnf(cnf: &Cnf, call: Call<'_>) -> Result<Outcome, Stop> {
    let Call { request, budget, .. } = call;
    match request.evidence {
        Extent::Strategy => prove(cnf, request, budget)?.outcome(&cnf.prefix, budget),
        _ => decide_cnf(cnf, Options::new(request.seed, budget), budget),
    }
}

/// Decides `qbf` on its dual encoding.
fn solve_circuit(qbf: &PrenexCircuit, call: Call<'_>) -> Result<Outcome, Stop> {
    let Call { request, budget, .. } = call;
    match request.evidence {
        Extent::Strategy => circuit_strategy(qbf, Options::new(request.seed, budget), budget),
        _ => decide_circuit(qbf, Options::new(request.seed, budget), budget),
    }
}

/// A Q-resolution refutation of `cnf`, or a cube proof.
pub(crate) fn prove(cnf: &Cnf, request: Request, budget: &Budget) -> Result<Proof, Stop> {
    prove_with(cnf, Options::new(request.seed, budget), budget)
}

/// Whether [`solve_circuit`] on `recovered`, the gates found in `cnf`, is likely to be faster than
/// [`solve_cnf`].
fn prefers_gates(cnf: &Cnf, recovered: &PrenexCircuit, budget: &Budget) -> bool {
    // ∀ gets a gate for each clause that defines none. From about this share on, propagating those
    // costs more than making cubes from models, which can also skip blocked clauses.
    let conjuncts = recovered.circuit.conjuncts(recovered.output).len();
    tuning::CLAUSES_PER_CONJUNCT.of(budget) * conjuncts <= cnf.clauses.len()
}

fn decide_cnf(cnf: &Cnf, options: Options, budget: &Budget) -> Result<Outcome, Stop> {
    let mut search = Search::new(options, None);
    load(cnf, &mut search, budget)?;
    Ok(first_move(search.solve(&[], budget)?, &cnf.prefix))
}

fn decide_circuit(qbf: &PrenexCircuit, options: Options, budget: &Budget) -> Result<Outcome, Stop> {
    let mut search = Search::new(options, None);
    dual::encode(qbf, &mut search, budget)?;
    Ok(first_move(search.solve(&[], budget)?, &qbf.prefix))
}

fn prove_with(cnf: &Cnf, options: Options, budget: &Budget) -> Result<Proof, Stop> {
    let mut search = recording(options, cnf.clauses.len());
    load(cnf, &mut search, budget)?;
    run_to_proof(&mut search, &cnf.clauses, budget)
}

/// The proof's strategy reads the loser's copies of the gates. Their definitions take their place.
fn circuit_strategy(
    qbf: &PrenexCircuit,
    options: Options,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let mut search = recording(options, 0);
    let copies = dual::encode(qbf, &mut search, budget)?;
    let proof = run_to_proof(&mut search, &Clauses::default(), budget)?;
    let prefix = search.prefix().clone();
    drop(search);
    let outcome = proof.outcome(&prefix, budget)?;
    let winner = outcome.winner();
    let winners = qbf.prefix.vars().filter(|&var| prefix.quantifier(var) == winner);
    let mut definitions: Vec<_> =
        winners.map(|var| (var, outcome.strategy.function(var))).collect();
    let wanted = definitions.len();
    let mut circuit = outcome.strategy.circuit;
    let mut substituted = qbf.prefix.clone();
    for (var, operands) in copies {
        budget.spend(operands.len())?;
        substituted.push(Prefix::level_for(winner, 0));
        let operands: Vec<Edge> = operands.into_iter().map(|lit| circuit.lit(lit)).collect();
        definitions.push((var, circuit.and(operands)));
    }
    let all = Strategy::from_definitions(circuit, &definitions, &substituted, winner);
    let roots: Vec<Edge> =
        definitions[..wanted].iter().map(|&(var, _)| all.function(var)).collect();
    let mut strategy = Strategy::default();
    let functions =
        strategy.circuit.import(&all.circuit, &roots, |circuit, var| circuit.input(var));
    definitions.iter().zip(functions).for_each(|(&(var, _), function)| strategy.set(var, function));
    Ok(Outcome::with_strategy(outcome.value, strategy))
}

fn recording(options: Options, inputs: usize) -> Search {
    let options = Options { orders: Orders::Only(Order::Prefix), ..options };
    Search::new(options, Some(Recorder::new(inputs)))
}

fn run_to_proof(search: &mut Search, inputs: &Clauses, budget: &Budget) -> Result<Proof, Stop> {
    let value = search.solve(&[], budget)?.value;
    let recorder = search.recorder.as_ref().expect("the search records");
    recorder.log.proof(recorder.latest, value, inputs, budget)
}

/// Gives `search`, which is empty, the variables and clauses of `cnf`.
fn load(cnf: &Cnf, search: &mut Search, budget: &Budget) -> Result<(), Stop> {
    let is_used = cnf.used_vars();
    let prefix = cnf.prefix.compacted(|var| is_used[var.index()]);
    for var in prefix.vars() {
        budget.spend(8)?;
        search.add_var(prefix.level(var), false);
    }
    let (mut clauses, mut clause) = (Clauses::default(), Vec::new());
    for (index, lits) in cnf.clauses.iter().enumerate() {
        budget.spend(4 + lits.len())?;
        lits.clone_into(&mut clause);
        if tidy(&mut clause, &prefix, |_| false) {
            search.add_axiom(Quantifier::Exists, &clause, index as Id)?;
            clauses.push(clause.iter().copied());
        }
    }
    search.cover = Some(Cover::new(clauses, &prefix, search.recorder.is_none(), budget)?);
    Ok(())
}

/// Drops repeated literals and reduces `clause`, unless ∃ has no say in it: its universal literals
/// are then the winning move. Returns false for a tautology.
fn tidy(clause: &mut Vec<Lit>, prefix: &Prefix, is_fixed: impl Fn(Var) -> bool) -> bool {
    let is_proper = Cnf::normalize(clause);
    let existentials = clause
        .iter()
        .map(|lit| lit.var())
        .filter(|&var| prefix.is_existential(var) && !is_fixed(var));
    if let Some(innermost) = existentials.map(|var| prefix.level(var)).max() {
        clause.retain(|lit| prefix.level(lit.var()) <= innermost);
    }
    is_proper
}

fn first_move(ending: Ending, prefix: &Prefix) -> Outcome {
    let winner = Quantifier::winner_of(ending.value);
    let outermost = prefix.blocks().into_iter().next().filter(|block| block.quantifier == winner);
    let mut is_outermost = vec![false; prefix.len()];
    outermost.iter().flat_map(|block| &block.vars).for_each(|var| is_outermost[var.index()] = true);
    Outcome::with_move(
        ending.value,
        ending.lits.into_iter().filter(|lit| is_outermost[lit.var().index()]),
    )
}
