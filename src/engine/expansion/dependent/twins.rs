//! Variables that have one function, applied to different arguments.
//!
//! That is how a DQBF speaks of `f(x)` and `f(x′)` at once: it has `y(x)` and `y′(x′)`, and demands
//! `x = x′ → y = y′`. With one table for both, a counter-move teaches both. The equalities within a
//! conjunct suggest how the arguments pair up, and the SAT solver confirms it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::expansion::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Circuit, Dqbf, Edge, Var};
use crate::sat::Calls;
use crate::stats::Counter;
use crate::transform::cones::Cones;
use crate::transform::gate_solver::GateSolver;

/// The matrix implies that `var` equals `leader` if each of `arguments` equals the dependency of
/// `leader` at its place. A leader is nobody's twin.
#[derive(Clone, Debug)]
pub(super) struct Twin {
    pub(super) var: Var,
    pub(super) leader: Var,
    /// The dependencies of `var`. One that the leader has too stands at the same place.
    pub(super) arguments: Vec<Var>,
}

/// The whole search gets the steps of so many questions.
const QUESTIONS: u64 = 16;

pub(super) fn find(dqbf: &Dqbf, budget: &Budget) -> Result<Vec<Twin>, Stop> {
    let (mut twins, mut cones, mut oracle) = (Vec::<Twin>::new(), Cones::default(), None);
    let steps = tuning::TWIN_STEPS.of(budget);
    budget.within(QUESTIONS * steps, || {
        for conjunct in dqbf.circuit.conjuncts(dqbf.output) {
            let nodes = cones.nodes(&dqbf.circuit, conjunct, budget)?;
            for twin in candidates(dqbf, &nodes, budget)? {
                let is_taken = |old: &Twin| {
                    [old.var, old.leader].contains(&twin.var) || old.var == twin.leader
                };
                if !twins.iter().any(is_taken) && is_implied(&twin, dqbf, &mut oracle, budget)? {
                    budget.count(Counter::SharedTables, 1);
                    twins.push(twin);
                }
            }
        }
        Ok(())
    })?;
    Ok(twins)
}

/// Those that the conjunct with these `nodes` suggests.
fn candidates(dqbf: &Dqbf, nodes: &[usize], budget: &Budget) -> Result<Vec<Twin>, Stop> {
    let Dqbf { prefix, circuit, .. } = dqbf;
    let universal =
        |edge: Edge| circuit.variable(edge.node()).filter(|&var| !prefix.is_existential(var));
    // However an equality is spelled, it has both `a ∧ b` and `¬a ∧ ¬b`, for some signs.
    let (mut gates, mut partners) = (FxHashSet::default(), FxHashMap::<Var, Vec<Var>>::default());
    for &node in nodes {
        if let &[a, b] = circuit.operands(node)
            && let (Some(x), Some(y)) = (universal(a), universal(b))
            && gates.insert([a, b])
            && gates.contains(&[!a, !b])
        {
            partners.entry(x).or_default().push(y);
            partners.entry(y).or_default().push(x);
        }
    }
    let inputs = nodes.iter().filter_map(|&node| circuit.variable(node));
    let existentials = Vec::from_iter(inputs.filter(|&var| prefix.is_existential(var)));
    let mut found = Vec::new();
    for (at, &leader) in existentials.iter().enumerate().filter(|_| !partners.is_empty()) {
        for &var in &existentials[at + 1..] {
            let (theirs, own) = (prefix.set(leader), prefix.set(var));
            budget.spend(4 + own.len())?;
            let is_new = |&&other: &&Var| own.contains(other) && !theirs.contains(other);
            let partner = |x| match own.contains(x) {
                true => Some(x),
                false => partners.get(&x)?.iter().find(is_new).copied(),
            };
            if let Some(arguments) = theirs.iter().map(partner).collect::<Option<Vec<Var>>>()
                && own != theirs
                && own.len() == theirs.len()
                && *own == arguments.iter().copied().collect()
            {
                found.push(Twin { var, leader, arguments });
            }
        }
    }
    Ok(found)
}

fn is_implied(
    twin: &Twin,
    dqbf: &Dqbf,
    oracle: &mut Option<(Circuit, GateSolver)>,
    budget: &Budget,
) -> Result<bool, Stop> {
    let (circuit, solver) =
        oracle.get_or_insert_with(|| (dqbf.circuit.clone(), GateSolver::new(Calls::Short, budget)));
    let mut differ = |a: Var, b: Var| {
        let [a, b] = [a, b].map(|var| circuit.input(var));
        circuit.xor(a, b)
    };
    let mut claims = vec![dqbf.output, differ(twin.var, twin.leader)];
    let pairs = dqbf.prefix.set(twin.leader).iter().zip(&twin.arguments);
    claims.extend(pairs.map(|(a, &b)| !differ(a, b)));
    let claims = solver.literals(circuit, &claims)?;
    let ask = || solver.clauses.sat.solve(&claims);
    Ok(budget.within(tuning::TWIN_STEPS.of(budget), ask)? == Some(false))
}
