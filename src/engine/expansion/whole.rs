//! The whole expansion, where that is small: the tree of all moves of one player, as one SAT call.
//!
//! The other player, the *keeper*, has a copy of its blocks after each sequence of those moves. It wins
//! exactly if the copies can be chosen so that it wins every leaf. A model is then its strategy, as a
//! table, and a refutation gives the opponent's (`strategy`).

use super::branch::Branch;
use super::refuted::Refuted;
use super::tuning;
use crate::engine::{Call, Sign};
use crate::limits::{Budget, Stop};
use crate::logic::{
    Circuit, Edge, Extent, Gate, Outcome, Prefix, PrenexCircuit, Quantifier, Strategy, Var,
};
use crate::sat::Calls;
use crate::stats::Counter;
use crate::transform::gate_solver::GateSolver;

/// How a formula is expanded for one keeper.
struct Plan {
    keeper: Quantifier,
    /// The variables that occur. The keeper has the even blocks, of which the first may be empty.
    blocks: Vec<Vec<Var>>,
    /// For each depth of the tree, the gates that its moves decide.
    gates: Vec<Vec<usize>>,
    /// The operands of all copies, before any is simplified.
    size: f64,
}

impl Plan {
    fn smallest(qbf: &PrenexCircuit) -> Plan {
        let [a, b] = [Quantifier::Exists, Quantifier::Forall].map(|keeper| Plan::of(qbf, keeper));
        if a.size <= b.size { a } else { b }
    }

    fn of(qbf: &PrenexCircuit, keeper: Quantifier) -> Plan {
        let is_used = qbf.used_vars();
        let (mut blocks, mut var_depths) = (vec![Vec::new()], vec![0; is_used.len()]);
        for block in qbf.prefix.blocks() {
            for var in block.vars.into_iter().filter(|var| is_used[var.index()]) {
                if (block.quantifier == keeper) != (blocks.len() % 2 == 1) {
                    blocks.push(Vec::new());
                }
                var_depths[var.index()] = blocks.len() / 2;
                blocks.last_mut().expect("there is a first block").push(var);
            }
        }
        let mut gates = vec![Vec::new(); blocks.len() / 2 + 1];
        let mut depths = vec![0; qbf.circuit.len()];
        for node in qbf.circuit.cone(&[qbf.output]) {
            depths[node] = match qbf.circuit.gate(node) {
                Gate::Input(var) => var_depths[var.index()],
                Gate::And(operands) => operands.iter().map(|e| depths[e.node()]).fold(0, Ord::max),
            };
            gates[depths[node]].push(node);
        }
        let (mut branches, mut size) = (1.0, 0.0);
        for (depth, own) in gates.iter().enumerate() {
            if depth > 0 {
                branches *= (blocks[2 * depth - 1].len() as f64).exp2();
            }
            let operands: usize = own.iter().map(|&node| qbf.circuit.operands(node).len()).sum();
            size += branches * (own.len() + operands) as f64;
        }
        Plan { keeper, blocks, gates, size }
    }
}

struct Tree<'a> {
    qbf: &'a PrenexCircuit,
    plan: &'a Plan,
    budget: &'a Budget,
    /// The formula's variables, and after them the copies.
    prefix: Prefix,
    circuit: Circuit,
    branches: Vec<Branch>,
    /// What each variable and each node has become on the way to the latest branch.
    inputs: Vec<Edge>,
    images: Vec<Edge>,
}

pub(super) fn solve(qbf: &PrenexCircuit, call: Call<'_>) -> Result<Outcome, Stop> {
    let (Call { request, budget, .. }, plan) = (call, Plan::smallest(qbf));
    if plan.size > tuning::WHOLE_SIZE.of(budget) as f64 {
        return Err(Stop::Unfit("the whole expansion is too large"));
    }
    call.observe_count(Sign::Size, plan.size as usize);
    let mut tree = Tree {
        qbf,
        plan: &plan,
        budget,
        prefix: qbf.prefix.clone(),
        circuit: Circuit::default(),
        branches: Vec::new(),
        inputs: vec![Edge::TRUE; qbf.prefix.len()],
        images: vec![Edge::TRUE; qbf.circuit.len()],
    };
    tree.grow(0, 0, Vec::new())?;
    budget.count(Counter::Refinements, tree.branches.len() - 1);
    let goal = tree.circuit.and(tree.branches.iter().map(|branch| branch.instance));
    call.observe_count(Sign::Nodes, tree.circuit.len());
    let mut solver = GateSolver::new(Calls::Whole, budget);
    solver.require(&tree.circuit, goal)?;
    // The opponent's first move, if it has one, is part of its strategy.
    let opponent_opens = plan.blocks[0].is_empty();
    let needs_refutation =
        request.evidence > if opponent_opens { Extent::Value } else { Extent::Move };
    tree.circuit = Circuit::default();
    budget.hold(solver.clauses.sat.bytes());

    let outcome = if solver.solve(&tree.circuit, &[])? {
        let strategy = tree.table(&mut solver, request.evidence)?;
        Outcome { value: plan.keeper.goal(), evidence: request.evidence, strategy }
    } else if needs_refutation {
        drop(solver);
        call.report_decided();
        let (circuit, branches, winner) = (&Circuit::default(), &tree.branches, !plan.keeper);
        let refuted =
            Refuted { qbf, circuit, branches, blocks: &plan.blocks, opening: &[], winner };
        return Ok(Outcome::with_strategy(winner.goal(), refuted.strategy(call)?));
    } else {
        Outcome { evidence: request.evidence, ..Outcome::with_move(!plan.keeper.goal(), []) }
    };
    solver.clauses.sat.free_later();
    Ok(outcome)
}

impl Tree<'_> {
    /// Adds the branch of `reply`, and all that follow it. The depth is small, as the size is.
    fn grow(&mut self, parent: usize, depth: usize, reply: Vec<Edge>) -> Result<(), Stop> {
        let (Plan { keeper, blocks, gates, .. }, source) = (self.plan, &self.qbf.circuit);
        let own = blocks.get(2 * depth).map_or(&[][..], Vec::as_slice);
        let mut copies = own.to_vec();
        if depth > 0 {
            copies.fill_with(|| self.prefix.push(Prefix::level_for(*keeper, 0)));
            for (var, &value) in blocks[2 * depth - 1].iter().zip(&reply) {
                self.inputs[var.index()] = value;
            }
        }
        for (var, &copy) in own.iter().zip(&copies) {
            self.inputs[var.index()] = self.circuit.input(copy);
        }
        for &node in &gates[depth] {
            self.budget.spend(4 + 4 * source.operands(node).len())?;
            self.images[node] = match source.gate(node) {
                Gate::Input(var) => self.inputs[var.index()],
                Gate::And(operands) => {
                    self.circuit.and(operands.iter().map(|edge| edge.image(&self.images)))
                }
            };
        }
        self.budget.hold(20 * self.circuit.size());
        let (branch, next) = (self.branches.len(), blocks.get(2 * depth + 1));
        let goal = self.qbf.output.negate_if(!keeper.goal());
        let instance = if next.is_none() { goal.image(&self.images) } else { Edge::TRUE };
        self.branches.push(Branch { parent, depth, reply, copies, instance });
        let Some(next) = next else { return Ok(()) };
        for bits in 0..1u64 << next.len() {
            let reply = (0..next.len()).map(|bit| Edge::constant(bits >> bit & 1 == 1));
            self.grow(branch, depth + 1, reply.collect())?;
        }
        Ok(())
    }

    /// The keeper plays the copies of the branch that the opponent has taken.
    fn table(&self, solver: &mut GateSolver, wanted: Extent) -> Result<Strategy, Stop> {
        let (mut strategy, mut taken) = (Strategy::default(), Vec::new());
        let mut cases = vec![Vec::new(); self.qbf.prefix.len()];
        let branches = if wanted < Extent::Strategy { &self.branches[..1] } else { &self.branches };
        for Branch { parent, depth, reply, copies, .. } in branches {
            self.budget.spend(10 * (reply.len() + copies.len()))?;
            let mut is_taken = Edge::TRUE;
            if *depth > 0 {
                is_taken = taken[*parent];
                for (var, &value) in self.plan.blocks[2 * depth - 1].iter().zip(reply) {
                    let lit = strategy.circuit.lit(var.lit(value == Edge::TRUE));
                    is_taken = strategy.circuit.and([is_taken, lit]);
                }
            }
            taken.push(is_taken);
            for (var, &copy) in self.plan.blocks.get(2 * depth).into_iter().flatten().zip(copies) {
                cases[var.index()].extend((solver.value(copy) == Some(true)).then_some(is_taken));
            }
        }
        for (var, cases) in self.qbf.prefix.vars().zip(cases) {
            let function = strategy.circuit.or(cases);
            strategy.set(var, function);
        }
        Ok(strategy)
    }
}
